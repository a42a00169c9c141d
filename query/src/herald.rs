//! Holds what has been told against what the chain now says, and tells the difference.
//!
//! So a rollback, a restart and a long sync need no code of their own.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
    time::Duration,
};

use reparo_files::{amount::ada, ids::short};
use reparo_governance::{Case, ProposalId, Round, Status, Vote};
use reparo_primitives::{Epoch, Hash32};
use reparo_store::View;

use crate::{
    Error, Names, Node, Voting, blocking,
    events::{EventJson, Kind, OpenProposalJson},
    repairs::{ProposalJson, Voice, carried_in},
};

/// Between looks at the chain, the clock and the votes.
const PACE: Duration = Duration::from_millis(100);
const PACE_AFTER_AN_ERROR: Duration = Duration::from_secs(5);

pub struct Herald {
    node: Node,
    voting: Arc<Voting>,
    /// The events that have not been taken back.
    told: BTreeMap<ProposalId, Vec<EventJson>>,
    /// Of the open proposals.
    summaries: BTreeMap<ProposalId, String>,
    /// The epoch, length and tip of the chain at the last look.
    seen: Option<(Epoch, u64, Option<Hash32>)>,
}

impl Herald {
    /// It runs beside the engine until that stops.
    pub fn start(node: &Node, voting: Arc<Voting>) {
        let (told, summaries) = Default::default();
        let mut herald = Self { node: node.clone(), voting, told, summaries, seen: None };
        node.journal.all().into_iter().for_each(|event| herald.note(event));
        let status = node.watch();
        tokio::spawn(async move {
            while status.has_changed().is_ok() {
                let look = blocking(move || Ok::<_, Error>((herald.look(), herald)));
                let Ok((looked, back)) = look.await else { return };
                herald = back;
                let looked = looked.inspect_err(|cause| tracing::warn!(%cause, "repair events are held up"));
                tokio::time::sleep(if looked.is_ok() { PACE } else { PACE_AFTER_AN_ERROR }).await;
            }
        });
    }

    fn look(&mut self) -> Result<(), Error> {
        // A node that is catching up would tell of each past poll as if it were open.
        if !self.node.status().synced {
            return Ok(());
        }
        let view = &self.node.view();
        let state = view.state();
        let open: Vec<_> = state.repairs().cases().cloned().collect();
        // The settled cases change only at a boundary, or with a rollback.
        let has_only_grown = self.seen.is_some_and(|(epoch, len, tip)| {
            epoch == state.epoch()
                && len.checked_sub(1).and_then(|last| view.block_id(last)).map(|id| id.1) == tip
        });
        let cases = if has_only_grown { open.clone() } else { view.cases()? };
        if !has_only_grown {
            self.summaries.clear();
            let on_chain: BTreeSet<_> = cases.iter().map(|case| case.id).collect();
            let gone: Vec<_> = self.told.keys().filter(|id| !on_chain.contains(id)).copied().collect();
            gone.into_iter().try_for_each(|id| self.take_back(id, |_| true))?;
        }
        for case in &cases {
            self.follow(view, case, open.iter().any(|open| open.id == case.id))?;
        }
        let listed = open.iter().map(|case| self.list(view, case)).collect::<Result<_, _>>()?;
        self.node.set_open_proposals(listed);
        self.seen = Some((state.epoch(), state.len(), state.tip_hash()));
        Ok(())
    }

    fn follow(&mut self, view: &View, case: &Case, is_open: bool) -> Result<(), Error> {
        let (state, rules) = (view.state(), self.node.rules.clone());
        let is_history = |last: &Round| rules.first_slot(last.epoch.next()) <= self.node.journal.since;
        if !is_open && !self.told.contains_key(&case.id) && case.rounds.last().is_some_and(is_history) {
            return Ok(());
        }
        let running = state.repairs().running_round(&case.id, state.epoch());
        let rounds: Vec<_> = case.rounds.iter().chain(&running).collect();
        let verdict = if case.status == Status::Enacted { Status::Approved } else { case.status };
        self.take_back(case.id, |event| match event.kind {
            Kind::PollOpened | Kind::VoteDue => rounds.iter().all(|round| Some(round.epoch) != event.poll),
            Kind::VoteCarried => {
                event.height.and_then(|height| view.block_id(height)).map(|id| id.1) != event.block
            }
            Kind::Verdict => event.status != verdict,
            Kind::Settled => is_open || event.status != case.status,
            Kind::Proposed | Kind::TakenBack => false,
        })?;

        let fact = |kind, status| EventJson::new(kind, case.id, status);
        let in_poll =
            |kind, round: &Round| EventJson { poll: Some(round.epoch), ..fact(kind, Status::Voting) };
        let mut facts = vec![fact(Kind::Proposed, Status::Pending)];
        // A long stop leaves an empty poll in each of its epochs.
        facts.extend(
            rounds.first().into_iter().chain(rounds.last()).map(|round| in_poll(Kind::PollOpened, round)),
        );
        if let Some(round) = &running {
            let (opens, closes) = (rules.first_slot(round.epoch).0, rules.close(round.epoch).0);
            let is_late = (opens.midpoint(closes)..closes).contains(&rules.slot_at(self.node.now()).0);
            facts.extend((is_late && self.is_unset(view, case)?).then(|| in_poll(Kind::VoteDue, round)));
        }
        let pool = self.node.status().pool;
        for ours in rounds.iter().filter_map(|round| round.by_pool.get(&pool?)) {
            let cast =
                [(Vote::Yes, ours.yes), (Vote::No, ours.no)].into_iter().filter(|(_, blocks)| *blocks > 0);
            facts.extend(
                cast.map(|(vote, _)| EventJson {
                    vote: Some(vote),
                    ..fact(Kind::VoteCarried, Status::Voting)
                }),
            );
        }
        facts.extend(verdict.is_decided().then(|| fact(Kind::Verdict, verdict)));
        facts.extend((!is_open).then(|| fact(Kind::Settled, case.status)));
        facts.into_iter().try_for_each(|fact| self.tell_once(view, case, fact))
    }

