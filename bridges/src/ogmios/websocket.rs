//! A WebSocket. The library works on two buffers, and this module does the waiting.

use std::{collections::VecDeque, io};

use axum::{
    body::{Body, Bytes},
    extract::Request,
    response::Response,
};
use hyper::upgrade::Upgraded;
use hyper_util::rt::TokioIo;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tungstenite::{
    Error, Message,
    protocol::{
        CloseFrame, Role, WebSocketConfig,
        frame::{
            Frame,
            coding::{CloseCode, Data, OpCode},
        },
    },
};

use crate::{
    http::MAX_MESSAGE_BYTES,
    text::{READ_PATIENCE, Text},
};

const READ_BYTES: usize = 8 << 10;

#[derive(Default)]
struct Buffers {
    received: VecDeque<u8>,
    to_send: Vec<u8>,
}

impl io::Read for Buffers {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if self.received.is_empty() {
            Err(io::ErrorKind::WouldBlock.into())
        } else {
            self.received.read(into)
        }
    }
}

impl io::Write for Buffers {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        io::Write::write(&mut self.to_send, bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The answer to a handshake, or what is wrong with it.
pub fn accept(request: &Request) -> Result<Response, String> {
    tungstenite::handshake::server::create_response_with_body(request, Body::empty)
        .map_err(|cause| cause.to_string())
}

pub struct WebSocket {
    connection: TokioIo<Upgraded>,
    protocol: tungstenite::WebSocket<Buffers>,
}

impl WebSocket {
    pub fn new(connection: Upgraded) -> Self {
        let config = WebSocketConfig::default()
            .read_buffer_size(READ_BYTES)
            .max_message_size(Some(MAX_MESSAGE_BYTES))
            .max_frame_size(Some(MAX_MESSAGE_BYTES));
        let protocol =
            tungstenite::WebSocket::from_raw_socket(Buffers::default(), Role::Server, Some(config));
        Self { connection: TokioIo::new(connection), protocol }
    }

    /// Safe to cancel. Pass what it gives to [`Self::open`].
    pub async fn receive(&mut self) -> io::Result<Result<Message, Error>> {
        loop {
            match self.protocol.read() {
                Err(Error::Io(cause)) if cause.kind() == io::ErrorKind::WouldBlock => {}
                received => return Ok(received),
            }
            let mut bytes = [0; READ_BYTES];
            match self.connection.read(&mut bytes).await? {
                0 => return Err(io::ErrorKind::UnexpectedEof.into()),
                length => self.protocol.get_mut().received.extend(&bytes[..length]),
            }
        }
    }

    /// The content of a message that has one. It answers pings, and ends the conversation on a close or a fault.
    pub async fn open(&mut self, received: Result<Message, Error>) -> io::Result<Option<Bytes>> {
        let cause = match received {
            Ok(message @ (Message::Text(_) | Message::Binary(_))) => return Ok(Some(message.into_data())),
            Ok(_) => return self.flush().await.map(|()| None),
            Err(cause) => cause,
        };
        let (code, reason) = match cause {
            Error::Capacity(_) => {
                (CloseCode::Size, format!("a message has at most {MAX_MESSAGE_BYTES} bytes"))
            }
            _ => (CloseCode::Protocol, "this breaks the WebSocket protocol".into()),
        };
        let _ = self.protocol.close(Some(CloseFrame { code, reason: reason.into() }));
        self.flush().await.and(Err(io::Error::other(cause)))
    }

    /// One message, in a frame for each piece.
    pub async fn send(&mut self, mut text: Text) -> io::Result<()> {
        let mut kind = Data::Text;
        while let Some(piece) = text.next().await {
            let frame = Frame::message(piece?, OpCode::Data(kind), text.is_done());
            self.protocol.write(Message::Frame(frame)).map_err(io::Error::other)?;
            self.flush().await?;
            kind = Data::Continue;
        }
        Ok(())
    }

    async fn flush(&mut self) -> io::Result<()> {
        let flushed = self.protocol.flush().map_err(io::Error::other);
        let bytes = std::mem::take(&mut self.protocol.get_mut().to_send);
        tokio::time::timeout(READ_PATIENCE, self.connection.write_all(&bytes)).await?.and(flushed)
    }
}
