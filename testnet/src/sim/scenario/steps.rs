//! Finds the mistakes in a scenario's transactions and votes. A label can be used only after its step.

use toml::Spanned;

use super::{
    Scenario,
    check::Checked,
    file::{Name, Pay, Propose, Step, order},
};

/// Cardano's limit on an asset's name.
const MAX_TOKEN_NAME_BYTES: usize = 32;

/// What the scenario has declared so far.
#[derive(Default)]
pub(super) struct Names {
    pub wallets: Vec<String>,
    /// The wallets and the scripts.
    pub payers: Vec<String>,
    /// Those, and the bare addresses.
    pub holders: Vec<String>,
    pub labels: Vec<String>,
    pub proposals: Vec<String>,
    pub messages: Vec<String>,
    pub tokens: Vec<String>,
}

impl Scenario {
    pub(super) fn check_steps(&self, names: &mut Names) -> Checked {
        for step in self.file.steps() {
            let sending = step.sending();
            self.check_time(sending.at)?;
            self.known("node", sending.via, &self.node_names())?;
            self.require(
                sending.refused.is_none() || !sending.may_fail,
                sending.at,
                "give `refused` or `may_fail`, not both",
            )?;
            match step {
                Step::Pay(pay) => self.check_pay(pay, names)?,
                Step::Delegate(delegate) => {
                    self.known("wallet", [&delegate.wallet], &names.wallets)?;
                    self.known_pools([&delegate.pool])?;
                }
                Step::Propose(propose) => self.check_propose(propose, names)?,
                Step::Gov(gov) => self.check_gov(gov, names)?,
                Step::Replay(replay) => self.earlier_labels([&replay.tx], names)?,
            }
            let Some(label) = sending.label else { continue };
            self.declare(label, &mut names.labels)?;
            match step {
                Step::Propose(_) => names.proposals.push(label.get_ref().clone()),
                Step::Pay(pay) if pay.message.is_some() => names.messages.push(label.get_ref().clone()),
                _ => {}
            }
        }
        self.check_votes(names)
    }

    fn earlier_labels<'n>(&self, labels: impl IntoIterator<Item = &'n Name>, names: &Names) -> Checked {
        labels.into_iter().try_for_each(|label| {
            let is_later = !names.labels.contains(label.get_ref())
                && self.file.steps().iter().any(|step| step.sending().label == Some(label));
            self.require(
                !is_later,
                label,
                format_args!("`{label}` has not been sent by then; give this step a later time"),
            )?;
            self.known("label", [label], &names.labels)
        })
    }

    /// Each is `label#index`, or a holder, which stands for all its outputs.
    fn check_outputs(&self, outputs: &[Name], names: &Names) -> Checked {
        outputs.iter().try_for_each(|output| match output.get_ref().split_once('#') {
            Some((label, index)) => {
                self.require(index.parse::<u16>().is_ok(), output, "write an output as `label#0`")?;
                self.earlier_labels([&Spanned::new(output.span(), label.to_owned())], names)
            }
            None => {
                let is_label =
                    names.labels.contains(output.get_ref()) && !names.holders.contains(output.get_ref());
                self.require(
                    !is_label,
                    output,
                    format_args!("`{output}` is a transaction; name one of its outputs, as in `{output}#0`"),
                )?;
                self.known("wallet, script or address", [output], &names.holders)
            }
        })
    }

    pub(super) fn check_recovery(&self, stolen: &[Name], names: &Names) -> Checked {
        stolen.iter().try_for_each(|output| {
            self.require(
                output.get_ref().contains('#'),
                output,
                "`recover` takes the stolen output, as in `theft#0`",
            )
        })?;
        self.check_outputs(stolen, names)
    }

    fn check_pay(&self, pay: &Pay, names: &mut Names) -> Checked {
        self.known("wallet or script", [&pay.from], &names.payers)?;
        self.known("wallet, script or address", [&pay.to], &names.holders)?;
        self.known("wallet", &pay.signer, &names.wallets)?;
        let from_script = self.file.scripts.contains_key(&pay.from);
        self.require(
            from_script == pay.signer.is_some(),
            &pay.from,
            "a payment from a script, and no other, needs a `signer` for its collateral",
        )?;
        let shapes_output = pay.datum.is_some() || !pay.tokens.is_empty();
        self.require(
            pay.amount.is_some() || !shapes_output,
            &pay.to,
            "a payment with `datum` or `tokens` needs an `amount`",
        )?;
        self.check_outputs(&pay.spend, names)?;
        for (token, quantity) in &pay.mint {
            let fits = token.get_ref().len() <= MAX_TOKEN_NAME_BYTES && *quantity > 0;
            self.require(
                fits,
                token,
                format_args!(
                    "mint at least 1 of a token, whose name has at most {MAX_TOKEN_NAME_BYTES} bytes"
                ),
            )?;
            names.tokens.push(token.get_ref().clone());
        }
        self.known("token", pay.tokens.keys(), &names.tokens)
    }

    fn check_propose(&self, propose: &Propose, names: &Names) -> Checked {
        let at = propose.sending().at;
        self.require(self.policy.is_some(), at, "this chain has no repair policy; remove `policy = false`")?;
        let [reassigns, replaces, redacts] =
            [!propose.reassign.is_empty(), propose.replace.is_some(), !propose.redact.is_empty()];
        let recovers = !propose.recover.is_empty();
        let kinds = u8::from(reassigns) + u8::from(replaces) + u8::from(redacts) + u8::from(recovers);
        self.require(
            kinds == 1,
            at,
            "a proposal needs exactly one of `reassign`, `replace`, `recover` and `redact`",
        )?;
        self.require(recovers || propose.spare.is_empty(), at, "`spare` goes only with `recover`")?;
        self.require(!reassigns || propose.to.is_some(), at, "`reassign` needs `to`")?;
        self.require(reassigns || propose.datum.is_none(), at, "`datum` goes only with `reassign`")?;
        self.require(
            !redacts || (propose.to.is_none() && !propose.hold),
            at,
            "`redact` takes neither `to` nor `hold`",
        )?;
        self.known("wallet", &propose.by, &names.wallets)?;
        self.known("wallet, script or address", propose.to.iter().chain(&propose.spare), &names.holders)?;
        self.check_outputs(&propose.reassign, names)?;
        self.check_recovery(&propose.recover, names)?;
        self.earlier_labels(propose.replace.iter().chain(&propose.redact), names)?;
        self.check_voters(propose.yes.iter().chain(&propose.no).collect())
    }

    fn check_votes(&self, names: &Names) -> Checked {
        self.file.vote.iter().try_for_each(|vote| {
            self.check_time(&vote.at)?;
            self.known("proposal", [&vote.on], &names.proposals)?;
            let mut proposals = self.file.propose.iter().map(Propose::sending);
            let is_made =
                proposals.any(|made| made.label == Some(&vote.on) && order(made.at) < order(&vote.at));
            self.require(
                is_made,
                &vote.at,
                format_args!("`{}` has not been proposed by then; vote later", vote.on),
            )?;
            self.check_voters(vote.yes.iter().chain(&vote.no).chain(&vote.abstain).collect())
        })
    }

    fn check_voters(&self, voters: Vec<&Name>) -> Checked {
        self.known_pools(voters.iter().copied())?;
        self.check_votes_once(&voters)
    }

    pub(super) fn check_votes_once(&self, voters: &[&Name]) -> Checked {
        voters.iter().enumerate().try_for_each(|(index, pool)| {
            self.require(!voters[..index].contains(pool), pool, format_args!("`{pool}` votes twice here"))
        })
    }
}
