//! Conway ledger state and rules for Reparo.
