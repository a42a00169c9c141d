//! LEDGER (`Conway/Rules/Ledger.hs`): whether a transaction is valid, and what it changes.
//!
//! Every check comes before the first change. Upstream reports all the predicates that fail; this reports
//! the first, with the cheap and common ones first and Plutus last.

mod balance;
mod block;
mod certificates;
mod collateral;
mod error;
mod fees;
mod metadata;
mod outputs;
mod resolved;
mod utxo;
mod witnesses;

pub(crate) use balance::Deposits;
pub use block::{BlockError, BlockUsage};
pub(crate) use certificates::Draft;
pub use error::TxError;
pub(crate) use error::or_none;
use reparo_primitives::{Lovelace, Slot};
pub(crate) use resolved::{Purpose, Resolved, ScriptUse};
pub(crate) use witnesses::script_data_hash;

use crate::{GovError, LedgerState, Output, OutputRef, Tx, VerifiedTx, plutus, state::Bounded};

pub(crate) type Checked = Result<(), TxError>;

pub(crate) fn require<E>(holds: bool, error: impl FnOnce() -> E) -> Result<(), E> {
    if holds { Ok(()) } else { Err(error()) }
}

/// Refuses with the first offender, if there is one.
pub(crate) fn forbid<T, E>(offender: Option<T>, error: impl FnOnce(T) -> E) -> Result<(), E> {
    offender.map(error).map_or(Ok(()), Err)
}

/// Whether to run a transaction's Plutus scripts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Plutus {
    Run,
    /// These very bytes were applied before on this network, at this protocol version. A script sees only the
    /// transaction and the outputs that it names, and the script data hash covers its prices, so its
    /// verdict cannot have changed. Every other rule is still checked.
    AlreadyRun,
}

/// What a transaction did.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TxEffect {
    pub spent: Vec<(OutputRef, Output)>,
    pub created: Vec<(OutputRef, Output)>,
    /// What the fee pot gained: the fee, or the collateral of a transaction that is not valid.
    pub fee: Lovelace,
    /// Deposits paid less deposits refunded, in lovelace.
    pub deposit: i128,
}

impl LedgerState {
    /// Applies a transaction in `slot`, which is in this state's epoch. A refusal changes nothing.
    pub fn apply_tx(&mut self, tx: &VerifiedTx, slot: Slot, plutus: Plutus) -> Result<TxEffect, TxError> {
        let body = tx.body();
        if self.params().has_version_11() {
            tx.check_encoding()?
        } else {
            tx.check_encoding_before_11()?
        }
        utxo::check_body(self, tx, slot)?;
        metadata::check(self.params(), tx)?;
        let resolved = Resolved::new(tx, &|reference| self.output(reference).cloned())?;
        body.outputs
            .iter()
            .chain(&body.collateral_return)
            .try_for_each(|output| self.check_output(output))?;
        fees::check(self.params(), &resolved)?;
        let collateral = self.resolve_collateral(tx)?;
        let draft = if tx.is_valid() { certificates::apply(self, tx)? } else { None };
        let deposits = Deposits::of(self.params(), &body.certificates, tx.proposals().len(), &self.staking);
        balance::check(&resolved, deposits)?;
        collateral::check(self.params(), tx, &collateral)?;
        witnesses::check(self.params(), &resolved, &collateral)?;
        plutus::check(self, tx, &resolved, plutus)?;

        if let Some(Draft { staking, gov, .. }) = draft {
            (self.staking, self.gov) = (staking, gov);
        }
        Ok(self.commit(tx, deposits))
    }

    /// MEMPOOL (`Conway/Rules/Mempool.hs`): what a mempool refuses at any protocol version, though blocks are
    /// held to it only from version 11 on.
    pub fn check_submission(&self, tx: &Tx) -> Result<(), TxError> {
        if self.params().has_version_11() {
            return Ok(());
        }
        tx.check_encoding()?;
        Ok(forbid(self.gov.unelected_voter(tx), GovError::UnelectedVoterInMempool)?)
    }

    fn resolve_collateral(&self, tx: &VerifiedTx) -> Result<Vec<(OutputRef, Output)>, TxError> {
        resolved::resolve(&tx.body().collateral, &|reference| self.output(reference).cloned())
    }

    /// UTXOS (`Conway/Rules/Utxos.hs`).
    fn commit(&mut self, tx: &VerifiedTx, deposits: Deposits) -> TxEffect {
        let spent: Vec<_> =
            tx.consumed().filter_map(|input| Some((*input, self.remove_output(input)?))).collect();
        let created: Vec<_> = tx.produced().map(|(reference, output)| (reference, output.clone())).collect();
        created.iter().for_each(|(reference, output)| self.add_output(*reference, output.clone()));
        let (fee, deposit) = if tx.is_valid() {
            self.pots.deposits = self.pots.deposits.plus(deposits.paid).minus(deposits.refunded);
            self.pots.donations = self.pots.donations.plus(tx.body().donation);
            (tx.body().fee, i128::from(deposits.paid.0).saturating_sub(deposits.refunded.0.into()))
        } else {
            let ada = |all: &[(_, Output)]| {
                all.iter().fold(Lovelace::ZERO, |sum, (_, one)| sum.plus(one.lovelace()))
            };
            (ada(&spent).minus(ada(&created)), 0)
        };
        self.pots.fees = self.pots.fees.plus(fee);
        TxEffect { spent, created, fee, deposit }
    }
}
