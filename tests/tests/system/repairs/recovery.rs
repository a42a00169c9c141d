//! A running chain of policy version 1 adopts version 2, and recovers a theft from before it.

use super::*;

#[test]
fn a_chain_adopts_version_2_and_recovers_an_older_theft_in_two_proposals() {
    let devnet = Devnet::up(&["--policy", "paper"]);
    let thefts =
        ["user2", "user3"].map(|thief| send(&devnet, &format!("wallet pay {thief} 1000ada --wallet user1")));
    send(&devnet, "wallet pay pool1-owner 10000500ada --wallet user2");
    let recover = format!("--recover {}#0 --recover {:.12}#0 --hold", thefts[0], thefts[1]);
    devnet.cli(&format!("repair propose {recover}")).refused("needs a policy of version 2");

    // One epoch's repairs may move about 1,300 ada, so each holding needs a proposal and an epoch of its own.
    let activation = later_epoch(&devnet);
    let policy = format!(r#"{{"version": 2, "activationEpoch": {activation}, "maxMoved": "1/100000"}}"#);
    fs::write(devnet.folder().join("adopted.json"), policy).unwrap();
    for pool in POOLS {
        reconfigure(&devnet, pool, |config| format!("policy = '../adopted.json'\n{config}"));
    }
    assert_eq!(devnet.cli("policy check --json").json()["version"], 2);
    reach(&devnet, activation);

    devnet.cli(&format!("repair propose --recover {}#7", thefts[0])).refused("no block has output");
    send(&devnet, "wallet pay user2 9997900ada --wallet user1");
    devnet.cli(&format!("repair propose {recover} --wallet user1")).refused("is the hold's bond");
    devnet.cli(&format!("repair plan {recover} --out plan.toml")).success();
    let proposed = devnet.cli("repair propose plan.toml --confirmations 10 --json").json();
    let ids: Vec<_> = proposed["ids"].as_array().unwrap().iter().map(text).collect();
    assert_eq!((ids.len(), &ids[0]), (2, &text(&proposed["id"])));
    for (id, pool) in ids.iter().flat_map(|id| POOLS.map(|pool| (id, pool))) {
        devnet.cli(&format!("vote {id} yes --node {pool}")).success();
    }

    let balance =
        || text(&devnet.cli("wallet balance user1 --json").json()["lovelace"]).parse::<u64>().unwrap();
    let before = balance();
    devnet.steer("advance 3epochs");
    for id in &ids {
        let report = devnet.cli(&format!("repair show {id} --wait=stable --node pool3 --json")).json();
        assert_eq!([&report["status"], &report["recovery"]["verdict"]], ["enacted", "verified"]);
    }
    let fees: u64 = text(&proposed["recovery"]["losses"][0]["amount"]["lovelace"]).parse().unwrap();
    assert_eq!(balance() - before, 2_000_000_000 - fees);
    devnet.cli(&format!("repair propose {recover}")).refused("already repaid");

    devnet.cli("chain export --out chain.cbor").success();
    let verify = "verify --chain chain.cbor --genesis devnet/genesis";
    devnet.cli(&format!("{verify} --policy devnet/adopted.json")).success();
    devnet.cli(verify).refused("needs a policy of version 2");
}
