//! The servers of one client's mini-protocols. Each refuses a message that is out of turn.

use reparo_chain::ChainState;
use reparo_ledger::{Address, Tx};
use reparo_primitives::Epoch;
use reparo_query::{AcquireError, Follower, Node, Pattern, Pending, Step, SubmitError};
use reparo_store::{View, Walk};
use reparo_wire::{
    Point,
    n2c::{
        chain_sync,
        monitor::{self, Fill},
        state_query::{self, Target},
        submission,
    },
};
use tokio::sync::mpsc::Receiver;

use crate::{
    answers::{self, Facts, QueryError},
    backlog::Backlog,
    connection::{Encoded, End, Replies},
    refusal,
};

pub struct Servers<'a> {
    pub node: &'a Node,
    pub replies: &'a Replies,
    pub backlog: &'a Backlog,
    pub version: u64,
}

impl Servers<'_> {
    pub async fn chain_sync(&self, mut requests: Receiver<chain_sync::Request>) -> Result<(), End> {
        use chain_sync::{Reply, Request};
        let mut follower = Follower::new(self.node);
        while let Some(request) = requests.recv().await {
            match request {
                Request::FindIntersect(points) => {
                    let (point, tip) = follower.intersect(&points);
                    self.replies.send(Reply::Intersection { point, tip }).await?;
                }
                Request::Next => {
                    let step = match follower.try_next().await? {
                        Some(step) => step,
                        None => {
                            self.replies.send(Reply::Await).await?;
                            follower.next().await?
                        }
                    };
                    let reply = match step {
                        Step::Backward { point, tip } => Reply::RollBackward { point, tip },
                        Step::Forward { block, tip, .. } => {
                            Reply::RollForward { block: block.cbor().clone(), tip }
                        }
                    };
                    self.replies.send(reply).await?;
                }
                Request::Done => follower = Follower::new(self.node),
            }
        }
        Ok(())
    }

    pub async fn submission(&self, mut requests: Receiver<submission::Request>) -> Result<(), End> {
        use submission::{Reply, Request};
        while let Some(request) = requests.recv().await {
            let reply = match request {
                Request::Submit(cbor) => match self.node.submit(&cbor).await {
                    Ok(_) => Reply::Accept,
                    Err(cause) => Reply::Reject(self.explain(&cause, &cbor).await),
                },
                Request::SubmitInEra(era) => Reply::Reject(answers::era_mismatch(era)?.0),
                Request::Done => continue,
            };
            self.replies.send(reply).await?;
        }
        Ok(())
    }

    async fn explain(&self, cause: &SubmitError, cbor: &[u8]) -> Vec<u8> {
        match (refusal::ledger_error(cause), Tx::decode(cbor), self.node.pending_state().await) {
            (Some(error), Ok(tx), Ok(state)) => refusal::refusal_cbor(error, &tx, state.ledger()),
            _ => refusal::in_words(cause),
        }
    }

    /// An acquired state is held without its view, which would pin the store's files.
    pub async fn state_query(&self, mut requests: Receiver<state_query::Request>) -> Result<(), End> {
        use state_query::{Reply, Request};
        let mut acquired: Option<ChainState> = None;
        while let Some(request) = requests.recv().await {
            match (request, acquired.take()) {
                (Request::Acquire(target), None) | (Request::Reacquire(target), Some(_)) => {
                    let found = acquire(self.node, &self.node.view(), target);
                    let reply = match &found {
                        Ok(_) => Reply::Acquired,
                        Err(AcquireError::TooOld) => Reply::TooOld,
                        Err(AcquireError::NotOnChain) => Reply::NotOnChain,
                    };
                    acquired = found.ok();
                    self.replies.send(reply).await?;
                }
                (Request::Query(query), Some(state)) => {
                    acquired = Some(state.clone());
                    self.query(state, query).await?;
                }
                (Request::Release, Some(_)) | (Request::Done, None) => {}
                _ => return Err(End::OutOfTurn(state_query::PROTOCOL.name)),
            }
        }
        Ok(())
    }

    async fn query(&self, state: ChainState, query: Vec<u8>) -> Result<(), End> {
        let (version, node) = (self.version, self.node.clone());
        let answer = move || {
            let result = answer_at(&node, &node.view(), &state, version, &query);
            result.map(|result| Encoded::result(&result))
        };
        let (reply, turn) = self.backlog.build(answer).await?;
        let reply = reply?;
        let evicted = self.backlog.hold(reply.bytes());
        drop(turn);
        tokio::select! {
            sent = self.replies.send_encoded(reply) => sent,
            () = evicted => Err(End::Unread),
        }
    }

    pub async fn monitor(&self, mut requests: Receiver<monitor::Request>) -> Result<(), End> {
        use monitor::{Reply, Request};
        // With how many of its transactions the client has had.
        let mut acquired: Option<(Pending, usize)> = None;
        while let Some(request) = requests.recv().await {
            let reply = match (request, &mut acquired) {
                (Request::Acquire, _) => {
                    let pending = match acquired.take() {
                        Some((held, _)) => held.changed(self.node).await?,
                        None => Pending::of(self.node).await?,
                    };
                    Reply::Acquired(acquired.insert((pending, 0)).0.slot)
                }
                (Request::NextTx, Some((pending, sent))) => Reply::NextTx(
                    pending.txs.get(*sent).inspect(|_| *sent += 1).map(|tx| tx.to_cbor().into()),
                ),
                (Request::HasTx(id), Some((pending, _))) => Reply::HasTx(pending.tx(&id).is_some()),
                (Request::Sizes, Some((pending, _))) => Reply::Sizes(fill(pending)),
                (Request::Measures, Some((pending, _))) => Reply::Measures(fill(pending)),
                (Request::Release, Some(_)) | (Request::Done, None) => {
                    acquired = None;
                    continue;
                }
                _ => return Err(End::OutOfTurn(monitor::PROTOCOL.name)),
            };
            self.replies.send(reply).await?;
        }
        Ok(())
    }
}

