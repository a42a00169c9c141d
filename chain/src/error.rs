//! Why a block or a transaction does not extend a chain.

use reparo_consensus::HeaderError;
use reparo_governance::{ProposalId, RepairError};
use reparo_ledger::{StateError, TxError};
use reparo_primitives::{Epoch, Hash32, TxId, cbor::DecodeError};

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum TxRefusal {
    #[error(transparent)]
    Ledger(#[from] TxError),
    #[error(transparent)]
    Repair(#[from] RepairError),
    #[error("FitsNoBlock: it alone is over a block's limits, maxBlockBodySize or maxBlockExecutionUnits")]
    FitsNoBlock,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum BlockRefusal {
    #[error(transparent)]
    Malformed(#[from] DecodeError),
    #[error(transparent)]
    Header(#[from] HeaderError),
    #[error("its body is not the one that header {block} commits to, and no tombstone accounts for that")]
    BodyHash { block: Hash32 },
    #[error("its body has {found} bytes, and its header declares {declared}")]
    BodySize { declared: u32, found: u64 },
    #[error("its tombstone is false: {0}")]
    Tombstone(&'static str),
    #[error(
        "transaction {index} lacks the auxiliary data that it commits to, and the tombstone does not list it"
    )]
    AuxiliaryData { index: usize },
    #[error("transaction {index} ({id}) is refused: {cause}")]
    Tx { index: usize, id: TxId, cause: Box<TxRefusal> },
    #[error("transaction {index} is malformed: {cause}")]
    MalformedTx { index: usize, cause: DecodeError },
    #[error(transparent)]
    Limit(#[from] reparo_ledger::BlockError),
    #[error(
        "block {height} is redacted without approval: its tombstone cites repair {proposal} for transaction {tx}, \
         and the chain enacts no such repair on entering epoch {epoch}"
    )]
    UnapprovedRedaction { height: u64, tx: TxId, proposal: ProposalId, epoch: Epoch },
    #[error(
        "ObsoleteNode: the chain has forked to protocol version {protocol}, whose rules this node does not know"
    )]
    ObsoleteNode { protocol: u64 },
    #[error("its parent is not a block that we can still extend")]
    UnknownParent,
    /// A bug of ours: no valid chain leads here.
    #[error("the ledger cannot advance: {0}")]
    Ledger(#[from] StateError),
}
