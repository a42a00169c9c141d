//! `kill -9`: nothing announced is lost, and no slot is signed for twice.

use std::{fs, num::NonZeroU64, path::Path, thread, time::Duration};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use reparo_chain::{Block, ChainRules};
use reparo_consensus::{Header, prefers};
use reparo_files::now;
use reparo_primitives::Timestamp;
use reparo_store::DataFolder;
use reparo_testnet::devnet::{Blueprint, Profile, stakes_from_shares};
use reparo_tests::{
    devnet::{Devnet, LoneNode, agreed_epoch},
    process::{send, wait_for, wait_until},
    vectors::report,
    workbench::Workbench,
};
use rustix::process::Signal;
use serde_json::json;

use super::{
    load::{Load, assert_all_included, mint_coins},
    probe::{self, grow_together, pool_folder},
    size_from_env,
    stage::{APPROVED_AT_SLOT, ENACTED_IN_EPOCH, SECRET, Stage, approve_repairs, bench_at},
    witness::Witness,
};

struct Storm<'a> {
    devnet: &'a Devnet,
    rules: &'a ChainRules,
    witnesses: Vec<Witness>,
    killed: Vec<u32>,
    /// Kills at which the witness had heard of every stored block, so that losing one would have shown.
    witnessed: usize,
}

impl Storm<'_> {
    /// The launcher is held back until the disk has been looked at, or peers would make good any loss.
    fn kill(&mut self, pool: usize, after: Duration) {
        let is_new = |pid: &u32| !self.killed.iter().rev().take(8).any(|killed| killed == pid);
        let pid = wait_for("a new process", || self.devnet.summary().nodes[pool].pid.filter(is_new));
        thread::sleep(after);
        let launcher = self.devnet.launcher.0.id();
        send(launcher, Signal::STOP);
        wait_until("the launcher to pause", || probe::is_suspended(launcher));
        assert!(!probe::has_ended(pid), "it died by itself: {}", probe::log(&pool_folder(self.devnet, pool)));
        send(pid, Signal::KILL);
        wait_until("the pool to die", || probe::has_ended(pid));
        let stored = self.recover_copy(&pool_folder(self.devnet, pool).join("data"));
        let announced = self.witnesses[pool].last_announced();
        assert_holds(&stored, &announced, self.rules.praos.k);
        self.witnessed += usize::from(announced.len() >= stored.len());
        send(launcher, Signal::CONT);
        self.killed.push(pid);
    }

    /// The chain that a start would find. The node itself still meets the folder as the crash left it.
    fn recover_copy(&self, data: &Path) -> Vec<Block> {
        let copy = tempfile::tempdir().unwrap();
        probe::copy_folder(&data.join("blocks"), &copy.path().join("blocks"));
        fs::copy(data.join("store.json"), copy.path().join("store.json")).unwrap();
        DataFolder::at(copy.path()).truncate(self.rules, |_| u64::MAX).unwrap();
        probe::stored_chain(copy.path(), self.rules)
    }

    fn assert_one_block_a_slot(&self) {
        let mut signed = self.witnesses[0].signed();
        for (slot, hashes) in self.witnesses.iter().flat_map(Witness::signed) {
            signed.entry(slot).or_default().extend(hashes);
        }
        assert!(!signed.is_empty());
        assert_eq!(signed.iter().find(|(_, hashes)| hashes.len() > 1), None);
        for pool in 0..self.witnesses.len() {
            let forged = probe::forged(&probe::log(&pool_folder(self.devnet, pool)));
            assert!(forged.is_sorted_by(|(_, earlier), (_, later)| earlier < later), "{forged:?}");
        }
    }
}

/// The stored chain is the announced one, or a better one that the node had no time to tell of.
fn assert_holds(stored: &[Block], announced: &[Header], k: u64) {
    let shared =
        stored.iter().zip(announced).take_while(|(block, header)| block.header().hash() == header.hash());
    let undone = announced.len() - shared.count();
    let is_better = stored.last().is_some_and(|tip| prefers(tip.header(), announced.last()));
    assert!(undone == 0 || (is_better && undone as u64 <= k), "{undone} announced blocks are lost");
}

