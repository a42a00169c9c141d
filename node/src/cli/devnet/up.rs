//! Making a devnet and running it in the foreground.

use std::{env, path::PathBuf};

use reparo_chain::LATEST_PROTOCOL;
use reparo_files::{params::Setting, policy, topology::Endpoint};
use reparo_ledger::TimeHorizon;
use reparo_testnet::devnet::{
    DEFAULT_FOLDER, Folder, Launcher, NodeSummary, Options, Profile, stakes_from_shares,
};

use crate::cli::output::{say, table};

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
}

#[derive(clap::Args)]
pub struct Up {
    /// The devnet's folder [default: devnet]
    #[arg(long, value_name = "DIR")]
    dir: Option<PathBuf>,
    #[command(flatten)]
    shape: Shape,
    /// The first of the ports to use, or 0 for free ones [default: APIs from 3100, node-to-node from 3001]
    #[arg(long, value_name = "PORT")]
    port: Option<u16>,
    /// Play one repair from start to end and exit. It uses the fast profile, and a scratch folder unless --dir is given
    #[arg(long, conflicts_with = "policy")]
    demo: bool,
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
        Ok(Options {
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

impl Up {
    pub fn run(self) -> anyhow::Result<()> {
        let folder = self.dir.clone().unwrap_or(DEFAULT_FOLDER.into());
        let options = Options { port: self.port, stop_on_signal: true, ..self.shape.options(folder)? };
        if self.demo {
            return super::demo::run(options, self.dir.is_some());
        }
        let launcher = Launcher::start(&options)?;
        greet(&launcher);
        launcher.notices().for_each(say);
        say("Stopped. `reparo devnet up` resumes it.");
        Ok(())
    }
}

fn greet(launcher: &Launcher) {
    let (summary, folder) = (launcher.summary(), launcher.folder().path().display());
    say(format_args!(
        "{} the devnet in {folder}.\n ",
        if launcher.resumed() { "Resumed" } else { "Started" }
    ));
    let rows = summary
        .nodes
        .iter()
        .map(|node| [node.name.clone(), node.api.clone(), format!("{}/api/v0", node.api), node.n2n.clone()]);
    say(table(["pool", "dashboard", "Blockfrost API", "node-to-node"], rows));
    if let Some(NodeSummary { name, ogmios: Some(ogmios), kupo: Some(kupo), .. }) = summary.nodes.first() {
        say(format_args!("\n{name} serves Ogmios at {ogmios} and Kupo at {kupo}."));
    }
    if let Some(node) = summary.nodes.first() {
        say(format_args!("\nexport CARDANO_NODE_SOCKET_PATH={}", shell_word(&node.socket.to_string_lossy())));
    }
    let wallets: Vec<&str> = summary.wallets.iter().map(|wallet| wallet.name.as_str()).collect();
    say(format_args!("\nWallets: {}", wallets.join(", ")));
    say(format_args!(
        "Addresses, keys and slot timing are in {folder}/devnet.json, and logs in {folder}/poolN/node.log."
    ));
    say("Press Ctrl-C to stop.");
}

fn shell_word(text: &str) -> String {
    let is_plain = text.chars().all(|letter| letter.is_ascii_alphanumeric() || "/._-".contains(letter));
    if is_plain { text.into() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

pub fn init(folder: PathBuf, shape: &Shape, hosts: &[Endpoint], start_in_seconds: u32) -> anyhow::Result<()> {
    let mut options = shape.options(folder)?;
    options.stakes.get_or_insert_with(|| stakes_from_shares(&vec![1; hosts.len()]));
    let mut blueprint = options.blueprint();
    blueprint.start = blueprint.start.plus_millis(u64::from(start_in_seconds) * 1000);
    let testnet = blueprint.build()?;
    let folder = Folder::create_for_hosts(&options.folder, &testnet, hosts)?;
    let rows = testnet
        .pools
        .iter()
        .zip(hosts)
        .map(|(pool, host)| [folder.path().join(&pool.name).display().to_string(), host.to_string()]);
    say(table(["copy this folder", "to this host"], rows));
    say(format_args!(
        "\nIn each copy, run `reparo run --config config.toml`. The chain starts in {start_in_seconds} seconds."
    ));
    Ok(())
}
