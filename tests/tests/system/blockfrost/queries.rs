//! Paging, the links between blocks, epochs and transactions, and errors.

use reparo_ledger::OutputRef;
use reparo_primitives::Lovelace;
use reparo_tests::{devnet::Devnet, process::wait_until};
use serde_json::{Value, json};

use super::{address_of, build, number, settled, stranger, text};

fn column(rows: &Value, field: &str) -> Vec<u64> {
    rows.as_array().unwrap().iter().map(|row| number(&row[field])).collect()
}

pub fn lists_page_and_blocks_link_up(devnet: &Devnet) {
    let (api, address) = (devnet.api(0), stranger(3));
    let get = |path: &str| api.get(&format!("/api/v0{path}"));
    let tx = build(devnet, &api, "pool2-owner", |tx| {
        (0..130).fold(tx, |tx, _| tx.pay(&address, Lovelace::ada(2)))
    });
    std::fs::write(devnet.home().join("many.hex"), hex::encode(tx.to_cbor()) + "\n").unwrap();
    devnet.cli("tx submit many.hex").success();
    let id = tx.id().to_string();
    settled(&api, &id);

    let indexes = |query: &str| column(&get(&format!("/addresses/{address}/utxos{query}")), "output_index");
    assert_eq!(indexes(""), Vec::from_iter(0..100));
    assert_eq!(indexes("?page=2"), Vec::from_iter(100..130));
    assert_eq!(indexes("/lovelace?page=2&count=2&order=desc"), [127, 126]);
    assert!(indexes("?page=3").is_empty() && indexes(&format!("/{}", "00".repeat(28))).is_empty());
    assert_eq!(get(&format!("/addresses/{}/utxos", stranger(99))), json!([]));

    let found = get(&format!("/txs/{id}"));
    let height = number(&found["block_height"]);
    assert_eq!((number(&found["fees"]), number(&found["utxo_count"])), (tx.body().fee.0, 132));
    assert_eq!(get(&format!("/txs/{id}/cbor"))["cbor"], hex::encode(tx.to_cbor()));
    assert_eq!(get(&format!("/blocks/{height}"))["hash"], found["block"]);
    assert_eq!(get(&format!("/blocks/slot/{}", found["slot"]))["hash"], found["block"]);
    assert_eq!(get(&format!("/blocks/{}/txs", text(&found["block"])))[number(&found["index"]) as usize], id);
    let history =
        |query: String| column(&get(&format!("/addresses/{address}/transactions{query}")), "block_height");
    assert_eq!(history(format!("?from={height}&to={height}:{}", found["index"])), [height]);
    assert!(history(format!("?from={}", height + 1)).is_empty());
    assert_eq!(history(format!("?from={height}:&to={height}:")), [height]);
    assert_eq!(history(format!("?from=&to={}:70000", u64::MAX)), [height]);
    // As Blaze and Helios spell their paths.
    assert_eq!(get(&format!("//addresses/{address}/utxos/?count=1"))[0]["output_index"], 0);
    assert_eq!(indexes("//lovelace?count=2"), [0, 1]);

    let fund = OutputRef::genesis(&address_of(devnet, "pool2-owner")).tx;
    let (made, outputs) =
        (get(&format!("/txs/{fund}")), get(&format!("/txs/{fund}/utxos"))["outputs"].clone());
    assert_eq!((text(&outputs[0]["consumed_by_tx"]), &outputs[0]["amount"]), (&*id, &made["output_amount"]));
    assert_eq!(get(&format!("/blocks/{}", text(&made["block"])))["next_block"], get("/blocks/0")["hash"]);

    wait_until("epoch 0 to be stable", || number(&get("/epochs/latest")["epoch"]) >= 2);
    assert_eq!(column(&get("/blocks/5/next?count=2&page=2"), "height"), [8, 9]);
    assert_eq!(column(&get("/blocks/5/previous?count=3&page=2"), "height"), [0, 1]);
    let epoch = get("/epochs/0");
    let blocks: Vec<_> =
        (0..=number(&epoch["block_count"])).map(|height| get(&format!("/blocks/{height}"))).collect();
    let (after, within) = blocks.split_last().unwrap();
    assert!(after["epoch"] != 0 && within.iter().all(|block| block["epoch"] == 0));
    assert_eq!(column(&json!(within), "tx_count").iter().sum::<u64>(), number(&epoch["tx_count"]));
    assert!(blocks.windows(2).all(|pair| pair[1]["previous_block"] == pair[0]["hash"]));
    assert_eq!(get(&format!("/pools/{}/blocks", text(&blocks[0]["slot_leader"])))[0], blocks[0]["hash"]);
    assert_eq!(epoch["active_stake"], "100000000000000");
}

