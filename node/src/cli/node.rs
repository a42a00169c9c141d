//! Running one node, and asking it how it is.

use std::path::PathBuf;

use reparo_chain::printable;
use reparo_files::{
    amount,
    config::{Config, LogFormat},
    ids::short,
};
use reparo_host::logging;
use reparo_primitives::{Epoch, Slot};
use reparo_query::{ScheduleJson, StatusJson};

use super::{client::NodeChoice, output::Format};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Run one pool or relay
    #[command(after_help = "Example:\n  reparo run --config devnet/pool1/config.toml")]
    Run {
        /// The node's config file
        #[arg(long, value_name = "FILE")]
        config: PathBuf,
        /// Log one JSON object a line, whatever the config says
        #[arg(long)]
        log_json: bool,
        /// Stop when standard input closes, so that the node never outlives what started it
        #[arg(long)]
        stop_on_stdin_close: bool,
    },
    /// Show a node's tip, peers, mempool, health and open proposals
    #[command(after_help = "Example:\n  reparo status --node pool2")]
    Status {
        #[command(flatten)]
        node: NodeChoice,
        #[command(flatten)]
        format: Format,
    },
    /// List the slots that this pool leads
    #[command(after_help = "Example:\n  reparo schedule --epoch 2")]
    Schedule {
        /// A past epoch, this one (the default), or the next once this one's poll has closed
        #[arg(long, value_name = "N")]
        epoch: Option<Epoch>,
        #[command(flatten)]
        node: NodeChoice,
        #[command(flatten)]
        format: Format,
    },
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Run { config, log_json, stop_on_stdin_close } => {
                let config = Config::load(&config)?;
                logging::init(config.log.level.into(), log_json || config.log.format == LogFormat::Json);
                reparo_host::run(config, stop_on_stdin_close)
            }
            Self::Status { node, format } => {
                format.report(&node.connect()?.get("/reparo/v1/status")?, describe_status)
            }
            Self::Schedule { epoch, node, format } => {
                let query = epoch.map(|epoch| format!("?epoch={epoch}")).unwrap_or_default();
                format
                    .report(&node.connect()?.get(&format!("/reparo/v1/schedule{query}"))?, describe_schedule)
            }
        }
    }
}

fn describe_status(status: &StatusJson) -> String {
    let StatusJson { tip, epoch, clock, mempool, .. } = status;
    let role = status.pool_id.map_or("a relay".into(), |id| format!("pool {id}"));
    let tip = tip.hash.map_or("no block yet".into(), |hash| {
        format!("block {}, slot {}, epoch {epoch} ({hash})", tip.height, tip.slot)
    });
    let mut lines = vec![
        format!("{} is {role}, and {}", status.name, if status.synced { "in sync" } else { "not in sync" }),
        format!("tip      {tip}"),
        format!("clock    slot {}, epoch {}", clock.slot, clock.epoch),
        format!("peers    {}", if status.peers == 0 { "none".into() } else { status.peer_names.join(", ") }),
        format!("mempool  {} transactions, {} bytes", mempool.txs, mempool.bytes),
    ];
    lines.extend(
        status
            .on_credit_from
            .map(|height| format!("block {height} came redacted; its approval is still to be fetched")),
    );
    if let Some(health) = &status.health {
        lines.push(format!("health   {}", if health.healthy { "good" } else { "bad" }));
        for problem in &health.problems {
            lines.push(format!("{:9}{}", if problem.grave { "problem" } else { "warning" }, problem.text));
            lines.push(format!("{:9}{}", "  remedy", problem.remedy));
        }
    }
    lines.extend(status.proposals.iter().map(|open| {
        let unset = if open.vote_unset { ", and our vote is unset" } else { "" };
        format!("proposal {} is {}{unset}: {}", short(&open.id), open.status, open.summary)
    }));
    lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
}

fn describe_schedule(schedule: &ScheduleJson) -> String {
    let ScheduleJson { epoch, pool_id, slots, .. } = schedule;
    let (stake, total) = (amount::ada(schedule.stake), amount::ada(schedule.total_stake));
    let mut lines = vec![format!(
        "In epoch {epoch}, pool {pool_id} has {stake} of {total} and leads {} slots.",
        slots.len()
    )];
    lines.extend(
        schedule
            .unrepaired_slots
            .iter()
            .map(|slots| format!("Without the latest repairs it would lead {}.", slots.len())),
    );
    lines.extend(slots.chunks(12).map(|row| row.iter().map(Slot::to_string).collect::<Vec<_>>().join(" ")));
    lines.join("\n")
}
