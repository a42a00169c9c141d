//! The open proposals and the poll in progress. It is part of the chain's state and rolls back with it.

use std::{collections::BTreeMap, fmt, sync::Arc};

use minicbor::{Decode, Encode};
use reparo_ledger::{Output, OutputRef};
use reparo_primitives::{Epoch, Hash32, Lovelace, PoolId, cbor};

use crate::{Debit, Docket, HeaderVotes, Proposal, ProposalId, Round, Vote, docket::Terms, poll::Poll};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Encode, Decode)]
#[cbor(index_only)]
pub enum Status {
    /// On chain, and waiting for a place on a ballot.
    #[n(0)]
    Pending,
    #[n(1)]
    Voting,
    /// Won, and waiting for the boundary.
    #[n(2)]
    Approved,
    #[n(3)]
    Enacted,
    #[n(4)]
    Vetoed,
    /// Too few said yes.
    #[n(5)]
    Lapsed,
    /// Won, but a target had gone.
    #[n(6)]
    Stale,
    /// Won, but this epoch's repairs would have moved too much.
    #[n(7)]
    OverLimit,
}

impl Status {
    pub fn is_decided(self) -> bool {
        !matches!(self, Self::Pending | Self::Voting)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pending => "pending",
            Self::Voting => "voting",
            Self::Approved => "approved",
            Self::Enacted => "enacted",
            Self::Vetoed => "vetoed",
            Self::Lapsed => "lapsed",
            Self::Stale => "stale",
            Self::OverLimit => "over_limit",
        })
    }
}

/// A proposal on chain, and what has become of it.
#[derive(Debug, Clone, PartialEq, Eq, Encode, Decode)]
pub struct Case {
    #[n(0)]
    pub id: ProposalId,
    #[n(1)]
    pub proposal: Proposal,
    #[n(2)]
    pub proposed_in: Epoch,
    /// The output at the repair address, which holds the price, the bond and the bounty.
    #[n(3)]
    pub deposit_ref: OutputRef,
    #[n(4)]
    pub deposit: Lovelace,
    /// This and the bond are what is at stake, so a verdict that waives one sets it to zero.
    #[n(5)]
    pub price: Lovelace,
    #[n(6)]
    pub bond: Lovelace,
    /// What each target held, in the order of the targets.
    #[n(7)]
    pub consumed: Vec<Output>,
    #[n(8)]
    pub status: Status,
    /// The polls that have closed.
    #[n(9)]
    pub rounds: Vec<Round>,
}

impl Case {
    /// The ada in its targets.
    pub fn moved(&self) -> Lovelace {
        total_ada(&self.consumed)
    }

    pub fn locks_its_targets(&self) -> bool {
        self.status == Status::Approved || (!self.status.is_decided() && self.proposal.repair.has_hold())
    }
}

/// Saturates, which is over every limit; distinct unspent outputs cannot reach it.
pub(crate) fn total_ada(outputs: &[Output]) -> Lovelace {
    Lovelace::checked_sum(outputs.iter().map(Output::lovelace)).unwrap_or(Lovelace(u64::MAX))
}

/// Cheap to clone. Its CBOR is a stored format.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct RepairState {
    /// In chain order, so the ballot comes first and the pending proposals after it.
    pub(crate) dockets: Vec<Arc<Docket>>,
    pub(crate) poll: Poll,
    /// Places of the next ballot.
    pub(crate) places_taken: u32,
    /// The targets that may not be spent, sorted. Derived from the cases, which may overlap.
    locked: Arc<[(OutputRef, ProposalId)]>,
}

impl RepairState {
    /// Every proposal that no boundary has settled yet, in chain order.
    pub fn cases(&self) -> impl Iterator<Item = &Case> {
        self.dockets().map(Docket::case)
    }

    /// The same, each with its terms if it is a debit.
    pub fn dockets(&self) -> impl Iterator<Item = &Docket> {
        self.dockets.iter().map(AsRef::as_ref)
    }

    /// The terms of an open proposal, if it is a debit.
    pub fn debit(&self, id: &ProposalId) -> Option<&Debit> {
        self.dockets().find(|docket| docket.case.id == *id)?.debit()
    }

