//! The tables `[thief]` and `[[victim]]`: actors that choose their own transactions as the run goes.

use reparo_governance::PolicyVersion;
use serde::Deserialize;

use super::{
    Scenario,
    check::Checked,
    file::{Keyword, Name, When},
    steps::Names,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Move {
    Run,
    Split,
    Merge,
    Mix,
    Mint,
    Withdraw,
    Certify,
    Donate,
    Script,
    Sham,
    Rival,
    Flood,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Thief {
    pub wallets: Vec<Name>,
    pub moves: Vec<Keyword<Move>>,
    pub until: When,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Victim {
    pub at: When,
    pub recover: Name,
    /// It pays the deposits, and is repaid.
    pub wallet: Name,
    pub via: Option<Name>,
}

impl Scenario {
    pub(super) fn check_adversary(&self, names: &Names) -> Checked {
        let thief = self.file.thief.as_ref();
        if let Some(Thief { wallets, moves, until }) = thief {
            self.check_time(until)?;
            self.require(
                !wallets.is_empty() && !moves.is_empty(),
                until,
                "a thief needs `wallets` and `moves`",
            )?;
            self.require(
                self.policy.is_some(),
                until,
                "a thief needs a repair policy; remove `policy = false`",
            )?;
            self.known("wallet", wallets, &names.wallets)?;
        }
        self.file.victim.iter().enumerate().try_for_each(|(index, Victim { at, recover, wallet, via })| {
            self.check_time(at)?;
            self.check_recovery(std::slice::from_ref(recover), names)?;
            let allows_debits =
                self.policy.as_ref().is_some_and(|policy| policy.last().version >= PolicyVersion::V2);
            self.require(
                allows_debits,
                at,
                "a victim needs a policy of version 2; add `policy = \"recovery\"`",
            )?;
            self.known("wallet", [wallet], &names.wallets)?;
            self.known("node", via, &self.node_names())?;
            let is_shared = thief.is_some_and(|thief| thief.wallets.contains(wallet));
            self.require(
                !is_shared,
                wallet,
                format_args!("`{wallet}` is the thief's; give the victim its own"),
            )?;
            let is_repeated = self.file.victim[..index].iter().any(|earlier| earlier.recover == *recover);
            self.require(!is_repeated, recover, format_args!("`{recover}` has a victim already"))
        })
    }
}
