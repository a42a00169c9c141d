//! What reaches the engine's thread.

use reparo_engine::Engine;
use reparo_primitives::Timestamp;
use reparo_wire::{PeerEvent, PeerId};

type Call = Box<dyn FnOnce(&mut Engine, Timestamp) + Send>;

pub enum Event {
    Peer(PeerId, PeerEvent),
    Call(Call),
    Stop,
}

impl From<(PeerId, PeerEvent)> for Event {
    fn from((peer, event): (PeerId, PeerEvent)) -> Self {
        Self::Peer(peer, event)
    }
}
