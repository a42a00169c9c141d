//! The chain-sync client: what we know of one peer's chain beyond the blocks that we hold.

use std::collections::VecDeque;

use reparo_chain::MAX_CLOCK_SKEW_MILLIS;
use reparo_consensus::{AuthenticHeader, Header, HeaderError, Nonce, PraosState};
use reparo_primitives::{Hash32, Timestamp};
use reparo_wire::{
    AnnouncedTip, Point,
    n2n::chain_sync::{self, ChainSync, TIMEOUT_MILLIS},
};

use super::{Fault, Outbox, fault::require};
use crate::{Chain, Uptime};

const PROTOCOL: &str = chain_sync::PROTOCOL.name;
const MAX_PIPELINED: u64 = 256;
/// Headers held per peer, beyond the `k` that a fork may need to draw level with us.
const LOOKAHEAD: u64 = 512;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Intersecting,
    Following,
    /// Its chain left ours more than `k` blocks ago. We only listen for it to come back.
    Diverged,
}

struct Announced {
    header: Header,
    /// Needs only headers, so the nonce of each later one is known before any body arrives.
    after: PraosState,
}

pub struct Follower {
    phase: Phase,
    /// The last block of the peer's chain that we hold, and how many blocks end there.
    base: Point,
    base_len: u64,
    /// The headers after `base`, of which `checked` holds the first ones.
    announced: VecDeque<Announced>,
    checked: VecDeque<AuthenticHeader>,
    their_len: u64,
    outstanding: u64,
    /// The peer said that it has nothing newer.
    at_their_tip: bool,
    heard_at: Uptime,
}

impl Follower {
    pub fn start(chain: &Chain, now: Uptime, outbox: &mut Outbox) -> Self {
        outbox.send(ChainSync::FindIntersect(chain.landmarks()));
        Self {
            phase: Phase::Intersecting,
            base: Point::Origin,
            base_len: 0,
            announced: VecDeque::new(),
            checked: VecDeque::new(),
            their_len: 0,
            outstanding: 0,
            at_their_tip: false,
            heard_at: now,
        }
    }

    pub fn intersect_found(
        &mut self,
        chain: &Chain,
        point: Point,
        tip: AnnouncedTip,
        now: Uptime,
    ) -> Result<(), Fault> {
        require(self.phase == Phase::Intersecting, PROTOCOL, "an intersection that we did not ask for")?;
        (self.their_len, self.heard_at) = (tip.chain_len(), now);
        self.rebase(chain, point)
    }

    pub fn await_reply(&mut self) -> Result<(), Fault> {
        require(self.outstanding > 0 && !self.at_their_tip, PROTOCOL, "AwaitReply out of turn")?;
        self.at_their_tip = true;
        Ok(())
    }

    pub fn roll_backward(
        &mut self,
        chain: &Chain,
        point: Point,
        tip: AnnouncedTip,
        now: Uptime,
    ) -> Result<(), Fault> {
        self.answered(tip, now)?;
        match self.announced.iter().position(|announced| Point::of(&announced.header) == point) {
            Some(last) => {
                self.announced.truncate(last + 1);
                self.checked.truncate(last + 1);
                Ok(())
            }
            None if self.phase == Phase::Diverged && chain.len_at(point).is_none() => Ok(()),
            None => self.rebase(chain, point),
        }
    }

    pub fn roll_forward(
        &mut self,
        chain: &Chain,
        header: &[u8],
        tip: AnnouncedTip,
        now: Uptime,
    ) -> Result<(), Fault> {
        self.answered(tip, now)?;
        if self.phase == Phase::Diverged {
            return self.diverge(chain);
        }
        let header = Header::decode(header).map_err(|cause| Fault::Malformed { what: "header", cause })?;
        if self.announced.is_empty() && header.previous() == self.base.hash() && chain.holds(&header) {
            (self.base, self.base_len) = (Point::of(&header), self.base_len + 1);
            return Ok(());
        }
        let Some(mut after) = self.praos_before(chain, self.announced.len()).cloned() else {
            return self.diverge(chain);
        };
        let params = &chain.rules().praos;
        after.check_envelope(params, &header).map_err(|cause| invalid(&header, cause))?;
        after.reapply(params, &header);
        self.announced.push_back(Announced { header, after });
        Ok(())
    }

