//! The repair protocol's rules on chains forged by hand.

mod admission;
mod debits;
mod election;
mod forks;
mod holds;
mod lying_peers;
mod mempool;
mod properties;
mod rests;
mod scripts;
mod second_version;
mod sync;
mod verdicts;
mod verification;

use reparo_chain::Block;
use reparo_governance::{Policy, PolicyVersion, ProposalId, Repair, Schedule, Vote};
use reparo_ledger::{AuxData, Output, OutputRef};
use reparo_primitives::{Lovelace, TxId};
use reparo_testnet::devnet::{Blueprint, WalletPlan};
use reparo_tests::workbench::{Workbench, blueprint};

type Utxo = (OutputRef, Output);

const UNLAWFUL: &str = "content that must not stay on chain";

fn bench_with(change: impl FnOnce(&mut Policy)) -> Workbench {
    bench_at(PolicyVersion::V1, change)
}

fn bench_at(version: PolicyVersion, change: impl FnOnce(&mut Policy)) -> Workbench {
    let mut policy = Policy::default();
    change(&mut policy);
    bench_under(Schedule::of(version, policy))
}

/// Beside the owners, `loser` has 20 million ada with pool 3, and `winner` 2 with pool 2.
fn bench_under(schedule: Schedule) -> Workbench {
    let mut plan = Blueprint { policy: Some(schedule), ..blueprint(1) };
    let wallet =
        |name: &str, ada, pool| WalletPlan { name: name.into(), funds: Lovelace::ada(ada), pool: Some(pool) };
    plan.wallets.extend([wallet("loser", 20_000_000, 2), wallet("winner", 2, 1)]);
    Workbench::new(&plan)
}

fn bench() -> Workbench {
    bench_with(|_| {})
}

fn funds(bench: &Workbench, wallet: &str) -> Vec<Utxo> {
    bench.outputs_at(&bench.wallet(wallet).address)
}

/// Proposes to give all of one wallet's outputs to `winner`.
fn propose_seizure(bench: &mut Workbench, wallet: &str, hold: bool) -> ProposalId {
    let proposal = bench.reassignment(&funds(bench, wallet), &bench.wallet("winner").address, hold);
    bench.propose(&proposal)
}

/// A chain whose first block holds two transactions with metadata, and whose second proposes to redact one.
struct Redaction {
    bench: Workbench,
    unlawful: TxId,
    proposal: ProposalId,
}

impl Redaction {
    /// It runs on until the outcome of a poll filled with `vote` is stable.
    fn decided_by(vote: Vote) -> Self {
        let mut bench = bench();
        let posts = [("user1", UNLAWFUL), ("user2", "harmless")];
        let txs = posts.map(|(wallet, text)| bench.tx(wallet, |tx| tx.metadata(AuxData::message(text))));
        bench.forge(Vote::Abstain, &txs);
        let proposal = bench.propose(&bench.proposal(Repair::Redact(vec![txs[0].id()])));
        bench.poll(1, vote);
        bench.enter(2);
        (0..bench.rules.praos.k).for_each(|_| bench.forge(Vote::Abstain, &[]));
        Self { bench, unlawful: txs[0].id(), proposal }
    }

    /// The chain with one entry of its first block erased, on the word of the proposal.
    fn blocks_without(&self, index: u16, epoch: u64) -> Vec<Block> {
        let warrant =
            reparo_governance::Warrant { proposal: self.proposal, epoch: reparo_primitives::Epoch(epoch) };
        let mut blocks: Vec<Block> = self.bench.blocks().cloned().collect();
        blocks[0] = blocks[0].redact(index, warrant).unwrap();
        blocks
    }
}

fn holds_unlawful(block: &Block) -> bool {
    block.cbor().windows(UNLAWFUL.len()).any(|window| window == UNLAWFUL.as_bytes())
}
