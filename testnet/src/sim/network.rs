//! Connections that behave as TCP does, and the alarms that move virtual time on.
//!
//! Each direction keeps its order, so a lost segment delays all that follows it. Nodes are known by index.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use reparo_primitives::Timestamp;
use reparo_wire::{Connection, Kinship, Message, PeerEvent, PeerId};

use super::scenario::file;

const DEFAULT_DELAY_MILLIS: [u64; 2] = [1, 5];
/// Linux's shortest retransmission timeout. It doubles with each further loss, up to a limit.
const RETRANSMIT_MILLIS: u64 = 200;
const LONGEST_RETRANSMIT_MILLIS: u64 = 120_000;
/// A connection that has held data back this long may fairly be timed out.
const STALL_MILLIS: u64 = 2_000;

enum Segment {
    Event(PeerEvent),
    /// When it arrives, all before it has, and the sender is told so.
    FlushMark,
}

struct End {
    remote: usize,
    /// Each with the time that it was sent and the time that it arrives.
    inbox: VecDeque<(Timestamp, Timestamp, Segment)>,
    has_stalled: bool,
}

/// Keeps some nodes from the rest.
#[derive(PartialEq, Eq)]
pub struct Barrier {
    pub nodes: BTreeSet<usize>,
    /// Connections stay open and carry nothing, rather than break.
    pub silent: bool,
}

pub struct Network {
    pub now: Timestamp,
    rng: ChaCha8Rng,
    delay_millis: [u64; 2],
    loss: f64,
    resets: f64,
    ends: BTreeMap<(usize, PeerId), End>,
    connections_made: u64,
    barriers: Vec<Barrier>,
    alarms: BTreeSet<(Timestamp, usize)>,
}

impl Network {
    pub fn new(conditions: &file::Network, seed: u64, now: Timestamp) -> Self {
        let chance =
            |given: &Option<toml::Spanned<f64>>| given.as_ref().map_or(0.0, |chance| *chance.get_ref());
        Self {
            now,
            rng: ChaCha8Rng::seed_from_u64(seed),
            delay_millis: conditions
                .delay_millis
                .as_ref()
                .map_or(DEFAULT_DELAY_MILLIS, |delay| *delay.get_ref()),
            loss: chance(&conditions.loss),
            resets: chance(&conditions.resets),
            ends: BTreeMap::new(),
            connections_made: 0,
            barriers: Vec::new(),
            alarms: BTreeSet::new(),
        }
    }

    pub fn set_alarm(&mut self, node: usize, at: Timestamp) {
        self.alarms.insert((at.max(self.now), node));
    }

    /// Moves time to the next alarm before `limit` and returns its node, or else moves time to `limit`.
    pub fn advance(&mut self, limit: Timestamp) -> Option<usize> {
        let alarm = self.alarms.first().copied().filter(|(at, _)| *at < limit);
        self.now = alarm.map_or(limit.max(self.now), |(at, _)| at);
        alarm.inspect(|alarm| _ = self.alarms.remove(alarm)).map(|(_, node)| node)
    }

    /// `None` if a barrier is in the way.
    pub fn connect(&mut self, dialler: usize, listener: usize) -> Option<PeerId> {
        if is_barred(&self.barriers, dialler, listener) {
            return None;
        }
        self.connections_made += 1;
        let id = PeerId(self.connections_made);
        for (node, remote) in [(dialler, listener), (listener, dialler)] {
            self.ends.insert((node, id), End { remote, inbox: VecDeque::new(), has_stalled: false });
            let connection = Connection {
                address: format!("node {remote}"),
                outbound: node == dialler,
                duplex: true,
                kinship: Kinship::Reparo,
            };
            self.carry(node, id, [Segment::Event(PeerEvent::Connected(connection))]);
        }
        Some(id)
    }

    /// The node at the other end, as long as this end is open.
    pub fn remote(&self, node: usize, id: PeerId) -> Option<usize> {
        self.ends.get(&(node, id)).map(|end| end.remote)
    }

    /// Whether the network or a sleeping node has kept either end waiting for long.
    pub fn has_stalled(&self, node: usize, id: PeerId) -> bool {
        let is_overdue = |end: &End| {
            end.has_stalled
                || end.inbox.front().is_some_and(|(sent, ..)| self.now.millis_since(*sent) > STALL_MILLIS)
        };
        let mut both = [Some(node), self.remote(node, id)].into_iter().flatten();
        both.any(|node| self.ends.get(&(node, id)).is_none_or(is_overdue))
    }

