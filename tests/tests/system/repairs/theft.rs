//! One devnet undoes a theft and vetoes a redaction, and an outsider audits both.

use reparo_files::config::TOKEN_FILE;
use serde_json::json;

use super::*;

const STANDING_RULES: &str = "
[[vote_rules]]
vote = 'no'
kind = 'redact'

[[vote_rules]]
vote = 'yes'
verified_cascade = true
";

#[test]
fn a_theft_is_planned_held_voted_on_undone_and_audited() {
    let devnet = Devnet::up(&[]);
    reconfigure(&devnet, "pool2", |config| config + STANDING_RULES);
    let theft =
        text(&devnet.cli("wallet pay user2 9000000ada --wallet user1 --message mine --json").json()["id"]);
    let onward = send(&devnet, "wallet pay user3 15000000ada --wallet user2");
    let trace = devnet.cli(&format!("repair trace {theft}#0 --json")).json();
    assert_eq!(trace["holdings"][0]["id"], format!("{onward}#0"));

    let plan = format!(
        "repair plan --replace {theft:.8} --to pool3-owner --hold --reason stolen\u{1b}[2J --out plan.toml"
    );
    let preview = devnet.cli(&format!("{plan} --json")).json();
    assert_eq!(preview["cascade"]["verdict"], "verified");
    devnet.cli(&plan).refused("plan.toml exists already");
    refuse_bad_plans(&devnet, &fs::read_to_string(devnet.home().join("plan.toml")).unwrap());

    let redaction =
        text(&devnet.cli(&format!("repair propose --redact {theft} --no-wait --json")).json()["id"]);
    let id = text(&devnet.cli("repair propose notepad.toml --json").json()["id"]);
    let voting_from = vote(&devnet, &id, &redaction);
    devnet.cli("repair propose plan.toml").refused("DuplicateProposal");
    let held = devnet.cli("wallet balance user3 --json").json();
    assert_eq!(held["locked"], json!({ format!("{onward}#0"): "15000000000000" }));
    refuse_bad_votes(&devnet, &id);

    devnet.steer("advance 2epochs");
    let shown = devnet.cli(&format!("repair show {id:.8} --wait=stable --node pool3")).success();
    assert!(shown.contains("It is enacted") && shown.contains("Its stake rises by 9,999,999."), "{shown}");
    assert!(shown.contains("> stolen\\u{1b}[2J") && !shown.contains('\u{1b}'), "{shown}");
    let enacted = devnet.cli(&format!("repair show {id} --wait=stable --json")).json();
    let epoch = agreed_epoch(&devnet.apis(), enacted["poll"]["applies"]["epoch"].as_u64().unwrap());
    for pool in enacted["effect"]["stake"]["pools"].as_array().unwrap() {
        assert_eq!(pool["after"], epoch["stake"][text(&pool["pool_id"])]);
    }
    for (api, source) in devnet.apis().iter().zip(["operator", "rule", "operator"]) {
        let proposal = api.get(&format!("/reparo/v1/proposals/{id}"));
        assert_eq!([&proposal["cascade"]["verdict"], &proposal["own"]["source"]], ["verified", source]);
        assert_eq!(api.get(&format!("/api/v0/txs/{onward}"))["superseded_by"], id);
    }
    for wallet in ["user2", "user3"] {
        assert_eq!(
            devnet.cli(&format!("wallet balance {wallet} --json")).json()["lovelace"],
            "10000000000000"
        );
    }
    let listed = devnet.cli("repair list --json").json();
    assert_eq!([&listed[0]["status"], &listed[0]["refund"], &listed[1]["id"]], ["vetoed", "0", &id]);
    assert_eq!(devnet.cli("repair list --open --json").json(), json!([]));
    devnet.cli(&format!("vote {id} no")).refused("is enacted already");
    audit(&devnet, &enacted, voting_from);
}

