//! A victim plans a held recovery at each new tip of one node, until nothing is left to take. Pools vote for it.

use std::{collections::BTreeSet, sync::Arc};

use reparo_chain::{Applied, ChainState};
use reparo_engine::TxFate;
use reparo_governance::{Cause, Debit, ProposalId, Recovery, Trail, Vote, Wish};
use reparo_ledger::{Output, OutputRef, Plutus, Value};
use reparo_primitives::{Hash32, Slot};

use crate::{
    devnet::{Testnet, Wallet},
    sim::{
        Scenario,
        actors::Actors,
        audit::Claim,
        history::ChainHistory,
        recover,
        scenario::{adversary, file::Bug},
        world::World,
    },
};

pub struct Victim<'s> {
    plan: &'s adversary::Victim,
    wallet: &'s Wallet,
    since: Slot,
    via: Option<usize>,
    bug: Option<Bug>,
    proposals: BTreeSet<ProposalId>,
    /// The node and its tip when it last looked.
    looked_at: Option<(usize, Option<Hash32>)>,
    /// Its last trail and plan.
    last: Option<(Trail, Recovery)>,
    /// Whether some of the theft was then in a deposit, which may yet be refunded.
    awaits_refund: bool,
}

impl<'s> Victim<'s> {
    pub fn new(scenario: &Scenario, testnet: &'s Testnet, plan: &'s adversary::Victim) -> Self {
        Self {
            plan,
            wallet: testnet.wallet(plan.wallet.get_ref()).expect("names are checked"),
            since: scenario.slot(&plan.at),
            via: plan.via.as_ref().map(|node| scenario.node_index(node)),
            bug: scenario.file.plant.map(|bug| bug.0),
            proposals: BTreeSet::new(),
            looked_at: None,
            last: None,
            awaits_refund: false,
        }
    }

    pub fn stolen(&self, actors: &Actors<'_>) -> Option<OutputRef> {
        actors.output(self.plan.recover.get_ref()).ok()
    }

    /// Whether its proposals cover all that a plan can reach.
    pub fn has_caught_up(&self) -> bool {
        self.last.as_ref().is_some_and(|(trail, plan)| {
            trail.stolen != Value::default()
                && plan.debits.is_empty()
                && !plan.losses.contains_key(&Cause::Ballot)
        })
    }

    pub fn is_content(&self) -> bool {
        self.has_caught_up()
            && !self.awaits_refund
            && self.last.iter().all(|(_, plan)| plan.claimed.is_empty())
    }

    /// Tracing is most of the cost of a run, so a plan stands for as long as its outputs and proposals do.
    fn plan_stands(&self, tip: &ChainState) -> bool {
        let is_open =
            |id: &ProposalId| tip.repairs().cases().any(|case| case.id == *id && case.locks_its_targets());
        self.has_caught_up()
            && self.last.iter().all(|(trail, plan)| {
                trail.holdings.keys().all(|holding| tip.ledger().output(holding).is_some())
                    && plan.claimed.keys().all(is_open)
            })
    }

    fn wish(&self) -> Wish {
        let mut wish = Wish::new(self.wallet.address.clone(), self.wallet.address.clone());
        wish.hold = true;
        wish
    }

    fn trail(&self, world: &World, stolen: OutputRef, chain: &[Arc<Applied>]) -> Trail {
        let mut history = ChainHistory::of(&world.rules, chain);
        if self.bug == Some(Bug::LoseTrail) {
            history.forget(|tx| !tx.body().mint.is_empty() || !tx.body().certificates.is_empty());
        }
        let Ok(trail) = Trail::follow(&history, &[stolen]);
        trail
    }

    pub fn act(&mut self, slot: Slot, world: &mut World, actors: &Actors<'_>) {
        let own = self.via.filter(|via| world.nodes[*via].is_awake() && world.nodes[*via].is_synced());
        let Some(via) = own.or_else(|| world.default_node()).filter(|_| self.since <= slot) else { return };
        let (Some(stolen), Some(engine)) = (self.stolen(actors), &world.nodes[via].engine) else { return };
        let tip = engine.chain().tip();
        if self.looked_at == Some((via, tip.tip_hash())) || self.plan_stands(tip) {
            return;
        }
        if self.proposals.iter().any(|id| engine.mempool().fate(id) == Some(TxFate::Waiting)) {
            return;
        }
        self.looked_at = Some((via, tip.tip_hash()));
        let trail = self.trail(world, stolen, &world.history(Some(engine.chain())));
        let layer = world.rules.repairs.clone().expect("a scenario with a victim has a policy");
        self.awaits_refund = trail.holdings.values().any(|holding| layer.is_deposit(&holding.output));
        let Ok(outlook) = world.outlook(via) else { return };
        let (plan, state) = recover::plan(&layer, &trail, &outlook, &self.wish());
        if let Some(debit) = plan.debits.first().map(|debit| self.as_planted(debit, &trail))
            && let Ok(tx) = recover::propose(&layer, &debit, state, self.wallet)
            && let Ok(tx) = tx.verify()
        {
            let waits_its_turn =
                || outlook.pending().clone().apply_tx(&world.rules, &tx, slot, Plutus::Run).is_ok();
            if (self.bug != Some(Bug::NoPriority) || waits_its_turn()) && world.submit(via, &tx).is_ok() {
                self.proposals.insert(tx.id());
                world.nodes.iter_mut().for_each(|node| node.vote(tx.id(), Vote::Yes));
                world.rouse(via);
            }
        }
        self.last = Some((trail, plan));
    }

    fn as_planted(&self, debit: &Debit, trail: &Trail) -> Debit {
        let mut debit = debit.clone();
        if self.bug == Some(Bug::TakeWhole) {
            debit
                .takes
                .iter_mut()
                .for_each(|(target, amount)| *amount = trail.holdings[target].output.value());
            let all = Value::checked_sum(debit.takes.iter().map(|(_, amount)| amount.clone()));
            debit.payouts = vec![Output::new(&self.wallet.address, all.unwrap_or_default())];
        }
        debit
    }

    pub fn claim(&self, world: &World, actors: &Actors<'_>, chain: &[Arc<Applied>]) -> Option<Claim> {
        let (stolen, tip, layer) =
            (self.stolen(actors)?, world.witness()?.tip(), world.rules.repairs.as_ref()?);
        let plan = self.trail(world, stolen, chain).plan(layer, tip.repairs(), tip.ledger(), &self.wish());
        Some(Claim {
            stolen,
            since: self.since,
            payee: self.wallet.address.clone(),
            proposals: self.proposals.clone(),
            listed: Value::checked_sum(plan.losses.into_values().map(|loss| loss.value))?,
        })
    }
}
