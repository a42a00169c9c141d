//! A steady stream of payments. Each spends a coin of its own, so none waits for another.

use std::{
    collections::BTreeSet,
    sync::mpsc::{self, RecvTimeoutError},
    thread::{self, JoinHandle},
    time::Duration,
};

use reparo_chain::Block;
use reparo_ledger::{Output, OutputRef, TxBuilder};
use reparo_primitives::{Lovelace, TxId};
use reparo_tests::{devnet::Api, process::wait_until, workbench::Workbench};

use super::probe::grow_together;

const SPENDER: &str = "user3";
const PER_SECOND: u64 = 20;
const COINS_PER_TX: u64 = 200;
/// As many as the blocks of one epoch are sure to hold. A longer run spreads them out.
const MAX_COINS: u64 = 12_000;

pub struct Coins {
    coins: Vec<(OutputRef, Output)>,
    interval: Duration,
}

/// Fills the first epoch with coins to last for `seconds`.
pub fn mint_coins(bench: &mut Workbench, seconds: u64) -> Coins {
    let (to, count) = (bench.wallet(SPENDER).address.clone(), (seconds * PER_SECOND).min(MAX_COINS));
    for _ in 0..count.div_ceil(COINS_PER_TX) {
        let tx = bench.tx("faucet", |tx| (0..COINS_PER_TX).fold(tx, |tx, _| tx.pay(&to, Lovelace::ada(5))));
        bench.include(&tx);
    }
    Coins { coins: bench.outputs_at(&to), interval: Duration::from_millis(seconds * 1000 / count) }
}

pub struct Load {
    running: mpsc::Sender<()>,
    thread: JoinHandle<Vec<TxId>>,
    apis: Vec<Api>,
}

impl Load {
    /// Each payment goes to one node, and counts if that one takes it.
    pub fn start(bench: &Workbench, Coins { coins, interval }: Coins, apis: Vec<Api>) -> Self {
        let (running, stopped) = mpsc::channel();
        let (testnet, nodes) = (bench.testnet.clone(), apis.clone());
        let thread = thread::spawn(move || {
            let (wallet, mut accepted) = (testnet.wallet(SPENDER).unwrap(), Vec::new());
            for (turn, (reference, coin)) in coins.into_iter().enumerate() {
                if stopped.recv_timeout(interval) != Err(RecvTimeoutError::Timeout) {
                    break;
                }
                let tx = TxBuilder::new(&testnet.genesis.params, &wallet.address).input(reference, coin);
                let tx = tx.sign(&[wallet.payment.secret()]).unwrap();
                let answer = nodes[turn % nodes.len()].submit(&tx.to_cbor());
                accepted.extend(matches!(answer, Some((200, _))).then(|| tx.id()));
            }
            accepted
        });
        Self { running, thread, apis }
    }

    /// Stops, waits until what the nodes took is over `k` deep, and returns the payments that count.
    pub fn finish(self, k: u64) -> Vec<TxId> {
        drop(self.running);
        let accepted = self.thread.join().unwrap();
        wait_until("empty mempools", || self.apis.iter().all(|api| api.status()["mempool"]["txs"] == 0));
        grow_together(&self.apis, k + 1);
        accepted
    }
}

#[track_caller]
pub fn assert_all_included(payments: &[TxId], chain: &[Block]) {
    let ids = |block: &Block| block.body().unwrap().txs().iter().map(|tx| tx.id()).collect::<Vec<_>>();
    let included: BTreeSet<TxId> = chain.iter().flat_map(ids).collect();
    let lost: Vec<_> = payments.iter().filter(|id| !included.contains(id)).collect();
    assert!(!payments.is_empty() && lost.is_empty(), "of {} payments, lost {lost:?}", payments.len());
}
