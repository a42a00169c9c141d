//! The genesis and topology files of real networks and of other projects' devnets.

use std::{
    fs,
    path::{Path, PathBuf},
};

use reparo_files::{
    genesis::{self, GenesisFiles},
    text, topology,
};
use reparo_ledger::{Language, ProtocolParams};
use reparo_primitives::Lovelace;
use reparo_tests::vectors;
use serde_json::{Value, json};

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

#[test]
fn every_network_parses_to_its_hashes_and_is_refused_for_its_true_reason() {
    let Some(root) = vectors::set("node-files") else { return };
    let (mut networks, mut hashes, public) = (0, 0, ProtocolParams::public_network());
    for folder in entries(&root).filter(|folder| folder.join(genesis::SHELLEY).exists()) {
        let files = GenesisFiles::read(&folder).unwrap();
        let config: Value = text::load_json(&folder.join("config.json")).unwrap();
        for (era, hash) in ["Shelley", "Alonzo", "Conway"].into_iter().zip(files.hashes) {
            let Some(expected) = config[format!("{era}GenesisHash")].as_str() else { continue };
            assert_eq!(hash.to_string(), expected);
            hashes += 1;
        }
        let params = files.protocol_params();
        assert_eq!((params.price_memory, params.price_steps), (public.price_memory, public.price_steps));
        assert_eq!(params.coins_per_utxo_byte, 4_310);
        assert_eq!(
            [Language::PlutusV1, Language::PlutusV3].map(|v| params.cost_models[&v].len()),
            [166, 251]
        );
        let reason =
            if params.protocol_major < 9 { "an era before Conway" } else { "epochLength is 5 slots" };
        let refusal = files.to_genesis(None).unwrap_err();
        assert!(refusal.problem.contains(reason), "{refusal}");
        networks += 1;
    }
    vectors::report(&format!("node-files: {networks} networks, {hashes} genesis hashes"));
    assert!(networks >= 4 && hashes >= 9);
}

/// The ledger's order begins with `addInteger` and ends with `verifySignature`, wherever the file has them.
#[test]
fn a_cost_model_by_name_comes_out_in_the_ledgers_order() {
    let Some(root) = vectors::set("node-files/mainnet") else { return };
    let model = &GenesisFiles::read(&root).unwrap().protocol_params().cost_models[&Language::PlutusV1];
    assert_eq!((&model[..4], &model[163..]), (&[197_209, 0, 1, 1][..], &[3_345_831, 1, 1][..]));
}

#[test]
fn another_projects_devnet_loads_once_its_epoch_and_version_suit_us() {
    let Some(root) = vectors::set("node-files/devnet") else { return };
    let folder = tempfile::tempdir().unwrap();
    for file in [genesis::ALONZO, genesis::CONWAY] {
        fs::copy(root.join(file), folder.path().join(file)).unwrap();
    }
    let mut shelley: Value = text::load_json(&root.join(genesis::SHELLEY)).unwrap();
    shelley["epochLength"] = json!(21_600);
    shelley["protocolParams"]["protocolVersion"]["major"] = json!(10);
    fs::write(folder.path().join(genesis::SHELLEY), shelley.to_string()).unwrap();

    let genesis = genesis::load(folder.path(), None).unwrap();
    assert_eq!(genesis.pools[0].id.to_string(), "8a219b698d3b6e034391ae84cee62f1d76b6fbc45ddfe4e31e0d4b60");
    assert_eq!(genesis.delegations, [(genesis.funds[0].0.stake().unwrap(), genesis.pools[0].id)]);
    assert_eq!(genesis.funds[0].1, Lovelace::ada(900_000));
    let clock = genesis.globals.clock;
    assert_eq!((clock.start.0, clock.slot_millis.get()), (1_657_186_415_000, 100));

    // What we write has every key that cardano-node's own files have.
    for (name, written) in genesis::render(&genesis) {
        let (ours, theirs): (Value, Value) =
            (written.parse().unwrap(), text::load_json(&root.join(name)).unwrap());
        for table in ["", "/protocolParams", "/poolVotingThresholds", "/dRepVotingThresholds"] {
            let keys =
                theirs.pointer(table).and_then(Value::as_object).into_iter().flat_map(|keys| keys.keys());
            keys.for_each(|key| {
                assert!(ours.pointer(&format!("{table}/{key}")).is_some(), "{name} lacks {key}")
            });
        }
    }
}

/// They name public hosts, so they are only parsed.
#[test]
fn every_topology_gives_the_peer_that_it_names() {
    let Some(root) = vectors::set("node-files/topology") else { return };
    let mut count = 0;
    for file in entries(&root) {
        let [peer] = &topology::load(&file).unwrap()[..] else { panic!("{} names one peer", file.display()) };
        assert!(text::read(&file).unwrap().contains(&format!("\"{}\"", peer.host)));
        assert_eq!(peer.port, 3001);
        count += 1;
    }
    vectors::report(&format!("node-files: {count} topologies"));
    assert!(count >= 3);
}
