//! Conformance: files.
