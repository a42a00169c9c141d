//! cardano-node's topology file, legacy or P2P, as a list of peers to dial.
//!
//! Every peer that it names is dialled. Valencies and ledger peers steer a peer selection that we lack.

use std::{collections::BTreeSet, fmt, net::Ipv6Addr, num::NonZeroU16, path::Path, str::FromStr};

use serde::{Deserialize, de::IgnoredAny};
use serde_json::json;

use super::{FileError, text};

/// Where a node listens.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "AccessPoint")]
pub struct Endpoint {
    /// A name, or an IP address without brackets.
    pub host: String,
    pub port: u16,
}

/// Lists of relays add keys of their own, such as a location. A misspelt key here is a missing one.
#[derive(Deserialize)]
#[serde(expecting = "an address and a port")]
struct AccessPoint {
    #[serde(alias = "addr")]
    address: String,
    port: NonZeroU16,
}

/// A key that cardano-node knows and we do not need.
type Unused = Option<IgnoredAny>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase", expecting = "a topology")]
struct Topology {
    #[serde(default, rename = "Producers")]
    producers: Vec<Endpoint>,
    #[serde(default)]
    local_roots: Vec<Group>,
    #[serde(default)]
    public_roots: Vec<Group>,
    bootstrap_peers: Option<Vec<Endpoint>>,
    #[serde(rename = "useLedgerAfterSlot")]
    _ledger_peers: Unused,
    #[serde(rename = "peerSnapshotFile")]
    _snapshot: Unused,
}

/// Its other keys vary with cardano-node's version, and none changes whom we dial.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a group of access points")]
struct Group {
    access_points: Vec<Endpoint>,
}

/// Each peer once, in the file's order.
pub fn load(path: &Path) -> Result<Vec<Endpoint>, FileError> {
    parse(path, &text::read(path)?)
}

fn parse(path: &Path, json: &str) -> Result<Vec<Endpoint>, FileError> {
    let file: Topology = text::parse_json(path, json)?;
    let roots = file.local_roots.into_iter().chain(file.public_roots).flat_map(|group| group.access_points);
    let peers = file.producers.into_iter().chain(roots).chain(file.bootstrap_peers.unwrap_or_default());
    let mut seen = BTreeSet::new();
    Ok(peers.filter(|peer| seen.insert(peer.clone())).collect())
}

/// The P2P form, with `peers` as local roots.
pub fn to_json(peers: &[Endpoint]) -> String {
    let points: Vec<_> =
        peers.iter().map(|peer| json!({ "address": peer.host, "port": peer.port })).collect();
    text::to_json(&json!({
        "localRoots": [{ "accessPoints": points, "advertise": false, "trustable": true, "valency": peers.len() }],
        "publicRoots": [],
        "bootstrapPeers": null,
        "useLedgerAfterSlot": -1,
    }))
}

impl Endpoint {
    /// The port of a host that is given without one.
    pub const DEFAULT_PORT: u16 = 3001;

    fn new(host: &str, port: u16) -> Result<Self, String> {
        let host = host.trim().trim_matches(['[', ']']).to_lowercase();
        let is_name = |host: &str| {
            (1..=253).contains(&host.len())
                && host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_".contains(&byte))
        };
        if is_name(&host) || host.parse::<Ipv6Addr>().is_ok() {
            Ok(Self { host, port })
        } else {
            Err(format!("{host:?} is not a host name or an IP address; leave out any scheme, port or path"))
        }
    }
}

impl TryFrom<AccessPoint> for Endpoint {
    type Error = String;

    fn try_from(point: AccessPoint) -> Result<Self, String> {
        Self::new(&point.address, point.port.get())
    }
}

/// Reads `host`, `host:port`, or `[::1]:port`.
impl FromStr for Endpoint {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::new(text, Self::DEFAULT_PORT).or_else(|error| {
            let (host, port) = text.trim().rsplit_once(':').ok_or(error)?;
            let port: NonZeroU16 =
                port.parse().map_err(|_| format!("{text:?} is not `host` or `host:port`"))?;
            Self::new(host, port.get())
        })
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self { host, port } if host.contains(':') => write!(f, "[{host}]:{port}"),
            Self { host, port } => write!(f, "{host}:{port}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(json: &str) -> Result<Vec<String>, String> {
        let peers = parse(Path::new("t"), json).map_err(|error| error.to_string())?;
        Ok(peers.iter().map(Endpoint::to_string).collect())
    }

    #[test]
    fn what_we_write_reads_back_without_repeats() {
        let peers = ["Pool.Example", "[::1]:7", "::2", " 10.0.0.1:9 ", "pool.example:3001"];
        let json = to_json(&peers.map(|peer| peer.parse().unwrap()));
        assert_eq!(read(&json).unwrap(), ["pool.example:3001", "[::1]:7", "[::2]:3001", "10.0.0.1:9"]);
    }

    #[test]
    fn mistakes_are_named_with_their_line() {
        assert_eq!(
            read("{\n\"producers\": []}").unwrap_err(),
            "t:2: unknown key `producers`; did you mean `Producers`?"
        );
        let with_port = read("{\"Producers\": [\n{\"addr\": \"a:1\", \"port\": 1}]}").unwrap_err();
        assert!(with_port.starts_with("t:2: \"a:1\" is not a host name"), "{with_port}");
        assert!(["a:0", "a:65536", "http://a", ""].iter().all(|text| text.parse::<Endpoint>().is_err()));
    }
}
