//! An operator's tools: keys, pools, the dashboard's link, `inspect` and shell completions.

mod folder;
mod key;
mod pool;
mod tools;

use std::path::PathBuf;

use clap_complete::Shell;

use reparo_client::NodeKind;

use self::folder::Init;
use super::{client::NodeChoice, output::Format};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Make a stake pool, register it, rotate its KES key and retire it
    #[command(subcommand, after_help = "Example:\n  reparo pool init pool4")]
    Pool(Box<pool::Command>),
    /// Make a node that follows the chain and forges nothing
    #[command(subcommand, after_help = "Example:\n  reparo relay init relay1")]
    Relay(RelayCommand),
    /// Make cardano-cli's key files, and derive public keys, hashes and addresses
    #[command(subcommand, after_help = "Example:\n  reparo key generate payment --out alice")]
    Key(key::Command),
    /// Print the link to a node's dashboard. It holds the operator's token, so whoever has it can vote
    #[command(after_help = "Example:\n  xdg-open \"$(reparo dashboard --node pool2)\"")]
    Dashboard {
        #[command(flatten)]
        node: NodeChoice,
        #[command(flatten)]
        format: Format,
    },
    /// Decode and check blocks, transactions, keys and certificates, a real network's too
    ///
    /// Each file is recognised by its contents. Exits 1 if any has a problem. The JSON is
    /// {ok, files: [{file, kind, ok, details, problems}]}.
    #[command(after_help = "Example:\n  reparo inspect devnet/pool1/keys/node.cert chain.cbor")]
    Inspect {
        /// Chunks, exports, blocks, headers, transactions, text envelopes, scripts, genesis or topology files
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
        #[command(flatten)]
        format: Format,
    },
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(reparo completions bash)")]
    Completions {
        /// The shell to write it for
        #[arg(ignore_case = true)]
        shell: Shell,
    },
}

#[derive(clap::Subcommand)]
pub enum RelayCommand {
    /// Make a new relay's folder: config, topology and genesis files
    #[command(after_help = "Example:\n  reparo relay init relay1 --api 127.0.0.1:3200")]
    Init(Init),
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Pool(command) => command.run(),
            Self::Relay(RelayCommand::Init(init)) => init.run(NodeKind::Relay),
            Self::Key(command) => command.run(),
            Self::Dashboard { node, format } => tools::dashboard(&node, format),
            Self::Inspect { files, format } => tools::inspect_files(&files, format),
            Self::Completions { shell } => tools::completions(shell),
        }
    }
}