    /// This epoch's proposals, by place.
    pub fn ballot(&self) -> impl Iterator<Item = &Case> {
        self.cases().take_while(|case| case.status != Status::Pending)
    }

    /// A proposal that locks the output, if any does.
    pub fn locked_by(&self, output: &OutputRef) -> Option<ProposalId> {
        let found = self.locked.binary_search_by_key(output, |(target, _)| *target).ok()?;
        self.locked.get(found).map(|(_, proposal)| *proposal)
    }

    /// What a leader with these opinions writes into a header that extends this state.
    pub fn header_votes(&self, opinion: impl Fn(&ProposalId) -> Vote) -> HeaderVotes {
        match self.ballot().next() {
            Some(_) => HeaderVotes::cast(self.ballot().map(|case| opinion(&case.id))),
            None => HeaderVotes::default(),
        }
    }

    /// Counts a header from before the poll's close.
    pub fn count(&mut self, issuer: PoolId, votes: HeaderVotes) {
        if self.ballot().next().is_some() {
            self.poll.count(issuer, votes);
        }
    }

    /// The votes so far on a proposal in the poll of `epoch`, the current one, unless that has closed.
    pub fn running_round(&self, id: &ProposalId, epoch: Epoch) -> Option<Round> {
        let (place, case) = self.ballot().enumerate().find(|(_, case)| case.id == *id)?;
        case.rounds.last().is_none_or(|last| last.epoch < epoch).then(|| self.poll.round(epoch, place))
    }

    /// [`RepairState::file`] for a chain of version 1, whose cases say all that there is to say.
    pub fn open(&mut self, case: Case) {
        self.file(case.into());
    }

    /// Takes what [`RepairState::admit`] made, once the ledger has applied its transaction.
    pub fn file(&mut self, docket: Docket) {
        let locks = docket.case.locks_its_targets();
        self.dockets.push(docket.into());
        self.places_taken = self.places_taken.saturating_add(1);
        if locks {
            self.derive_locks();
        }
    }

    pub(crate) fn derive_locks(&mut self) {
        let locking = self.cases().filter(|case| case.locks_its_targets());
        let mut locked: Vec<_> = locking
            .flat_map(|case| case.proposal.repair.targets().iter().map(|target| (*target, case.id)))
            .collect();
        locked.sort_unstable();
        self.locked = locked.into();
    }

    /// The same for a chain with no policy as for one with nothing open, so adoption changes no past digest.
    pub fn digest(&self) -> Hash32 {
        Hash32::of(&cbor::encode(|w| _ = w.item(self)))
    }
}

impl<C> Encode<C> for RepairState {
    fn encode<W: minicbor::encode::Write>(
        &self,
        e: &mut minicbor::Encoder<W>,
        _: &mut C,
    ) -> Result<(), minicbor::encode::Error<W::Error>> {
        let debits: BTreeMap<_, _> =
            self.dockets().filter_map(|docket| Some((docket.case.id, docket.terms.as_ref()?))).collect();
        let cases: Vec<_> = self.cases().collect();
        // With no debit open, the bytes and so the digest are those of version 1.
        match debits.is_empty() {
            true => e.encode((cases, &self.poll, self.places_taken))?.ok(),
            false => e.encode((cases, &self.poll, self.places_taken, debits))?.ok(),
        }
    }
}

impl<'b, C> Decode<'b, C> for RepairState {
    fn decode(d: &mut minicbor::Decoder<'b>, _: &mut C) -> Result<Self, minicbor::decode::Error> {
        let (cases, poll, places_taken, mut debits): (Vec<Case>, _, _, BTreeMap<ProposalId, Terms>) =
            match d.probe().array()? {
                Some(3) => d.decode().map(|(cases, poll, places)| (cases, poll, places, BTreeMap::new()))?,
                _ => d.decode()?,
            };
        let dockets =
            cases.into_iter().map(|case| Docket { terms: debits.remove(&case.id), case }.into()).collect();
        let mut state = Self { dockets, poll, places_taken, locked: [].into() };
        state.derive_locks();
        Ok(state)
    }
}
