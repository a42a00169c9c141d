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

use crate::{Client, segment};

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