    /// Sends messages in one segment.
    pub fn send(&mut self, node: usize, id: PeerId, messages: Vec<Message>) {
        let Some(remote) = self.remote(node, id) else { return };
        if self.rng.random_bool(self.resets) {
            return [node, remote].into_iter().for_each(|end| self.reset(end, id));
        }
        self.carry(
            remote,
            id,
            messages.into_iter().map(|message| Segment::Event(PeerEvent::Received(message))),
        );
    }

    pub fn flush(&mut self, node: usize, id: PeerId) {
        self.remote(node, id).into_iter().for_each(|remote| self.carry(remote, id, [Segment::FlushMark]));
    }

    /// The other end learns of it after all that was sent before.
    pub fn close(&mut self, node: usize, id: PeerId) {
        if let Some(End { remote, .. }) = self.ends.remove(&(node, id)) {
            self.carry(remote, id, [Segment::Event(PeerEvent::Disconnected)]);
        }
    }

    pub fn close_all(&mut self, node: usize) {
        let ids: Vec<PeerId> = self.ends.range(ends_of(node)).map(|((_, id), _)| *id).collect();
        ids.into_iter().for_each(|id| self.close(node, id));
    }

    /// What has reached the node by now.
    pub fn receive(&mut self, node: usize) -> Vec<(PeerId, PeerEvent)> {
        let (now, mut events, mut flushed) = (self.now, Vec::new(), Vec::new());
        for ((_, id), end) in self.ends.range_mut(ends_of(node)) {
            if end.inbox.is_empty() || is_silenced(&self.barriers, node, end.remote) {
                continue;
            }
            while let Some((sent, _, segment)) = end.inbox.pop_front_if(|(_, due, _)| *due <= now) {
                end.has_stalled |= now.millis_since(sent) > STALL_MILLIS;
                match segment {
                    Segment::Event(event) => events.push((*id, event)),
                    Segment::FlushMark => flushed.push((end.remote, *id)),
                }
            }
        }
        flushed
            .into_iter()
            .for_each(|(sender, id)| self.carry(sender, id, [Segment::Event(PeerEvent::Flushed)]));
        for (id, _) in events.iter().filter(|(_, event)| matches!(event, PeerEvent::Disconnected)) {
            self.ends.remove(&(node, *id));
        }
        events
    }

    pub fn raise(&mut self, barrier: Barrier) {
        let crossing =
            self.ends.iter().filter(|((node, _), end)| !barrier.silent && barrier.parts(*node, end.remote));
        crossing
            .map(|(key, _)| *key)
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|(node, id)| self.reset(node, id));
        self.barriers.push(barrier);
    }

    pub fn lift(&mut self, barrier: &Barrier) {
        if let Some(index) = self.barriers.iter().position(|raised| raised == barrier) {
            self.barriers.remove(index);
        }
    }

    /// What is in flight towards this end is lost.
    fn reset(&mut self, node: usize, id: PeerId) {
        self.ends.get_mut(&(node, id)).into_iter().for_each(|end| end.inbox.clear());
        self.carry(node, id, [Segment::Event(PeerEvent::Disconnected)]);
    }

    fn carry(&mut self, to: usize, id: PeerId, segments: impl IntoIterator<Item = Segment>) {
        let ([least, most], mut timeout) = (self.delay_millis, RETRANSMIT_MILLIS);
        let mut due = self.now.plus_millis(self.rng.random_range(least..=most));
        while self.rng.random_bool(self.loss) {
            (due, timeout) = (due.plus_millis(timeout), LONGEST_RETRANSMIT_MILLIS.min(timeout * 2));
        }
        let Some(end) = self.ends.get_mut(&(to, id)) else { return };
        if let Some((_, last_due, last)) = end.inbox.back() {
            if matches!(last, Segment::Event(PeerEvent::Disconnected)) {
                return;
            }
            due = due.max(*last_due);
        }
        end.inbox.extend(segments.into_iter().map(|segment| (self.now, due, segment)));
        self.alarms.insert((due, to));
    }
}

impl Barrier {
    fn parts(&self, one: usize, other: usize) -> bool {
        self.nodes.contains(&one) != self.nodes.contains(&other)
    }
}

fn is_barred(barriers: &[Barrier], one: usize, other: usize) -> bool {
    barriers.iter().any(|barrier| barrier.parts(one, other))
}

fn is_silenced(barriers: &[Barrier], one: usize, other: usize) -> bool {
    barriers.iter().any(|barrier| barrier.silent && barrier.parts(one, other))
}

fn ends_of(node: usize) -> std::ops::RangeInclusive<(usize, PeerId)> {
    (node, PeerId(0))..=(node, PeerId(u64::MAX))
}
