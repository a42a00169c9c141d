//! `reparo devnet`: a private testnet in a folder.

mod control;
mod demo;
mod detach;
mod exec;
mod shape;
mod steer;
mod up;

use std::path::PathBuf;

use reparo_files::topology::Endpoint;
use reparo_testnet::devnet::default_folder;
pub use shape::Shape;

use super::output::Format;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Run and steer a local testnet
    #[command(subcommand, after_help = "Example:\n  reparo devnet up")]
    Devnet(DevnetCommand),
}

#[derive(clap::Args)]
pub struct Place {
    /// The devnet's folder
    #[arg(long, value_name = "DIR", default_value_os_t = default_folder())]
    dir: PathBuf,
}

#[derive(clap::Subcommand)]
pub enum DevnetCommand {
    /// Create or resume a testnet, one process per pool, until Ctrl-C
    #[command(after_help = "Example:\n  reparo devnet up --profile fast --stake 50,30,20")]
    Up(up::Up),
    /// Run a command against a scratch devnet, on the instant profile by default, and pass on its exit status
    ///
    /// The command gets BLOCKFROST_URL, OGMIOS_URL, KUPO_URL, CARDANO_NODE_SOCKET_PATH, CARDANO_NODE_NETWORK_ID,
    /// REPARO_URL, REPARO_TOKEN and REPARO_DIR.
    #[command(after_help = "Example:\n  reparo devnet exec -- npm test")]
    Exec(exec::Exec),
    /// Write one folder per pool, to copy to separate hosts
    #[command(after_help = "Example:\n  reparo devnet init --hosts alpha.test,beta.test,gamma.test:3005")]
    Init {
        /// Where each pool can be reached by the others, as HOST or HOST:PORT
        #[arg(long, value_name = "HOSTS", value_delimiter = ',', required = true)]
        hosts: Vec<Endpoint>,
        /// Seconds until the chain starts. Bring the pools up by then, or they may forge apart
        #[arg(long, value_name = "SECONDS", default_value_t = 300)]
        start_in: u32,
        #[command(flatten)]
        shape: Shape,
        #[command(flatten)]
        place: Place,
    },
    /// Show each pool's process, tip and peers
    #[command(after_help = "Example:\n  reparo devnet status --json")]
    Status {
        #[command(flatten)]
        place: Place,
        #[command(flatten)]
        format: Format,
    },
    /// Stop a running devnet, and keep its folder
    #[command(after_help = "Example:\n  reparo devnet down")]
    Down(Place),
    /// Delete a stopped devnet's chain, keys and settings
    #[command(after_help = "Example:\n  reparo devnet reset")]
    Reset(Place),
    /// Stop one pool
    #[command(after_help = "Example:\n  reparo devnet stop pool3")]
    Stop {
        /// Its name or id
        pool: String,
        #[command(flatten)]
        place: Place,
    },
    /// Start a stopped pool
    #[command(after_help = "Example:\n  reparo devnet start pool3")]
    Start {
        /// Its name or id
        pool: String,
        #[command(flatten)]
        place: Place,
    },
    /// Cut some pools off from the rest, until `devnet heal`
    #[command(after_help = "Example:\n  reparo devnet partition pool2,pool3")]
    Partition {
        /// The names of the pools on one side
        #[arg(value_delimiter = ',', required = true)]
        pools: Vec<String>,
        #[command(flatten)]
        place: Place,
    },
    /// End a partition
    #[command(after_help = "Example:\n  reparo devnet heal")]
    Heal(Place),
    #[command(flatten)]
    Steer(steer::Command),
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        let Self::Devnet(command) = self;
        match command {
            DevnetCommand::Up(up) => up.run(),
            DevnetCommand::Exec(exec) => exec.run(),
            DevnetCommand::Init { hosts, start_in, shape, place } => {
                up::init(place.dir, &shape, &hosts, start_in)
            }
            DevnetCommand::Status { place, format } => control::status(&place.dir, format),
            DevnetCommand::Down(place) => control::down(&place.dir),
            DevnetCommand::Reset(place) => control::reset(&place.dir),
            DevnetCommand::Stop { pool, place } => control::stop(&place.dir, &pool),
            DevnetCommand::Start { pool, place } => control::start(&place.dir, &pool),
            DevnetCommand::Partition { pools, place } => control::partition(&place.dir, &pools),
            DevnetCommand::Steer(command) => command.run(),
            DevnetCommand::Heal(place) => control::partition(&place.dir, &[]),
        }
    }
}
