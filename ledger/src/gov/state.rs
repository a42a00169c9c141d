//! What governance remembers (`Conway/Governance.hs`). The indices of the derives are a stored format.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use minicbor::{Decode, Encode};
use reparo_primitives::{Epoch, Lovelace, PoolId, Ratio, cbor};

use super::{Constitution, GovActionId, GovParams, GovProposal, GovVote, Lineage, Voter};
use crate::{Anchor, Credential, DRep, Delegatee, TimeHorizon};

#[derive(Debug, Clone, PartialEq, Eq, Encode, Decode)]
pub struct Committee {
    /// Cold credentials, each with the last epoch of its term.
    #[n(0)]
    pub members: BTreeMap<Credential, Epoch>,
    #[n(1)]
    pub threshold: Ratio,
}

/// What a cold credential has declared.
#[derive(Debug, Clone, PartialEq, Eq, Encode, Decode)]
pub enum CommitteeKey {
    #[n(0)]
    Hot(#[n(0)] Credential),
    #[n(1)]
    Resigned(#[n(0)] Option<Anchor>),
}

#[derive(Debug, Clone, PartialEq, Eq, Encode, Decode)]
pub struct DRepState {
    #[n(0)]
    pub deposit: Lovelace,
    /// The last epoch in which its stake counts. The next proposal adds [`GovState::dormant_epochs`] to it.
    #[n(1)]
    pub expiry: Epoch,
    #[n(2)]
    pub anchor: Option<Anchor>,
}

/// A proposal that awaits its outcome.
#[derive(Debug, Clone, PartialEq, Eq, Encode, Decode)]
pub struct OpenAction {
    #[n(0)]
    pub id: GovActionId,
    #[n(1)]
    pub proposal: GovProposal,
    #[n(2)]
    pub proposed_in: Epoch,
    /// The last epoch in which it takes votes.
    #[n(3)]
    pub expires_after: Epoch,
    /// Each voter's latest.
    #[n(4)]
    pub votes: BTreeMap<Voter, GovVote>,
}

/// What was decided on entering this epoch, and is done on leaving it.
#[derive(Debug, Clone, Default, PartialEq, Eq, Encode, Decode)]
#[non_exhaustive]
pub struct Ratified {
    /// In the order of enactment.
    #[n(0)]
    pub enacted: Vec<GovActionId>,
    #[n(1)]
    pub expired: Vec<GovActionId>,
    /// The last of `enacted` makes all others wait for an epoch.
    #[n(2)]
    pub delayed: bool,
}

/// Delegated stake, with the deposits of open proposals. A DRep with none is left out.
#[derive(Debug, Clone, Default, PartialEq, Eq, Encode, Decode)]
#[non_exhaustive]
pub struct VotingStake {
    #[n(0)]
    pub dreps: BTreeMap<DRep, Lovelace>,
    #[n(1)]
    pub pools: BTreeMap<PoolId, Lovelace>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Encode, Decode)]
#[cbor(index_only)]
pub enum GovOutcome {
    #[n(0)]
    Enacted,
    #[n(1)]
    Expired,
    /// The action that it follows expired, or another took its place.
    #[n(2)]
    Dropped,
}

#[derive(Debug, Clone, PartialEq, Eq, Encode, Decode)]
#[non_exhaustive]
pub struct Concluded {
    #[n(0)]
    pub action: OpenAction,
    #[n(1)]
    pub outcome: GovOutcome,
    /// False if the return account was not registered, so that the treasury took the deposit.
    #[n(2)]
    pub refunded: bool,
    /// The treasury withdrawals that reached an account.
    #[n(3)]
    pub paid: BTreeMap<Credential, Lovelace>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Encode, Decode)]
#[non_exhaustive]
pub struct GovState {
    #[n(0)]
    pub params: GovParams,
    /// `None` if genesis names none: see [`crate::LedgerState::time_horizon`].
    #[n(1)]
    pub horizon: Option<TimeHorizon>,
    /// `None` in a state of no confidence.
    #[n(2)]
    pub committee: Option<Committee>,
    /// By cold credential. Until the epoch ends, it may hold those that are only proposed.
    #[n(3)]
    pub committee_keys: BTreeMap<Credential, CommitteeKey>,
    #[n(4)]
    pub constitution: Constitution,
    /// The last enacted action of each lineage.
    #[n(5)]
    pub roots: BTreeMap<Lineage, GovActionId>,
    /// In the order of submission.
    #[cbor(n(6), with = "crate::codec::shared_list")]
    pub actions: Vec<Arc<OpenAction>>,
    /// How many epochs in a row began with nothing to vote on.
    #[n(7)]
    pub dormant_epochs: u64,
    #[n(8)]
    pub ratified: Ratified,
    /// As it was on entering this epoch.
    #[cbor(n(9), with = "crate::codec::shared")]
    pub voting_stake: Arc<VotingStake>,
    /// The actions that were removed on entering this epoch.
    #[cbor(n(10), with = "crate::codec::shared_list")]
    pub concluded: Vec<Arc<Concluded>>,
    /// False until the chain's first proposal or committee certificate. Until then the rest follows from
    /// genesis and the epoch, which is how a checkpoint of version 1 can do without it.
    #[n(11)]
    pub(crate) in_use: bool,
    /// A DRep and an account that has left it. Protocol version 9 forgets to part the two.
    #[n(12)]
    pub(crate) former_delegators: BTreeSet<(Credential, Credential)>,
}

impl GovState {
    pub fn action(&self, id: &GovActionId) -> Option<&OpenAction> {
        self.actions.iter().map(Arc::as_ref).find(|action| action.id == *id)
    }

    /// What a member votes with, unless it has authorised nothing or has resigned.
    pub fn hot_credential(&self, cold: &Credential) -> Option<Credential> {
        if let CommitteeKey::Hot(hot) = self.committee_keys.get(cold)? { Some(*hot) } else { None }
    }

    pub(super) fn is_member(&self, cold: &Credential) -> bool {
        self.committee.as_ref().is_some_and(|committee| committee.members.contains_key(cold))
    }

    /// The cold credentials that have authorised `hot`.
    pub(super) fn authorisers(&self, hot: Credential) -> impl Iterator<Item = &Credential> {
        self.committee_keys.keys().filter(move |cold| self.hot_credential(cold) == Some(hot))
    }
}

/// What a Conway genesis adds to the ledger. The default has mainnet's parameters and no committee.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct GovGenesis {
    pub params: GovParams,
    pub committee: Option<Committee>,
    pub constitution: Constitution,
    /// Their deposits come from the reserves.
    pub dreps: BTreeMap<Credential, DRepState>,
    /// Each also registers its account.
    pub delegations: Vec<(Credential, Delegatee)>,
    pub horizon: Option<TimeHorizon>,
}

impl GovGenesis {
    /// The bytes to hash when it is part of a network's name.
    pub fn to_cbor(&self) -> Vec<u8> {
        let Self { params, committee, constitution, dreps, delegations, horizon } = self;
        let delegations: Vec<_> = delegations.iter().map(|(who, to)| (who, to.pool(), to.drep())).collect();
        cbor::encode(|w| _ = w.item(&(params, committee, constitution, dreps, delegations, horizon)))
    }
}
