//! A devnet set up in one line. The addresses and hashes here are PyCardano's.

use std::{fs, path::Path, process::Stdio};

use reparo_tests::{
    devnet::Api,
    process::{Finished, Running, binary, reparo, wait_for},
};
use rustix::process::Signal;
use serde_json::json;
use tempfile::TempDir;

use super::*;

const PHRASE: &str = "test walk nut penalty hip pave soap entry language right filter choice";
const ACCOUNT_0: &str = "addr_test1qz2fxv2umyhttkxyxp8x0dlpdt3k6cwng5pxj3jhsydzer3jcu5d8ps7zex2k2xt3uqxgjqnnj83ws8lhrn648jjxtwq2ytjqp";
const ACCOUNT_0_ON_MAINNET: &str =
    "addr1qx2fxv2umyhttkxyxp8x0dlpdt3k6cwng5pxj3jhsydzer3jcu5d8ps7zex2k2xt3uqxgjqnnj83ws8lhrn648jjxtwqfjkjv7";
const ACCOUNT_9: &str = "addr_test1qr9u45g5trnzewha0laq6gewpcl2uync6tmgadguwpqak4q4etklc9qeljvcwgfxkl3crylzxfwg8ne7sy2svxx6wcfqhjg3ff";
const CONTRACT: &str = "addr_test1wqag3rt979nep9g2wtdwu8mr4gz6m4kjdpp5zp705km8wys6t2kla";
const PLUTUS_HASH: &str = "3a888d65f16790950a72daee1f63aa05add6d268434107cfa5b67712";
const NATIVE_HASH: &str = "8a6b7dbb090f52c25427b22429c53a37123c0d5040a49feab992ae7b";

fn copied_id() -> String {
    "ab".repeat(32)
}

fn printed_by_cardano_cli() -> Value {
    let at = |index: u16| format!("{}#{index}", copied_id());
    let script =
        |kind: &str, cbor: &str| json!({ "script": { "cborHex": cbor, "description": "", "type": kind } });
    let datum = json!({ "constructor": 0, "fields": [
        { "int": -5 }, { "list": [{ "bytes": "ab" }] }, { "map": [{ "k": { "int": 1 }, "v": { "bytes": "" } }] }
    ] });
    json!({
        at(3): {
            "address": ACCOUNT_0_ON_MAINNET, "datum": null, "datumhash": null, "inlineDatum": null, "referenceScript": null,
            "value": { "lovelace": 7_000_000, NATIVE_HASH: { "": 1, "74": 500 } },
        },
        at(7): {
            "address": CONTRACT, "value": { "lovelace": 9_000_000 },
            // Not the bytes that the same value is usually given.
            "inlineDatum": { "constructor": 0, "fields": [{ "int": 1 }] }, "inlineDatumRaw": "d8798101",
            "referenceScript": script("PlutusScriptV2", "49480100002221200101"),
        },
        at(10): {
            "address": CONTRACT, "value": { "lovelace": 9_000_000 },
            "inlineDatum": datum, "inlineDatumhash": "e42e8039443a560f8d0f9d6818347215b3b82c221132021d2f6dbe1ae2f91da4",
            "referenceScript": script("SimpleScript", &format!("8200581c{}", "01".repeat(28))),
        },
        at(11): {
            "address": CONTRACT, "value": { "lovelace": 9_000_000 }, "datumhash": "cd".repeat(32),
            "referenceScript": script("PlutusScriptV2", "480100002221200101"),
        },
    })
}

