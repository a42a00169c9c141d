//! A real store that follows a chain forged by hand.

use std::path::Path;

use reparo_chain::{Block, CheckedBlock};
use reparo_engine::Chain;
use reparo_store::{DataFolder, FileStore, Reader, View};

use crate::workbench::Workbench;

pub struct Stored {
    chain: Chain,
    reader: Reader,
}

impl Stored {
    pub fn open(bench: &Workbench, folder: &Path) -> Self {
        let store =
            FileStore::open(DataFolder::at(folder), bench.rules.clone()).expect("the folder is usable");
        let reader = store.reader();
        Self { chain: Chain::open(bench.rules.clone(), Box::new(store)).expect("the store is sound"), reader }
    }

    /// Takes a block as a restart would, without the leader check.
    pub fn trust(&mut self, block: Block) {
        self.chain.extend(CheckedBlock::trust(block).unwrap()).unwrap();
        self.chain.commit().unwrap();
    }

    /// The store, once it has taken every block forged so far.
    pub fn view(&mut self, bench: &Workbench) -> View {
        let rules = &bench.rules;
        for block in bench.blocks().skip(self.chain.len() as usize) {
            let nonce = self.chain.tip().praos().nonce_at(&rules.praos, block.header().slot()).unwrap();
            let authentic = rules.verifier.authenticate(block.header(), nonce).unwrap();
            self.chain.extend(CheckedBlock::verify(block.clone(), authentic, |_| None).unwrap()).unwrap();
            self.chain.commit().unwrap();
        }
        self.reader.view()
    }
}
