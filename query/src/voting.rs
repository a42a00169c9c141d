//! Keeps the engine's votes equal to the operator's, as votes are set and proposals arrive.

use std::{
    collections::BTreeMap,
    num::NonZeroUsize,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use reparo_governance::{Case, ProposalId, Vote};
use reparo_store::View;
use tokio::runtime::Handle;

use crate::{
    Error, Names, Node,
    repairs::{self, ProposalJson, Vantage, Voice, VoteJson, Votes, carried_in, find_proposal},
    vitals::Cause,
};

const PAGE: usize = 100;

pub struct Voting {
    votes: Mutex<Votes>,
    /// What the engine was last told. Held until the next is queued, so that the latest arrives last.
    told: Mutex<BTreeMap<ProposalId, Vote>>,
}

impl Voting {
    /// Queues the stored votes, so that the first block after a restart carries them.
    pub fn start(node: &Node) -> Result<Arc<Self>, Error> {
        let votes = Votes::load(&node.config.data, &node.config.vote_rules).map_err(Error::internal)?;
        let voting = Arc::new(Self { votes: votes.into(), told: Mutex::default() });
        voting.tell_engine(node)?;
        if !node.config.vote_rules.is_empty() {
            tokio::spawn(voting.clone().follow(node.clone()));
        }
        Ok(voting)
    }

    /// Takes up the file again, which a revert replaces. Call it off the async threads.
    pub fn reload(&self, node: &Node) -> Result<(), Error> {
        let mut votes = self.votes();
        *votes = Votes::load(&node.config.data, &node.config.vote_rules).map_err(Error::internal)?;
        drop(votes);
        self.tell_engine(node)
    }

    fn votes(&self) -> MutexGuard<'_, Votes> {
        self.votes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Call it off the async threads.
    fn tell_engine(&self, node: &Node) -> Result<(), Error> {
        let mut told = self.told.lock().unwrap_or_else(PoisonError::into_inner);
        let votes = self.votes().clone();
        let current = votes.current(&node.view())?;
        if current != *told {
            told.clone_from(&current);
            Handle::current().block_on(node.enqueue(move |engine, _| engine.set_votes(current)))?;
        }
        Ok(())
    }

    /// Applies the standing rules at each new tip, until the engine stops.
    async fn follow(self: Arc<Self>, node: Node) {
        let (mut status, mut tip) = (node.watch(), None);
        while let Ok(latest) = status.wait_for(|status| status.tip != tip).await.map(|status| status.tip) {
            tip = latest;
            let (voting, node) = (self.clone(), node.clone());
            if let Ok(Err(cause)) = tokio::task::spawn_blocking(move || voting.tell_engine(&node)).await {
                tracing::warn!(%cause, "the standing vote rules were not applied");
            }
        }
    }

    pub(crate) fn is_set(&self, view: &View, case: &Case) -> Result<bool, Error> {
        Ok(self.votes().is_set(view, case)?)
    }

    /// Page 1 holds the latest proposals. Each page is in chain order.
    pub fn proposals(
        &self,
        node: &Node,
        view: &View,
        page: NonZeroUsize,
    ) -> Result<Vec<ProposalJson>, Error> {
        let cases = view.cases()?;
        let page = cases.rchunks(PAGE).nth(page.get() - 1).unwrap_or_default();
        let names = Names::load(&node.config);
        page.iter().map(|case| self.report(node, view, &names, &cases, case)).collect()
    }

    /// By its id or the start of it.
    pub fn proposal(&self, node: &Node, view: &View, id: &str) -> Result<ProposalJson, Error> {
        let cases = view.cases()?;
        self.report(node, view, &Names::load(&node.config), &cases, find_proposal(&cases, id)?)
    }

    /// `cases` are all of the view's.
    pub(crate) fn report(
        &self,
        node: &Node,
        view: &View,
        names: &Names,
        cases: &[Case],
        case: &Case,
    ) -> Result<ProposalJson, Error> {
        let rules = &*node.rules;
        let mut report = repairs::report(rules, view, cases, case)?;
        if let Some(pool) = node.status().pool {
            let mut own = self.votes().own(view, case, pool, &report.effect.stake)?;
            own.carried_in = carried_in(rules, view, cases, case, (pool, own.vote))?;
            report.own = Some(own);
        }
        let problems = node.vitals.problems();
        let key_fault = problems.iter().find(|problem| problem.code == Cause::CannotForge);
        Ok(report.briefed(&Vantage {
            rules,
            state: view.state(),
            slot: rules.slot_at(node.now()),
            names,
            key_fault,
        }))
    }

    pub async fn vote(self: Arc<Self>, node: &Node, id: String, vote: Vote) -> Result<VoteJson, Error> {
        let pool_id = node.status().pool.ok_or_else(|| {
            Error::refused("this node is a relay, and only blocks carry votes; vote on a pool's node")
        })?;
        let pending = node.pending_state().await?;
        node.read(move |node, view| {
            // The pending state knows of a poll that the clock has closed, and of a proposal that a rollback has
            // put back in the mempool.
            let mut cases: Vec<_> = pending.repairs().cases().cloned().collect();
            cases.extend(view.cases()?);
            let case = find_proposal(&cases, &id)?;
            let (id, on_chain) = (case.id, view.case(case.id)?);
            if case.status.is_decided() {
                let fact = match on_chain.is_some_and(|case| case.status.is_decided()) {
                    true => format!("proposal {id} is {} already", case.status),
                    false => format!("the poll of proposal {id} has closed, though no block has come since"),
                };
                return Err(Error::Conflict(format!("{fact}, so a vote can no longer count")));
            }
            let voice = Voice::of(&node.rules, &pending, case, &pool_id);
            if let Some(cause) = voice.hindrance().filter(|_| !voice.counts()) {
                return Err(Error::Conflict(format!("this pool {cause}")));
            }
            self.votes().set(case.id, vote).map_err(Error::internal)?;
            self.tell_engine(node)?;
            tracing::info!(repair = %case.id, %vote, "set our vote");
            let report = on_chain.and_then(|_| self.proposal(node, view, &id.to_string()).ok());
            Ok(VoteJson { id, pool_id, vote, briefing: report.map(|report| report.briefing) })
        })
        .await
    }
}
