//! Damaged files and a disk that takes no more.

use std::{
    fs,
    path::{Path, PathBuf},
};

use rand::{Rng, RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;
use reparo_governance::Vote;
use reparo_primitives::Slot;
use reparo_tests::{
    devnet::{Api, Devnet, LoneNode},
    process::{Finished, reparo, wait_for, wait_until},
    workbench::Workbench,
};
use reparo_wire::n2n::ChainSync;
use rustix::process::{Pid, Resource, Rlimit, Signal, prlimit};
use serde_json::Value;

use super::{
    probe::{self, grow_together},
    stage::{Stage, bench_at, write_store},
};
use crate::wire::raw::RawPeer;

const FIRST_BLOCKS: &str = "blocks/00000000.blocks";
const LAST_BLOCKS: &str = "blocks/00000001.blocks";
const INDEX: &str = "state.redb";
const PAGE: usize = 4096;
const EPOCHS: u64 = 4;

#[derive(Debug, Clone, Copy)]
enum Damage {
    Delete,
    Empty,
    CutInHalf,
    TearOffTheEnd,
    ZeroTheStart,
    ZeroTheEnd,
    AppendNoise,
    ReplaceWithNoise,
    FlipAt(usize),
    FlipInEveryPage,
}

impl Damage {
    fn inflict(self, path: &Path) {
        let (mut bytes, mut random) = (fs::read(path).unwrap_or_default(), ChaCha8Rng::seed_from_u64(1));
        let len = bytes.len();
        match self {
            Self::Delete => return fs::remove_file(path).unwrap(),
            Self::Empty => bytes.clear(),
            Self::CutInHalf => bytes.truncate(len / 2),
            Self::TearOffTheEnd => bytes.truncate(len - 7),
            Self::ZeroTheStart => bytes[..len.min(PAGE)].fill(0),
            Self::ZeroTheEnd => bytes[len.saturating_sub(PAGE)..].fill(0),
            Self::AppendNoise => bytes.extend((0..1000).map(|_| random.random::<u8>())),
            Self::ReplaceWithNoise => random.fill_bytes(&mut bytes),
            Self::FlipAt(at) => bytes[at] ^= 0x40,
            Self::FlipInEveryPage => {
                bytes
                    .chunks_exact_mut(PAGE)
                    .skip(1)
                    .for_each(|page| page[random.random_range(0..64)] ^= 0x40);
            }
        }
        fs::write(path, bytes).unwrap();
    }
}

/// A relay whose folder is put back before each kind of damage, and a pool that has the same chain.
struct Clinic {
    bench: Workbench,
    devnet: Devnet,
    home: PathBuf,
    pristine: PathBuf,
}

impl Clinic {
    fn open() -> Self {
        let mut bench = bench_at(700, &[1]);
        bench.forge_until(Slot(700), Vote::Abstain);
        let devnet = Stage::new(&bench).launch();
        let (home, pristine) = (devnet.home().join("relay"), devnet.home().join("pristine"));
        write_store(&bench, &pristine);
        Self { bench, devnet, home, pristine }
    }

    fn restore(&self) -> PathBuf {
        let _ = fs::remove_file(self.home.join("node.log"));
        probe::copy_folder(&self.pristine, &self.home.join("data"));
        self.home.join("data")
    }

    /// Starts the relay, sees that it is whole again, and returns its log.
    fn discharge(&self, with_peer: bool) -> String {
        let peers = Vec::from_iter(with_peer.then(|| self.devnet.summary().nodes[0].n2n.clone()));
        let mut relay = LoneNode::run(&self.devnet.write_relay("relay", &peers));
        wait_until("the relay's chain", || {
            assert!(relay.process.0.try_wait().unwrap().is_none(), "{}", probe::log(&self.home));
            let status = relay.api.find("/reparo/v1/status").unwrap_or_default();
            status["tip"]["height"].as_u64() >= Some(self.bench.tip().len() - 1)
        });
        let epochs = |api: &Api| (0..EPOCHS).map(|epoch| api.epoch(epoch)).collect::<Vec<Value>>();
        assert_eq!(epochs(&relay.api), epochs(&self.devnet.api(0)));
        assert!(relay.process.stop(Signal::INT).success());
        let stored = probe::stored_chain(&self.home.join("data"), &self.bench.rules);
        assert!(self.bench.blocks().enumerate().all(|(height, block)| stored[height].cbor() == block.cbor()));
        let log = probe::log(&self.home);
        assert!(!log.contains("panicked"), "{log}");
        log
    }

    fn damaged_blocks_are_refetched(&self) {
        use Damage::*;
        // Byte 63 is the top of a record's length, so that record runs past the end, as a torn one does.
        let in_last = [ZeroTheEnd, AppendNoise, FlipAt(2), FlipAt(63), FlipAt(5000), ReplaceWithNoise];
        let cases = in_last.map(|damage| (LAST_BLOCKS, damage));
        for (file, damage) in
            cases.into_iter().chain([Delete, CutInHalf].map(|damage| (FIRST_BLOCKS, damage)))
        {
            let data = self.restore();
            damage.inflict(&data.join(file));
            if matches!(damage, FlipAt(63)) {
                self.verify_fails_at(256, file);
            }
            let bytes = [file, LAST_BLOCKS].map(|file| (file, fs::read(data.join(file)).ok()));
            let log = self.discharge(true);
            assert!(log.contains("a block is damaged or missing"), "{file}, {damage:?}: {log}");
            for (file, bytes) in bytes {
                let kept = fs::read(data.join(file.replace("blocks/", "damaged/1/"))).ok();
                assert!(kept == bytes, "{file}, {damage:?}");
            }
        }
    }

    fn verify_fails_at(&self, height: u64, file: &str) {
        let verified = self.devnet.cli("verify --config relay/config.toml --json");
        let report: Value = serde_json::from_str(&verified.stdout).unwrap();
        assert_eq!((&report["ok"], &report["failure"]["height"]), (&false.into(), &height.into()));
        verified.refused(file);
        self.devnet.cli("chain export --config relay/config.toml --out chain").refused(file);
    }

    fn a_torn_write_is_dropped(&self) {
        let data = self.restore();
        Damage::TearOffTheEnd.inflict(&data.join(LAST_BLOCKS));
        let report = self.devnet.cli("verify --config relay/config.toml --json").json();
        assert_eq!(report["blocks"], self.bench.tip().len() - 1);
        assert!(!self.discharge(true).contains("damaged") && !data.join("damaged").exists());
    }

    fn a_damaged_index_is_rebuilt_without_peers(&self) {
        use Damage::*;
        self.restore();
        assert!(!self.discharge(false).contains("rebuilding"), "a sound index is kept");
        for damage in [Delete, Empty, CutInHalf, ZeroTheStart, ReplaceWithNoise, FlipInEveryPage] {
            damage.inflict(&self.restore().join(INDEX));
            let log = self.discharge(false);
            assert!(log.contains("rebuilding the state"), "{damage:?}: {log}");
        }
        // redb mends some of these by itself. The flips hit its page size, its layout and its commit slots.
        for damage in [TearOffTheEnd, AppendNoise].into_iter().chain([9, 13, 23, 27, 31, 79, 207].map(FlipAt))
        {
            damage.inflict(&self.restore().join(INDEX));
            self.discharge(false);
        }
    }

    fn small_files_are_written_anew(&self) {
        let data = self.restore();
        for file in ["erasures", "blocks-written", "listening.json", "blocks/switch.journal"] {
            Damage::AppendNoise.inflict(&data.join(file));
        }
        self.discharge(false);

        // Only this file says whose chain it is, so the operator decides.
        Damage::CutInHalf.inflict(&data.join("store.json"));
        self.devnet.cli("run --config relay/config.toml").refused("delete it");
        Damage::Delete.inflict(&data.join("store.json"));
        self.discharge(false);
    }

    fn a_block_that_rots_under_a_running_node_is_never_served(&self) {
        let data = self.restore();
        let mut relay = LoneNode::run(&self.devnet.write_relay("relay", &[]));
        relay.api.status();
        Damage::FlipAt(200).inflict(&data.join(FIRST_BLOCKS));
        let mut peer = RawPeer::connect(&relay.n2n).unwrap();
        peer.send(ChainSync::RequestNext).unwrap();
        assert!(peer.next_reply().is_err());
        assert_eq!(relay.process.0.wait().unwrap().code(), Some(1));
        assert!(probe::log(&self.home).contains("error: block 0 is damaged"));
        self.discharge(true);
    }
}

#[test]
fn damaged_files_are_detected_and_then_rebuilt_or_refetched() {
    let clinic = Clinic::open();
    clinic.damaged_blocks_are_refetched();
    clinic.a_torn_write_is_dropped();
    clinic.a_damaged_index_is_rebuilt_without_peers();
    clinic.small_files_are_written_anew();
    clinic.a_block_that_rots_under_a_running_node_is_never_served();
}

/// A limit on file size fails writes as a full disk does, and needs no privileges.
#[test]
fn a_disk_that_takes_no_more_stops_the_node_and_loses_nothing() {
    let mut bench = bench_at(100, &[1]);
    bench.forge_until(Slot(100), Vote::Abstain);
    let stage = Stage::new(&bench);
    let config = stage.config(0);
    let home = config.parent().unwrap();
    let mut pool = LoneNode::run(&config);
    let announced = pool.api.height();

    let room = Some(fs::metadata(home.join("data").join(FIRST_BLOCKS)).unwrap().len() + 3000);
    let pid = Pid::from_raw(pool.process.0.id() as i32);
    prlimit(pid, Resource::Fsize, Rlimit { current: room, maximum: room }).unwrap();
    let status = wait_for("the node to stop", || pool.process.0.try_wait().unwrap());
    let log = probe::log(home);
    assert_eq!(status.code(), Some(1), "{status}: {log}");
    assert!(log.lines().last().unwrap().contains("over the limit on file size"), "{log}");
    let before = probe::stored_chain(&home.join("data"), &bench.rules);
    assert!(before.len() as u64 > announced);

    let mut pool = LoneNode::run(&config);
    grow_together(std::slice::from_ref(&pool.api), 3);
    pool.process.stop(Signal::INT);
    let after = probe::stored_chain(&home.join("data"), &bench.rules);
    assert!(before.iter().enumerate().all(|(height, block)| after[height].cbor() == block.cbor()));
    Finished::run(reparo(home, ["verify", "--config", "config.toml"])).success();
}
