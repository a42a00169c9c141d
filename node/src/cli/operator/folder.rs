//! `pool init` and `relay init`.

use std::{net::SocketAddr, path::PathBuf};

use reparo_client::{NewNode, NewPool, NodeFolder, NodeKind};
use reparo_files::{config::Listen, topology::Endpoint};

use crate::cli::output::Format;

#[derive(clap::Args)]
pub struct Init {
    /// A new or empty folder. Its name is the node's
    folder: PathBuf,
    /// Join the devnet in this folder [default: devnet]
    #[arg(long, value_name = "DIR", conflicts_with = "genesis")]
    dir: Option<PathBuf>,
    /// Join the chain of these genesis files instead
    #[arg(long, value_name = "DIR", requires = "peers")]
    genesis: Option<PathBuf>,
    /// The nodes to dial, as HOST or HOST:PORT [default: the devnet's pools]
    #[arg(long, value_name = "HOSTS", value_delimiter = ',')]
    peers: Vec<Endpoint>,
    /// Where peers may connect. Port 0 is any free one, which suits a node that only dials out
    #[arg(long, value_name = "IP:PORT", default_value = "127.0.0.1:0")]
    n2n: SocketAddr,
    /// Where to serve the API and the dashboard
    #[arg(long, value_name = "IP:PORT", default_value = "127.0.0.1:0")]
    api: SocketAddr,
    /// Where to serve Ogmios [default: nowhere]
    #[arg(long, value_name = "IP:PORT")]
    ogmios: Option<SocketAddr>,
    /// Where to serve Kupo [default: nowhere]
    #[arg(long, value_name = "IP:PORT")]
    kupo: Option<SocketAddr>,
    #[command(flatten)]
    format: Format,
}

impl Init {
    pub fn run(self, kind: NodeKind) -> anyhow::Result<()> {
        let Self { folder, dir, genesis, peers, n2n, api, ogmios, kupo, format } = self;
        format.report(
            &NewNode { folder, dir, genesis, peers, listen: Listen { n2n, api, ogmios, kupo } }
                .create(kind)?,
            describe,
        )
    }
}

fn describe(made: &NodeFolder) -> String {
    let NodeFolder { name, config, .. } = made;
    let (peers, run) = (made.peers.join(", "), format!("reparo run --config {config}"));
    match &made.pool {
        None => format!("Made the relay {name}, which dials {peers}. Start it:\n  {run}"),
        Some(NewPool { pool_id, address }) => format!(
            "Made {name}, pool {pool_id}, which dials {peers}.\n\
                 Start it, fund its owner and register it:\n  {run}\n  \
                 reparo faucet {address} 1000000ada\n  reparo pool register --config {config}"
        ),
    }
}
