//! Traces from the Haskell ledger's own tests: each verdict, then the final state.

use std::{cell::Cell, collections::BTreeMap, fmt::Debug, fs, path::Path};

use reparo_ledger::{
    Committee, Globals, GovAction, GovActionId, LedgerParts, LedgerState, Lineage, Output, OutputRef, Param,
    ParamUpdate, ParamValue, Tx,
};
use reparo_primitives::{Epoch, Ratio, Slot};

use reparo_tests::vectors;

use super::{
    dump::{self, Node},
    run_set, submit, testnet,
};

/// The tests borrow mainnet's start time.
const START: u64 = 1_506_203_091;

pub const TRANSACTION: u8 = 0;
const TICK: u8 = 1;

pub fn initial_state(root: &Path, config: Node<'_>, state: Node<'_>) -> LedgerState {
    let globals =
        Globals { active_slot_coeff: config.get::<Ratio>(&[10]), ..testnet(config.get(&[2]), START) };
    let dreps = dump::dreps(state);
    let parts = LedgerParts {
        epoch: state.get(&[0]),
        pots: dump::pots(state),
        accounts: dump::accounts(state),
        pools: dump::pools(state),
        dreps: dreps.iter().map(|(credential, drep)| (*credential, drep.deposit)).collect(),
        ..LedgerParts::new(dump::current_params(root, state).0)
    };
    LedgerState::from_parts(globals, parts, dump::outputs(state))
        .unwrap()
        .with_gov(dump::governance(root, state), dreps)
}

pub fn advance(state: &mut LedgerState, epoch: Epoch) {
    while state.epoch() < epoch {
        state.pay_rewards();
        state.enter_next_epoch();
    }
}

