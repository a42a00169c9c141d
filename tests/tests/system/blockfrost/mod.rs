//! The Blockfrost API, the faucet and the wallet commands, on one devnet. `clients/` tries real SDKs on them.

mod evaluation;
mod queries;
mod repairs;
mod wallet;

use std::thread;

use reparo_files::keys::{KeyFile, SigningKey};
use reparo_ledger::{Address, Output, OutputRef, ProtocolParams, Tx, TxBuilder};
use reparo_tests::{
    devnet::{Api, Devnet},
    process::wait_for,
};
use serde_json::Value;

const JSON: [(&str, &str); 1] = [("content-type", "application/json")];
/// Commands wait this deep wherever a test goes on to rely on their transaction.
const DEEP: &str = "--confirmations 5";

#[test]
fn users_can_query_pay_evaluate_and_follow_repairs() {
    let devnet = Devnet::up(&["--stake", "60,40"]);
    let stories: [fn(&Devnet); 6] = [
        repairs::repairs_show_in_queries,
        wallet::commands_pay_delegate_and_withdraw,
        wallet::the_faucet_serves_everyone_at_once,
        queries::lists_page_and_blocks_link_up,
        queries::bad_requests_get_blockfrost_errors,
        evaluation::drafts_are_evaluated_against_the_mempool_and_supplied_outputs,
    ];
    thread::scope(|scope| {
        for story in &stories {
            scope.spawn(|| story(&devnet));
        }
    });
}

fn address_of(devnet: &Devnet, wallet: &str) -> Address {
    devnet.cli(&format!("wallet address --wallet {wallet}")).success().trim().parse().unwrap()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is not text"))
}

fn number(value: &Value) -> u64 {
    value.as_u64().unwrap_or_else(|| text(value).parse().unwrap())
}

fn post(api: &Api, path: &str, body: &Value) -> (u16, Value) {
    api.request("POST", path, &JSON, body.to_string().as_bytes()).unwrap()
}

/// Waits until no rollback is likely to undo the transaction.
fn settled(api: &Api, id: &str) {
    let depth = || api.get(&format!("/reparo/v1/txs/{id}"))["block"]["confirmations"].as_u64();
    wait_for("a deep transaction", || depth().filter(|depth| *depth >= 5));
}

/// A transaction from a devnet wallet's funds as `api` sees them.
fn build(
    devnet: &Devnet,
    api: &Api,
    wallet: &str,
    describe: impl FnOnce(TxBuilder<'_>) -> TxBuilder<'_>,
) -> Tx {
    let key = SigningKey::read(&devnet.folder().join(format!("wallets/{wallet}.skey"))).unwrap();
    let address = address_of(devnet, wallet);
    let funds = api.get(&format!("/reparo/v1/funds/{address}"));
    let read = |(reference, cbor): (&String, &Value)| -> (OutputRef, Output) {
        (reference.parse().unwrap(), Output::decode(&hex::decode(text(cbor)).unwrap()).unwrap())
    };
    let (params, funds) =
        (ProtocolParams::public_network(), funds["spendable"].as_object().unwrap().iter().map(read));
    describe(TxBuilder::new(&params, &address).select_from(funds)).sign(&[key.secret()]).unwrap()
}

/// An address that no wallet has.
fn stranger(seed: u8) -> Address {
    let key = reparo_ledger::Credential::Key(reparo_primitives::Hash([seed; 28]));
    Address::new(reparo_ledger::Network::Testnet, key, None)
}
