//! Requests in and replies out of one client's stream.

use std::{io, time::Duration};

use reparo_wire::{
    Demux, WireError,
    frame::{self, Channel, HEADER_BYTES},
    handshake::Refusal,
    n2c::{Reply, Request, state_query},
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
const TURN_BYTES: usize = 12 << 10;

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
        self.send_encoded(Encoded::of(reply)).await
    }

    pub async fn send_encoded(&self, Encoded { channel, pieces }: Encoded) -> Result<(), End> {
        for piece in pieces {
            let mut frames = Vec::new();
            frame::write(&mut frames, channel, &piece, self.opened.elapsed().as_micros() as u32);
            drop(piece);
            self.stream.lock().await.write_all(&frames).await?;
        }
        Ok(())
    }
}

/// A reply in pieces. Each is freed once it is sent, and an allocator reuses them better than one large block.
pub struct Encoded {
    channel: Channel,
    pieces: Vec<Box<[u8]>>,
}

impl Encoded {
    fn of(reply: impl Reply) -> Self {
        let (channel, message) = reply.encode();
        drop(reply);
        Self { channel, pieces: message.chunks(TURN_BYTES).map(Box::from).collect() }
    }

    /// A state query's result, which may be too large to copy whole.
    pub fn result(result: &[u8]) -> Self {
        let (start, rest) = result.split_at(result.len().min(TURN_BYTES / 2));
        let mut reply = Self::of(state_query::Reply::Result(start.into()));
        reply.pieces.extend(rest.chunks(TURN_BYTES).map(Box::from));
        reply
    }

    pub fn bytes(&self) -> usize {
        self.pieces.iter().map(|piece| piece.len()).sum()
    }
}
