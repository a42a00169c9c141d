//! The chain as the next transaction will find it: what a wallet can spend, and what became of a submission.

use std::collections::BTreeSet;

use reparo_chain::ChainState;
use reparo_engine::TxFate;
use reparo_ledger::{Output, OutputRef, Tx, VerifiedTx};
use reparo_primitives::{Epoch, Hash32, Lovelace, PoolId, Slot, TxId};
use reparo_store::{View, Walk};
use serde::{Deserialize, Serialize};

use crate::{Error, Node, Pattern, Stopped, SubmitError, blocking, known_block, unspent};

pub struct Pending {
    /// The tip, brought up to now, with the mempool applied.
    pub state: ChainState,
    pub view: View,
    /// The earliest in which a new transaction could land.
    pub slot: Slot,
    /// In the order applied.
    pub txs: Vec<VerifiedTx>,
    pub bytes: usize,
    pub capacity: usize,
}

impl Pending {
    /// All parts are read in one turn of the engine, so no transaction falls between them.
    pub async fn of(node: &Node) -> Result<Self, Error> {
        let reader = node.clone();
        let pending = node.call(move |engine, now| -> Result<_, SubmitError> {
            let state = engine.pending_state(now)?.clone();
            let after_tip = state.praos().tip().map(|tip| tip.slot.plus(1)).unwrap_or_default();
            Ok(Self {
                state,
                view: reader.view(),
                slot: reader.rules.slot_at(now).max(after_tip),
                txs: engine.mempool().txs().cloned().collect(),
                bytes: engine.mempool().bytes(),
                capacity: reader.config.limits.mempool_bytes.get(),
            })
        });
        Ok(pending.await??)
    }

    /// Waits for other transactions or another tip.
    pub async fn changed(&self, node: &Node) -> Result<Self, Error> {
        let mut status = node.watch();
        loop {
            status.mark_unchanged();
            let latest = Self::of(node).await?;
            if latest.view.state().tip_hash() != self.view.state().tip_hash()
                || !latest.txs.iter().map(|tx| tx.id()).eq(self.txs.iter().map(|tx| tx.id()))
            {
                return Ok(latest);
            }
            status.changed().await.map_err(|_| Stopped)?;
        }
    }

    pub fn tx(&self, id: &TxId) -> Option<&VerifiedTx> {
        self.txs.iter().find(|tx| tx.id() == *id)
    }

    /// An output of the tip or of a waiting transaction, even if a waiting one has spent it.
    pub fn output(&self, reference: &OutputRef) -> Option<Output> {
        let Some(maker) = self.tx(&reference.tx) else {
            return self.view.state().ledger().output(reference).cloned();
        };
        maker.produced().find(|(made, _)| made == reference).map(|(_, output)| output.clone())
    }

    /// The waiting transactions that pay to the pattern or spend from it.
    pub fn touching(&self, pattern: &Pattern) -> BTreeSet<TxId> {
        let (mut paid, mut touching) = (BTreeSet::new(), BTreeSet::new());
        let held = |at: &OutputRef| {
            self.view.state().ledger().output(at).is_some_and(|output| pattern.matches(at, output))
        };
        for tx in &self.txs {
            let before = paid.len();
            paid.extend(tx.produced().filter(|(at, output)| pattern.matches(at, output)).map(|(at, _)| at));
            if paid.len() > before || tx.consumed().any(|at| paid.contains(at) || held(at)) {
                touching.insert(tx.id());
            }
        }
        touching
    }

    /// The deposits that a waiting transaction pays, less those that it takes back: what its balance leaves over.
    pub fn deposit(&self, tx: &Tx) -> i128 {
        let (body, wide) = (tx.body(), |amount: Lovelace| i128::from(amount.0));
        let spent: Option<i128> = body.inputs.iter().map(|at| Some(wide(self.output(at)?.lovelace()))).sum();
        let gained: i128 = body.withdrawals.values().copied().map(wide).sum();
        let paid: i128 =
            body.outputs.iter().map(Output::lovelace).chain([body.fee, body.donation]).map(wide).sum();
        spent.filter(|_| tx.is_valid()).map_or(0, |spent| spent + gained - paid)
    }

