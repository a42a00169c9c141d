//! What queries say once a repair has held, replaced or redacted something.

use reparo_governance::settlement_id;
use reparo_tests::{devnet::Devnet, process::wait_until};
use serde_json::{Value, json};

use super::{DEEP, number, stranger, text};

pub fn repairs_show_in_queries(devnet: &Devnet) {
    let (api, thief) = (devnet.api(0), stranger(6));
    let get = |path: String| api.get(&format!("/api/v0{path}"));
    let run =
        |command: String| text(&devnet.cli(&format!("{command} {DEEP} --json")).json()["id"]).to_owned();
    let theft = run(format!("wallet pay {thief} 500ada --wallet user3 --message gotcha"));
    let undo = run(format!("repair propose --replace {theft} --hold --wallet user2"));
    let erase = run(format!("repair propose --redact {theft} --wallet user2"));
    let labelled = || get("/metadata/txs/labels/674".into()).to_string();
    assert!(labelled().contains("gotcha"));
    let before = get(format!("/txs/{theft}"));
    assert!(before.get("superseded_by").is_none() && before.get("redacted_by").is_none());

    let balance = devnet.cli("wallet balance user3 --json").json();
    assert!(balance["lovelace"] == "0" && balance["locked"][format!("{theft}#1")].is_string(), "{balance}");
    devnet.cli("wallet pay user2 5ada --wallet user3").refused("a repair has locked its funds");

    for (proposal, pool) in [&undo, &erase].into_iter().flat_map(|id| [(id, "pool1"), (id, "pool2")]) {
        devnet.cli(&format!("vote {proposal} yes --node {pool}")).success();
    }
    devnet.advance_until("the erasure", || get(format!("/txs/{theft}"))["redacted_by"] == erase);
    assert_eq!(get(format!("/txs/{theft}"))["superseded_by"], undo);
    assert_eq!(get(format!("/txs/{theft}/metadata")), json!([]));
    assert!(!labelled().contains("gotcha") && !labelled().contains(&theft));
    // Other stories add messages between the two requests.
    wait_until("the label's count to leave it out", || {
        let count = number(&get("/metadata/txs/labels".into())[0]["count"]);
        count == get("/metadata/txs/labels/674".into()).as_array().unwrap().len() as u64
    });
    assert!(
        !get(format!("/blocks/{}/txs/cbor", text(&before["block"])))
            .to_string()
            .contains(&hex::encode("gotcha"))
    );
    assert!(!text(&get(format!("/txs/{theft}/cbor"))["cbor"]).contains(&hex::encode("gotcha")));

    let settlement = settlement_id(undo.parse().unwrap()).to_string();
    let (summary, utxos) = (get(format!("/txs/{settlement}")), get(format!("/txs/{settlement}/utxos")));
    let total = |side: &Value| {
        side.as_array().unwrap().iter().map(|row| number(&row["amount"][0]["quantity"])).sum::<u64>()
    };
    assert_eq!((text(&summary["settles"]), total(&utxos["inputs"])), (&*undo, total(&utxos["outputs"])));
    assert_eq!(
        get(format!("/epochs/{}/blocks", get(format!("/blocks/{}", summary["block_height"]))["epoch"]))[0],
        summary["block"]
    );
    assert_eq!(
        get(format!("/blocks/{}/txs", text(&summary["block"])))[number(&summary["index"]) as usize],
        settlement
    );
    assert_eq!(get(format!("/addresses/{thief}/utxos")), json!([]));
    assert_eq!(get(format!("/addresses/{thief}/transactions"))[1]["tx_hash"], settlement);
    let restored = &get(format!("/addresses/{}/utxos", text(&balance["address"])))[0];
    assert_eq!((text(&restored["tx_hash"]), &restored["block"]), (&*settlement, &summary["block"]));
    devnet.cli("wallet pay user2 5ada --wallet user3").success();
}
