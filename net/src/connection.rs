//! The life of one connection: the handshake, then reading, writing and pinging side by side until one
//! of them ends it.

use std::{
    convert::Infallible,
    pin::pin,
    sync::{
        Arc,
        atomic::{AtomicU16, Ordering},
    },
    time::Duration,
};

use reparo_wire::{
    Connection, PeerEvent, PeerId,
    handshake::Handshake,
    n2n::{self, KeepAlive, Packet, VERSIONS},
};
use tokio::{net::TcpStream, sync::mpsc, time};

use super::{
    Shared,
    inbox::Inbox,
    send_queue::{Outgoing, SendQueue},
    socket::{self, End, Sink, Source},
};

/// How long a dismissed peer has to take what was queued for it.
const FAREWELL: Duration = Duration::from_millis(250);
/// Cookies start at 1, so this one means that no ping is unanswered.
const NO_PING: u16 = 0;

/// A connection whose handshake is done.
pub(super) struct Session<'a> {
    pub(super) peer: PeerId,
    shared: &'a Shared,
    source: Source<'a>,
    sink: Sink<'a>,
    details: Connection,
}

impl<'a> Session<'a> {
    pub(super) async fn open(
        shared: &'a Shared,
        stream: TcpStream,
        address: String,
        outbound: bool,
    ) -> Result<Self, End> {
        let (mut source, mut sink) = socket::split(shared, stream)?;
        let magic = shared.settings.network_magic;
        let shake = async {
            match outbound {
                true => propose(magic, &mut source, &mut sink).await,
                false => answer(magic, &mut source, &mut sink).await,
            }
        };
        let (version, terms) =
            socket::timed("shake hands", shared.settings.timeouts.handshake, shake).await?;
        let (duplex, kinship) =
            (VERSIONS.check(magic, version, &terms)?.duplex, n2n::kinship(version, outbound));
        let peer = PeerId(shared.counters.connections.fetch_add(1, Ordering::Relaxed) + 1);
        Ok(Self { peer, shared, source, sink, details: Connection { address, outbound, duplex, kinship } })
    }

    pub(super) async fn run<E: From<(PeerId, PeerEvent)>>(self, events: &mpsc::Sender<E>) -> End {
        let (peer, shared) = (self.peer, self.shared);
        let send_queue = Arc::new(SendQueue::new(shared.largest_block()));
        shared.state().send_queues.insert(peer, send_queue.clone());
        let Err(end) = self.exchange(&send_queue, events).await;
        shared.state().send_queues.remove(&peer);
        drop(send_queue);
        let _ = Inbox::new(peer, events).report(PeerEvent::Disconnected).await;
        end
    }

    async fn exchange<E: From<(PeerId, PeerEvent)>>(
        mut self,
        send_queue: &SendQueue,
        events: &mpsc::Sender<E>,
    ) -> Result<Infallible, End> {
        let inbox = || Inbox::new(self.peer, events);
        let runs_clients = self.details.outbound || self.details.duplex;
        inbox().report(PeerEvent::Connected(self.details)).await?;
        let awaited = AtomicU16::new(NO_PING);
        let mut writing = pin!(write(self.sink, send_queue, inbox()));
        let end = tokio::select! {
            Err(end) = &mut writing => {
                if matches!(end, End::Dismissed) {
                    let _ = time::timeout(FAREWELL, self.source.discard_rest()).await;
                }
                return Err(end);
            }
            Err(end) = read(&mut self.source, send_queue, inbox(), &awaited) => end,
            never = ping(send_queue, &awaited, self.shared.settings.timeouts.silence / 10), if runs_clients => {
                match never {}
            }
            end = send_queue.ended() => end,
        };
        if matches!(end, End::Dismissed) {
            let _ =
                time::timeout(FAREWELL, async { tokio::join!(writing, self.source.discard_rest()) }).await;
        }
        Err(end)
    }
}

/// A version and its terms.
type Accepted = (u64, Vec<u8>);

async fn propose(magic: u32, source: &mut Source<'_>, sink: &mut Sink<'_>) -> Result<Accepted, End> {
    sink.send(&Packet::Handshake(Handshake::Propose(VERSIONS.proposal(magic)))).await?;
    match source.next().await?.0 {
        Packet::Handshake(Handshake::Accept { version, terms }) => Ok((version, terms)),
        Packet::Handshake(Handshake::Refuse(refusal)) => Err(refusal.into()),
        _ => Err(End::Unexpected("no answer to our handshake")),
    }
}

async fn answer(magic: u32, source: &mut Source<'_>, sink: &mut Sink<'_>) -> Result<Accepted, End> {
    let (Packet::Handshake(Handshake::Propose(versions)), _) = source.next().await? else {
        return Err(End::Unexpected("a message before the handshake"));
    };
    let answer = VERSIONS.answer(magic, &versions);
    sink.send(&Packet::Handshake(answer.clone())).await?;
    match answer {
        Handshake::Accept { version, terms } => Ok((version, terms)),
        Handshake::Refuse(refusal) => Err(refusal.into()),
        _ => Err(End::Queried),
    }
}

async fn read<E: From<(PeerId, PeerEvent)>>(
    source: &mut Source<'_>,
    send_queue: &SendQueue,
    mut inbox: Inbox<'_, E>,
    awaited: &AtomicU16,
) -> Result<Infallible, End> {
    loop {
        match source.next().await? {
            (Packet::Core(message), size) => inbox.deliver(message, size).await?,
            (Packet::KeepAlive(KeepAlive::Ping(cookie)), _) => {
                send_queue.send(&Packet::KeepAlive(KeepAlive::Pong(cookie)));
            }
            (Packet::KeepAlive(KeepAlive::Pong(cookie)), _) => {
                if cookie == NO_PING || awaited.swap(NO_PING, Ordering::Relaxed) != cookie {
                    return Err(End::Unexpected("an answer to a keep-alive that we did not send"));
                }
            }
            (Packet::KeepAlive(KeepAlive::Done), _) => {}
            (Packet::Handshake(_), _) => return Err(End::Unexpected("a second handshake")),
        }
        // Buffered messages need no waiting, so a flood of them would otherwise keep the thread.
        tokio::task::coop::consume_budget().await;
    }
}

async fn write<E: From<(PeerId, PeerEvent)>>(
    mut sink: Sink<'_>,
    send_queue: &SendQueue,
    inbox: Inbox<'_, E>,
) -> Result<Infallible, End> {
    loop {
        match send_queue.try_take() {
            Some(Outgoing::Message(channel, message)) => sink.put(channel, &message).await?,
            Some(Outgoing::Flush) => {
                sink.flush().await?;
                inbox.report(PeerEvent::Flushed).await?;
            }
            Some(Outgoing::Close) => {
                sink.close().await?;
                return Err(End::Dismissed);
            }
            None => {
                sink.flush().await?;
                send_queue.filled().await;
            }
        }
    }
}

/// Gives an idle peer something to answer, so that silence means that it is gone.
async fn ping(send_queue: &SendQueue, awaited: &AtomicU16, interval: Duration) -> Infallible {
    let mut cookie = NO_PING;
    loop {
        time::sleep(interval).await;
        if awaited.load(Ordering::Relaxed) == NO_PING {
            cookie = cookie % u16::MAX + 1;
            awaited.store(cookie, Ordering::Relaxed);
            send_queue.send(&Packet::KeepAlive(KeepAlive::Ping(cookie)));
        }
    }
}
