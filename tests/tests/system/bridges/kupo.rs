//! Kupo's routes, patterns and filters.

use reparo_ledger::{PlutusData, Script};
use reparo_primitives::Hash32;
use serde_json::{Value, json};

use super::{
    History, Served,
    clients::{Http, list},
    history::{SUCCEEDS, made},
};

pub fn check(served: &Served, history: &History) {
    shows_an_output_in_full(&served.kupo, history);
    matches_and_filters(&served.kupo, history);
    looks_things_up(&served.kupo, history);
    keeps_patterns(&served.kupo, history);
}

fn point((slot, hash): (u64, Hash32)) -> Value {
    json!({ "slot_no": slot, "header_hash": hash })
}

fn shows_an_output_in_full(kupo: &Http, history: &History) {
    let History { rich, unlock, vault, .. } = history;
    let (slot, hash) = history.block_of(unlock);
    let input_index = unlock.body().inputs.iter().position(|input| input.tx == rich.id());
    let expected = json!([{
        "transaction_index": 0,
        "transaction_id": rich.id(),
        "output_index": 0,
        "address": vault,
        "value": { "coins": 9_000_000, "assets": {} },
        "datum_hash": Hash32::of(&[0x18, 42]),
        "datum": "182a",
        "datum_type": "inline",
        "script_hash": null,
        "script": null,
        "created_at": point(history.block_of(rich)),
        "spent_at": {
            "slot_no": slot, "header_hash": hash, "transaction_id": unlock.id(), "input_index": input_index, "redeemer": "07",
        },
    }]);
    assert_eq!(kupo.get(&format!("/matches/0@{}?resolve_hashes", rich.id())), expected);

    let rest = kupo.get(&format!("/matches/*@{}?resolve_hashes&order=oldest_first", rich.id()));
    assert_eq!(rest[1]["script"], json!({ "language": "plutus:v3", "script": hex::encode(SUCCEEDS) }));
    assert_eq!((&rest[2]["datum_type"], &rest[2]["datum"]), (&json!("hash"), &json!("46686173686564")));
    let as_strings = [("accept", "application/json;asset-quantity=string")];
    let change = kupo.ask("GET", &format!("/matches/3@{}", rich.id()), &as_strings, "").into_body();
    assert_eq!(change[0]["value"]["assets"], json!({ format!("{}.746f6b656e", history.policy.hash()): "5" }));
}

fn matches_and_filters(kupo: &Http, history: &History) {
    let History { rich, unlock, vault, account, .. } = history;
    let (id, policy, stake) = (rich.id(), history.policy.hash(), account.credential.hash());
    let script = vault.payment().unwrap().hash();
    let ((created, block), (spent, _)) = (history.block_of(rich), history.block_of(unlock));
    let stake_key = hex::encode(history.bench.wallet("user3").stake.public().0);
    for (search, indexes) in [
        (format!("{vault}"), &[2, 1, 0][..]),
        (format!("{}?order=oldest_first", hex::encode(vault.as_bytes())), &[0, 1, 2]),
        (format!("{script}/*?unspent"), &[2, 1]),
        (format!("{script}/{stake}?spent"), &[0]),
        (format!("{script}/{script}"), &[]),
        (format!("*/{stake_key}?transaction_id={id}"), &[3, 2, 1, 0]),
        (format!("{account}?transaction_id={id}&output_index=1"), &[1]),
        (format!("{policy}.*?created_before={created}"), &[3]),
        (format!("{policy}.746f6b656e?created_before={created}.{block}"), &[3]),
        (format!("{policy}.00"), &[]),
        (format!("*@{id}?policy_id={policy}"), &[3]),
        (format!("*@{id}?policy_id={policy}&asset_name="), &[]),
        (format!("*/*?created_after={created}&created_before={created}&unspent&policy_id={script}"), &[]),
        (format!("{vault}?created_after={}", created + 1), &[]),
        (format!("{vault}?spent_after={spent}&spent_before={spent}"), &[0]),
        (format!("{vault}?spent_before={}", spent - 1), &[]),
    ] {
        let found = kupo.get(&format!("/matches/{search}"));
        let found: Vec<_> = list(&found)
            .iter()
            .map(|row| (row["transaction_id"].clone(), row["output_index"].clone()))
            .collect();
        assert_eq!(
            found,
            indexes.iter().map(|index| (json!(id), json!(index))).collect::<Vec<_>>(),
            "{search}"
        );
    }
    let all = kupo.get("/matches");
    assert!(list(&all).is_sorted_by_key(|row| std::cmp::Reverse(row["created_at"]["slot_no"].as_u64())));
    let ever =
        history.bench.links.iter().flat_map(|link| link.applied.changes()).map(|change| change.added.len());
    assert_eq!(list(&all).len(), history.bench.testnet.genesis.funds.len() + ever.sum::<usize>());

    for wrong in [
        "nonsense".to_owned(),
        "%7B25%7D".into(),
        "*?spent&unspent".into(),
        "*?order=sideways".into(),
        "*?asset_name=00".into(),
        "*?output_index=0".into(),
        "*?created_after=1&spent_after=1".into(),
        format!("*?created_after={spent}.{block}"),
    ] {
        let answer = kupo.ask("GET", &format!("/matches/{wrong}"), &[], "");
        assert!(answer.status() == 400 && answer.body()["hint"].is_string(), "{wrong}");
    }
}

