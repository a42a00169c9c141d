//! A peer that says whatever a test tells it to.

use std::{
    io::{self, ErrorKind, Read, Write},
    net::TcpStream,
};

use reparo_wire::{
    Demux, Message,
    frame::{self, Channel},
    handshake::Handshake,
    n2n::{ChainSync, KeepAlive, Packet, VERSIONS},
};

use super::PATIENCE;

const MAGIC: u32 = 42;

pub struct RawPeer {
    pub stream: TcpStream,
    demux: Demux<Packet>,
}

impl RawPeer {
    /// Returns once the node has accepted the handshake.
    pub fn connect(address: &str) -> io::Result<Self> {
        let stream = TcpStream::connect(address)?;
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(PATIENCE))?;
        stream.set_write_timeout(Some(PATIENCE))?;
        let mut peer = Self { stream, demux: Demux::new(1 << 20) };
        peer.send_packet(&Packet::Handshake(Handshake::Propose(VERSIONS.proposal(MAGIC))))?;
        match peer.receive()? {
            Packet::Handshake(Handshake::Accept { .. }) => Ok(peer),
            other => Err(io::Error::other(format!("{other:?}"))),
        }
    }

    pub fn send_bytes(&mut self, channel: Channel, bytes: &[u8]) -> io::Result<()> {
        let mut frames = Vec::new();
        frame::write(&mut frames, channel, bytes, 0);
        self.stream.write_all(&frames)
    }

    fn send_packet(&mut self, packet: &Packet) -> io::Result<()> {
        let (channel, bytes) = packet.encode();
        self.send_bytes(channel, &bytes)
    }

    pub fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        self.send_packet(&Packet::Core(message.into()))
    }

    /// The next packet but for pings, which it answers.
    pub fn receive(&mut self) -> io::Result<Packet> {
        loop {
            match self.demux.next_packet().map_err(io::Error::other)? {
                Some((Packet::KeepAlive(KeepAlive::Ping(cookie)), _)) => {
                    self.send_packet(&Packet::KeepAlive(KeepAlive::Pong(cookie)))?;
                }
                Some((packet, _)) => return Ok(packet),
                None => self.read_frame()?,
            }
        }
    }

    fn read_frame(&mut self) -> io::Result<()> {
        let mut header = [0; frame::HEADER_BYTES];
        self.stream.read_exact(&mut header)?;
        let (channel, length) = frame::read_header::<Packet>(header).map_err(io::Error::other)?;
        let mut payload = vec![0; length];
        self.stream.read_exact(&mut payload)?;
        self.demux.accept(channel, &payload);
        Ok(())
    }

    /// The next message of chain-sync.
    pub fn next_reply(&mut self) -> io::Result<ChainSync> {
        loop {
            if let Packet::Core(Message::ChainSync(reply)) = self.receive()? {
                return Ok(reply);
            }
        }
    }

    /// Reads on until the node sends a message that is `wanted`.
    pub fn await_message(&mut self, wanted: impl Fn(&Message) -> bool) {
        while !matches!(self.receive().unwrap(), Packet::Core(message) if wanted(&message)) {}
    }
}

/// Reads until the node hangs up, and returns what it said.
#[track_caller]
pub fn await_close(stream: &mut TcpStream) -> Vec<u8> {
    let mut said = Vec::new();
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    if let Err(cause) = stream.read_to_end(&mut said) {
        assert_eq!(cause.kind(), ErrorKind::ConnectionReset, "the node kept the connection");
    }
    said
}
