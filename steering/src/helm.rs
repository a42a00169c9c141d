//! The six commands. Each changes nothing until it replaces the course, and returns once all nodes follow.

use std::{
    fs,
    path::{Path, PathBuf},
    thread,
    time::{Duration, Instant},
};

use reparo_archive::ArchiveReader;
use reparo_client::{
    Client,
    steering::{Span, Steered},
};
use reparo_engine::Demand;
use reparo_files::{
    config::Config,
    course::{Clock, Course, STEERING},
    keys::Credentials,
};
use reparo_ledger::VerifiedTx;
use reparo_primitives::{Slot, Timestamp};
use reparo_query::{Error, Node, repairs::Votes};
use reparo_testnet::devnet::Folder;
use tokio::runtime::Handle;

use crate::{
    advance::{Pool, Voyage},
    lock::Lock,
    snapshot::{self, Snapshot},
};

/// The last moment that a date can spell, in the year 9999.
const END_OF_TIME: Timestamp = Timestamp(253_402_300_799_999);
const MAX_FORGED_BLOCKS: u64 = 1_000_000;
/// For the last blocks to reach every node, once no more are made.
const SPREAD: Duration = Duration::from_secs(2);
/// Forks of one length may need another block to decide them.
const TRIES_TO_AGREE: u32 = 3;
/// For a node to take in a long advance on a busy machine.
const PATIENCE: Duration = Duration::from_secs(600);
const POLL: Duration = Duration::from_millis(1);

/// Use it off the async threads.
pub struct Helm<'n> {
    node: &'n Node,
    devnet: PathBuf,
    /// The devnet's pools, each with whether it runs.
    pools: Vec<(Client, bool)>,
    course: Course,
    _lock: Lock,
}

impl<'n> Helm<'n> {
    /// Waits for any other command to end.
    pub fn take(node: &'n Node) -> Result<Self, Error> {
        let devnet =
            node.config.devnet_folder().ok_or_else(|| Error::unknown("this node is part of no devnet"))?;
        let open = || {
            let (_lock, folder) = (Lock::take(&devnet)?, Folder::open(&devnet)?);
            let pool = |index| {
                let client = Client::new(Config::load(&folder.config_path(index))?);
                let runs = client.catch_up().is_ok();
                anyhow::Ok((client, runs))
            };
            let pools = (0..folder.pool_count()).map(pool).collect::<Result<_, _>>()?;
            anyhow::Ok(Self { node, pools, course: Course::load(&devnet)?, devnet: devnet.clone(), _lock })
        };
        open().map_err(failed)
    }

    /// As [`Helm::take`], once every running node has the same chain.
    pub fn take_in_agreement(node: &'n Node) -> Result<Self, Error> {
        for _ in 0..TRIES_TO_AGREE {
            let helm = Self::take(node)?;
            if helm.await_all(SPREAD, |theirs, ours| theirs.tip == ours.tip) {
                return Ok(helm);
            }
            drop(helm);
            thread::sleep(
                Duration::from_millis(node.rules.clock.slot_millis.get()).saturating_mul(8).min(SPREAD),
            );
        }
        Err(Error::Conflict(
            "the pools are on different chains, and nothing was changed; end any partition with `reparo devnet heal`".into(),
        ))
    }

    pub fn set_paused(mut self, paused: bool) -> Result<Steered, Error> {
        if paused {
            // So that what a paused devnet shows does not change. A partitioned one pauses all the same.
            self.await_all(SPREAD, |theirs, ours| theirs.tip == ours.tip);
        }
        self.turn(|course| course.clock = Clock::showing(course.clock.now(), paused))
    }

