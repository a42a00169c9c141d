//! Votes, as a leader writes them into the minor protocol version of its header.

use std::{fmt, str::FromStr};

use minicbor::{Decode, Encode};

/// Two bits a place fill the 24 bits under the marker.
pub const BALLOT_PLACES: usize = 12;
/// ASCII `R`, in the top byte.
const MARKER: u32 = 0x52;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Vote {
    Yes,
    No,
    #[default]
    Abstain,
}

/// One header's votes. Every value is valid, so no vote can make a header invalid.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Encode, Decode)]
#[cbor(transparent)]
pub struct HeaderVotes(#[n(0)] pub u32);

impl HeaderVotes {
    /// Votes in ballot order; any past the last place are ignored.
    pub fn cast(votes: impl IntoIterator<Item = Vote>) -> Self {
        let bits = votes.into_iter().zip(shifts()).map(|(vote, shift)| match vote {
            Vote::Yes => 1 << shift,
            Vote::No => 2 << shift,
            Vote::Abstain => 0,
        });
        Self(bits.fold(MARKER << 24, |word, vote| word | vote))
    }

    pub fn at(self, place: usize) -> Vote {
        match shifts().nth(place).filter(|_| self.0 >> 24 == MARKER).map(|shift| (self.0 >> shift) & 3) {
            Some(1) => Vote::Yes,
            Some(2) => Vote::No,
            _ => Vote::Abstain,
        }
    }
}

fn shifts() -> impl Iterator<Item = u32> {
    (0..).step_by(2).take(BALLOT_PLACES)
}

/// Blocks counted, and how many of them said yes or no.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Encode, Decode)]
pub struct Tally {
    #[n(0)]
    pub blocks: u64,
    #[n(1)]
    pub yes: u64,
    #[n(2)]
    pub no: u64,
}

impl Tally {
    /// Counts saturate, as there are no more blocks than slots.
    pub fn add(&mut self, vote: Vote, blocks: u64) {
        self.blocks = self.blocks.saturating_add(blocks);
        match vote {
            Vote::Yes => self.yes = self.yes.saturating_add(blocks),
            Vote::No => self.no = self.no.saturating_add(blocks),
            Vote::Abstain => {}
        }
    }
}

impl fmt::Display for Vote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Yes => "yes",
            Self::No => "no",
            Self::Abstain => "abstain",
        })
    }
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("a vote is yes, no or abstain, not {0:?}")]
pub struct VoteParseError(String);

impl FromStr for Vote {
    type Err = VoteParseError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        [Self::Yes, Self::No, Self::Abstain]
            .into_iter()
            .find(|vote| text.trim().eq_ignore_ascii_case(&vote.to_string()))
            .ok_or_else(|| VoteParseError(text.chars().take(40).collect()))
    }
}

reparo_primitives::serde_as_text!(Vote);

#[cfg(test)]
mod tests {
    use super::{Vote::*, *};

    #[test]
    fn votes_sit_two_bits_a_place_under_the_marker() {
        assert_eq!(HeaderVotes::cast([Yes, No, Abstain, Yes]), HeaderVotes(0x5200_0049));
        assert_eq!(HeaderVotes::cast([No; 13]), HeaderVotes(0x52aa_aaaa));
        assert_eq!([0, 1, 2, 3].map(|place| HeaderVotes(0x5200_0049).at(place)), [Yes, No, Abstain, Yes]);
    }

    #[test]
    fn anything_else_abstains() {
        assert_eq!(HeaderVotes(0x5300_0001).at(0), Abstain);
        assert_eq!(HeaderVotes(0x5200_0003).at(0), Abstain);
        assert_eq!(HeaderVotes(0x52aa_aaaa).at(BALLOT_PLACES), Abstain);
    }
}
