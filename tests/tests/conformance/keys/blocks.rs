//! `inspect` on real chunks, blocks and headers, whole and damaged.

use pallas_traverse::MultiEraBlock;
use reparo_ledger::BlockBody;
use reparo_primitives::cbor::Reader;

use super::*;

fn split(chunk: &[u8]) -> Vec<Vec<u8>> {
    let mut reader = Reader::new(chunk);
    std::iter::from_fn(|| reader.raw().ok().map(<[u8]>::to_vec)).collect()
}

/// The `[era, block]` items of one preview chunk.
fn items() -> Option<Vec<Vec<u8>>> {
    Some(split(&fs::read(vectors::set("chain-preview")?.join("00273.chunk")).unwrap()))
}

fn only_problem(bytes: impl AsRef<[u8]>) -> String {
    let report = inspect_bytes(bytes);
    assert!(!report.ok && report.problems.len() == 1, "{report}");
    report.problems.concat()
}

/// The data's own count of witnesses leaves out those of Byron addresses, so pallas counts them.
fn bootstrap_witnesses(chunks: &[u8]) -> usize {
    let in_block = |item: &Vec<u8>| -> usize {
        MultiEraBlock::decode(item).unwrap().txs().iter().map(|tx| tx.bootstrap_witnesses().len()).sum()
    };
    split(chunks).iter().map(in_block).sum()
}

#[test]
fn real_chunks_pass_with_every_block_and_witness_counted() {
    for (set, blocks, txs, keys) in [("chain-preview", 1_849, 2_302, 3_269), ("chain-preprod", 864, 233, 272)]
    {
        let Some(folder) = vectors::set(set) else { return };
        let chunks: Vec<_> =
            files(&folder, ".chunk").iter().flat_map(|path| fs::read(path).unwrap()).collect();
        let report = inspect_bytes(&chunks);
        assert!(report.ok, "{report}");
        let witnesses = keys + bootstrap_witnesses(&chunks);
        for (name, expected) in [("blocks", blocks), ("transactions", txs), ("key_witnesses", witnesses)] {
            tally(
                &format!("{set} {name} inspected"),
                report.details[name].as_u64().unwrap() as usize,
                expected,
            );
        }
    }
}

#[test]
fn single_blocks_headers_and_transactions_get_their_verdicts() {
    let Some((blocks, headers)) = vectors::set("blocks-conway").zip(vectors::set("headers/real")) else {
        return;
    };
    let files =
        [files(&blocks, ".cbor"), files(&blocks, ".block"), files(&blocks, ".tx"), files(&headers, ".cbor")]
            .concat();
    for path in &files {
        let report = inspect(path);
        assert_eq!(report.ok, !path.to_string_lossy().contains("invalid_block"), "{report}");
        assert!(report.kind.is_some(), "{report}");
    }
    tally("single blocks, headers and transactions inspected", files.len(), 22);
}

#[test]
fn a_gap_a_cut_and_an_older_era_are_named() {
    let Some(items) = items() else { return };
    assert!(only_problem([&items[0][..], &items[2]].concat()).contains("does not follow block 53683"));
    assert!(
        only_problem([&items[0], &items[1][..900]].concat()).starts_with("after block 53683: the file ends")
    );
    assert!(only_problem([&items[0][..], b"junk!!!!!!!!"].concat()).contains("not `[era, block]`"));
    assert!(only_problem([&[0x82, 5], &items[0][2..]].concat()).contains("older Alonzo era"));
}

#[test]
fn missing_auxiliary_data_points_to_the_tombstones() {
    let Some(items) = items() else { return };
    let stripped = items.iter().find_map(|item| {
        let mut reader = Reader::new(&item[3..]);
        let (header, body) = (reader.raw().unwrap(), BlockBody::read(&mut reader).unwrap());
        let first = body.txs().iter().position(|tx| tx.aux.is_some())?;
        Some([&item[..3], header, &body.without_aux(|index| index == first)].concat())
    });
    assert!(only_problem(stripped.unwrap()).ends_with("keep the export's .tombstones file beside it"));
}

#[test]
fn no_changed_byte_of_a_block_goes_unnoticed() {
    let Some(items) = items() else { return };
    let item = items.iter().filter(|item| item.len() > 1_000).min_by_key(|item| item.len()).unwrap();
    for at in 0..item.len() {
        let mut changed = item.clone();
        changed[at] ^= 0x10;
        assert!(!inspect_bytes(changed).ok, "byte {at}");
    }
}
