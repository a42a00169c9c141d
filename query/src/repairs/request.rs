//! Works a short request, such as "undo this transaction", out into a full plan.

use reparo_files::amount::{Amount, ada};
use reparo_governance::{Cascade, CascadeError, first_payer};
use reparo_ledger::{Address, Output, OutputRef, Value};
use reparo_primitives::Lovelace;
use reparo_store::View;
use serde::{Deserialize, Serialize};

use super::{
    Error, Plan, PlannedOutput,
    copies::copies_of,
    history::{Before, find_output, find_tx},
};

/// It has one of `recover`, `replace`, `targets` and `redact`. Transactions may be named by a prefix.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Request {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub recover: Vec<String>,
    /// Holders that a recovery leaves alone.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub spare: Vec<Address>,
    pub replace: Option<String>,
    pub targets: Vec<String>,
    pub redact: Vec<String>,
    /// Also redacts the transactions that hold the same metadata.
    pub with_copies: bool,
    /// With none, a replaced transaction's inputs go back where they came from, and a recovery to the first of them.
    pub to: Vec<Payee>,
    /// An inline datum, as CBOR in hex, for each output to a payee.
    pub datum: Option<String>,
    pub hold: bool,
    pub bounty: Amount,
    pub reason: Option<String>,
    pub return_address: Option<Address>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Payee {
    pub address: Address,
    /// One payee may have none, and takes the rest with every token.
    pub amount: Option<Amount>,
}

impl Request {
    pub fn draft(self, view: &View) -> Result<Plan, Error> {
        let mut plan = Plan::default();
        if self.recover.is_empty() && !self.spare.is_empty() {
            return Err(Error::refused("only a recovery can spare a holder"));
        }
        match (&self.replace, self.targets.is_empty(), self.redact.is_empty()) {
            (None, true, true) if !self.recover.is_empty() => self.take_back(view, &mut plan)?,
            _ if !self.recover.is_empty() => {
                return Err(Error::refused("a recovery finds its own targets; ask for it alone"));
            }
            (Some(tx), true, true) => self.undo(view, tx, &mut plan)?,
            (None, false, true) => self.reassign(view, &mut plan)?,
            (None, true, false) if self.to.is_empty() => {
                plan.redact = self.redact.iter().map(|tx| find_tx(view, tx)).collect::<Result<_, _>>()?;
                if self.with_copies {
                    plan.redact.extend(copies_of(view, &plan.redact)?);
                }
            }
            _ => {
                return Err(Error::refused(
                    "ask for one thing: outputs to recover, a transaction to replace, targets with payees, or transactions to redact",
                ));
            }
        }
        if self.with_copies && self.redact.is_empty() {
            return Err(Error::refused("only a redaction has copies; name a transaction to redact"));
        }
        if self.datum.is_some() && self.to.is_empty() {
            return Err(Error::refused("a datum goes on the payees' outputs; name a payee"));
        }
        plan.outputs.iter_mut().for_each(|output| output.datum.clone_from(&self.datum));
        Self {
            hold: plan.hold,
            bounty: plan.bounty,
            reason: plan.reason,
            return_address: plan.return_address,
            ..
        } = self;
        Ok(plan)
    }

    fn take_back(&self, view: &View, plan: &mut Plan) -> Result<(), Error> {
        plan.recover =
            self.recover.iter().map(|text| Ok(find_output(view, text)?.0)).collect::<Result<_, Error>>()?;
        plan.spare.clone_from(&self.spare);
        plan.to = Some(match (self.to.as_slice(), &self.datum) {
            ([], _) => first_payer(&Before::next_block(view), plan.recover[0].tx)?.ok_or_else(|| {
                Error::Refused(format!(
                    "no transaction paid {}, so say who gets it, as with --to ADDRESS",
                    plan.recover[0]
                ))
            })?,
            ([Payee { address, amount: None }], None) => address.clone(),
            _ => {
                return Err(Error::refused(
                    "a recovery pays all that it finds to one address, with no amount or datum",
                ));
            }
        });
        Ok(())
    }

