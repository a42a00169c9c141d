//! Conformance: keys.
