//! `inspect` and `completions`.

use reparo_archive::ArchiveWriter;
use reparo_governance::{ProposalId, Vote, Warrant};
use reparo_ledger::AuxData;
use reparo_primitives::Epoch;
use reparo_tests::workbench::{Workbench, blueprint};
use serde_json::json;

use super::*;

#[test]
fn a_redacted_export_passes_only_with_its_own_tombstones() {
    let (home, mut bench) = (tempfile::tempdir().unwrap(), Workbench::new(&blueprint(1)));
    let txs = ["user1", "user2"].map(|wallet| bench.tx(wallet, |tx| tx.metadata(AuxData::message(wallet))));
    bench.forge(Vote::Abstain, &txs);
    let proposal: ProposalId = "ab".repeat(32).parse().unwrap();
    let home = home.path();
    for (name, index) in [("first", 0), ("second", 1)] {
        let block = bench.blocks().next().unwrap().redact(index, Warrant { proposal, epoch: Epoch(2) });
        let mut export = ArchiveWriter::create(&home.join(name)).unwrap();
        export.push(&block.unwrap().to_stored()).unwrap();
        export.finish().unwrap();
    }
    let expected = json!([{"height": 0, "tx": txs[0].id(), "proposal": proposal, "epoch": 2}]);
    assert_eq!(details(home, "first")["redactions"], expected);

    let (tombstones, fails) = (home.join("first.tombstones"), |words: &str| {
        let finished = run(home, "inspect first second");
        assert!(finished.stdout.contains(words) && finished.stdout.contains("second: chain, ok"), "{words}");
        finished.refused("1 of 2 file(s) failed");
    });
    let mut changed = fs::read(&tombstones).unwrap();
    // Past the pair's block hash, and within the tombstone's hash of the auxiliary data.
    changed[50] ^= 1;
    fs::write(&tombstones, changed).unwrap();
    fails("does not hash to what the header commits to");
    fs::copy(home.join("second.tombstones"), &tombstones).unwrap();
    fails("lacks the auxiliary data");
    fs::write(&tombstones, "junk").unwrap();
    fails("first.tombstones: ");
    fs::remove_file(&tombstones).unwrap();
    fails("keep the export's .tombstones file beside it");
}

#[test]
fn bash_completes_a_subcommand() {
    let here = Path::new(".");
    let ask = "COMP_WORDS=(reparo pool rot); COMP_CWORD=2; _reparo reparo rot pool; echo \"${COMPREPLY[@]}\"";
    let script = tempfile::NamedTempFile::new().unwrap();
    fs::write(&script, run(here, "completions bash").success() + ask).unwrap();
    let mut bash = std::process::Command::new("bash");
    bash.arg(script.path());
    assert_eq!(Finished::run(bash).success(), "rotate-kes\n");
    for shell in ["zsh", "fish"] {
        assert!(run(here, &format!("completions {shell}")).success().contains("rotate-kes"));
    }
    assert_eq!(run(here, "completions csh").code, Some(2));
}
