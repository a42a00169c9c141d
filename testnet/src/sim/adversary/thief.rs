//! The thief picks a move at random whenever he has no payment waiting, and hands it to every node at once.

use std::{collections::BTreeMap, sync::Arc};

use rand::{Rng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;
use reparo_chain::Applied;
use reparo_engine::TxFate;
use reparo_governance::{BALLOT_PLACES, Vote};
use reparo_ledger::OutputRef;
use reparo_primitives::{Slot, TxId};

use super::moves::Turn;
use crate::{
    devnet::{Testnet, Wallet},
    sim::{
        Scenario,
        scenario::adversary::{self, Move},
        world::World,
    },
};

/// Each sham or rival proposal doubles the price of the next, and its refund gives the victims more to chase.
const MOST_PROPOSALS: usize = 4;

pub struct Thief<'s> {
    wallets: Vec<&'s Wallet>,
    moves: Vec<Move>,
    until: Slot,
    sent: BTreeMap<TxId, Move>,
    last: Option<TxId>,
}

impl<'s> Thief<'s> {
    pub fn new(scenario: &Scenario, testnet: &'s Testnet, plan: &adversary::Thief) -> Self {
        Self {
            wallets: plan.wallets.iter().filter_map(|name| testnet.wallet(name.get_ref())).collect(),
            moves: plan.moves.iter().map(|chosen| chosen.0).collect(),
            until: scenario.slot(&plan.until),
            sent: BTreeMap::new(),
            last: None,
        }
    }

    pub fn has_stopped(&self, slot: Slot) -> bool {
        self.until <= slot
    }

    /// Once the victims have caught up with him, he only tries now and then.
    pub fn act(&mut self, rng: &mut ChaCha8Rng, world: &mut World, stolen: &[OutputRef], is_chased: bool) {
        let Some(via) = world.default_node() else { return };
        let fate = world.nodes[via]
            .engine
            .as_ref()
            .zip(self.last)
            .and_then(|(engine, last)| engine.mempool().fate(&last));
        let is_due = is_chased && fate != Some(TxFate::Waiting);
        if !is_due && !rng.random_ratio(1, 10) {
            return;
        }
        // Not every move suits the coins that he has.
        for _ in 0..3 {
            let Some(&chosen) = self.moves.choose(rng) else { return };
            let times = if chosen == Move::Flood { BALLOT_PLACES } else { 1 };
            if (0..times).take_while(|_| self.make(chosen, rng, world, via, stolen).is_some()).count() > 0 {
                let proposals =
                    self.sent.values().filter(|sent| matches!(sent, Move::Sham | Move::Rival)).count();
                self.moves.retain(|other| match other {
                    Move::Flood => chosen != Move::Flood,
                    Move::Sham | Move::Rival => proposals < MOST_PROPOSALS,
                    _ => true,
                });
                return;
            }
        }
    }

    fn make(
        &mut self,
        chosen: Move,
        rng: &mut ChaCha8Rng,
        world: &mut World,
        via: usize,
        stolen: &[OutputRef],
    ) -> Option<()> {
        let outlook = world.outlook(via).ok()?;
        let turn = Turn::new(rng, &world.rules, outlook.pending(), &self.wallets, stolen);
        let tx = turn.make(chosen)?.verify().ok()?;
        let taken = (0..world.nodes.len()).filter(|node| world.submit(*node, &tx).is_ok()).count();
        if world.rules.is_proposal(&tx) && rng.random_ratio(1, 3) {
            world.nodes.iter_mut().for_each(|node| node.vote(tx.id(), Vote::No));
        }
        (taken > 0).then(|| {
            self.sent.insert(tx.id(), chosen);
            self.last = Some(tx.id());
        })
    }

    /// How often each move reached `chain`.
    pub fn landed(&self, chain: &[Arc<Applied>]) -> BTreeMap<String, u64> {
        let mut counts = BTreeMap::new();
        let txs = chain.iter().flat_map(|applied| &applied.txs);
        for made in txs.filter_map(|applied| self.sent.get(&applied.tx.id())) {
            *counts.entry(format!("{made:?}").to_lowercase()).or_default() += 1;
        }
        counts
    }
}
