//! cardano-node's files and wire format.

mod node_files;
mod wire;
