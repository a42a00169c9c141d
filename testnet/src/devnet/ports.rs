//! Choosing the pools' ports, and keeping them from other programs.

use std::{io, net::SocketAddr, path::Path};

use reparo_files::{
    FileError,
    config::{Config, DEFAULT_API_PORT, Listen},
    text,
    topology::Endpoint,
};
use serde::Deserialize;
use tokio::net::TcpSocket;
use toml::Spanned;

use super::DevnetError;

/// Sockets that are bound and never listen. Linux lets a pool listen on such a port, yet never hands it out
/// as a free one, so it stays the pool's through every restart. Elsewhere ports are only checked.
pub(super) struct Reservation {
    pub listens: Vec<Listen>,
    _held: Vec<TcpSocket>,
}

pub(super) fn defaults(pools: usize) -> Vec<Listen> {
    let ports = (Endpoint::DEFAULT_PORT..=u16::MAX).zip(DEFAULT_API_PORT..=u16::MAX);
    ports.take(pools).map(|(n2n, api)| Listen::loopback(n2n, api)).collect()
}

/// The APIs from `base` up, then the node-to-node ports. A base of 0 leaves each to the system.
pub(super) fn from_base(base: u16, pools: usize) -> Result<Vec<Listen>, DevnetError> {
    let port = |offset: usize| match base {
        0 => Ok(0),
        _ => u16::try_from(usize::from(base) + offset)
            .map_err(|_| DevnetError::PortRange { base, needed: 2 * pools }),
    };
    (0..pools).map(|index| Ok(Listen::loopback(port(pools + index)?, port(index)?))).collect()
}

pub(super) fn reserve(wanted: &[Listen]) -> Result<Reservation, DevnetError> {
    let mut held = Vec::new();
    let mut hold = |address| {
        let (socket, bound) = bind(address).map_err(|cause| DevnetError::Port { address, cause })?;
        held.extend(cfg!(target_os = "linux").then_some(socket));
        Ok::<_, DevnetError>(bound)
    };
    let listens: Result<_, DevnetError> =
        wanted.iter().map(|listen| Ok(Listen { api: hold(listen.api)?, n2n: hold(listen.n2n)? })).collect();
    Ok(Reservation { listens: listens?, _held: held })
}

fn bind(address: SocketAddr) -> io::Result<(TcpSocket, SocketAddr)> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    socket.set_reuseaddr(true)?;
    socket.bind(address)?;
    let bound = socket.local_addr()?;
    Ok((socket, bound))
}

/// Where the other pools on this machine dial a pool.
pub(super) fn endpoint(listen: &Listen) -> Endpoint {
    let ip = listen.n2n.ip();
    Endpoint {
        host: if ip.is_unspecified() { "127.0.0.1".into() } else { ip.to_string() },
        port: listen.n2n.port(),
    }
}

/// A configuration's text with other addresses under `[listen]`. `path` is for errors.
pub(super) fn set_in_config(path: &Path, toml: &str, listen: Listen) -> Result<String, FileError> {
    #[derive(Deserialize)]
    struct Places {
        listen: Addresses,
    }
    #[derive(Deserialize)]
    struct Addresses {
        n2n: Spanned<String>,
        api: Spanned<String>,
    }
    let Ok(Places { listen: old }) = text::parse_toml(path, toml) else {
        // An address was left to its default, so there is no place to put it.
        return Ok(Config { listen, ..text::parse_toml(path, toml)? }.to_toml());
    };
    let (mut edits, mut toml) =
        ([(old.n2n.span(), listen.n2n), (old.api.span(), listen.api)], toml.to_owned());
    edits.sort_by_key(|(span, _)| span.start);
    edits.into_iter().rev().for_each(|(span, address)| toml.replace_range(span, &format!("\"{address}\"")));
    Ok(toml)
}
