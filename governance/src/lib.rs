//! The Reparo repair protocol.
