//! What the whole-system and conformance tests share.

pub mod vectors;
