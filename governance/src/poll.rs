//! One epoch's votes, as counted from its headers.

use std::collections::BTreeMap;

use imbl::OrdMap;
use minicbor::{Decode, Decoder, Encode, Encoder, decode, encode};
use reparo_primitives::{Epoch, PoolId};

use crate::{HeaderVotes, Tally};

/// The votes on one proposal in one poll.
#[derive(Debug, Clone, PartialEq, Eq, Encode, Decode)]
pub struct Round {
    #[n(0)]
    pub epoch: Epoch,
    #[n(1)]
    pub total: Tally,
    #[n(2)]
    pub by_pool: BTreeMap<PoolId, Tally>,
}

/// How many headers of each pool carried each set of votes. A header costs one insertion, however full
/// the ballot.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Poll(OrdMap<(PoolId, HeaderVotes), u64>);

impl Poll {
    pub fn count(&mut self, pool: PoolId, votes: HeaderVotes) {
        let blocks = self.0.entry((pool, votes)).or_default();
        *blocks = blocks.saturating_add(1);
    }

    pub fn round(&self, epoch: Epoch, place: usize) -> Round {
        let mut round = Round { epoch, total: Tally::default(), by_pool: BTreeMap::new() };
        for ((pool, votes), blocks) in &self.0 {
            round.total.add(votes.at(place), *blocks);
            round.by_pool.entry(*pool).or_default().add(votes.at(place), *blocks);
        }
        round
    }
}

impl<C> Encode<C> for Poll {
    fn encode<W: encode::Write>(&self, e: &mut Encoder<W>, _: &mut C) -> Result<(), encode::Error<W::Error>> {
        e.encode(self.0.iter().collect::<Vec<_>>())?.ok()
    }
}

impl<'b, C> Decode<'b, C> for Poll {
    fn decode(d: &mut Decoder<'b>, _: &mut C) -> Result<Self, decode::Error> {
        Ok(Self(d.decode::<Vec<((PoolId, HeaderVotes), u64)>>()?.into_iter().collect()))
    }
}
