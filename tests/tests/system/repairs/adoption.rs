//! A chain that began with no repair layer takes one, and repairs its past.

use super::*;

#[test]
fn a_chain_adopts_a_policy_pool_by_pool_and_repairs_what_came_before() {
    let devnet = Devnet::up(&["--policy", "none"]);
    let paid = send(&devnet, "wallet pay user2 1000ada --wallet user1 --message unlawful");
    let (reassign, redact) =
        (format!("repair propose --target {paid}#0 --to user3"), format!("repair propose --redact {paid}"));
    devnet.cli(&reassign).refused("no repair policy");

    let activation = later_epoch(&devnet);
    let write_policy = |json: String| fs::write(devnet.folder().join("adopted.json"), json).unwrap();
    write_policy(format!(r#"{{"activationEpoch": {activation}}}"#));
    for pool in POOLS {
        reconfigure(&devnet, pool, |config| format!("policy = '../adopted.json'\n{config}"));
        if pool == POOLS[0] {
            devnet.cli(&reassign).refused(&format!("active from epoch {activation}"));
        }
    }
    reach(&devnet, activation);

    let ids = [redact, reassign].map(|propose| send(&devnet, &propose));
    for (id, pool) in ids.iter().flat_map(|id| POOLS.map(|pool| (id, pool))) {
        devnet.cli(&format!("vote {id} yes --node {pool}")).success();
    }
    devnet.steer("advance 2epochs");
    for pool in POOLS {
        let show = |id| devnet.cli(&format!("repair show {id} --wait=stable --node {pool} --json")).json();
        let [redaction, reassignment] = ids.each_ref().map(show);
        assert_eq!([&redaction["status"], &reassignment["status"]], ["enacted"; 2]);
        assert_eq!(redaction["effect"]["redacts"][0]["erased"], true);
    }
    assert_eq!(devnet.cli("wallet balance user3 --json").json()["lovelace"], "10001000000000");

    reconfigure(&devnet, "pool2", |config| config);
    for pool in POOLS {
        let post = |text| devnet.cli(&format!("wallet pay user2 5ada --node {pool} --message {text}"));
        post("unlawful").refused(&format!("ErasedContent: repair {}", ids[0]));
        post("lawful").success();
    }

    devnet.cli("chain export --out chain.cbor").success();
    let verify = "verify --chain chain.cbor --genesis devnet/genesis";
    devnet.cli(&format!("{verify} --policy devnet/adopted.json")).success();
    devnet.cli(verify).refused("redacted without approval");

    devnet.cli("devnet stop pool3").success();
    write_policy(format!(r#"{{"activationEpoch": {activation}, "quorum": "1/2"}}"#));
    devnet.cli("devnet start pool3").refused(&format!("changes the rules from epoch {activation}"));
}
