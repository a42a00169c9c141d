//! Keeps the engine's votes equal to the operator's, as votes are set and proposals arrive.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use axum::{
    Extension, Json,
    extract::{Path, State},
    http::StatusCode,
};
use reparo_governance::{ProposalId, Vote};
use reparo_query::{
    Node,
    repairs::{VoteJson, VoteRequest, Votes, find_proposal},
};
use tokio::runtime::Handle;

use super::pending_state;
use crate::{ApiError, ApiResult, Operator, query};

pub(super) struct Voting {
    votes: Mutex<Votes>,
    /// What the engine was last told. Held until the next is queued, so that the latest arrives last.
    told: Mutex<BTreeMap<ProposalId, Vote>>,
}

impl Voting {
    /// Queues the stored votes, so that the first block after a restart carries them.
    pub fn start(node: &Node) -> anyhow::Result<Arc<Self>> {
        let votes = Votes::load(&node.config.data, &node.config.vote_rules)?;
        let voting = Arc::new(Self { votes: votes.into(), told: Mutex::default() });
        voting.tell_engine(node)?;
        if !node.config.vote_rules.is_empty() {
            tokio::spawn(voting.clone().follow(node.clone()));
        }
        Ok(voting)
    }

    pub fn votes(&self) -> MutexGuard<'_, Votes> {
        self.votes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Call it off the async threads.
    fn tell_engine(&self, node: &Node) -> anyhow::Result<()> {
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
}

pub(super) async fn vote(
    State(node): State<Node>,
    Extension(voting): Extension<Arc<Voting>>,
    _: Operator,
    Path(id): Path<String>,
    Json(VoteRequest { vote }): Json<VoteRequest>,
) -> ApiResult<VoteJson> {
    let pool_id = node.status().pool.ok_or_else(|| {
        ApiError::bad_request("this node is a relay, and only blocks carry votes; vote on a pool's node")
    })?;
    let pending = pending_state(&node).await?;
    query(&node, move |node, view| {
        // The pending state knows of a poll that the clock has closed, and of a proposal that a rollback has
        // put back in the mempool.
        let mut cases: Vec<_> = pending.repairs().cases().cloned().collect();
        cases.extend(view.cases()?);
        let case = find_proposal(&cases, &id)?;
        if case.status.is_decided() {
            let problem =
                format!("proposal {} is {} already, so a vote can no longer count", case.id, case.status);
            return Err(ApiError::new(StatusCode::CONFLICT, problem));
        }
        voting.votes().set(case.id, vote).map_err(ApiError::internal)?;
        voting.tell_engine(node).map_err(ApiError::internal)?;
        tracing::info!(repair = %case.id, %vote, "set our vote");
        Ok(VoteJson { id: case.id, pool_id, vote })
    })
    .await
}
