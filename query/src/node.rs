//! What every API holds of a running node.

use std::{collections::BTreeSet, sync::Arc, time::Duration};

use reparo_chain::{ChainRules, ChainState, Genesis};
use reparo_engine::{Engine, Outlook, Status};
use reparo_files::{
    FileError, atomic,
    config::{Config, TOKEN_FILE},
    course::Clock,
    keys::random_seed,
    text,
};
use reparo_ledger::{Network, Tx, TxError, VerifiedTx};
use reparo_primitives::{Hash32, Timestamp, TxId};
use reparo_store::{Reader, View};
use reparo_wire::Traffic;
use tokio::sync::{mpsc, oneshot, watch};

use crate::{
    Error, Event, Stopped, SubmitError,
    events::{Journal, OpenProposalJson},
    scripts::run_for_user,
    vitals::Vitals,
};

/// How long a submission waits for a block on demand, which a pool that cannot forge never makes.
const BLOCK_PATIENCE: Duration = Duration::from_secs(10);

/// Runs work that may wait for the disk, or take long, off the async threads.
pub async fn blocking<T: Send + 'static, E: From<Error> + Send + 'static>(
    work: impl FnOnce() -> Result<T, E> + Send + 'static,
) -> Result<T, E> {
    tokio::task::spawn_blocking(work).await.map_err(Error::internal)?
}

/// How far a node has followed its devnet's course. Outside a devnet it stays at its default.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Bearing {
    pub turn: u64,
    pub clock: Clock,
}

/// Cheap to clone.
#[derive(Clone)]
pub struct Node {
    pub config: Arc<Config>,
    pub genesis: Arc<Genesis>,
    pub rules: Arc<ChainRules>,
    pub journal: Arc<Journal>,
    pub vitals: Vitals,
    open_proposals: watch::Sender<Vec<OpenProposalJson>>,
    reader: Reader,
    traffic: Arc<dyn Fn() -> Traffic + Send + Sync>,
    events: mpsc::Sender<Event>,
    status: watch::Receiver<Status>,
    bearing: watch::Sender<Bearing>,
    token_hash: Hash32,
}

impl Node {
    pub fn new(
        config: Arc<Config>,
        genesis: Arc<Genesis>,
        rules: Arc<ChainRules>,
        reader: Reader,
        traffic: impl Fn() -> Traffic + Send + Sync + 'static,
        events: mpsc::Sender<Event>,
        status: watch::Receiver<Status>,
    ) -> Result<Self, FileError> {
        let path = config.data.join(TOKEN_FILE);
        if !path.exists() || text::read(&path)?.trim().is_empty() {
            atomic::write_secret(&path, hex::encode(*random_seed()) + "\n")?;
        }
        let token_hash = Hash32::of(text::read(&path)?.trim().as_bytes());
        let journal = Journal::open(&config.data, rules.slot_at(config.clock()?.now()))?.into();
        Ok(Self {
            journal,
            vitals: Vitals::default(),
            open_proposals: watch::Sender::default(),
            config,
            genesis,
            rules,
            reader,
            traffic: Arc::new(traffic),
            events,
            status,
            bearing: watch::Sender::default(),
            token_hash,
        })
    }

    #[must_use]
    pub fn with_vitals(self, vitals: Vitals) -> Self {
        Self { vitals, ..self }
    }

    /// As of the herald's last look, so that a status never waits for the disk.
    pub(crate) fn open_proposals(&self) -> Vec<OpenProposalJson> {
        self.open_proposals.borrow().clone()
    }

    pub(crate) fn set_open_proposals(&self, proposals: Vec<OpenProposalJson>) {
        self.open_proposals.send_replace(proposals);
    }

    /// The chain as it is now. Reading it may touch the disk, so do that off the async threads.
    pub fn view(&self) -> View {
        self.reader.view()
    }

    /// Answers from one view of the chain, on a thread that may wait for the disk.
    pub async fn read<T: Send + 'static, E: From<Error> + Send + 'static>(
        &self,
        answer: impl FnOnce(&Node, &View) -> Result<T, E> + Send + 'static,
    ) -> Result<T, E> {
        let node = self.clone();
        blocking(move || answer(&node, &node.view())).await
    }

    /// The chain's time. No answer reads any other clock.
    pub fn now(&self) -> Timestamp {
        self.bearing().clock.now()
    }

    pub fn bearing(&self) -> Bearing {
        *self.bearing.borrow()
    }

