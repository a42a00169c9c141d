//! A store that format version 1 wrote still opens, and means what it meant then.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
    sync::Arc,
};

use flate2::{Compression, read::GzDecoder, write::GzEncoder};
use reparo_chain::{
    ChainRules, CheckedBlock,
    storage::{ChainStore, StoreError},
};
use reparo_engine::Chain;
use reparo_files::{genesis, now};
use reparo_governance::{Repair, Vote};
use reparo_ledger::AuxData;
use reparo_primitives::Epoch;
use reparo_store::{DataFolder, FileStore};
use reparo_tests::workbench::{Workbench, blueprint};
use serde_json::{Value, json};
use tempfile::TempDir;

const FILES: [&str; 8] = [
    "genesis/shelley-genesis.json",
    "genesis/alonzo-genesis.json",
    "genesis/conway-genesis.json",
    "genesis/reparo-genesis.json",
    "data/store.json",
    "data/erasures",
    "data/state.redb",
    "data/blocks/00000000.blocks",
];

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/store-v1").join(name)
}

fn create(path: &Path) -> File {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    File::create_new(path).expect("a stored format's fixture is never replaced")
}

fn unpack() -> (TempDir, Arc<ChainRules>, DataFolder) {
    let home = TempDir::new().unwrap();
    for name in FILES {
        let mut packed = GzDecoder::new(File::open(fixture(&format!("{name}.gz"))).unwrap());
        io::copy(&mut packed, &mut create(&home.path().join(name))).unwrap();
    }
    let rules = ChainRules::new(&genesis::load(&home.path().join("genesis"), None).unwrap()).unwrap();
    let folder = DataFolder::at(&home.path().join("data"));
    (home, rules.into(), folder)
}

/// What a node that opens the store knows, from its blocks, its checkpoint and its indexes.
fn describe(folder: &DataFolder, rules: &Arc<ChainRules>) -> Value {
    let store = FileStore::open(folder.clone(), rules.clone()).unwrap();
    let reader = store.reader();
    let chain = Chain::open(rules.clone(), Box::new(store)).unwrap();
    let (view, tip) = (reader.view(), chain.tip());
    let digests: Vec<_> =
        (0..=tip.epoch().0).map(|epoch| view.epoch(Epoch(epoch)).unwrap().unwrap().summary.digest).collect();
    let cases = view.cases().unwrap();
    let erased = view.tx(cases[0].proposal.repair.redacted()[0]).unwrap().unwrap();
    json!({
        "blocks": tip.len(),
        "tip": tip.tip_hash(),
        "digests": digests,
        "proposals": cases.iter().map(|case| json!([case.id, case.status.to_string()])).collect::<Vec<_>>(),
        "tombstone": hex::encode(erased.block.tombstone().unwrap().to_cbor()),
    })
}

#[test]
fn a_store_of_the_first_format_opens() {
    let expected: Value = serde_json::from_slice(&fs::read(fixture("expected.json")).unwrap()).unwrap();
    let (home, rules, folder) = unpack();
    let checkpoint = FileStore::open(folder.clone(), rules.clone()).unwrap().rewind(u64::MAX).unwrap();
    assert_eq!(checkpoint.epoch(), Epoch(0), "an index of an earlier version is rebuilt");
    assert_eq!(describe(&folder, &rules), expected);

    fs::remove_file(home.path().join("data/state.redb")).unwrap();
    assert_eq!(describe(&folder, &rules), expected, "a rebuilt index says the same");
    let verification =
        reparo_archive::verify(&rules, reparo_archive::snapshot(&folder, &rules).unwrap(), now(), |_| {});
    assert_eq!((verification.failure, json!(verification.blocks)), (None, expected["blocks"].clone()));
}

#[test]
fn a_store_of_a_later_format_is_refused_and_left_as_it_is() {
    let (home, rules, folder) = unpack();
    let blocks = home.path().join("data/blocks/00000000.blocks");
    fs::write(home.path().join("data/store.json"), r#"{"format": 2}"#).unwrap();
    fs::write(&blocks, "another layout").unwrap();
    assert!(matches!(FileStore::open(folder, rules), Err(StoreError::NewerFormat { found: 2, .. })));
    assert_eq!(fs::read(blocks).unwrap(), b"another layout");
}

/// A redaction and a reassignment, both enacted and over `k` deep.
fn history() -> Workbench {
    let mut bench = Workbench::new(&blueprint(1));
    let [erased, kept] = [("user1", "to be erased"), ("user2", "to be kept")]
        .map(|(wallet, text)| bench.tx(wallet, |tx| tx.metadata(AuxData::message(text))));
    bench.forge(Vote::Abstain, &[erased.clone(), kept]);
    bench.propose(&bench.proposal(Repair::Redact(vec![erased.id()])));
    let targets = bench.outputs_at(&bench.wallet("user3").address);
    bench.propose(&bench.reassignment(&targets, &bench.wallet("pool3-owner").address, false));
    bench.enter(1);
    (0..26).for_each(|_| bench.forge(Vote::Yes, &[]));
    bench.enter(2);
    (0..=bench.rules.praos.k).for_each(|_| bench.forge(Vote::Abstain, &[]));
    bench
}

#[test]
#[ignore = "made the fixture, and shows how to make the next format's"]
fn write_the_store_of_the_first_format() {
    let (bench, home) = (history(), TempDir::new().unwrap());
    let folder = DataFolder::at(&home.path().join("data"));
    let store = FileStore::open(folder.clone(), bench.rules.clone()).unwrap();
    let mut chain = Chain::open(bench.rules.clone(), Box::new(store)).unwrap();
    for block in bench.blocks() {
        chain.extend(CheckedBlock::trust(block.clone()).unwrap()).unwrap();
        chain.commit().unwrap();
    }
    drop(chain);
    for (name, text) in &bench.testnet.files {
        io::copy(&mut text.as_bytes(), &mut create(&home.path().join("genesis").join(name))).unwrap();
    }
    for name in FILES {
        let mut packed = GzEncoder::new(create(&fixture(&format!("{name}.gz"))), Compression::best());
        io::copy(&mut File::open(home.path().join(name)).unwrap(), &mut packed).unwrap();
        packed.finish().unwrap();
    }
    fs::write(fixture("expected.json"), format!("{:#}\n", describe(&folder, &bench.rules))).unwrap();
}
