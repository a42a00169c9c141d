//! The node socket: `query`'s answers in cardano-node's node-to-client protocols (`docs/socket.md`).
//!
//! Each client has its own task, and each of its mini-protocols goes at the pace at which it reads. Nothing
//! here waits on another client.

mod answers;
mod backlog;
mod connection;
mod encode;
mod protocols;
mod refusal;
mod session;
mod shapes;

use std::{io, sync::Arc, time::Duration};

pub use answers::{Facts, QueryError, answer, ledger_state_cbor, search};
pub use refusal::refusal_cbor;
use reparo_chain::printable;
use reparo_query::Node;
use tokio::{net::UnixListener, sync::Semaphore};
use tracing::{Instrument, debug, info_span, warn};

/// Further connections are closed at once.
pub const MAX_CLIENTS: usize = 128;
const ACCEPT_RETRY: Duration = Duration::from_millis(250);

/// Serves until the runtime that it is called in ends.
pub fn serve(listener: std::os::unix::net::UnixListener, node: Node) -> io::Result<()> {
    listener.set_nonblocking(true)?;
    tokio::spawn(accept(UnixListener::from_std(listener)?, node));
    Ok(())
}

async fn accept(listener: UnixListener, node: Node) {
    let (places, backlog) = (Arc::new(Semaphore::new(MAX_CLIENTS)), Arc::new(backlog::Backlog::default()));
    let mut was_full = false;
    for id in 1_u64.. {
        let stream = match listener.accept().await {
            Ok((stream, _)) => stream,
            Err(error) => {
                warn!(%error, "cannot accept a client of the node socket");
                tokio::time::sleep(ACCEPT_RETRY).await;
                continue;
            }
        };
        let place = places.clone().try_acquire_owned().ok();
        if place.is_none() && !was_full {
            warn!(limit = MAX_CLIENTS, "refusing new clients of the node socket");
        }
        was_full = place.is_none();
        let Some(place) = place else { continue };
        let (node, backlog) = (node.clone(), backlog.clone());
        let client = async move {
            let Err(end) = session::run(stream, &node, &backlog).await;
            drop(place);
            match printable(&end.to_string()) {
                reason if end.is_routine() => debug!(%reason, "a client of the node socket left"),
                reason => warn!(%reason, "dropped a client of the node socket"),
            }
        };
        tokio::spawn(client.instrument(info_span!("client", id)));
    }
}
