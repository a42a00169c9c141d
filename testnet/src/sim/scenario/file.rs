//! A scenario as it is typed. Whatever a later check may fault keeps its place in the file.
//!
//! `docs/simulator.md` describes every key.

use std::{collections::BTreeMap, num::NonZeroU64};

use reparo_files::{amount::Amount, text::keyword};
use serde::Deserialize;
use toml::Spanned;

use super::{
    Moment,
    adversary::{Thief, Victim},
    gov::Deed,
};

pub type Name = Spanned<String>;
pub type When = Spanned<Moment>;
/// Quantities by token name.
pub type Tokens = BTreeMap<Name, u32>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a scenario")]
pub struct File {
    #[serde(default)]
    pub description: String,
    pub epochs: Spanned<u64>,
    pub seed: Option<u64>,
    pub profile: Option<Name>,
    pub timing: Option<Spanned<Timing>>,
    /// A name, a path, or a table with the keys of a policy file.
    pub policy: Option<Spanned<toml::Value>>,
    pub protocol: Option<Spanned<u64>>,
    /// Each is `NAME=VALUE`.
    #[serde(default)]
    pub params: Vec<Name>,
    pub plant: Option<Keyword<Bug>>,
    pub pools: Spanned<Vec<Pool>>,
    #[serde(default)]
    pub relays: Vec<Relay>,
    #[serde(default)]
    pub network: Network,
    #[serde(default)]
    pub wallets: BTreeMap<Name, Wallet>,
    #[serde(default)]
    pub scripts: BTreeMap<Name, Script>,
    #[serde(default)]
    pub addresses: BTreeMap<Name, Spanned<String>>,
    #[serde(default)]
    pub pay: Vec<Pay>,
    #[serde(default)]
    pub delegate: Vec<Delegate>,
    #[serde(default)]
    pub propose: Vec<Propose>,
    #[serde(default)]
    pub replay: Vec<Replay>,
    #[serde(default)]
    pub gov: Vec<Gov>,
    #[serde(default)]
    pub vote: Vec<Vote>,
    pub thief: Option<Thief>,
    #[serde(default)]
    pub victim: Vec<Victim>,
    #[serde(default)]
    pub crash: Vec<Crash>,
    #[serde(default)]
    pub suspend: Vec<Suspend>,
    #[serde(default)]
    pub partition: Vec<Partition>,
    #[serde(default)]
    pub skew: Vec<Skew>,
    #[serde(default)]
    pub expect: Expect,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(bound = "T: serde::de::DeserializeOwned", transparent)]
pub struct Keyword<T>(#[serde(deserialize_with = "keyword")] pub T);

/// Departures from the profile, under the keys of a profile's file.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Timing {
    pub slot_millis: Option<NonZeroU64>,
    /// A number, or a fraction in quotes.
    pub active_slots: Option<Spanned<toml::Value>>,
    pub security_param: Option<u64>,
    pub epoch_slots: Option<NonZeroU64>,
}

/// A mistake in every node, to show that the checks catch it.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Bug {
    SkipCorrection,
    IgnoreVotes,
    DoubleCount,
    LoseLovelace,
    ForgetRemainders,
    UnlockApproved,
    NoVoidPolls,
    WaiveForfeits,
    // These three are in what a victim asks of its node.
    NoPriority,
    LoseTrail,
    TakeWhole,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Misbehaviour {
    Equivocate,
    Withhold,
    IgnoreRepairs,
    SkipCorrection,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a pool, such as { stake = \"50_000_000ada\" }")]
pub struct Pool {
    pub stake: Amount,
    pub misbehaves: Option<Keyword<Misbehaviour>>,
    pub joins: Option<When>,
    pub peers: Option<Vec<Name>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a relay, such as { name = \"relay\" }")]
pub struct Relay {
    pub name: Name,
    pub joins: Option<When>,
    pub peers: Option<Vec<Name>>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Network {
    pub delay_millis: Option<Spanned<[u64; 2]>>,
    pub loss: Option<Spanned<f64>>,
    pub resets: Option<Spanned<f64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a wallet, such as { funds = \"1000ada\" }")]
pub struct Wallet {
    #[serde(default)]
    pub funds: Amount,
    pub pool: Option<Name>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a script, such as { plutus = 3, code = \"450101002499\" }")]
pub struct Script {
    pub plutus: Spanned<u8>,
    pub code: Spanned<String>,
    pub staked_as: Option<Name>,
}

/// The keys that every step which sends a transaction has.
#[derive(Clone, Copy)]
pub struct Sending<'s> {
    pub at: &'s When,
    pub label: Option<&'s Name>,
    pub via: Option<&'s Name>,
    pub refused: Option<&'s str>,
    pub may_fail: bool,
}