    fn answered(&mut self, tip: AnnouncedTip, now: Uptime) -> Result<(), Fault> {
        require(self.outstanding > 0, PROTOCOL, "a reply that we did not ask for")?;
        self.outstanding -= 1;
        (self.their_len, self.at_their_tip, self.heard_at) = (tip.chain_len(), false, now);
        Ok(())
    }

    fn rebase(&mut self, chain: &Chain, point: Point) -> Result<(), Fault> {
        self.base_len = chain.len_on_any_fork(point).ok_or(Fault::LostIntersection)?;
        (self.phase, self.base) = (Phase::Following, point);
        self.announced.clear();
        self.checked.clear();
        Ok(())
    }

    /// The connection stays: the peer may be only one block astray, and need our chain to recover.
    fn diverge(&mut self, chain: &Chain) -> Result<(), Fault> {
        // Our last block of its chain may be on a fork that we have pruned. Only a deep fork needs to know better.
        if self.is_ahead_by_more_than(chain.rules().praos.k) {
            self.rebase(chain, self.base)?;
        }
        self.announced.clear();
        self.checked.clear();
        self.phase = Phase::Diverged;
        Ok(())
    }

    fn praos_before<'a>(&'a self, chain: &'a Chain, index: usize) -> Option<&'a PraosState> {
        match index.checked_sub(1) {
            Some(previous) => self.announced.get(previous).map(|announced| &announced.after),
            None => chain.state_after(self.base.hash()).map(|state| state.praos()),
        }
    }

    /// Forgets the headers whose blocks we now hold.
    pub fn advance(&mut self, chain: &Chain) -> Result<(), Fault> {
        while let Some(held) = self.announced.pop_front_if(|announced| chain.holds(&announced.header)) {
            (self.base, self.base_len) = (Point::of(&held.header), self.base_len + 1);
            self.checked.pop_front();
        }
        match self.announced.is_empty() || chain.state_after(self.base.hash()).is_some() {
            true => Ok(()),
            false => self.diverge(chain),
        }
    }

    /// Forgets a header whose block is invalid, so that one which builds on it fits nowhere.
    /// Returns false if the peer has built on it already.
    pub fn strike(&mut self, invalid: &Header) -> bool {
        self.announced.pop_back_if(|last| last.header.hash() == invalid.hash());
        self.checked.truncate(self.announced.len());
        self.announced.iter().all(|announced| announced.header.hash() != invalid.hash())
    }

    /// The unchecked headers whose slots have begun, each with its epoch's nonce.
    pub fn due(&self, chain: &Chain, now: Timestamp) -> Result<Vec<(Header, Nonce)>, Fault> {
        let start_of = |header: &Header| chain.rules().clock.start_of(header.slot());
        if let Some(Announced { header, .. }) = self.announced.back() {
            let millis = start_of(header).millis_since(now);
            if millis > MAX_CLOCK_SKEW_MILLIS {
                return Err(Fault::FromTheFuture { slot: header.slot(), millis });
            }
        }
        let unchecked = self.announced.range(self.checked.len()..);
        let due = unchecked.take_while(|announced| start_of(&announced.header) <= now);
        Ok(due.map(|announced| (announced.header.clone(), announced.after.nonces().epoch)).collect())
    }

