//! Commands and the search take ids, pools, addresses and amounts as tables and pages print them.

use reparo_files::ids::{pool_to_bech32, short, short_address};
use reparo_ledger::{Address, Credential};
use reparo_primitives::{Hash, Lovelace};
use reparo_tests::workbench::blueprint;
use serde_json::json;

use super::*;

#[test]
fn commands_and_the_search_take_what_was_printed() {
    let mut bench = Workbench::new(&blueprint(152));
    let user2 = bench.wallet("user2").address.clone();
    let stranger = Address::new(user2.network(), Credential::Key(Hash([9; 28])), None);
    let paid = bench.tx("user1", |tx| tx.pay(&stranger, Lovelace::ada(5)));
    bench.include(&paid);
    let (still, id, pool) = (Still::new(&bench), paid.id().to_string(), bench.credentials[1].pool_id());
    let node = still.run(0);
    let run = |args: &[&str]| {
        Finished::run(reparo(still.devnet().parent().unwrap(), args.iter().chain(&["--json"])))
    };
    let found = |typed: &str| {
        let escaped: String = typed.bytes().map(|byte| format!("%{byte:02x}")).collect();
        node.api.request("GET", &format!("/reparo/v1/search?q={escaped}"), &[], &[]).unwrap().1[0].take()
    };

    for typed in [short(&paid.id()), format!("{id:.8}…"), format!("{id:.8}…#0"), format!("{id}#1")] {
        assert_eq!(run(&["tx", "status", &typed]).json()["id"], id, "{typed}");
        assert_eq!(found(&typed), json!({ "kind": "transaction", "id": id }));
    }
    let hex = pool.to_string();
    for typed in
        [short(&pool), format!("{hex:.8}…"), pool_to_bech32(&pool), "pool2".into(), format!("{hex:.4} pool2")]
    {
        assert_eq!(run(&["pool", "show", &typed]).json()["pool_id"], hex, "{typed}");
        assert_eq!(found(&typed), json!({ "kind": "pool", "id": hex }));
    }
    for (typed, address) in
        [(short_address(&stranger), &stranger), (short_address(&user2), &user2), ("user2".into(), &user2)]
    {
        assert_eq!(run(&["wallet", "balance", &typed]).json()["address"], json!(address), "{typed}");
        assert_eq!(found(&typed), json!({ "kind": "address", "id": address }));
    }
    for (typed, lovelace) in [("1,234.500000 ada", "1234500000"), ("₳5", "5000000")] {
        let sent = run(&["wallet", "pay", "user2", typed, "--no-wait"]).json();
        assert_eq!(sent["amount"], lovelace);
        assert_eq!(run(&["tx", "status", &text(&sent["id"])[..12]]).json()["status"], "waiting");
    }

    let refusal = run(&["wallet", "pay", "user2", "1,234"]);
    assert!(
        refusal.code == Some(2) && refusal.stderr.contains("1234 lovelace or 1.234ada"),
        "{}",
        refusal.stderr
    );
    run(&["wallet", "balance", "addr_test1…"]).refused("could be addr_test1");
    run(&["wallet", "balance", "addr_test1qqqqqq…qqqqqq"]).refused("give all of it");
    run(&["pool", "show", "pool1…"]).refused("starts more than one pool id, such as pool1");
}
