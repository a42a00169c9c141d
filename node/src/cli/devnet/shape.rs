//! The flags that say what a devnet is like, and where it listens.

use std::{
    env,
    net::{IpAddr, Ipv4Addr},
    path::PathBuf,
};

use anyhow::anyhow;
use reparo_chain::LATEST_PROTOCOL;
use reparo_files::{params::Setting, policy, utxo};
use reparo_ledger::TimeHorizon;
use reparo_testnet::devnet::{Fund, Funding, Options, Profile, stakes_from_shares};

/// What a new devnet is like. An existing one keeps what it has.
#[derive(clap::Args)]
pub struct Shape {
    /// `default` (2-minute epochs), `fast` (20-second epochs), `instant` (a block for each transaction), or a profile file
    #[arg(long, value_name = "PROFILE")]
    profile: Option<String>,
    /// Each pool's share of the stake [default: 50,30,20]
    #[arg(long, value_name = "SHARES", value_delimiter = ',', value_parser = share)]
    stake: Option<Vec<u64>>,
    /// `recovery` (the default), `paper`, `strict`, `redaction-only`, `none`, or a policy file
    #[arg(long, value_name = "POLICY")]
    policy: Option<String>,
    /// The protocol version of its genesis [default: 11]
    #[arg(long, value_name = "10|11", value_parser = clap::value_parser!(u64).range(10..=LATEST_PROTOCOL))]
    protocol: Option<u64>,
    /// How far ahead a script's validity may reach: `mainnet` (36 hours, the default), or `cardano` (3k/f slots)
    #[arg(long, value_name = "HORIZON")]
    time_horizon: Option<TimeHorizon>,
    /// A protocol parameter, by cardano-cli's name, such as maxTxSize=65536. Repeatable
    #[arg(long, value_name = "NAME=VALUE")]
    param: Vec<Setting>,
    /// Genesis funds for an address. Repeatable
    #[arg(long, value_name = "ADDRESS=AMOUNT")]
    fund: Vec<Fund>,
    /// Fund a recovery phrase's first ten accounts, as the wallets account0 to account9
    #[arg(long, value_name = "WORDS")]
    mnemonic: Option<String>,
    /// Genesis outputs from `cardano-cli query utxo --output-json`, under their own references
    #[arg(long, value_name = "FILE")]
    import: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct Listening {
    /// The first of the ports to use, or 0 for free ones [default: APIs from 3100, node-to-node from 3001]
    #[arg(long, value_name = "PORT")]
    port: Option<u16>,
    /// The address to listen on, such as 0.0.0.0 in a container [default: 127.0.0.1]
    #[arg(long, value_name = "HOST", value_parser = host)]
    listen: Option<IpAddr>,
}

fn host(text: &str) -> Result<IpAddr, &'static str> {
    match text.trim().trim_matches(['[', ']']) {
        "localhost" => Ok(Ipv4Addr::LOCALHOST.into()),
        address => {
            address.parse().or(Err("give an IP address without a port, such as 0.0.0.0; --port sets ports"))
        }
    }
}

fn share(text: &str) -> Result<u64, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|share| *share > 0)
        .ok_or("a share is a whole number above 0, as in 50,30,20")
}

impl Shape {
    pub fn options(&self, folder: PathBuf) -> anyhow::Result<Options> {
        let read_policy =
            |name: &str| (!name.trim().eq_ignore_ascii_case("none")).then(|| policy::named(name)).transpose();
        // Not parsed by clap, whose refusal would repeat the whole phrase.
        let phrase =
            self.mnemonic.as_deref().map(str::parse).transpose().map_err(|cause: String| anyhow!(cause))?;
        let funding = Funding {
            funds: self.fund.clone(),
            accounts: phrase.iter().flat_map(Funding::accounts_of).collect(),
            outputs: self.import.as_deref().map(utxo::load).transpose()?.unwrap_or_default(),
        };
        Ok(Options {
            funding,
            profile: self.profile.as_deref().map(Profile::named).transpose()?,
            stakes: self.stake.as_deref().map(stakes_from_shares),
            policy: self.policy.as_deref().map(read_policy).transpose()?,
            protocol: self.protocol,
            horizon: self.time_horizon,
            params: self.param.clone(),
            ..Options::new(folder, env::current_exe()?)
        })
    }
}

impl Listening {
    /// For a devnet that this process runs.
    pub fn apply(&self, options: Options) -> Options {
        Options { port: self.port, host: self.listen, stop_on_signal: true, ..options }
    }
}
