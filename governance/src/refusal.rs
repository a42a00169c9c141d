//! Why the repair layer refuses a transaction.

use reparo_ledger::{Address, OutputRef, TxError, Value};
use reparo_primitives::Lovelace;

use crate::{BALLOT_PLACES, DatumError, ProposalId, Quote, RepairKind};

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum RepairError {
    #[error("OutputLocked: {output} is frozen by repair proposal {proposal}; wait for its outcome")]
    Locked { output: OutputRef, proposal: ProposalId },
    #[error("MalformedProposal: {0}")]
    Deposit(&'static str),
    #[error("MalformedProposal: {0}")]
    Datum(#[from] DatumError),
    #[error("RepairKindForbidden: this network's policy does not allow {0} repairs")]
    KindForbidden(RepairKind),
    #[error("HoldForbidden: this network's policy does not allow holds; propose without one")]
    HoldForbidden,
    #[error(
        "BadReturnAddress: {0} must be a Shelley payment address of this network, and not the repair address"
    )]
    ReturnAddress(Address),
    #[error("DuplicateTarget: {0} is listed twice")]
    DuplicateTarget(OutputRef),
    #[error("TargetNotUnspent: {0} does not exist, is spent, or is spent by this very transaction")]
    TargetNotUnspent(OutputRef),
    #[error("TargetReserved: {target} is the deposit or an approved target of proposal {proposal}")]
    TargetReserved { target: OutputRef, proposal: ProposalId },
    #[error("BadRepairOutput: output {index} of the repair breaks a ledger rule: {cause}")]
    Output { index: usize, cause: Box<TxError> },
    #[error("BadRepairOutput: output {index} of the repair goes to the repair address")]
    OutputToRepairAddress { index: usize },
    #[error("RepairValueNotConserved: the targets hold {targets}, but the outputs hold {outputs}")]
    NotConserved { targets: Value, outputs: Value },
    #[error("RepairValueNotConserved: the amounts add up to more than 64 bits hold")]
    Overflow,
    #[error("DuplicateProposal: open proposal {0} asks for the same repair; vote on that one")]
    Duplicate(ProposalId),
    #[error("BallotFull: all {BALLOT_PLACES} places of the next ballot are taken; propose in the next epoch")]
    BallotFull,
    #[error("BountyTooLarge: the bounty is {bounty} lovelace, and the policy allows {limit}")]
    Bounty { bounty: Lovelace, limit: Lovelace },
    #[error(
        "WrongDeposit: the deposit is {found} lovelace and must be from {} to {} (price {}, bond {}, bounty {})",
        .quote.least_deposit, .quote.most_deposit, .quote.price, .quote.bond, .quote.bounty
    )]
    DepositAmount { found: Lovelace, quote: Quote },
}
