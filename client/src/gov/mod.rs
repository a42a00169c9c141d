//! Proposing CIP-1694 actions, and voting on them with the keys that a devnet holds.

mod pass;
mod propose;
mod vote;

use anyhow::Context;
pub use propose::{Change, Draft, Seat};
use reparo_ledger::{GovParams, ProtocolParams};
use reparo_query::gov::{ActionJson, GovJson, ParametersJson};
pub use vote::Electorate;

use crate::Client;

impl Client {
    /// Those that the next transaction meets.
    pub fn parameters(&self) -> anyhow::Result<(ProtocolParams, GovParams)> {
        let Some(answer) = self.find::<ParametersJson>("/reparo/v1/parameters")? else {
            // A node without the route cannot change them.
            return Ok(self.config.load_genesis().map(|genesis| (genesis.params, genesis.gov.params))?);
        };
        answer.decode().context("the node's parameters cannot be read; check that its version is this one")
    }

    pub fn gov(&self) -> anyhow::Result<GovJson> {
        self.get("/reparo/v1/gov")
    }

    /// By its id, or the start of that.
    pub fn action(&self, id: &str) -> anyhow::Result<ActionJson> {
        let escaped: String = id.trim().bytes().map(|byte| format!("%{byte:02x}")).collect();
        self.get(&format!("/reparo/v1/gov/actions/{escaped}"))
    }

    /// The latest first.
    pub fn actions(&self) -> anyhow::Result<Vec<ActionJson>> {
        let mut all = Vec::new();
        for page in 1.. {
            match self.get::<Vec<ActionJson>>(&format!("/reparo/v1/gov/actions?page={page}"))? {
                actions if actions.is_empty() => break,
                actions => all.extend(actions),
            }
        }
        Ok(all)
    }
}
