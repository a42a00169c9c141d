//! Proposals and plans in words, for a terminal.

use reparo_chain::printable;
use reparo_files::amount::ada;
use reparo_governance::{ProposalId, Status};
use reparo_primitives::{Hash32, TxId};
use reparo_query::repairs::{
    Briefing, CascadeJson, CostJson, EffectJson, Moment, OutputJson, OwnVoteJson, PollJson, Preview,
    ProposalJson, RedactionJson, RoundJson, StakeJson, VoteSource, brief_amount,
};

use super::{
    briefing, recovery,
    words::{brief, date, relative, short},
};
use crate::cli::output::table;

pub fn list(proposals: &[ProposalJson]) -> String {
    if proposals.is_empty() {
        return "There are no proposals. `reparo repair propose --help` shows how to make one.".into();
    }
    let row = |proposal: &ProposalJson| {
        let tally = |round: &RoundJson| format!("{} yes, {} no of {}", round.yes, round.no, round.blocks);
        let reason = proposal.reason.as_deref().and_then(|reason| reason.lines().next()).unwrap_or_default();
        [
            short(&proposal.id),
            proposal.kind.to_string(),
            proposal.status.to_string(),
            proposal.poll.opens.epoch.to_string(),
            brief_amount(proposal.effect.moved, proposal.effect.tokens_moved()),
            proposal.rounds.last().map(tally).unwrap_or_default(),
            proposal.own.as_ref().map(|own| own.vote.to_string()).unwrap_or_default(),
            printable(&format!("{reason:.40}")),
        ]
    };
    let gist = |ProposalJson { id, briefing, .. }: &ProposalJson| {
        let outlook = briefing.outlook.iter().map(|outlook| printable(&outlook.text));
        let lines = briefing::warnings(briefing).into_iter().chain(outlook);
        lines.fold(format!("{}: {}", short(id), printable(&briefing.summary)), |text, line| {
            format!("{text}\n  {line}")
        })
    };
    let mut parts: Vec<_> = proposals.iter().filter(|proposal| !proposal.settled).map(gist).collect();
    let headings = ["id", "kind", "status", ">poll", ">moves", "tally", "our vote", "reason"];
    parts.insert(0, table(headings, proposals.iter().map(row)));
    parts.join("\n\n")
}

pub fn proposal(proposal: &ProposalJson) -> String {
    let ProposalJson { id, kind, proposed, poll, .. } = proposal;
    let reason = match (&proposal.reason, proposal.reason_withheld_by) {
        (Some(reason), _) => reason_lines(reason),
        (None, Some(redaction)) => withheld(proposal, redaction),
        (None, None) => "The proposer gives no reason.".into(),
    };
    let mut parts = vec![format!("Proposal {id} ({kind}), made in epoch {}.", proposed.epoch)];
    parts.extend(briefing::paragraphs(&proposal.briefing));
    let outlook = proposal.briefing.outlook.as_ref().map(|outlook| format!("\n{}", printable(&outlook.text)));
    parts.extend([standing(proposal) + &outlook.unwrap_or_default(), reason]);
    parts.extend(proposal.cascade.as_ref().map(cascade));
    parts.extend(proposal.recovery.as_ref().map(recovery::account));
    parts.extend(effect(&proposal.effect, &proposal.briefing));
    parts.extend(proposal.weight.as_ref().map(recovery::weight));
    parts.extend(proposal.deadline.filter(|_| !proposal.status.is_decided()).map(recovery::met_deadline));
    let refund = proposal.refund.map(|refund| format!(" The refund is {}.", ada(refund)));
    parts.push(cost(&proposal.cost) + &refund.unwrap_or_default());
    parts.extend(proposal.rounds.iter().map(round));
    parts.push(timetable(poll));
    parts.extend(proposal.own.as_ref().map(own_vote));
    parts.join("\n\n")
}

pub fn preview(preview: &Preview) -> String {
    let mut parts = briefing::paragraphs(&preview.briefing);
    parts.extend(preview.plan.reason.as_deref().filter(|_| !preview.reason_quotes_content).map(reason_lines));
    parts.extend(preview.cascade.as_ref().map(cascade));
    parts.extend(preview.recovery.as_ref().map(recovery::account));
    parts.extend(effect(&preview.effect, &preview.briefing));
    parts.extend(preview.weight.as_ref().map(recovery::weight));
    parts.push(preview.recovery.as_ref().and_then(recovery::parts).unwrap_or_else(|| cost(&preview.cost)));
    parts.push(timetable(&preview.poll));
    parts.extend(preview.deadline.map(recovery::deadline));
    parts.join("\n\n")
}

