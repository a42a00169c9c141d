//! Conformance: praos.
