//! Genesis files that we wrote, read back as they are and with one value changed.

use std::fs;

use reparo_ledger::Relay;
use reparo_primitives::{Lovelace, Timestamp};
use serde_json::{Value, json};

use reparo_chain::{ChainRules, Genesis};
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

/// The three files of a devnet at version 11, as JSON.
fn governed() -> (Genesis, [Value; 3]) {
    let plain = Blueprint::new([1; 32], Timestamp(0), Profile::fast(), stakes_from_shares(&[2, 1]));
    let Testnet { genesis, files, .. } =
        Blueprint { protocol: Some(11), policy: None, ..plain }.build().unwrap();
    assert_eq!(load(folder(&files).path(), None).as_ref(), Ok(&genesis));
    (genesis, [0, 1, 2].map(|at| serde_json::from_str(&files[at].1).unwrap()))
}

fn load_values(values: &[Value; 3]) -> Result<Genesis, FileError> {
    let files =
        Vec::from_iter([SHELLEY, ALONZO, CONWAY].into_iter().zip(values.iter().map(Value::to_string)));
    load(folder(&files).path(), None)
}

#[test]
fn cost_models_are_written_in_the_lengths_that_current_nodes_take() {
    let (_, [_, alonzo, conway]) = governed();
    let lengths = |models: &Value| {
        Vec::from_iter(models.as_object().unwrap().values().map(|model| model.as_array().unwrap().len()))
    };
    assert_eq!(lengths(&alonzo["costModels"]), [166]);
    assert_eq!(lengths(&alonzo["extraConfig"]["costModels"]), [332, 332, 350]);
    assert_eq!(conway["plutusV3CostModel"].as_array().unwrap().len(), 251);
}

#[test]
fn the_first_state_may_stand_under_extra_config_but_not_in_both_places() {
    let (genesis, written) = governed();
    for (file, own, key) in [
        (0, "/initialFunds", "initialFunds"),
        (0, "/staking/pools", "stakePools"),
        (0, "/staking/stake", "stakeCredentials"),
        (2, "/delegs", "delegs"),
        (2, "/initialDReps", "initialDReps"),
    ] {
        let mut values = written.clone();
        values[file]["extraConfig"] = json!({ key: { "data": written[file].pointer(own) } });
        assert!(load_values(&values).unwrap_err().problem.contains("keep one of the two"), "{key}");
        *values[file].pointer_mut(own).unwrap() = json!({});
        assert_eq!(Genesis { hash: genesis.hash, ..load_values(&values).unwrap() }, genesis, "{key}");
        values[file]["extraConfig"][key] = json!({ "file": ["elsewhere.json"] });
        assert!(load_values(&values).unwrap_err().problem.contains("names a file"), "{key}");
    }
}

#[test]
fn nodes_that_differ_on_who_governs_are_on_different_networks() {
    let name = |values: &[Value; 3]| ChainRules::new(&load_values(values).unwrap()).unwrap().genesis_hash;
    let (_, written) = governed();
    for (pointer, value) in
        [("/committee/threshold", json!(1)), ("/dRepActivity", json!(3)), ("/delegs", json!({}))]
    {
        let mut values = written.clone();
        *values[2].pointer_mut(pointer).unwrap() = value;
        assert_ne!(name(&values), name(&written), "{pointer}");
    }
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
        ("/protocolParams/protocolVersion/major", json!(12), "up to version 11"),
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
