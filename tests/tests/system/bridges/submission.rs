//! Submission with its typed refusals, evaluation, and the mempool monitor.

use reparo_ledger::{
    Address, Anchor, AssetName, Certificate, Credential, Datum, Delegatee, ExUnits, GovAction, GovActionId,
    GovProposal, GovVote, Language, Network, Output, OutputRef, PlutusData, Script, Tx, TxBuilder, Voter,
};
use reparo_primitives::{Hash28, Hash32, Lovelace, Slot};
use reparo_tests::process::wait_for;
use serde_json::{Value, json};

use super::{
    History, Served,
    clients::{ada, list, request},
    history::{SUCCEEDS, made, spend},
};

/// `(program 1.1.0 (lam context (error)))`
const FAILS: [u8; 6] = [0x45, 1, 1, 0, 0x26, 0x01];
const BUDGET: ExUnits = ExUnits { memory: 10_000, steps: 5_000_000 };

pub fn check(served: &Served, history: &History) {
    refuses_with_ogmios_codes(served, history);
    evaluates(served, history);
    let tx = history.bench.tx("user3", |tx| tx.mint(history.policy.clone(), AssetName::new(b"").unwrap(), 1));
    assert_eq!(
        served.ogmios.call("submitTransaction", cbor(&tx))["result"],
        json!({ "transaction": { "id": tx.id() } })
    );
    let minted =
        wait_for("its block", || list(&served.kupo.get(&format!("/matches/*@{}", tx.id()))).first().cloned());
    assert_eq!(minted["value"]["assets"][history.policy.hash().to_string()], 1);
}

fn cbor(tx: &Tx) -> Value {
    json!({ "transaction": { "cbor": hex::encode(tx.to_cbor()) } })
}

fn reference(at: OutputRef) -> Value {
    json!({ "transaction": { "id": at.tx }, "index": at.index })
}

