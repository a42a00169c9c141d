//! The targets and their seeds live with the tests, so that CI compiles and runs them.

#[path = "../../tests/tests/protocol/mutation/bridges.rs"]
pub mod bridges;
#[path = "../../tests/tests/protocol/mutation/seeds.rs"]
pub mod seeds;
#[path = "../../tests/tests/protocol/mutation/socket.rs"]
pub mod socket;
#[path = "../../tests/tests/protocol/mutation/targets.rs"]
pub mod targets;
