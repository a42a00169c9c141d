//! One client: the handshake, then its four mini-protocols side by side until one of them ends it.

use std::{convert::Infallible, time::Duration};

use reparo_query::Node;
use reparo_wire::{
    handshake::Handshake,
    n2c::{self, Request, VERSIONS, chain_sync},
};
use tokio::{net::UnixStream, sync::mpsc, time::timeout};

use crate::{
    backlog::Backlog,
    connection::{self, End, Replies, Requests},
    protocols::Servers,
};

const HANDSHAKE_TIMEOUT: Duration = Duration::from_secs(30);

pub async fn run(stream: UnixStream, node: &Node, backlog: &Backlog) -> Result<Infallible, End> {
    let largest_tx = node.view().state().ledger().params().max_tx_size as usize;
    let (mut requests, replies) = connection::split(stream, largest_tx);
    let version = shake_hands(node.genesis.network_magic, &mut requests, &replies).await?;
    let servers = Servers { node, replies: &replies, backlog, version };

    let (to_follow, follows) = mpsc::channel(chain_sync::MAX_PIPELINED);
    let (to_submit, submissions) = mpsc::channel(1);
    let (to_query, queries) = mpsc::channel(1);
    let (to_monitor, monitors) = mpsc::channel(1);
    // Each receiver lives as long as this does. A full queue stops the reading, which slows the client.
    let dispatch = async {
        loop {
            match requests.next().await? {
                Request::Handshake(_) => return Err(End::OutOfTurn("handshake")),
                Request::ChainSync(request) => {
                    if matches!(request, chain_sync::Request::FindIntersect(_)) {
                        // Lists of points are large, so one waits for an empty queue.
                        drop(to_follow.reserve_many(chain_sync::MAX_PIPELINED).await);
                    }
                    _ = to_follow.send(request).await;
                }
                Request::Submission(request) => _ = to_submit.send(request).await,
                Request::StateQuery(request) => _ = to_query.send(request).await,
                Request::Monitor(request) => _ = to_monitor.send(request).await,
            }
        }
    };
    tokio::select! {
        end = dispatch => end,
        Err(end) = servers.chain_sync(follows) => Err(end),
        Err(end) = servers.submission(submissions) => Err(end),
        Err(end) = servers.state_query(queries) => Err(end),
        Err(end) = servers.monitor(monitors) => Err(end),
    }
}

/// Returns the version, from 16 to 23.
async fn shake_hands(magic: u32, requests: &mut Requests, replies: &Replies) -> Result<u64, End> {
    let first =
        timeout(HANDSHAKE_TIMEOUT, requests.next()).await.map_err(|_| End::Mute(HANDSHAKE_TIMEOUT))?;
    let Request::Handshake(proposed) = first? else { return Err(End::OutOfTurn("first")) };
    let answer = VERSIONS.answer(magic, &proposed);
    replies.send(answer.clone()).await?;
    match answer {
        Handshake::Accept { version, .. } => Ok(n2c::version_of(version)),
        Handshake::Refuse(refusal) => Err(refusal.into()),
        _ => Err(End::Queried),
    }
}
