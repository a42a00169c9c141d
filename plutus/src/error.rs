//! Why a script is refused or fails. No error holds a term or a value, which could be of any size.

use reparo_primitives::cbor;

/// The bytes are not a script, which makes a transaction malformed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    /// Its CBOR is malformed, or, as upstream reports them, it breaks a limit of protocol version 11.
    #[error("its encoding is refused at byte {}: {}", .0.offset, .0.problem)]
    Cbor(#[from] cbor::DecodeError),
    #[error("it ends too soon")]
    Truncated,
    #[error("bytes follow its end")]
    Remainder,
    #[error("its padding does not end on a byte")]
    Misaligned,
    #[error("an index or tag is over 64 bits long")]
    WordTooLong,
    #[error("its version of Plutus Core has no term with tag {0}")]
    UnknownTerm(u8),
    #[error("its language has no builtin with tag {0} at this protocol version")]
    UnknownBuiltin(u8),
    #[error("a constant has an unknown type")]
    UnknownType,
    #[error("a BLS12-381 value cannot be a constant; uncompress it from bytes")]
    CurveConstant,
    #[error("a string is not UTF-8")]
    NotUtf8,
}

/// The script ran and failed, which costs a transaction its collateral. Reads on from "the script".
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Failure {
    #[error("is in a version of Plutus Core that its language does not have")]
    Version,
    #[error("has a free variable")]
    FreeVariable,
    #[error("called error")]
    Error,
    #[error("ran out of its budget")]
    OutOfBudget,
    #[error("applied a value that takes no argument")]
    NotAFunction,
    #[error("forced a value that is not delayed")]
    NotDelayed,
    #[error("used case on a value that case cannot take apart")]
    NotAConstructor,
    #[error("has no case for constructor {0}")]
    MissingBranch(u64),
    #[error("gave {builtin} {problem}")]
    Builtin { builtin: &'static str, problem: &'static str },
    #[error("returned something other than unit")]
    NotUnit,
}
