//! How long the node stalls at an epoch boundary that pays every delegator and enacts a full ballot.

use reparo_chain::{Block, ChainRules, ChainState, CheckedBlock, Ticked};
use reparo_engine::Draft;
use reparo_files::keys::Credentials;
use reparo_governance::{BALLOT_PLACES, HeaderVotes, Status, Vote};
use reparo_ledger::{Credential, DRep, DRepState, Delegatee, VerifiedTx};
use reparo_primitives::{Epoch, Hash28, Lovelace, Slot};
use reparo_testnet::{
    devnet::{Blueprint, Profile},
    generator::Payers,
};
use reparo_tests::{stored::Stored, workbench::Workbench};
use tempfile::TempDir;

use crate::measure::{
    blueprint, compare, forget_peak, interleaved, median, peak_resident_bytes, seconds, state,
};

/// The last state of epoch 3, whose boundary pays the rewards of epoch 2.
pub struct Eve {
    bench: Workbench,
    blocks: Vec<Block>,
}

impl Eve {
    /// Elections would leave most pools without a block, and their delegators unpaid. So the pools take
    /// the slots in turn, and the blocks are applied as a restart would, without the leader check.
    pub fn new(outputs: u64, delegators: u32, pools: usize) -> Self {
        Self::with_dreps(outputs, delegators, pools, 0)
    }

    /// The delegators take the DReps in turn.
    fn with_dreps(outputs: u64, delegators: u32, pools: usize, dreps: usize) -> Self {
        let mut profile = Profile { max_block_body_size: 1 << 20, ..Profile::default() };
        profile.epoch_slots = profile.epoch_slots.max((pools as u64).try_into().unwrap());
        let mut plan = Blueprint { protocol: (dreps > 0).then_some(11), ..blueprint(profile, pools) };
        let mut payers = Payers::fund(&mut plan, delegators);
        let mut testnet = plan.build().unwrap();
        // A devnet's pot is small: the fixed costs of thousands of pools would leave their delegators nothing.
        testnet.genesis.params.min_pool_cost = Lovelace::ZERO;
        testnet.genesis.pools.iter_mut().for_each(|pool| pool.cost = Lovelace::ZERO);
        let (gov, deposit) = (&mut testnet.genesis.gov, testnet.genesis.params.drep_deposit);
        let dreps = Vec::from_iter((0..dreps).map(|nth| Credential::Key(Hash28::of(&nth.to_be_bytes()))));
        gov.dreps.extend(
            dreps.iter().map(|drep| (*drep, DRepState { deposit, expiry: Epoch(100), anchor: None })),
        );
        let choices = plan.delegators.iter().zip(dreps.iter().cycle());
        gov.delegations.extend(
            choices.map(|((key, _), drep)| (Credential::Key(*key), Delegatee::Vote(DRep::Credential(*drep)))),
        );
        let mut eve = Self { bench: Workbench::of(testnet), blocks: Vec::new() };
        // Enough for each delegator to earn something.
        payers.payment = Lovelace(Lovelace::ada(500_000_000).0 / outputs);
        let fan_out = payers.pay(&eve.bench.testnet.genesis.params, outputs, 200).unwrap();
        fan_out.chunks(50).for_each(|txs| eve.forge(txs));
        eve.forge_until(Epoch(2));
        eve.propose_a_full_ballot();
        eve.forge_until(Epoch(4));
        let approved = eve.bench.tip().repairs().cases().filter(|case| case.status == Status::Approved);
        assert_eq!(approved.count(), BALLOT_PLACES);
        eve
    }

    fn propose_a_full_ballot(&mut self) {
        let small = |(_, output): &(_, &reparo_ledger::Output)| output.lovelace() < Lovelace::ada(100_000);
        let tip = self.bench.tip().clone();
        for (target, output) in tip.ledger().outputs().filter(small).take(BALLOT_PLACES) {
            let bench = &self.bench;
            let proposal =
                bench.reassignment(&[(*target, output.clone())], &bench.wallet("pool1-owner").address, false);
            let quote = bench.now().repairs().quote(bench.repair_rules(), tip.ledger(), &proposal).unwrap();
            self.forge(&[bench.tx("faucet", |tx| tx.output(bench.deposit(&proposal, quote.least_deposit)))]);
        }
    }

