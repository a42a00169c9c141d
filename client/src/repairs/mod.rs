//! Planning, proposing, following and voting on repairs, through a node.

mod follow;
mod propose;
mod strength;
mod watch;

pub use follow::{await_proposal, find, get, list};
pub use propose::{Proposed, Wanted, land, propose};
use reparo_governance::Vote;
use reparo_query::repairs::{Plan, Preview, Request, VoteJson, VoteRequest};
pub use strength::{Chance, Strength, strength};
pub use watch::watch;

use crate::Client;

/// Has the node work a request out into a plan.
pub fn plan(client: &Client, request: &Request) -> anyhow::Result<Preview> {
    client.post("/reparo/v1/plans", request)
}

pub fn quote(client: &Client, plan: &Plan) -> anyhow::Result<Preview> {
    client.post("/reparo/v1/quotes", plan)
}

/// Sets the vote of the client's pool on the proposal whose id starts with `id`.
pub fn vote(client: &Client, id: &str, vote: Vote) -> anyhow::Result<VoteJson> {
    client.put(&format!("/reparo/v1/votes/{}", segment(id)?), &VoteRequest { vote })
}

/// A typed id as one segment of a path, so that it is the node that judges it.
pub fn segment(id: &str) -> anyhow::Result<String> {
    anyhow::ensure!(!id.trim().is_empty(), "the id is empty; give its hex digits, or the first few");
    Ok(id.bytes().take(200).map(|byte| format!("%{byte:02x}")).collect())
}