    fn tell_once(&mut self, view: &View, case: &Case, mut fact: EventJson) -> Result<(), Error> {
        let is_it = |told: &EventJson| (told.kind, told.poll, told.vote) == (fact.kind, fact.poll, fact.vote);
        if self.told.get(&case.id).is_some_and(|told| told.iter().any(is_it)) {
            return Ok(());
        }
        if let Some(ours) = self.node.status().pool.zip(fact.vote) {
            fact.height = carried_in(&self.node.rules, view, &view.cases()?, case, ours)?;
            // The view is of a fork that the node has just left.
            let Some((_, block)) = fact.height.and_then(|height| view.block_id(height)) else {
                return Ok(());
            };
            fact.block = Some(block);
        }
        let text = self.words(&fact, &self.report(view, case)?);
        self.tell(EventJson { text, ..fact })
    }

    /// The latest first.
    fn take_back(&mut self, id: ProposalId, is_undone: impl Fn(&EventJson) -> bool) -> Result<(), Error> {
        let told = self.told.get(&id).into_iter().flatten().rev();
        for event in told.filter(|event| is_undone(event)).cloned().collect::<Vec<_>>() {
            let text = format!("A rollback undid event {}, which said: {}", event.seq, event.text);
            self.tell(EventJson { kind: Kind::TakenBack, takes_back: Some(event.seq), text, ..event })?;
        }
        Ok(())
    }

    fn tell(&mut self, event: EventJson) -> Result<(), Error> {
        let event = EventJson { time: self.node.now().0, ..event };
        let event = self.node.journal.append(event).map_err(Error::internal)?;
        let EventJson { seq, kind, proposal, text, .. } = &event;
        match kind {
            Kind::VoteDue | Kind::TakenBack => {
                tracing::warn!(event = kind.name(), seq, repair = %proposal, "{text}")
            }
            _ => tracing::info!(event = kind.name(), seq, repair = %proposal, "{text}"),
        }
        self.note(event);
        Ok(())
    }

    fn note(&mut self, event: EventJson) {
        let told = self.told.entry(event.proposal).or_default();
        match event.takes_back {
            Some(seq) => told.retain(|earlier| earlier.seq != seq),
            None => told.push(event),
        }
    }

    fn report(&self, view: &View, case: &Case) -> Result<ProposalJson, Error> {
        self.voting.report(&self.node, view, &Names::load(&self.node.config), &view.cases()?, case)
    }

    fn is_unset(&self, view: &View, case: &Case) -> Result<bool, Error> {
        let has_a_say = |pool| Voice::of(&self.node.rules, view.state(), case, &pool).counts();
        Ok(!case.status.is_decided()
            && self.node.status().pool.is_some_and(has_a_say)
            && !self.voting.is_set(view, case)?)
    }

    fn list(&mut self, view: &View, case: &Case) -> Result<OpenProposalJson, Error> {
        let summary = match self.summaries.get(&case.id) {
            Some(known) => known.clone(),
            None => self.report(view, case)?.briefing.summary,
        };
        self.summaries.insert(case.id, summary.clone());
        Ok(OpenProposalJson {
            id: case.id,
            status: case.status,
            summary,
            vote_unset: self.is_unset(view, case)?,
        })
    }

    fn words(&self, fact: &EventJson, proposal: &ProposalJson) -> String {
        let (id, status, briefing) = (short(&proposal.id), fact.status, &proposal.briefing);
        let (epoch, applies) = (fact.poll.unwrap_or_default(), proposal.poll.applies.epoch);
        let close = self.node.rules.close(epoch);
        match (fact.kind, fact.vote.zip(fact.height)) {
            (Kind::Proposed, _) => briefing
                .warnings
                .iter()
                .fold(format!("Proposal {id} is new: {}", briefing.summary), |text, warning| {
                    format!("{text} Warning: {}", warning.text)
                }),
            (Kind::PollOpened, _) => {
                format!("The poll of epoch {epoch} on proposal {id} has opened, until slot {close}.")
            }
            (Kind::VoteDue, _) => format!(
                "This pool has set no vote on proposal {id}, whose poll closes in slot {close}. Read it with `reparo repair show {id}`."
            ),
            (_, Some((vote, height))) => {
                format!("Block {height} was the first to carry our {vote} on proposal {id}.")
            }
            (Kind::Verdict, _) => {
                let tally = proposal.rounds.last().map(|last| {
                    format!(", with {} yes and {} no in {} blocks", last.yes, last.no, last.blocks)
                });
                format!("The verdict on proposal {id} is {status}{}.", tally.unwrap_or_default())
            }
            _ => format!(
                "Proposal {id} was settled as {status} on entering epoch {applies}, with a refund of {}.",
                ada(proposal.refund.unwrap_or_default())
            ),
        }
    }
}
