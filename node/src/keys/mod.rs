//! Keys, certificates and counters in cardano-cli text envelopes.
