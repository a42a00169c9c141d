//! Follows a submitted transaction into a block.

use std::{
    thread,
    time::{Duration, Instant},
};

use anyhow::bail;
use indicatif::{ProgressBar, ProgressFinish};
use reparo_primitives::TxId;

use crate::{
    api::blockfrost::{TxStatus, TxStatusJson},
    cli::client::Client,
};

const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// With no progress for this long, blocks have stopped even at a public network's pace.
const STALL_TIMEOUT: Duration = Duration::from_secs(300);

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
        if self.no_wait { alive(client, id) } else { wait_for_block(client, id, self.confirmations) }
    }
}

pub(super) fn status(client: &Client, id: TxId) -> anyhow::Result<TxStatusJson> {
    client.get(&format!("/reparo/v1/txs/{id}"))
}

fn alive(client: &Client, id: TxId) -> anyhow::Result<TxStatusJson> {
    let tx = status(client, id)?;
    if tx.status == TxStatus::Dropped {
        bail!("{}\nIt cost nothing; run the command again once the cause is gone.", describe(&tx));
    }
    Ok(tx)
}

/// Returns once `confirmations` blocks follow the transaction's. Fails, with the reason, if it is dropped.
pub fn wait_for_block(client: &Client, id: TxId, confirmations: u64) -> anyhow::Result<TxStatusJson> {
    let spinner = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
    let (mut reached, mut since) = (None, Instant::now());
    loop {
        let tx = alive(client, id)?;
        let depth = tx.block.as_ref().map(|block| block.confirmations);
        if depth >= Some(confirmations) {
            return Ok(tx);
        }
        if depth != reached {
            (reached, since) = (depth, Instant::now());
        } else if since.elapsed() > STALL_TIMEOUT {
            bail!("{}\nCheck that pools are making blocks, then run `reparo tx status {id}`.", describe(&tx));
        }
        spinner.set_message(describe(&tx));
        thread::sleep(POLL_INTERVAL);
    }
}

/// One sentence.
pub fn describe(tx: &TxStatusJson) -> String {
    let state = match (&tx.block, &tx.reason) {
        (Some(block), _) => format!(
            "is in block {} (epoch {}, confirmations: {})",
            block.height, block.epoch, block.confirmations
        ),
        (None, Some(reason)) => format!("was dropped: {}", crate::files::printable(reason)),
        (None, None) => "is waiting for a block".into(),
    };
    format!("Transaction {} {state}.", tx.id)
}
