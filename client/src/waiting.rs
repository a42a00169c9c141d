//! Follows a submitted transaction into a block.

use std::{
    thread,
    time::{Duration, Instant},
};

use anyhow::bail;
use reparo_primitives::TxId;
use reparo_query::{StatusJson, TxStatus, TxStatusJson};

use crate::{Client, segment};

const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// With no progress for this long, blocks have stopped even at a public network's pace.
const STALL_TIMEOUT: Duration = Duration::from_secs(300);

impl Client {
    pub fn tx_status(&self, id: TxId) -> anyhow::Result<TxStatusJson> {
        self.get(&format!("/reparo/v1/txs/{id}"))
    }

    /// By its id, the start of that, or one of its outputs.
    pub fn find_tx(&self, typed: &str) -> anyhow::Result<TxStatusJson> {
        self.get(&format!("/reparo/v1/txs/{}", segment(typed)?))
    }

    /// False if blocks have stopped.
    pub(crate) fn await_next_tip(&self) -> anyhow::Result<bool> {
        let tip = || self.get("/reparo/v1/status").map(|status: StatusJson| status.tip.hash);
        let (old, since) = (tip()?, Instant::now());
        while tip()? == old {
            if since.elapsed() > STALL_TIMEOUT {
                return Ok(false);
            }
            thread::sleep(POLL_INTERVAL);
        }
        Ok(true)
    }

    /// Fails, with the reason, if it is dropped.
    pub fn live_tx(&self, id: TxId) -> anyhow::Result<TxStatusJson> {
        let tx = self.tx_status(id)?;
        if tx.status == TxStatus::Dropped {
            bail!("{}\nIt cost nothing; run the command again once the cause is gone.", describe_tx(&tx));
        }
        Ok(tx)
    }

    /// Returns once `confirmations` blocks follow the transaction's. Fails, with the reason, if it is dropped.
    pub fn await_tx(
        &self,
        id: TxId,
        confirmations: u64,
        mut seen: impl FnMut(&TxStatusJson),
    ) -> anyhow::Result<TxStatusJson> {
        let (mut reached, mut since) = (None, Instant::now());
        loop {
            let tx = self.live_tx(id)?;
            let depth = tx.block.as_ref().map(|block| block.confirmations);
            if depth >= Some(confirmations) {
                return Ok(tx);
            }
            if depth != reached {
                (reached, since) = (depth, Instant::now());
            } else if since.elapsed() > STALL_TIMEOUT {
                bail!(
                    "{}\nCheck that pools are making blocks, then run `reparo tx status {id}`.",
                    describe_tx(&tx)
                );
            }
            seen(&tx);
            thread::sleep(POLL_INTERVAL);
        }
    }
}

/// One sentence.
pub fn describe_tx(tx: &TxStatusJson) -> String {
    let state = match (&tx.block, &tx.reason) {
        (Some(block), _) => format!(
            "is in block {} (epoch {}, confirmations: {})",
            block.height, block.epoch, block.confirmations
        ),
        (None, Some(reason)) => format!("was dropped: {}", reparo_chain::printable(reason)),
        (None, None) => "is waiting for a block".into(),
    };
    format!("Transaction {} {state}.", tx.id)
}
