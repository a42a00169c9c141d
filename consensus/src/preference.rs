//! Which of two valid chains to follow (`Protocol/Praos/Common.hs`, `ChainDB/Impl/ChainSel.hs`).

use std::cmp::Ordering;

use crate::{Header, Params};

/// Conway breaks a tie only between tips this many slots apart, so that a late block cannot win one.
const MAX_TIEBREAK_DISTANCE: u64 = 5;

/// Whether to leave the chain ending in `current` (`None` if empty) for the one ending in `candidate`.
///
/// The relation is not transitive, so it cannot sort.
pub fn prefers(candidate: &Header, current: Option<&Header>) -> bool {
    let Some(current) = current else { return true };
    let (new, old) = (candidate.body(), current.body());
    let by_counter = match (new.issuer, new.slot) == (old.issuer, old.slot) {
        true => new.certificate.counter.cmp(&old.certificate.counter),
        false => Ordering::Equal,
    };
    let by_lower_vrf = match new.slot.0.abs_diff(old.slot.0) <= MAX_TIEBREAK_DISTANCE {
        true => old.vrf.output.cmp(&new.vrf.output),
        false => Ordering::Equal,
    };
    new.height.cmp(&old.height).then(by_counter).then(by_lower_vrf).is_gt()
}

/// Whether a switch undoes at most `k` blocks. `tip` is the current tip's number and `fork` that of the
/// last block that both chains share; `None` is the origin.
pub fn may_roll_back(params: &Params, tip: Option<u64>, fork: Option<u64>) -> bool {
    let length = |height: Option<u64>| height.map_or(0, |height| height.saturating_add(1));
    length(tip).saturating_sub(length(fork)) <= params.k
}
