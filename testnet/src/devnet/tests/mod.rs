//! Blueprints and folders. The launcher has tests of its own.

mod genesis;
mod launcher;

use std::{fs, os::unix::fs::PermissionsExt, path::Path};

use reparo_files::{
    config::Config,
    keys::{Credentials, KeyFile, SigningKey},
};
use reparo_primitives::{Hash, Lovelace, Timestamp};

use super::*;

fn blueprint() -> Blueprint {
    Blueprint::new([7; 32], Timestamp(1_800_000_000_000), Profile::fast(), stakes_from_shares(&[5, 3, 2]))
}

fn testnet() -> Testnet {
    blueprint().build().unwrap()
}

#[test]
fn the_profiles_have_their_documented_pace() {
    assert_eq!(Profile::default().to_string(), "200 ms slots, f = 1/2, k = 30, 600-slot epochs");
    assert_eq!(Profile::fast().to_string(), "100 ms slots, f = 1/2, k = 10, 200-slot epochs");
}

#[test]
fn equal_blueprints_give_equal_bytes_and_only_owners_hold_stake() {
    let Testnet { genesis, files, pools, wallets, .. } = testnet();
    assert_eq!(files, testnet().files);
    assert_ne!(genesis.hash, Blueprint { seed: [8; 32], ..blueprint() }.build().unwrap().genesis.hash);
    assert_eq!((genesis.funds.len(), genesis.delegations.len()), (7, 3));
    for ((pool, owner), millions) in pools.iter().zip(&wallets).zip([50, 30, 20]) {
        assert!(genesis.funds.contains(&(owner.address.clone(), Lovelace::ada(millions * 1_000_000))));
        assert!(genesis.delegations.contains(&(owner.address.stake().unwrap(), pool.keys.pool_id())));
    }
}

#[test]
fn an_impossible_blueprint_says_why() {
    let refusal = |change: fn(&mut Blueprint)| {
        let mut blueprint = blueprint();
        change(&mut blueprint);
        blueprint.build().unwrap_err().to_string()
    };
    assert!(refusal(|b| b.profile.security_param = 11).contains("10k/f = 220"));
    assert!(refusal(|b| b.stakes = stakes_from_shares(&[0])).contains("nobody could make the first block"));
    assert!(refusal(|b| b.stakes[0] = Lovelace(u64::MAX)).contains("more than 64 bits"));
    assert!(refusal(|b| b.wallets[0].name = "../x".into()).contains("wallet name"));
    assert!(refusal(|b| b.delegators.push((Hash([0; 28]), 3))).contains("pool4"));
}

/// Loads everything that `reparo run` would, and returns the peers.
fn peers_of(config: &Path, testnet: &Testnet) -> Vec<String> {
    let config = Config::load(config).unwrap();
    assert_eq!(config.load_genesis().unwrap(), testnet.genesis);
    Credentials::load(&config.pool.as_ref().unwrap().key_paths()).unwrap();
    config.faucet_key.iter().for_each(|key| drop(SigningKey::read(key).unwrap()));
    config.load_peers().unwrap()
}

#[test]
fn a_folder_holds_what_a_node_and_a_wallet_need() {
    let (root, testnet) = (tempfile::tempdir().unwrap(), testnet());
    let folder = Folder::create(root.path(), &testnet).unwrap();
    assert_eq!(peers_of(&folder.config_path(0), &testnet), ["127.0.0.1:3002"]);
    let summary = serde_json::to_value(Folder::open(root.path()).unwrap().describe().unwrap()).unwrap();
    let expected = serde_json::json!({
        "name": "pool1", "pool_id": testnet.pools[0].keys.pool_id(), "config": "pool1/config.toml",
        "data": "pool1/data", "api": "http://127.0.0.1:3100", "n2n": "127.0.0.1:3001", "pid": null,
        "socket": root.path().join("pool1/data/node.socket"), "node_config": "pool1/cardano-node.json",
    });
    assert_eq!(summary["nodes"][0], expected);
    assert_eq!(
        summary["slot_config"].to_string(),
        r#"{"zeroTime":1800000000000,"zeroSlot":0,"slotLength":100}"#
    );
    let key = root.path().join(summary["wallets"][0]["signing_key"].as_str().unwrap());
    assert_eq!(SigningKey::read(&key).unwrap().public(), testnet.wallets[0].payment.public());
    assert_eq!(fs::metadata(key).unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn a_pool_for_another_host_works_once_moved_away() {
    let (root, testnet) = (tempfile::tempdir().unwrap(), testnet());
    let (path, moved) = (root.path().join("net"), root.path().join("moved"));
    let hosts = ["a.invalid", "b.invalid:4000", "c.invalid"].map(|host| host.parse().unwrap());
    assert!(Folder::create_for_hosts(&path, &testnet, &hosts[..2]).is_err());
    Folder::create_for_hosts(&path, &testnet, &hosts).unwrap();
    fs::rename(path.join("pool1"), &moved).unwrap();
    Folder::reset(&path).unwrap();
    assert!(!path.exists());
    assert_eq!(peers_of(&moved.join("config.toml"), &testnet), ["b.invalid:4000"]);
    let listen = Config::load(&moved.join("config.toml")).unwrap().listen;
    assert!(listen.n2n.ip().is_unspecified() && listen.api.ip().is_loopback());
}

#[test]
fn other_peoples_files_are_neither_overwritten_nor_deleted() {
    let (root, testnet) = (tempfile::tempdir().unwrap(), testnet());
    let (root, [clash, own]) =
        (root.path(), ["faucet", "mine"].map(|name| root.path().join(format!("wallets/{name}.skey"))));
    fs::create_dir(root.join("wallets")).unwrap();
    fs::write(&clash, "precious").unwrap();
    assert!(matches!(Folder::create(root, &testnet), Err(DevnetError::InTheWay { path }) if path == clash));
    assert!(matches!(Folder::reset(root), Err(DevnetError::Missing { .. })));
    fs::rename(&clash, &own).unwrap();
    Folder::create(root, &testnet).unwrap();
    fs::create_dir_all(root.join("pool2/data/blocks")).unwrap();
    Folder::reset(root).unwrap();
    assert_eq!([root, &root.join("wallets")].map(|folder| fs::read_dir(folder).unwrap().count()), [1, 1]);
    assert_eq!(fs::read(own).unwrap(), b"precious");
}

#[test]
fn a_half_made_folder_does_not_block_the_next_try() {
    let root = tempfile::tempdir().unwrap();
    Folder::create(root.path(), &testnet()).unwrap().rename(layout::MANIFEST, layout::DRAFT).unwrap();
    fs::remove_dir_all(root.path().join("pool3")).unwrap();
    let second = Blueprint { seed: [8; 32], ..blueprint() }.build().unwrap();
    peers_of(&Folder::create(root.path(), &second).unwrap().config_path(2), &second);
}
