//! A pool that only dials out joins a running devnet, leads, rotates its KES key and retires.

use reparo_tests::devnet::{Api, Devnet, LoneNode, agreed_epoch};
use rustix::process::Signal;

use super::*;

const DEPOSIT: &str = "500000000";

fn pool(devnet: &Devnet, args: &str) -> Finished {
    devnet.cli(&format!("pool {args} --config pool4/config.toml --json"))
}

/// Waits until a block that the pool signed under this certificate is deep in a founder's chain.
fn wait_for_block_under(founder: &Api, id: &str, counter: u64) {
    let seen = || founder.get(&format!("/reparo/v1/pools/{id}"))["counter"] == counter;
    wait_until("a block of the new pool to reach a founder and stay", || {
        let height = founder.height();
        seen() && {
            wait_until("more blocks", || founder.height() > height + 10);
            seen()
        }
    });
}

#[test]
fn a_pool_joins_leads_rotates_and_retires() {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("short.toml"), SHORT_PROFILE).unwrap();
    let devnet = Devnet::up_in(home, &["--profile", "short.toml", "--stake", "3,1"]);
    let (founder, config) = (devnet.api(0), devnet.home().join("pool4/config.toml"));

    let made = devnet.cli("pool init pool4 --json").json();
    let id = made["pool_id"].as_str().unwrap();
    devnet.cli("pool init pool4").refused("already exists");
    devnet.cli("relay init relay1").success();
    let (mut node, relay) =
        (LoneNode::run(&config), LoneNode::run(&devnet.home().join("relay1/config.toml")));
    devnet.cli("pool show --config relay1/config.toml").refused("relay1 is a relay");
    pool(&devnet, "register").refused("fund it with `reparo faucet`");
    pool(&devnet, "retire").refused("is not registered");

    let first_epoch = join(&devnet, id, made["address"].as_str().unwrap());
    let enter =
        |epoch: u64| devnet.advance_until("an epoch", || founder.status()["epoch"].as_u64() >= Some(epoch));
    enter(first_epoch - 1);
    assert_eq!(founder.epoch(first_epoch - 1)["stake"].get(id), None);
    change_terms(&devnet);
    enter(first_epoch);
    assert!(founder.epoch(first_epoch)["stake"].get(id).is_some());
    wait_for_block_under(&founder, id, 0);

    let first_certificate = fs::read(devnet.home().join("pool4/keys/node.cert")).unwrap();
    let first_key = fs::read(devnet.home().join("pool4/keys/kes.skey")).unwrap();
    assert_eq!(pool(&devnet, "rotate-kes").json()["counter"], 1);
    wait_for_block_under(&founder, id, 1);

    // A restored backup is refused, and mended with the cold key elsewhere.
    node.process.stop(Signal::INT);
    take_cold_key_offline(&config);
    fs::write(devnet.home().join("pool4/keys/node.cert"), first_certificate).unwrap();
    fs::write(devnet.home().join("pool4/keys/kes.skey"), first_key).unwrap();
    start_is_refused(&config, "counter 0 is below the pool's counter on the chain, 1", "rotate-kes");
    rotate_offline(&devnet);
    let node = LoneNode::run(&config);
    wait_for_block_under(&founder, id, 2);

    let last_epoch = retire(&devnet, &founder);
    agreed_epoch(&[founder, devnet.api(1), node.api.clone(), relay.api.clone()], last_epoch);
    let link = devnet.cli("dashboard --config pool4/config.toml").success();
    let token = fs::read_to_string(devnet.home().join("pool4/data/operator.token")).unwrap();
    assert_eq!(link, format!("{}/#token={token}", node.api.url));
}

/// Returns the epoch from which the pool has stake. With user1's, that is a tenth of all stake.
fn join(devnet: &Devnet, id: &str, owner: &str) -> u64 {
    devnet.cli(&format!("faucet {owner} 1000000ada")).success();
    pool(devnet, "register --cost 1ada --via devnet/pool1/config.toml").refused("below the chain's minimum");
    let terms = "--pledge 900000ada --cost 400ada --margin 2% --name Fourth --confirmations 10";
    let registered = pool(devnet, &format!("register {terms} --via devnet/pool1/config.toml")).json();
    assert_eq!(registered["deposit"], DEPOSIT);
    devnet.cli(&format!("wallet delegate {id} --wallet user1")).success();
    registered["tx"]["block"]["epoch"].as_u64().unwrap() + 2
}

fn change_terms(devnet: &Devnet) {
    let before = pool(devnet, "show").json()["registration"].take();
    assert_eq!(
        [&before["pledge"], &before["cost"], &before["margin"]],
        ["900000000000", "400000000", "1/50"]
    );
    assert_eq!(before["metadata_url"], r#"data:application/json,{"name":"Fourth"}"#);
    let stranger = "--signing-key devnet/wallets/user1.skey --stake-key devnet/wallets/user1.stake.skey";
    pool(devnet, &format!("register {stranger}")).refused("add --change-owner");

    assert_eq!(pool(devnet, "register --margin 0.03 --tx-out terms.tx").json()["deposit"], "0");
    assert_eq!(pool(devnet, "show").json()["registration"], before);
    devnet.cli("tx submit terms.tx --confirmations 5").success();
    let mut expected = before;
    expected["margin"] = "3/100".into();
    assert_eq!(pool(devnet, "show").json()["registration"], expected);
}

fn rotate_offline(devnet: &Devnet) {
    let request = pool(devnet, "rotate-kes --request next.vkey").json();
    assert_eq!([&request["counter"], &request["start_period"]], [2, 0]);
    let certify = |key: &str, counter: u64, out: &str| {
        let cold = "--cold-key pool4/keys/cold.skey --period 0";
        devnet.cli(&format!("pool certify {key} {cold} --counter {counter} --out {out}")).success();
        pool(devnet, &format!("rotate-kes --certificate {out}"))
    };
    certify("next.vkey", 0, "stale.cert").refused("certify the key again");
    certify("pool4/keys/kes.vkey", 2, "other.cert").refused("no key that this certificate names is waiting");
    certify("next.vkey", 2, "next.cert").success();
}

/// Returns the epoch on entering which the pool retired.
fn retire(devnet: &Devnet, founder: &Api) -> u64 {
    pool(devnet, "retire").refused("give --cold-key FILE, or --certificate-out FILE");
    pool(devnet, "retire --epoch 99").refused("a pool can retire in epochs");
    pool(devnet, "retire --certificate-out retire.cert").success();
    assert_eq!(details(devnet.home(), "retire.cert")["action"], "retire pool");

    let retired = pool(devnet, "retire --cold-key pool4/keys/cold.skey").json();
    let rewards = format!("/api/v0/accounts/{}/rewards", retired["reward_address"].as_str().unwrap());
    devnet
        .advance_until("its last epoch", || founder.status()["epoch"].as_u64() >= retired["epoch"].as_u64());
    let refund = wait_for("the deposit", || {
        founder.get(&rewards).as_array()?.iter().find(|row| row["type"] == "pool_deposit_refund").cloned()
    });
    assert_eq!(refund["amount"], DEPOSIT);
    wait_until("the pool to go", || pool(devnet, "show").json()["registration"].is_null());
    retired["epoch"].as_u64().unwrap()
}
