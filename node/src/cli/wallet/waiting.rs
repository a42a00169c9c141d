//! How long a command waits for its transaction.

use indicatif::{ProgressBar, ProgressFinish};
use reparo_client::{Client, describe_tx};
use reparo_primitives::TxId;
use reparo_query::TxStatusJson;

#[derive(Clone, Copy, clap::Args)]
pub struct Patience {
    /// Return as soon as the node accepts the transaction
    #[arg(long, help_heading = "Waiting", conflicts_with = "confirmations")]
    no_wait: bool,
    /// Wait until this many blocks follow the transaction's
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Waiting")]
    confirmations: u64,
}

impl Patience {
    /// Fails if the transaction is dropped.
    pub fn wait(self, client: &Client, id: TxId) -> anyhow::Result<TxStatusJson> {
        if self.no_wait { client.live_tx(id) } else { wait_for_block(client, id, self.confirmations) }
    }
}

/// Shows a spinner meanwhile.
pub fn wait_for_block(client: &Client, id: TxId, confirmations: u64) -> anyhow::Result<TxStatusJson> {
    let spinner = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
    client.await_tx(id, confirmations, |tx| spinner.set_message(describe_tx(tx)))
}
