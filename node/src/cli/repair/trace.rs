//! `repair trace`.

use reparo_files::amount::ada;
use reparo_query::repairs::{Holding, Hop, Trace};

use reparo_client::segment;

use super::{recovery, words};
use crate::cli::{
    client::NodeChoice,
    output::{Format, table},
};

#[derive(clap::Args)]
#[group(skip)]
pub struct Command {
    /// An output, or a transaction for all of its outputs
    #[arg(value_name = "TX[#INDEX]")]
    start: String,
    #[command(flatten)]
    node: NodeChoice,
    #[command(flatten)]
    format: Format,
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        let trace = self.node.connect()?.get(&format!("/reparo/v1/traces/{}", segment(&self.start)?))?;
        self.format.report(&trace, describe)
    }
}

fn describe(trace: &Trace) -> String {
    let hop = |Hop { id, height, repair, traced }: &Hop| {
        let by = repair.map_or_else(|| format!("transaction {id}"), |repair| format!("repair {repair}"));
        [height.to_string(), ada(*traced), by]
    };
    let holding = |Holding { output, share, locked_by, .. }: &Holding| {
        let lock = locked_by.map(|proposal| format!("locked by {}", words::short(&proposal)));
        [
            output.id.map(|id| id.to_string()).unwrap_or_default(),
            words::value(share),
            words::value(&output.value),
            output.address.to_string(),
            lock.unwrap_or_default(),
        ]
    };
    let mut parts = vec![match trace.hops.is_empty() {
        true => format!("The {} have not moved.", ada(trace.traced)),
        false => format!(
            "The {} went through:\n{}",
            ada(trace.traced),
            table([">block", ">traced", "by"], trace.hops.iter().map(hop))
        ),
    }];
    let holdings = table(["output", ">traced", ">of", "address", ""], trace.holdings.iter().map(holding));
    if !trace.holdings.is_empty() {
        parts.push(format!(
            "They now sit here, with a share of each output where they mixed with other coins:\n{holdings}"
        ));
    }
    parts.extend(recovery::repaid(&trace.repaid));
    parts.extend(recovery::losses(&trace.losses));
    if !trace.complete {
        parts.push(
            "The trace stopped at its limit, so more lies further on. Trace one of the last hops to go on."
                .into(),
        );
    }
    parts.join("\n\n")
}