    /// Checks the next headers as far as `authenticated` has a verdict on their signatures.
    ///
    /// The right to lead is checked too where the ledger foresees the stake. Past that it is checked when
    /// the parent's body is applied, so no gap between blocks is too long to cross.
    pub fn check(
        &mut self,
        chain: &Chain,
        authenticated: impl Fn(&Hash32) -> Option<Result<AuthenticHeader, HeaderError>>,
    ) -> Result<(), Fault> {
        let Some(base) = chain.state_after(self.base.hash()) else { return Ok(()) };
        while let Some(Announced { header, .. }) = self.announced.get(self.checked.len()) {
            let Some(verdict) = authenticated(&header.hash()) else { break };
            let authentic = verdict.map_err(|cause| invalid(header, cause))?;
            if let Some(before) = self.praos_before(chain, self.checked.len()) {
                base.foresee_issuer(chain.rules(), before, &authentic)
                    .map_err(|cause| invalid(header, cause))?;
            }
            self.checked.push_back(authentic);
        }
        Ok(())
    }

    /// Asks for as many headers as the peer claims to have, and for one if it has none.
    pub fn request_more(&mut self, chain: &Chain, now: Uptime, outbox: &mut Outbox) -> Result<(), Fault> {
        let expecting = self.phase == Phase::Intersecting || (self.outstanding > 0 && !self.at_their_tip);
        if expecting && now.since(self.heard_at) > TIMEOUT_MILLIS {
            return Err(Fault::Timeout { protocol: PROTOCOL });
        }
        let held = self.announced.len() as u64;
        let room = (chain.rules().praos.k + LOOKAHEAD).saturating_sub(held);
        let wanted = match self.phase {
            Phase::Intersecting => 0,
            _ => self.their_len.saturating_sub(self.base_len + held).clamp(1, MAX_PIPELINED).min(room),
        };
        if self.outstanding == 0 && wanted > 0 {
            self.heard_at = now;
        }
        while self.outstanding < wanted {
            self.outstanding += 1;
            outbox.send(ChainSync::RequestNext);
        }
        Ok(())
    }

    /// The authenticated headers whose blocks we lack, oldest first.
    pub fn checked(&self) -> &VecDeque<AuthenticHeader> {
        &self.checked
    }

    /// Whether the peer has told us everything, and we hold all of it.
    pub fn is_exhausted(&self) -> bool {
        self.phase == Phase::Following && self.at_their_tip && self.announced.is_empty()
    }

    pub fn holds_more_than(&self, len: u64) -> bool {
        self.their_len > len
    }

    /// Counted from the last of its blocks that we hold.
    pub fn is_ahead_by_more_than(&self, blocks: u64) -> bool {
        self.holds_more_than(self.base_len + blocks)
    }

    /// Whether, by its own word, the peer may have a longer chain that we can switch to.
    pub fn may_be_ahead(&self, chain: &Chain) -> bool {
        match self.phase {
            Phase::Intersecting => true,
            Phase::Following => self.holds_more_than(chain.len()),
            Phase::Diverged => false,
        }
    }

    /// Whether the peer may have a chain that is `margin` blocks longer than `other`'s and does not extend it.
    pub fn may_outdo(&self, other: &Self, margin: u64) -> bool {
        let extends = |last: &AuthenticHeader| {
            self.announced.iter().any(|announced| announced.header.hash() == last.header().hash())
        };
        match self.phase {
            Phase::Intersecting => true,
            Phase::Following => {
                // What it last claimed may have been on its way for long, until it says that there is no more.
                let told = self.base_len + self.announced.len() as u64;
                let is_stale = !self.at_their_tip && self.their_len <= told;
                (is_stale || self.holds_more_than(other.their_len.saturating_add(margin)))
                    && !other.checked.back().is_some_and(extends)
            }
            Phase::Diverged => false,
        }
    }

    /// The shared and the peer's chain length, if neither of us can roll back to where they part.
    pub fn deep_fork(&self, k: u64) -> Option<(u64, u64)> {
        let too_deep = self.phase == Phase::Diverged && self.their_len.saturating_sub(self.base_len) > k;
        too_deep.then_some((self.base_len, self.their_len))
    }
}

fn invalid(header: &Header, cause: HeaderError) -> Fault {
    Fault::Header { height: header.height(), cause }
}
