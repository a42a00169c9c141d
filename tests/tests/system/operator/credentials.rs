//! The checks at start: each mismatch names what does not fit, and the remedy works.

use reparo_files::{config::Listen, now};
use reparo_tests::devnet::LoneNode;

use super::*;
use reparo_tests::devnet::edit_config;

const HOUR_MILLIS: u64 = 3_600_000;
const CONFIG: &str = "devnet/pool1/config.toml";
const ROTATE: &str = "run `reparo pool rotate-kes`";

/// Its first pool dials nobody and listens on free ports. A certificate lasts two periods of 1000 seconds.
fn lone_pool(start: Timestamp) -> TempDir {
    let home = unstarted_devnet(start, 10_000, 2);
    edit_config(&home.path().join(CONFIG), |config| {
        (config.listen, config.topology) = (Listen::loopback(0, 0), None)
    });
    home
}

fn certify(home: &Path, counter: u64, period: u64) {
    let keys = home.join("devnet/pool1/keys");
    fs::remove_file(keys.join("node.cert")).unwrap();
    let numbers = format!("--counter {counter} --period {period}");
    run(&keys, &format!("pool certify kes.vkey --cold-key cold.skey {numbers} --out node.cert")).success();
}

#[test]
fn another_pools_file_or_one_of_another_kind_is_named() {
    let home = lone_pool(now().plus_millis(HOUR_MILLIS));
    let (home, one_pool) = (home.path(), "use the files of one pool");
    for (from, file, fault, remedy) in [
        ("pool2/keys/kes.skey", "kes.skey", "kes.skey: it is not the KES key that", "rotate-kes"),
        ("pool2/keys/node.cert", "node.cert", "node.cert certifies", "the pair that was issued together"),
        ("pool2/keys/cold.skey", "cold.skey", "cold.skey: it belongs to pool", one_pool),
        ("pool2/keys/cold.counter", "cold.counter", "cold.counter: it belongs to pool", one_pool),
        ("pool2/keys/vrf.skey", "vrf.skey", "the VRF key has hash", "use the registered key"),
        ("pool1/keys/vrf.vkey", "vrf.skey", "vrf.skey: expected a VRF signing key", "name the right file"),
        ("wallets/user1.skey", "cold.skey", "but it is a payment key", "name the right file"),
    ] {
        let path = home.join("devnet/pool1/keys").join(file);
        let own = fs::read(&path).unwrap();
        fs::copy(home.join("devnet").join(from), &path).unwrap();
        start_is_refused(&home.join(CONFIG), fault, remedy);
        fs::write(path, own).unwrap();
    }
    LoneNode::run(&home.join(CONFIG)).api.status();
}

#[test]
fn a_certificate_out_of_step_is_named_and_rotating_mends_it() {
    let home = lone_pool(now().plus_millis(HOUR_MILLIS));
    let home = home.path();
    let mend = |fault: &str| {
        start_is_refused(&home.join(CONFIG), fault, ROTATE);
        run(home, "pool rotate-kes --cold-key devnet/pool1/keys/cold.skey").success();
        LoneNode::run(&home.join(CONFIG)).api.status();
    };
    certify(home, 1, 0);
    mend("cold.counter: it would issue 1 next, but the certificate already has 1");
    take_cold_key_offline(&home.join(CONFIG));
    certify(home, 2, 0);
    mend("counter 2 is more than one above the pool's counter on the chain, 0");
    certify(home, 0, 5);
    mend("starts in KES period 5, after period 0");
}

#[test]
fn an_expired_certificate_is_refused_but_an_empty_store_does_not_judge_the_counter() {
    let home = lone_pool(Timestamp(now().0 - 3_000_000));
    let home = home.path();
    take_cold_key_offline(&home.join(CONFIG));
    start_is_refused(&home.join(CONFIG), "covers 2 KES periods from 0, not period 3", ROTATE);
    run(home, "pool rotate-kes").refused("give --cold-key FILE, or --request FILE");

    certify(home, 2, 3);
    LoneNode::run(&home.join(CONFIG)).api.status();
    let log = fs::read_to_string(home.join("devnet/pool1/node.log")).unwrap();
    assert!(log.contains("on the chain so far, the certificate's counter 2 is more than one above"), "{log}");
}
