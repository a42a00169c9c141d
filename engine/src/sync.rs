//! Turns what peers announce into our chain: authenticate headers, fetch bodies, apply them.
//!
//! Signatures are checked in parallel and blocks applied in order. No peer waits long for another.

use std::collections::BTreeMap;

use rayon::prelude::*;
use reparo_chain::{Block, BlockRefusal, CheckedBlock, storage::StoreError};
use reparo_consensus::{AuthenticHeader, Header, HeaderError, prefers};
use reparo_primitives::{Hash32, Timestamp};
use reparo_wire::PeerId;

use super::{BEHIND_BLOCKS, Engine, Fault, Follower, block_span};

/// After this long, a second peer is asked for a block that the first has not delivered.
const FETCH_PATIENCE_MILLIS: u64 = 400;
/// How long a mere claim to a better chain keeps us from catching up on another.
const OUTDONE_PATIENCE_MILLIS: u64 = 1_000;
/// A block this old when we adopt it shows that we are still catching up.
const OLD_BLOCK_MILLIS: u64 = 2_000;

impl Engine {
    pub(super) fn check_headers(&mut self, now: Timestamp) {
        let mut due = BTreeMap::new();
        self.each_peer(|peer, chain| {
            let Some(clients) = &mut peer.clients else { return Ok(()) };
            clients.follower.advance(chain)?;
            due.extend(
                clients
                    .follower
                    .due(chain, now)?
                    .into_iter()
                    .map(|(header, nonce)| (header.hash(), (header, nonce))),
            );
            Ok(())
        });
        if due.is_empty() {
            return;
        }
        // Peers announce the same headers.
        let (memo, verifier) = (&self.memo, &self.chain.rules().verifier);
        let verdicts: BTreeMap<Hash32, Result<AuthenticHeader, HeaderError>> = Vec::from_iter(due)
            .into_par_iter()
            .map(|(hash, (header, nonce))| match memo.get(&hash) {
                Some(known) => (hash, Ok(known)),
                None => (hash, verifier.authenticate(&header, nonce).inspect(|new| memo.insert(new))),
            })
            .collect();
        self.each_peer(|peer, chain| match &mut peer.clients {
            Some(clients) => clients.follower.check(chain, |hash| verdicts.get(hash).cloned()),
            None => Ok(()),
        });
    }

    pub(super) fn adopt_blocks(&mut self, now: Timestamp) -> Result<(), StoreError> {
        for id in self.peer_ids() {
            let clients = self.peers.get_mut(&id).and_then(|peer| peer.clients.as_mut());
            let blocks = clients.map(|clients| clients.fetcher.take_ready()).unwrap_or_default();
            let refusal = self.adopt_from(id, blocks, now).err();
            self.commit()?;
            match refusal {
                Some((_, BlockRefusal::UnapprovedRedaction { height, .. })) => {
                    self.default_on_credit(height)?
                }
                Some((header, cause)) => self.refuse_block(id, &header, cause),
                None => {}
            }
        }
        self.each_peer(|peer, chain| {
            peer.clients.as_mut().map_or(Ok(()), |clients| clients.follower.advance(chain))
        });
        self.call_in_credit()
    }

    fn refuse_block(&mut self, id: PeerId, header: &Header, cause: BlockRefusal) {
        let height = header.height();
        if self.peers.get_mut(&id).is_some_and(|peer| peer.excuse(header, &cause)) {
            tracing::warn!(peer = id.0, height, %cause, "a peer relayed an invalid tip; it may take that back");
        } else {
            self.drop_peer(id, Fault::Block { height, cause });
        }
    }

    fn adopt_from(
        &mut self,
        peer: PeerId,
        mut blocks: Vec<(Block, AuthenticHeader)>,
        now: Timestamp,
    ) -> Result<(), (Header, BlockRefusal)> {
        let _peer = tracing::debug_span!("peer", id = peer.0).entered();
        blocks.retain(|(block, _)| !self.chain.holds(block.header()));
        let (rules, mempool) = (self.chain.rules().clone(), &self.mempool);
        let check = |(block, authentic): (Block, AuthenticHeader)| {
            let header = block.header().clone();
            (block.check_warrants_due(&rules, now))
                .and_then(|()| CheckedBlock::verify(block, authentic, |raw| mempool.verified(raw)))
                .map_err(|cause| (header, cause))
        };
        let mut unchecked = blocks.into_iter();
        let mut checked = unchecked.next().map(check);
        while let Some(block) = checked.take().transpose()? {
            let (header, on_credit) = (block.header().clone(), block.is_redacted());
            let (height, slot) = (header.height(), header.slot());
            let _block = block_span(block.header()).entered();
            let extend = || self.chain.extend(block);
            let extended;
            // Applying takes one core, so the next block is checked meanwhile.
            (extended, checked) = match unchecked.next() {
                Some(next) => rayon::join(extend, || Some(check(next))),
                None => (extend(), None),
            };
            match extended {
                // Our chain moved on while the range was in flight.
                Err(BlockRefusal::UnknownParent) => break,
                extended => extended.map_err(|cause| (header, cause))?,
            }
            if on_credit {
                self.creditors.insert(height, peer);
            }
            if now.millis_since(rules.clock.start_of(slot)) > OLD_BLOCK_MILLIS {
                self.readiness.fetched_old_blocks(self.stopwatch.uptime());
            }
        }
        Ok(())
    }

