//! Tests: repairs.
