//! The binary on real chunks and on cardano-cli's golden keys.

use reparo_tests::process::{Finished, reparo};

use super::*;

#[test]
fn inspect_reads_every_real_chunk() {
    let Some((preview, preprod)) = vectors::set("chain-preview").zip(vectors::set("chain-preprod")) else {
        return;
    };
    let mut command = reparo(Path::new("."), ["inspect", "--json"]);
    command.args([files(&preview, ".chunk"), files(&preprod, ".chunk")].concat());
    let report = Finished::run(command).json();
    let blocks =
        report["files"].as_array().unwrap().iter().map(|file| file["details"]["blocks"].as_u64().unwrap());
    tally("blocks inspected by the binary", blocks.sum::<u64>() as usize, 1_849 + 864);
}

#[test]
fn key_commands_give_what_cardano_cli_gave() {
    let Some(folder) = vectors::set("cli-files/input/keys") else { return };
    let cases = [
        ("public payment_keys/signing_key", "payment_keys/verification_key"),
        ("public extended_payment_keys/signing_key", "extended_payment_keys/verification_key"),
        ("public stake_keys/signing_key", "stake_keys/verification_key"),
        ("hash stake_keys/signing_key", "stake_keys/verification_key.key-hash"),
        ("address --mainnet --stake stake_keys/verification_key", "stake_keys/reward_address"),
    ];
    for (args, golden) in cases {
        let output = Finished::run(reparo(&folder, ["key"].into_iter().chain(args.split(' ')))).success();
        assert_eq!(output.trim(), fs::read_to_string(folder.join(golden)).unwrap().trim(), "{args}");
    }
    tally("key commands compared with cardano-cli", cases.len(), 5);
}
