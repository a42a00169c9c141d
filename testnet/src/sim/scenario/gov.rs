//! A scenario's CIP-1694 steps as they are typed, and the mistakes in them.

use std::collections::BTreeMap;

use reparo_files::{FileError, amount::Amount, genesis::LATEST_PROTOCOL, params::Setting};
use serde::Deserialize;

use super::{
    Scenario,
    check::Checked,
    file::{Gov, Name, order},
    steps::Names,
};
use crate::devnet::{DREP, MEMBERS};

pub const ABSTAIN: &str = "abstain";
pub const NO_CONFIDENCE: &str = "no-confidence";
const STATUSES: [&str; 4] = ["open", "enacted", "expired", "dropped"];

#[derive(Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Deed {
    Params(Vec<Name>),
    HardFork(u64),
    Withdraw(BTreeMap<Name, Amount>),
    NoConfidence,
    /// The devnet's own members, for the longest term.
    SeatCommittee,
    Constitution(String),
    Info,
    Vote(Votes),
    /// The paying wallet's votes.
    Delegate(Name),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Votes {
    pub on: Name,
    #[serde(default)]
    pub yes: Vec<Name>,
    #[serde(default)]
    pub no: Vec<Name>,
    #[serde(default)]
    pub abstain: Vec<Name>,
}

impl Scenario {
    /// As if the file said so. `None` leaves it as it is.
    #[must_use]
    pub fn at_protocol(mut self, major: Option<u64>) -> Self {
        self.file.protocol = major.map(|major| toml::Spanned::new(0..0, major)).or(self.file.protocol);
        self
    }

    pub(in crate::sim) fn settings(&self, typed: &[Name]) -> Result<Vec<Setting>, FileError> {
        typed.iter().map(|text| text.get_ref().parse().map_err(|problem| self.error(text, problem))).collect()
    }

    pub(super) fn check_protocol(&self) -> Checked {
        self.settings(&self.file.params)?;
        self.file.protocol.iter().try_for_each(|major| {
            self.require(
                (10..=LATEST_PROTOCOL).contains(major.get_ref()),
                major,
                "`protocol` must be 10 or 11",
            )
        })?;
        self.file.expect.actions.iter().try_for_each(|(label, status)| {
            self.known("action", [label], &self.actions_before(None))?;
            self.known("status", [status], &STATUSES.map(String::from))
        })
    }

    pub(super) fn check_gov(&self, step: &Gov, names: &Names) -> Checked {
        let at = step.sending().at;
        self.require(
            self.file.protocol.is_some(),
            at,
            "governance needs a DRep; set `protocol` to 10 or 11",
        )?;
        self.known("wallet", &step.by, &names.wallets)?;
        match &step.does {
            Deed::Params(typed) => self.settings(typed).map(drop),
            Deed::Withdraw(payments) => self.known("wallet", payments.keys(), &names.wallets),
            Deed::Delegate(to) => self.known("DRep", [to], &[DREP, ABSTAIN, NO_CONFIDENCE].map(String::from)),
            Deed::Vote(Votes { on, yes, no, abstain }) => {
                self.known("earlier action", [on], &self.actions_before(Some(step)))?;
                let pools = self.node_names().into_iter().take(self.file.pools.get_ref().len());
                let known: Vec<_> =
                    MEMBERS.into_iter().chain([DREP]).map(String::from).chain(pools).collect();
                let voters: Vec<_> = yes.iter().chain(no).chain(abstain).collect();
                self.require(!voters.is_empty(), on, "name a voter under `yes`, `no` or `abstain`")?;
                self.known("voter", voters.iter().copied(), &known)?;
                self.check_votes_once(&voters)
            }
            Deed::HardFork(_)
            | Deed::NoConfidence
            | Deed::SeatCommittee
            | Deed::Constitution(_)
            | Deed::Info => Ok(()),
        }
    }

    /// Their labels.
    fn actions_before(&self, step: Option<&Gov>) -> Vec<String> {
        let proposals =
            self.file.gov.iter().filter(|step| !matches!(step.does, Deed::Vote(_) | Deed::Delegate(_)));
        let earlier = (proposals.map(Gov::sending))
            .filter(|made| step.is_none_or(|step| order(made.at) < order(step.sending().at)));
        earlier.filter_map(|made| Some(made.label?.get_ref().clone())).collect()
    }
}
