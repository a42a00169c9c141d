//! Real blocks lose their metadata an entry at a time, and still match their untouched headers.

use std::fs;

use reparo_chain::Block;
use reparo_governance::{Tombstone, Warrant};
use reparo_primitives::{Epoch, Hash32};
use reparo_tests::vectors;

use crate::praos::{data::unwrap_blocks, files};

/// Returns how many entries it erased.
fn redact_each_entry(whole: &Block) -> usize {
    let body = whole.body().unwrap();
    let with_metadata: Vec<u16> =
        (0..).zip(body.txs()).filter(|(_, tx)| tx.aux.is_some()).map(|(index, _)| index).collect();
    let mut block = whole.clone();
    for (done, index) in with_metadata.iter().enumerate() {
        let warrant = Warrant { proposal: Hash32::of(&index.to_be_bytes()), epoch: Epoch(100) };
        let redacted = block.redact(*index, warrant).unwrap();
        assert!(
            Block::decode(redacted.cbor().clone(), None).is_err(),
            "the erasure shows without its tombstone"
        );

        // As a peer would get it: from bytes alone.
        let tombstone = Tombstone::decode(&redacted.tombstone().unwrap().to_cbor()).unwrap();
        block = Block::decode(redacted.cbor().clone(), Some(tombstone)).unwrap();
        assert_eq!(block.header().bytes(), whole.header().bytes());
        for ((at, now), before) in (0..).zip(block.body().unwrap().txs()).zip(body.txs()) {
            let aux = before.aux.filter(|_| !with_metadata[..=done].contains(&at));
            assert_eq!(*now, reparo_ledger::RawTx { aux, ..*before });
        }
    }
    with_metadata.len()
}

#[test]
fn every_real_block_with_metadata_can_be_redacted() {
    for set in ["chain-preview", "chain-preprod"] {
        let Some(folder) = vectors::set(set) else { return };
        let blocks =
            files(&folder, ".chunk").into_iter().flat_map(|chunk| unwrap_blocks(&fs::read(chunk).unwrap()));
        let (mut redacted, mut entries) = (0, 0);
        for cbor in blocks {
            let independent: pallas_primitives::babbage::Block<'_> =
                pallas_codec::minicbor::decode(&cbor).unwrap();
            let erased = redact_each_entry(&Block::decode(cbor.as_slice().into(), None).unwrap());
            assert_eq!(erased, independent.auxiliary_data_set.len());
            (redacted, entries) = (redacted + usize::from(erased > 0), entries + erased);
        }
        vectors::report(&format!("{set}: redacted {entries} entries in {redacted} blocks"));
        assert!(redacted > 0);
    }
}
