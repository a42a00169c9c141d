//! What `verify` and `import` accept, and the first block at which they refuse.

use std::sync::Arc;

use reparo_archive::{ArchiveReader, ArchiveWriter, Failure, Verification};
use reparo_chain::{Block, ChainRules, storage::StoredBlock};
use reparo_governance::Vote;
use reparo_primitives::{Epoch, Timestamp};
use reparo_testnet::sim::Deviation;
use reparo_tests::workbench::Workbench;

use super::{Redaction, bench, forks::chain_of, funds, holds_unlawful, propose_seizure};

const NOW: Timestamp = Timestamp(u64::MAX);

fn archive_of(rules: &ChainRules, blocks: &[StoredBlock]) -> ArchiveReader {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("chain");
    let mut writer = ArchiveWriter::create(&path).unwrap();
    blocks.iter().for_each(|block| writer.push(block).unwrap());
    writer.finish().unwrap();
    ArchiveReader::open(&path, rules.max_block_bytes()).unwrap()
}

fn stored<'b>(blocks: impl IntoIterator<Item = &'b Block>) -> Vec<StoredBlock> {
    blocks.into_iter().map(Block::to_stored).collect()
}

/// Under the honest rules, whichever the bench forged by.
fn verify(bench: &Workbench, blocks: &[StoredBlock]) -> Verification {
    let rules = ChainRules::new(&bench.testnet.genesis).unwrap();
    reparo_archive::verify(&rules, archive_of(&rules, blocks), NOW, |_| {})
}

pub fn verify_whole(bench: &Workbench) -> Verification {
    verify(bench, &stored(bench.blocks()))
}

#[track_caller]
fn assert_fails(verification: Verification, height: usize, words: &str) {
    let Failure { height: failed_at, reason } = verification.failure.expect("it fails");
    assert!(!verification.ok && reason.contains(words), "{reason}");
    assert_eq!(failed_at, height as u64, "{reason}");
}

#[test]
fn a_redacted_chain_verifies_to_the_digests_of_the_whole_one() {
    let redaction = Redaction::decided_by(Vote::Yes);
    let verification = verify(&redaction.bench, &stored(&redaction.blocks_without(0, 2)));
    let entered = redaction.bench.links.iter().flat_map(|link| &link.applied.entered);
    assert_eq!(verification.failure, None);
    assert_eq!(verification.epochs[1..], entered.map(|entry| entry.summary().clone()).collect::<Vec<_>>());
    assert_eq!(verification.epochs[2].enacted, [redaction.proposal]);
}

#[test]
fn a_flipped_vote_fails() {
    let Redaction { bench, .. } = Redaction::decided_by(Vote::Yes);
    let mut blocks = stored(bench.blocks());
    let mut bytes = blocks[5].cbor.to_vec();
    let minor = bytes.windows(5).position(|window| window == [0x1a, 0x52, 0x55, 0x55, 0x55]).unwrap();
    bytes[minor + 4] = 0x56;
    blocks[5].cbor = bytes.into();
    assert_fails(verify(&bench, &blocks), 5, "KES");
}

#[test]
fn a_redaction_without_approval_fails() {
    let (approved, lapsed) = (Redaction::decided_by(Vote::Yes), Redaction::decided_by(Vote::Abstain));
    let (other_tx, early, never) = ((&approved, 1, 2), (&approved, 0, 1), (&approved, 0, 9));
    for (redaction, index, epoch) in [(&lapsed, 0, 2), other_tx, early, never] {
        assert_fails(
            verify(&redaction.bench, &stored(&redaction.blocks_without(index, epoch))),
            0,
            "without approval",
        );
    }
    let mut stripped = stored(&approved.blocks_without(0, 2));
    stripped[0].tombstone = None;
    assert_fails(verify(&approved.bench, &stripped), 0, "no tombstone");
}

#[test]
fn a_skipped_redaction_fails_once_it_is_stable() {
    let Redaction { bench, proposal, .. } = Redaction::decided_by(Vote::Yes);
    let (blocks, last) = (stored(bench.blocks()), bench.links.len() - 1);
    assert_eq!(verify(&bench, &blocks[..last]).failure, None);
    assert_fails(verify(&bench, &blocks), last, &format!("repair {proposal}"));
}