/// Leaves the good plan in `notepad.toml`, as Windows would save it.
fn refuse_bad_plans(devnet: &Devnet, plan: &str) {
    let edits = [
        ("version = 1", "version = 2", "use a newer reparo"),
        ("targets", "target", "targets"),
        ("amount = \"9", "amount = \"8", "RepairValueNotConserved"),
        ("replaces = \"", "replaces = \"x", "edited.toml:"),
    ];
    for (from, to, cause) in edits {
        fs::write(devnet.home().join("edited.toml"), plan.replace(from, to)).unwrap();
        devnet.cli("repair propose edited.toml").refused(cause);
    }
    devnet.cli("repair propose absent.toml").refused("no such file");
    assert_eq!(devnet.cli("repair propose plan.toml --hold").code, Some(2));
    let saved = format!("\u{feff}{}", plan.replace('\n', "\r\n"));
    let utf16: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(devnet.home().join("notepad.toml"), utf16).unwrap();
}

/// pool1 changes its mind, pool2 follows its rules, and pool3 restarts. Returns a slot from which all say yes.
fn vote(devnet: &Devnet, id: &str, redaction: &str) -> u64 {
    for command in [format!("{redaction} no"), format!("{id} no"), format!("{:.6} YES", id.to_uppercase())] {
        devnet.cli(&format!("vote {command}")).success();
    }
    devnet.cli(&format!("vote {id} yes --node pool3")).success();
    let slot = devnet.api(0).status()["clock"]["slot"].as_u64().unwrap() + 1;
    reconfigure(devnet, "pool3", |config| config);
    slot
}

fn refuse_bad_votes(devnet: &Devnet, id: &str) {
    devnet.cli(&format!("vote {} yes", "0".repeat(64))).refused("is not on this node's chain");
    devnet.cli("repair show ../status").refused("is not a proposal id");
    assert_eq!(devnet.cli(&format!("vote {id} maybe")).code, Some(2));

    let token = fs::read_to_string(devnet.folder().join("pool1/data").join(TOKEN_FILE)).unwrap();
    let put = |token: &str, body: &str| {
        let headers =
            [("content-type", "application/json"), ("authorization", &format!("Bearer {}", token.trim()))];
        devnet.api(0).request("PUT", &format!("/reparo/v1/votes/{id}"), &headers, body.as_bytes()).unwrap()
    };
    assert_eq!(put("wrong", r#"{"vote": "no"}"#).0, 401);
    let (status, answer) = put(&token, r#"{"vote": "maybe"}"#);
    assert!(
        (400..500).contains(&status) && text(&answer["message"]).contains("yes, no or abstain"),
        "{answer}"
    );
}

/// With nothing but the genesis files and an export.
fn audit(devnet: &Devnet, proposal: &Value, voting_from: u64) {
    let id = text(&proposal["id"]);
    devnet.cli("chain export --out chain.cbor").success();
    let verify = "verify --chain chain.cbor --genesis devnet/genesis";
    let verified = devnet.cli(&format!("{verify} --votes {id:.8} --json")).json();
    assert_eq!(verified["ok"], true);
    assert_eq!(verified["proposals"][1]["rounds"], proposal["rounds"]);
    let pools = verified["votes"]["pools"].as_object().unwrap();
    assert_eq!(pools.len(), POOLS.len());
    for (pool, headers) in pools {
        let headers = headers.as_array().unwrap();
        assert_eq!(proposal["rounds"][0]["pools"][pool]["blocks"], headers.len());
        let later: Vec<_> =
            headers.iter().filter(|header| header["slot"].as_u64() >= Some(voting_from)).collect();
        assert!(!later.is_empty() && later.iter().all(|header| header["vote"] == "yes"), "{headers:?}");
    }
    devnet.cli(&format!("{verify} --votes {}", "0".repeat(20))).refused("no proposal has an id");

    let odds = devnet.cli("policy check --share 0.4 --json").json();
    assert_eq!([&odds["chances"][0]["chance"], &odds["chances"][0]["withholding"]], ["4.4e-2", "4.4e-1"]);
    assert_eq!(odds["warnings"].as_array().unwrap().len(), 2);
    assert_eq!(devnet.cli("policy check strict --profile default --json").json()["warnings"], json!([]));
}
