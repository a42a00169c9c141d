//! Each cause of ill health is brought about, reported with its remedy, and cleared.

use reparo_chain::ChainRules;
use reparo_files::{config::TOKEN_FILE, genesis};
use reparo_governance::Vote;
use reparo_ledger::{Certificate, Delegatee};
use reparo_primitives::{Hash32, Timestamp};
use reparo_testnet::devnet::{Blueprint, Profile, stakes_from_shares};
use reparo_tests::{
    devnet::{Devnet, edit_config, write_relay},
    workbench::{START, blueprint},
};
use serde_json::json;

use super::*;
use crate::faults::{probe, stage::propose_seizure};

/// One pool, whose certificates last eight periods of 1,000 slots.
fn lone_pool() -> Workbench {
    let blueprint = Blueprint::new([151; 32], START, Profile::fast(), stakes_from_shares(&[1]));
    let mut testnet = blueprint.build().unwrap();
    (testnet.genesis.slots_per_kes_period, testnet.genesis.max_kes_evolutions) = (1_000, 8);
    testnet.files = genesis::render(&testnet.genesis);
    let (_, shelley) = testnet.files.iter().find(|(name, _)| name.starts_with("shelley")).unwrap();
    testnet.genesis.hash = Hash32::of(shelley.as_bytes());
    let rules = ChainRules::new(&testnet.genesis).unwrap().into();
    Workbench { testnet: testnet.into(), rules, ..Workbench::new(&blueprint) }
}

impl Still {
    /// Waits for the problem, and asserts that every view of the node has it.
    #[track_caller]
    fn suffers(&self, api: &Api, code: &str, words: &str, remedy: &str, grave: bool) {
        let problem = await_problem(api, code, words);
        assert_has(text(&problem["remedy"]), remedy);
        assert_eq!(problem["grave"], grave);
        wait_until("/health to agree", || api.get("/api/v0/health") == json!({ "is_healthy": !grave }));
        assert_has(
            &metrics(api),
            &format!("reparo_health_problems{{cause=\"{code}\",grave=\"{grave}\"}} 1\n"),
        );
        let status = self.cli("status").success();
        [words, remedy].iter().for_each(|part| assert_has(&status, part));
        probe::await_log(self.stage.config(0).parent().unwrap(), &format!("problem=\"{code}\""));
    }
}

#[test]
fn a_pool_says_why_it_cannot_forge() {
    let mut bench = lone_pool();
    let proposal = propose_seizure(&mut bench, "user1");
    let still = Still::new(&bench);
    edit_config(&still.stage.config(0), |config| {
        let pool = config.pool.as_mut().unwrap();
        (pool.cold_key, pool.counter) = (None, None);
    });
    still.set_clock(bench.slot, false);
    let node = still.run(0);
    let (api, keys) = (&node.api, "devnet/pool1/keys");
    await_no_problem(api);
    assert_has(&still.cli("status").success(), "health   good");
    let rotate = || {
        still.cli(&format!("pool rotate-kes --cold-key {keys}/cold.skey")).success();
        await_no_problem(api);
    };

    let certify = format!("pool certify {keys}/kes.vkey --cold-key {keys}/cold.skey --period 0");
    still.cli(&format!("{certify} --counter 2 --out skipping.cert")).success();
    let home = still.devnet().with_file_name("");
    fs::rename(home.join("skipping.cert"), home.join(keys).join("node.cert")).unwrap();
    still.suffers(api, "cannot_forge", "counter 2 is more than one above", "rotate-kes", true);
    still.stop_at(Slot(api.status()["tip"]["slot"].as_u64().unwrap() + 1), api);
    assert_has(&still.cli(&format!("vote {proposal} no")).success(), "Warning: No block can carry our vote");
    still.set_clock(Slot(5_000), false);
    still.suffers(api, "stale_tip", "chance explains at most 30 s", "check that pools are running", true);
    rotate();

    // The new certificate covers periods 5 to 12.
    still.set_clock(Slot(12_000), false);
    still.suffers(api, "keys_expiring", "expires within 1 KES period", "rotate-kes", false);
    rotate();
    still.set_clock(Slot(20_000), false);
    still.suffers(api, "cannot_forge", "covers 8 KES periods from 12", "rotate-kes", true);
    rotate();
}

#[test]
fn a_paused_node_is_healthy_unless_its_disk_or_its_pool_is_not() {
    let still = Still::new(&lone_pool());
    let (config, node) = (still.stage.config(0), still.run(0));
    still.stop_at(Slot(900), &node.api);
    await_no_problem(&node.api);

    // Every write to that device fails, as on a full disk.
    let [probe, link] = ["data/disk-probe", "data/link"].map(|file| config.with_file_name(file));
    std::os::unix::fs::symlink("/dev/full", &link).unwrap();
    fs::rename(link, &probe).unwrap();
    still.suffers(&node.api, "disk_failing", "No space left", "free some space", true);
    fs::remove_file(probe).unwrap();
    await_no_problem(&node.api);
    drop(node);

    edit_config(&config, |config| config.limits.min_free_bytes = Some(1 << 60));
    still.suffers(&still.run(0).api, "disk_failing", "MiB left", "free some space", false);
    edit_config(&config, |config| config.limits.min_free_bytes = Some(0));

    let [keys, own] = ["keys", "own"].map(|folder| config.with_file_name(folder));
    probe::copy_folder(&keys, &own);
    still.make_a_stranger_of(0);
    let other_vrf_key = fs::read(keys.join("vrf.skey")).unwrap();
    still.suffers(&still.run(0).api, "cannot_forge", "is not registered", "reparo pool register", true);
    probe::copy_folder(&own, &keys);
    // It starts, as blocks that it still lacks might register that key.
    fs::write(keys.join("vrf.skey"), other_vrf_key).unwrap();
    still.suffers(&still.run(0).api, "cannot_forge", "by the VRF key with hash", "pool.vrf_key", true);
    probe::copy_folder(&own, &keys);
    await_no_problem(&still.run(0).api);
}