    pub fn advance(mut self, span: Span, empty: bool) -> Result<Steered, Error> {
        let rules = &self.node.rules;
        let until = span
            .millis(rules)
            .and_then(|millis| self.course.clock.now().0.checked_add(millis))
            .map(Timestamp);
        let until = until
            .filter(|until| *until <= END_OF_TIME)
            .ok_or_else(|| Error::refused("that goes past the year 9999"))?;
        let last = rules.slot_at(until);
        loop {
            let next = self.next_slot();
            let slots = if empty { last.max(next)..last } else { next..last };
            self.check_size(slots.end.0.saturating_sub(slots.start.0))?;
            let export = self.scratch("advance.cbor");
            let forged = self
                .voyage()
                .and_then(|voyage| voyage.forge(slots, &self.devnet.join(&export)))
                .map_err(failed)?;
            let steered = self.turn(|course| {
                let after = rules.clock.start_of(forged.plus(1)).max(course.clock.now());
                course.clock = Clock::showing(after, course.clock.is_paused());
                course.blocks = course.order(export);
            })?;
            if forged >= last {
                return Ok(steered);
            }
        }
    }

    pub fn rollback(mut self, blocks: u64) -> Result<Steered, Error> {
        let (len, settled) = self.ask(|engine| (engine.chain().len(), engine.chain().settled().len()))?;
        let (k, most) = (self.node.rules.praos.k, len.saturating_sub(settled));
        if !(1..=most).contains(&blocks) {
            return Err(Error::refused(format!(
                "cannot roll back {blocks} blocks: k is {k}, and {most} are not final yet; to go further, revert to a snapshot"
            )));
        }
        self.turn(|course| course.cut(len - blocks))
    }

    pub fn snapshot(self, name: &str) -> Result<Steered, Error> {
        let folder = self.devnet.join(snapshot::folder_of(name)?);
        let pools: Vec<&Config> = self.pools.iter().map(|(client, _)| &client.config).collect();
        let snapshot = Snapshot::take(self.course.clock, &self.waiting()?, &pools).map_err(failed)?;
        snapshot.save(self.node, &self.devnet.join(self.scratch("snapshot")), &folder).map_err(failed)?;
        let notice = format!(
            "{} has its own copy of all metadata, which no later redaction erases; delete it to be rid of that",
            folder.display()
        );
        Ok(Steered { notice: Some(notice), ..self.state()? })
    }

    pub fn revert(mut self, name: &str) -> Result<Steered, Error> {
        let (snapshot, export) = (Snapshot::open(&self.devnet, name)?, snapshot::chain_of(name)?);
        let (shared, erased) = self.compare(&self.devnet.join(&export))?;
        let steered = self.turn(|course| {
            course.cut(shared);
            (course.clock, course.blocks) = (snapshot.clock(), course.order(export));
            course.restore = course.order(name.into());
        })?;
        let notice = format!("this brought back metadata that a redaction had erased from {erased} block(s)");
        Ok(Steered { notice: (erased > 0).then_some(notice), ..steered })
    }

    /// Reads all of an export, so that a damaged one changes nothing. Returns how many of its first blocks we
    /// hold as it does, and how many we have redacted since.
    fn compare(&self, export: &Path) -> Result<(u64, u64), Error> {
        let archive =
            ArchiveReader::open(export, self.node.rules.max_block_bytes()).map_err(Error::refused)?;
        let (view, mut shared, mut erased) = (self.node.view(), 0, 0);
        for block in archive.blocks() {
            let theirs =
                block.map_err(|cause| Error::refused(format!("{} is damaged: {cause}", export.display())))?;
            let height = theirs.header().height();
            match view.block(height)?.filter(|ours| ours.header().hash() == theirs.header().hash()) {
                Some(ours) if ours.cbor() == theirs.cbor() => shared += u64::from(shared == height),
                Some(ours) => erased += u64::from(ours.cbor().len() < theirs.cbor().len()),
                None => {}
            }
        }
        Ok((shared, erased))
    }

    fn check_size(&self, slots: u64) -> Result<(), Error> {
        let blocks = match self.node.config.forges_on_demand() {
            true => slots / Demand::idle_gap(&self.node.rules),
            false => self.node.genesis.globals.active_slot_coeff.mul_ceil(slots).unwrap_or(u64::MAX),
        };
        match blocks <= MAX_FORGED_BLOCKS {
            true => Ok(()),
            false => Err(Error::refused(format!(
                "that would forge about {blocks} blocks, and the limit is {MAX_FORGED_BLOCKS}; add --empty"
            ))),
        }
    }

