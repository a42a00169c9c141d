//! A peer written from the network specification and cardano-node's checks. It shares no code with the node's
//! mini-protocols, and panics where cardano-node would hang up.

use std::{
    collections::{BTreeMap, VecDeque},
    io::{ErrorKind, Read, Write},
    net::{TcpListener, TcpStream},
    time::{Duration, Instant},
};

use reparo_chain::Block;
use reparo_ledger::VerifiedTx;
use reparo_primitives::{
    TxId,
    cbor::{self, DecodeError, Reader, Writer},
};

use crate::wire::PATIENCE;

const HANDSHAKE: u16 = 0;
const CHAIN_SYNC: u16 = 2;
const BLOCK_FETCH: u16 = 3;
const TX_SUBMISSION: u16 = 4;
const KEEP_ALIVE: u16 = 8;
/// Marks the frames of a mini-protocol's server.
const RESPONDER: u16 = 0x8000;
pub const REPAIR: u16 = 21_072;
/// Magic 42, duplex, no peer sharing, no query.
const TERMS: [u8; 6] = [0x84, 0x18, 42, 0xf4, 0, 0xf4];

pub struct Peer {
    stream: TcpStream,
    unframed: Vec<u8>,
    lanes: BTreeMap<u16, Vec<u8>>,
    pub has_hung_up: bool,
    pub chain: Vec<Block>,
    /// How many blocks the node has been told of, and whether it is yet to hear of a rollback to there.
    told: (usize, bool),
    requests: usize,
    is_node_waiting: bool,
    pub mempool: VecDeque<VerifiedTx>,
    /// The most ids that may stand unacknowledged.
    pub window: usize,
    unacknowledged: Vec<VerifiedTx>,
    blocked_for: Option<usize>,
    /// Whether the node has opened tx-submission, and its replies there.
    pub is_node_offering: bool,
    pub offers: Vec<Vec<TxId>>,
    pub bodies: Vec<Vec<u8>>,
    /// The label of each repair message heard. `None` for a peer that does not know that mini-protocol.
    pub repair_labels: Option<Vec<u64>>,
}

impl Peer {
    /// Takes the node's call, and passes over the versions that it does not know.
    pub fn accept(listener: &TcpListener, version: u64) -> Self {
        let mut peer = Self::on(listener.accept().unwrap().0);
        let (proposal, mut offered) = (peer.await_handshake(HANDSHAKE), Vec::new());
        let r = &mut Reader::new(&proposal[2..]);
        r.entries(|r| Ok::<_, DecodeError>((r.u64()?, r.raw()?)).map(|entry| offered.push(entry))).unwrap();
        assert!(proposal[..2] == [0x82, 0] && offered.is_sorted() && offered.contains(&(version, &TERMS)));
        peer.send(HANDSHAKE | RESPONDER, |w| w.array(3).uint(1u8).uint(version).raw(&TERMS));
        peer
    }

    pub fn dial(address: &str, versions: &[u64]) -> Self {
        let mut peer = Self::on(TcpStream::connect(address).unwrap());
        peer.send(HANDSHAKE, |w| {
            let table = w.array(2).uint(0u8).map(versions.len());
            versions.iter().fold(table, |w, version| w.uint(*version).raw(&TERMS))
        });
        let accepted = cbor::encode(|w| _ = w.array(3).uint(1u8).uint(*versions.last().unwrap()).raw(&TERMS));
        assert_eq!(peer.await_handshake(HANDSHAKE | RESPONDER), accepted);
        peer
    }

    fn on(stream: TcpStream) -> Self {
        stream.set_read_timeout(Some(Duration::from_millis(20))).unwrap();
        Self {
            stream,
            unframed: Vec::new(),
            lanes: BTreeMap::new(),
            has_hung_up: false,
            chain: Vec::new(),
            told: (0, true),
            requests: 0,
            is_node_waiting: false,
            mempool: VecDeque::new(),
            window: 10,
            unacknowledged: Vec::new(),
            blocked_for: None,
            is_node_offering: false,
            offers: Vec::new(),
            bodies: Vec::new(),
            repair_labels: None,
        }
    }

    pub fn send(&mut self, channel: u16, write: impl FnOnce(&mut Writer) -> &mut Writer) {
        for part in cbor::encode(|w| _ = write(w)).chunks(12_288) {
            let frame = [&[0; 4], &channel.to_be_bytes()[..], &(part.len() as u16).to_be_bytes(), part];
            self.has_hung_up |= self.stream.write_all(&frame.concat()).is_err();
        }
    }

