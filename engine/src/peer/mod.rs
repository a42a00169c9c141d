//! One connection's mini-protocols as state machines. Each refuses a message that is out of turn.
//!
//! A peer gets cardano-node's protocol and limits until it is known to be a Reparo node.

mod block_server;
mod fault;
mod fetcher;
mod follower;
mod header_server;
mod outbox;
mod tentative;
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
use reparo_chain::{Block, BlockRefusal, printable, storage::StoreError};
use reparo_consensus::Header;
use reparo_governance::Schedule;
use reparo_primitives::Epoch;
use reparo_wire::{
    Connection, Hello, Kinship, Message,
    n2n::{BlockFetch, ChainSync, RepairSync, TxSubmission, tx_submission},
};
use tentative::InvalidTips;
pub use tx_intake::TxIntake;
use tx_offers::TxOffers;

use super::{Chain, Mempool, Uptime};

/// The mini-protocols in which we ask.
pub struct Clients {
    pub follower: Follower,
    pub fetcher: Fetcher,
    tx_offers: TxOffers,
    invalid_tips: InvalidTips,
}

impl Clients {
    /// The follower of a peer that tells of a change to its chain.
    fn moved(&mut self) -> &mut Follower {
        self.fetcher.their_chain_changed();
        &mut self.follower
    }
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
        let Connection { outbound, duplex, .. } = peer.connection;
        if outbound && peer.is_reparo() {
            peer.greet(context);
        }
        // A Reparo node that dials us is followed once it has said which chain it is on.
        if outbound || (duplex && !peer.is_reparo()) {
            peer.start_clients(context);
        }
        peer
    }

    pub fn is_reparo(&self) -> bool {
        self.connection.kinship == Kinship::Reparo
    }

    fn greet(&mut self, context: &Context<'_>) {
        self.connection.kinship = Kinship::Reparo;
        self.outbox.send(RepairSync::Hello(context.our_hello.clone()));
    }

    fn start_clients(&mut self, context: &Context<'_>) {
        self.clients.get_or_insert_with(|| Clients {
            follower: Follower::start(context.chain, context.now, &mut self.outbox),
            fetcher: Fetcher::default(),
            tx_offers: TxOffers::start(&mut self.outbox),
            invalid_tips: InvalidTips::default(),
        });
    }

    /// The name that the peer gave itself, or else its address. Safe to print.
    pub fn label(&self) -> String {
        printable(self.hello.as_ref().map_or(&self.connection.address, |hello| &hello.name))
    }

    pub fn receive(&mut self, message: Message, context: &Context<'_>) -> Result<(), Fault> {
        if self.connection.kinship == Kinship::Undecided {
            match is_from_first_release(&message) {
                Some(true) => self.greet(context),
                Some(false) => self.connection.kinship = Kinship::Plain,
                None => {}
            }
        }
        match message {
            Message::ChainSync(message) => self.receive_chain_sync(message, context),
            Message::BlockFetch(message) => self.receive_block_fetch(message, context.now),
            Message::TxSubmission(message) => self.receive_tx_submission(message),
            Message::RepairSync(message) => self.receive_repair_sync(message, context),
        }
    }

    fn receive_chain_sync(&mut self, message: ChainSync, context: &Context<'_>) -> Result<(), Fault> {
        let Context { chain, now, .. } = *context;
        let clients = asking(&mut self.clients);
        match message {
            ChainSync::FindIntersect(points) => self.header_server.find_intersect(points),
            ChainSync::RequestNext => self.header_server.next_header(),
            ChainSync::Done => {
                self.header_server = HeaderServer::default();
                Ok(())
            }
            ChainSync::IntersectFound { point, tip } => {
                clients?.follower.intersect_found(chain, point, tip, now)
            }
            ChainSync::IntersectNotFound { .. } => {
                require(false, "chain-sync", "no intersection, not even the origin")
            }
            ChainSync::RollForward { header, tip } => clients?.moved().roll_forward(chain, &header, tip, now),
            ChainSync::RollBackward { point, tip } => clients?.moved().roll_backward(chain, point, tip, now),
            ChainSync::AwaitReply => clients?.follower.await_reply(),
        }
    }

    fn receive_block_fetch(&mut self, message: BlockFetch, now: Uptime) -> Result<(), Fault> {
        let (has_tombstones, clients) = (self.is_reparo(), asking(&mut self.clients));
        match message {
            BlockFetch::RequestRange { from, to } => self.block_server.request_range(from, to),
            BlockFetch::Done => Ok(()),
            BlockFetch::StartBatch => clients?.fetcher.start_batch(),
            BlockFetch::NoBlocks => clients?.fetcher.no_blocks(),
            BlockFetch::Block(cbor) => clients?.fetcher.block(cbor, has_tombstones, now, &mut self.outbox),
            BlockFetch::BatchDone => clients?.fetcher.batch_done(),
        }
    }

    fn receive_tx_submission(&mut self, message: TxSubmission) -> Result<(), Fault> {
        let clients = asking(&mut self.clients);
        match message {
            TxSubmission::Init => self.tx_intake.init(),
            TxSubmission::Ids(ids) => self.tx_intake.ids(ids),
            TxSubmission::Txs(txs) => self.tx_intake.txs(txs),
            TxSubmission::Done => {
                self.tx_intake.done();
                Ok(())
            }
            TxSubmission::WantIds { blocking, acknowledged, wanted } => {
                clients?.tx_offers.want_ids(blocking, acknowledged, wanted)
            }
            TxSubmission::WantTxs(ids) => clients?.tx_offers.want_txs(ids),
        }
    }

    fn receive_repair_sync(&mut self, message: RepairSync, context: &Context<'_>) -> Result<(), Fault> {
        match message {
            RepairSync::Hello(hello) => {
                self.introduce(hello, !self.connection.outbound)?;
                self.connection.kinship = Kinship::Reparo;
                self.outbox.send(RepairSync::HelloReply(context.our_hello.clone()));
                if self.connection.duplex {
                    self.start_clients(context);
                }
                Ok(())
            }
            RepairSync::HelloReply(hello) => {
                self.introduce(hello, self.connection.outbound && self.is_reparo())
            }
            RepairSync::RequestTombstone(point) => self.block_server.request_tombstone(point),
            RepairSync::Tombstone(tombstone) => {
                asking(&mut self.clients)?.fetcher.tombstone(tombstone, context.now)
            }
        }
    }

    /// Whether the peer may have relayed this invalid block in good faith, before it had validated the body.
    pub fn excuse(&mut self, header: &Header, cause: &BlockRefusal) -> bool {
        let may_relay_early = !self.is_reparo() && !matches!(cause, BlockRefusal::Header(_));
        let clients = self.clients.as_mut().filter(|_| may_relay_early);
        clients.is_some_and(|clients| clients.follower.strike(header) && clients.invalid_tips.excuse(header))
    }

    fn introduce(&mut self, hello: Hello, in_turn: bool) -> Result<(), Fault> {
        require(in_turn && self.hello.replace(hello).is_none(), "repair", "a hello out of turn")
    }

    /// Holds the peer's hello against ours. Schedules may differ until the difference takes effect.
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
        match Schedule::parting(&ours.policy, &theirs.policy) {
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
        let is_reparo = self.is_reparo();
        if let Some(Clients { follower, fetcher, .. }) = &mut self.clients {
            follower.request_more(chain, now, &mut self.outbox)?;
            fetcher.check_deadline(is_reparo, now)?;
        }
        mempool.map_or(Ok(()), |mempool| self.tx_intake.pull(mempool, is_reparo, now, &mut self.outbox))
    }

    /// Answers the peer's requests as far as its outbox has room.
    pub fn serve(&mut self, chain: &Chain, mempool: &Mempool, now: Uptime) -> Result<(), StoreError> {
        self.header_server.serve(chain, &mut self.outbox)?;
        let is_reparo = self.is_reparo();
        self.block_server.serve(chain, is_reparo, &mut self.outbox)?;
        if let Some(clients) = &mut self.clients {
            clients.tx_offers.serve(mempool, is_reparo, now, &mut self.outbox);
        }
        Ok(())
    }
}

fn asking(clients: &mut Option<Clients>) -> Result<&mut Clients, Fault> {
    clients
        .as_mut()
        .ok_or(Fault::Protocol { protocol: "node-to-node", problem: "a reply, though we asked nothing" })
}

/// Reparo 0.1.0 waits for a hello, and shows itself only by two things that cardano-node never does: it asks
/// for more ids than the window holds, and it serves redacted bodies. `None` if the message does not tell.
fn is_from_first_release(message: &Message) -> Option<bool> {
    match message {
        Message::TxSubmission(TxSubmission::WantIds { wanted, .. }) => {
            Some(*wanted == tx_submission::REPARO_WINDOW)
        }
        Message::BlockFetch(BlockFetch::Block(cbor)) => {
            matches!(Block::decode(cbor.clone(), None), Err(BlockRefusal::BodyHash { .. })).then_some(true)
        }
        _ => None,
    }
}
