//! Reassembles a peer's frames into packets, in linear time and bounded memory.

use std::{collections::BTreeMap, marker::PhantomData};

use super::{
    frame::{Channel, Suite, WireError},
    scanner::Scanner,
};

/// Give it a frame with [`Demux::accept`], then call [`Demux::next_packet`] until that has no more.
/// Used so, it holds at most one message and one frame for each channel.
#[derive(Debug)]
pub struct Demux<S> {
    largest_block: usize,
    lanes: BTreeMap<Channel, Lane>,
    latest: Option<Channel>,
    suite: PhantomData<S>,
}

#[derive(Debug, Default)]
struct Lane {
    bytes: Vec<u8>,
    /// Where the next message starts.
    start: usize,
    scanner: Scanner,
}

impl<S: Suite> Demux<S> {
    /// `largest_block` counts the header and the body.
    pub fn new(largest_block: usize) -> Self {
        Self { largest_block, lanes: BTreeMap::new(), latest: None, suite: PhantomData }
    }

    pub fn allow_blocks_of(&mut self, bytes: usize) {
        self.largest_block = bytes;
    }

    pub fn accept(&mut self, channel: Channel, payload: &[u8]) {
        self.lanes.entry(channel).or_default().bytes.extend_from_slice(payload);
        self.latest = Some(channel);
    }

    /// The next packet that the latest frame completed, and its size on the wire.
    pub fn next_packet(&mut self) -> Result<Option<(S, usize)>, WireError> {
        let Some(channel) = self.latest else { return Ok(None) };
        let limit = channel.size_limit(self.largest_block);
        let lane = self.lanes.entry(channel).or_default();
        let unread = &lane.bytes[lane.start..];
        let whole = lane.scanner.scan(unread).map_err(|_| WireError::IllFormed { channel })?;
        // A string states its length first, so an oversized one is refused before it is sent.
        let size = whole.unwrap_or(lane.scanner.least_length());
        if size > limit {
            return Err(WireError::TooLarge { channel, size, limit });
        }
        if whole.is_none() {
            if lane.start > 0 {
                // A fresh vector, so that one large message does not keep its room for good.
                (lane.bytes, lane.start) = (unread.to_vec(), 0);
            }
            return Ok(None);
        }
        let packet = S::decode(channel, &unread[..size]);
        lane.start += size;
        Ok(Some((packet.map_err(|error| WireError::Undecodable { channel, error })?, size)))
    }
}
