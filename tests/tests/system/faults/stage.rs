//! Devnets that start with a ready-made history, so that no test waits epochs for one.

use std::{
    fs,
    path::{Path, PathBuf},
};

use reparo_chain::CheckedBlock;
use reparo_engine::Chain;
use reparo_files::{config::Listen, now};
use reparo_governance::{ProposalId, Repair, Vote};
use reparo_ledger::AuxData;
use reparo_primitives::{Timestamp, TxId};
use reparo_store::{DataFolder, FileStore};
use reparo_testnet::devnet::{Blueprint, Folder, Profile, stakes_from_shares};
use reparo_tests::devnet::edit_config;
use reparo_tests::{devnet::Devnet, process::binary, workbench::Workbench};
use tempfile::TempDir;

/// In the metadata that [`approve_repairs`] redacts.
pub const SECRET: &str = "a secret that should never have been published";
/// In metadata beside it, which stays.
pub const HARMLESS: &str = "a greeting that nobody minds";
pub const REDACTED_TXS: usize = 24;
/// Just after the poll of [`approve_repairs`] has closed.
pub const APPROVED_AT_SLOT: u64 = 530;
pub const ENACTED_IN_EPOCH: u64 = 3;

/// An empty chain on the fast profile whose clock has just reached `slot`.
pub fn bench_at(slot: u64, shares: &[u64]) -> Workbench {
    // Building it could take longer than a test allows for.
    binary();
    let profile = Profile::fast();
    let start = Timestamp(now().0 / 1000 * 1000 - slot * profile.slot_millis.get());
    Workbench::new(&Blueprint::new([7; 32], start, profile, stakes_from_shares(shares)))
}

/// Proposes to give all that `wallet` holds to the first pool's owner.
pub fn propose_seizure(bench: &mut Workbench, wallet: &str) -> ProposalId {
    let targets = bench.outputs_at(&bench.wallet(wallet).address);
    bench.propose(&bench.reassignment(&targets, &bench.wallet("pool1-owner").address, false))
}

/// Proposes a redaction and a reassignment in epoch 1, and carries both in epoch 2.
pub fn approve_repairs(bench: &mut Workbench) -> [ProposalId; 2] {
    bench.enter(1);
    let mut publish = |text: &str| -> TxId {
        let tx = bench.tx("user1", |tx| tx.metadata(AuxData::message(text)));
        bench.include(&tx);
        tx.id()
    };
    publish(HARMLESS);
    let secrets = (0..REDACTED_TXS).map(|_| publish(SECRET)).collect();
    let proposals =
        [bench.propose(&bench.proposal(Repair::Redact(secrets))), propose_seizure(bench, "user2")];
    bench.poll(2, Vote::Yes);
    proposals
}

/// Makes `data` the folder of a node that has followed the bench's chain.
pub fn write_store(bench: &Workbench, data: &Path) {
    let store = FileStore::open(DataFolder::at(data), bench.rules.clone()).unwrap();
    let mut chain = Chain::open(bench.rules.clone(), Box::new(store)).unwrap();
    for block in bench.blocks() {
        chain.extend(CheckedBlock::trust(block.clone()).unwrap()).unwrap();
    }
    chain.commit().unwrap();
}

/// Changes a config file, and leaves its paths as they are.
/// A stopped devnet whose pools hold a bench's chain. They get ports and peers when it is launched.
pub struct Stage(TempDir);

impl Stage {
    pub fn new(bench: &Workbench) -> Self {
        let stage = Self(TempDir::new().unwrap());
        Folder::create(&stage.0.path().join("devnet"), &bench.testnet).unwrap();
        for index in 0..bench.testnet.pools.len() {
            edit_config(&stage.config(index), |config| config.listen = Listen::loopback(0, 0));
            fs::write(stage.config(index).with_file_name("topology.json"), r#"{"Producers": []}"#).unwrap();
            write_store(bench, &stage.config(index).with_file_name("data"));
        }
        stage
    }

    pub fn config(&self, index: usize) -> PathBuf {
        self.0.path().join(format!("devnet/pool{}/config.toml", index + 1))
    }

    pub fn launch(self) -> Devnet {
        Devnet::up_in(self.0, &[])
    }
}
