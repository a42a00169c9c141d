//! The chain-sync server: tells one peer how our chain grows and rolls back.

use reparo_chain::storage::StoreError;
use reparo_wire::{
    Point,
    n2n::chain_sync::{self, ChainSync, MAX_PIPELINED},
};

use super::{Fault, Outbox, fault::require};
use crate::Chain;

const PROTOCOL: &str = chain_sync::PROTOCOL.name;

#[derive(Default)]
pub struct HeaderServer {
    /// How many of our blocks the peer has been told of.
    sent: u64,
    owes_rollback: bool,
    intersect: Option<Vec<Point>>,
    requests: u32,
    told_to_wait: bool,
}

impl HeaderServer {
    pub fn find_intersect(&mut self, points: Vec<Point>) -> Result<(), Fault> {
        require(self.requests == 0 && self.intersect.is_none(), PROTOCOL, "FindIntersect before our reply")?;
        self.intersect = Some(points);
        Ok(())
    }

    pub fn next_header(&mut self) -> Result<(), Fault> {
        self.requests += 1;
        require(self.requests <= MAX_PIPELINED, PROTOCOL, "too many pipelined requests")
    }

    /// Our chain now shares only its first `kept` blocks with what it was.
    pub fn rolled_back(&mut self, kept: u64) {
        if kept < self.sent {
            (self.sent, self.owes_rollback) = (kept, true);
        }
    }

    pub fn serve(&mut self, chain: &Chain, outbox: &mut Outbox) -> Result<(), StoreError> {
        let served = chain.served_len();
        let tip = chain.tip_at(served);
        if let Some(points) = self.intersect.take_if(|_| outbox.has_room()) {
            let found = points.into_iter().find_map(|point| chain.len_at(point).filter(|len| *len <= served));
            outbox.send(match found {
                Some(len) => {
                    (self.sent, self.owes_rollback) = (len, true);
                    ChainSync::IntersectFound { point: chain.point_at(len), tip }
                }
                None => ChainSync::IntersectNotFound { tip },
            });
        }
        while self.requests > 0 && outbox.has_room() {
            let reply = if std::mem::take(&mut self.owes_rollback) {
                ChainSync::RollBackward { point: chain.point_at(self.sent), tip }
            } else if self.sent < served {
                self.sent += 1;
                ChainSync::RollForward { header: chain.header_at(self.sent - 1)?.bytes().clone(), tip }
            } else {
                if !std::mem::replace(&mut self.told_to_wait, true) {
                    outbox.send(ChainSync::AwaitReply);
                }
                break;
            };
            outbox.send(reply);
            self.requests -= 1;
            self.told_to_wait = false;
        }
        Ok(())
    }
}
