//! One page of each list, when the list is long against when it is short.

use reparo_primitives::{Lovelace, Timestamp};
use reparo_testnet::devnet::{Blueprint, Folder, Profile};
use reparo_tests::{devnet::LoneNode, stored::Stored, workbench::Workbench};
use tempfile::TempDir;

use crate::measure::{blueprint, compare, interleaved, seconds};

const OUTPUTS_PER_TX: usize = 4;

/// A node on whose chain `user2` was paid this many outputs, with its address and its stake address.
fn node_with(outputs: usize) -> (LoneNode, [String; 2], TempDir) {
    let profile = Profile { max_block_body_size: 1 << 20, ..Profile::default() };
    let mut bench =
        Workbench::new(&Blueprint { start: Timestamp(1_700_000_000_000), ..blueprint(profile, 1) });
    let (payer, to) = (bench.wallet("faucet").clone(), bench.wallet("user2").address.clone());
    let mut change = bench.outputs_at(&payer.address).remove(0);
    let txs = Vec::from_iter((0..outputs / OUTPUTS_PER_TX).map(|_| {
        let tx = reparo_ledger::TxBuilder::new(&bench.testnet.genesis.params, &payer.address)
            .input(change.0, change.1.clone());
        let tx = (0..OUTPUTS_PER_TX)
            .fold(tx, |tx, _| tx.pay(&to, Lovelace::ada(2)))
            .sign(&[payer.payment.secret()])
            .unwrap();
        change = tx.produced().last().map(|(at, output)| (at, output.clone())).unwrap();
        tx.verify().unwrap()
    }));
    txs.chunks(50).for_each(|txs| bench.forge(reparo_governance::Vote::Abstain, txs));
    bench.enter(1);
    let home = TempDir::new().unwrap();
    Folder::create(&home.path().join("devnet"), &bench.testnet).unwrap();
    let config = reparo_tests::devnet::write_relay(home.path(), "relay", &[]);
    Stored::open(&bench, &home.path().join("relay/data")).view(&bench);
    let account = reparo_ledger::RewardAddress { network: to.network(), credential: to.stake().unwrap() };
    (LoneNode::run(&config), [to.to_string(), account.to_string()], home)
}

pub fn run() {
    let (large, small) = (node_with(40_000), node_with(1_200));
    let [address, account] = &large.1;
    let of_address = ["utxos", "transactions"].map(|list| format!("addresses/{address}/{list}"));
    let of_account = ["utxos", "addresses"].map(|list| format!("accounts/{account}/{list}"));
    for route in of_address.into_iter().chain(of_account) {
        for order in ["asc", "desc"] {
            let path = format!("/api/v0/{route}?order={order}&count=100");
            let page = |node: &LoneNode| seconds(|| node.api.get(&path)) * 1e3;
            let (long, short) = interleaved(21, || page(&large.0), || page(&small.0));
            let name = route.replace(address, "{address}").replace(account, "{account}");
            compare(&format!("{name}, {order}, at 40,000 outputs"), long, "at 1,200", short, "ms");
        }
    }
}
