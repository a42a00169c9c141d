//! Genesis files that we wrote, read back as they are and with one value changed.

use std::fs;

use reparo_ledger::Relay;
use reparo_primitives::{Lovelace, Timestamp};
use serde_json::{Value, json};

use reparo_chain::Genesis;
use reparo_files::{FileError, genesis::*};

use crate::devnet::{Blueprint, Profile, Testnet, stakes_from_shares};

fn testnet() -> Testnet {
    Blueprint::new([1; 32], Timestamp(1_800_000_000_250), Profile::fast(), stakes_from_shares(&[2, 1]))
        .build()
        .unwrap()
}

fn folder(files: &[(&str, String)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    folder
}

/// Loads the files after putting `value` at a JSON pointer in the Shelley file.
fn load_with(pointer: &str, value: Value) -> Result<Genesis, FileError> {
    let mut files = testnet().files;
    let mut shelley: Value = serde_json::from_str(&files[0].1).unwrap();
    *shelley.pointer_mut(pointer).unwrap() = value;
    files[0].1 = shelley.to_string();
    load(folder(&files).path(), None)
}

#[test]
fn the_files_give_back_the_genesis_and_the_policy_is_optional() {
    let Testnet { genesis, files, .. } = testnet();
    let folder = folder(&files);
    assert_eq!(load(folder.path(), None).as_ref(), Ok(&genesis));
    let own = folder.path().join("own.json");
    fs::rename(folder.path().join(POLICY), &own).unwrap();
    assert_eq!(load(folder.path(), Some(&own)).as_ref(), Ok(&genesis));
    assert_eq!(load(folder.path(), None), Ok(Genesis { policy: None, ..genesis }));
}

#[test]
fn the_start_may_be_given_in_any_zone() {
    for start in ["1970-01-02 00:00:00.5Z", "1970-01-02T05:30:00.5+05:30", "1970-01-01T19:00:00.500-0500"] {
        assert_eq!(
            load_with("/systemStart", json!(start)).unwrap().globals.clock.start,
            Timestamp(86_400_500)
        );
    }
}

#[test]
fn relays_take_the_ledgers_byte_order() {
    let relays = json!([{ "single host address": { "IPv4": "1.2.3.4", "IPv6": "2001:db8::1", "port": 5 } }]);
    let genesis =
        load_with(&format!("/staking/pools/{}/relays", testnet().genesis.pools[0].id), relays).unwrap();
    let ipv6 = Some([0xb8, 0x0d, 0x01, 0x20, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0]);
    assert_eq!(genesis.pools[0].relays, [Relay::Address { port: Some(5), ipv4: Some([1, 2, 3, 4]), ipv6 }]);
    assert_eq!(load(folder(&render(&genesis)).path(), None).unwrap().pools, genesis.pools);
}

#[test]
fn a_chain_that_we_cannot_run_is_refused_with_its_reason() {
    let funds = Lovelace::checked_sum(testnet().genesis.funds.iter().map(|(_, amount)| *amount)).unwrap().0;
    assert!(load_with("/maxLovelaceSupply", json!(funds)).is_ok());
    for (pointer, value, reason) in [
        ("/epochLength", json!(199), "at least 10k/f = 200"),
        ("/maxLovelaceSupply", json!(funds - 1), "over maxLovelaceSupply"),
        ("/protocolParams/protocolVersion/major", json!(8), "an era before Conway"),
        ("/protocolParams/protocolVersion/major", json!(11), "up to version 10"),
        ("/protocolParams/maxTxSize", json!(90_113), "maxTxSize is 90113"),
        ("/protocolParams/rho", json!(1.5), "rho is 3/2"),
        ("/activeSlotsCoeff", json!(0), "activeSlotsCoeff is 0"),
        ("/slotLength", json!(0.0015), "whole number of milliseconds"),
        ("/systemStart", json!("2030-01-31T12:00:00"), "give a time with its zone"),
        ("/networkId", json!("Mainnet"), "not a mainnet address"),
        ("/initialFunds", json!({ "zz": 1 }), "not an address in hex"),
        ("/staking/pools", json!({}), "not in staking.pools"),
        ("/staking/stake", json!({}), "nobody could make the first block"),
    ] {
        let error = load_with(pointer, value).unwrap_err();
        assert!(error.path.ends_with(SHELLEY) && error.problem.contains(reason), "{error}");
    }
}
