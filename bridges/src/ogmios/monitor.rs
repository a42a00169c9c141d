//! The mempool monitor.

use reparo_ledger::{Aux, VerifiedTx};
use reparo_primitives::Hash32;
use reparo_query::{Error, Node, Pending};
use serde_json::{Value as Json, json};

use super::{
    fault::Fault,
    json::{bytes, tx::transaction},
    request::MempoolCall,
};

#[derive(Default)]
pub struct Monitor(Option<Snapshot>);

/// Without the states of [`Pending`], which an idle client should not keep alive.
struct Snapshot {
    tip: Option<Hash32>,
    txs: Vec<VerifiedTx>,
    told: usize,
    bytes: usize,
    capacity: usize,
}

impl Snapshot {
    fn is(&self, latest: &Pending) -> bool {
        self.tip == latest.view.state().tip_hash()
            && self.txs.iter().map(|tx| tx.id()).eq(latest.txs.iter().map(|tx| tx.id()))
    }
}

impl Monitor {
    /// To acquire again is to wait for a change.
    pub fn may_wait(&self, call: &MempoolCall) -> bool {
        matches!((call, &self.0), (MempoolCall::Acquire, Some(_)))
    }

    /// Safe to cancel: it changes nothing before its last wait.
    pub async fn answer(&mut self, node: &Node, call: &MempoolCall) -> Result<Json, Fault> {
        Ok(match (call, &mut self.0) {
            (MempoolCall::Acquire, held) => {
                let mut latest = Pending::of(node).await?;
                if held.as_ref().is_some_and(|held| held.is(&latest)) {
                    latest = latest.changed(node).await?;
                }
                let Pending { view, slot, txs, bytes, capacity, .. } = latest;
                *held = Some(Snapshot { tip: view.state().tip_hash(), txs, told: 0, bytes, capacity });
                json!({ "acquired": "mempool", "slot": slot.0 })
            }
            (_, None) => return Err(Fault::new(4000, "call acquireMempool first")),
            (MempoolCall::Next { in_full }, Some(held)) => {
                let tx = match held.txs.get(held.told).cloned() {
                    None => Json::Null,
                    Some(tx) if *in_full => in_full_unless_erased(node, tx).await?,
                    Some(tx) => json!({ "id": tx.id() }),
                };
                held.told = held.txs.len().min(held.told + 1);
                json!({ "transaction": tx })
            }
            (MempoolCall::Has(id), Some(held)) => json!(held.txs.iter().any(|tx| tx.id() == *id)),
            (MempoolCall::Size, Some(held)) => json!({
                "maxCapacity": bytes(held.capacity as u64),
                "currentSize": bytes(held.bytes as u64),
                "transactions": { "count": held.txs.len() },
            }),
            (MempoolCall::Release, held) => {
                *held = None;
                json!({ "released": "mempool" })
            }
        })
    }
}

/// A snapshot may be held for so long that a repair has erased some of it.
async fn in_full_unless_erased(node: &Node, tx: VerifiedTx) -> Result<Json, Error> {
    node.read(move |_, view| {
        let erased = view.tx(tx.id())?.filter(|found| matches!(found.tx.aux(), Aux::Erased));
        Ok(transaction(erased.as_ref().map_or(&tx, |found| &found.tx)))
    })
    .await
}
