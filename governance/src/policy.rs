//! What a network allows its pools to repair, and at what price.

use minicbor::{Decode, Encode};
use reparo_primitives::{
    Epoch, Hash32, Lovelace, Ratio,
    cbor::{self, Writer},
};

use crate::{BALLOT_PLACES, RepairKind};

/// What it takes to approve one kind of repair.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Encode, Decode)]
pub struct PollRule {
    /// The share of a poll's blocks that the yes votes must exceed.
    #[n(0)]
    pub threshold: Ratio,
    /// Consecutive polls to win.
    #[n(1)]
    pub rounds: u32,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Policy {
    pub activation_epoch: Epoch,
    /// `None` forbids the kind.
    pub reassign: Option<PollRule>,
    pub redact: Option<PollRule>,
    /// A poll counts as at least this share of its expected blocks.
    pub quorum: Ratio,
    /// The price of the first ballot place.
    pub min_deposit: Lovelace,
    pub max_bounty: Lovelace,
    /// The most ada that one epoch's repairs consume, as a share of active stake.
    pub max_moved: Ratio,
    /// The bond per lovelace held; `None` forbids holds.
    pub hold_bond: Option<Ratio>,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum PolicyError {
    #[error("the {kind} threshold is {threshold}; it must be at least 1/2 and below 1")]
    Threshold { kind: RepairKind, threshold: Ratio },
    #[error("{kind} needs 0 rounds; it must be at least 1, or set {kind} to null to forbid it")]
    NoRounds { kind: RepairKind },
    #[error("the quorum is {quorum}; it must be at most 1")]
    Quorum { quorum: Ratio },
    #[error("maxMoved is {max_moved}; it must be below 1, or one repair could leave no stake")]
    MaxMoved { max_moved: Ratio },
    #[error(
        "minDeposit is {found} lovelace; it must be at least {minimum}, so that half of it can be refunded"
    )]
    DepositTooSmall { found: Lovelace, minimum: Lovelace },
    #[error("minDeposit is {found} lovelace; the last ballot place would cost more than 64 bits hold")]
    DepositTooLarge { found: Lovelace },
}

fn fraction(numerator: u64, denominator: u64) -> Ratio {
    Ratio::new(numerator, denominator).unwrap_or(Ratio::ONE)
}

impl Default for PollRule {
    fn default() -> Self {
        Self { threshold: fraction(1, 2), rounds: 1 }
    }
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            activation_epoch: Epoch(0),
            reassign: Some(PollRule::default()),
            redact: Some(PollRule::default()),
            quorum: fraction(4, 5),
            min_deposit: Lovelace::ada(100),
            max_bounty: Lovelace::ada(10_000),
            max_moved: fraction(1, 3),
            hold_bond: Some(fraction(1, 10)),
        }
    }
}

impl Policy {
    pub fn rule(&self, kind: RepairKind) -> Option<PollRule> {
        match kind {
            RepairKind::Reassign => self.reassign,
            RepairKind::Redact => self.redact,
        }
    }

    /// `smallest_refund` is the ledger's minimum value for a refund output.
    pub(crate) fn check(&self, smallest_refund: Lovelace) -> Result<(), PolicyError> {
        for kind in [RepairKind::Reassign, RepairKind::Redact] {
            let Some(PollRule { threshold, rounds }) = self.rule(kind) else { continue };
            if !(fraction(1, 2)..Ratio::ONE).contains(&threshold) {
                return Err(PolicyError::Threshold { kind, threshold });
            }
            if rounds == 0 {
                return Err(PolicyError::NoRounds { kind });
            }
        }
        if self.quorum > Ratio::ONE {
            return Err(PolicyError::Quorum { quorum: self.quorum });
        }
        if self.max_moved >= Ratio::ONE {
            return Err(PolicyError::MaxMoved { max_moved: self.max_moved });
        }
        let (found, minimum) = (self.min_deposit, Lovelace(smallest_refund.0.saturating_mul(2)));
        if found < minimum {
            return Err(PolicyError::DepositTooSmall { found, minimum });
        }
        found.checked_mul(1 << BALLOT_PLACES).map(drop).ok_or(PolicyError::DepositTooLarge { found })
    }

    /// What peers compare. It covers the values, in lowest terms, so a file's spelling does not matter.
    pub fn hash(&self) -> Hash32 {
        fn rule(w: &mut Writer, rule: Option<PollRule>) {
            match rule {
                Some(rule) => w.array(2).item(&rule.threshold).uint(rule.rounds),
                None => w.null(),
            };
        }
        Hash32::of(&cbor::encode(|w| {
            w.array(8).uint(self.activation_epoch.0);
            rule(w, self.reassign);
            rule(w, self.redact);
            w.item(&self.quorum).uint(self.min_deposit.0).uint(self.max_bounty.0);
            w.item(&self.max_moved).item(&self.hold_bond);
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hashed_encoding_is_fixed() {
        let encoding =
            "880082d81e8201020182d81e82010201d81e8204051a05f5e1001b00000002540be400d81e820103d81e82010a";
        assert_eq!(Policy::default().hash(), Hash32::of(&hex::decode(encoding).unwrap()));
    }

    #[test]
    fn each_limit_is_exact() {
        let check = |policy: Policy| policy.check(Lovelace::ada(1));
        let with_rule =
            |threshold, rounds| Policy { redact: Some(PollRule { threshold, rounds }), ..Policy::default() };
        let with_deposit = |lovelace| Policy { min_deposit: Lovelace(lovelace), ..Policy::default() };
        assert_eq!(check(with_rule(fraction(999, 1000), 1)), Ok(()));
        assert!(matches!(check(with_rule(fraction(499, 1000), 1)), Err(PolicyError::Threshold { .. })));
        assert!(matches!(check(with_rule(Ratio::ONE, 1)), Err(PolicyError::Threshold { .. })));
        assert!(matches!(check(with_rule(fraction(1, 2), 0)), Err(PolicyError::NoRounds { .. })));
        assert_eq!(check(with_deposit(2_000_000)), Ok(()));
        assert!(matches!(check(with_deposit(1_999_999)), Err(PolicyError::DepositTooSmall { .. })));
        assert!(matches!(check(with_deposit(1 << 52)), Err(PolicyError::DepositTooLarge { .. })));
        let unlimited = Policy { max_moved: Ratio::ONE, ..Policy::default() };
        assert!(matches!(check(unlimited), Err(PolicyError::MaxMoved { .. })));
    }
}
