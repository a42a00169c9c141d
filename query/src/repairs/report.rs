//! All that a voter needs to know of one proposal, as of a view's last block.

use std::sync::Arc;

use reparo_chain::ChainRules;
use reparo_files::ids;
use reparo_governance::{Case, Outcome, PollRule, RepairState, Round, Rules, Status, settlement_id};
use reparo_primitives::Epoch;
use reparo_store::View;

use super::{
    Briefing, CostJson, Error, Moment, Payees, PollJson, ProposalJson, RoundJson, cautions, effect, history,
    layer, reason, recovery,
};

/// The proposal among `cases` that `text` names, whole or by a prefix.
pub fn find_proposal<'c>(cases: &'c [Case], text: &str) -> Result<&'c Case, Error> {
    let id = ids::resolve("proposal", text, cases.iter().map(|case| case.id))?;
    cases.iter().find(|case| case.id == id).ok_or_else(|| {
        Error::Unknown(format!(
            "proposal {id} is not on this node's chain; `reparo repair list` shows those that are"
        ))
    })
}

/// `cases` are all of the view's. It leaves `own` to [`Votes::own`](super::Votes::own).
pub fn report(rules: &ChainRules, view: &View, cases: &[Case], case: &Case) -> Result<ProposalJson, Error> {
    let (layer, state, repair) = (layer(rules)?.at(case.proposed_in), view.state(), &case.proposal.repair);
    let found =
        view.tx(case.id)?.ok_or_else(|| Error::Unknown("the chain has just changed; ask again".into()))?;
    let rounds = rounds(layer, case, state.repairs(), state.epoch());
    let rule = layer.policy.rule(repair.kind()).unwrap_or_default();
    let poll = match case.rounds.last().filter(|_| case.status.is_decided()) {
        Some(last) => {
            PollJson { still_needed: 0, ..poll(rules, layer, rule, last.epoch, last.epoch, &rounds) }
        }
        None => {
            let is_running = rounds.last().is_some_and(|round| round.running);
            let next = if is_running { state.epoch() } else { state.epoch().next() };
            poll(rules, layer, rule, next, next.plus(layer.wins_needed(case).saturating_sub(1)), &rounds)
        }
    };
    let stake = match case.status.is_decided() {
        true => effect::decided_stake(rules, view, cases, case, poll.applies.epoch)?,
        false => effect::forecast_stake(
            rules,
            state.ledger(),
            poll.applies.epoch,
            &case.consumed,
            repair.outputs(),
        ),
    };
    let debit = recovery::debit_of(view, case)?;
    let debits = debit.iter().flat_map(|debit| effect::debits(debit, repair, &case.consumed)).collect();
    let effect = effect::effect(view, Some(case.id), repair, &case.consumed, debits, stake)?;
    let recovers = debit.as_ref().map_or(&[][..], |debit| &debit.recovers);
    let deadline = cautions::deadline(rules, view, repair, recovers, rule.rounds, case.proposed_in)?;
    let (overlaps, weight) = match case.status.is_decided() {
        true => (Vec::new(), None),
        false => (
            cautions::overlaps(
                state,
                Some(case.id),
                repair,
                state.repairs().debit(&case.id).cloned().as_slice(),
            ),
            cautions::weight(state, poll.opens.epoch, &effect),
        ),
    };
    let settled_at = history::settlement(view, settlement_id(case.id))?.map(|(_, height)| height);
    let erasing = case.status == Status::Enacted && effect.redacts.iter().any(|tx| tx.has_metadata);
    let reason_withheld_by = reason::withheld_by(view, cases, &found.tx)?;
    Ok(ProposalJson {
        id: case.id,
        kind: repair.kind(),
        status: case.status,
        settled: settled_at.is_some(),
        stable: settled_at.is_some_and(|height| height < view.settled_len()) && !erasing,
        proposed: Moment::at(rules, found.block.header().slot()),
        reason: found.tx.aux_data().filter(|_| reason_withheld_by.is_none()).and_then(reason::message),
        reason_withheld_by,
        rounds,
        poll,
        cost: CostJson {
            deposit: case.deposit,
            price: case.price,
            bond: case.bond,
            bounty: case.proposal.bounty,
        },
        return_address: case.proposal.return_address.clone(),
        refund: case.status.is_decided().then(|| case.refund()),
        effect,
        cascade: history::cascade_of(view, case)?.map(Arc::unwrap_or_clone),
        payees: Payees::of_case(view, case, debit.as_ref())?,
        recovery: debit.map(|debit| recovery::claim_of(view, case, &debit)).transpose()?.flatten(),
        overlaps,
        weight,
        deadline,
        own: None,
        briefing: Briefing::default(),
    })
}

/// The closed rounds, and the one that `open` is counting in `epoch`.
pub(super) fn rounds(layer: &Rules, case: &Case, open: &RepairState, epoch: Epoch) -> Vec<RoundJson> {
    let layer = layer.at(case.proposed_in);
    let threshold = layer.policy.rule(case.proposal.repair.kind()).unwrap_or_default().threshold;
    let json = |round: &Round, running: bool| {
        let void = !running && layer.outcome(threshold, round.total) == Outcome::Void;
        RoundJson::new(round, layer.votes_needed(threshold, round.total.blocks), running, void)
    };
    let running = open.running_round(&case.id, epoch).map(|round| json(&round, true));
    case.rounds.iter().map(|round| json(round, false)).chain(running).collect()
}

/// The poll of `epoch`, for a proposal whose last one is that of `last`.
pub(super) fn poll(
    rules: &ChainRules,
    layer: &Rules,
    rule: PollRule,
    epoch: Epoch,
    last: Epoch,
    rounds: &[RoundJson],
) -> PollJson {
    let (blocks, yes) =
        rounds.iter().find(|round| round.epoch == epoch).map_or((0, 0), |round| (round.blocks, round.yes));
    let needed = layer.votes_needed(rule.threshold, blocks);
    PollJson {
        threshold: rule.threshold,
        rounds: rule.rounds,
        expected_blocks: layer.expected_blocks(),
        needed,
        still_needed: needed.saturating_sub(yes),
        opens: Moment::at(rules, rules.first_slot(epoch)),
        closes: Moment::at(rules, rules.close(epoch)),
        applies: Moment::at(rules, rules.first_slot(last.next())),
    }
}
