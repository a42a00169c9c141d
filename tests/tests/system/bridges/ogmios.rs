//! Ogmios's queries and its chain synchronization.

use std::{fs, path::Path};

use reparo_files::ids::pool_to_bech32;
use reparo_primitives::{Hash32, Lovelace};
use serde_json::{Value, json};

use super::{
    History, Served,
    clients::{Ogmios, ada, list, request},
    history::SUCCEEDS,
};
use crate::wire::socket;

/// On a node whose tip is the history's.
pub fn check_state(served: &Served, history: &History, data: &Path) {
    spells_blocks(&mut served.session(), history);
    answers_of_stake(served, history);
    answers_of_governance(&mut served.session(), history);
    served.session().state("dump", json!({ "to": "state.cbor" }));
    assert_eq!(fs::read(data.join("dump/state.cbor")).unwrap(), socket::ledger_state(data));
}

pub fn check(served: &Served, history: &History, data: &Path) {
    answers_of_the_network(served, history);
    keeps_an_acquired_state(served, history);
    waits_at_the_tip(&mut served.session());
    names_what_is_wrong(served);
    writes_no_file_for_a_page(served, data);
}

fn spells_blocks(session: &mut Ogmios, history: &History) {
    let History { rich, unlock, account, .. } = history;
    assert_eq!(session.result("nextBlock", json!({}))["point"], "origin");
    let blocks: Vec<Value> = (0..5).map(|_| session.result("nextBlock", json!({}))["block"].take()).collect();
    let (first, tx) = (&blocks[0], |height: usize| &blocks[height]["transactions"][0]);
    let (slot, id) = history.block_of(rich);
    assert_eq!(
        [&first["id"], &first["slot"], &first["height"], &first["ancestor"]],
        [&json!(id), &json!(slot), &json!(0), &json!("genesis")]
    );

    let (hash, signer) = (account.credential.hash(), history.bench.wallet("user3").payment.public().hash());
    let clauses = json!([{ "clause": "signature", "from": signer }, { "clause": "before", "slot": 9 }]);
    let kinds = |items: &Value, path: &str| {
        list(items).iter().map(|item| item.pointer(path).unwrap().clone()).collect::<Value>()
    };
    for (found, expected) in [
        (&tx(0)["cbor"], json!(hex::encode(rich.to_cbor()))),
        (&tx(0)["fee"], ada(rich.body().fee.0)),
        (&tx(0)["validityInterval"], json!({ "invalidAfter": 100 })),
        (&tx(0)["mint"], json!({ history.policy.hash().to_string(): { "746f6b656e": 5 } })),
        (
            &tx(0)["scripts"][history.policy.hash().to_string()]["json"],
            json!({ "clause": "some", "atLeast": 1, "from": clauses }),
        ),
        (
            &tx(0)["metadata"]["labels"],
            json!({ "1": { "cbor": "a1616e20", "json": { "n": -1 } }, "2": { "cbor": "4107" } }),
        ),
        (&tx(0)["outputs"][1]["script"], json!({ "language": "plutus:v3", "cbor": hex::encode(SUCCEEDS) })),
        (&tx(0)["outputs"][2]["datumHash"], json!(Hash32::of(b"\x46hashed"))),
        (
            &kinds(&tx(0)["certificates"], "/type"),
            json!(["delegateRepresentativeRegistration", "stakeCredentialRegistration", "stakeDelegation"]),
        ),
        (&tx(1)["id"], json!(unlock.id())),
        (&tx(1)["references"], json!([{ "transaction": { "id": rich.id() }, "index": 1 }])),
        (&tx(1)["redeemers"][0]["redeemer"], json!("07")),
        (&tx(1)["redeemers"][0]["executionUnits"], json!({ "memory": 10_000, "cpu": 5_000_000 })),
        (
            &tx(2)["proposals"][1]["action"]["parameters"],
            json!({ "maxTransactionSize": { "bytes": 20_000 } }),
        ),
        (
            &tx(3)["votes"][0]["issuer"],
            json!({ "role": "delegateRepresentative", "from": "verificationKey", "id": hash }),
        ),
        (&tx(4)["certificates"][0]["stakePool"]["relays"][0]["ipv6"], json!("2001:db8::1")),
    ] {
        assert_eq!(found, &expected);
    }
}

