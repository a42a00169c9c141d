//! Conway ledger state and rules, at protocol versions 9 to 11, with CIP-1694.
//!
//! Everything here is deterministic and touches no socket, file or clock. A transaction is decoded
//! ([`Tx`]) and its signatures checked ([`VerifiedTx`]) without any state, then applied to a
//! [`LedgerState`], whose clones cost nothing. The caller steps each epoch boundary with
//! [`LedgerState::pay_rewards`] and [`LedgerState::enter_next_epoch`].
//!
//! Rules name their source in cardano-ledger `bbf7722151` by the end of its path.

mod block;
mod codec;
mod gov;
mod params;
mod plutus;
mod rules;
mod state;
#[cfg(test)]
mod tests;
mod tx;
mod types;

pub use block::{BlockBody, BodyHashes, RawTx};
pub use gov::{
    Committee, CommitteeKey, Concluded, Constitution, DRepState, DRepThresholds, DefaultVote, Enacted,
    GovAction, GovActionId, GovActionIdError, GovError, GovGenesis, GovOutcome, GovParams, GovProposal,
    GovState, GovTally, GovVote, GovVotes, Lineage, OpenAction, Param, ParamError, ParamUpdate, ParamValue,
    PoolThresholds, Ratified, VoteCount, Voter, VotingProcedure, VotingStake,
};
pub use params::{ExUnits, Globals, ProtocolParams, TimeHorizon, TimeHorizonError};
pub use plutus::{Evaluation, ScriptFailure};
pub use rules::{BlockError, BlockUsage, Plutus, TxEffect, TxError};
pub use state::{
    Account, DigestInput, Genesis, LedgerParts, LedgerState, Pool, PoolRefund, PoolStake, Pots, Reward,
    RewardJob, RewardKind, RewardUpdate, RewardsPaid, SnapshotParts, StakeDistribution, StateError, Supply,
    Swap,
};
pub use tx::{
    Aux, BuildError, KeyWitness, Redeemer, RedeemerPointer, RedeemerTag, Tx, TxBody, TxBuilder, VerifiedTx,
    WitnessDatum, Witnesses,
};
pub use types::{
    Address, AddressError, Anchor, AssetId, AssetName, AuxData, Certificate, Credential, DRep, Datum,
    Delegatee, Language, Metadatum, Mint, NativeScript, Network, Output, OutputRef, OutputRefError,
    PlutusData, PlutusScript, PoolMetadata, PoolParams, Relay, RewardAddress, Script, StakePointer, Value,
};
