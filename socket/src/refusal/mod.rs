//! A refusal as the predicate failure that cardano-node would give (the `EncCBOR` instances of `Conway/Rules`).
//!
//! The ledger stops at the first fault, so there is one failure, and its sets name one offender. What Cardano
//! has no failure for, such as a repair's hold, is a mempool failure with our own words.

mod certificates;
mod governance;
mod utxo;
mod witnesses;

use std::fmt::Display;

use reparo_chain::TxRefusal;
use reparo_engine::Rejection;
use reparo_ledger::{Credential, LedgerState, RewardAddress, Tx, TxError};
use reparo_query::SubmitError;
use reparo_wire::n2c::CONWAY;

use crate::encode::{Cbor, item, map};

const MEMPOOL_FAILURE: u8 = 7;

/// A refused transaction and the state that it met.
struct Refused<'a> {
    tx: &'a Tx,
    ledger: &'a LedgerState,
}

pub fn ledger_error(cause: &SubmitError) -> Option<&TxError> {
    match cause {
        SubmitError::Signature(error)
        | SubmitError::Rejected(Rejection::Invalid(TxRefusal::Ledger(error))) => Some(error),
        _ => None,
    }
}

pub fn in_words(cause: &dyn Display) -> Vec<u8> {
    in_conway(item((MEMPOOL_FAILURE, cause.to_string())))
}

/// The reason in `MsgRejectTx`.
pub fn refusal_cbor(error: &TxError, tx: &Tx, ledger: &LedgerState) -> Vec<u8> {
    Refused { tx, ledger }.ledger_failure(error).map_or_else(|| in_words(error), in_conway)
}

fn in_conway(failure: Cbor) -> Vec<u8> {
    item([(CONWAY, [failure])]).0
}

impl Refused<'_> {
    fn ledger_failure(&self, error: &TxError) -> Option<Cbor> {
        use TxError as E;
        match error {
            E::WithdrawalWithoutDRep(credential) => Some(item((4, [credential.hash()]))),
            E::TreasuryMismatch { declared, actual } => Some(item((5, actual, declared))),
            E::RefScriptsTooBig { size, max } => Some(item((6, size, max))),
            E::WithdrawalAccountMissing(credential) => Some(item((8, self.withdrawal(*credential)))),
            E::IncompleteWithdrawal { credential, amount, balance } => {
                let account =
                    RewardAddress { network: self.ledger.globals().network, credential: *credential };
                Some(item((9, map([(account, (amount, balance))]))))
            }
            _ => (self.witness_failure(error).map(|failure| item((1, failure))))
                .or_else(|| self.certificates_failure(error).map(|failure| item((2, failure))))
                .or_else(|| self.governance_failure(error).map(|failure| item((3, failure)))),
        }
    }

    fn withdrawal(&self, credential: Credential) -> Cbor {
        map(self.tx.body().withdrawals.iter().filter(|(account, _)| account.credential == credential))
    }
}