pub fn bad_requests_get_blockfrost_errors(devnet: &Devnet) {
    let (api, zeros) = (devnet.api(0), "00".repeat(32));
    let mainnet =
        reparo_ledger::Address::new(reparo_ledger::Network::Mainnet, stranger(4).payment().unwrap(), None);
    let cases = [
        (400, "/addresses/nonsense/utxos".into(), "malformed address"),
        (400, format!("/addresses/{mainnet}"), "this network is"),
        (400, format!("/addresses/{}/utxos/xyz", stranger(4)), "malformed asset"),
        (400, format!("/addresses/{}/transactions?from=1:x", stranger(4)), "malformed index"),
        (400, format!("/accounts/{}", stranger(4)), "malformed stake address"),
        (400, "/pools?count=101".into(), "from 1 to 100"),
        (400, "/pools?page=0".into(), "`page`"),
        (400, "/pools?order=up".into(), "asc or desc"),
        (400, "/txs/abc".into(), "malformed transaction id"),
        (400, "/blocks/-1".into(), "malformed block"),
        (404, format!("/txs/{zeros}/cbor"), "in no block"),
        (404, format!("/blocks/{}", u64::MAX), "has no block"),
        (404, format!("/epochs/{}/parameters", u64::MAX), "has not begun"),
        (404, format!("/scripts/{}", &zeros[..56]), "has shown script"),
        (404, format!("/scripts/datum/{zeros}/cbor"), "has shown datum"),
        (404, format!("/assets/{zeros}/addresses"), "never been minted"),
        (404, format!("/pools/{}", &zeros[..56]), "has not registered"),
        (400, "/nutlink".into(), "no such route"),
        (400, format!("/addresses/{}/transactions?from=6&to=5", stranger(4)), "lies after"),
        (400, format!("/addresses/{}/transactions?from=5:2&to=5:1", stranger(4)), "lies after"),
        (400, "/governance/dreps/drep1".into(), "malformed DRep"),
        (400, "/governance/dreps?retired=maybe".into(), "`retired`"),
        (400, "/governance/proposals/abc".into(), "malformed action"),
        (400, format!("/utils/addresses/xpub/{zeros}/0/0"), "malformed xpub"),
        (404, format!("/governance/dreps/{}", &zeros[..56]), "has not registered"),
        (404, format!("/governance/proposals/{zeros}/0/votes"), "has proposed"),
        (404, format!("/blocks/epoch/{0}/slot/1", u64::MAX), "has no block"),
        (404, format!("/assets/policy/{}", &zeros[..56]), "never minted"),
        (404, format!("/mempool/{zeros}"), "not in the mempool"),
        (404, "/metadata/txs/labels/1".into(), "has label 1"),
        (405, "/tx/submit".into(), "method"),
    ];
    for (expected, path, words) in cases {
        let (status, body) = api.request("GET", &format!("/api/v0{path}"), &[], &[]).unwrap();
        assert_eq!((status, &body["status_code"]), (expected, &json!(expected)), "{path}");
        assert!(text(&body["message"]).contains(words) && !text(&body["error"]).is_empty(), "{path}: {body}");
    }
    devnet.cli(&format!("tx status {zeros}")).refused("knows no transaction");
    devnet.cli("tx submit devnet/devnet.toml").refused("holds no Conway transaction");
}
