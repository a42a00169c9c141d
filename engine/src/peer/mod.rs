//! One connection's mini-protocols as state machines. Each refuses a message that is out of turn.

mod block_server;
mod fault;
mod fetcher;
mod follower;
mod header_server;
mod outbox;
mod tx_intake;
mod tx_offers;

use std::collections::BTreeSet;

use block_server::BlockServer;
pub use fault::Fault;
use fault::require;
use fetcher::Fetcher;
pub use follower::Follower;
use header_server::HeaderServer;
pub use outbox::Outbox;
use reparo_chain::{printable, storage::StoreError};
use reparo_primitives::Epoch;
use reparo_wire::{Connection, Hello, Message, Reply, Request};
use tx_intake::TxIntake;
use tx_offers::TxOffers;

use super::{Chain, Mempool, Uptime};

/// How long a peer may leave a request unanswered when it owes an answer at once.
const REPLY_TIMEOUT_MILLIS: u64 = 10_000;

/// The mini-protocols in which we ask.
pub struct Clients {
    pub follower: Follower,
    pub fetcher: Fetcher,
    tx_offers: TxOffers,
}

pub struct Peer {
    pub connection: Connection,
    /// `None` from a peer that is not a Reparo node, or has yet to say so.
    pub hello: Option<Hello>,
    warned_of_policy: bool,
    pub outbox: Outbox,
    /// `None` towards a peer that only follows us.
    pub clients: Option<Clients>,
    pub header_server: HeaderServer,
    block_server: BlockServer,
    pub tx_intake: TxIntake,
}

/// What a message is judged against.
pub struct Context<'a> {
    pub chain: &'a Chain,
    pub our_hello: &'a Hello,
    pub now: Uptime,
}

impl Peer {
    pub fn connected(connection: Connection, context: &Context<'_>) -> Self {
        let mut peer = Self {
            connection,
            hello: None,
            warned_of_policy: false,
            outbox: Outbox::default(),
            clients: None,
            header_server: HeaderServer::default(),
            block_server: BlockServer::default(),
            tx_intake: TxIntake::default(),
        };
        if peer.connection.outbound {
            peer.outbox.request(Request::Hello(context.our_hello.clone()));
            peer.start_clients(context);
        }
        peer
    }

    fn start_clients(&mut self, context: &Context<'_>) {
        self.clients = Some(Clients {
            follower: Follower::start(context.chain, context.now, &mut self.outbox),
            fetcher: Fetcher::default(),
            tx_offers: TxOffers::start(&mut self.outbox),
        });
    }

    /// The name that the peer gave itself, or else its address. Safe to print.
    pub fn label(&self) -> String {
        printable(self.hello.as_ref().map_or(&self.connection.address, |hello| &hello.name))
    }

    pub fn receive(&mut self, message: Message, context: &Context<'_>) -> Result<(), Fault> {
        match message {
            Message::Request(request) => self.receive_request(request, context),
            Message::Reply(reply) => self.receive_reply(reply, context),
        }
    }

    fn receive_request(&mut self, request: Request, context: &Context<'_>) -> Result<(), Fault> {
        match request {
            Request::FindIntersect(points) => self.header_server.find_intersect(points)?,
            Request::NextHeader => self.header_server.next_header()?,
            Request::ChainSyncDone => self.header_server = HeaderServer::default(),
            Request::BlockRange { from, to } => self.block_server.request_range(from, to)?,
            Request::BlockFetchDone => {}
            Request::TxInit => self.tx_intake.init()?,
            Request::TxIds(ids) => self.tx_intake.ids(ids)?,
            Request::Txs(txs) => self.tx_intake.txs(txs)?,
            Request::TxDone => self.tx_intake.done(),
            Request::Tombstone(point) => self.block_server.request_tombstone(point)?,
            Request::Hello(hello) => {
                self.introduce(hello, !self.connection.outbound)?;
                self.outbox.reply(Reply::Hello(context.our_hello.clone()));
                if self.connection.duplex {
                    self.start_clients(context);
                }
            }
        }
        Ok(())
    }

