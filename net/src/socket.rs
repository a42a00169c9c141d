//! Packets in and frames out of one TCP stream, each step under its timeout.

use std::{io, sync::atomic::Ordering, time::Duration};

use reparo_wire::{
    Demux, WireError,
    frame::{self, Channel, HEADER_BYTES},
    handshake::Refusal,
    n2n::Packet,
};
use tokio::{
    io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader},
    net::{
        TcpStream,
        tcp::{OwnedReadHalf, OwnedWriteHalf},
    },
    time::Instant,
};

use super::{Shared, patience::within};

const BUFFER_BYTES: usize = 64 << 10;

/// Why a connection is over.
#[derive(Debug, thiserror::Error)]
pub(super) enum End {
    #[error("this node closed the connection")]
    Dismissed,
    #[error("the peer closed the connection")]
    Closed,
    #[error("it only asked for our versions")]
    Queried,
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("the host name does not resolve: {0}")]
    Unresolved(io::Error),
    #[error("the handshake failed: {0}")]
    Refused(#[from] Refusal),
    #[error("{0}")]
    Wire(#[from] WireError),
    #[error("it sent {0}")]
    Unexpected(&'static str),
    #[error("it took over {limit:?} to {task}")]
    TooSlow { task: &'static str, limit: Duration },
    #[error("it left over {limit} bytes unread")]
    Backlog { limit: usize },
}

impl End {
    /// The peer broke a rule or a limit.
    pub(super) fn is_offence(&self) -> bool {
        matches!(self, Self::Wire(_) | Self::Unexpected(_) | Self::TooSlow { .. } | Self::Backlog { .. })
    }
}

/// Gives the peer `limit` to do its `task`.
pub(super) async fn timed<T>(
    task: &'static str,
    limit: Duration,
    work: impl Future<Output = Result<T, End>>,
) -> Result<T, End> {
    within(limit, work).await.unwrap_or(Err(End::TooSlow { task, limit }))
}

pub(super) fn split(shared: &Shared, stream: TcpStream) -> Result<(Source<'_>, Sink<'_>), End> {
    stream.set_nodelay(true)?;
    let (read, write) = stream.into_split();
    let demux = Demux::new(shared.largest_block());
    Ok((
        Source { shared, stream: BufReader::with_capacity(BUFFER_BYTES, read), demux },
        Sink { shared, stream: write, frames: Vec::new(), opened: Instant::now() },
    ))
}

pub(super) struct Source<'a> {
    shared: &'a Shared,
    stream: BufReader<OwnedReadHalf>,
    demux: Demux<Packet>,
}

impl Source<'_> {
    /// The next packet and its size.
    pub(super) async fn next(&mut self) -> Result<(Packet, usize), End> {
        let timeouts = self.shared.settings.timeouts;
        loop {
            if let Some(received) = self.demux.next_packet()? {
                return Ok(received);
            }
            timed("send anything", timeouts.silence, self.await_bytes()).await?;
            timed("finish a frame", timeouts.frame, self.read_frame()).await?;
        }
    }

    async fn await_bytes(&mut self) -> Result<(), End> {
        if self.stream.fill_buf().await?.is_empty() { Err(End::Closed) } else { Ok(()) }
    }

    async fn read_frame(&mut self) -> Result<(), End> {
        let mut header = [0; HEADER_BYTES];
        self.stream.read_exact(&mut header).await?;
        let (channel, length) = frame::read_header::<Packet>(header)?;
        let mut payload = vec![0; length];
        self.stream.read_exact(&mut payload).await?;
        self.demux.allow_blocks_of(self.shared.largest_block());
        self.demux.accept(channel, &payload);
        self.shared.counters.bytes_received.fetch_add((HEADER_BYTES + length) as u64, Ordering::Relaxed);
        Ok(())
    }

    /// Reads until the peer closes. Closing over unread bytes would reset the connection, and the peer
    /// might lose our last words.
    pub(super) async fn discard_rest(&mut self) {
        let _ = tokio::io::copy(&mut self.stream, &mut tokio::io::sink()).await;
    }
}

pub(super) struct Sink<'a> {
    shared: &'a Shared,
    stream: OwnedWriteHalf,
    frames: Vec<u8>,
    opened: Instant,
}

impl Sink<'_> {
    /// Small messages gather until [`Sink::flush`], so that a burst takes one system call.
    pub(super) async fn put(&mut self, channel: Channel, message: &[u8]) -> Result<(), End> {
        frame::write(&mut self.frames, channel, message, self.opened.elapsed().as_micros() as u32);
        if self.frames.len() >= BUFFER_BYTES { self.flush().await } else { Ok(()) }
    }

    pub(super) async fn flush(&mut self) -> Result<(), End> {
        for chunk in std::mem::take(&mut self.frames).chunks(BUFFER_BYTES) {
            let write = async { Ok(self.stream.write_all(chunk).await?) };
            timed("read what we sent", self.shared.settings.timeouts.write, write).await?;
            self.shared.counters.bytes_sent.fetch_add(chunk.len() as u64, Ordering::Relaxed);
        }
        Ok(())
    }

    pub(super) async fn send(&mut self, packet: &Packet) -> Result<(), End> {
        let (channel, message) = packet.encode();
        self.put(channel, &message).await?;
        self.flush().await
    }

    pub(super) async fn close(&mut self) -> Result<(), End> {
        self.flush().await?;
        Ok(self.stream.shutdown().await?)
    }
}
