//! Tests: blockfrost.
