//! The first block that carried a pool's vote.

use reparo_chain::{ChainRules, storage::StoreError};
use reparo_governance::{Case, Round, Vote};
use reparo_primitives::PoolId;
use reparo_store::{View, index::explorer::POOL_BLOCKS};

/// Its height. `cases` are all of the view's. A block that abstains carries nothing of its own.
pub fn carried_in(
    rules: &ChainRules,
    view: &View,
    cases: &[Case],
    case: &Case,
    (pool, vote): (PoolId, Vote),
) -> Result<Option<u64>, StoreError> {
    let repairs = view.state().repairs();
    let running = repairs.running_round(&case.id, view.state().epoch());
    let has_it = |round: &&Round| {
        round.by_pool.get(&pool).is_some_and(|tally| match vote {
            Vote::Yes => tally.yes > 0,
            Vote::No => tally.no > 0,
            Vote::Abstain => false,
        })
    };
    let Some(epoch) = case.rounds.iter().chain(&running).find(has_it).map(|round| round.epoch) else {
        return Ok(None);
    };
    let is_polled = |other: &&Case| match epoch == view.state().epoch() {
        true => repairs.ballot().any(|open| open.id == other.id),
        false => other.rounds.iter().any(|round| round.epoch == epoch),
    };
    let place = cases.iter().filter(is_polled).take_while(|other| other.id != case.id).count();
    let [first, end] = [rules.first_slot(epoch), rules.close(epoch)].map(|slot| view.blocks_before(slot));
    let last = end.saturating_sub(1).to_be_bytes();
    for hash in view.values(POOL_BLOCKS, &[&pool.0, &first.to_be_bytes()], &[&pool.0, &last], false)? {
        let Some(height) = view.height_of(hash?)? else { continue };
        if view.block(height)?.is_some_and(|block| block.votes().at(place) == vote) {
            return Ok(Some(height));
        }
    }
    Ok(None)
}