/// One line.
pub fn standing(proposal: &ProposalJson) -> String {
    let ProposalJson { status, poll, .. } = proposal;
    let is_void = proposal.rounds.last().is_some_and(|round| round.void);
    let has_won_all = proposal.rounds.iter().filter(|round| !round.void).count() >= poll.rounds as usize;
    let detail = match status {
        Status::Pending => format!("its poll opens {}", relative(poll.opens)),
        Status::Voting if is_void => {
            format!("its poll had too few blocks to decide, and the next opens {}", relative(poll.opens))
        }
        Status::Voting if proposal.rounds.last().is_some_and(|round| !round.running) && has_won_all => {
            format!(
                "it won, but earlier repairs left no room under maxMoved; its next poll opens {}",
                relative(poll.opens)
            )
        }
        Status::Voting if proposal.rounds.last().is_some_and(|round| !round.running) => {
            format!("it won a round, and the next opens {}", relative(poll.opens))
        }
        Status::Voting => format!("the poll's close is {}", relative(poll.closes)),
        Status::Approved => format!("it applies {}", relative(poll.applies)),
        Status::Enacted => format!("it took effect on entering epoch {}", poll.applies.epoch),
        Status::Vetoed => "the no votes passed the bar".into(),
        Status::Lapsed if is_void => {
            "three of its polls had too few blocks to decide, which costs nothing".into()
        }
        Status::Lapsed => "too few blocks voted yes".into(),
        Status::Stale => "it won, but a target was spent or taken by an earlier repair".into(),
        Status::OverLimit => {
            "it won, but that epoch's repairs would have moved more than the policy allows".into()
        }
    };
    format!("It is {status}: {detail}.")
}

fn withheld(proposal: &ProposalJson, redaction: ProposalId) -> String {
    let cause = match redaction == proposal.id {
        true => "it may quote what is redacted".into(),
        false => format!("{} asked to redact it", short(&redaction)),
    };
    format!(
        "The proposer's reason is withheld, as {cause}. Unless it is erased, the dashboard shows it on request."
    )
}

/// Each line is marked as a quotation, so that none can pass for the node's own words.
fn reason_lines(reason: &str) -> String {
    reason.lines().fold("The proposer says:".into(), |text, line| format!("{text}\n> {}", printable(line)))
}

fn cascade(cascade: &CascadeJson) -> String {
    let replaces = cascade.replaces;
    let verdict = match &cascade.problem {
        None => format!("It replaces transaction {replaces}: verified against this node's history."),
        Some(problem) => {
            format!("It claims to replace transaction {replaces}: mismatch, as {}.", printable(problem))
        }
    };
    let rows = cascade.transactions.iter().map(|tx| {
        let inputs =
            tx.inputs.iter().filter_map(|input| input.id).map(|id| format!("{}#{}", short(&id.tx), id.index));
        [tx.id.to_string(), ada(tx.fee), inputs.collect::<Vec<_>>().join(" ")]
    });
    match cascade.transactions.is_empty() {
        true => verdict,
        false => format!("{verdict}\n{}", table(["undone", ">fee", "spent"], rows)),
    }
}

fn effect(effect: &EffectJson, briefing: &Briefing) -> Vec<String> {
    if !effect.redacts.is_empty() {
        let redacts = table(["redacts", "metadata"], effect.redacts.iter().map(redaction));
        return [redacts].into_iter().chain(copies(&effect.copies)).collect();
    }
    let hold = if effect.hold { " with a hold, which freezes them until it is decided" } else { "" };
    let mut parts = match effect.debits.is_empty() {
        true => vec![
            format!("It takes these outputs{hold}:\n{}", outputs(&effect.before, briefing)),
            format!("It makes these:\n{}", outputs(&effect.after, briefing)),
        ],
        false => vec![recovery::debits(effect, briefing, hold)],
    };
    parts.push(stake(&effect.stake));
    parts
}

fn copies(copies: &[TxId]) -> Option<String> {
    let list: String = copies.iter().map(|tx| format!("\n  {tx}")).collect();
    (!copies.is_empty()).then(|| {
        format!(
            "These copies of the metadata stay. To erase them too, use --redact with --with-copies.{list}"
        )
    })
}

fn redaction(redaction: &RedactionJson) -> [String; 2] {
    let state = match redaction {
        RedactionJson { erased: true, .. } => "erased",
        RedactionJson { height: None, .. } => "left alone: it is not in an earlier block",
        RedactionJson { has_metadata: true, .. } => "still on this node",
        _ => "it has none",
    };
    [redaction.tx.to_string(), state.into()]
}