/// `serde(flatten)` would lose both the lines and the refusal of unknown keys.
macro_rules! sending_step {
    ($step:ident { $($(#[$option:meta])* $key:ident: $kind:ty),* $(,)? }) => {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        pub struct $step {
            at: When,
            label: Option<Name>,
            via: Option<Name>,
            refused: Option<String>,
            #[serde(default)]
            may_fail: bool,
            $($(#[$option])* pub $key: $kind,)*
        }

        impl $step {
            pub fn sending(&self) -> Sending<'_> {
                let Self { at, label, via, refused, may_fail, .. } = self;
                Sending { at, label: label.as_ref(), via: via.as_ref(), refused: refused.as_deref(), may_fail: *may_fail }
            }
        }
    };
}

sending_step!(Pay {
    from: Name,
    to: Name,
    amount: Option<Amount>,
    #[serde(default)]
    spend: Vec<Name>,
    signer: Option<Name>,
    #[serde(default)]
    tokens: Tokens,
    #[serde(default)]
    mint: Tokens,
    datum: Option<i64>,
    message: Option<String>,
});

sending_step!(Delegate { wallet: Name, pool: Name });

sending_step!(Propose {
    by: Option<Name>,
    #[serde(default)]
    reassign: Vec<Name>,
    replace: Option<Name>,
    #[serde(default)]
    recover: Vec<Name>,
    #[serde(default)]
    spare: Vec<Name>,
    #[serde(default)]
    redact: Vec<Name>,
    to: Option<Name>,
    datum: Option<i64>,
    #[serde(default)]
    hold: bool,
    #[serde(default)]
    bounty: Amount,
    #[serde(default)]
    yes: Vec<Name>,
    #[serde(default)]
    no: Vec<Name>,
});

sending_step!(Replay { tx: Name });

sending_step!(Gov { by: Option<Name>, does: Deed });

#[derive(Clone, Copy)]
pub enum Step<'s> {
    Pay(&'s Pay),
    Delegate(&'s Delegate),
    Propose(&'s Propose),
    Replay(&'s Replay),
    Gov(&'s Gov),
}

impl<'s> Step<'s> {
    pub fn sending(self) -> Sending<'s> {
        match self {
            Self::Pay(step) => step.sending(),
            Self::Delegate(step) => step.sending(),
            Self::Propose(step) => step.sending(),
            Self::Replay(step) => step.sending(),
            Self::Gov(step) => step.sending(),
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Vote {
    pub at: When,
    pub on: Name,
    #[serde(default)]
    pub yes: Vec<Name>,
    #[serde(default)]
    pub no: Vec<Name>,
    #[serde(default)]
    pub abstain: Vec<Name>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Crash {
    pub at: When,
    pub until: Option<When>,
    pub nodes: Option<Vec<Name>>,
    #[serde(default)]
    pub lose_checkpoint: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Suspend {
    pub at: When,
    pub until: When,
    pub nodes: Option<Vec<Name>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Partition {
    pub at: When,
    pub until: When,
    pub nodes: Vec<Name>,
    #[serde(default)]
    pub silent: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Skew {
    pub at: When,
    pub until: Option<When>,
    pub nodes: Option<Vec<Name>>,
    pub millis: Spanned<i64>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Expect {
    pub status: BTreeMap<Name, Name>,
    pub actions: BTreeMap<Name, Name>,
    pub erased: Vec<Name>,
    pub kept: Vec<Name>,
    pub apart: Vec<Name>,
    pub deep_fork: Option<Spanned<bool>>,
    pub balance: Vec<Balance>,
    pub stake: Vec<Stake>,
}

impl Expect {
    pub fn has_deep_fork(&self) -> bool {
        self.deep_fork.as_ref().is_some_and(|expected| *expected.get_ref())
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Balance {
    pub of: Name,
    pub at_least: Option<Amount>,
    pub at_most: Option<Amount>,
    #[serde(default)]
    pub tokens: Tokens,
    pub datums: Option<Vec<i64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stake {
    pub pool: Name,
    pub epoch: Spanned<u64>,
    pub at_least: Option<Amount>,
    pub at_most: Option<Amount>,
}

impl File {
    /// By time, and then as they stand in the file.
    pub fn steps(&self) -> Vec<Step<'_>> {
        let mut steps: Vec<Step<'_>> = (self.pay.iter().map(Step::Pay))
            .chain(self.delegate.iter().map(Step::Delegate))
            .chain(self.propose.iter().map(Step::Propose))
            .chain(self.replay.iter().map(Step::Replay))
            .chain(self.gov.iter().map(Step::Gov))
            .collect();
        steps.sort_by_key(|step| order(step.sending().at));
        steps
    }
}

/// Sorts what happens in a scenario.
pub fn order(at: &When) -> (Moment, usize) {
    (*at.get_ref(), at.span().start)
}
