//! The pool keys and network files of other devnet tools and of public networks.

use reparo_chain::Upkeep;
use reparo_consensus::Params;
use reparo_files::keys::{Credentials, KeyPaths, PoolOnChain};
use reparo_primitives::{Ratio, Slot};

use super::*;

/// Forging changes key files, so tests use a copy.
fn copy_of(folder: &Path) -> tempfile::TempDir {
    let copy = tempfile::tempdir().unwrap();
    for path in files(folder, "") {
        fs::write(copy.path().join(path.file_name().unwrap()), fs::read(&path).unwrap()).unwrap();
    }
    copy
}

fn params() -> Params {
    Params::new(10, Ratio::ONE, 100, 100, 60).unwrap()
}

#[test]
fn every_key_file_is_read() {
    let Some(folder) = vectors::set("node-files") else { return };
    let files = ["devnet/keys", "yaci-delegate"].map(|keys| files(&folder.join(keys), "")).concat();
    files.iter().for_each(|path| drop(details(path)));
    tally("pool key files", files.len(), 13);
}

#[test]
fn a_devnets_keys_are_those_in_its_genesis_and_evolve() {
    let Some(folder) = vectors::set("node-files/devnet") else { return };
    let keys = copy_of(&folder.join("keys"));
    let certificate = keys.path().join("opcert.cert");
    let paths = KeyPaths { certificate, cold_key: None, counter: None, ..KeyPaths::in_folder(keys.path()) };
    let mut credentials = Credentials::load(&paths).unwrap();
    assert_eq!(credentials.pool_id().to_string(), "8a219b698d3b6e034391ae84cee62f1d76b6fbc45ddfe4e31e0d4b60");

    let genesis: Value =
        serde_json::from_slice(&fs::read(folder.join("shelley-genesis.json")).unwrap()).unwrap();
    let registered = genesis["staking"]["pools"][credentials.pool_id().to_string()]["vrf"].as_str().unwrap();
    let chain = PoolOnChain { vrf_key_hash: Some(registered.parse().unwrap()), counter: None };
    assert_eq!(credentials.check(&params(), Slot(0), chain), Ok(()));
    let faucet = details(&keys.path().join("faucet.skey"));
    assert!(genesis["initialFunds"].to_string().contains(faucet["key_hash"].as_str().unwrap()));

    assert_eq!(credentials.maintain(&params(), Slot(3_700), None), Ok(Upkeep::Evolved { evolution: 37 }));
    let evolved = details(&paths.kes_key);
    assert_eq!(
        (&evolved["public_key"], &evolved["evolution"]),
        (&details(&paths.certificate)["kes_key"], &37.into())
    );
}

#[test]
fn a_genesis_delegates_full_set_matches_and_renews() {
    let Some(folder) = vectors::set("node-files/yaci-delegate") else { return };
    let keys = copy_of(&folder);
    let file = |suffix: &str| keys.path().join(format!("delegate1.{suffix}"));
    for part in ["", "vrf.", "kes."] {
        let [secret, public] = ["skey", "vkey"].map(|half| details(&file(&format!("{part}{half}"))));
        assert_eq!(secret["public_key"], public["public_key"]);
    }
    let paths = KeyPaths {
        vrf_key: file("vrf.skey"),
        kes_key: file("kes.skey"),
        certificate: keys.path().join("opcert1.cert"),
        cold_key: Some(file("skey")),
        counter: Some(file("counter")),
    };
    let renewed = Credentials::load(&paths).unwrap().maintain(&params(), Slot(1_000_000), Some(0));
    assert_eq!(renewed, Ok(Upkeep::Renewed { counter: 1, start_period: 10_000 }));
    assert_eq!(details(&file("counter"))["next_counter"], 2);
    assert_eq!(Credentials::load(&paths).unwrap().certificate().counter, 1);
}

#[test]
fn genesis_and_topology_files_are_recognised() {
    let Some(folder) = vectors::set("node-files") else { return };
    let mut hashed = 0;
    for network in ["mainnet", "preprod", "preview"].map(|name| folder.join(name)) {
        let config: Value = serde_json::from_slice(&fs::read(network.join("config.json")).unwrap()).unwrap();
        for era in ["Shelley", "Alonzo", "Conway"] {
            let report = inspect(&network.join(format!("{}-genesis.json", era.to_lowercase())));
            assert_eq!(report.details["hash"], config[format!("{era}GenesisHash")], "{report}");
            hashed += 1;
        }
    }
    tally("genesis files hashed as their configuration says", hashed, 9);
    let five_slot_epochs = inspect(&folder.join("devnet/shelley-genesis.json"));
    assert!(five_slot_epochs.problems.concat().contains("epochLength"), "{five_slot_epochs}");

    let topologies = files(&folder.join("topology"), ".json");
    topologies.iter().for_each(|path| assert!(details(path)["peers"].is_array()));
    tally("topology files", topologies.len(), 3);
}
