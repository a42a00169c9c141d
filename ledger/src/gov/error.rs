//! Why a proposal, a vote or a committee certificate is refused.

use reparo_primitives::{Epoch, Hash28, Lovelace};

use super::{GovActionId, Param, Voter};
use crate::{Credential, Network, RewardAddress, rules::or_none};

/// Each message opens with the name of upstream's predicate failure. `index` is a proposal's place in its
/// transaction, and a version is its major and minor number.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GovError {
    #[error("ProposalDepositIncorrect: the deposit is {expected} lovelace, not {found}")]
    WrongDeposit { found: Lovelace, expected: Lovelace },
    #[error("ProposalReturnAccountDoesNotExist: {0} must be registered to get the deposit back")]
    UnknownReturnAccount(RewardAddress),
    #[error("ProposalProcedureNetworkIdMismatch: the return address {address} is not for {expected}")]
    WrongNetworkInReturn { address: RewardAddress, expected: Network },
    #[error(
        "InvalidPrevGovActionId: proposal {index} follows {}, but must follow the last enacted action of its \
         kind ({}) or an open one",
        or_none(.previous), or_none(.enacted)
    )]
    WrongPrevious { index: u16, previous: Option<GovActionId>, enacted: Option<GovActionId> },
    #[error(
        "ProposalCantFollow: version {}.{} cannot follow {}.{}; raise the minor by one, or the major by one \
         with minor 0",
        .version.0, .version.1, .after.0, .after.1
    )]
    VersionCannotFollow { previous: Option<GovActionId>, version: (u64, u64), after: (u64, u64) },
    #[error("MalformedProposal: proposal {index} changes no parameter")]
    EmptyUpdate { index: u16 },
    #[error("MalformedProposal: proposal {index} sets {} to zero", .param.name())]
    ZeroParameter { index: u16, param: Param },
    #[error(
        "InvalidGuardrailsScriptHash: the constitution's guardrail script is {}, not {}",
        or_none(.expected), or_none(.found)
    )]
    WrongGuardrail { found: Option<Hash28>, expected: Option<Hash28> },
    #[error("TreasuryWithdrawalReturnAccountsDoNotExist: {0} must be registered to be paid")]
    UnknownPayee(RewardAddress),
    #[error("TreasuryWithdrawalsNetworkIdMismatch: {address} is not for {expected}")]
    WrongNetworkInPayee { address: RewardAddress, expected: Network },
    #[error("ZeroTreasuryWithdrawals: proposal {index} withdraws nothing")]
    NothingWithdrawn { index: u16 },
    #[error("ConflictingCommitteeUpdate: {0} is both added and removed")]
    AddedAndRemoved(Credential),
    #[error("ExpirationEpochTooSmall: the term of {member} ends with epoch {term}, which is not a later one")]
    TermOver { member: Credential, term: Epoch },
    #[error(
        "DisallowedProposalDuringBootstrap: at protocol version 9, proposal {index} must be a parameter change, \
         a hard fork or information"
    )]
    ProposalInBootstrap { index: u16 },

    #[error("VotersDoNotExist: {0} is not registered or authorised")]
    UnknownVoter(Voter),
    #[error("UnelectedCommitteeVoters: no member of the committee has authorised hot {0}")]
    UnelectedVoter(Credential),
    #[error(
        "ConwayMempoolFailure: no member of the committee has authorised hot {0} in an earlier transaction"
    )]
    UnelectedVoterInMempool(Credential),
    #[error("GovActionsDoNotExist: action {0} is not open")]
    UnknownAction(GovActionId),
    #[error("VotingOnExpiredGovAction: {voter} is too late for action {action}")]
    Expired { voter: Voter, action: GovActionId },
    #[error("DisallowedVoters: {voter} has no vote on an action of the kind of {action}")]
    DisallowedVoter { voter: Voter, action: GovActionId },
    #[error("DisallowedVotesDuringBootstrap: at protocol version 9, {voter} has no vote on action {action}")]
    VoteInBootstrap { voter: Voter, action: GovActionId },

    #[error("ConwayCommitteeHasPreviouslyResigned: cold {0} has resigned")]
    Resigned(Credential),
    #[error("ConwayCommitteeIsUnknown: cold {0} is neither in the committee nor proposed for it")]
    UnknownMember(Credential),
}
