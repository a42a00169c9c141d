//! CBOR for bytes that others wrote and that get hashed: a strict [`Reader`] and an infallible [`Writer`].
//!
//! Our own stored state uses minicbor's derives instead.

mod reader;
mod skip;
mod writer;

pub use minicbor::data::Type;
pub use reader::{DecodeError, Items, MAX_DEPTH, Reader, decode_all};
pub use writer::{Writer, encode};
