//! What the demos share: the pools, a poll and its audit, all through the same API that any user has.

use anyhow::{Context, ensure};
use reparo_chain::{ChainRules, EpochSummary};
use reparo_client::Client;
use reparo_files::{amount::ada, config::Config, now};
use reparo_governance::{ProposalId, Status, Vote};
use reparo_primitives::{Epoch, PoolId, Slot, TxId};
use reparo_query::StatusJson;
use reparo_query::repairs::{ProposalJson, VoteJson, VoteRequest};
use reparo_store::DataFolder;
use reparo_testnet::devnet::Launcher;

use super::narration::{Progress, chapter, line, wait};
use crate::cli::{
    output::{say, table},
    wallet::wait_for_block,
};

/// Slot battles undo a block or two, so each step waits for this many more.
const CONFIRMATIONS: u64 = 3;

pub struct Pool {
    pub name: String,
    pub id: PoolId,
    pub client: Client,
}

pub struct Stage<'l> {
    pub launcher: &'l Launcher,
    rules: ChainRules,
    pub pools: Vec<Pool>,
}

impl<'l> Stage<'l> {
    pub fn new(launcher: &'l Launcher) -> anyhow::Result<Self> {
        let nodes = &launcher.summary().nodes;
        let mut pools = Vec::new();
        for (index, node) in nodes.iter().enumerate() {
            let client = Client::new(Config::load(&launcher.folder().config_path(index))?);
            pools.push(Pool { name: node.name.clone(), id: node.pool_id, client });
        }
        Ok(Self { launcher, rules: ChainRules::new(&launcher.folder().genesis()?)?, pools })
    }

    pub fn client(&self) -> &Client {
        &self.pools[0].client
    }

    pub fn last_pool(&self) -> &Pool {
        &self.pools[self.pools.len() - 1]
    }

    pub fn status(&self) -> anyhow::Result<StatusJson> {
        self.client().get("/reparo/v1/status")
    }

    pub fn introduce(&self) -> anyhow::Result<()> {
        let genesis: EpochSummary = self.client().get("/reparo/v1/epochs/0")?;
        let seconds =
            self.rules.clock.start_of(self.rules.first_slot(Epoch(1))).millis_since(self.rules.clock.start)
                / 1000;
        say(format_args!(
            "{} stake pools are running Ouroboros Praos on this machine. An epoch lasts {seconds} seconds.\n ",
            self.pools.len()
        ));
        let row = |(pool, node): (&Pool, &reparo_testnet::devnet::NodeSummary)| {
            [
                pool.name.clone(),
                ada(genesis.stake.get(&pool.id).copied().unwrap_or_default()),
                node.api.clone(),
            ]
        };
        line(table(
            ["pool", ">stake", "dashboard"],
            self.pools.iter().zip(&self.launcher.summary().nodes).map(row),
        ));
        Ok(())
    }

    pub fn hold_poll(&self, id: ProposalId, votes: &[Vote]) -> anyhow::Result<ProposalJson> {
        for (pool, vote) in self.pools.iter().zip(votes) {
            pool.client.put::<VoteJson>(&format!("/reparo/v1/votes/{id}"), &VoteRequest { vote: *vote })?;
        }
        let votes: Vec<String> =
            self.pools.iter().zip(votes).map(|(pool, vote)| format!("{} {vote}", pool.name)).collect();
        line(format_args!("The operators set their votes: {}.", votes.join(", ")));
        let opens = self.proposal(id)?.poll.opens;
        self.wait_for_slot("   to the ballot", opens.slot, || {
            Ok(format!("the ballot opens with epoch {}", opens.epoch))
        })?;

        chapter(format_args!("3. Epoch {}: each block's header carries its pool's vote", opens.epoch));
        let running = || {
            let round = self.proposal(id)?.rounds.pop();
            Ok(round.map_or_else(String::new, |round| format!("{} yes, {} no", round.yes, round.no)))
        };
        self.wait_for_slot("   to the close", self.proposal(id)?.poll.closes.slot, running)?;
        let proposal = self.proposal(id)?;
        let round = proposal.rounds.last().context("the poll has no tally")?;
        let row = |pool: &Pool| {
            let tally = round.pools.get(&pool.id).map_or([0; 3], |tally| [tally.blocks, tally.yes, tally.no]);
            [pool.name.clone(), tally[0].to_string(), tally[1].to_string(), tally[2].to_string()]
        };
        line(table(["pool", ">blocks", ">yes", ">no"], self.pools.iter().map(row)));
        line(format_args!(
            "{} of {} blocks said yes, and {} were needed. The repair is {}.",
            round.yes, round.blocks, round.needed, proposal.status
        ));
        ensure!(
            proposal.status == Status::Approved,
            "the repair did not pass; give the pools that vote yes more --stake"
        );
        Ok(proposal)
    }

