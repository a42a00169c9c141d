//! `reparo wallet`, `reparo faucet` and the faucet's route.

use std::{collections::BTreeSet, thread};

use reparo_tests::devnet::Devnet;
use serde_json::json;

use super::{DEEP, address_of, number, post, settled, stranger, text};

pub fn commands_pay_delegate_and_withdraw(devnet: &Devnet) {
    let (api, friend) = (devnet.api(0), stranger(1));
    // The wallet has one output, so each payment spends the change of the last, which is in no block yet.
    for to in [friend.to_string(), hex::encode(friend.as_bytes())] {
        devnet.cli(&format!("wallet pay {to} 12.5ada --no-wait")).success();
    }
    let paid = devnet.cli(&format!("wallet pay {friend} 5000000 --message thanks {DEEP} --json")).json();
    assert_eq!(devnet.cli(&format!("wallet balance {friend} --json")).json()["lovelace"], "30000000");
    let id = text(&paid["id"]);
    assert_eq!(devnet.cli(&format!("tx status {id} --json")).json()["status"], "in_block");
    let metadata = json!([{ "label": "674", "json_metadata": { "msg": ["thanks"] } }]);
    assert_eq!(api.get(&format!("/api/v0/txs/{id}/metadata")), metadata);
    let cbor = api.get(&format!("/api/v0/txs/{id}/metadata/cbor"));
    assert_eq!(cbor[0]["metadata"], "a11902a2a1636d736781667468616e6b73");

    devnet.cli("wallet pay user22 5ada").refused("user2");
    devnet.cli("wallet pay user2 5").refused("a bare number counts lovelace");
    devnet.cli("wallet pay user2 20000000ada").refused("short by");
    devnet.cli("wallet balance --signing-key devnet/wallets/user1.vkey").refused("user1.vkey");
    devnet.cli("wallet pay user2 5ada --signing-key devnet/wallets/user1.skey").refused("--stake-key");
    devnet.cli("wallet withdraw").refused("not registered");
    devnet.cli("wallet delegate pool7").refused("pool7");

    let pools = devnet.summary().nodes;
    let first = devnet.cli(&format!("wallet delegate pool2 {DEEP} --json")).json();
    assert_eq!((&first["pool"], &first["deposit"]), (&json!(pools[1].pool_id), &json!("2000000")));
    assert_eq!(api.get(&format!("/api/v0/txs/{}", text(&first["id"])))["deposit"], "2000000");
    let prefix = &pools[0].pool_id.to_string()[..10];
    assert_eq!(devnet.cli(&format!("wallet delegate {prefix} {DEEP} --json")).json()["deposit"], "0");
    assert_eq!(devnet.cli("wallet balance --json").json()["pool"], json!(pools[0].pool_id));
    devnet.cli("wallet withdraw").refused("no rewards");

    // Genesis stake first earns in epoch 1, and is paid on entering epoch 3.
    let owner = "--wallet pool1-owner --json";
    devnet.advance_until("epoch 3", || number(&api.status()["epoch"]) >= 3);
    let withdrawn = devnet.cli(&format!("wallet withdraw {owner} {DEEP}")).json();
    let stake = devnet.cli(&format!("wallet address {owner}")).json()["stake_address"].clone();
    let account = |route: &str| api.get(&format!("/api/v0/accounts/{}{route}", text(&stake)));
    assert!(number(&withdrawn["amount"]) > 0);
    assert_eq!(account("")["withdrawals_sum"], withdrawn["amount"]);
    assert_eq!(account("/withdrawals")[0]["tx_hash"], withdrawn["id"]);
    let reward = &account("/rewards")[0];
    assert_eq!((&reward["epoch"], &reward["type"]), (&json!(1), &json!("leader")));
}

/// Both nodes hold the key and are asked for the same payment, so they race for the same output.
pub fn the_faucet_serves_everyone_at_once(devnet: &Devnet) {
    let (apis, address) = (devnet.apis(), stranger(2));
    let request = json!({ "address": address, "amount": "10ada" });
    let ids: BTreeSet<String> = thread::scope(|scope| {
        let asking: Vec<_> = apis
            .iter()
            .cycle()
            .take(16)
            .map(|api| scope.spawn(|| post(api, "/reparo/v1/faucet", &request)))
            .collect();
        let id = |(status, paid): (u16, serde_json::Value)| {
            assert_eq!(status, 200, "{paid}");
            text(&paid["id"]).to_owned()
        };
        asking.into_iter().map(|asked| id(asked.join().unwrap())).collect()
    });
    assert_eq!(ids.len(), 16);
    let last = devnet.cli(&format!("faucet {address} --json")).json();
    settled(&apis[0], text(&last["id"]));
    assert_eq!(apis[0].get(&format!("/api/v0/addresses/{address}"))["amount"][0]["quantity"], "1160000000");

    devnet.cli("faucet user2 1000001ada").refused("1,000,000 ada");
    let body = json!({ "address": address_of(devnet, "user2") }).to_string();
    let form =
        apis[0].request("POST", "/reparo/v1/faucet", &[("content-type", "text/plain")], body.as_bytes());
    assert_eq!(form.unwrap().0, 415);
}