    fn receive_reply(&mut self, reply: Reply, context: &Context<'_>) -> Result<(), Fault> {
        let Context { chain, now, .. } = *context;
        let Some(Clients { follower, fetcher, tx_offers }) = &mut self.clients else {
            return require(false, "node-to-node", "a reply, though we asked nothing");
        };
        if matches!(reply, Reply::RollForward { .. } | Reply::RollBackward { .. }) {
            fetcher.their_chain_changed();
        }
        match reply {
            Reply::IntersectFound { point, tip } => follower.intersect_found(chain, point, tip, now),
            Reply::IntersectNotFound { .. } => {
                require(false, "chain-sync", "no intersection, not even the origin")
            }
            Reply::RollForward { header, tip } => follower.roll_forward(chain, &header, tip, now),
            Reply::RollBackward { point, tip } => follower.roll_backward(chain, point, tip, now),
            Reply::AwaitReply => follower.await_reply(),
            Reply::StartBatch => fetcher.start_batch(),
            Reply::NoBlocks => fetcher.no_blocks(),
            Reply::Block(cbor) => fetcher.block(cbor, self.hello.is_some(), now, &mut self.outbox),
            Reply::BatchDone => fetcher.batch_done(),
            Reply::Tombstone(tombstone) => fetcher.tombstone(tombstone, now),
            Reply::WantTxIds { blocking, acknowledged, wanted } => {
                tx_offers.want_ids(blocking, acknowledged, wanted)
            }
            Reply::WantTxs(ids) => tx_offers.want_txs(ids),
            Reply::Hello(hello) => self.introduce(hello, self.connection.outbound),
        }
    }

    fn introduce(&mut self, hello: Hello, in_turn: bool) -> Result<(), Fault> {
        require(in_turn && self.hello.replace(hello).is_none(), "repair", "a hello out of turn")
    }

    /// Holds the peer's hello against ours. Policies may differ until the first of them takes effect.
    pub fn vet(
        &mut self,
        ours: &Hello,
        partitioned_from: &BTreeSet<String>,
        epoch: Epoch,
    ) -> Result<(), Fault> {
        let Some(theirs) = &self.hello else { return Ok(()) };
        if theirs.genesis != ours.genesis {
            return Err(Fault::OtherGenesis);
        }
        if partitioned_from.contains(&theirs.name) {
            return Err(Fault::Partitioned);
        }
        let activations = theirs.policy.iter().chain(&ours.policy).map(|(_, activation)| *activation);
        match activations.min().filter(|_| theirs.policy != ours.policy) {
            Some(from) if from <= epoch => return Err(Fault::OtherPolicy { from }),
            Some(from) if !std::mem::replace(&mut self.warned_of_policy, true) => tracing::warn!(
                "{} has another repair policy; give both nodes the same one before epoch {from}, or they will part",
                self.label()
            ),
            _ => {}
        }
        Ok(())
    }

    /// Makes our next requests, and notices answers that are overdue.
    pub fn ask(&mut self, chain: &Chain, mempool: Option<&Mempool>, now: Uptime) -> Result<(), Fault> {
        if let Some(Clients { follower, fetcher, .. }) = &mut self.clients {
            follower.request_more(chain, now, &mut self.outbox)?;
            fetcher.check_deadline(now)?;
        }
        mempool.map_or(Ok(()), |mempool| self.tx_intake.pull(mempool, now, &mut self.outbox))
    }

    /// Answers the peer's requests as far as its outbox has room.
    pub fn serve(&mut self, chain: &Chain, mempool: &Mempool, now: Uptime) -> Result<(), StoreError> {
        self.header_server.serve(chain, &mut self.outbox)?;
        self.block_server.serve(chain, &mut self.outbox)?;
        if let Some(clients) = &mut self.clients {
            clients.tx_offers.serve(mempool, now, &mut self.outbox);
        }
        Ok(())
    }
}
