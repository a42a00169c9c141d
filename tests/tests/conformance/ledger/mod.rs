//! Conformance: ledger.
