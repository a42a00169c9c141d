//! Requests in and replies out of one client's stream.

use std::{io, time::Duration};

use reparo_wire::{
    Demux, WireError,
    frame::{self, Channel, HEADER_BYTES},
    handshake::Refusal,
    n2c::{Reply, Request},
};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt, BufReader},
    net::{
        UnixStream,
        unix::{OwnedReadHalf, OwnedWriteHalf},
    },
    sync::Mutex,
    time::Instant,
};

use crate::QueryError;

/// A large reply lets the client's other mini-protocols speak after this many bytes.
const TURN_BYTES: usize = 48 << 10;

/// Why a connection is over.
#[derive(Debug, thiserror::Error)]
pub enum End {
    #[error("{0}")]
    Closed(#[from] io::Error),
    #[error("it only asked for our versions")]
    Queried,
    #[error("it proposed no versions within {0:?}")]
    Mute(Duration),
    #[error("the handshake failed: {0}")]
    Refused(#[from] Refusal),
    #[error("{0}")]
    Wire(#[from] WireError),
    #[error("it sent a {0} message out of turn")]
    OutOfTurn(&'static str),
    #[error(transparent)]
    Query(#[from] QueryError),
    #[error("it left an answer unread, and later ones need the room")]
    Unread,
    #[error("{0}")]
    Node(#[from] reparo_query::Error),
}

impl End {
    pub fn is_routine(&self) -> bool {
        matches!(self, Self::Closed(_) | Self::Queried)
    }
}

pub fn split(stream: UnixStream, largest_tx: usize) -> (Requests, Replies) {
    let (read, write) = stream.into_split();
    (
        Requests { stream: BufReader::new(read), demux: Demux::new(largest_tx) },
        Replies { stream: Mutex::new(write), opened: Instant::now() },
    )
}

pub struct Requests {
    stream: BufReader<OwnedReadHalf>,
    demux: Demux<Request>,
}

impl Requests {
    pub async fn next(&mut self) -> Result<Request, End> {
        loop {
            if let Some((request, _)) = self.demux.next_packet()? {
                return Ok(request);
            }
            let mut header = [0; HEADER_BYTES];
            self.stream.read_exact(&mut header).await?;
            let (channel, length) = frame::read_header::<Request>(header)?;
            let mut payload = vec![0; length];
            self.stream.read_exact(&mut payload).await?;
            self.demux.accept(channel, &payload);
        }
    }
}

pub struct Replies {
    stream: Mutex<OwnedWriteHalf>,
    opened: Instant,
}

impl Replies {
    /// Returns once the client has room for all of it, however long that takes.
    pub async fn send(&self, reply: impl Reply) -> Result<(), End> {
        let (channel, message) = reply.encode();
        drop(reply);
        self.write(channel, &message).await
    }

    async fn write(&self, channel: Channel, message: &[u8]) -> Result<(), End> {
        for part in message.chunks(TURN_BYTES) {
            let mut frames = Vec::new();
            frame::write(&mut frames, channel, part, self.opened.elapsed().as_micros() as u32);
            self.stream.lock().await.write_all(&frames).await?;
        }
        Ok(())
    }
}
