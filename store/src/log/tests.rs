use proptest::{prelude::*, test_runner::RngSeed};
use reparo_primitives::cbor;
use tempfile::TempDir;

use super::*;

fn block(height: u64, fill: u8) -> StoredBlock {
    let cbor = cbor::encode(|w| _ = w.bytes(vec![fill; 20 + usize::from(fill)])).into();
    StoredBlock { height, slot: Slot(height * 2), hash: Hash32::of(&[fill]), cbor, tombstone: None }
}

fn blocks(heights: std::ops::Range<u64>, fill: u8) -> Vec<StoredBlock> {
    heights.map(|height| block(height, fill)).collect()
}

fn redacted(height: u64, fill: u8) -> StoredBlock {
    StoredBlock { tombstone: Some([0x82, 0x18, fill, 0].into()), ..block(height, fill) }
}

/// A data folder, and the path of its block files.
fn data_folder() -> (TempDir, PathBuf) {
    let data = TempDir::new().unwrap();
    let blocks = data.path().join("blocks");
    fs::create_dir(&blocks).unwrap();
    (data, blocks)
}

/// How many blocks a scan yields, and whether it then names the next as damaged.
fn scan(folder: &Path) -> (u64, bool) {
    let items: Vec<_> = Scan::new(folder).collect();
    let sound = items.iter().flatten().count() as u64;
    (sound, matches!(items.last(), Some(Err(StoreError::DamagedBlock { height, .. })) if *height == sound))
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

/// Files that end in a whole block and in a redacted one, with the height that each byte belongs to.
fn small_files() -> [(Vec<u8>, Vec<u64>); 2] {
    [[block(0, 1), redacted(1, 2), block(2, 3)], [redacted(0, 1), block(1, 2), redacted(2, 3)]].map(|chain| {
        let owners = chain.iter().flat_map(|block| vec![block.height; record::record_len(block) as usize]);
        (file_bytes(&chain), [0; FILE_HEADER.len()].into_iter().chain(owners).collect())
    })
}

#[test]
fn any_flipped_bit_is_damage_at_its_block() {
    let (_data, folder) = data_folder();
    for (whole, owners) in small_files() {
        for (at, bit) in (0..whole.len()).flat_map(|at| (0..8).map(move |bit| (at, bit))) {
            let mut flipped = whole.clone();
            flipped[at] ^= 1 << bit;
            fs::write(file_of(&folder, 0), flipped).unwrap();
            assert_eq!(scan(&folder), (owners[at], true), "bit {bit} of byte {at}");
        }
    }
}

#[test]
fn noise_over_a_length_and_the_start_of_its_block_is_damage() {
    let (_data, folder) = data_folder();
    let [(mut bytes, _), _] = small_files();
    // As a length and as CBOR, these both ask for more than the file holds.
    bytes[FILE_HEADER.len() + 52..][..12].fill(0x5a);
    fs::write(file_of(&folder, 0), bytes).unwrap();
    assert_eq!(scan(&folder), (0, true));
}

#[test]
fn any_cut_in_the_last_write_is_not_damage() {
    for (whole, owners) in small_files() {
        let (data, folder) = data_folder();
        for at in 0..whole.len() {
            fs::write(file_of(&folder, 0), &whole[..at]).unwrap();
            assert_eq!(scan(&folder), (owners[at], false), "byte {at}");
            assert_eq!(BlockLog::open(&folder).unwrap().len(), owners[at]);
        }
        assert!(!data.path().join("damaged").exists());
    }
}

#[test]
fn lost_and_added_bytes_are_damage_and_what_is_left_is_kept() {
    type Damage = fn(&Path);
    fn resize(folder: &Path, height: u64, by: i64) {
        let file = File::options().write(true).open(file_of(folder, height)).unwrap();
        file.set_len(file.metadata().unwrap().len().strict_add_signed(by)).unwrap();
    }
    fn remove(folder: &Path, heights: &[u64]) {
        heights.iter().for_each(|height| fs::remove_file(file_of(folder, *height)).unwrap());
    }
    let cases: [(Damage, u64); 6] = [
        (|folder| remove(folder, &[256, 512]), 256),
        (|folder| remove(folder, &[768]), 768),
        (|folder| resize(folder, 0, -1), 255),
        (|folder| resize(folder, 0, 1), 255),
        (|folder| resize(folder, 768, -(record::record_len(&block(0, 1)) as i64) - 1), 778),
        (|folder| resize(folder, 768, 20), 780),
    ];
    let files =
        |folder: &Path| Vec::from_iter(list(folder).unwrap().iter().map(|file| fs::read(file).unwrap()));
    for (damage, sound) in cases {
        let (data, folder) = data_folder();
        let mut log = BlockLog::open(&folder).unwrap();
        [0..779, 779..780].into_iter().for_each(|heights| log.switch(&blocks(heights, 1)).unwrap());
        damage(&folder);
        assert_eq!(scan(&folder), (sound, true));

        let from_the_damage = files(&folder).split_off((sound / BLOCKS_PER_FILE) as usize);
        assert_eq!(contents(&BlockLog::open(&folder).unwrap()), blocks(0..sound, 1));
        assert_eq!(files(&data.path().join("damaged/1")), from_the_damage);
        assert_eq!(scan(&folder), (sound, false));
    }
}

#[test]
fn kept_files_go_when_they_may_hold_what_is_erased() {
    let erase_later: [fn(&mut BlockLog); 2] = [
        |log| log.rewrite(&[redacted(257, 9)]).unwrap(),
        |log| log.switch(&[redacted(log.len(), 9)]).unwrap(),
    ];
    for erase in erase_later {
        let (data, folder) = data_folder();
        let chain = [blocks(0..259, 1), vec![redacted(259, 2)]].concat();
        BlockLog::open(&folder).unwrap().switch(&chain).unwrap();
        let mut bytes = fs::read(file_of(&folder, 256)).unwrap();
        bytes[FILE_HEADER.len()] ^= 1;
        fs::write(file_of(&folder, 256), bytes).unwrap();

        let mut log = BlockLog::open(&folder).unwrap();
        log.switch(&chain[256..]).unwrap();
        log.rewrite(&[redacted(3, 9)]).unwrap();
        assert!(data.path().join("damaged/1/00000001.blocks").exists());
        erase(&mut log);
        assert!(!data.path().join("damaged/1").exists());
    }
}

#[test]
fn a_switch_cut_short_at_any_step_is_completed() {
    let branch = blocks(250..262, 2);
    for (kept, appended) in [(260, 0), (256, 0), (250, 0), (250, 7), (250, 12)] {
        let (_data, folder) = data_folder();
        let mut log = BlockLog::open(&folder).unwrap();
        log.switch(&blocks(0..260, 1)).unwrap();
        fs::write(folder.join(JOURNAL), file_bytes(&branch)).unwrap();
        log.truncate(kept).unwrap();
        log.append(&branch[..appended]).unwrap();

        let reopened = BlockLog::open(&folder).unwrap();
        assert_eq!(contents(&reopened), [blocks(0..250, 1), branch.clone()].concat());
        assert!(!folder.join(JOURNAL).exists());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn behaves_like_a_vector(steps in prop::collection::vec((0..4u8, 0..40u64, 1..200u64, any::<u8>()), 1..12)) {
        let (_data, folder) = data_folder();
        let (mut log, mut model) = (BlockLog::open(&folder).unwrap(), Vec::<StoredBlock>::new());
        for (step, depth, count, fill) in steps {
            let from = log.len().saturating_sub(depth);
            match step {
                0 => log = BlockLog::open(&folder).unwrap(),
                1 if from < log.len() => {
                    let heights = (from % count..log.len()).step_by(count as usize);
                    let redacted: Vec<_> = heights.map(|height| redacted(height, fill)).collect();
                    redacted.iter().for_each(|block| model[block.height as usize] = block.clone());
                    log.rewrite(&redacted).unwrap();
                }
                _ => {
                    model.splice(from as usize.., blocks(from..from + count, fill));
                    log.switch(&model[from as usize..]).unwrap();
                }
            }
            prop_assert_eq!(&contents(&log), &model);
            prop_assert_eq!(scan(&folder), (log.len(), false));
        }
    }
}