#[test]
fn a_devnet_starts_with_the_funds_and_outputs_that_it_is_given_and_repairs_them() {
    let (home, id) = (TempDir::new().unwrap(), copied_id());
    // As Windows PowerShell's `>` writes it.
    let text = format!("\u{feff}{:#}\r\n", printed_by_cardano_cli());
    fs::write(home.path().join("utxo.json"), Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes)))
        .unwrap();
    let fund = format!("{CONTRACT}=5ada");
    let flags =
        ["--mnemonic", PHRASE, "--import", "utxo.json", "--fund", &fund, "--param", "maxTxSize=65536"];
    let mut devnet = Devnet::up_in(home, &[&["--profile", "instant"], &flags[..]].concat());
    let (api, wallets) = (devnet.api(0), devnet.summary().wallets);
    let address = |name: &str| &wallets.iter().find(|wallet| wallet.name == name).unwrap().address;
    assert_eq!([address("account0"), address("account9")], [ACCOUNT_0, ACCOUNT_9]);
    assert_eq!(api.get("/api/v0/epochs/latest/parameters")["max_tx_size"], 65_536);

    let held = api.get(&format!("/api/v0/addresses/{CONTRACT}/utxos"));
    let (copied, funded): (Vec<_>, Vec<_>) =
        held.as_array().unwrap().iter().partition(|row| row["tx_hash"] == id);
    assert_eq!(funded[0]["amount"], json!([{ "unit": "lovelace", "quantity": "5000000" }]));
    let seen = copied
        .iter()
        .map(|row| json!([row["output_index"], row["inline_datum"], row["reference_script_hash"]]));
    let expected = json!([
        [7, "d8798101", PLUTUS_HASH],
        [10, "d8799f249f41abffa10140ff", NATIVE_HASH],
        [11, null, PLUTUS_HASH]
    ]);
    assert_eq!((seen.collect::<Value>(), &copied[2]["data_hash"]), (expected, &json!("cd".repeat(32))));

    let repair =
        send(&devnet, &format!("repair propose --target {id}#3 --to account9 --wallet account0 --hold"));
    devnet.cli(&format!("vote {repair} yes")).success();
    devnet.steer("advance 2epochs");
    devnet.restart(Signal::INT, |_| {});
    let tokens = api.get(&format!("/api/v0/assets/{NATIVE_HASH}74/addresses"));
    assert_eq!(tokens, json!([{ "address": ACCOUNT_9, "quantity": "500" }]));
    assert_eq!(api.get(&format!("/api/v0/txs/{id}/utxos"))["outputs"][0]["output_index"], 3);
    devnet.cli("wallet pay user1 5ada --wallet account9").success();
    devnet.cli("verify").success();
    devnet.launcher.stop(Signal::INT);
    devnet.cli(&format!("devnet up --fund {CONTRACT}=6ada")).refused("--fund contradicts");
}

#[test]
fn bad_input_gets_one_message_and_makes_no_folder() {
    let home = TempDir::new().unwrap();
    let refuses = |flags: &[&str], cause: &str| {
        let Finished { code, stderr, .. } = Finished::run(reparo(
            home.path(),
            ["devnet", "up", "--port", "0", "--detach"].iter().chain(flags),
        ));
        assert!(matches!(code, Some(1 | 2)) && stderr.matches("error").count() == 1, "{stderr}");
        assert!(stderr.contains(cause) && !stderr.contains("penalty"), "{stderr}");
        assert!(!home.path().join("devnet").exists(), "{flags:?}");
    };
    refuses(&["--mnemonic", &PHRASE.replace("soap", "soapp")], "word 7 of the phrase, soapp");
    refuses(&["--mnemonic", &PHRASE.replace("soap", "zoo")], "checksum");
    refuses(&["--mnemonic", &PHRASE.replace("soap ", "")], "11 words");
    refuses(&["--param", "maxTxSise=1"], "maxTxSize");
    refuses(&["--fund", &format!("{ACCOUNT_0_ON_MAINNET}=5ada")], "mainnet address");
    refuses(&["--listen", "127.0.0.1:80"], "without a port");
    for (index, field, wrong, cause) in [
        (3, "value", json!({ "lovelace": 45_000_000_000_000_000u64 }), "exceeds the supply"),
        (3, "value", json!({ "lovelace": -1 }), "#3: its value: -1 is not a quantity"),
        (7, "value", json!({ "lovelace": 1, NATIVE_HASH: { "74": u64::MAX } }), "more of one asset"),
        (3, "address", json!("addr1"), "#3: its address"),
        (7, "inlineDatumRaw", json!("d879"), "#7"),
        (10, "inlineDatum", json!({ "int": 1 }), "does not have the hash"),
    ] {
        let mut printed = printed_by_cardano_cli();
        printed[format!("{}#{index}", copied_id())][field] = wrong;
        fs::write(home.path().join("utxo.json"), printed.to_string()).unwrap();
        refuses(&["--import", "utxo.json"], cause);
    }
}

/// Stops a detached devnet even if its test fails.
struct Detached<'h>(&'h Path);

impl Drop for Detached<'_> {
    fn drop(&mut self) {
        Finished::run(reparo(self.0, ["devnet", "down"]));
    }
}

