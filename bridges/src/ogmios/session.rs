//! What one client has under way: its place on the chain, and the state and mempool that it has acquired.

use std::collections::VecDeque;

use reparo_query::{Error, Follower, Node, Step, blocking};
use reparo_wire::Point;
use serde_json::json;

use super::{
    fault::{Envelope, Fault, INVALID_REQUEST, Reply},
    genesis,
    json::{self, block},
    ledger_state::Acquired,
    monitor::Monitor,
    request::{Call, MempoolCall, Request},
    submission,
};

/// Requests that wait for a block or for the mempool. At the limit, no more are read until one is answered.
const MAX_WAITING: usize = 1_000;

pub struct Session {
    node: Node,
    is_from_page: bool,
    follower: Follower,
    next_blocks: VecDeque<Envelope>,
    /// Only the point, so that an idle client keeps no old state alive.
    acquired: Option<Point>,
    monitor: Monitor,
    mempool_calls: VecDeque<(Envelope, MempoolCall)>,
}

impl Session {
    pub fn new(node: &Node, is_from_page: bool) -> Self {
        Self {
            node: node.clone(),
            is_from_page,
            follower: Follower::new(node),
            next_blocks: VecDeque::new(),
            acquired: None,
            monitor: Monitor::default(),
            mempool_calls: VecDeque::new(),
        }
    }

    pub fn has_room(&self) -> bool {
        self.next_blocks.len() + self.mempool_calls.len() < MAX_WAITING
    }

    /// `None` if the request has to wait. [`Self::due`] tells when it can be answered.
    pub async fn take(&mut self, Request { envelope, call }: Request) -> Option<Reply> {
        let node = &self.node;
        let answer = match call {
            Err(fault) => Err(fault),
            Ok(Call::NextBlock) => {
                let ready =
                    if self.next_blocks.is_empty() { self.follower.try_next().await } else { Ok(None) };
                let Some(step) = ready.transpose() else {
                    self.next_blocks.push_back(envelope);
                    return None;
                };
                return Some(tell(envelope, step).await);
            }
            Ok(Call::Mempool(call)) => {
                if self.mempool_calls.is_empty() && !self.monitor.may_wait(&call) {
                    self.monitor.answer(node, &call).await
                } else {
                    self.mempool_calls.push_back((envelope, call));
                    return None;
                }
            }
            Ok(Call::FindIntersection(_)) if !self.next_blocks.is_empty() => Err(Fault::new(
                1001,
                "a nextBlock is still waiting; find an intersection before asking for blocks",
            )),
            Ok(Call::FindIntersection(points)) => match self.follower.intersect(&points) {
                (Some(point), tip) => {
                    Ok(json!({ "intersection": json::point(point), "tip": json::tip(tip) }))
                }
                (None, tip) => Err(Fault::new(1000, "none of the points is on this chain")
                    .with(json!({ "tip": json::tip(tip) }))),
            },
            Ok(Call::Submit(cbor)) => submission::submit(node, cbor).await,
            Ok(Call::Evaluate(cbor, supplied)) => submission::evaluate(node, cbor, supplied).await,
            Ok(Call::Acquire(point)) => {
                let found = Acquired::at(node, Some(point), 2000);
                self.acquired = found.is_ok().then_some(point);
                found.map(|_| json!({ "acquired": "ledgerState", "point": json::point(point) }))
            }
            Ok(Call::Release) => {
                self.acquired = None;
                Ok(json!({ "released": "ledgerState" }))
            }
            Ok(Call::Genesis(era)) => return Some(envelope.reply(genesis::answer(node, era).await)),
            Ok(Call::Dump(_)) if self.is_from_page => {
                Err(Fault::new(INVALID_REQUEST, "a web page may not have the node write a file"))
            }
            Ok(Call::Dump(name)) => async { self.state(&envelope)?.dump(name).await }.await,
            Ok(Call::Ledger(query)) => {
                return Some(envelope.reply(async { self.state(&envelope)?.answer(query).await }.await));
            }
            Ok(Call::Utxo(query)) => {
                match async { self.state(&envelope)?.utxo(envelope.opening("result"), query).await }.await {
                    Ok(text) => return Some(Reply { text, is_error: false }),
                    Err(fault) => Err(fault),
                }
            }
        };
        Some(envelope.reply(answer))
    }

    /// A query of the network is always of the tip.
    fn state(&self, envelope: &Envelope) -> Result<Acquired, Fault> {
        let is_of_network = envelope.method.as_ref().is_some_and(|method| method.starts_with("queryNetwork"));
        Acquired::at(&self.node, self.acquired.filter(|_| !is_of_network), 2003)
    }

    /// Waits until a waiting request can be answered. Safe to cancel.
    pub async fn due(&mut self) -> Due {
        let Self { node, follower, next_blocks, monitor, mempool_calls, .. } = self;
        let mempool = async {
            match mempool_calls.front() {
                Some((_, call)) => Some(monitor.answer(node, call).await),
                None => None,
            }
        };
        tokio::select! {
            step = follower.next(), if !next_blocks.is_empty() => Due::Block(step),
            Some(answer) = mempool => Due::Mempool(answer),
            else => std::future::pending().await,
        }
    }

    pub async fn reply(&mut self, due: Due) -> Option<Reply> {
        Some(match due {
            Due::Block(step) => tell(self.next_blocks.pop_front()?, step).await,
            Due::Mempool(answer) => self.mempool_calls.pop_front()?.0.reply(answer),
        })
    }
}

/// The answer to the first of the requests that wait for a block, or for the mempool.
pub enum Due {
    Block(Result<Step, Error>),
    Mempool(Result<serde_json::Value, Fault>),
}

async fn tell(envelope: Envelope, step: Result<Step, Error>) -> Reply {
    let spell = move || -> Result<String, Error> {
        let result = match step? {
            Step::Backward { point, tip } => {
                json!({ "direction": "backward", "tip": json::tip(tip), "point": json::point(point) })
            }
            Step::Forward { block, settlements, tip } => json::object([
                ("direction", Some(json!("forward"))),
                ("tip", Some(json::tip(tip))),
                ("block", Some(block::block(&block, &settlements).map_err(Error::internal)?)),
            ]),
        };
        serde_json::to_string(&result).map_err(Error::internal)
    };
    envelope.reply(blocking(spell).await.map_err(Fault::from))
}
