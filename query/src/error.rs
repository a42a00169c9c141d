//! Why a question has no answer. Each dialect gives these its own codes.

use std::fmt::Display;

use reparo_chain::storage::StoreError;
use reparo_engine::Rejection;
use reparo_ledger::TxError;
use reparo_primitives::cbor::DecodeError;

use crate::repairs;

#[derive(Debug, thiserror::Error)]
#[error("the node is stopping")]
pub struct Stopped;

#[derive(Debug, thiserror::Error)]
pub enum SubmitError {
    #[error("this is not a Conway transaction ({0}); send its CBOR as raw bytes")]
    Malformed(#[from] DecodeError),
    #[error(transparent)]
    Signature(#[from] TxError),
    #[error(transparent)]
    Rejected(#[from] Rejection),
    #[error(transparent)]
    Stopped(#[from] Stopped),
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// It names something that the chain does not have.
    #[error("{0}")]
    Unknown(String),
    /// The asker's fault, with the cause and the remedy.
    #[error("{0}")]
    Refused(String),
    /// It comes too late.
    #[error("{0}")]
    Conflict(String),
    /// It may have an answer later.
    #[error("{0}")]
    Unavailable(String),
    /// It passes a limit on how often.
    #[error("{0}")]
    TooOften(String),
    /// Our fault, or the disk's.
    #[error("{0}")]
    Internal(String),
    #[error(transparent)]
    Submit(#[from] SubmitError),
}

impl Error {
    pub fn unknown(cause: impl Display) -> Self {
        Self::Unknown(cause.to_string())
    }

    pub fn refused(cause: impl Display) -> Self {
        Self::Refused(cause.to_string())
    }

    pub fn internal(cause: impl Display) -> Self {
        Self::Internal(cause.to_string())
    }

    /// The index named something that the chain lacks.
    pub fn lost(what: impl Display) -> Self {
        Self::Internal(format!("the index lists {what}, which the chain lacks; restart the node"))
    }
}

impl From<StoreError> for Error {
    fn from(cause: StoreError) -> Self {
        Self::internal(cause)
    }
}

impl From<Stopped> for Error {
    fn from(cause: Stopped) -> Self {
        Self::Unavailable(cause.to_string())
    }
}

impl From<repairs::Error> for Error {
    fn from(cause: repairs::Error) -> Self {
        match cause {
            repairs::Error::Unknown(cause) => Self::Unknown(cause),
            repairs::Error::Refused(cause) => Self::Refused(cause),
            repairs::Error::Moving(cause) => Self::Conflict(cause),
            repairs::Error::Store(cause) => cause.into(),
        }
    }
}