fn answers_of_the_network(served: &Served, history: &History) {
    let (genesis, ask) = (&history.bench.testnet.genesis, |method: &str, params| {
        served.ogmios.call(method, params)["result"].take()
    });
    let of_era = |era: &str| ask("queryNetwork/genesisConfiguration", json!({ "era": era }));
    let (shelley, blockfrost) = (of_era("shelley"), served.node.api.get("/api/v0/epochs/latest/parameters"));
    assert_eq!(
        [&shelley["epochLength"], &shelley["slotLength"]["milliseconds"]],
        [200, genesis.globals.clock.slot_millis.get()]
    );
    assert_eq!(shelley["initialFunds"][genesis.funds[0].0.to_string()], ada(genesis.funds[0].1.0));
    assert_eq!(of_era("byron")["startTime"], ask("queryNetwork/startTime", json!({})));
    assert_eq!(of_era("alonzo")["updatableParameters"]["minUtxoDepositCoefficient"], 4_310);
    assert_eq!(of_era("conway")["updatableParameters"]["delegateRepresentativeDeposit"], ada(500_000_000));

    let params = ask("queryLedgerState/protocolParameters", json!({}));
    assert_eq!(
        (&params["minFeeConstant"], &params["scriptExecutionPrices"]["memory"]),
        (&ada(155_381), &json!("577/10000"))
    );
    assert_eq!(params["plutusCostModels"]["plutus:v3"], blockfrost["cost_models_raw"]["PlutusV3"]);
    assert_eq!(params["minFeeReferenceScripts"], json!({ "range": 25_600, "base": 15.0, "multiplier": 1.2 }));
    assert_eq!(params["delegateRepresentativeVotingThresholds"]["constitution"], "3/4");

    let (eras, tip) = (ask("queryLedgerState/eraSummaries", json!({})), ask("queryNetwork/tip", json!({})));
    assert_eq!((list(&eras).len(), &eras[6]["start"]), (7, &ask("queryLedgerState/eraStart", json!({}))));
    assert!(eras[6]["end"]["slot"].as_u64() > history.bench.tip().praos().tip().map(|tip| tip.slot.0));
    let height =
        served.node.api.get(&format!("/api/v0/blocks/{}", tip["id"].as_str().unwrap()))["height"].as_u64();
    assert!(ask("queryNetwork/blockHeight", json!({})).as_u64() >= height);
    assert_eq!(served.ogmios.get("/health")["networkSynchronization"], 1.0);
    assert!(served.ogmios.get("/metrics").as_str().unwrap().contains("ogmios_connected  1"));
}