/// Plays the events, up to the first transaction that gets the wrong verdict.
fn play(state: &mut LedgerState, clock: &mut Slot, events: &[Node<'_>]) -> Result<(), String> {
    let supply = state.supply().total();
    for event in events {
        match event.get::<u8>(&[0]) {
            TRANSACTION => match (submit(state, event.bytes(&[1]), event.get(&[3])), event.get(&[2])) {
                (Ok(()), false) => return Err("a transaction that must fail was accepted".into()),
                (Err(error), true) => return Err(error.to_string()),
                _ => {}
            },
            TICK => *clock = clock.plus(event.get(&[1])),
            // An epoch event only marks a boundary that the tick before it crossed.
            _ => {}
        }
        advance(state, state.globals().epoch_length.epoch_of(*clock));
        same("the supply", state.supply().total(), supply)?;
    }
    Ok(())
}

fn same<T: PartialEq + Debug>(what: &str, found: T, expected: T) -> Result<(), String> {
    if found == expected { Ok(()) } else { Err(format!("{what}: {found:?}, not {expected:?}")) }
}

/// The previous and the next parameters are `in_step` once a boundary has followed the last edit in place.
fn compare(root: &Path, state: &LedgerState, expected: Node<'_>, in_step: bool) -> Result<(), String> {
    // The dump encodes outputs afresh, so they are compared by content.
    let content = |(at, output): (&OutputRef, &Output)| {
        (*at, output.address(), output.value(), output.datum(), output.script())
    };
    let outputs: Vec<_> = dump::outputs(expected).iter().map(content).collect();
    same("the UTxO set", state.outputs().map(content).collect(), outputs)?;
    same("the epoch", state.epoch(), expected.get(&[0]))?;
    let parts = state.to_parts();
    same("the pots", parts.pots, dump::pots(expected))?;
    same("the accounts", parts.accounts, dump::accounts(expected))?;
    same("the pools", parts.pools, dump::pools(expected))?;
    let dreps: BTreeMap<_, _> = state.dreps().map(|(credential, drep)| (*credential, drep.clone())).collect();
    same("the DReps", dreps, dump::dreps(expected))?;

    let (gov, dumped, next) = (state.gov(), dump::governance(root, expected), state.next_enacted());
    same("the parameters", (parts.params, gov.params.clone()), dump::current_params(root, expected))?;
    if in_step {
        same("the next parameters", (next.params, next.gov_params), dump::next_params(root, expected))?;
        same("the previous parameters", state.previous_params(), &dump::previous_params(root, expected))?;
    }
    same("the committee", &gov.committee, &dumped.committee)?;
    same("the committee's keys", &gov.committee_keys, &dumped.committee_keys)?;
    same("the constitution", &gov.constitution, &dumped.constitution)?;
    same("the enacted actions", &gov.roots, &dumped.roots)?;
    same("the open actions", &gov.actions, &dumped.actions)?;
    same("the dormant epochs", gov.dormant_epochs, dumped.dormant_epochs)?;
    same("the voting stake", &gov.voting_stake, &dumped.voting_stake)?;
    let mut ratified = gov.ratified.clone();
    ratified.expired.sort();
    same("the ratification", ratified, dumped.ratified)
}

/// What a test wrote straight into the state (`modifyPParams`, `modifyNES`), which no event records.
#[derive(Default, PartialEq)]
struct Edit {
    update: ParamUpdate,
    committee: Option<Committee>,
}

impl Edit {
    /// Whatever differs between the two dumps though no concluded proposal of the trace touches it.
    fn between(root: &Path, initial: Node<'_>, expected: Node<'_>, events: &[Node<'_>]) -> Self {
        let [(params, gov), (final_params, final_gov)] =
            [initial, expected].map(|state| dump::current_params(root, state));
        let (end, mut proposed) = (dump::governance(root, expected), Vec::new());
        let accepted = events.iter().filter(|event| event.get::<u8>(&[0]) == TRANSACTION && event.get(&[2]));
        for tx in accepted.filter_map(|event| Tx::decode(event.bytes(&[1])).ok()) {
            for (index, proposal) in (0..).zip(tx.proposals()) {
                if let GovAction::ParameterChange { update, .. } = &proposal.action
                    && end.action(&GovActionId { tx: tx.id(), index }).is_none()
                {
                    proposed.extend(update.iter().map(|(param, _)| param));
                }
            }
        }
        let mut edit = Self::default();
        for param in Param::all().filter(|param| !proposed.contains(param)) {
            let value = param.value(&final_params, &final_gov);
            if value != param.value(&params, &gov) {
                edit.update.set(param, value).unwrap();
            }
        }
        if !end.roots.contains_key(&Lineage::Committee)
            && end.committee != dump::governance(root, initial).committee
        {
            edit.committee = end.committee;
        }
        edit
    }

    fn applied_to(&self, state: &LedgerState) -> LedgerState {
        let (mut parts, mut gov) = (state.to_parts(), state.gov().clone());
        if self.update.iter().any(|(_, value)| matches!(value, ParamValue::CostModels(_))) {
            parts.params.cost_models.clear();
        }
        self.update.apply(&mut parts.params, &mut gov.params);
        gov.committee = self.committee.clone().or(gov.committee);
        let outputs = state.outputs().map(|(at, output)| (*at, output.clone()));
        let dreps = state.dreps().map(|(credential, drep)| (*credential, drep.clone())).collect();
        LedgerState::from_parts(*state.globals(), parts, outputs).unwrap().with_gov(gov, dreps)
    }
}

#[test]
fn traces_reach_the_expected_state() {
    let edited = Cell::new(0);
    run_set("ledger-conformance", |root, name| {
        let file = fs::read(root.join(name)).unwrap();
        let [config, initial, expected, events, _] = Node(&file).children()[..] else { panic!("{name}") };
        // The final state was dumped at the last transaction, before any epochs that follow it.
        let events = events.children();
        let last = events.iter().rposition(|event| event.get::<u8>(&[0]) == TRANSACTION);
        let (dumped, later) = events.split_at(last.map_or(0, |last| last + 1));
        let finish = |mut state: LedgerState, mut clock: Slot, events: &[Node<'_>], in_step: bool| {
            play(&mut state, &mut clock, events)?;
            compare(root, &state, expected, in_step && state.epoch() > initial.get(&[0]))?;
            play(&mut state, &mut clock, later)
        };
        let (mut state, mut clock) = (initial_state(root, config, initial), config.get(&[0]));
        let edit = Edit::between(root, initial, expected, dumped);
        if edit == Edit::default() {
            return finish(state, clock, dumped, true);
        }
        // Nothing says when the edit was made, so each moment is tried.
        edited.set(edited.get() + 1);
        let mut outcome = Err("an edit in place, but no event".into());
        for at in 0..dumped.len() {
            outcome = finish(edit.applied_to(&state), clock, &dumped[at..], false);
            if outcome.is_ok() || play(&mut state, &mut clock, &dumped[at..=at]).is_err() {
                break;
            }
        }
        outcome
    });
    if edited.get() > 0 {
        vectors::report(&format!(
            "ledger-conformance: {} replay an edit that their test made in place",
            edited.get()
        ));
    }
}
