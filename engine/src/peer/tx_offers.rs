//! The tx-submission client: offers our mempool to one peer, in order, as fast as it pulls.

use std::collections::VecDeque;

use reparo_primitives::TxId;
use reparo_wire::Request;

use super::{Fault, Outbox, fault::require};
use crate::{Mempool, Uptime};

const PROTOCOL: &str = "tx-submission";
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
    wish: Option<Wish>,
    reoffered_at: Uptime,
}

impl TxOffers {
    pub fn start(outbox: &mut Outbox) -> Self {
        outbox.request(Request::TxInit);
        Self::default()
    }

    pub fn want_ids(&mut self, blocking: bool, acknowledged: u16, wanted: u16) -> Result<(), Fault> {
        let acknowledged = usize::from(acknowledged);
        require(acknowledged <= self.unacknowledged.len(), PROTOCOL, "acknowledged more than we offered")?;
        self.unacknowledged.drain(..acknowledged);
        let count = usize::from(wanted).min(MAX_UNACKNOWLEDGED - self.unacknowledged.len());
        self.wish(Wish::Ids { blocking, count })
    }

    pub fn want_txs(&mut self, ids: Vec<TxId>) -> Result<(), Fault> {
        // In the order offered and once each, so the reply is no larger than the offers were.
        let mut offered = self.unacknowledged.iter();
        require(
            ids.iter().all(|id| offered.any(|own| own == id)),
            PROTOCOL,
            "asked for what we did not offer",
        )?;
        self.wish(Wish::Txs(ids))
    }

    fn wish(&mut self, wish: Wish) -> Result<(), Fault> {
        require(self.wish.replace(wish).is_none(), PROTOCOL, "a request before our reply")
    }

    pub fn serve(&mut self, mempool: &Mempool, now: Uptime, outbox: &mut Outbox) {
        match self.wish.take_if(|_| outbox.has_room()) {
            Some(Wish::Txs(ids)) => {
                outbox.request(Request::Txs(ids.iter().filter_map(|id| mempool.cbor(id)).collect()));
            }
            Some(Wish::Ids { blocking, count }) => match self.next_offer(mempool, now, count) {
                offer if offer.is_empty() && blocking => self.wish = Some(Wish::Ids { blocking, count }),
                offer => outbox.request(Request::TxIds(offer)),
            },
            None => {}
        }
    }

    fn next_offer(&mut self, mempool: &Mempool, now: Uptime, count: usize) -> Vec<(TxId, u32)> {
        let all_offered = mempool.tickets_from(self.next_ticket).next().is_none();
        if all_offered && now.since(self.reoffered_at) > REOFFER_MILLIS {
            (self.next_ticket, self.reoffered_at) = (0, now);
        }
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