    fn undo(&self, view: &View, tx: &str, plan: &mut Plan) -> Result<(), Error> {
        let tx = find_tx(view, tx)?;
        let refuse = |cause| match cause {
            CascadeError::UnknownTx(_) => Error::Unknown(format!("{cause}; check the id, or wait for it")),
            _ => Error::Refused(format!(
                "it cannot be replaced: {cause}; `reparo repair trace {tx}` shows where the value now sits, for a plain reassignment"
            )),
        };
        let cascade = Cascade::derive(&Before::next_block(view), tx)?.map_err(refuse)?;
        let home = |(reference, address, value)| PlannedOutput {
            like: Some(reference),
            ..PlannedOutput::new(address, &value)
        };
        plan.outputs = match self.to.is_empty() {
            true => cascade
                .returned(view.state().ledger().params())
                .map_err(refuse)?
                .into_iter()
                .map(home)
                .collect(),
            false => self.share_out(cascade.remainder().map_err(refuse)?)?,
        };
        plan.restore = cascade.restored().map(|(reference, _)| *reference).collect();
        (plan.replaces, plan.targets) = (Some(tx), cascade.targets().collect());
        Ok(())
    }

    /// To a lone payee, each target with a datum or a script moves as it is. The others are merged.
    fn reassign(&self, view: &View, plan: &mut Plan) -> Result<(), Error> {
        let mut targets =
            self.targets.iter().map(|text| find_output(view, text)).collect::<Result<Vec<_>, _>>()?;
        plan.targets = targets.iter().map(|(reference, _)| *reference).collect();
        let is_script = |payee: &Payee| payee.address.payment().is_some_and(|payment| payment.is_script());
        match self.to.as_slice() {
            [] => return Err(Error::refused("say who gets the targets' value, as with --to ADDRESS")),
            [Payee { address, amount: None }] => {
                let laden = |(_, output): &mut (OutputRef, Output)| {
                    output.datum().is_some() || output.script().is_some()
                };
                plan.outputs.extend(targets.extract_if(.., laden).map(|(reference, output)| PlannedOutput {
                    like: Some(reference),
                    ..PlannedOutput::new(address.clone(), &output.value())
                }));
            }
            payees
                if payees.iter().any(is_script)
                    && self.datum.is_none()
                    && targets.iter().any(|(_, output)| output.datum().is_some()) =>
            {
                return Err(Error::refused(
                    "a split would pay a script without the targets' datums; give a datum, or edit a plan for one payee",
                ));
            }
            _ => {}
        }
        if !targets.is_empty() {
            let total = Value::checked_sum(targets.iter().map(|(_, output)| output.value()));
            plan.outputs.extend(self.share_out(
                total.ok_or_else(|| Error::refused("the targets add up to more than 64 bits hold"))?,
            )?);
        }
        Ok(())
    }

    fn share_out(&self, total: Value) -> Result<Vec<PlannedOutput>, Error> {
        let named = Lovelace::checked_sum(self.to.iter().filter_map(|payee| Some(payee.amount?.0)));
        let rest = named.and_then(|named| total.checked_sub(&named.into())).ok_or_else(|| {
            Error::Refused(format!(
                "the payees' amounts exceed the {} that there is to share",
                ada(total.lovelace)
            ))
        })?;
        match self.to.iter().filter(|payee| payee.amount.is_none()).count() {
            0 if rest != Value::default() => Err(Error::Refused(format!(
                "nobody gets the remaining {rest}; name one payee without an amount"
            ))),
            0 | 1 => {
                let share =
                    |payee: &Payee| payee.amount.map_or_else(|| rest.clone(), |amount| amount.0.into());
                Ok(self
                    .to
                    .iter()
                    .map(|payee| PlannedOutput::new(payee.address.clone(), &share(payee)))
                    .collect())
            }
            _ => Err(Error::refused(
                "only one payee can take the rest; give the others amounts, as ADDRESS=5ada",
            )),
        }
    }
}
