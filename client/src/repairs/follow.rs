//! Finds proposals, and waits for them.

use std::{thread, time::Duration};

use anyhow::ensure;
use reparo_query::repairs::ProposalJson;

use crate::{Client, segment};

const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// Beyond the time that the protocol needs, how long a wait bears with a node that makes no progress.
const GRACE_MILLIS: u64 = 300_000;

/// Oldest first.
pub fn list(client: &Client) -> anyhow::Result<Vec<ProposalJson>> {
    let mut proposals = Vec::<ProposalJson>::new();
    for page in 1.. {
        let mut earlier: Vec<ProposalJson> = client.get(&format!("/reparo/v1/proposals?page={page}"))?;
        if earlier.is_empty() {
            break;
        }
        // A new proposal moves the pages along by one.
        earlier.retain(|proposal| proposals.iter().all(|listed| listed.id != proposal.id));
        proposals.splice(..0, earlier);
    }
    Ok(proposals)
}

pub fn get(client: &Client, id: &str) -> anyhow::Result<ProposalJson> {
    client.get(&route(id)?)
}

fn route(id: &str) -> anyhow::Result<String> {
    Ok(format!("/reparo/v1/proposals/{}", segment(id)?))
}

pub fn find(client: &Client, id: &str) -> anyhow::Result<Option<ProposalJson>> {
    client.find(&route(id)?)
}

/// A proposal that a rollback takes off the chain is waited for too, as it goes back to the mempool.
pub fn await_proposal(
    client: &Client,
    mut proposal: ProposalJson,
    reached: impl Fn(&ProposalJson) -> bool,
    mut seen: impl FnMut(&ProposalJson),
) -> anyhow::Result<ProposalJson> {
    let (id, began) = (proposal.id.to_string(), client.now()?.0);
    loop {
        if reached(&proposal) {
            return Ok(proposal);
        }
        // A boundary is stable well within the length of a poll.
        let poll = &proposal.poll;
        let due = poll.applies.time + (poll.closes.time - poll.opens.time);
        ensure!(
            client.now()?.0 < due.max(began) + GRACE_MILLIS,
            "proposal {id} is overdue, and was last seen {}; check with `reparo status` that the chain is growing",
            proposal.status
        );
        seen(&proposal);
        thread::sleep(POLL_INTERVAL);
        proposal = find(client, &id)?.unwrap_or(proposal);
    }
}
