//! Failures of our own disk. They say nothing about any block or peer.

use std::{error::Error, path::PathBuf};

use reparo_primitives::Epoch;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error(transparent)]
    File(Box<dyn Error + Send + Sync>),
    #[error("{} is in use by a running node; stop that node first, or give this one its own `data` folder", .path.display())]
    InUse { path: PathBuf },
    #[error("there is no chain in {}; start the node once, or check `data` in its config", .path.display())]
    Missing { path: PathBuf },
    #[error("block {height} is damaged or missing in {}; start the node, and it will set the damage aside and fetch the rest from its peers", .path.display())]
    DamagedBlock { path: PathBuf, height: u64 },
    #[error("{} is damaged ({problem}); start the node again, and it will rebuild this file from the blocks", .path.display())]
    DamagedIndex { path: PathBuf, problem: String },
    #[error(
        "stored block {height} does not apply ({problem}); run `reparo chain truncate --keep {height}` and sync again"
    )]
    Unreplayable { height: u64, problem: String },
    #[error("{} has format version {found}, and this build reads up to {supported}; use a newer reparo", .path.display())]
    NewerFormat { path: PathBuf, found: u32, supported: u32 },
    #[error("{} holds a chain with other genesis files; restore those, or give this node a new `data` folder", .path.display())]
    OtherGenesis { path: PathBuf },
    #[error(
        "this policy changes the rules from epoch {from}, and the stored chain is already in epoch {reached}; \
         restore the earlier policy, choose a later activationEpoch, or run `reparo chain truncate --before-epoch {from}`"
    )]
    PolicyRewritesPast { from: Epoch, reached: Epoch },
    #[error("an erasure in {} is unfinished; start the node, and it will complete it", .path.display())]
    Erasing { path: PathBuf },
}
