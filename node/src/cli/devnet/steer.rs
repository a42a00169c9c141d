//! The commands that move a running devnet's clock and chain.

use std::time::{Duration, UNIX_EPOCH};

use reparo_client::steering::{Span, Steered};
use serde_json::json;

use crate::cli::{client::NodeChoice, output::Format};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Move every node's clock on. The pools forge and vote in those slots
    #[command(
        after_help = "Examples:\n  reparo devnet advance 3epochs\n  reparo devnet advance 365days --empty"
    )]
    Advance {
        /// As in 3epochs, 40slots, 2h or 365days
        by: Span,
        /// Make no block on the way, and one at the new time
        #[arg(long)]
        empty: bool,
        #[command(flatten)]
        common: Common,
    },
    /// Stop the clock. Transactions wait until it moves again
    #[command(after_help = "Example:\n  reparo devnet pause")]
    Pause(Common),
    /// Start the clock from where it stopped
    #[command(after_help = "Example:\n  reparo devnet resume")]
    Resume(Common),
    /// Save the chain, the clock, the waiting transactions and the votes, in place of any snapshot of that name
    #[command(after_help = "Example:\n  reparo devnet snapshot funded")]
    Snapshot(Named),
    /// Go back to a snapshot, which can be used again
    #[command(after_help = "Example:\n  reparo devnet revert funded")]
    Revert(Named),
    /// Undo the latest blocks and drop their transactions
    #[command(after_help = "Example:\n  reparo devnet rollback 3")]
    Rollback {
        /// At most k
        blocks: u64,
        #[command(flatten)]
        common: Common,
    },
}

#[derive(clap::Args)]
pub struct Common {
    #[command(flatten)]
    node: NodeChoice,
    #[command(flatten)]
    format: Format,
}

#[derive(clap::Args)]
pub struct Named {
    /// Letters, digits, - and _
    name: String,
    #[command(flatten)]
    common: Common,
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        let (command, arguments, Common { node, format }) = match self {
            Self::Advance { by, empty, common } => ("advance", json!({ "by": by, "empty": empty }), common),
            Self::Pause(common) => ("pause", json!({}), common),
            Self::Resume(common) => ("resume", json!({}), common),
            Self::Snapshot(Named { name, common }) => ("snapshot", json!({ "name": name }), common),
            Self::Revert(Named { name, common }) => ("revert", json!({ "name": name }), common),
            Self::Rollback { blocks, common } => ("rollback", json!({ "blocks": blocks }), common),
        };
        format.report(&node.connect_to_any()?.steer(command, &arguments)?, describe)
    }
}

fn describe(Steered { now, slot, epoch, paused, blocks, notice, .. }: &Steered) -> String {
    let time = humantime::format_rfc3339_seconds(UNIX_EPOCH + Duration::from_millis(*now));
    let pace = if *paused { "is paused at" } else { "shows" };
    let notice = notice.as_ref().map(|notice| format!("\nNote: {notice}.")).unwrap_or_default();
    format!("The clock {pace} {time}: slot {slot}, epoch {epoch}. The chain has {blocks} blocks.{notice}")
}