#[test]
fn a_detached_devnet_is_ready_when_the_command_returns_and_warns_of_where_it_listens() {
    let home = TempDir::new().unwrap();
    let cli = |args: &str| Finished::run(reparo(home.path(), args.split(' ')));
    let _detached = Detached(home.path());
    let up = cli("devnet up --profile instant --port 0 --detach --listen 0.0.0.0");
    assert!(up.stderr.contains("warning: the pools listen on 0.0.0.0"), "{}", up.stderr);
    assert!(up.success().contains("until `reparo devnet down`"));
    let node = cli("devnet status --json").json()["nodes"][0].take();
    for (server, path) in [("api", "/api/v0/blocks/latest"), ("ogmios", "/health"), ("kupo", "/patterns")] {
        let elsewhere = node[server].as_str().unwrap().replace("127.0.0.1", "127.0.0.2");
        assert!(Api::at(&elsewhere).find(path).is_some(), "{elsewhere}{path}");
    }
    cli("wallet pay user2 5ada").success();
    cli("devnet up --detach").refused("is running");

    cli("devnet down").success();
    assert_eq!(cli("devnet up --detach --listen localhost").stderr, "");
    assert!(
        Api::at(&node["api"].as_str().unwrap().replace("127.0.0.1", "127.0.0.2"))
            .find("/api/v0/health")
            .is_none()
    );
}

#[test]
fn exec_gives_a_command_a_scratch_devnet_and_passes_on_its_status() {
    let home = TempDir::new().unwrap();
    let exec = |script: &str| {
        let mut command = reparo(home.path(), ["devnet", "exec", "--", "sh", "-ec", script]);
        command.env("REPARO", binary());
        command
    };
    let script = r#"test -S "$CARDANO_NODE_SOCKET_PATH"; "$REPARO" wallet pay user2 5ada >&2; printf %s "$REPARO_DIR"; exit 7"#;
    let Finished { code, stdout, stderr } = Finished::run(exec(script));
    assert_eq!(code, Some(7), "{stderr}");
    assert!(stdout.starts_with('/') && !Path::new(&stdout).exists());
    Finished::run(reparo(home.path(), ["devnet", "exec", "--", "no-such-program"]))
        .refused("cannot run no-such-program");

    let mut endless = exec(r#"printf %s "$REPARO_DIR" > draft; mv draft folder; exec cat"#);
    endless.stdin(Stdio::piped());
    let mut running = Running::start(endless);
    let (_open, folder) = (
        running.0.stdin.take(),
        wait_for("the command", || fs::read_to_string(home.path().join("folder")).ok()),
    );
    assert_eq!(running.stop(Signal::TERM).code(), Some(143));
    assert!(!Path::new(&folder).exists());
}

#[test]
fn a_year_of_empty_epochs_leaves_an_ordinary_chain() {
    let mut devnet = Devnet::up(&[]);
    devnet.steer("pause");
    let repair = send(
        &devnet,
        &format!("repair propose --target {}#0 --to user3", {
            let payment = send(&devnet, "wallet pay user2 9000ada");
            devnet.steer("advance 1slot");
            payment
        }),
    );
    devnet.steer("advance 1slot");
    let epoch = number(&devnet.steer("advance 365days --empty")["epoch"]);
    assert!(epoch >= 365 * 24 * 60 * 3);
    devnet.steer("advance 60slots");
    devnet.restart(Signal::INT, |_| {});
    let apis = devnet.apis();
    let [midway, later] =
        [epoch / 2, epoch / 2 + 1].map(|epoch| reparo_tests::devnet::agreed_epoch(&apis, epoch));
    assert!(midway["digest"] != later["digest"] && midway["stake"] == later["stake"]);
    assert_eq!(apis[0].get(&format!("/api/v0/epochs/{}", epoch / 2))["block_count"], 0);
    assert_eq!(apis[0].get(&format!("/reparo/v1/proposals/{repair}"))["status"], "voting");
    let verified = devnet.cli("verify --json").json();
    assert_eq!((&verified["ok"], &verified["unlisted"][0]["end"]), (&json!(true), &json!(epoch)));
}

#[test]
fn a_negative_validity_bound_is_refused_with_its_cause() {
    let devnet = Devnet::up_in(TempDir::new().unwrap(), &["--profile", "instant"]);
    let tx = hex::decode(format!("84a40081825820{}000180020108383ba0f5f6", copied_id())).unwrap();
    let (status, refusal) = devnet.api(0).submit(&tx).unwrap();
    assert!(
        status == 400 && refusal.to_string().contains("slot -60, which is before the chain began"),
        "{refusal}"
    );
}
