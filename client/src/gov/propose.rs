//! From what a user wants changed to a proposal that the ledger takes.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, anyhow, ensure};
use reparo_files::{
    genesis::{LATEST_PROTOCOL, check_parameters},
    params::{self, Setting},
};
use reparo_ledger::{
    Address, Anchor, Certificate, Constitution, Credential, GovAction, GovActionId, GovProposal, PlutusData,
    RedeemerPointer, RedeemerTag, RewardAddress, Script,
};
use reparo_primitives::{Epoch, Lovelace, Ratio};
use reparo_query::gov::GovJson;

use super::{Electorate, vote::certifying};
use crate::{Client, Wallet, parse_address, wallet::funds_at};

pub enum Change {
    Parameters(Vec<Setting>),
    HardFork {
        major: u64,
        minor: u64,
    },
    /// Each to a stake address, the stake part of an address, or a wallet of the devnet.
    Withdrawals(Vec<(String, Lovelace)>),
    NoConfidence,
    /// Without a threshold, the present one stays.
    Committee {
        add: Vec<Seat>,
        remove: Vec<Credential>,
        threshold: Option<Ratio>,
    },
    Constitution(Anchor),
    Info,
}

pub struct Seat {
    pub cold: Credential,
    /// Without one, the longest that is allowed.
    pub term: Option<Epoch>,
}

pub struct Draft {
    pub change: Change,
    /// The proposal's rationale.
    pub anchor: Anchor,
    /// A new constitution's script, or the present one's, which must allow the change.
    pub guardrail: Option<Script>,
    /// The action that it follows, if not the last of its lineage that has the votes.
    pub after: Option<GovActionId>,
}

impl Wallet<'_> {
    /// The deposit returns to this wallet's account. That, and each account that the action pays, is registered
    /// at this wallet's cost if need be. On a devnet, the committee also authorises its hot keys.
    pub fn propose_action(&self, draft: Draft) -> anyhow::Result<GovActionId> {
        let (gov, return_address) = (self.client.gov()?, self.reward_address()?);
        let action = draft.action(self.client, &gov, return_address)?;
        let mut accounts = BTreeSet::from([return_address.credential]);
        if let GovAction::TreasuryWithdrawals { withdrawals, .. } = &action {
            accounts.extend(withdrawals.keys().map(|to| to.credential));
        }
        let electorate = Electorate::of(self.client).ok();
        let (mut certificates, keys) =
            electorate.as_ref().map(|held| held.authorisations(&gov)).unwrap_or_default();
        for credential in accounts {
            let address = Address::new(return_address.network, credential, Some(credential));
            if funds_at(self.client, &address)?.account.is_none() {
                certificates.push(Certificate::Register { credential, deposit: None });
            }
        }
        let guard = action.guardrail().map(|hash| {
            let script = draft.guardrail.filter(|script| script.hash() == hash).with_context(|| {
                format!("the constitution's guardrail, script {hash}, must allow this; give it as --guardrail FILE")
            })?;
            let plain = self.funds()?.spendable.into_iter().filter(|(_, output)| output.value().is_ada_only());
            let largest = plain.max_by_key(|(_, output)| output.lovelace());
            anyhow::Ok((script, largest.context("the wallet has no output of ada alone for collateral")?.0))
        });
        let (guard, budget) = (guard.transpose()?, self.params.max_tx_ex_units);
        let deposit = self.params.gov_action_deposit;
        let tx = self.send(&keys, |tx| {
            let tx = certifying(tx, certificates);
            let tx = tx.propose(GovProposal { deposit, return_address, action, anchor: draft.anchor });
            let Some((script, collateral)) = guard else { return tx };
            let pointer = RedeemerPointer { tag: RedeemerTag::Propose, index: 0 };
            tx.script(script).collateral(collateral).redeemer(
                pointer,
                PlutusData::Constr(0, Vec::new()),
                budget,
            )
        })?;
        Ok(GovActionId { tx, index: 0 })
    }
}

impl Draft {
    pub fn new(change: Change) -> Self {
        Self { change, anchor: Anchor::default(), guardrail: None, after: None }
    }

    fn action(&self, client: &Client, gov: &GovJson, own: RewardAddress) -> anyhow::Result<GovAction> {
        let ((mut params, mut gov_params), follows) = (client.parameters()?, gov.follows);
        Ok(match &self.change {
            Change::Parameters(settings) => {
                let update = params::update(settings, &params, &gov_params).map_err(anyhow::Error::msg)?;
                let was_sound = check_parameters(&params).is_ok();
                update.apply(&mut params, &mut gov_params);
                if was_sound {
                    check_parameters(&params)
                        .map_err(|problem| anyhow!("the chain could not run: {problem}"))?;
                }
                let previous = self.after.or(follows.parameters);
                GovAction::ParameterChange { previous, update, guardrail: gov.guardrail }
            }
            &Change::HardFork { major, minor } => {
                ensure!(
                    major <= LATEST_PROTOCOL,
                    "nodes know versions up to {LATEST_PROTOCOL}, and would stop at {major}"
                );
                GovAction::HardFork { previous: self.after.or(follows.hard_fork), major, minor }
            }
            Change::Withdrawals(payments) => {
                let mut withdrawals = BTreeMap::new();
                for (to, amount) in payments {
                    let account = to.trim().parse().or_else(|_| {
                        let stake = parse_address(&client.config, to)?.stake();
                        let credential =
                            stake.with_context(|| format!("{to:.120} has no stake part to pay"))?;
                        anyhow::Ok(RewardAddress { credential, ..own })
                    })?;
                    ensure!(withdrawals.insert(account, *amount).is_none(), "{account} is named twice");
                }
                GovAction::TreasuryWithdrawals { withdrawals, guardrail: gov.guardrail }
            }
            Change::NoConfidence => GovAction::NoConfidence { previous: self.after.or(follows.committee) },
            Change::Committee { add, remove, threshold } => {
                let longest = gov.epoch.plus(gov_params.committee_max_term);
                let present = gov.committee.as_ref().map(|committee| committee.threshold);
                GovAction::UpdateCommittee {
                    previous: self.after.or(follows.committee),
                    remove: remove.iter().copied().collect(),
                    add: add.iter().map(|seat| (seat.cold, seat.term.unwrap_or(longest))).collect(),
                    threshold: threshold
                        .or(present)
                        .context("there is no committee now; give --threshold")?,
                }
            }
            Change::Constitution(anchor) => GovAction::NewConstitution {
                previous: self.after.or(follows.constitution),
                constitution: Constitution {
                    anchor: anchor.clone(),
                    guardrail: self.guardrail.as_ref().map(Script::hash),
                },
            },
            Change::Info => GovAction::Info,
        })
    }
}
