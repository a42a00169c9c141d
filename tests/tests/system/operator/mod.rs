//! Tests: operator.
