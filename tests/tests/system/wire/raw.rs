//! A peer that says whatever a test tells it to.

use std::{
    io::{self, ErrorKind, Read, Write},
    net::TcpStream,
};

use reparo_wire::{
    Demux, KeepAlive, Message, Packet, Reply, Request,
    frame::{self, Channel},
    handshake::{Handshake, our_versions},
};

use super::PATIENCE;

const MAGIC: u32 = 42;

pub struct RawPeer {
    pub stream: TcpStream,
    demux: Demux,
}

impl RawPeer {
    /// Returns once the node has accepted the handshake.
    pub fn connect(address: &str) -> io::Result<Self> {
        let stream = TcpStream::connect(address)?;
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(PATIENCE))?;
        stream.set_write_timeout(Some(PATIENCE))?;
        let mut peer = Self { stream, demux: Demux::new(1 << 20) };
        peer.send(&Packet::Handshake(Handshake::Propose(our_versions(MAGIC))))?;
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

    fn send(&mut self, packet: &Packet) -> io::Result<()> {
        let (channel, bytes) = packet.encode();
        self.send_bytes(channel, &bytes)
    }

    pub fn request(&mut self, request: Request) -> io::Result<()> {
        self.send(&Packet::Core(Message::Request(request)))
    }

    pub fn reply(&mut self, reply: Reply) -> io::Result<()> {
        self.send(&Packet::Core(Message::Reply(reply)))
    }

    /// The next packet but for pings, which it answers.
    pub fn receive(&mut self) -> io::Result<Packet> {
        loop {
            match self.demux.next_packet().map_err(io::Error::other)? {
                Some((Packet::KeepAlive(KeepAlive::Ping(cookie)), _)) => {
                    self.send(&Packet::KeepAlive(KeepAlive::Pong(cookie)))?;
                }
                Some((packet, _)) => return Ok(packet),
                None => self.read_frame()?,
            }
        }
    }

    fn read_frame(&mut self) -> io::Result<()> {
        let mut header = [0; frame::HEADER_BYTES];
        self.stream.read_exact(&mut header)?;
        let (channel, length) = frame::read_header(header).map_err(io::Error::other)?;
        let mut payload = vec![0; length];
        self.stream.read_exact(&mut payload)?;
        self.demux.accept(channel, &payload);
        Ok(())
    }

    pub fn next_reply(&mut self) -> io::Result<Reply> {
        loop {
            if let Packet::Core(Message::Reply(reply)) = self.receive()? {
                return Ok(reply);
            }
        }
    }

    /// Reads on until the node makes a request that is `wanted`.
    pub fn await_request(&mut self, wanted: impl Fn(&Request) -> bool) {
        while !matches!(self.receive().unwrap(), Packet::Core(Message::Request(request)) if wanted(&request))
        {
        }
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