    pub fn offer_txs(&mut self) {
        self.send(TX_SUBMISSION, |w| w.array(1).uint(6u8));
    }

    pub fn request_ids(&mut self, blocking: bool, acknowledged: u16, wanted: u16) {
        self.send(TX_SUBMISSION | RESPONDER, |w| {
            w.array(4).uint(0u8).bool(blocking).uint(acknowledged).uint(wanted)
        });
    }

    pub fn request_txs(&mut self, ids: &[TxId]) {
        self.send(TX_SUBMISSION | RESPONDER, |w| {
            ids.iter().fold(w.array(2).uint(2u8).begin_array(), write_id).end()
        });
    }

    pub fn roll_back(&mut self, blocks: usize) {
        self.chain.truncate(self.chain.len() - blocks);
        self.told = (self.told.0.min(self.chain.len()), true);
    }

    /// Serves the node until `done`.
    #[track_caller]
    pub fn run_until(&mut self, done: impl Fn(&Self) -> bool) {
        let began = Instant::now();
        while !done(self) {
            assert!(!self.has_hung_up, "the node hung up");
            assert!(began.elapsed() < PATIENCE, "nothing more happens");
            self.volunteer();
            self.read_frames();
            for channel in Vec::from_iter(self.lanes.keys().copied()) {
                while let Some(message) = self.take(channel) {
                    self.handle(channel, &mut Reader::new(&message)).unwrap();
                }
            }
        }
    }

    fn await_handshake(&mut self, channel: u16) -> Vec<u8> {
        reparo_tests::process::wait_for("the handshake", || {
            self.read_frames();
            self.take(channel)
        })
    }

    fn read_frames(&mut self) {
        let mut buffer = [0; 1 << 16];
        match self.stream.read(&mut buffer) {
            Ok(length @ 1..) => self.unframed.extend(&buffer[..length]),
            Err(cause) if cause.kind() == ErrorKind::WouldBlock => {}
            _ => self.has_hung_up = true,
        }
        while let [_, _, _, _, a, b, c, d, ref rest @ ..] = self.unframed[..]
            && let Some(payload) = rest.get(..u16::from_be_bytes([c, d]).into())
        {
            self.lanes.entry(u16::from_be_bytes([a, b])).or_default().extend(payload);
            self.unframed.drain(..8 + payload.len());
        }
    }

    fn take(&mut self, channel: u16) -> Option<Vec<u8>> {
        let lane = self.lanes.get_mut(&channel)?;
        let length = Reader::new(lane).raw().ok()?.len();
        Some(lane.drain(..length).collect())
    }

    fn handle(&mut self, channel: u16, r: &mut Reader<'_>) -> Result<(), DecodeError> {
        const TX_SERVER: u16 = TX_SUBMISSION | RESPONDER;
        match (channel, r.array().and_then(|_| r.u64())?) {
            (CHAIN_SYNC, 0) => self.requests += 1,
            (CHAIN_SYNC, 4) => {
                let found = r.list(|r| self.read_point(r))?.into_iter().flatten().next().unwrap();
                self.told = (found, true);
                self.announce(5, &self.point(found));
            }
            (BLOCK_FETCH, 0) => {
                let range = self.read_point(r)?.zip(self.read_point(r)?);
                self.serve_blocks(range.map(|(from, to)| self.chain[from - 1..to].to_vec()));
            }
            (TX_SUBMISSION, 6) => assert!(!std::mem::replace(&mut self.is_node_offering, true)),
            (TX_SUBMISSION, 1) => {
                self.offers.push(r.list(|r| r.record("an offer", 2, |r| Ok((read_id(r)?, r.u64()?).0)))?);
            }
            (TX_SUBMISSION, 3) => self.bodies.extend(r.list(|r| {
                r.record("a transaction", 2, |r| Ok((r.u64()?, r.tag()?, r.bytes()?.to_vec()).2))
            })?),
            (TX_SERVER, 0) => self.heed_id_request(r.bool()?, r.uint()?, r.uint()?),
            (TX_SERVER, 2) => {
                let offered =
                    |id| self.unacknowledged.iter().find(|tx| tx.id() == id).expect("it is on offer");
                let txs: Vec<_> = r.list(read_id)?.into_iter().map(|id| offered(id).to_cbor()).collect();
                self.send(TX_SUBMISSION, |w| {
                    txs.iter().fold(w.array(2).uint(3u8).begin_array(), embed).end()
                });
            }
            (KEEP_ALIVE, 0) => {
                let cookie = r.u64()?;
                self.send(KEEP_ALIVE | RESPONDER, |w| w.array(2).uint(1u8).uint(cookie));
            }
            (_, label) if channel & !RESPONDER == REPAIR => {
                self.repair_labels.as_mut().expect("an unknown mini-protocol is fatal").push(label);
            }
            unexpected => panic!("no such message may come: {unexpected:?}"),
        }
        Ok(())
    }

