//! A thief who fights back and the victims who pursue him. Unlike a scenario's steps, they watch the nodes and
//! choose each transaction as the run goes.

mod moves;
mod story;
mod thief;
mod victim;

use std::sync::Arc;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use reparo_chain::Applied;
use reparo_primitives::Slot;
pub use story::{THIEFS_WALLETS, adversary_scenario};
use thief::Thief;
use victim::Victim;

use super::{
    Scenario,
    actors::Actors,
    audit::{Claim, Pursuit},
    report::{AdversaryReport, VictimReport},
    world::World,
};
use crate::devnet::Testnet;

/// When they act, in tenths of a slot. A block has reached most nodes by the first, and the thief mostly takes
/// that one, so that his next payment waits before a victim has seen his last.
const TURNS: [u64; 3] = [2, 4, 7];

pub struct Adversary<'s> {
    rng: ChaCha8Rng,
    thief: Option<Thief<'s>>,
    victims: Vec<Victim<'s>>,
    /// The first slot that they have not played.
    slot: Slot,
}

impl<'s> Adversary<'s> {
    /// `None` if the scenario has neither a thief nor a victim.
    pub fn new(scenario: &'s Scenario, testnet: &'s Testnet, seed: u64) -> Option<Self> {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        // The network and the scenario's author draw on the same seed.
        rng.set_stream(2);
        let thief = scenario.file.thief.as_ref().map(|plan| Thief::new(scenario, testnet, plan));
        let victims: Vec<_> =
            scenario.file.victim.iter().map(|plan| Victim::new(scenario, testnet, plan)).collect();
        (thief.is_some() || !victims.is_empty()).then_some(Self { rng, thief, victims, slot: Slot(0) })
    }

    /// Plays the slots before `end`.
    pub fn play_until(&mut self, end: Slot, world: &mut World, actors: &Actors<'_>) {
        while self.slot < end {
            self.play_slot(world, actors);
        }
    }

    /// Plays on while any of them has something left to do, and returns the slot at which the run may end.
    pub fn play_out(&mut self, end: Slot, world: &mut World, actors: &Actors<'_>) -> Slot {
        let is_over = |us: &Self, world: &World| {
            !us.victims.is_empty()
                && us.victims.iter().all(Victim::is_content)
                && us.thief.as_ref().is_none_or(|thief| thief.has_stopped(us.slot))
                && world.nodes.iter().flat_map(|node| &node.engine).all(|engine| engine.mempool().is_empty())
        };
        // A fork may yet bring a payment back, until `k` more blocks have settled it.
        let mut settles_at = None;
        while self.slot < end {
            let len = world.witness().map_or(0, |chain| chain.len());
            settles_at = is_over(self, world).then(|| settles_at.unwrap_or(len + world.rules.praos.k));
            if settles_at.is_some_and(|settled| settled <= len) {
                break;
            }
            self.play_slot(world, actors);
        }
        self.slot
    }

    fn play_slot(&mut self, world: &mut World, actors: &Actors<'_>) {
        let (clock, slot) = (world.rules.clock, self.slot);
        let thiefs_turn = TURNS[usize::from(self.rng.random_ratio(1, 8)) * 2];
        for turn in TURNS {
            let at = clock.start_of(slot).plus_millis(clock.slot_millis.get() * turn / 10);
            world.run_until(at, |_| false);
            if let Some(thief) =
                self.thief.as_mut().filter(|thief| turn == thiefs_turn && !thief.has_stopped(slot))
            {
                let stolen: Vec<_> = self.victims.iter().filter_map(|victim| victim.stolen(actors)).collect();
                let is_chased = self.victims.is_empty() || !self.victims.iter().all(Victim::has_caught_up);
                thief.act(&mut self.rng, world, &stolen, is_chased);
            }
            self.victims.iter_mut().for_each(|victim| victim.act(slot, world, actors));
        }
        self.slot = slot.plus(1);
    }

    /// What the victims claim, with their plans as of the end of `chain`.
    pub fn claims(&self, world: &World, actors: &Actors<'_>, chain: &[Arc<Applied>]) -> Vec<Claim> {
        self.victims.iter().filter_map(|victim| victim.claim(world, actors, chain)).collect()
    }

    pub fn report(&self, chain: &[Arc<Applied>], claims: &[Claim], pursuits: &[Pursuit]) -> AdversaryReport {
        let victim = |(claim, pursuit): (&Claim, &Pursuit)| VictimReport {
            output: claim.stolen,
            stolen: pursuit.stolen.lovelace,
            repaid: pursuit.repaid.lovelace,
            blocks_to_freeze: pursuit.blocks_to_freeze,
        };
        AdversaryReport {
            moves: self.thief.as_ref().map(|thief| thief.landed(chain)).unwrap_or_default(),
            victims: claims.iter().zip(pursuits).map(victim).collect(),
        }
    }
}