fn fill(pending: &Pending) -> Fill {
    let [txs, bytes, capacity] = [pending.txs.len(), pending.bytes, pending.capacity]
        .map(|count| count.try_into().unwrap_or(u32::MAX));
    Fill { txs, bytes, capacity }
}

fn acquire(node: &Node, view: &View, target: Target) -> Result<ChainState, AcquireError> {
    let len = view.state().len();
    let view = match target {
        Target::Tip => return Ok(view.state().clone()),
        Target::Point(point) => reparo_query::view_at(view, point)?,
        Target::Settled => {
            let mut lengths = len.saturating_sub(node.rules.praos.k)..=len;
            lengths.find_map(|len| view.rewound(len)).ok_or(AcquireError::TooOld)?
        }
    };
    Ok(view.state().clone())
}

/// The indexes serve while they still reach back to the state. After that, its outputs are searched.
fn answer_at(
    node: &Node,
    view: &View,
    state: &ChainState,
    version: u64,
    query: &[u8],
) -> Result<Vec<u8>, End> {
    let (ledger, praos) = (state.ledger(), state.praos());
    let outputs_at = |addresses: &[Address]| -> Result<_, QueryError> {
        let point = praos.tip().map_or(Point::Origin, |tip| Point::Block { slot: tip.slot, hash: tip.hash });
        let Ok(view) = reparo_query::view_at(view, point) else {
            return Ok(answers::search(ledger, addresses));
        };
        let mut outputs = Vec::new();
        for address in addresses {
            for made in reparo_query::unspent(&view, &Pattern::Address(address.clone()), Walk::FORWARD)? {
                outputs.push(made.map(|made| (made.reference, made.output))?);
            }
        }
        Ok(outputs)
    };
    let previous_nonce = &|| match state.epoch().0.checked_sub(1) {
        Some(epoch) => Ok(reparo_query::epoch_summary(view, Epoch(epoch))?.nonce.into()),
        None => Ok(praos.nonces().epoch),
    };
    let facts =
        Facts { genesis: &node.genesis, ledger, praos, version, outputs_at: &outputs_at, previous_nonce };
    Ok(answers::answer(&facts, query)?)
}