#[test]
fn erased_content_that_is_put_back_beside_its_tombstone_fails() {
    let redaction = Redaction::decided_by(Vote::Yes);
    let (bench, mut blocks) = (&redaction.bench, stored(&redaction.blocks_without(0, 2)));
    blocks[0].cbor = bench.blocks().next().unwrap().cbor().clone();
    let words = format!("transaction {} has metadata", redaction.unlawful);
    assert_fails(verify(bench, &blocks), 0, &words);

    let mut chain = chain_of(bench, bench.blocks().take(0));
    let imported =
        reparo_archive::import(&mut chain, archive_of(&bench.rules, &blocks), NOW, |_| {}).unwrap();
    assert!(imported.failure.unwrap().reason.contains(&words) && chain.len() == 0);
}

#[test]
fn a_redaction_does_not_reach_a_transaction_that_follows_its_proposal() {
    let mut bench = bench();
    let late = bench.tx("user1", |tx| tx.metadata(reparo_ledger::AuxData::message(super::UNLAWFUL)));
    let proposal = bench.propose(&bench.proposal(reparo_governance::Repair::Redact(vec![late.id()])));
    bench.include(&late);
    bench.poll(1, Vote::Yes);
    bench.poll(2, Vote::Abstain);
    assert!(holds_unlawful(&chain_of(&bench, bench.blocks()).block_at(1).unwrap()));

    let mut blocks: Vec<Block> = bench.blocks().cloned().collect();
    assert_eq!(verify(&bench, &stored(&blocks)).failure, None);
    blocks[1] = blocks[1].redact(0, reparo_governance::Warrant { proposal, epoch: Epoch(2) }).unwrap();
    assert_fails(verify(&bench, &stored(&blocks)), 1, "without approval");
}

#[test]
fn a_chain_whose_forgers_skipped_a_repair_fails_where_that_first_shows() {
    let mut bench = bench();
    bench.rules = Arc::new(Deviation::IgnoreVotes.plant_in(ChainRules::new(&bench.testnet.genesis).unwrap()));
    propose_seizure(&mut bench, "loser", false);
    bench.poll(1, Vote::Yes);

    let mut spending = bench.clone();
    assert_eq!(funds(&spending, "loser").len(), 1);
    spending.include(&spending.tx("loser", |tx| tx));
    assert_fails(verify(&spending, &stored(spending.blocks())), spending.links.len() - 1, "OutputLocked");

    bench.poll(2, Vote::Abstain);
    let verification = verify(&bench, &stored(bench.blocks()));
    let culprit = bench.links[verification.blocks as usize].header();
    assert_eq!(
        (culprit.pool_id(), bench.rules.epoch_of(culprit.slot())),
        (bench.testnet.pools[2].keys.pool_id(), Epoch(2))
    );
    assert_fails(verification, culprit.height() as usize, "lead");
}

#[test]
fn a_block_from_the_future_and_a_cut_file_fail() {
    let Redaction { bench, .. } = Redaction::decided_by(Vote::Abstain);
    let mut blocks = stored(bench.blocks());
    let early = reparo_archive::verify(
        &bench.rules,
        archive_of(&bench.rules, &blocks),
        bench.rules.clock.start.plus_millis(5_000),
        |_| {},
    );
    assert_fails(early, 2, "has not begun");
    blocks.truncate(4);
    blocks[3].cbor = blocks[3].cbor[..100].into();
    assert_fails(verify(&bench, &blocks), 3, "ends inside");
}

#[test]
fn import_extends_erases_and_keeps_nothing_unapproved() {
    let redaction = Redaction::decided_by(Vote::Yes);
    let bench = &redaction.bench;
    let import = |held: usize, blocks: &[StoredBlock]| {
        let mut chain = chain_of(bench, bench.blocks().take(held));
        (reparo_archive::import(&mut chain, archive_of(&bench.rules, blocks), NOW, |_| {}).unwrap(), chain)
    };
    for (held, blocks) in [(20, stored(bench.blocks())), (0, stored(&redaction.blocks_without(0, 2)))] {
        let (imported, chain) = import(held, &blocks);
        assert_eq!((imported.failure, chain.tip().summarise()), (None, bench.tip().summarise()));
        assert!(!holds_unlawful(&chain.block_at(0).unwrap()) && chain.tip().oldest_debt().is_none());
    }
    let (imported, chain) = import(0, &stored(&redaction.blocks_without(1, 2)));
    assert_eq!((imported.ok, chain.len()), (false, 0));
}
