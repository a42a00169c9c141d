use proptest::{prelude::*, test_runner::RngSeed};

use super::*;

fn block(height: u64, fill: u8) -> StoredBlock {
    let cbor = vec![fill; 20 + usize::from(fill)].into();
    StoredBlock { height, slot: Slot(height * 2), hash: Hash32::of(&[fill]), cbor, tombstone: None }
}

fn blocks(heights: std::ops::Range<u64>, fill: u8) -> Vec<StoredBlock> {
    heights.map(|height| block(height, fill)).collect()
}

fn contents(log: &BlockLog) -> Vec<StoredBlock> {
    (0..log.len()).map(|height| log.read(height).unwrap().unwrap()).collect()
}

#[test]
fn the_file_format_is_fixed() {
    let stored = StoredBlock {
        height: 1,
        slot: Slot(2),
        hash: reparo_primitives::Hash([3; 32]),
        cbor: [4, 4].into(),
        tombstone: Some([5].into()),
    };
    let record = format!("01000000000000000200000000000000{}0200000001000000040405", "03".repeat(32));
    let checksum = hex::encode(crc32fast::hash(&hex::decode(&record).unwrap()).to_le_bytes());
    assert_eq!(hex::encode(file_bytes(&[stored])), format!("52455041524f0100{checksum}{record}"));
}

#[test]
fn any_cut_or_flipped_byte_leaves_exactly_the_blocks_before_it() {
    let chain = blocks(0..2, 1);
    let whole = file_bytes(&chain);
    let folder = tempfile::tempdir().unwrap();
    for at in 0..whole.len() {
        let intact = at.saturating_sub(FILE_HEADER.len()) / record::record_len(&chain[0]) as usize;
        let mut flipped = whole.clone();
        flipped[at] ^= 0x10;
        for damaged in [&whole[..at], &flipped[..]] {
            fs::write(file_of(folder.path(), 0), damaged).unwrap();
            assert_eq!(contents(&BlockLog::open(folder.path()).unwrap()), chain[..intact], "byte {at}");
        }
    }
}

#[test]
fn a_switch_cut_short_at_any_step_is_completed() {
    let branch = blocks(250..262, 2);
    for (kept, appended) in [(260, 0), (256, 0), (250, 0), (250, 7), (250, 12)] {
        let folder = tempfile::tempdir().unwrap();
        let mut log = BlockLog::open(folder.path()).unwrap();
        log.switch(&blocks(0..260, 1)).unwrap();
        fs::write(folder.path().join(JOURNAL), file_bytes(&branch)).unwrap();
        log.truncate(kept).unwrap();
        log.append(&branch[..appended]).unwrap();

        let reopened = BlockLog::open(folder.path()).unwrap();
        assert_eq!(contents(&reopened), [blocks(0..250, 1), branch.clone()].concat());
        assert!(!folder.path().join(JOURNAL).exists());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn behaves_like_a_vector(steps in prop::collection::vec((0..4u8, 0..40u64, 1..200u64, any::<u8>()), 1..12)) {
        let folder = tempfile::tempdir().unwrap();
        let (mut log, mut model) = (BlockLog::open(folder.path()).unwrap(), Vec::<StoredBlock>::new());
        for (step, depth, count, fill) in steps {
            let from = log.len().saturating_sub(depth);
            match step {
                0 => log = BlockLog::open(folder.path()).unwrap(),
                1 if from < log.len() => {
                    let heights = (from % count..log.len()).step_by(count as usize);
                    let redact = |height| StoredBlock { tombstone: Some([fill].into()), ..block(height, fill) };
                    let redacted: Vec<_> = heights.map(redact).collect();
                    redacted.iter().for_each(|block| model[block.height as usize] = block.clone());
                    log.rewrite(&redacted).unwrap();
                }
                _ => {
                    model.splice(from as usize.., blocks(from..from + count, fill));
                    log.switch(&model[from as usize..]).unwrap();
                }
            }
            prop_assert_eq!(&contents(&log), &model);
        }
    }
}
