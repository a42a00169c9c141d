//! Evaluation and the fate of a submission, on a relay with no peers, whose mempool never drains.

use reparo_ledger::{
    Address, AssetId, AssetName, Credential, Datum, ExUnits, Language, NativeScript, Network, Output,
    OutputRef, PlutusData, ProtocolParams, RedeemerPointer, RedeemerTag, Script, TxBuilder,
};
use reparo_primitives::{Hash, Lovelace, Slot};
use reparo_tests::devnet::{Devnet, LoneNode};
use serde_json::{Value, json};

use super::{build, number, post, stranger, text};

/// The SHA-256 of "abc", from FIPS 180.
const DIGEST: &str = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

fn hashlock() -> Script {
    let envelope: Value =
        serde_json::from_str(include_str!("../../../../clients/contract/hashlock.plutus")).unwrap();
    let cbor = hex::decode(text(&envelope["cborHex"])).unwrap();
    Script::plutus(Language::PlutusV3, minicbor::Decoder::new(&cbor).bytes().unwrap())
}

/// Unsigned, with no collateral and no budget.
fn draft(at: OutputRef, locked: &Output, secret: &str) -> String {
    let (params, pointer) =
        (ProtocolParams::public_network(), RedeemerPointer { tag: RedeemerTag::Spend, index: 0 });
    let tx = TxBuilder::new(&params, &stranger(5)).input(at, locked.clone()).script(hashlock());
    hex::encode(
        tx.redeemer(pointer, PlutusData::bytes(secret), ExUnits::default()).sign(&[]).unwrap().to_cbor(),
    )
}

