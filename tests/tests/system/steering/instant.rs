//! `--profile instant`.

use reparo_files::now;
use reparo_tests::process::wait_until;

use super::*;

#[test]
fn a_transaction_is_in_a_block_when_its_submission_returns() {
    let devnet = Devnet::up_in(tempfile::tempdir().unwrap(), &["--profile", "instant"]);
    let (api, summary) = (devnet.api(0), devnet.summary());
    assert_eq!(summary.nodes.len(), 1);
    assert!(summary.slot_config.zero_time < now().0 - 120_000, "the chain has a past");
    let ids = Vec::from_iter((2..22).map(|ada| {
        let id = send(&devnet, &format!("wallet pay user2 {ada}ada"));
        assert!(api.find(&format!("/api/v0/txs/{id}")).is_some());
        id
    }));
    assert!(number(&api.status()["now"]) <= now().0);

    // Empty blocks follow until the last payment is final, and then only one in ten seconds.
    let last = number(&api.get(&format!("/api/v0/txs/{}", ids[19]))["block_height"]);
    wait_until("the payment to be final", || api.height() >= last + 11);
    let busy = number(&devnet.steer("pause")["blocks"]);
    let idle = number(&devnet.steer("advance 1h")["blocks"]) - busy;
    assert!((360..=362).contains(&idle), "{idle} blocks in an hour");

    // A poll gets the blocks that its quorum needs.
    let id = send(&devnet, &format!("repair propose --target {}#0 --to user3", ids[0]));
    devnet.steer("advance 1slot");
    devnet.cli(&format!("vote {id} yes")).success();
    devnet.steer("advance 2epochs");
    assert_eq!(api.get(&format!("/reparo/v1/proposals/{id}"))["status"], "enacted");
    assert_eq!(devnet.cli("verify --json").json()["ok"], true);
}