    /// A redacted block is taken on the promise that its approval follows. The promise is broken once the
    /// peer that made it, or every peer if that one has gone, has no more blocks to give.
    fn call_in_credit(&mut self) -> Result<(), StoreError> {
        let Some(height) = self.chain.tip().oldest_debt() else {
            self.creditors.clear();
            return Ok(());
        };
        let creditor = self.creditors.get(&height).and_then(|id| self.peers.get(id)?.clients.as_ref());
        let broken = match creditor {
            Some(clients) => clients.follower.is_exhausted(),
            None => {
                self.followers().all(|follower| follower.is_exhausted())
                    && self.followers().any(|follower| follower.holds_more_than(height))
            }
        };
        if broken { self.default_on_credit(height) } else { Ok(()) }
    }

    /// Goes back to before the block, so that it is fetched whole from someone else.
    fn default_on_credit(&mut self, height: u64) -> Result<(), StoreError> {
        tracing::warn!(height, "a block was redacted without approval; fetching the chain again from there");
        let creditor = self.creditors.remove(&height);
        for id in self.peer_ids() {
            let fault = if Some(id) == creditor {
                Fault::UnapprovedRedaction { height }
            } else {
                Fault::LostIntersection
            };
            self.drop_peer(id, fault);
        }
        self.readiness.woke(self.stopwatch.uptime());
        self.chain.truncate(height)
    }

    /// A node that is far behind must not take the first chain that it hears of: once it has more than `k`
    /// blocks of a minority's fork it can never leave. So such a chain waits while a longer one may be coming.
    fn note_outdone_peers(&mut self) {
        let now = self.stopwatch.uptime();
        // One short of `k`: a node that wakes has taken a block of each chain before it hears how long they are.
        let reversible = self.chain.rules().praos.k.saturating_sub(1);
        for id in self.peer_ids() {
            let is_outdone = |follower: &Follower| {
                (follower.holds_more_than(self.chain.len() + BEHIND_BLOCKS)
                    || follower.is_ahead_by_more_than(reversible))
                    && self.followers().any(|other| other.may_outdo(follower, BEHIND_BLOCKS))
            };
            let outdone =
                self.peers[&id].clients.as_ref().is_some_and(|clients| is_outdone(&clients.follower));
            if let Some(clients) = self.peers.get_mut(&id).and_then(|peer| peer.clients.as_mut()) {
                let since = &mut clients.fetcher.outdone_since;
                *since = outdone.then(|| since.unwrap_or(now));
            }
        }
    }

    /// Asks for the bodies of every chain that beats ours, each from one peer unless that one is slow.
    pub(super) fn fetch_blocks(&mut self) {
        self.note_outdone_peers();
        let now = self.stopwatch.uptime();
        let mut wanted: Vec<(u32, PeerId, Hash32)> = Vec::new();
        for (id, clients) in self.peers.iter().filter_map(|(id, peer)| Some((*id, peer.clients.as_ref()?))) {
            let headers = clients.follower.checked();
            if let (Some(first), Some(last)) = (headers.front(), headers.back())
                && clients.fetcher.is_idle()
                && clients
                    .fetcher
                    .outdone_since
                    .is_none_or(|since| now.since(since) >= OUTDONE_PATIENCE_MILLIS)
                && prefers(last.header(), self.chain.tip_header())
            {
                wanted.push((clients.fetcher.overtaken, id, first.header().hash()));
            }
        }
        wanted.sort_unstable();
        for (_, id, first) in wanted {
            let fetchers =
                self.peers.values_mut().filter_map(|peer| peer.clients.as_mut()).map(|c| &mut c.fetcher);
            let rivals: Vec<_> =
                fetchers.filter_map(|fetcher| Some((fetcher.asked_for(first)?, fetcher))).collect();
            if rivals.iter().any(|(asked_at, _)| now.since(*asked_at) < FETCH_PATIENCE_MILLIS) {
                continue;
            }
            rivals.into_iter().for_each(|(_, slow)| slow.overtaken += 1);
            if let Some(peer) = self.peers.get_mut(&id)
                && let Some(clients) = &mut peer.clients
            {
                clients.fetcher.request(clients.follower.checked(), now, &mut peer.outbox);
            }
        }
    }
}
