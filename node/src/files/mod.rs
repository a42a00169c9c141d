//! The files that people write and keep: configs, genesis, topologies.
