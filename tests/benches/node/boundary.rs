//! How long the node stalls at an epoch boundary that pays every delegator and enacts a full ballot.

use reparo_chain::{ChainRules, ChainState, CheckedBlock, Ticked};
use reparo_engine::Draft;
use reparo_files::keys::Credentials;
use reparo_governance::{BALLOT_PLACES, HeaderVotes, Status, Vote};
use reparo_ledger::VerifiedTx;
use reparo_primitives::{Epoch, Lovelace, Slot};
use reparo_testnet::{devnet::Profile, generator::Payers};
use reparo_tests::workbench::Workbench;

use crate::measure::{blueprint, compare, interleaved, seconds, state};

/// The last state of epoch 3, whose boundary pays the rewards of epoch 2.
pub struct Eve {
    bench: Workbench,
}

impl Eve {
    /// Elections would leave most pools without a block, and their delegators unpaid. So the pools take
    /// the slots in turn, and the blocks are applied as a restart would, without the leader check.
    pub fn new(outputs: u64, delegators: u32, pools: usize) -> Self {
        let mut plan = blueprint(Profile { max_block_body_size: 1 << 20, ..Profile::default() }, pools);
        let mut payers = Payers::fund(&mut plan, delegators);
        let mut eve = Self { bench: Workbench::new(&plan) };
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
        let block = CheckedBlock::trust(draft.sign(rules, &parent, keys).unwrap().block().clone()).unwrap();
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