    pub fn funds(&self, holder: &Pattern) -> Result<FundsJson, Error> {
        let (ledger, repairs) = (self.state.ledger(), self.state.repairs());
        let on_chain = unspent(&self.view, holder, Walk::FORWARD)?.collect::<Result<Vec<_>, _>>()?;
        let waiting = self.txs.iter().flat_map(|tx| tx.produced());
        let candidates: BTreeSet<OutputRef> = (on_chain.into_iter().map(|unspent| unspent.reference))
            .chain(waiting.filter(|(at, output)| holder.matches(at, output)).map(|(made, _)| made))
            .collect();
        let held = candidates.into_iter().filter_map(|at| Some((at, ledger.output(&at)?.clone())));
        let (spendable, locked) = held.partition(|(at, _)| repairs.locked_by(at).is_none());
        let stake = if let Pattern::Address(address) = holder { address.stake() } else { None };
        let account = stake.and_then(|stake| ledger.account(&stake)).map(|account| AccountJson {
            rewards: account.rewards,
            pool: account.pool,
            votes_delegated: account.drep.is_some(),
        });
        Ok(FundsJson { spendable, locked, account })
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct FundsJson {
    #[serde(with = "as_cbor")]
    pub spendable: Vec<(OutputRef, Output)>,
    /// Those that a repair holds.
    #[serde(with = "as_cbor")]
    pub locked: Vec<(OutputRef, Output)>,
    /// `None` unless the address has a registered stake credential.
    pub account: Option<AccountJson>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct AccountJson {
    pub rewards: Lovelace,
    pub pool: Option<PoolId>,
    /// Conway allows no withdrawal until they are.
    pub votes_delegated: bool,
}

/// Outputs as an object from each reference to its CBOR in hex.
mod as_cbor {
    use std::collections::BTreeMap;

    use reparo_ledger::{Output, OutputRef};
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub fn serialize<S: Serializer>(outputs: &[(OutputRef, Output)], to: S) -> Result<S::Ok, S::Error> {
        to.collect_map(outputs.iter().map(|(reference, output)| (reference, hex::encode(output.cbor()))))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<(OutputRef, Output)>, D::Error> {
        let read = |(reference, text): (OutputRef, String)| {
            let cbor = hex::decode(text).map_err(Error::custom)?;
            Ok((reference, Output::decode(&cbor).map_err(Error::custom)?))
        };
        BTreeMap::deserialize(from)?.into_iter().map(read).collect()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TxStatus {
    Waiting,
    InBlock,
    Dropped,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct TxStatusJson {
    pub id: TxId,
    pub status: TxStatus,
    pub block: Option<InclusionJson>,
    /// Why it was refused or dropped.
    pub reason: Option<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct InclusionJson {
    pub hash: Hash32,
    pub height: u64,
    pub slot: Slot,
    pub epoch: Epoch,
    /// How many blocks follow it.
    pub confirmations: u64,
}

/// A transaction in a block or in the mempool, by its id, the start of that, or one of its outputs.
pub async fn find_tx(node: &Node, typed: &str) -> Result<TxId, Error> {
    let typed = typed.split_once('#').map_or(typed, |(tx, _)| tx).to_owned();
    if let Ok(whole) = typed.parse() {
        return Ok(whole);
    }
    let reader = node.clone();
    let (waiting, view) = node
        .call(move |engine, _| (engine.mempool().txs().map(|tx| tx.id()).collect(), reader.view()))
        .await?;
    blocking(move || Ok(crate::repairs::find_tx_among(&view, &typed, waiting)?)).await
}

/// The chain has the last word: a transaction that is sent twice is refused, but is in a block all the same.
pub async fn tx_status(node: &Node, id: TxId) -> Result<TxStatusJson, Error> {
    let (reader, rules) = (node.clone(), node.rules.clone());
    let (fate, view) = node.call(move |engine, _| (engine.mempool().fate(&id), reader.view())).await?;
    let block = blocking(move || -> Result<_, Error> {
        let Some(place) = view.locate(id)? else { return Ok(None) };
        let tip = known_block(&view, place.height)?.header().tip();
        let (epoch, confirmations) = (rules.epoch_of(tip.slot), view.state().len() - 1 - tip.height);
        Ok(Some(InclusionJson { hash: tip.hash, height: tip.height, slot: tip.slot, epoch, confirmations }))
    })
    .await?;
    let (status, reason) = match (&block, fate) {
        (Some(_), _) => (TxStatus::InBlock, None),
        (None, Some(TxFate::Waiting)) => (TxStatus::Waiting, None),
        (None, Some(TxFate::Dropped { reason })) => (TxStatus::Dropped, Some(reason.to_string())),
        (None, None) => {
            let cause = "it was not submitted here, or the node has restarted since; submit it again";
            return Err(Error::unknown(format!("this node knows no transaction {id}: {cause}")));
        }
    };
    Ok(TxStatusJson { id, status, block, reason })
}
