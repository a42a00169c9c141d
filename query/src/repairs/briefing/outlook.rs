//! How a poll will end: what is certain, what is only likely, and whether this pool can still be heard.

use reparo_chain::{ChainRules, ChainState};
use reparo_files::amount::ada;
use reparo_governance::{Case, Outcome, Rules, Tally, Vote};
use reparo_ledger::StakeDistribution;
use reparo_primitives::{Lovelace, PoolId};
use serde::{Deserialize, Serialize};

use super::{Concern, Vantage, Warning, words::count};
use crate::{repairs::ProposalJson, vitals::Problem};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PollResult {
    Win,
    Lapse,
    Veto,
    Void,
    Stale,
    Unknown,
}

/// Of the running or next poll.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct OutlookJson {
    pub result: PollResult,
    /// No block still to come can change it, and only a rollback could.
    pub certain: bool,
    pub text: String,
}

/// Whether a pool makes blocks in an open proposal's polls.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Voice {
    Heard,
    /// Not in the first of several.
    Later,
    NoStake,
    Unregistered,
}

impl Voice {
    pub fn of(rules: &ChainRules, state: &ChainState, case: &Case, pool: &PoolId) -> Self {
        let ledger = state.ledger();
        let elects =
            |stake: &StakeDistribution| stake.get(pool).is_some_and(|pool| pool.stake > Lovelace::ZERO);
        let is_running = state.repairs().running_round(&case.id, state.epoch()).is_some();
        let has_more_polls = rules.repairs.as_ref().is_some_and(|layer| layer.wins_needed(case) > 1);
        match elects(if is_running { ledger.distribution() } else { ledger.next_distribution() }) {
            true => Self::Heard,
            false if ledger.pool(pool).is_none() => Self::Unregistered,
            false if has_more_polls => Self::Later,
            false => Self::NoStake,
        }
    }

    pub fn counts(self) -> bool {
        matches!(self, Self::Heard | Self::Later)
    }

    /// It follows "this pool".
    pub fn hindrance(self) -> Option<&'static str> {
        match self {
            Self::Heard => None,
            Self::Later => Some("has no stake in the coming poll, so its vote can count only in a later one"),
            Self::NoStake => Some(
                "has no stake in the poll, so it makes no block there and its vote cannot count; stake elects \
                 a pool two epochs after it is delegated",
            ),
            Self::Unregistered => Some(
                "is not registered, so it makes no block and its vote cannot count; `reparo pool register` \
                 registers it for later polls",
            ),
        }
    }
}

/// The running or next poll of an open proposal.
pub(super) struct Poll<'a> {
    proposal: &'a ProposalJson,
    case: &'a Case,
    layer: &'a Rules,
    from: &'a Vantage<'a>,
    tally: Tally,
    /// After the last block. Even one that has passed may have a block on its way.
    slots_left: u64,
    /// How many more blocks to expect.
    due: u64,
}

impl<'a> Poll<'a> {
    /// `None` once it is decided.
    pub fn of(proposal: &'a ProposalJson, from: &'a Vantage<'a>) -> Option<Self> {
        let Vantage { rules, state, slot, .. } = *from;
        let case =
            state.repairs().cases().find(|case| case.id == proposal.id && !case.status.is_decided())?;
        let (opens, closes) = (proposal.poll.opens.slot, proposal.poll.closes.slot);
        let first_free = state.praos().tip().map_or(opens, |tip| tip.slot.plus(1)).max(opens);
        let slots_to_come = closes.0.saturating_sub(first_free.max(slot).0);
        Some(Self {
            proposal,
            case,
            layer: rules.repairs.as_ref()?.at(case.proposed_in),
            from,
            tally: state
                .repairs()
                .running_round(&case.id, state.epoch())
                .map(|round| round.total)
                .unwrap_or_default(),
            slots_left: closes.0.saturating_sub(first_free.0),
            due: state.ledger().globals().active_slot_coeff.mul_floor(slots_to_come)?,
        })
    }

    fn outcome(&self, tally: Tally) -> Outcome {
        self.layer.outcome(self.proposal.poll.threshold, tally)
    }

    fn needed(&self, blocks: u64) -> u64 {
        self.layer.votes_needed(self.proposal.poll.threshold, blocks)
    }

    /// If every slot that is left has a block with this vote.
    fn at_the_most(&self, vote: Vote) -> Outcome {
        let mut tally = self.tally;
        tally.add(vote, self.slots_left);
        self.outcome(tally)
    }

    /// Every other ending lies between these.
    fn is_certain(&self) -> bool {
        [Vote::Yes, Vote::No, Vote::Abstain]
            .iter()
            .all(|vote| self.at_the_most(*vote) == self.outcome(self.tally))
    }

    /// If pools go on voting as they have.
    fn likely(&self) -> Outcome {
        let Tally { blocks, yes, no } = self.tally;
        let more = |votes: u64| votes.saturating_mul(self.due).checked_div(blocks).unwrap_or_default();
        self.outcome(Tally { blocks: blocks + self.due, yes: yes + more(yes), no: no + more(no) })
    }