fn refuses_with_ogmios_codes(served: &Served, history: &History) {
    let History { bench, account, .. } = history;
    let (credential, stranger, me) =
        (account.credential, Hash28::of(b"nobody"), &bench.wallet("user3").address);
    let nowhere = OutputRef { tx: Hash32::of(b"nowhere"), index: 3 };
    let (own, held) = bench.outputs_at(&bench.wallet("user1").address).remove(0);
    let abroad = Address::new(Network::Mainnet, credential, None);
    let ((locked, at_vault), unknown) = (made(&history.rich, 1), GovActionId { tx: nowhere.tx, index: 3 });
    let proposal = |deposit, action| GovProposal {
        deposit,
        return_address: *account,
        action,
        anchor: Anchor::default(),
    };
    let deposit = bench.testnet.genesis.params.gov_action_deposit;
    let refused = |wallet: &str,
                   build: &dyn Fn(TxBuilder<'_>) -> TxBuilder<'_>,
                   code: i32,
                   path: &str,
                   expected: Value| {
        let error = served.ogmios.call("submitTransaction", cbor(&bench.tx(wallet, build)))["error"].take();
        assert_eq!((&error["code"], error["data"].pointer(path)), (&json!(code), Some(&expected)), "{error}");
    };
    let user3 = |build: &dyn Fn(TxBuilder<'_>) -> TxBuilder<'_>, code, path, expected| {
        refused("user3", build, code, path, expected)
    };

    user3(
        &|tx| tx.edit(|body| _ = body.required_signers.insert(stranger)),
        3101,
        "/missingSignatories",
        json!([stranger]),
    );
    user3(
        &|tx| tx.script(history.policy.clone()),
        3104,
        "/extraneousScripts",
        json!([history.policy.hash()]),
    );
    let purpose = json!([{ "purpose": "spend", "outputReference": reference(locked) }]);
    user3(&|tx| tx.input(locked, at_vault.clone()), 3109, "/missingRedeemers", purpose);
    user3(&|tx| tx.datum(PlutusData::integer(1)), 3112, "/extraneousDatums", json!([Hash32::of(&[1])]));
    user3(
        &|tx| tx.input(nowhere, held.clone()),
        3117,
        "/unknownOutputReferences",
        json!([reference(nowhere)]),
    );
    user3(&|tx| tx.valid_until(Slot(5)), 3118, "/validityInterval", json!({ "invalidAfter": 5 }));
    user3(&|tx| tx.fee(Lovelace(1)), 3122, "/providedFee", ada(1));
    let inflated = Output::new(&held.address(), Lovelace(held.lovelace().0 + 1));
    refused("user1", &|tx| tx.input(own, inflated.clone()), 3123, "/valueConsumed", ada(held.lovelace().0));
    user3(&|tx| tx.pay(&abroad, Lovelace::ada(5)), 3124, "/invalidEntities", json!([abroad]));
    let small = json!({ "address": me, "value": ada(1) });
    user3(
        &|tx| tx.output(Output::new(me, Lovelace(1))),
        3125,
        "/insufficientlyFundedOutputs/0/output",
        small,
    );
    let delegate = Certificate::Delegate { credential, to: Delegatee::Pool(stranger) };
    let pool = json!(reparo_files::ids::pool_to_bech32(&stranger));
    user3(&|tx| tx.certificate(delegate.clone()), 3140, "/unknownStakePool", pool);
    user3(
        &|tx| tx.withdraw(*account, Lovelace(1)),
        3141,
        "/incompleteWithdrawals",
        json!({ account.to_string(): ada(1) }),
    );
    user3(
        &|tx| tx.certificate(Certificate::Register { credential, deposit: None }),
        3145,
        "/knownCredential",
        json!(credential.hash()),
    );
    user3(
        &|tx| tx.vote(Voter::DRep(credential), unknown, GovVote::No),
        3138,
        "/unknownProposals",
        json!([reference(nowhere)]),
    );
    user3(&|tx| tx.propose(proposal(Lovelace(5), GovAction::Info)), 3155, "/providedDeposit", ada(5));
    let orphan = GovAction::NoConfidence { previous: Some(unknown) };
    user3(
        &|tx| tx.propose(proposal(deposit, orphan.clone())),
        3159,
        "/invalidOrMissingPreviousProposals/0/type",
        json!("constitutionalCommittee"),
    );
    let leap = GovAction::HardFork { previous: None, major: 10, minor: 5 };
    user3(
        &|tx| tx.propose(proposal(deposit, leap.clone())),
        3162,
        "/proposedVersion",
        json!({ "major": 10, "minor": 5 }),
    );

    // What only Reparo refuses has the code of a mempool's own rules.
    let cheap = bench.deposit(&bench.reassignment(&[(own, held)], me, false), Lovelace::ada(5));
    let error =
        served.ogmios.call("submitTransaction", cbor(&bench.tx("user3", |tx| tx.output(cheap))))["error"]
            .take();
    assert!(error["code"] == 3997 && error["data"]["error"].as_str().unwrap().contains("Deposit"), "{error}");
    let error =
        served.ogmios.call("submitTransaction", json!({ "transaction": { "cbor": "80" } }))["error"].take();
    assert!(error["code"] == -32602 && error["data"]["conway"].is_string());
}

fn evaluates(served: &Served, history: &History) {
    let bench = &history.bench;
    let supplied = OutputRef { tx: reparo_primitives::Hash([0; 32]), index: 0 };
    let evaluate = |code: &[u8], attach: bool, supply: bool| {
        let script = Script::plutus(Language::PlutusV3, code);
        let address = Address::new(Network::Testnet, Credential::Script(script.hash()), None);
        let datum = Datum::Inline(PlutusData::integer(1));
        let output = Output::from_parts(&address, &Lovelace::ada(9).into(), Some(&datum), None).unwrap();
        let tx = bench.tx("user3", |tx| {
            let tx = tx.input(supplied, output).redeemer(spend(0), PlutusData::integer(0), BUDGET);
            if attach { tx.script(script) } else { tx }
        });
        let mut params = cbor(&tx);
        let given = json!({ "transaction": { "id": supplied.tx }, "index": 0, "address": address, "value": ada(9_000_000), "datum": "01" });
        params["additionalUtxo"] = supply.then_some(given).into_iter().collect();
        served.ogmios.call("evaluateTransaction", params)
    };
    // Four steps of the machine and its start-up, at the public networks' costs.
    let budget = json!({ "memory": 500, "cpu": 64_100 });
    assert_eq!(
        evaluate(&SUCCEEDS, true, true)["result"],
        json!([{ "validator": { "purpose": "spend", "index": 0 }, "budget": budget }])
    );
    for (reply, code) in [
        (evaluate(&FAILS, true, true), 3012),
        (evaluate(&SUCCEEDS, false, true), 3011),
        (evaluate(&SUCCEEDS, true, false), 3117),
    ] {
        assert_eq!(
            [&reply["error"]["code"], &reply["error"]["data"][0]["error"]["code"]],
            [3010, code],
            "{reply}"
        );
    }
    let mut params = cbor(&history.unlock);
    params["additionalUtxo"] = json!([{ "transaction": { "id": history.rich.id() }, "index": 1, "address": history.vault, "value": ada(1) }]);
    assert_eq!(served.ogmios.call("evaluateTransaction", params)["error"]["code"], 3002);
}

/// On a node that forges nothing.
pub fn check_monitor(served: &Served, history: &History) {
    let mut session = served.session();
    let [first, second] = ["user1", "user3"].map(|wallet| history.bench.tx(wallet, |tx| tx));
    let submit = |tx: &Tx| assert!(served.ogmios.call("submitTransaction", cbor(tx))["error"].is_null());
    assert_eq!(session.call("sizeOfMempool", json!({}))["error"]["code"], 4000);
    submit(&first);
    session.result("acquireMempool", json!({}));
    let size = session.result("sizeOfMempool", json!({}));
    assert_eq!([&size["transactions"]["count"], &size["currentSize"]["bytes"]], [1, first.to_cbor().len()]);
    let in_full = session.result("nextTransaction", json!({ "fields": "all" }));
    assert_eq!(in_full["transaction"]["cbor"], cbor(&first)["transaction"]["cbor"]);
    assert_eq!(session.result("nextTransaction", json!({})), json!({ "transaction": null }));
    assert_eq!(session.result("hasTransaction", json!({ "id": second.id() })), false);

    // To acquire again is to wait for a change. The monitor's later requests wait their turn, and others do not.
    session.send(request("acquireMempool", json!({}), Value::Null));
    session.send(request("hasTransaction", json!({ "id": second.id() }), Value::Null));
    session.result("queryNetwork/tip", json!({}));
    submit(&second);
    assert_eq!(session.receive()["result"]["acquired"], "mempool");
    assert_eq!(session.receive()["result"], true);
    assert_eq!(session.result("nextTransaction", json!({})), json!({ "transaction": { "id": first.id() } }));
    assert_eq!(session.result("releaseMempool", json!({})), json!({ "released": "mempool" }));
    assert_eq!(session.call("nextTransaction", json!({}))["error"]["code"], 4000);
}