    fn voyage(&self) -> anyhow::Result<Voyage<'n>> {
        let (view, mut pools) = (self.node.view(), Vec::new());
        for Client { config, .. } in self.running() {
            let Some(pool) = &config.pool else { continue };
            let votes = Votes::load(&config.data, &config.vote_rules)?.current(&view)?;
            pools.push(Pool { keys: Credentials::load(&pool.key_paths())?, votes });
        }
        Ok(Voyage {
            rules: &self.node.rules,
            pools,
            chain: view.state().clone().into(),
            waiting: self.waiting()?,
            demand: self.node.config.forges_on_demand().then(Demand::default),
            stops_for_proposals: self.running().any(|pool| !pool.config.vote_rules.is_empty()),
        })
    }

    /// Replaces the course, and waits until every running node follows it.
    fn turn(&mut self, change: impl FnOnce(&mut Course)) -> Result<Steered, Error> {
        self.course = self.course.clone().next_turn();
        change(&mut self.course);
        self.course.save(&self.devnet).map_err(Error::internal)?;
        let turn = self.course.turn;
        match self.await_all(PATIENCE, |theirs, ours| theirs.turn >= turn && ours.turn >= turn) {
            true => self.state(),
            false => {
                Err(Error::Unavailable("a pool has not followed yet; see `reparo devnet status`".into()))
            }
        }
    }

    /// Whether `holds` came true of each running pool beside this node. One that has died meanwhile is not waited for.
    fn await_all(&self, limit: Duration, holds: impl Fn(&Steered, &Steered) -> bool + Sync) -> bool {
        let (began, own) = (Instant::now(), Client::new(Config::clone(&self.node.config)));
        loop {
            // Side by side, as asking is also what wakes a node.
            let states: Vec<_> = thread::scope(|scope| {
                let asked = Vec::from_iter(
                    [&own].into_iter().chain(self.running()).map(|pool| scope.spawn(|| pool.catch_up().ok())),
                );
                asked.into_iter().map(|asked| asked.join().ok().flatten()).collect()
            });
            let ours = states.first().and_then(Option::as_ref);
            if ours.is_some_and(|ours| states.iter().flatten().all(|theirs| holds(theirs, ours))) {
                return true;
            } else if began.elapsed() > limit {
                return false;
            }
            thread::sleep(POLL);
        }
    }

    fn running(&self) -> impl Iterator<Item = &Client> {
        self.pools.iter().filter(|(_, runs)| *runs).map(|(client, _)| client)
    }

    fn state(&self) -> Result<Steered, Error> {
        Handle::current().block_on(Steered::of(self.node))
    }

    fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(&reparo_engine::Engine) -> T + Send + 'static,
    ) -> Result<T, Error> {
        Ok(Handle::current().block_on(self.node.call(|engine, _| question(engine)))?)
    }

    fn waiting(&self) -> Result<Vec<VerifiedTx>, Error> {
        self.ask(|engine| engine.mempool().txs().cloned().collect())
    }

    fn next_slot(&self) -> Slot {
        let after_tip = self.node.view().state().praos().tip().map(|tip| tip.slot.plus(1));
        self.node.rules.slot_at(self.course.clock.now()).max(after_tip.unwrap_or_default())
    }

    /// From the devnet's folder. It names the turn, so that no node takes a later command's file for an earlier one's.
    fn scratch(&self, name: &str) -> PathBuf {
        Path::new(STEERING).join(format!("{}-{name}", self.course.turn))
    }
}

impl Drop for Helm<'_> {
    /// Scratch files hold metadata, which must not outlast a redaction.
    fn drop(&mut self) {
        let course = Course::path(&self.devnet);
        let paths = fs::read_dir(self.devnet.join(STEERING))
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path());
        for path in paths.filter(|path| *path != course) {
            let _ = fs::remove_file(&path).or_else(|_| fs::remove_dir_all(&path));
        }
    }
}

fn failed(cause: anyhow::Error) -> Error {
    Error::refused(format!("{cause:#}"))
}