#[test]
fn a_pool_with_no_stake_is_told_whether_any_is_coming() {
    let mut bench = Workbench::new(&blueprint(153));
    let delegate = |bench: &mut Workbench, pool: usize| {
        let credential = bench.wallet("pool1-owner").address.stake().unwrap();
        let to = Delegatee::Pool(bench.credentials[pool].pool_id());
        bench
            .include(&bench.tx("pool1-owner", |tx| tx.certificate(Certificate::Delegate { credential, to })));
    };
    let suffers = |bench: &Workbench, words, remedy, grave| {
        let still = Still::new(bench);
        still.suffers(&still.run(0).api, "cannot_forge", words, remedy, grave);
    };
    delegate(&mut bench, 1);
    bench.enter(2);
    suffers(&bench, "nobody delegates", "reparo wallet delegate", true);
    delegate(&mut bench, 0);
    suffers(&bench, "has no stake in epoch 2", "wait", false);
    bench.enter(4);
    await_no_problem(&Still::new(&bench).run(0).api);
}

#[test]
fn the_shorter_side_of_a_deep_fork_is_not_in_sync() {
    let [mut short, mut long] = [(); 2].map(|()| lone_pool());
    short.forge_until(Slot(60), Vote::Abstain);
    long.slot = Slot(60);
    long.forge_until(Slot(190), Vote::Abstain);
    short.slot = long.slot;
    let (ours, theirs) = (Still::new(&short), Still::new(&long));
    let peer = theirs.run(0);
    let (host, port) = peer.n2n.split_once(':').unwrap();
    let topology =
        json!({ "Producers": [{ "addr": host, "port": port.parse::<u16>().unwrap(), "valency": 1 }] });
    fs::write(ours.stage.config(0).with_file_name("topology.json"), topology.to_string()).unwrap();

    let node = ours.run(0);
    assert_has(text(&await_problem(&node.api, "deep_fork", "deeper than k")["remedy"]), "truncate --keep 0");
    ours.suffers(&node.api, "not_synced", "is not in sync", "read its log", true);
    drop(node);
    ours.cli("chain truncate --keep 0").success();
    await_no_problem(&ours.run(0).api);
}

#[test]
fn a_relay_knows_when_it_has_no_peers_or_its_clock_is_off() {
    let bench = lone_pool();
    // Each folder has a clock of its own.
    let [ours, theirs] = [(); 2].map(|()| Still::new(&bench));
    let Clock::AheadByMillis(right) = Clock::showing(Timestamp(START.0 + 100_000), false) else {
        unreachable!()
    };
    let set_ahead_by = |seconds: i64| ours.put(Clock::AheadByMillis(right + seconds * 1_000));
    theirs.put(Clock::AheadByMillis(right));
    let pool = theirs.run(0);
    set_ahead_by(-60);
    let config = write_relay(ours.devnet().parent().unwrap(), "relay", std::slice::from_ref(&pool.n2n));
    let relay = LoneNode::run(&config);

    for (seconds, words) in
        [(-60, "seems to be behind"), (15, "seems to be ahead"), (-90, "the last block is")]
    {
        set_ahead_by(seconds);
        assert_has(text(&await_problem(&relay.api, "clock_off", words)["remedy"]), "check the clock");
        assert_eq!(relay.api.get("/api/v0/health")["is_healthy"], false);
        set_ahead_by(0);
        await_no_problem(&relay.api);
    }

    let token = fs::read_to_string(config.with_file_name("data").join(TOKEN_FILE)).unwrap();
    let refuse = |names: &[&str]| {
        let headers =
            [("content-type", "application/json"), ("authorization", &format!("Bearer {}", token.trim()))];
        let body = json!({ "refuse": names }).to_string();
        assert_eq!(
            relay.api.request("PUT", "/reparo/v1/partition", &headers, body.as_bytes()).unwrap().0,
            200
        );
    };
    refuse(&["pool1"]);
    assert_has(text(&await_problem(&relay.api, "no_peers", "has no peers")["remedy"]), "topology");
    refuse(&[]);
    await_no_problem(&relay.api);
}

#[test]
fn an_idle_or_paused_instant_devnet_is_healthy() {
    let devnet = Devnet::up_in(tempfile::tempdir().unwrap(), &["--profile", "instant"]);
    let api = devnet.api(0);
    await_no_problem(&api);
    // Any other chain on which every slot has a leader would have stalled long before.
    wait_until("five seconds without a block", || {
        let status = api.status();
        assert_eq!(status["health"], json!({ "healthy": true, "problems": [] }));
        status["clock"]["slot"].as_u64() > status["tip"]["slot"].as_u64().map(|tip| tip + 500)
    });
    devnet.steer("pause");
    assert_eq!(api.get("/api/v0/health"), json!({ "is_healthy": true }));
}

#[test]
fn the_alerts_use_only_metrics_that_a_node_has() {
    let (still, rules) =
        (Still::new(&lone_pool()), crate::walkthroughs::page("configs/prometheus/alerts.yml"));
    let served = metrics(&still.run(0).api);
    let words = rules.split(|c: char| !c.is_ascii_lowercase() && c != '_');
    let used: Vec<_> = words.filter(|word| word.starts_with("reparo_")).collect();
    assert!(!used.is_empty());
    used.iter().for_each(|name| assert_has(&served, &format!("# TYPE {name} ")));
}