fn outputs(outputs: &[OutputJson], briefing: &Briefing) -> String {
    let row = |output: &OutputJson| {
        let notes = [
            output.datum.as_deref().map(inline_datum),
            output.datum_hash.map(|hash| format!("datum hash {}", short(&hash))),
            output.script_hash.map(|hash| format!("script {}", short(&hash))),
            output.spent_by.map(|spender| format!("spent by {}", short(&spender))),
        ];
        let id = output.id.map_or("new".into(), |id| format!("{}#{}", short(&id.tx), id.index));
        [
            id,
            brief(&output.value),
            briefing::holder(briefing, &output.address),
            notes.into_iter().flatten().collect::<Vec<_>>().join(", "),
        ]
    };
    table(["output", ">value", "address", ""], outputs.iter().map(row))
}

/// Two long ones that begin alike have different hashes.
fn inline_datum(hex: &str) -> String {
    match hex::decode(hex).ok().filter(|cbor| cbor.len() > 16) {
        Some(cbor) => format!("datum of {} bytes with hash {}", cbor.len(), short(&Hash32::of(&cbor))),
        None => format!("datum {}", printable(hex)),
    }
}

fn stake(stake: &StakeJson) -> String {
    let epoch = stake.epoch;
    if stake.pools.iter().all(|pool| pool.before == pool.after) {
        return format!("No pool's stake for epoch {epoch} changes.");
    }
    let heading = match (stake.forecast, stake.together_with.len()) {
        (true, _) => format!("Stake and expected blocks in epoch {epoch}, if it alone is enacted:"),
        (false, 0) => format!("Stake and expected blocks in epoch {epoch}:"),
        (false, others) => format!(
            "Stake and expected blocks in epoch {epoch}, with that boundary's {} repairs:",
            others + 1
        ),
    };
    let rows = stake.pools.iter().map(|pool| {
        let blocks = [pool.blocks_before, pool.blocks_after].map(|blocks| format!("{blocks:.1}"));
        let [blocks_before, blocks_after] = blocks;
        [short(&pool.pool_id), ada(pool.before), ada(pool.after), blocks_before, blocks_after]
    });
    format!("{heading}\n{}", table(["pool", ">stake before", ">after", ">blocks before", ">after"], rows))
}

fn cost(cost: &CostJson) -> String {
    let [deposit, price, bond, bounty] = [cost.deposit, cost.price, cost.bond, cost.bounty].map(ada);
    format!("The deposit is {deposit}: price {price}, bond {bond}, bounty {bounty}.")
}

fn round(round: &RoundJson) -> String {
    let RoundJson { epoch, blocks, yes, no, needed, .. } = round;
    let bar = if round.running { String::new() } else { format!("; {needed} win") };
    let rows = round.pools.iter().map(|(pool, tally)| {
        [short(pool), tally.blocks.to_string(), tally.yes.to_string(), tally.no.to_string()]
    });
    format!(
        "Poll of epoch {epoch}{}: {yes} yes and {no} no in {blocks} blocks{bar}.\n{}",
        if round.running {
            " so far"
        } else if round.void {
            " (void)"
        } else {
            ""
        },
        table(["pool", ">blocks", ">yes", ">no"], rows)
    )
}

fn timetable(poll: &PollJson) -> String {
    let PollJson { threshold, rounds, expected_blocks, .. } = poll;
    let row = |(event, at): (&str, Moment)| {
        let clock = date(at.time);
        [event.to_owned(), at.epoch.to_string(), at.slot.to_string(), format!("{clock} ({})", relative(at))]
    };
    let events = [("poll opens", poll.opens), ("poll closes", poll.closes), ("settlement", poll.applies)];
    let polls = if *rounds == 1 { "one poll".into() } else { format!("{rounds} polls in a row") };
    format!(
        "It needs yes votes in more than {threshold} of the blocks, about {expected_blocks}, of {polls}.\n{}",
        table(["", ">epoch", ">slot", "time"], events.map(row))
    )
}

fn own_vote(own: &OwnVoteJson) -> String {
    let source = match (own.source, own.rule) {
        (VoteSource::Operator, _) => "as its operator set".into(),
        (_, Some(rule)) => format!("by standing rule {rule}"),
        _ if !own.counts => "by default".into(),
        _ => "by default; `reparo vote` sets it".into(),
    };
    let change = match (
        own.stake_after.checked_sub(own.stake_before),
        own.stake_before.checked_sub(own.stake_after),
    ) {
        (Some(gain), None) => format!("rises by {}", ada(gain)),
        (None, Some(loss)) => format!("falls by {}", ada(loss)),
        _ => "does not change".into(),
    };
    let carried = own.carried_in.map(|height| format!(" Block {height} was the first to carry it."));
    let (pool, carried) = (short(&own.pool_id), carried.unwrap_or_default());
    format!("This pool ({pool}) has the vote {}, {source}.{carried} Its stake {change}.", own.vote)
}