pub fn drafts_are_evaluated_against_the_mempool_and_supplied_outputs(devnet: &Devnet) {
    let relay = LoneNode::run(&devnet.write_relay("alone", &[]));
    let (api, vault) =
        (&relay.api, Address::new(Network::Testnet, Credential::Script(hashlock().hash()), None));
    let datum = PlutusData::bytes(hex::decode(DIGEST).unwrap());
    let locked =
        Output::from_parts(&vault, &Lovelace::ada(9).into(), Some(&Datum::Inline(datum.clone())), None)
            .unwrap();
    let lock = build(devnet, api, "user1", |tx| tx.output(locked.clone()));
    let at = OutputRef { tx: lock.id(), index: 0 };
    let evaluate = |query: &str, body: &str| {
        let path = format!("/api/v0/utils/txs/evaluate{query}");
        api.request("POST", &path, &[("content-type", "application/cbor")], body.as_bytes()).unwrap()
    };
    let supply = |output: Value| {
        let set = json!([[{ "txId": at.tx, "index": 0 }, output]]);
        post(
            api,
            "/api/v0/utils/txs/evaluate/utxos",
            &json!({ "cbor": draft(at, &locked, "abc"), "additionalUtxoSet": set }),
        )
    };

    let (status, unknown) = evaluate("", &draft(at, &locked, "abc"));
    assert!(
        status == 200 && unknown["result"]["EvaluationFailure"].to_string().contains(&at.to_string()),
        "{unknown}"
    );
    let policy = AssetId { policy: Hash([7; 28]), name: AssetName::default() }.to_string();
    let values = [
        json!({ "coins": 9_000_000, "assets": { format!("{policy}.ab"): 1 } }),
        json!({ "ada": { "lovelace": 9_000_000 }, &policy: { "ab": 1 } }),
        json!({ "coins": 9_000_000, &policy: { "ab": 1 } }),
    ];
    let results = values.map(|value| {
        supply(json!({ "address": vault, "value": value, "datum": hex::encode(datum.to_cbor()) })).1["result"].take()
    });
    let budget = &results[0]["EvaluationResult"]["spend:0"];
    assert!(number(&budget["steps"]) > 0 && results.iter().all(|result| *result == results[0]));
    assert_eq!(supply(json!({ "address": vault, "value": { "coins": -1 } })).0, 400);

    // The hash is that of the script's CBOR, so a script read wrongly would not be found.
    let key = Hash([9; 28]);
    let any = NativeScript::Any(vec![
        NativeScript::InvalidBefore(Slot(1)),
        NativeScript::InvalidHereafter(Slot(2)),
    ]);
    let native = NativeScript::All(vec![NativeScript::AtLeast(1, vec![NativeScript::Signature(key)]), any]);
    let spelled = json!({ "all": [{ "1": [key] }, { "any": [{ "startsAt": 1 }, { "expiresAt": 2 }] }] });
    let guarded = Address::new(Network::Testnet, Credential::Script(native.hash()), None);
    let run_as_plutus = |set: Value| {
        let body = json!({ "cbor": draft(at, &locked, "abc"), "additionalUtxoSet": [set] });
        post(api, "/api/v0/utils/txs/evaluate/utxos", &body).1.to_string()
    };
    let holding = |script: Value| json!([{ "txId": at.tx, "index": 0 }, { "address": guarded, "value": { "coins": 9_000_000 }, "script": script }]);
    let as_cbor = run_as_plutus(holding(json!({ "native": hex::encode(native.to_cbor()) })));
    assert!(as_cbor.contains("ExtraRedeemers"), "{as_cbor}");
    assert_eq!(run_as_plutus(holding(json!({ "native": spelled }))), as_cbor);
    let as_ogmios_6 = json!({
        "transaction": { "id": at.tx }, "index": 0, "address": guarded, "value": { "ada": { "lovelace": 9_000_000 } },
        "script": { "language": "native", "cbor": hex::encode(native.to_cbor()) },
    });
    assert_eq!(run_as_plutus(as_ogmios_6), as_cbor);
    let clause = json!({ "language": "native", "json": { "clause": "signature", "from": key } });
    assert_eq!(run_as_plutus(holding(clause)), run_as_plutus(holding(json!({ "native": key }))));
    assert!(run_as_plutus(holding(json!({ "native": key }))).contains("MissingScript"));
    assert!(run_as_plutus(holding(json!({ "native": { "some": [] } }))).contains("a native script is"));

    assert_eq!(api.submit(&lock.to_cbor()).unwrap(), (200, json!(lock.id())));
    assert_eq!(api.get(&format!("/reparo/v1/txs/{}", lock.id()))["status"], "waiting");
    assert_eq!(api.get(&format!("/api/v0/mempool/addresses/{vault}")), json!([{ "tx_hash": lock.id() }]));
    assert_eq!(api.get(&format!("/api/v0/mempool/addresses/{}", stranger(5))), json!([]));
    assert_eq!(evaluate("", &draft(at, &locked, "abc")).1["result"], results[0]);
    // Mesh leaves the datum out, so the mempool's copy has to win.
    assert_eq!(supply(json!({ "address": vault, "value": { "coins": 9_000_000 } })).1["result"], results[0]);
    assert_eq!(
        evaluate("?version=6", &draft(at, &locked, "abc")).1["result"][0]["budget"]["cpu"],
        budget["steps"]
    );
    let (_, wrong) = evaluate("", &draft(at, &locked, "abd"));
    let failure = &wrong["result"]["EvaluationFailure"]["ScriptFailures"]["spend:0"][0]["validatorFailed"];
    assert_eq!(failure["traces"], json!(["wrong secret"]));
    assert_eq!(evaluate("", &hex::encode(lock.to_cbor())).1["result"], json!({ "EvaluationResult": {} }));
    assert_eq!(evaluate("", "not a transaction").0, 400);

    let expired = build(devnet, api, "user1", |tx| tx.pay(&vault, Lovelace::ada(2)).valid_until(Slot(0)));
    assert_eq!(api.submit(&expired.to_cbor()).unwrap().0, 400);
    let fate = api.get(&format!("/reparo/v1/txs/{}", expired.id()));
    assert!(
        fate["status"] == "dropped" && text(&fate["reason"]).contains("OutsideValidityInterval"),
        "{fate}"
    );
    devnet.cli("faucet user2 --config alone/config.toml").refused("alone has no faucet");
}
