//! Pays test ada to whoever asks, from the key that the node's config names.
//!
//! Payments chain in the mempool, so none waits for another's block. Other nodes may hold the same key and
//! spend the same output first, so a payment that loses such a race is made again.

use std::{collections::VecDeque, time::Duration};

use reparo_engine::Rejection;
use reparo_files::{
    FileError,
    amount::ada,
    keys::{KeyFile, SigningKey},
};
use reparo_ledger::{Address, AuxData, Credential, Output, OutputRef, Tx, TxBuilder};
use reparo_primitives::{Lovelace, TxId};
use serde::{Deserialize, Serialize};
use tokio::{sync::Mutex, time::Instant};

use crate::{Error, Node, Pattern, Pending, SubmitError, TxStatus, TxStatusJson, blocking, tx_status};

const DEFAULT_AMOUNT: Lovelace = Lovelace::ada(1_000);
const MAX_AMOUNT: Lovelace = Lovelace::ada(1_000_000);
const MOST_IN_A_WINDOW: usize = 300;
const WINDOW: Duration = Duration::from_secs(60);
/// How long a request waits for its payment to land, which is well within the server's own deadline.
const PATIENCE: Duration = Duration::from_secs(20);
/// Deep enough to outlast a battle for a slot, after which another node's payment could still win.
const CONFIRMATIONS: u64 = 3;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct FaucetJson {
    pub output: OutputRef,
    pub address: Address,
    pub amount: Lovelace,
    #[serde(flatten)]
    pub tx: TxStatusJson,
}

pub struct Faucet {
    key: SigningKey,
    /// Held from choosing outputs until the mempool has the payment that spends them.
    turn: Mutex<()>,
    recent: Mutex<Recent>,
}

/// When each request of the last window came.
#[derive(Default)]
struct Recent(VecDeque<Instant>);

impl Recent {
    fn admit(&mut self, now: Instant) -> Result<(), Error> {
        self.0.retain(|asked| now < *asked + WINDOW);
        if let Some(oldest) = self.0.front().filter(|_| self.0.len() >= MOST_IN_A_WINDOW) {
            let wait = (*oldest + WINDOW - now).as_secs() + 1;
            return Err(Error::TooOften(format!(
                "the faucet pays {MOST_IN_A_WINDOW} times a minute; ask again in {wait} s, or fund addresses with `devnet up --fund`"
            )));
        }
        self.0.push_back(now);
        Ok(())
    }
}

impl Faucet {
    /// `None` if the node's config names no key.
    pub fn of(node: &Node) -> Result<Option<Self>, FileError> {
        let key = node.config.faucet_key.as_deref().map(SigningKey::read).transpose()?;
        Ok(key.map(|key| Self { key, turn: Mutex::new(()), recent: Mutex::default() }))
    }

    pub async fn pay(
        &self,
        node: &Node,
        address: Address,
        amount: Option<Lovelace>,
    ) -> Result<FaucetJson, Error> {
        let amount = amount.unwrap_or(DEFAULT_AMOUNT);
        let payment = Output::new(&address, amount);
        let least = node.pending_state().await?.ledger().params().min_lovelace(&payment);
        if !(least..=MAX_AMOUNT).contains(&amount) {
            let (least, most) = (ada(least), ada(MAX_AMOUNT));
            return Err(Error::refused(format!(
                "the faucet pays from {least} to {most} at a time, not {}; a bare number counts lovelace",
                ada(amount)
            )));
        }
        self.recent.lock().await.admit(Instant::now())?;
        let deadline = Instant::now() + PATIENCE;
        loop {
            let tx = follow(node, self.submit(node, &payment).await?, deadline).await?;
            match tx.reason {
                None => {
                    return Ok(FaucetJson { output: OutputRef { tx: tx.id, index: 0 }, address, amount, tx });
                }
                Some(reason) if Instant::now() >= deadline => return Err(unavailable(reason)),
                Some(_) => {}
            }
        }
    }

    async fn submit(&self, node: &Node, payment: &Output) -> Result<TxId, Error> {
        let _turn = self.turn.lock().await;
        let mut last_refused = None;
        loop {
            let tx = self.build(node, payment).await?;
            match node.submit(&tx.to_cbor()).await {
                // A new block may have spent its input meanwhile, in which case the next one differs.
                Err(SubmitError::Rejected(Rejection::Invalid(_))) if last_refused != Some(tx.id()) => {
                    last_refused = Some(tx.id());
                }
                outcome => return Ok(outcome?),
            }
        }
    }

    async fn build(&self, node: &Node, payment: &Output) -> Result<Tx, Error> {
        let (holder, pending) =
            (Pattern::Payment(Credential::Key(self.key.public().hash())), Pending::of(node).await?);
        let params = pending.state.ledger().params().clone();
        let funds = blocking(move || pending.funds(&holder)).await?.spendable;
        let largest = funds.iter().map(|(_, output)| output).max_by_key(|output| output.lovelace());
        let home = largest.ok_or_else(|| unavailable("its key holds nothing; send it funds"))?.address();
        // Two nodes that are asked for the same payment must not both count one transaction as theirs.
        let note = AuxData::message(&format!("From the faucet of {}", node.config.name));
        let tx = TxBuilder::new(&params, &home).metadata(note);
        tx.output(payment.clone()).select_from(funds).sign(&[self.key.secret()]).map_err(unavailable)
    }
}

fn unavailable(cause: impl std::fmt::Display) -> Error {
    Error::Unavailable(format!("the faucet cannot pay: {cause}"))
}

/// Returns once the transaction is confirmed or dropped, or at the deadline.
async fn follow(node: &Node, id: TxId, deadline: Instant) -> Result<TxStatusJson, Error> {
    let mut changes = node.watch();
    loop {
        let tx = tx_status(node, id).await?;
        let confirmed = tx.block.as_ref().is_some_and(|block| block.confirmations >= CONFIRMATIONS);
        if confirmed
            || tx.status == TxStatus::Dropped
            || !matches!(tokio::time::timeout_at(deadline, changes.changed()).await, Ok(Ok(())))
        {
            return Ok(tx);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_request_past_the_limit_is_told_when_the_oldest_leaves_the_window() {
        let (mut recent, start) = (Recent::default(), Instant::now());
        let mut ask_at = |seconds| recent.admit(start + Duration::from_secs(seconds));
        ask_at(0).unwrap();
        (1..300).for_each(|_| ask_at(30).unwrap());
        assert!(matches!(ask_at(50), Err(Error::TooOften(words)) if words.contains("in 11 s")));
        assert_eq!([ask_at(60).is_ok(), ask_at(60).is_ok()], [true, false]);
    }
}