fn answers_of_stake(served: &Served, history: &History) {
    let (mut session, pool) = (served.session(), &history.bench.testnet.genesis.pools[0]);
    let (id, account) = (pool_to_bech32(&pool.id), history.account);
    let summary = session
        .state("rewardAccountSummaries", json!({ "keys": [account, Hash32::of(b"").to_string()[..56]] }));
    assert_eq!(
        (list(&summary).len(), &summary[0]["stakePool"]["id"], &summary[0]["deposit"]),
        (1, &json!(id), &ada(2_000_000))
    );
    let pools = session.state("stakePools", json!({ "stakePools": [{ "id": id }], "includeStake": true }));
    assert_eq!((pools.as_object().unwrap().len(), &pools[&id]["cost"]), (1, &ada(pool.cost.0)));
    assert_eq!(session.state("stakePools", json!({})).as_object().unwrap().len(), 2);
    assert_eq!(session.state("liveStakeDistribution", json!({}))[&id]["vrf"], json!(pool.vrf));
    assert_eq!(session.state("operationalCertificates", json!({})), json!({ &id: 0 }));

    assert_eq!(session.state("epoch", json!({})), 3);
    assert_eq!(session.state("nonces", json!({}))["epochNonce"], served.node.api.epoch(3)["nonce"]);
    let (provenance, mut later) = (session.state("rewardsProvenance", json!({})), history.bench.clone());
    let blocks = later.blocks().filter(|block| later.rules.epoch_of(block.header().slot()).0 == 2).count();
    later.enter(4);
    let rewards = &later.links.last().unwrap().applied.entered[0].rewards.update;
    let paid = Lovelace::checked_sum(rewards.rewards.iter().map(|reward| reward.amount)).unwrap();
    let of_pool = &provenance["stakePools"][&id];
    assert_eq!(
        [&provenance["treasuryTax"], &of_pool["totalRewards"], &of_pool["blocksMade"]],
        [&ada(rewards.to_treasury.0), &ada(paid.0), &json!(blocks)]
    );
    assert_eq!(
        session.state("stakePoolsPerformances", json!({}))["stakePools"][&id]["approximatePerformance"],
        1.0
    );
    let projected = session
        .state("projectedRewards", json!({ "stake": [ada(0), ada(1_000_000_000_000)], "keys": [account] }));
    assert_eq!(projected["0"][&id], ada(0));
    let earns = |key: &str| projected[key][&id]["ada"]["lovelace"].as_u64().unwrap();
    assert!(
        0 < earns("1000000000000") && earns("1000000000000") < earns(&account.credential.hash().to_string())
    );
}

fn answers_of_governance(session: &mut Ogmios, history: &History) {
    let (hash, info) = (
        history.account.credential.hash(),
        json!({ "transaction": { "id": history.proposals.id() }, "index": 0 }),
    );
    assert_eq!(list(&session.state("governanceProposals", json!({}))).len(), 7);
    let found = session.state("governanceProposals", json!({ "proposals": [info] }));
    assert_eq!(
        (list(&found).len(), &found[0]["action"], &found[0]["votes"][0]["vote"]),
        (1, &json!({ "type": "information" }), &json!("yes"))
    );
    let dreps = session.state("delegateRepresentatives", json!({ "keys": [hash] }));
    assert_eq!(
        (list(&dreps).len(), &dreps[0]["delegators"]),
        (3, &json!([{ "from": "verificationKey", "credential": hash }]))
    );
    let gov = history.bench.tip().ledger().gov();
    assert_eq!(
        session.state("constitution", json!({}))["metadata"]["hash"],
        json!(gov.constitution.anchor.hash)
    );
    let members = session.state("constitutionalCommittee", json!({}))["members"].take();
    let seated = list(&members).iter().filter(|member| member["status"] == "active").count();
    assert_eq!(seated, gov.committee.as_ref().map_or(0, |committee| committee.members.len()));
}

fn keeps_an_acquired_state(served: &Served, history: &History) {
    let (mut session, genesis) = (served.session(), &history.bench.rules.genesis);
    let point = reparo_tests::process::wait_for("a state that is still there two blocks later", || {
        let point = session.result("queryNetwork/tip", json!({}));
        session.call("acquireLedgerState", json!({ "point": point })).get("result")?;
        served.grow(2);
        assert_eq!(session.call("queryLedgerState/tip", json!({})).get("result")?, &point);
        Some(point)
    });
    assert_ne!(session.result("queryNetwork/tip", json!({})), point);
    served.grow(history.bench.rules.praos.k + 1);
    assert_eq!(session.call("queryLedgerState/epoch", json!({}))["error"]["code"], 2003);
    assert_eq!(session.call("acquireLedgerState", json!({ "point": point }))["error"]["code"], 2000);

    session.result("acquireLedgerState", json!({ "point": "origin" }));
    assert_eq!(
        session.state("treasuryAndReserves", json!({}))["reserves"],
        ada(genesis.ledger().pots().reserves.0)
    );
    let at_vault = json!({ "addresses": [history.vault, hex::encode(history.vault.as_bytes())] });
    assert_eq!(session.state("utxo", at_vault.clone()), json!([]));
    assert_eq!(session.result("releaseLedgerState", json!({})), json!({ "released": "ledgerState" }));
    let references =
        [0, 1, 2].map(|index| json!({ "transaction": { "id": history.rich.id() }, "index": index }));
    let held = session.state("utxo", at_vault);
    assert_eq!(
        (list(&held).len(), &held),
        (2, &session.state("utxo", json!({ "outputReferences": references })))
    );
}