fn looks_things_up(kupo: &Http, history: &History) {
    let (rich, policy) = (&history.rich, Script::from(history.policy.clone()));
    let ((slot, hash), datum) = (history.block_of(rich), PlutusData::bytes(b"hashed").to_cbor());
    assert_eq!(kupo.get(&format!("/datums/{}", Hash32::of(&datum))), json!({ "datum": hex::encode(datum) }));
    assert_eq!(kupo.get(&format!("/datums/{hash}")), Value::Null);
    let native = json!({ "language": "native", "script": hex::encode(policy.bytes()) });
    assert_eq!(kupo.get(&format!("/scripts/{}", policy.hash())), native);
    assert_eq!(
        kupo.get(&format!("/scripts/{}", made(rich, 1).1.script().unwrap().hash()))["language"],
        "plutus:v3"
    );

    let metadata = kupo.get(&format!("/metadata/{slot}?transaction_id={}", rich.id()));
    let schema =
        json!({ "1": { "map": [{ "k": { "string": "n" }, "v": { "int": -1 } }] }, "2": { "bytes": "07" } });
    assert_eq!(
        metadata,
        json!([{ "hash": rich.body().aux_hash, "raw": "a201a1616e20024107", "schema": schema }])
    );
    assert_eq!(kupo.get(&format!("/metadata/{slot}?transaction_id={hash}")), json!([]));

    let last = history
        .bench
        .blocks()
        .map(|block| block.header())
        .take_while(|header| header.slot().0 < 199)
        .last()
        .unwrap();
    assert_eq!(kupo.get("/checkpoints/199"), point((last.slot().0, last.hash())));
    assert_eq!(kupo.get("/checkpoints/199?strict"), Value::Null);
    let sample = kupo.ask("GET", "/checkpoints", &[], "");
    let [tag, checkpoint] =
        ["etag", "x-most-recent-checkpoint"].map(|name| sample.headers()[name].to_str().unwrap());
    assert_eq!(sample.body()[0], point((checkpoint.parse().unwrap(), tag.parse().unwrap())));
    reparo_tests::process::wait_until("two requests within one block", || {
        let tag = kupo.ask("GET", "/checkpoints", &[], "").headers()["etag"].clone();
        kupo.ask("GET", "/matches", &[("if-none-match", tag.to_str().unwrap())], "").status() == 304
    });
    assert_eq!(kupo.ask("GET", "/checkpoints", &[("if-none-match", &hash.to_string())], "").status(), 200);

    assert_eq!(kupo.get("/health")["network_synchronization"], 1.0);
    assert!(kupo.get("/metrics").as_str().unwrap().contains("kupo_connection_status  1"));
    assert_eq!(kupo.ask("GET", "/nothing", &[], "").status(), 404);
}

fn keeps_patterns(kupo: &Http, history: &History) {
    let (script, vault) = (format!("{}/*", history.vault.payment().unwrap().hash()), &history.vault);
    let one = kupo.ask("PUT", &format!("/patterns/{script}"), &[], r#"{"rollback_to":{"slot_no":0}}"#);
    assert_eq!(one.into_body(), json!(["*", script]));
    let other = format!("*@{}", history.rich.id());
    let many = json!({ "patterns": [other], "rollback_to": { "slot_no": 0 } }).to_string();
    assert_eq!(kupo.ask("PUT", "/patterns", &[], &many).into_body(), json!(["*", script, other]));
    assert_eq!(kupo.get(&format!("/patterns/{vault}")), json!(["*", script]));
    assert_eq!(
        kupo.ask("DELETE", &format!("/patterns/{script}"), &[], "").into_body(),
        json!({ "deleted": 1 })
    );
    assert_eq!(kupo.get("/patterns"), json!(["*", other]));
    for path in ["/patterns/*".to_owned(), format!("/matches/{vault}")] {
        assert_eq!(kupo.ask("DELETE", &path, &[], "").status(), 400);
    }
}