    /// For the engine's driver, once the status shows what the engine has done.
    pub fn set_bearing(&self, bearing: Bearing) {
        self.bearing.send_replace(bearing);
    }

    /// The state that the next transaction meets.
    pub async fn pending_state(&self) -> Result<ChainState, Error> {
        let pending = self.call(|engine, now| engine.pending_state(now).cloned()).await?;
        pending.map_err(|cause| Error::Unavailable(cause.to_string()))
    }

    /// That state, and those that a proposal with a hold would meet.
    pub async fn outlook(&self) -> Result<Outlook, Error> {
        let outlook = self.call(|engine, now| engine.outlook(now)).await?;
        outlook.map_err(|cause| Error::Unavailable(cause.to_string()))
    }

    /// Refuses the named peers until the next restart. None heals the partition.
    pub async fn partition_from(&self, names: BTreeSet<String>) -> Result<(), Stopped> {
        self.call(move |engine, _| engine.partition_from(names)).await
    }

    pub fn status(&self) -> Status {
        self.status.borrow().clone()
    }

    /// Wakes whenever the status changes, and so with each new tip.
    pub fn watch(&self) -> watch::Receiver<Status> {
        self.status.clone()
    }

    /// Refuses an address of another network.
    pub fn check_network(&self, found: Network) -> Result<(), Error> {
        match self.genesis.globals.network {
            ours if ours == found => Ok(()),
            ours => Err(Error::refused(format!("the address is for {found}, and this network is {ours}"))),
        }
    }

    pub fn traffic(&self) -> Traffic {
        (self.traffic)()
    }

    /// Compares hashes, so the time taken says nothing of the token.
    pub fn is_operator(&self, token: &str) -> bool {
        Hash32::of(token.trim().as_bytes()) == self.token_hash
    }

    /// Runs `call` on the engine's thread. Keep it short: the node does nothing else meanwhile.
    pub async fn call<T: Send + 'static>(
        &self,
        call: impl FnOnce(&mut Engine, Timestamp) -> T + Send + 'static,
    ) -> Result<T, Stopped> {
        let answer = self.enqueue(call).await?;
        answer.await.map_err(|_| Stopped)
    }

    /// As [`Node::call`], but returns once the call is queued. One queued during start-up precedes the first slot.
    pub async fn enqueue<T: Send + 'static>(
        &self,
        call: impl FnOnce(&mut Engine, Timestamp) -> T + Send + 'static,
    ) -> Result<oneshot::Receiver<T>, Stopped> {
        let (reply, answer) = oneshot::channel();
        let call = Box::new(move |engine: &mut Engine, now| drop(reply.send(call(engine, now))));
        self.events.send(Event::Call(call)).await.map(|()| answer).map_err(|_| Stopped)
    }

    /// The higher of the tip's limit and the next epoch's, to refuse early what the ledger would.
    pub fn max_tx_size(&self) -> u64 {
        let view = self.view();
        let ledger = view.state().ledger();
        ledger.params().max_tx_size.max(ledger.next_enacted().params.max_tx_size)
    }

    /// Decodes, checks signatures and runs scripts here, so that the engine only applies. A pool that forges on demand
    /// answers once the transaction is in a block.
    pub async fn submit(&self, cbor: &[u8]) -> Result<TxId, SubmitError> {
        let tx = Tx::decode(cbor)?;
        let (id, max) = (tx.id(), self.max_tx_size());
        if tx.size() > max {
            return Err(TxError::TooLarge { size: tx.size(), max }.into());
        }
        let tx = tx.verify()?;
        let mut status = self.watch();
        status.mark_unchanged();
        let offer = |tx: VerifiedTx| {
            self.call(move |engine, now| match engine.script_job(now, &tx) {
                None => engine.submit(now, tx).map(|()| None),
                job => Ok(job),
            })
        };
        while let Some(job) = offer(tx.clone()).await?? {
            run_for_user(|| job.run()).await?;
        }
        if self.config.forges_on_demand() && !self.bearing().clock.is_paused() {
            let waits = move |engine: &mut Engine, _| engine.mempool().get(&id).is_some();
            let forged =
                async { while status.changed().await.is_ok() && self.call(waits).await.unwrap_or(false) {} };
            let _ = tokio::time::timeout(BLOCK_PATIENCE, forged).await;
        }
        Ok(id)
    }

    pub async fn stop(&self) {
        // If the queue is closed, the engine has stopped by itself.
        let _ = self.events.send(Event::Stop).await;
    }
}
