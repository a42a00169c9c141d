//! A node's `config.toml`. Paths count from the file's folder, and everything listens on loopback unless
//! the file says otherwise.

use std::{
    net::{Ipv4Addr, SocketAddr},
    num::NonZeroUsize,
    path::{Path, PathBuf},
};

use reparo_chain::Genesis;
use reparo_governance::{RepairKind, Vote};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{FileError, amount::Amount, genesis, text, topology};
use crate::{
    course::{self, Clock},
    keys::KeyPaths,
};

pub const DEFAULT_API_PORT: u16 = 3100;
pub const DEFAULT_MAX_INBOUND: usize = 64;
/// In the data folder. Whoever can read it is the operator.
pub const TOKEN_FILE: &str = "operator.token";
/// What a peer's hello has room for.
const MAX_NAME_BYTES: usize = 64;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Config {
    #[serde(deserialize_with = "name")]
    pub name: String,
    /// The folder of the genesis files.
    pub genesis: PathBuf,
    /// Takes the place of that folder's policy, so that pools can adopt one at their own pace.
    pub policy: Option<PathBuf>,
    pub data: PathBuf,
    pub topology: Option<PathBuf>,
    pub faucet_key: Option<PathBuf>,
    /// The devnet whose clock and chain this node follows, if its genesis folder is not that devnet's own.
    pub devnet: Option<PathBuf>,
    #[serde(default)]
    pub listen: Listen,
    /// A relay has none.
    pub pool: Option<Pool>,
    #[serde(default)]
    pub log: Log,
    #[serde(default)]
    pub limits: Limits,
    pub notify: Option<Notify>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub vote_rules: Vec<VoteRule>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a [listen] table")]
pub struct Listen {
    #[serde(deserialize_with = "socket")]
    pub n2n: SocketAddr,
    #[serde(deserialize_with = "socket")]
    pub api: SocketAddr,
    /// These two are served only if given.
    #[serde(deserialize_with = "some_socket")]
    pub ogmios: Option<SocketAddr>,
    #[serde(deserialize_with = "some_socket")]
    pub kupo: Option<SocketAddr>,
}

/// Where a running node listens, which its config does not say if a port there is 0.
#[derive(Serialize, Deserialize)]
pub struct Listening {
    pub api: SocketAddr,
    pub n2n: SocketAddr,
    pub ogmios: Option<SocketAddr>,
    pub kupo: Option<SocketAddr>,
}

impl Listening {
    pub const FILE: &str = "listening.json";
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [pool] table")]
pub struct Pool {
    pub vrf_key: PathBuf,
    pub kes_key: PathBuf,
    pub certificate: PathBuf,
    pub cold_key: Option<PathBuf>,
    pub counter: Option<PathBuf>,
    /// Make a block only when one is of use. It suits a lone pool that leads every slot.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub on_demand: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a [log] table")]
pub struct Log {
    #[serde(deserialize_with = "text::keyword")]
    pub level: LogLevel,
    #[serde(deserialize_with = "text::keyword")]
    pub format: LogFormat,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LogLevel {
    Error,
    Warn,
    #[default]
    Info,
    Debug,
    Trace,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LogFormat {
    #[default]
    Text,
    Json,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a [limits] table")]
pub struct Limits {
    pub mempool_bytes: NonZeroUsize,
    /// Inbound node-to-node connections.
    pub connections: usize,
    /// With less room on its disk, the node asks for more.
    pub min_free_bytes: Option<u64>,
}

/// Who is told of each repair event.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a [notify] table")]
pub struct Notify {
    #[serde(deserialize_with = "webhook")]
    pub webhook: Option<String>,
    /// A program and its arguments.
    #[serde(deserialize_with = "command")]
    pub command: Option<Vec<String>>,
}

/// A standing vote on the proposals that meet every condition given.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [[vote_rules]] table")]
pub struct VoteRule {
    pub vote: Vote,
    #[serde(default, deserialize_with = "read_kind", serialize_with = "write_kind")]
    pub kind: Option<RepairKind>,
    pub min_amount: Option<Amount>,
    pub max_amount: Option<Amount>,
    pub verified_cascade: Option<bool>,
    pub verified_recovery: Option<bool>,
    /// Whether it undoes or recovers a theft, and pays nobody more than that cost them.
    pub payee_robbed: Option<bool>,
}

impl Config {
    /// A relay with no peers and every default.
    pub fn new(name: &str, genesis: PathBuf, data: PathBuf) -> Self {
        Self {
            name: name.to_owned(),
            genesis,
            policy: None,
            data,
            topology: None,
            faucet_key: None,
            devnet: None,
            listen: Listen::default(),
            pool: None,
            log: Log::default(),
            limits: Limits::default(),
            notify: None,
            vote_rules: Vec::new(),
        }
    }

    /// Reads the file and makes its paths usable from the current folder. It opens none of them.
    pub fn load(path: &Path) -> Result<Self, FileError> {
        let mut config: Self = text::load_toml(path)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        for named in config.paths_mut() {
            *named = folder.join(named.to_string_lossy().trim());
        }
        // One with no slash is looked for in the PATH.
        let program = config.notify.as_mut().and_then(|notify| notify.command.as_mut()?.first_mut());
        if let Some(program) = program.filter(|program| program.contains('/')) {
            *program = folder.join(&*program).to_string_lossy().into();
        }
        let never_applies = |rule: &VoteRule| rule.max_amount.is_some_and(|max| rule.min_amount > Some(max));
        match config.vote_rules.iter().position(never_applies) {
            Some(index) => {
                let problem = "has a min_amount above its max_amount, so it never applies; swap them";
                Err(FileError::new(path, format!("vote rule {} {problem}", index + 1)))
            }
            None => Ok(config),
        }
    }

    fn paths_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let keys = self.pool.iter_mut().flat_map(|pool| {
            let required = [&mut pool.vrf_key, &mut pool.kes_key, &mut pool.certificate];
            required.into_iter().chain(&mut pool.cold_key).chain(&mut pool.counter)
        });
        let optional = [&mut self.policy, &mut self.topology, &mut self.faucet_key, &mut self.devnet]
            .into_iter()
            .flatten();
        [&mut self.genesis, &mut self.data].into_iter().chain(optional).chain(keys)
    }

    /// Paths are written as they stand.
    ///
    /// # Panics
    /// If a path is not Unicode.
    pub fn to_toml(&self) -> String {
        toml::to_string(self).expect("a configuration is text, numbers and tables")
    }

    pub fn load_genesis(&self) -> Result<Genesis, FileError> {
        genesis::load(&self.genesis, self.policy.as_deref())
    }

    /// `None` for a node that is part of no devnet.
    pub fn devnet_folder(&self) -> Option<PathBuf> {
        course::devnet_at(&self.devnet.clone().unwrap_or_else(|| self.genesis.join("..")))
    }

    pub fn clock(&self) -> Result<Clock, FileError> {
        Clock::of(self.devnet_folder().as_deref())
    }

    pub fn forges_on_demand(&self) -> bool {
        self.pool.as_ref().is_some_and(|pool| pool.on_demand)
    }

    /// The topology's peers, as `host:port`.
    pub fn load_peers(&self) -> Result<Vec<String>, FileError> {
        let peers = self.topology.as_deref().map_or(Ok(Vec::new()), topology::load)?;
        Ok(peers.iter().map(ToString::to_string).collect())
    }
}

impl Pool {
    pub fn key_paths(&self) -> KeyPaths {
        let Self { vrf_key, kes_key, certificate, cold_key, counter, .. } = self.clone();
        KeyPaths { vrf_key, kes_key, certificate, cold_key, counter }
    }
}

impl From<KeyPaths> for Pool {
    fn from(KeyPaths { vrf_key, kes_key, certificate, cold_key, counter }: KeyPaths) -> Self {
        Self { vrf_key, kes_key, certificate, cold_key, counter, on_demand: false }
    }
}

impl Listen {
    pub fn loopback(n2n_port: u16, api_port: u16) -> Self {
        let [n2n, api] = [n2n_port, api_port].map(|port| (Ipv4Addr::LOCALHOST, port).into());
        Self { n2n, api, ogmios: None, kupo: None }
    }

    pub fn api_url(&self) -> String {
        Self::url(self.api)
    }

    /// Where a client on this machine reaches a listener, without a final slash.
    pub fn url(address: SocketAddr) -> String {
        match address.ip().is_unspecified() {
            true => format!("http://{}:{}", Ipv4Addr::LOCALHOST, address.port()),
            false => format!("http://{address}"),
        }
    }
}

impl Default for Listen {
    fn default() -> Self {
        Self::loopback(topology::Endpoint::DEFAULT_PORT, DEFAULT_API_PORT)
    }
}

impl Default for Limits {
    fn default() -> Self {
        const MEMPOOL_BYTES: NonZeroUsize = NonZeroUsize::new(8 << 20).unwrap();
        Self { mempool_bytes: MEMPOOL_BYTES, connections: DEFAULT_MAX_INBOUND, min_free_bytes: None }
    }
}

impl From<LogLevel> for tracing::Level {
    fn from(level: LogLevel) -> Self {
        match level {
            LogLevel::Error => Self::ERROR,
            LogLevel::Warn => Self::WARN,
            LogLevel::Info => Self::INFO,
            LogLevel::Debug => Self::DEBUG,
            LogLevel::Trace => Self::TRACE,
        }
    }
}

fn name<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    match String::deserialize(deserializer)?.trim() {
        name if (1..=MAX_NAME_BYTES).contains(&name.len()) && reparo_chain::printable(name) == name => {
            Ok(name.into())
        }
        _ => Err(de::Error::custom(format!("a name is 1 to {MAX_NAME_BYTES} bytes of printable text"))),
    }
}

fn socket<'de, D: Deserializer<'de>>(deserializer: D) -> Result<SocketAddr, D::Error> {
    let text = String::deserialize(deserializer)?;
    text.trim().to_lowercase().replace("localhost:", "127.0.0.1:").parse().map_err(|_| {
        de::Error::custom(format!("{text:?} is not an IP address with a port, such as \"127.0.0.1:3001\""))
    })
}

fn some_socket<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<SocketAddr>, D::Error> {
    socket(deserializer).map(Some)
}

fn webhook<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    let url = String::deserialize(deserializer)?.trim().to_owned();
    let is_whole =
        |rest: &str| !rest.is_empty() && !rest.starts_with('/') && !rest.contains(char::is_whitespace);
    match url.split_once("://").map(|(scheme, rest)| (scheme.to_lowercase(), rest)) {
        Some((scheme, rest)) if scheme == "http" && is_whole(rest) => Ok(Some(url)),
        Some((scheme, _)) if scheme == "https" => Err(de::Error::custom(
            "the node speaks no TLS; use command = [\"curl\", \"--fail\", \"--json\", \"@-\", URL]",
        )),
        _ => Err(de::Error::custom("a webhook is a URL such as \"http://127.0.0.1:8080/reparo\"")),
    }
}

fn command<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Vec<String>>, D::Error> {
    let words = Vec::<String>::deserialize(deserializer).ok();
    let words = words.filter(|words| words.first().is_some_and(|program| !program.trim().is_empty()));
    words.map(Some).ok_or_else(|| {
        de::Error::custom("a command is a list of a program and its arguments, such as [\"./tell\", \"ops\"]")
    })
}

fn read_kind<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<RepairKind>, D::Error> {
    match String::deserialize(deserializer)?.trim().to_lowercase().as_str() {
        "reassign" => Ok(Some(RepairKind::Reassign)),
        "redact" => Ok(Some(RepairKind::Redact)),
        other => Err(de::Error::unknown_variant(other, &["reassign", "redact"])),
    }
}

fn write_kind<S: Serializer>(kind: &Option<RepairKind>, serializer: S) -> Result<S::Ok, S::Error> {
    kind.map(|kind| kind.to_string()).serialize(serializer)
}

#[cfg(test)]
mod tests {
    use reparo_primitives::Lovelace;

    use super::*;

    const LEAST: &str = "name = 'a'\ngenesis = ' ../genesis '\ndata = '/var/a'\n";

    fn load(rest: &str) -> (PathBuf, Result<Config, FileError>) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("config.toml");
        std::fs::write(&path, format!("{LEAST}{rest}")).unwrap();
        (folder.path().to_owned(), Config::load(&path))
    }

    #[test]
    fn three_keys_make_a_loopback_relay() {
        let (folder, config) = load("");
        assert_eq!(config, Ok(Config::new("a", folder.join("../genesis"), "/var/a".into())));
        assert_eq!(Listen::default().api_url(), "http://127.0.0.1:3100");
    }

    #[test]
    fn a_full_file_reads_and_writes_back() {
        let (folder, config) = load(
            "policy = 'p.json'\n[listen]\napi = 'localhost:9'\n[log]\nformat = ' JSON'\n\
             [pool]\nvrf_key = 'v'\nkes_key = 'k'\ncertificate = 'c'\ncounter = 'n'\n\
             [[vote_rules]]\nvote = 'yes'\nkind = 'Redact'\n[[vote_rules]]\nvote = 'no'\nmin_amount = '1.5ada'",
        );
        let config = config.unwrap();
        assert_eq!(config.pool.as_ref().unwrap().counter, Some(folder.join("n")));
        assert_eq!((config.listen, config.log.format), (Listen::loopback(3001, 9), LogFormat::Json));
        assert_eq!(config.vote_rules[0].kind, Some(RepairKind::Redact));
        assert_eq!(config.vote_rules[1].min_amount, Some(Amount(Lovelace(1_500_000))));
        assert_eq!(text::parse_toml(&folder, &config.to_toml()), Ok(config));
    }

    #[test]
    fn mistakes_are_named_with_their_line() {
        for (rest, line, problem) in [
            ("topolgy = 't'", Some(4), "unknown key `topolgy`; did you mean `topology`?"),
            ("[log]\nlevel = 'warning'", Some(5), "unknown value `warning`; did you mean `warn`?"),
            ("[listen]\nn2n = '3001'", Some(5), "\"3001\" is not an IP address with a port"),
            ("[listen]\nkupo = '1442'", Some(5), "\"1442\" is not an IP address with a port"),
            ("[notify]\nwebhook = 'https://localhost/a'", Some(5), "the node speaks no TLS"),
            ("[notify]\nwebhook = 'localhost:80'", Some(5), "a webhook is a URL"),
            ("[notify]\ncommand = 'tell ops'", Some(5), "a command is a list"),
            ("[notify]\ncommand = []", Some(5), "a command is a list"),
            ("[pool]\nvrf_key = 'v'", Some(4), "the key `kes_key` is missing"),
            ("[[vote_rules]]\nvote = 'no'\nkind = 'redaction'", Some(6), "unknown value `redaction`; did"),
            ("[[vote_rules]]\nvote = 'no'\nmin_amount = 2\nmax_amount = 1", None, "vote rule 1 has a min"),
        ] {
            let error = load(rest).1.unwrap_err();
            assert!(error.line == line && error.problem.starts_with(problem), "{error}");
        }
    }
}
