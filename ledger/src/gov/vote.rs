//! Votes as a transaction carries them (`Conway/Governance/Procedures.hs`).

use std::{collections::BTreeMap, fmt};

use minicbor::{Decode, Encode};
use reparo_primitives::{
    PoolId,
    cbor::{Reader, Writer},
};

use super::GovActionId;
use crate::{
    Anchor, Credential,
    codec::{self, Decoded},
};

/// Sorts as upstream does: redeemer indices depend on it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Encode, Decode)]
pub enum Voter {
    /// By its hot credential.
    #[n(0)]
    Committee(#[n(0)] Credential),
    #[n(1)]
    DRep(#[n(0)] Credential),
    #[n(2)]
    Pool(#[n(0)] PoolId),
}

impl Voter {
    /// Who must witness the vote.
    pub fn credential(self) -> Credential {
        match self {
            Self::Committee(credential) | Self::DRep(credential) => credential,
            Self::Pool(id) => Credential::Key(id),
        }
    }

    fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        codec::variant(r, "a voter", |r, kind| {
            let voter = match kind {
                0 => Self::Committee(Credential::Key(r.hash()?)),
                1 => Self::Committee(Credential::Script(r.hash()?)),
                2 => Self::DRep(Credential::Key(r.hash()?)),
                3 => Self::DRep(Credential::Script(r.hash()?)),
                4 => Self::Pool(r.hash()?),
                _ => return Ok(None),
            };
            Ok(Some((2, voter)))
        })
    }

    fn write(self, w: &mut Writer) -> &mut Writer {
        let role: u8 = match self {
            Self::Committee(_) => 0,
            Self::DRep(_) => 2,
            Self::Pool(_) => 4,
        };
        w.array(2).uint(role | u8::from(self.credential().is_script())).bytes(self.credential().hash())
    }
}

impl fmt::Display for Voter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Committee(hot) => write!(f, "committee hot {hot}"),
            Self::DRep(credential) => write!(f, "DRep {credential}"),
            Self::Pool(id) => write!(f, "pool {id}"),
        }
    }
}

/// In the order of their numbers on the wire.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Encode, Decode)]
#[cbor(index_only)]
pub enum GovVote {
    #[n(0)]
    No,
    #[n(1)]
    Yes,
    #[n(2)]
    Abstain,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct VotingProcedure {
    pub vote: GovVote,
    pub anchor: Option<Anchor>,
}

pub type GovVotes = BTreeMap<Voter, BTreeMap<GovActionId, VotingProcedure>>;

fn read_procedure(r: &mut Reader<'_>) -> Decoded<VotingProcedure> {
    codec::definite(r, "a vote", 2, |r| {
        let vote = [GovVote::No, GovVote::Yes, GovVote::Abstain].get(r.uint::<usize>()?).copied();
        let vote = vote.ok_or_else(|| r.error("a vote is 0, 1 or 2"))?;
        Ok(VotingProcedure { vote, anchor: r.nullable(Anchor::read_definite)? })
    })
}

pub(crate) fn read_votes(r: &mut Reader<'_>) -> Decoded<GovVotes> {
    let votes = codec::distinct_map(r, "the voters", |r| {
        let voter = Voter::read(r)?;
        let cast =
            codec::distinct_map(r, "a voter's votes", |r| Ok((GovActionId::read(r)?, read_procedure(r)?)))?;
        codec::nonempty(r, "a voter", cast.len()).map(|()| (voter, cast))
    })?;
    codec::nonempty(r, "the votes", votes.len()).map(|()| votes)
}

pub(crate) fn write_votes(votes: &GovVotes, w: &mut Writer) {
    w.map(votes.len());
    for (voter, cast) in votes {
        voter.write(w).map(cast.len());
        for (id, VotingProcedure { vote, anchor }) in cast {
            id.write(w);
            codec::write_nullable(w.array(2).item(vote), anchor.as_ref(), Anchor::write);
        }
    }
}
