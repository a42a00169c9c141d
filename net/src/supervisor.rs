//! Where connections come from: one listener, and a dialler for each configured peer.

use std::{
    io,
    net::SocketAddr,
    sync::{Arc, atomic::Ordering},
    time::Duration,
};

use reparo_chain::printable;
use reparo_wire::{PeerEvent, PeerId};
use tokio::{
    net::{TcpListener, TcpStream, lookup_host},
    sync::mpsc,
    task::JoinSet,
    time::{Instant, sleep, timeout},
};
use tracing::{Instrument, debug, info, info_span, warn};

use super::{Shared, connection::Session, socket::End};

/// Short, as a restarted pool misses blocks for every moment that it is not linked.
const FIRST_RETRY: Duration = Duration::from_millis(25);
const LONGEST_RETRY: Duration = Duration::from_millis(250);
/// After a failure that trying again is unlikely to mend.
const SLOW_RETRY: Duration = Duration::from_secs(5);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);

pub(super) async fn listen<E>(shared: Arc<Shared>, listener: TcpListener, events: mpsc::Sender<E>)
where
    E: From<(PeerId, PeerEvent)> + Send + 'static,
{
    let (mut connections, mut was_full) = (JoinSet::new(), false);
    loop {
        let (stream, address) = match listener.accept().await {
            Ok(accepted) => accepted,
            Err(error) => {
                warn!(%error, "cannot accept a connection");
                sleep(LONGEST_RETRY).await;
                continue;
            }
        };
        if shared.state().shunned.has(address.ip()) {
            debug!(%address, "refused a peer that was dropped a moment ago");
            continue;
        }
        while connections.try_join_next().is_some() {}
        let limit = shared.settings.max_inbound;
        let full = connections.len() >= limit;
        if full {
            shared.counters.dropped.fetch_add(1, Ordering::Relaxed);
        } else {
            let served = serve(shared.clone(), stream, address, events.clone());
            connections.spawn(served.instrument(info_span!("peer", %address, outbound = false)));
        }
        if full && !was_full {
            warn!(%address, limit, "refusing new peers; raise `connections` under [limits] to take more");
        }
        was_full = full;
    }
}

async fn serve<E>(shared: Arc<Shared>, stream: TcpStream, address: SocketAddr, events: mpsc::Sender<E>)
where
    E: From<(PeerId, PeerEvent)>,
{
    let end = match Session::open(&shared, stream, address.to_string(), false).await {
        Ok(session) => {
            let peer = session.peer;
            shared.state().callers.insert(peer, address.ip());
            let end = session.run(&events).await;
            // The core may find the fault in what a peer sent only after the peer has hung up.
            let shared = shared.clone();
            tokio::spawn(async move {
                sleep(SLOW_RETRY).await;
                shared.state().callers.remove(&peer);
            });
            end
        }
        Err(end) => end,
    };
    if end.is_offence() {
        shared.state().shunned.add(address.ip(), SLOW_RETRY);
    }
    record(&shared, &address.to_string(), &end);
}

pub(super) async fn dial<E: From<(PeerId, PeerEvent)>>(
    shared: Arc<Shared>,
    address: String,
    events: mpsc::Sender<E>,
) {
    let (mut retry, mut last_complaint) = (FIRST_RETRY, String::new());
    while !events.is_closed() {
        let opened = async { Session::open(&shared, connect(&address).await?, address.clone(), true).await };
        match opened.await {
            Ok(session) => {
                let (peer, since) = (session.peer, Instant::now());
                shared.state().cool_offs.insert(peer, Duration::ZERO);
                let end = session.run(&events).await;
                record(&shared, &address, &end);
                last_complaint.clear();
                if since.elapsed() > SLOW_RETRY {
                    retry = FIRST_RETRY;
                }
                let pause = pause_after(&end, retry);
                sleep(pause).await;
                let cool_off = shared.state().cool_offs.remove(&peer).unwrap_or_default();
                sleep(cool_off.saturating_sub(pause)).await;
            }
            Err(end) => {
                let reason = printable(&end.to_string());
                if reason != last_complaint {
                    info!(address = %printable(&address), %reason, "cannot reach a peer; still trying");
                    last_complaint = reason;
                }
                sleep(pause_after(&end, retry)).await;
            }
        }
        retry = LONGEST_RETRY.min(retry * 2);
    }
}

fn pause_after(end: &End, retry: Duration) -> Duration {
    match end {
        End::Unresolved(_) | End::Refused(_) | End::Wire(_) | End::Unexpected(_) => SLOW_RETRY,
        _ => retry,
    }
}

/// Tries each of the host's addresses in turn.
async fn connect(address: &str) -> Result<TcpStream, End> {
    let candidates: Vec<SocketAddr> = lookup_host(address).await.map_err(End::Unresolved)?.collect();
    let mut failure = io::ErrorKind::AddrNotAvailable.into();
    for candidate in candidates {
        match timeout(CONNECT_TIMEOUT, TcpStream::connect(candidate)).await {
            Ok(Ok(stream)) => return Ok(stream),
            Ok(Err(error)) => failure = error,
            Err(elapsed) => failure = elapsed.into(),
        }
    }
    Err(End::Io(failure))
}

fn record(shared: &Shared, address: &str, end: &End) {
    let (address, reason) = (printable(address), printable(&end.to_string()));
    if end.is_offence() || matches!(end, End::Refused(_)) {
        shared.counters.dropped.fetch_add(end.is_offence().into(), Ordering::Relaxed);
        warn!(%address, %reason, "dropped a peer");
    } else {
        debug!(%address, %reason, "a connection ended");
    }
}
