//! `repair watch`: a line for each event.

use std::{
    io::{Write, stdout},
    ops::ControlFlow,
};

use reparo_chain::printable;
use reparo_client::repairs::watch;
use reparo_query::events::EventJson;

use super::words::date;
use crate::cli::{client::NodeChoice, output::note};

#[derive(clap::Args)]
pub struct Command {
    /// Start after the event with this number, so 0 gives all [default: with those of the open proposals]
    #[arg(long, value_name = "N")]
    after: Option<u64>,
    #[command(flatten)]
    node: NodeChoice,
    /// Print one JSON object a line
    #[arg(long, help_heading = "Output")]
    json: bool,
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        let print = |event: &EventJson| {
            let line = if self.json { serde_json::json!(event).to_string() } else { words(event) };
            // A closed pipe, as from `| head`, ends the watch.
            writeln!(stdout(), "{line}").map_or(ControlFlow::Break(()), ControlFlow::Continue)
        };
        watch(self.node.connect()?, self.after, print, |cause| note(format_args!("Waiting: {cause}")))
    }
}

fn words(event: &EventJson) -> String {
    let reason = event.reason.as_ref().map(|reason| format!(" The proposer says: {reason}"));
    printable(&format!("{} {:>3}  {}{}", date(event.time), event.seq, event.text, reason.unwrap_or_default()))
}