    /// Returns the epoch that it enters.
    pub fn await_boundary(&self, proposal: &ProposalJson) -> anyhow::Result<Epoch> {
        let applies = proposal.poll.applies;
        let note = || Ok(format!("the repair applies with epoch {}", applies.epoch));
        self.wait_for_slot("   to the boundary", applies.slot, note).map(|()| applies.epoch)
    }

    pub fn audit(&self, title: &str, epoch: Epoch, id: ProposalId) -> anyhow::Result<()> {
        chapter(title);
        let route = format!("/reparo/v1/epochs/{epoch}");
        let digest = wait("   to agree", || {
            let epochs = self.pools.iter().map(|pool| pool.client.find::<EpochSummary>(&route));
            let mut digests: Vec<_> =
                epochs.map(|found| Ok(found?.map(|epoch| epoch.digest))).collect::<anyhow::Result<_>>()?;
            digests.dedup();
            Ok(match digests[..] {
                [Some(digest)] => Progress::Done(digest),
                _ => Progress::Waiting { done: 0, of: 1, note: "the nodes' digests differ".into() },
            })
        })?;
        line(format_args!(
            "All {} nodes entered epoch {epoch} with the same digest, {digest}.",
            self.pools.len()
        ));

        let blocks =
            reparo_archive::snapshot(&DataFolder::at(&self.last_pool().client.config.data), &self.rules)?;
        let verification = reparo_archive::verify(&self.rules, blocks, now(), |_| {});
        verification.failure.map_or(Ok(()), Err)?;
        let replayed = verification.epochs.iter().find(|replayed| replayed.epoch == epoch);
        ensure!(
            replayed.is_some_and(|epoch| epoch.digest == digest && epoch.enacted == [id]),
            "verify reached another state"
        );
        line(format_args!(
            "`reparo verify` replays {}'s {} blocks from genesis, with no keys, and reaches that digest too.",
            self.last_pool().name,
            verification.blocks
        ));
        Ok(())
    }

    pub fn proposal(&self, id: ProposalId) -> anyhow::Result<ProposalJson> {
        self.client().get(&format!("/reparo/v1/proposals/{id}"))
    }

    pub fn confirm(&self, tx: TxId) -> anyhow::Result<()> {
        wait_for_block(self.client(), tx, CONFIRMATIONS).map(drop)
    }

    /// Waits until the chain is a few blocks past `slot`.
    fn wait_for_slot(
        &self,
        what: &'static str,
        slot: Slot,
        note: impl Fn() -> anyhow::Result<String>,
    ) -> anyhow::Result<()> {
        let (from, mut reached_at) = (self.status()?.tip.slot, None);
        wait(what, || {
            let tip = self.status()?.tip;
            if tip.slot >= slot && tip.height >= *reached_at.get_or_insert(tip.height) + CONFIRMATIONS {
                return Ok(Progress::Done(()));
            }
            let (done, of) = (tip.slot.0.saturating_sub(from.0), slot.0.saturating_sub(from.0));
            Ok(Progress::Waiting {
                done,
                of,
                note: format!("block {}, slot {} of {slot}: {}", tip.height, tip.slot.min(slot), note()?),
            })
        })
    }
}
