//! cardano-node's files and wire format.

mod wire;