    /// The clock has passed the close, and the chain has not.
    fn is_closed(&self) -> bool {
        self.from.slot >= self.proposal.poll.closes.slot
    }

    /// By the blocks that this node has.
    fn has_a_sequel(&self) -> bool {
        let next_close = self.from.rules.close(self.proposal.poll.opens.epoch.next());
        match self.outcome(self.tally) {
            Outcome::Void => true,
            Outcome::Won => self.layer.wins_needed(self.case) > 1 && self.from.slot < next_close,
            _ => false,
        }
    }

    fn voice(&self) -> Option<Voice> {
        let pool = &self.proposal.own.as_ref()?.pool_id;
        Some(Voice::of(self.from.rules, self.from.state, self.case, pool))
    }

    /// Whether a vote that is set now can still reach a block.
    pub fn hears_us(&self) -> bool {
        (!self.is_closed() || self.has_a_sequel()) && self.voice().is_some_and(Voice::counts)
    }

    pub fn outlook(&self) -> OutlookJson {
        let Tally { blocks, yes, no } = self.tally;
        let outlook = |result, certain, text: String| OutlookJson { result, certain, text };
        if self.proposal.effect.cannot_apply() {
            return outlook(PollResult::Stale, true, "It cannot apply, however the poll ends.".into());
        } else if blocks == 0 && !self.is_closed() {
            let (due, needed) = (self.due, self.needed(self.due));
            let text = format!(
                "No block has voted yet. About {due} will, and of those it needs {needed} to say yes."
            );
            return outlook(PollResult::Unknown, false, text);
        }
        let certain = self.is_certain();
        let (result, end) = match if certain { self.outcome(self.tally) } else { self.likely() } {
            Outcome::Won => (PollResult::Win, "win this poll"),
            Outcome::Vetoed => (PollResult::Veto, "be vetoed"),
            Outcome::Void => (PollResult::Void, "have too few blocks to decide this poll"),
            _ => (PollResult::Lapse, "lapse"),
        };
        let so_far = format!("{yes} yes and {no} no in {}", count(blocks, "block"));
        let (due, total) = (self.due, blocks + self.due);
        let mut text = match (certain, self.is_closed()) {
            (true, _) => format!("It is certain to {end}, unless blocks are rolled back: it has {so_far}."),
            (false, true) => {
                format!("It will {end}, unless this node lacks some of the poll's blocks: it has {so_far}.")
            }
            (false, false) => format!(
                "It is likely to {end} if pools vote as they have, but that is not certain. It has {so_far}; \
                 about {due} more are due, and of {total} it needs {} to say yes.",
                self.needed(total)
            ),
        };
        let later_polls = self.layer.wins_needed(self.case).saturating_sub(1);
        if !certain && self.at_the_most(Vote::Yes) == Outcome::Lost {
            text += " It can no longer win.";
        } else if result == PollResult::Win && later_polls > 0 {
            text += &format!(" It must then win {}.", count(later_polls, "more poll"));
        }
        outlook(result, certain, text)
    }

    pub fn warnings(&self) -> Vec<Warning> {
        let hindrance = self.voice().and_then(Voice::hindrance);
        let voiceless = hindrance.map(|cause| Concern::PoolCannotVote.says(format!("This pool {cause}.")));
        let keyless = self.from.key_fault.map(|Problem { text, remedy, .. }| {
            Concern::PoolCannotVote.says(format!("No block can carry our vote, as {text}; {remedy}."))
        });
        [self.closed(), voiceless, keyless, self.veto(), self.unsafe_lead()].into_iter().flatten().collect()
    }

    fn closed(&self) -> Option<Warning> {
        let fate = if self.has_a_sequel() { "can count only in a later poll" } else { "can no longer count" };
        self.is_closed().then(|| {
            Concern::PollClosed.says(format!(
                "The poll closed in slot {}, and no block has come since. A vote {fate}.",
                self.proposal.poll.closes.slot
            ))
        })
    }

    fn veto(&self) -> Option<Warning> {
        let is_ours = self.proposal.own.as_ref().is_some_and(|own| own.vote == Vote::No);
        let (no, total) = (self.tally.no, self.tally.blocks + self.due);
        ((is_ours || no > 0) && self.at_the_most(Vote::No) == Outcome::Vetoed).then(|| {
            Concern::Veto.says(format!(
                "A no counts toward a veto, which costs the proposer the whole deposit of {}. It has {no}, and \
                 {} of {total} would veto it. To oppose it without that, abstain.",
                ada(self.proposal.cost.deposit),
                self.needed(total)
            ))
        })
    }

    fn unsafe_lead(&self) -> Option<Warning> {
        let Tally { blocks, yes, .. } = self.tally;
        let is_open = !self.is_certain() && !self.is_closed() && !self.proposal.effect.cannot_apply();
        (self.outcome(self.tally) == Outcome::Won && is_open).then(|| {
            Concern::LeadNotSafe.says(format!(
                "It has not won yet. Its {yes} yes votes pass the bar for {blocks} blocks, but the bar rises with \
                 further blocks: {} would need {}.",
                blocks + self.due,
                self.needed(blocks + self.due)
            ))
        })
    }
}