/// `REPARO_KILLS=200` is the long form, and `REPARO_SEED` picks other victims and moments.
#[test]
fn random_kills_under_load_lose_nothing() {
    let (kills, seed) = (size_from_env("REPARO_KILLS", 12) as usize, size_from_env("REPARO_SEED", 1));
    let mut bench = bench_at(APPROVED_AT_SLOT, &[50, 30, 20]);
    let coins = mint_coins(&mut bench, kills as u64 * 3);
    let repairs = approve_repairs(&mut bench);
    let mut devnet = Stage::new(&bench).launch();
    let (apis, rules, mut random) = (devnet.apis(), &*bench.rules, ChaCha8Rng::seed_from_u64(seed));
    let witnesses = devnet.summary().nodes.into_iter().map(|node| Witness::follow(node.n2n)).collect();
    let mut storm = Storm { devnet: &devnet, rules, witnesses, killed: Vec::new(), witnessed: 0 };
    let load = Load::start(&bench, coins, apis.clone());

    while storm.killed.len() < kills {
        let pool = random.random_range(0..apis.len());
        storm.kill(pool, Duration::from_micros(random.random_range(0..300_000)));
        if storm.killed.len() < kills && random.random_bool(0.3) {
            // Again, while it recovers.
            storm.kill(pool, Duration::from_micros(random.random_range(0..100_000)));
        }
        grow_together(&apis, 2);
    }

    assert_eq!(agreed_epoch(&apis, ENACTED_IN_EPOCH)["enacted"], json!(repairs));
    let payments = load.finish(rules.praos.k);
    storm.assert_one_block_a_slot();
    assert!(storm.witnessed > 0);
    let witnessed = storm.witnessed;
    drop(storm);
    devnet.launcher.stop(Signal::INT);
    let mut blocks = 0;
    for pool in 0..apis.len() {
        let chain = probe::stored_chain(&pool_folder(&devnet, pool).join("data"), rules);
        assert_all_included(&payments, &chain);
        blocks = chain.len();
    }
    assert_eq!(probe::traces_of(SECRET, devnet.home()), [] as [&Path; 0]);
    devnet.cli("verify").success();
    report(&format!(
        "{kills} kills (seed {seed}, {witnessed} with the witness at the tip): {blocks} blocks hold all {} payments",
        payments.len()
    ));
}

#[test]
fn a_pool_that_restarts_within_its_slot_does_not_sign_again() {
    let hour = NonZeroU64::new(3_600_000).unwrap();
    let (start, profile) =
        (Timestamp(now().0 / 1000 * 1000), Profile { slot_millis: hour, ..Profile::fast() });
    let bench = |seed| Workbench::new(&Blueprint::new([seed; 32], start, profile, stakes_from_shares(&[1])));
    let leads_now = |bench: &Workbench| bench.draft(0, Default::default(), &[]).is_some();
    let stage = Stage::new(&(0..=u8::MAX).map(bench).find(leads_now).unwrap());
    let config = stage.config(0);
    let home = config.parent().unwrap();

    let mut pool = LoneNode::run(&config);
    wait_until("its block", || pool.api.status()["tip"]["hash"].is_string());
    for damage_the_note in [false, true] {
        pool.process.stop(Signal::KILL);
        // With its block gone, only its note of the slot holds the pool back.
        fs::remove_dir_all(home.join("data/blocks")).unwrap();
        fs::remove_file(home.join("node.log")).unwrap();
        if damage_the_note {
            fs::write(home.join("data/last-signed-slot"), [0; 64]).unwrap();
        }
        pool = LoneNode::run(&config);
        probe::await_log(home, "not forging in slot 0");
        assert!(pool.api.status()["tip"]["hash"].is_null());
    }
    assert_eq!(fs::read_to_string(home.join("data/last-signed-slot")).unwrap().trim().parse(), Ok(0u64));
}

#[test]
fn a_lone_pool_keeps_what_it_accepted_through_a_kill_and_no_metadata_once_that_is_in_a_block() {
    let mut devnet = Devnet::up(&["--stake", "1"]);
    devnet.steer("pause");
    let pay = |devnet: &Devnet, flags: &str| {
        devnet.cli(&format!("wallet pay user2 5ada --no-wait --json {flags}")).json()["id"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    let (parent, file) =
        (pay(&devnet, "--message in-the-file"), devnet.folder().join("pool1/data/mempool.cbor"));
    let child = pay(&devnet, "");
    let holds_message = || String::from_utf8_lossy(&fs::read(&file).unwrap()).contains("in-the-file");
    send(probe::pid(&devnet, 0), Signal::KILL);
    // As a write that the kill cut short leaves it.
    devnet.restart(Signal::INT, |_| {
        fs::write(&file, [fs::read(&file).unwrap(), vec![0x59, 1]].concat()).unwrap()
    });
    let later = pay(&devnet, "");
    assert!(holds_message());
    devnet.restart(Signal::INT, |_| {});
    devnet.steer("advance 1slot");
    for id in [parent, child, later] {
        assert!(devnet.api(0).find(&format!("/api/v0/txs/{id}")).is_some());
    }
    assert!(!holds_message());
}
