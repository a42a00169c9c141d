//! Making a devnet and running it in the foreground.

use std::{net::SocketAddr, path::PathBuf};

use reparo_files::topology::Endpoint;
use reparo_testnet::devnet::{Folder, Launcher, NodeSummary, default_folder, stakes_from_shares};

use super::{
    detach,
    shape::{Listening, Shape},
};
use crate::cli::output::{note, say, table};

#[derive(clap::Args)]
pub struct Up {
    /// The devnet's folder [default: $REPARO_DIR, or devnet]
    #[arg(long, value_name = "DIR")]
    dir: Option<PathBuf>,
    #[command(flatten)]
    shape: Shape,
    #[command(flatten)]
    listening: Listening,
    /// Return once the devnet is ready, and leave it running
    #[arg(long, conflicts_with = "demo")]
    detach: bool,
    /// This is the process that --detach leaves running
    #[arg(long, hide = true, requires = "detach")]
    is_detached: bool,
    /// Play one repair from start to end and exit. It uses the fast profile, and a scratch folder unless --dir is given
    #[arg(long, value_name = "STORY", num_args = 0..=1, default_missing_value = "stuck", conflicts_with = "policy")]
    demo: Option<super::demo::Story>,
}

impl Up {
    pub fn run(self) -> anyhow::Result<()> {
        if self.detach && !self.is_detached {
            return detach::run();
        }
        let options =
            self.listening.apply(self.shape.options(self.dir.clone().unwrap_or_else(default_folder))?);
        if let Some(story) = self.demo {
            return super::demo::run(story, options, self.dir.is_some());
        }
        let launcher = Launcher::start(&options)?;
        greet(&launcher);
        warning(&launcher).into_iter().for_each(note);
        if self.detach {
            detach::say_ready()
        } else {
            say("Press Ctrl-C to stop.")
        }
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
}

pub fn warning(launcher: &Launcher) -> Option<String> {
    let mut hosts =
        launcher.summary().nodes.iter().flat_map(|node| node.n2n.parse()).map(|at: SocketAddr| at.ip());
    hosts.find(|host| !host.is_loopback()).map(|host| {
        format!(
            "warning: the pools listen on {host}. Whoever reaches that can read the chain, submit transactions, draw \
             on the faucet and join as a peer. Votes and steering need the operator's token, which travels unencrypted."
        )
    })
}

fn shell_word(text: &str) -> String {
    let is_plain = text.chars().all(|letter| letter.is_ascii_alphanumeric() || "/._-".contains(letter));
    if is_plain { text.into() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

pub fn init(folder: PathBuf, shape: &Shape, hosts: &[Endpoint], start_in_seconds: u32) -> anyhow::Result<()> {
    let mut options = shape.options(folder)?;
    options.stakes.get_or_insert_with(|| stakes_from_shares(&vec![1; hosts.len()]));
    let mut blueprint = options.blueprint()?;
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
