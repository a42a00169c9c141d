//! Peers whose replies are rewritten are dropped, and the node gets the truth from another.

use reparo_chain::{Block, BlockRefusal};
use reparo_engine::Fault;
use reparo_governance::{Tombstone, Vote};
use reparo_primitives::Hash32;
use reparo_wire::{
    Kinship, Message,
    n2n::{BlockFetch, RepairSync},
};

use super::{
    Redaction, holds_unlawful,
    sync::{HONEST, LIAR, Sync},
};

/// Serves `forged` in place of the first block, and `tombstone` for it.
fn substitute(forged: &Block, tombstone: Option<Tombstone>) -> impl Fn(Message) -> Option<Message> + use<> {
    let forged = forged.clone();
    move |reply| {
        Some(match reply {
            Message::BlockFetch(BlockFetch::Block(cbor))
                if Block::header_of(&cbor).unwrap().height() == 0 =>
            {
                BlockFetch::Block(forged.cbor().clone()).into()
            }
            Message::RepairSync(RepairSync::Tombstone(_)) => {
                RepairSync::Tombstone(tombstone.as_ref().map(|tombstone| tombstone.to_cbor().into())).into()
            }
            other => other,
        })
    }
}

/// Syncs from the liar until it is dropped, and then from an honest peer. Returns why, and the first block.
fn sync_past(redaction: &Redaction, lie: impl Fn(Message) -> Option<Message> + 'static) -> (Fault, Block) {
    let mut sync = Sync::new(&redaction.bench);
    sync.connect(LIAR, lie);
    sync.run_until(|sync| !sync.dropped.is_empty());
    assert_eq!(sync.client.chain().len(), 0, "nothing that the liar sent is kept");
    sync.connect(HONEST, Some);
    sync.run_until(Sync::is_synced);
    let [(LIAR, fault)] = <[_; 1]>::try_from(sync.dropped).unwrap() else {
        panic!("the honest peer was dropped")
    };
    (fault, sync.client.chain().block_at(0).unwrap())
}

#[test]
fn a_fresh_node_syncs_from_a_redacted_peer_alone() {
    let mut sync = Sync::new(&Redaction::decided_by(Vote::Yes).bench);
    sync.connect(HONEST, Some);
    sync.run_until(Sync::is_synced);
    assert!(sync.dropped.is_empty() && !holds_unlawful(&sync.client.chain().block_at(0).unwrap()));
}

#[test]
fn a_peer_that_strips_metadata_is_dropped() {
    let redaction = Redaction::decided_by(Vote::Abstain);
    let (fault, block) = sync_past(&redaction, substitute(&redaction.blocks_without(0, 2)[0], None));
    assert!(matches!(fault, Fault::Block { height: 0, cause: BlockRefusal::BodyHash { .. } }), "{fault}");
    assert!(holds_unlawful(&block));
}

#[test]
fn a_peer_that_cites_a_failed_repair_or_a_later_epoch_is_dropped() {
    let redaction = Redaction::decided_by(Vote::Abstain);
    // The chain passes epoch 2 without the repair, and ends before epoch 7.
    for epoch in [2, 7] {
        let forged = &redaction.blocks_without(0, epoch)[0];
        let (fault, block) = sync_past(&redaction, substitute(forged, forged.tombstone().cloned()));
        assert!(matches!(fault, Fault::UnapprovedRedaction { height: 0 }), "{fault}");
        assert!(holds_unlawful(&block));
    }
}

#[test]
fn a_peer_whose_tombstone_cannot_be_true_is_dropped_at_once() {
    let redaction = Redaction::decided_by(Vote::Yes);
    let [true_one, too_soon, not_begun] =
        [2, 1, 1_000].map(|epoch| redaction.blocks_without(0, epoch).remove(0));
    let tombstone = true_one.tombstone().unwrap().clone();
    let wrong_hash = Tombstone { aux_map_hash: Hash32::of(b""), ..tombstone.clone() };
    let both_erased = true_one.redact(1, true_one.warrant(0).unwrap()).unwrap();
    let lies = [
        (&true_one, wrong_hash),
        (&too_soon, too_soon.tombstone().unwrap().clone()),
        (&not_begun, not_begun.tombstone().unwrap().clone()),
        (&both_erased, tombstone),
    ];
    for (forged, tombstone) in lies {
        let (fault, block) = sync_past(&redaction, substitute(forged, Some(tombstone)));
        assert!(
            matches!(
                fault,
                Fault::Block {
                    height: 0,
                    cause: BlockRefusal::Tombstone(_) | BlockRefusal::AuxiliaryData { index: 1 }
                }
            ),
            "{fault}"
        );
        assert!(block.has_auxiliary_data(1));
    }
}

#[test]
fn a_peer_that_withholds_bodies_stalls_nobody_and_is_dropped_in_its_time() {
    let bench = Redaction::decided_by(Vote::Abstain).bench;
    for (kinship, seconds) in [(Kinship::Reparo, 10), (Kinship::Plain, 60)] {
        let mut sync = Sync::new(&bench);
        let began = sync.now;
        sync.connect_as(kinship, LIAR, |reply| match reply {
            Message::BlockFetch(BlockFetch::Block(_) | BlockFetch::BatchDone) => None,
            other => Some(other),
        });
        sync.connect(HONEST, Some);
        sync.run_until(Sync::is_synced);
        assert!(sync.dropped.is_empty(), "the other peer served us before the timeout");
        sync.run_until(|sync| !sync.dropped.is_empty());
        assert!(matches!(sync.dropped[..], [(LIAR, Fault::Timeout { .. })]));
        assert_eq!(sync.now.millis_since(began) / 1000, seconds);
    }
}
