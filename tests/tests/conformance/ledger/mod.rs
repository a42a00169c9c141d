//! The ledger against Amaru's scenarios, the Haskell ledger's traces, and real rewards, blocks and addresses.

mod answers;
mod dump;
mod encodings;
mod rewards;
mod scenarios;
mod scripts;
mod traces;

use std::{collections::BTreeMap, fs, path::Path};

use reparo_ledger::{Globals, LedgerState, Network, Output, OutputRef, Plutus, Tx, TxError};
use reparo_primitives::{EpochLength, Lovelace, Ratio, Slot, SlotClock, Timestamp, cbor::Reader};
use reparo_tests::vectors;
use serde_json::Value as Json;

fn json(path: &Path) -> Json {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

fn text(json: &Json) -> &str {
    json.as_str().unwrap()
}

fn number(json: &Json) -> u64 {
    json.as_u64().unwrap()
}

fn bytes(json: &Json) -> Vec<u8> {
    hex::decode(text(json)).unwrap()
}

fn items(json: &Json) -> &[Json] {
    json.as_array().map_or(&[], Vec::as_slice)
}

/// A CBOR map from references to outputs.
fn read_utxo(bytes: &[u8]) -> BTreeMap<OutputRef, Output> {
    let mut outputs = BTreeMap::new();
    let read = |r: &mut Reader<'_>| {
        outputs.insert(OutputRef::read(r)?, Output::read(r)?);
        Ok(())
    };
    Reader::new(bytes).entries(read).unwrap();
    outputs
}

/// A public testnet's constants: slots of one second, one in twenty active.
fn testnet(epoch_slots: u64, start_seconds: u64) -> Globals {
    Globals {
        network: Network::Testnet,
        security_param: epoch_slots / 200,
        active_slot_coeff: Ratio::new(1, 20).unwrap(),
        epoch_length: EpochLength(epoch_slots.try_into().unwrap()),
        clock: SlotClock { start: Timestamp(start_seconds * 1000), slot_millis: 1000.try_into().unwrap() },
        max_supply: Lovelace::ada(45_000_000_000),
    }
}

/// Cardano's decoder and its LEDGER rule.
fn submit(state: &mut LedgerState, tx: &[u8], slot: Slot) -> Result<(), TxError> {
    let tx = Tx::decode(tx)?.verify()?;
    tx.check_encoding()?;
    state.apply_tx(&tx, slot, Plutus::Run).map(drop)
}

/// The cases that are known to differ: the set, part of the case's file name, and part of how it differs.
const EXCEPTIONS: &[(&str, &str, &str)] = &[
    // Amaru has one name for two failures. The hot key is authorised, so `conwayGovTransition` finds the voter
    // in `authorizedHotCommitteeCredentials`, and fails only `unelectedCommitteeVoters`.
    ("ledger-scenarios", "/00171-", "UnelectedCommitteeVoters"),
];

/// Runs every case of a set's `index.json`. `run` says how one differs from its source. Exactly the known
/// exceptions may, each in its known way.
fn run_set(set: &str, run: impl Fn(&Path, &str) -> Result<(), String>) {
    let Some(root) = vectors::set(set) else { return };
    let index = json(&root.join("index.json"));
    assert!(!items(&index).is_empty(), "{set} lists no case");
    let mut surprises = Vec::new();
    for (governance, part) in [(false, "without"), (true, "with")] {
        let cases = items(&index).iter().filter(|entry| entry["governance"].as_bool().unwrap() == governance);
        let (total, mut agreed) = (cases.clone().count(), 0);
        for file in cases.map(|entry| text(&entry["file"])) {
            let known = EXCEPTIONS.iter().find(|(of, case, _)| *of == set && file.contains(case));
            match (run(&root, file), known) {
                (Ok(()), None) => agreed += 1,
                (Ok(()), Some(_)) => surprises.push(format!("{file} agrees now; take it off the list")),
                (Err(how), Some((.., known))) if how.contains(known) => {}
                (Err(how), _) => surprises.push(format!("{file}: {how}")),
            }
        }
        vectors::report(&format!("{set} {part} CIP-1694: {agreed} of {total} agree"));
    }
    assert!(surprises.is_empty(), "{}", surprises.join("\n"));
}
