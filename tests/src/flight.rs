//! Long flights with stolen coins, for tests and benchmarks of the recovery planner.

use reparo_governance::Vote;
use reparo_ledger::{Output, OutputRef, TxBuilder};
use reparo_primitives::Lovelace;

use crate::workbench::Workbench;

const STOLEN: Lovelace = Lovelace::ada(1_000_000);
/// About as many as a transaction holds.
const OUTPUTS_PER_TX: usize = 200;

/// user2 robs user1, and pays the coins to itself this many times. Returns the stolen output.
pub fn hops(bench: &mut Workbench, count: usize) -> OutputRef {
    flee(bench, std::iter::repeat_n(0, count))
}

/// The same, but it splits off this many outputs of 5 ada.
pub fn outputs(bench: &mut Workbench, count: usize) -> OutputRef {
    flee(bench, (0..count).step_by(OUTPUTS_PER_TX).map(|made| OUTPUTS_PER_TX.min(count - made)))
}

/// Each hop splits off so many outputs, and its change goes on. Blocks are as full as they can be.
fn flee(bench: &mut Workbench, hops: impl Iterator<Item = usize>) -> OutputRef {
    let testnet = bench.testnet.clone();
    let (thief, params) = (testnet.wallet("user2").expect("the wallet exists"), &testnet.genesis.params);
    let theft = bench.tx("user1", |tx| tx.pay(&thief.address, STOLEN));
    bench.include(&theft);
    let stolen = OutputRef { tx: theft.id(), index: 0 };
    let (mut loot, mut block, mut bytes) = ((stolen, Output::new(&thief.address, STOLEN)), Vec::new(), 0);
    for splits in hops {
        let builder = TxBuilder::new(params, &thief.address).input(loot.0, loot.1);
        let builder = (0..splits).fold(builder, |tx, _| tx.pay(&thief.address, Lovelace::ada(5)));
        let tx = builder.sign(&[thief.payment.secret()]).expect("the loot pays").assume_signatures_valid();
        loot = tx
            .produced()
            .last()
            .map(|(reference, change)| (reference, change.clone()))
            .expect("there is change");
        if bytes + tx.size() + 100 > params.max_block_body_size {
            bench.forge(Vote::Abstain, &std::mem::take(&mut block));
            bytes = 0;
        }
        bytes += tx.size();
        block.push(tx);
    }
    bench.forge(Vote::Abstain, &block);
    stolen
}
