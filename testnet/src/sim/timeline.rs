//! Plays a scenario's events in order, each just before its slot begins, and then lets the nodes converge.

use reparo_engine::Chain;
use reparo_governance::{ProposalId, Vote};
use reparo_primitives::Slot;

use super::{
    Scenario,
    actors::Actors,
    adversary::Adversary,
    network::Barrier,
    node::Node,
    report::Check,
    scenario::file::{self, Name, Step, When},
    world::World,
};

/// After the last epoch, beside `4k/f` slots. It outlasts the time for which a node shuns a peer.
const GRACE_MILLIS: u64 = 60_000;

#[derive(Clone, Copy)]
enum Event<'s> {
    Send(Step<'s>),
    Vote(&'s file::Vote),
    Join(usize),
    Begin(Fault<'s>),
    End(Fault<'s>),
}

#[derive(Clone, Copy)]
enum Fault<'s> {
    Crash(&'s file::Crash),
    Suspend(&'s file::Suspend),
    Partition(&'s file::Partition),
    Skew(&'s file::Skew),
}

pub fn play<'s>(
    scenario: &'s Scenario,
    world: &mut World,
    actors: &mut Actors<'s>,
    mut adversary: Option<&mut Adversary<'s>>,
) {
    let clock = world.rules.clock;
    for (at, event) in events(scenario) {
        if let Some(at) = at {
            adversary.iter_mut().for_each(|adversary| adversary.play_until(scenario.slot(at), world, actors));
            world.run_until(clock.start_of(scenario.slot(at)), |_| false);
        }
        match event {
            Event::Send(step) => {
                if let (ids, Step::Propose(propose)) = (actors.send(step, world), step) {
                    let votes = [(Vote::Yes, &propose.yes), (Vote::No, &propose.no)];
                    ids.into_iter().for_each(|id| vote(scenario, world, id, &votes));
                }
            }
            Event::Vote(file::Vote { on, yes, no, abstain, .. }) => {
                let votes = [(Vote::Yes, yes), (Vote::No, no), (Vote::Abstain, abstain)];
                actors.parts_of(on.get_ref()).iter().for_each(|id| vote(scenario, world, *id, &votes));
            }
            Event::Join(listed) => machines(world, &[listed]).into_iter().for_each(|node| world.start(node)),
            Event::Begin(fault) => inflict(scenario, world, fault, true),
            Event::End(fault) => inflict(scenario, world, fault, false),
        }
        world.rouse_all();
    }
    let end = adversary.map_or(scenario.end(), |adversary| adversary.play_out(scenario.end(), world, actors));
    converge(world, end);
}

/// An event with no time comes before slot 0.
fn events(scenario: &Scenario) -> Vec<(Option<&When>, Event<'_>)> {
    let file = &scenario.file;
    let joins = file
        .pools
        .get_ref()
        .iter()
        .map(|pool| &pool.joins)
        .chain(file.relays.iter().map(|relay| &relay.joins));
    let mut events: Vec<_> = joins.enumerate().map(|(node, at)| (at.as_ref(), Event::Join(node))).collect();
    events.extend(file.steps().into_iter().map(|step| (Some(step.sending().at), Event::Send(step))));
    events.extend(file.vote.iter().map(|vote| (Some(&vote.at), Event::Vote(vote))));
    let faults = (file.crash.iter().map(|fault| (&fault.at, fault.until.as_ref(), Fault::Crash(fault))))
        .chain(file.suspend.iter().map(|fault| (&fault.at, Some(&fault.until), Fault::Suspend(fault))))
        .chain(file.partition.iter().map(|fault| (&fault.at, Some(&fault.until), Fault::Partition(fault))))
        .chain(file.skew.iter().map(|fault| (&fault.at, fault.until.as_ref(), Fault::Skew(fault))));
    let mut placed: Vec<_> = events.into_iter().map(|(at, event)| (at.map(file::order), at, event)).collect();
    for (at, until, fault) in faults {
        let (begins, place) = file::order(at);
        placed.push((Some((begins, place)), Some(at), Event::Begin(fault)));
        placed.extend(until.map(|until| (Some((*until.get_ref(), place)), Some(until), Event::End(fault))));
    }
    placed.sort_by_key(|(order, ..)| *order);
    placed.into_iter().map(|(_, at, event)| (at, event)).collect()
}

/// The machines behind these nodes of the scenario: one each, or two for a pool that equivocates.
fn machines(world: &World, listed: &[usize]) -> Vec<usize> {
    (0..world.nodes.len()).filter(|node| listed.contains(&world.nodes[*node].listed_as)).collect()
}

fn named(scenario: &Scenario, world: &World, names: Option<&Vec<Name>>) -> Vec<usize> {
    match names {
        Some(names) => {
            machines(world, &names.iter().map(|name| scenario.node_index(name)).collect::<Vec<_>>())
        }
        None => (0..world.nodes.len()).collect(),
    }
}

/// A twin votes the other way.
fn vote(scenario: &Scenario, world: &mut World, proposal: ProposalId, votes: &[(Vote, &Vec<Name>)]) {
    for (vote, pools) in votes {
        for index in named(scenario, world, Some(pools)) {
            let node = &mut world.nodes[index];
            let cast = match (vote, node.listed_as == index) {
                (Vote::Yes, false) => Vote::No,
                (Vote::No, false) => Vote::Yes,
                _ => *vote,
            };
            node.vote(proposal, cast);
        }
    }
}

fn inflict(scenario: &Scenario, world: &mut World, fault: Fault<'_>, begins: bool) {
    match fault {
        Fault::Crash(crash) => {
            for node in named(scenario, world, crash.nodes.as_ref()) {
                if begins { world.stop(node, crash.lose_checkpoint) } else { world.start(node) }
            }
        }
        Fault::Suspend(suspend) => {
            for node in named(scenario, world, suspend.nodes.as_ref()) {
                let count = &mut world.nodes[node].suspensions;
                *count = if begins { *count + 1 } else { *count - 1 };
            }
        }
        Fault::Partition(partition) => {
            let nodes = named(scenario, world, Some(&partition.nodes)).into_iter().collect();
            let barrier = Barrier { nodes, silent: partition.silent };
            if begins { world.network.raise(barrier) } else { world.network.lift(&barrier) }
        }
        Fault::Skew(skew) => {
            let step = skew.millis.get_ref() * if begins { 1 } else { -1 };
            named(scenario, world, skew.nodes.as_ref())
                .into_iter()
                .for_each(|node| world.step_clock(node, step));
        }
    }
}

/// The run ends when the honest nodes agree on a block past the last boundary, so that it is audited too.
fn converge(world: &mut World, end: Slot) {
    let clock = world.rules.clock;
    world.run_until(clock.start_of(end), |_| false);
    let limit = clock.start_of(end.plus(world.rules.praos.nonce_window)).plus_millis(GRACE_MILLIS);
    if !world.run_until(limit, |world| world.watch.deep_fork.is_some() || world.has_converged(end)) {
        let describe = |(node, chain): (&Node, &Chain)| {
            let slot = chain.tip_header().map_or(Slot(0), |tip| tip.slot());
            format!("{} has {} blocks up to slot {slot}", node.name, chain.len())
        };
        let tips: Vec<String> = world.honest_chains().map(describe).collect();
        let tips = if tips.is_empty() { "none is running".to_owned() } else { tips.join(", ") };
        let problem = format!("the honest nodes are not in sync on one block from slot {end} on: {tips}");
        world.watch.violations.add(Check::Convergence, problem);
    }
}