    fn forge_until(&mut self, epoch: Epoch) {
        while self.bench.slot < self.bench.rules.first_slot(epoch) {
            self.forge(&[]);
        }
    }

    fn forge(&mut self, txs: &[VerifiedTx]) {
        let bench = &mut self.bench;
        let (rules, slot, parent): (&ChainRules, Slot, ChainState) = (&bench.rules, bench.slot, bench.now());
        let keys: &Credentials = &bench.credentials[slot.0 as usize % bench.credentials.len()];
        let proof = keys.vrf_key().prove(&parent.praos().nonces().epoch.vrf_input(slot).0);
        let draft =
            Draft { slot, proof, votes: HeaderVotes::cast([Vote::Yes; BALLOT_PLACES]), txs: txs.to_vec() };
        let block = draft.sign(rules, &parent, keys).unwrap().block().clone();
        self.blocks.push(block.clone());
        let block = CheckedBlock::trust(block).unwrap();
        bench.links = vec![Ticked::from(parent).apply(rules, block).unwrap().into()];
        bench.slot = slot.plus(1);
    }

    /// In milliseconds. The node works the rewards out on another thread during the epoch.
    pub fn stall(&self) -> f64 {
        let (tip, rules) = (self.bench.tip(), &self.bench.rules);
        tip.ledger().reward_job().force();
        let mut ticked = Ticked::from(tip.clone());
        seconds(|| ticked.tick(rules, self.bench.slot).unwrap()) * 1e3
    }

    /// Stores the chain up to the next epoch's first block, and opens it again: the seconds, and the peak in bytes.
    /// No genesis file may be large enough for these delegators, so it happens in this process.
    fn restart(mut self) -> (f64, f64) {
        self.forge(&[]);
        self.bench.links.clear();
        let folder = TempDir::new().unwrap();
        let mut stored = Stored::open(&self.bench, folder.path());
        self.blocks.into_iter().for_each(|block| stored.trust(block));
        drop(stored);
        forget_peak();
        (seconds(|| Stored::open(&self.bench, folder.path())), peak_resident_bytes(std::process::id()))
    }

    fn rewards(&self) -> usize {
        self.bench.tip().ledger().reward_job().force().rewards.len()
    }
}

pub fn run() {
    let (large, small) = (Eve::new(1_000_000, 100_000, 500), Eve::new(100_000, 100_000, 500));
    let (stall, baseline) = interleaved(15, || large.stall(), || small.stall());
    compare("1M outputs, 100,000 delegators, 500 pools", stall, "100,000 outputs", baseline, "ms");
    compare("that stall", stall, "one fast slot", Profile::fast().slot_millis.get() as f64, "ms");
    state("rewards paid", large.rewards() as f64, "accounts");
}

/// Mainnet has about 10M outputs, 1.3M delegators, 3,000 pools and 1,000 DReps.
pub fn at_mainnets_size() {
    let rows = [
        ("the boundary's stall", "ms"),
        ("a restart that replays the boundary", "s"),
        ("the process meanwhile, at its peak", "MB"),
    ];
    let [tenth, whole] = [10u32, 1].map(|part| {
        let share = |of: usize| of / part as usize;
        let eve = Eve::with_dreps(share(10_000_000) as u64, 1_300_000 / part, share(3_000), share(1_000));
        assert!(eve.rewards() >= share(1_300_000), "only {} accounts are paid", eve.rewards());
        let stall = median((0..3).map(|_| eve.stall()).collect());
        let (restart, peak) = eve.restart();
        [stall, restart, peak / 1e6]
    });
    for ((what, unit), (whole, tenth)) in rows.into_iter().zip(whole.into_iter().zip(tenth)) {
        compare(what, whole, "at a tenth of the size", tenth, unit);
    }
}
