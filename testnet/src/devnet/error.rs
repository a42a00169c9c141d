//! Why a devnet cannot be made, started or steered.

use std::{io, net::SocketAddr, path::PathBuf};

use reparo_files::FileError;

#[derive(Debug, thiserror::Error)]
pub enum DevnetError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("cannot make this devnet: {0}")]
    Unbuildable(String),
    #[error("{folder} holds no devnet; make one with `reparo devnet up`, or name its folder with --dir")]
    Missing { folder: PathBuf },
    #[error("{path} already exists and is left as it is; choose another folder with --dir")]
    InTheWay { path: PathBuf },
    #[error("the devnet in {folder} is running; stop it with `reparo devnet down`, or use another --dir")]
    Running { folder: PathBuf },
    #[error("the devnet in {folder} is not running; start it with `reparo devnet up`")]
    NotRunning { folder: PathBuf },
    #[error(
        "the devnet in {folder} was made with {existing}, which {flag} contradicts; leave the flag out to \
         resume it, or start afresh with `reparo devnet reset` or another --dir"
    )]
    Contradiction { folder: PathBuf, flag: &'static str, existing: String },
    #[error(
        "the pools in {folder} are for separate hosts; on each, use `reparo run --config poolN/config.toml`"
    )]
    ForHosts { folder: PathBuf },
    #[error(
        "cannot listen on {address}: {cause}; stop what uses the port, or choose others with --port \
         (--port 0 picks free ones)"
    )]
    Port { address: SocketAddr, cause: io::Error },
    #[error("--port {base} leaves no room for {needed} ports; choose a lower one")]
    PortRange { base: u16, needed: usize },
    #[error("{0}")]
    UnknownPool(String),
    #[error("{pool} does not start: {reason} (its log is {log})")]
    PoolFailed { pool: String, reason: String, log: PathBuf },
    #[error("gave up waiting for {0}; see `reparo devnet status` and the pools' node.log")]
    Timeout(String),
    #[error("the devnet was stopped while it started")]
    Interrupted,
    #[error("cannot watch for Ctrl-C: {0}")]
    Signals(io::Error),
}
