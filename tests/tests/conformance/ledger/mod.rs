//! The ledger against Amaru's scenarios, the Haskell ledger's traces, and real rewards, blocks and addresses.

mod encodings;
mod rewards;
mod scenarios;
mod scripts;
mod traces;

use std::{collections::BTreeMap, fs, path::Path};

use reparo_ledger::{Globals, LedgerState, Network, Output, OutputRef, Plutus, Tx, TxError};
use reparo_primitives::{EpochLength, Lovelace, Ratio, Slot, SlotClock, Timestamp, cbor::Reader};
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

/// The path that a submitted transaction takes.
fn submit(state: &mut LedgerState, tx: &[u8], slot: Slot) -> Result<(), TxError> {
    state.apply_tx(&Tx::decode(tx)?.verify()?, slot, Plutus::Run).map(drop)
}

/// How the cases of one set went, apart for those that use CIP-1694.
#[derive(Default)]
struct Tally {
    agreed: usize,
    /// Refused as not supported.
    unsupported: usize,
    /// Each case that went otherwise, and how.
    differed: Vec<String>,
}

impl Tally {
    fn total(&self) -> usize {
        self.agreed + self.unsupported + self.differed.len()
    }

    fn report(&self, set: &str) {
        reparo_tests::vectors::report(&format!(
            "{set}: {} of {} agree, {} refused as not supported, {} differ",
            self.agreed,
            self.total(),
            self.unsupported,
            self.differed.len()
        ));
    }

    /// Exactly the listed cases differ, each in the listed way.
    fn assert_exceptions(&self, exceptions: &[(&str, &str)]) {
        let is_listed = |found: &str, (case, how): &(&str, &str)| found.contains(case) && found.contains(how);
        let listed = self.differed.iter().all(|found| exceptions.iter().any(|known| is_listed(found, known)));
        assert!(listed && self.differed.len() == exceptions.len(), "{:#?}", self.differed);
    }
}
