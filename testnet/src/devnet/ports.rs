//! Choosing the pools' ports, and keeping them from other programs.

use std::{
    io,
    net::{IpAddr, Ipv4Addr, SocketAddr},
    path::Path,
};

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

/// Where Ogmios and Kupo listen unless told otherwise.
const BRIDGE_PORTS: [usize; 2] = [1337, 1442];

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

/// Gives Ogmios and Kupo a port in each pool that has none: their usual ones, or those after `base`'s block.
pub(super) fn with_bridges(mut listens: Vec<Listen>, base: Option<u16>) -> Vec<Listen> {
    let pools = listens.len();
    let firsts = base.map_or(BRIDGE_PORTS, |base| [2, 3].map(|nth| usize::from(base) + nth * pools));
    for (index, listen) in listens.iter_mut().enumerate() {
        for (bridge, first) in [&mut listen.ogmios, &mut listen.kupo].into_iter().zip(firsts) {
            let port = u16::try_from(first + index).ok().filter(|_| base != Some(0));
            bridge.get_or_insert(SocketAddr::new(Ipv4Addr::LOCALHOST.into(), port.unwrap_or(0)));
        }
    }
    listens
}

pub(super) fn at_host(mut listens: Vec<Listen>, host: Option<IpAddr>) -> Vec<Listen> {
    for (Listen { n2n, api, ogmios, kupo }, host) in listens.iter_mut().zip(host.into_iter().cycle()) {
        [n2n, api].into_iter().chain(ogmios).chain(kupo).for_each(|address| address.set_ip(host));
    }
    listens
}

/// A port of Ogmios or Kupo that is taken gives way to a free one, as the real programs may be running.
pub(super) fn reserve(wanted: &[Listen]) -> Result<Reservation, DevnetError> {
    let mut held = Vec::new();
    let mut hold = |address| {
        let (socket, bound) = bind(address).map_err(|cause| DevnetError::Port { address, cause })?;
        held.extend(cfg!(target_os = "linux").then_some(socket));
        Ok::<_, DevnetError>(bound)
    };
    let mut listens = wanted.to_vec();
    for listen in &mut listens {
        (listen.api, listen.n2n) = (hold(listen.api)?, hold(listen.n2n)?);
    }
    // Holding a port does not keep us from binding it a second time.
    let mut ours: Vec<u16> = listens.iter().flat_map(|pool| [pool.api.port(), pool.n2n.port()]).collect();
    for bridge in listens.iter_mut().flat_map(|pool| [&mut pool.ogmios, &mut pool.kupo]).flatten() {
        let usual = if ours.contains(&bridge.port()) { None } else { hold(*bridge).ok() };
        *bridge = usual.map_or_else(|| hold(SocketAddr::new(bridge.ip(), 0)), Ok)?;
        ours.push(bridge.port());
    }
    Ok(Reservation { listens, _held: held })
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
        ogmios: Option<Spanned<String>>,
        kupo: Option<Spanned<String>>,
    }
    let wanted = Config { listen, ..text::parse_toml(path, toml)? };
    let edited = text::parse_toml(path, toml).ok().map(|Places { listen: old }| {
        let quoted = |address: SocketAddr| format!("\"{address}\"");
        let after_api = old.api.span().end;
        let after_api = after_api + toml[after_api..].find(['\r', '\n']).unwrap_or(toml.len() - after_api);
        let mut edits = vec![(old.n2n.span(), quoted(listen.n2n)), (old.api.span(), quoted(listen.api))];
        for (key, old, new) in [("ogmios", old.ogmios, listen.ogmios), ("kupo", old.kupo, listen.kupo)] {
            edits.extend(new.map(quoted).map(|new| match old {
                Some(old) => (old.span(), new),
                None => (after_api..after_api, format!("\n{key} = {new}")),
            }));
        }
        edits.sort_by_key(|(span, _)| span.start);
        let mut toml = toml.to_owned();
        edits.into_iter().rev().for_each(|(span, new)| toml.replace_range(span, &new));
        toml
    });
    // An address that was left to its default, or a table on one line, leaves no place to put them.
    let is_right = |edited: &String| text::parse_toml(path, edited).as_ref() == Ok(&wanted);
    Ok(edited.filter(is_right).unwrap_or_else(|| wanted.to_toml()))
}