/// Pipelined requests are answered in order, and other methods do not wait behind them.
fn waits_at_the_tip(session: &mut Ogmios) {
    let unknown = json!({ "slot": 1, "id": Hash32::of(b"") });
    assert_eq!(session.call("findIntersection", json!({ "points": [unknown] }))["error"]["code"], 1000);
    let tip = session.result("queryNetwork/tip", json!({}));
    assert_eq!(
        session.result("findIntersection", json!({ "points": [unknown, tip, "origin"] }))["intersection"],
        tip
    );
    (0..500).for_each(|id| session.send(request("nextBlock", json!({}), json!(id))));
    session.send(request("findIntersection", json!({ "points": ["origin"] }), json!("late")));
    let (mut answered, mut was_refused) = (0, false);
    while answered < 3 || !was_refused {
        let reply = session.receive();
        if reply["id"] == "late" {
            was_refused = true;
            assert_eq!(reply["error"]["code"], 1001);
        } else {
            assert_eq!(
                (&reply["id"], reply["result"]["direction"] == "backward"),
                (&json!(answered), answered == 0)
            );
            answered += 1;
        }
    }
}

fn names_what_is_wrong(served: &Served) {
    let mut session = served.session();
    for (text, code) in [
        ("{".to_owned(), -32700),
        ("7".into(), -32600),
        (r#"{"method":"nextBlock"}"#.into(), -32600),
        (request("nextBlock", json!({}), json!("a".repeat(2_000))), -32600),
        (request("queryLedgerState/nothing", json!({}), json!(1)), -32601),
        (request("queryLedgerState/utxo", json!({ "adresses": [] }), json!(1)), -32602),
        (request("acquireLedgerState", json!({ "point": "tip" }), json!(1)), -32602),
    ] {
        let over_http = served.ogmios.ask("POST", "/", &[], &text);
        session.send(text);
        assert_eq!((over_http.status().as_u16(), &over_http.body()["error"]["code"]), (400, &json!(code)));
        assert_eq!(&session.receive(), over_http.body());
    }
}

/// A page gets the same from both transports: it may read and submit, and may not dump.
fn writes_no_file_for_a_page(served: &Served, data: &Path) {
    const PAGE: &str = "https://example.org";
    let mut page = Ogmios::connect(served.ogmios.address, Some(PAGE)).unwrap();
    for (method, params, status) in
        [("queryNetwork/startTime", json!({}), 200), ("queryLedgerState/dump", json!({ "to": "a" }), 400)]
    {
        let text = request(method, params, json!(1));
        let over_http = served.ogmios.ask("POST", "/", &[("origin", PAGE)], &text);
        assert!(over_http.status() == status && over_http.headers()["access-control-allow-origin"] == "*");
        page.send(text);
        assert_eq!(&page.receive(), over_http.body());
    }
    let dump = |to: &str| served.ogmios.call("queryLedgerState/dump", json!({ "to": to }));
    for to in ["../a", "..", data.join("a").to_str().unwrap()] {
        assert_eq!(dump(to)["error"]["code"], -32602);
    }
    assert!(!data.join("dump").exists() && !data.join("a").exists());
    assert!(["first.cbor", "state.cbor"].map(dump).iter().all(|reply| reply["error"].is_null()));
    assert_eq!(fs::read_dir(data.join("dump")).unwrap().count(), 1);
}
