//! Traces from the Haskell ledger's own tests: each verdict, then the final UTxO set and pots.

use std::{collections::BTreeMap, fs, path::Path};

use reparo_ledger::{
    ExUnits, Globals, Language, LedgerParts, LedgerState, Output, OutputRef, Pots, ProtocolParams, TxError,
};
use reparo_primitives::{Epoch, Lovelace, Ratio, Slot, cbor::Reader};

use super::{Difference, read_utxo, run_set, submit, testnet};

/// The tests borrow mainnet's start time.
const START: u64 = 1_506_203_091;

const TRANSACTION: u8 = 0;
const TICK: u8 = 1;

/// An item of nested CBOR arrays.
#[derive(Clone, Copy)]
struct Node<'b>(&'b [u8]);

impl<'b> Node<'b> {
    fn children(self) -> Vec<Self> {
        Reader::new(self.0).list(|r| r.raw().map(Self)).unwrap()
    }

    fn at(self, path: &[usize]) -> Self {
        path.iter().fold(self, |node, index| node.children()[*index])
    }

    fn get<T: minicbor::Decode<'b, ()>>(self, path: &[usize]) -> T {
        minicbor::decode(self.at(path).0).unwrap()
    }

    fn bytes(self, path: &[usize]) -> &'b [u8] {
        Reader::new(self.at(path).0).bytes().unwrap()
    }
}

fn params(root: &Path, state: Node<'_>) -> ProtocolParams {
    let file = fs::read(root.join("pparams").join(hex::encode(state.bytes(&[3, 1, 1, 3, 3])))).unwrap();
    let p = Node(&file);
    let units = |index| ExUnits { memory: p.get(&[index, 0]), steps: p.get(&[index, 1]) };
    let models: BTreeMap<usize, Vec<i64>> = p.get(&[15]);
    ProtocolParams {
        min_fee_a: p.get(&[0]),
        min_fee_b: p.get(&[1]),
        max_tx_size: p.get(&[3]),
        key_deposit: p.get(&[5]),
        pool_deposit: p.get(&[6]),
        max_retirement_epochs: p.get(&[7]),
        desired_pools: p.get(&[8]),
        pledge_influence: p.get(&[9]),
        monetary_expansion: p.get(&[10]),
        treasury_cut: p.get(&[11]),
        protocol_major: p.get(&[12, 0]),
        min_pool_cost: p.get(&[13]),
        coins_per_utxo_byte: p.get(&[14]),
        cost_models: models
            .into_iter()
            .filter_map(|(id, model)| Some((*Language::ALL.get(id)?, model)))
            .collect(),
        price_memory: p.get(&[16, 0]),
        price_steps: p.get(&[16, 1]),
        max_tx_ex_units: units(17),
        max_value_size: p.get(&[19]),
        collateral_percent: p.get(&[20]),
        max_collateral_inputs: p.get(&[21]),
        drep_deposit: p.get(&[28]),
        ref_script_cost_per_byte: p.get(&[30]),
        ..ProtocolParams::public_network()
    }
}

fn outputs(state: Node<'_>) -> BTreeMap<OutputRef, Output> {
    read_utxo(state.at(&[3, 1, 1, 0]).0)
}

fn pots(state: Node<'_>) -> Pots {
    Pots {
        treasury: state.get(&[3, 0, 0]),
        reserves: state.get(&[3, 0, 1]),
        deposits: state.get(&[3, 1, 1, 1]),
        fees: state.get(&[3, 1, 1, 2]),
        donations: state.get(&[3, 1, 1, 5]),
    }
}

/// Every trace starts with no account, pool or DRep, which the deposit pot confirms.
fn initial_state(root: &Path, config: Node<'_>, state: Node<'_>) -> LedgerState {
    let globals =
        Globals { active_slot_coeff: config.get::<Ratio>(&[10]), ..testnet(config.get(&[2]), START) };
    let parts =
        LedgerParts { epoch: state.get(&[0]), pots: pots(state), ..LedgerParts::new(params(root, state)) };
    assert_eq!(parts.pots.deposits, Lovelace::ZERO);
    LedgerState::from_parts(globals, parts, outputs(state)).unwrap()
}

fn advance(state: &mut LedgerState, epoch: Epoch) {
    while state.epoch() < epoch {
        state.pay_rewards();
        state.enter_next_epoch();
    }
}

/// Plays the events, and returns the first transaction that was wrongly refused.
fn play(name: &str, state: &mut LedgerState, clock: &mut Slot, events: &[Node<'_>]) -> Option<TxError> {
    let (supply, mut refusal) = (state.supply().total(), None);
    for event in events {
        match event.get::<u8>(&[0]) {
            TRANSACTION => match (submit(state, event.bytes(&[1]), event.get(&[3])), event.get(&[2])) {
                (Ok(()), false) => panic!("{name}: a transaction that must fail was accepted"),
                (Err(error), true) => refusal = refusal.or(Some(error)),
                _ => {}
            },
            TICK => *clock = clock.plus(event.get(&[1])),
            // An epoch event only marks a boundary that the tick before it crossed.
            _ => {}
        }
        advance(state, state.globals().epoch_length.epoch_of(*clock));
        assert_eq!(state.supply().total(), supply, "{name}");
    }
    refusal
}

/// The dump encodes outputs afresh, so they are compared by content.
fn difference(state: &LedgerState, expected: Node<'_>) -> Option<String> {
    let content = |(at, output): (&OutputRef, &Output)| {
        (*at, output.address(), output.value(), output.datum(), output.script())
    };
    if !state.outputs().map(content).eq(outputs(expected).iter().map(content)) {
        return Some("the UTxO sets differ".into());
    }
    let (found, expected) = ((state.epoch(), state.pots()), (expected.get(&[0]), pots(expected)));
    (found != expected).then(|| format!("ended with {found:?}, not {expected:?}"))
}

#[test]
fn traces_reach_the_expected_state() {
    run_set("ledger-conformance", |root, name| {
        let file = fs::read(root.join(name)).unwrap();
        let [config, initial, expected, events, _] = Node(&file).children()[..] else { panic!("{name}") };
        let (mut state, clock) = (initial_state(root, config, initial), &mut config.get(&[0]));
        // The final state was dumped after the last accepted transaction, before any epochs that follow it.
        let events = events.children();
        let last = events.iter().rposition(|event| event.get::<u8>(&[0]) == TRANSACTION && event.get(&[2]));
        let (dumped, later) = events.split_at(last.map_or(0, |last| last + 1));
        let outcome = match play(name, &mut state, clock, dumped) {
            Some(TxError::NotSupported(_)) => Err(Difference::Unsupported),
            Some(error) => Err(Difference::Other(error.to_string())),
            None => difference(&state, expected).map(Difference::Other).map_or(Ok(()), Err),
        };
        assert_eq!(play(name, &mut state, clock, later), None);
        outcome
    });
}
