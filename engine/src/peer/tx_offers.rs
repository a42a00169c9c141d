//! The tx-submission client: offers our mempool to one peer, in order, as fast as it pulls.
//!
//! A Reparo node that asks without blocking has a full mempool, and is offered only holds, out of turn.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use reparo_primitives::TxId;
use reparo_wire::n2n::tx_submission::{self, MAX_PIPELINED, TxSubmission};

use super::{Fault, Outbox, fault::require};
use crate::{Mempool, Uptime};

const PROTOCOL: &str = tx_submission::PROTOCOL.name;
const MAX_UNACKNOWLEDGED: usize = 1024;
/// One offer stands for at most this many bytes, which bounds the reply that carries them.
const MAX_OFFER_BYTES: usize = 256 * 1024;
/// A peer refuses a transaction that outruns the block it depends on, so what lingers is offered again.
const REOFFER_MILLIS: u64 = 3_000;

enum Wish {
    Ids { blocking: bool, count: usize },
    Txs(Vec<TxId>),
}

#[derive(Default)]
pub struct TxOffers {
    /// The mempool ticket after the last one offered.
    next_ticket: u64,
    unacknowledged: VecDeque<TxId>,
    /// Oldest first.
    wishes: VecDeque<Wish>,
    reoffered_at: Uptime,
    /// When each waiting hold was last offered out of turn.
    holds_offered: BTreeMap<TxId, Uptime>,
}

impl TxOffers {
    pub fn start(outbox: &mut Outbox) -> Self {
        outbox.send(TxSubmission::Init);
        Self::default()
    }

    pub fn want_ids(&mut self, blocking: bool, acknowledged: u16, wanted: u16) -> Result<(), Fault> {
        let acknowledged = usize::from(acknowledged);
        require(acknowledged <= self.unacknowledged.len(), PROTOCOL, "acknowledged more than we offered")?;
        self.unacknowledged.drain(..acknowledged);
        require(wanted > 0 || !blocking, PROTOCOL, "a blocking request for no ids")?;
        self.wish(Wish::Ids { blocking, count: wanted.into() })
    }

    pub fn want_txs(&mut self, ids: Vec<TxId>) -> Result<(), Fault> {
        // Once each, so the reply is no larger than the offers were.
        let mut offered: BTreeSet<&TxId> = self.unacknowledged.iter().collect();
        require(ids.iter().all(|id| offered.remove(id)), PROTOCOL, "asked for what we did not offer")?;
        self.wish(Wish::Txs(ids))
    }

    fn wish(&mut self, wish: Wish) -> Result<(), Fault> {
        self.wishes.push_back(wish);
        require(self.wishes.len() <= MAX_PIPELINED, PROTOCOL, "too many pipelined requests")
    }

    pub fn serve(&mut self, mempool: &Mempool, is_reparo: bool, now: Uptime, outbox: &mut Outbox) {
        while let Some(wish) = self.wishes.pop_front_if(|_| outbox.has_room()) {
            outbox.send(match wish {
                Wish::Txs(ids) => TxSubmission::Txs(ids.iter().filter_map(|id| mempool.cbor(id)).collect()),
                Wish::Ids { blocking: false, count } if is_reparo => {
                    TxSubmission::Ids(self.offer_holds(mempool, now, count))
                }
                Wish::Ids { blocking, count } => match self.next_offer(mempool, now, count) {
                    offer if offer.is_empty() && blocking => return self.wishes.push_front(wish),
                    offer => TxSubmission::Ids(offer),
                },
            });
        }
    }

    fn offer_holds(&mut self, mempool: &Mempool, now: Uptime, count: usize) -> Vec<(TxId, u32)> {
        self.holds_offered.retain(|_, at| now.since(*at) <= REOFFER_MILLIS);
        let fresh = mempool.first_holds().filter(|(id, _)| !self.holds_offered.contains_key(id));
        let count = count.min(MAX_UNACKNOWLEDGED - self.unacknowledged.len());
        let offer: Vec<_> = fresh.take(count).map(|(id, size)| (id, size as u32)).collect();
        self.holds_offered.extend(offer.iter().map(|(id, _)| (*id, now)));
        self.unacknowledged.extend(offer.iter().map(|(id, _)| id));
        offer
    }

    fn next_offer(&mut self, mempool: &Mempool, now: Uptime, count: usize) -> Vec<(TxId, u32)> {
        let all_offered = mempool.tickets_from(self.next_ticket).next().is_none();
        // An id may stand only once among the unacknowledged.
        if all_offered && self.unacknowledged.is_empty() && now.since(self.reoffered_at) > REOFFER_MILLIS {
            (self.next_ticket, self.reoffered_at) = (0, now);
        }
        let count = count.min(MAX_UNACKNOWLEDGED - self.unacknowledged.len());
        let (mut offer, mut bytes) = (Vec::new(), 0);
        for (ticket, id, size) in mempool.tickets_from(self.next_ticket).take(count) {
            if bytes >= MAX_OFFER_BYTES {
                break;
            }
            bytes += size;
            self.next_ticket = ticket + 1;
            self.unacknowledged.push_back(id);
            offer.push((id, size as u32));
        }
        offer
    }
}
