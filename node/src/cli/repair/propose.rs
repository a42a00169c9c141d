//! `repair propose`: pays a plan's deposit to the repair address.

use reparo_client::repairs::{self, Proposed};

use super::{describe, draft, words};
use crate::cli::{
    client::NodeChoice,
    output::{Format, note},
    wallet::{Patience, WalletChoice},
};

/// A repair's victim may have nothing left to pay with.
const DEFAULT_WALLET: &str = "faucet";

#[derive(clap::Args)]
#[group(skip)]
pub struct Command {
    #[command(flatten)]
    draft: draft::Draft,
    #[command(flatten)]
    wallet: WalletChoice,
    #[command(flatten)]
    patience: Patience,
    #[command(flatten)]
    node: NodeChoice,
    #[command(flatten)]
    format: Format,
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        let client = self.node.connect()?;
        let mut wallet = self.wallet.open(&client, DEFAULT_WALLET)?;
        let wanted = self.draft.wanted(&client)?;
        let proposed = repairs::land(
            &client,
            &mut wallet,
            &wanted,
            |id| self.patience.wait(&client, id).map(drop),
            || note("The coins have moved, or the price of a ballot place has changed; proposing again."),
        )?;
        self.format.report(&proposed, |Proposed { ids, preview, .. }| {
            let line = |id| {
                format!(
                    "\nProposed {id}.\nPools vote with `reparo vote {} yes|no|abstain`.",
                    words::short(id)
                )
            };
            format!("{}\n{}", describe::preview(preview), ids.iter().map(line).collect::<String>())
        })
    }
}