    /// The checks of `TxSubmission/Outbound.hs`. The node's requests all block.
    fn heed_id_request(&mut self, blocking: bool, acknowledged: usize, wanted: usize) {
        assert!(blocking && wanted > 0 && self.blocked_for.replace(wanted).is_none());
        assert_eq!(acknowledged, self.unacknowledged.len(), "a blocking request leaves nothing open");
        assert!(wanted <= self.window, "{wanted} ids are too many");
        self.unacknowledged.clear();
    }

    pub fn is_asked_for(&self, ids: usize) -> bool {
        self.blocked_for == Some(ids)
    }

    fn serve_blocks(&mut self, blocks: Option<Vec<Block>>) {
        let channel = BLOCK_FETCH | RESPONDER;
        let Some(blocks) = blocks else { return self.send(channel, |w| w.array(1).uint(3u8)) };
        self.send(channel, |w| w.array(1).uint(2u8));
        for block in blocks {
            self.send(channel, |w| {
                w.array(2).uint(4u8).tag(24).bytes([&[0x82, 7], &block.cbor()[..]].concat())
            });
        }
        self.send(channel, |w| w.array(1).uint(5u8));
    }

    /// Answers what was waiting for our chain or mempool to change.
    fn volunteer(&mut self) {
        while self.requests > 0 && self.told != (self.chain.len(), false) {
            if std::mem::take(&mut self.told.1) {
                self.announce(3, &self.point(self.told.0));
            } else {
                let header = self.chain[self.told.0].header().bytes().to_vec();
                self.announce(2, &cbor::encode(|w| _ = embed(w, &header)));
                self.told.0 += 1;
            }
            (self.requests, self.is_node_waiting) = (self.requests - 1, false);
        }
        if self.requests > 0 && !std::mem::replace(&mut self.is_node_waiting, true) {
            self.send(CHAIN_SYNC | RESPONDER, |w| w.array(1).uint(1u8));
        }
        if let Some(wanted) = self.blocked_for.take_if(|_| !self.mempool.is_empty()) {
            let txs: Vec<_> = self.mempool.drain(..wanted.min(self.mempool.len())).collect();
            self.send(TX_SUBMISSION, |w| {
                let list = w.array(2).uint(1u8).begin_array();
                txs.iter().fold(list, |w, tx| write_id(w.array(2), &tx.id()).uint(tx.size())).end()
            });
            self.unacknowledged = txs;
        }
    }

    fn announce(&mut self, label: u8, item: &[u8]) {
        let (tip, height) = (self.point(self.chain.len()), self.chain.len().saturating_sub(1) as u64);
        self.send(CHAIN_SYNC | RESPONDER, |w| {
            w.array(3).uint(label).raw(item).array(2).raw(&tip).uint(height)
        });
    }

    fn point(&self, blocks: usize) -> Vec<u8> {
        cbor::encode(|w| match self.chain[..blocks].last().map(Block::header) {
            Some(header) => _ = w.array(2).uint(header.slot().0).bytes(header.hash()),
            None => _ = w.array(0),
        })
    }

    /// How many of our blocks end at the point.
    fn read_point(&self, r: &mut Reader<'_>) -> Result<Option<usize>, DecodeError> {
        let point = r.raw()?;
        Ok((0..=self.chain.len()).find(|blocks| self.point(*blocks) == point))
    }
}

fn embed(w: &mut Writer, item: impl AsRef<[u8]>) -> &mut Writer {
    w.array(2).uint(6u8).tag(24).bytes(item)
}

fn write_id<'w>(w: &'w mut Writer, id: &TxId) -> &'w mut Writer {
    w.array(2).uint(6u8).bytes(id)
}

fn read_id(r: &mut Reader<'_>) -> Result<TxId, DecodeError> {
    r.record("an id", 2, |r| r.u64().and_then(|_| r.hash()))
}
