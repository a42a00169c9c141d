//! A redaction leaves no trace in any node's folder, whatever that node was doing at the time.

use std::{
    fs::{self, File},
    path::Path,
    process::Stdio,
};

use reparo_tests::{
    devnet::{Devnet, LoneNode, agreed_epoch},
    process::{Running, reparo, send, wait_until},
    workbench::Workbench,
};
use rustix::process::Signal;
use serde_json::json;

use super::{
    probe::{self, grow_together, pool_folder, traces_of},
    stage::{
        APPROVED_AT_SLOT, ENACTED_IN_EPOCH, HARMLESS, REDACTED_TXS, SECRET, Stage, approve_repairs, bench_at,
        write_store,
    },
};

const ERASED: &str = "erased the metadata";

/// Whether a block file's replacement is being written beside it.
fn is_rewriting(home: &Path) -> bool {
    let mut files = fs::read_dir(home.join("data/blocks")).unwrap();
    files.any(|file| file.unwrap().file_name().to_string_lossy().contains(".blocks."))
}

/// Lets a relay that holds the secret catch up, and kills it as it erases. False if that came too late.
fn kill_while_erasing(bench: &Workbench, config: &Path) -> bool {
    let home = config.parent().unwrap();
    let _ = fs::remove_dir_all(home.join("data"));
    write_store(bench, &home.join("data"));
    let mut command = reparo(home, ["run", "--stop-on-stdin-close", "--config", "config.toml"]);
    command.stdin(Stdio::piped()).stderr(File::create(home.join("node.log")).unwrap());
    let mut relay = Running::start(command);
    // The moment is far shorter than the usual pause between polls.
    wait_until("the erasure to begin", || {
        (0..100).any(|_| (0..1_000).any(|_| is_rewriting(home)) || probe::log(home).contains(ERASED))
    });
    relay.stop(Signal::KILL);
    !traces_of(SECRET, home).is_empty()
}

fn kill_on_enactment(devnet: &Devnet, pool: usize) {
    probe::await_log(&pool_folder(devnet, pool), "is settled: enacted");
    send(probe::pid(devnet, pool), Signal::KILL);
}

#[test]
fn no_folder_keeps_a_trace_of_what_was_redacted() {
    let mut bench = bench_at(APPROVED_AT_SLOT + 40, &[70, 30]);
    let repairs = approve_repairs(&mut bench);
    let mut devnet = Stage::new(&bench).launch();
    let pools: Vec<String> = devnet.summary().nodes.into_iter().map(|node| node.n2n).collect();
    let [offline, killed] = ["offline", "killed"].map(|name| devnet.write_relay(name, &pools));
    write_store(&bench, &offline.with_file_name("data"));
    assert_eq!(traces_of(SECRET, offline.parent().unwrap()).len(), 1, "the search finds what is there");

    kill_on_enactment(&devnet, 1);
    let enacted = agreed_epoch(&devnet.apis(), ENACTED_IN_EPOCH);
    assert_eq!(enacted["enacted"], json!(repairs));
    grow_together(&devnet.apis(), bench.rules.praos.k);
    assert!(probe::log(&pool_folder(&devnet, 0)).matches(ERASED).count() >= REDACTED_TXS);

    wait_until("a kill during the erasure", || kill_while_erasing(&bench, &killed));
    devnet.cli("chain export --out half.cbor --config killed/config.toml").refused("unfinished");
    // It finishes the job from its own blocks, before it answers anyone.
    let alone = LoneNode::run(&devnet.write_relay("killed", &[]));
    alone.api.status();
    drop(alone);
    assert_eq!(traces_of(SECRET, killed.parent().unwrap()), [] as [&Path; 0]);

    let relays = [LoneNode::run(&offline), LoneNode::run(&devnet.write_relay("killed", &pools))];
    let mut apis = devnet.apis();
    apis.extend(relays.iter().map(|relay| relay.api.clone()));
    grow_together(&apis, 1);
    let fresh =
        LoneNode::run(&devnet.write_relay("fresh", &relays.each_ref().map(|relay| relay.n2n.clone())));
    apis.push(fresh.api.clone());
    grow_together(&apis, 1);
    assert_eq!(agreed_epoch(&apis, ENACTED_IN_EPOCH), enacted);

    drop((fresh, relays));
    devnet.launcher.stop(Signal::INT);
    assert_eq!(traces_of(SECRET, devnet.home()), [] as [&Path; 0]);
    assert_eq!(traces_of(HARMLESS, devnet.home()).len(), apis.len(), "each node keeps other metadata");
    for name in ["offline", "killed", "fresh"] {
        devnet.cli(&format!("verify --config {name}/config.toml")).success();
    }
}
