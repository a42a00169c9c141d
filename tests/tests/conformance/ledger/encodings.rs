//! Published addresses, and the blocks and transactions of real chains.

use std::{fs, path::PathBuf};

use reparo_ledger::{Address, BlockBody, Network, RewardAddress, StakePointer, Tx};
use reparo_primitives::{Hash32, cbor::Reader};
use reparo_tests::vectors;

use super::{json, text};

#[test]
fn cip19_addresses_round_trip() {
    let Some(root) = vectors::set("addresses") else { return };
    let (file, mut count) = (json(&root.join("cip19.json")), 0);
    for (name, network) in [("mainnet", Network::Mainnet), ("testnet", Network::Testnet)] {
        for (kind, written) in file[name].as_object().unwrap() {
            let (kind, written): (u8, _) = (kind.parse().unwrap(), text(written));
            count += 1;
            if kind >= 14 {
                let address: RewardAddress = written.parse().unwrap();
                assert_eq!((address.network, address.credential.is_script()), (network, kind == 15));
                assert_eq!(address.to_string(), written);
                continue;
            }
            let address: Address = written.parse().unwrap();
            assert_eq!((address.to_string().as_str(), address.network()), (written, network));
            assert_eq!(address.payment().unwrap().is_script(), kind % 2 == 1);
            assert_eq!(address.stake().map(|stake| stake.is_script()), (kind < 4).then_some(kind >= 2));
            match address.pointer() {
                Some(pointer) => {
                    assert_eq!(pointer, StakePointer { slot: 2_498_243, tx: 27, certificate: 3 })
                }
                None => {
                    assert_eq!(Address::new(network, address.payment().unwrap(), address.stake()), address)
                }
            }
        }
    }
    vectors::report(&format!("addresses: {count} agree"));
    assert_eq!(count, 20);
}

pub fn files(set: &str, extension: &str) -> Option<Vec<PathBuf>> {
    let all = fs::read_dir(vectors::set(set)?).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> =
        all.filter(|path| path.extension().is_some_and(|found| found == extension)).collect();
    paths.sort();
    Some(paths)
}

/// Splits `[era, block]`, and checks the body against its header and its transactions' auxiliary hashes.
pub fn checked_body<'b>(r: &mut Reader<'b>) -> BlockBody<'b> {
    let block = |r: &mut Reader<'b>| r.record("a block", 5, |r| Ok((r.raw()?, BlockBody::read(r)?)));
    let (header, body) = r.record("a wrapper", 2, |r| r.u64().and_then(|_| block(r))).unwrap();
    let mut header = Reader::new(header);
    let fields = header.array().and_then(|_| header.list(Reader::raw)).unwrap();
    assert_eq!(
        (body.size(), body.hash()),
        (minicbor::decode(fields[6]).unwrap(), minicbor::decode(fields[7]).unwrap())
    );
    for tx in body.txs() {
        assert_eq!(tx.declared_aux_hash().unwrap(), tx.aux.map(Hash32::of));
    }
    body
}

#[test]
fn babbage_chains_split_and_their_signatures_hold() {
    let Some(chunks) = files("chain-preview", "chunk") else { return };
    let (mut blocks, mut txs, mut invalid, mut signatures) = (0, 0, 0, 0);
    for chunk in chunks.iter().map(|path| fs::read(path).unwrap()) {
        let mut r = Reader::new(&chunk);
        while !r.rest().is_empty() {
            blocks += 1;
            for tx in checked_body(&mut r).txs() {
                (txs, invalid) = (txs + 1, invalid + usize::from(!tx.is_valid));
                signatures += tx.check_signatures().unwrap();
            }
        }
    }
    vectors::report(&format!(
        "chain-preview bodies: {blocks} blocks, {txs} transactions, {signatures} signatures"
    ));
    // 3,269 key witnesses and 16 bootstrap witnesses.
    assert_eq!((blocks, txs, invalid, signatures), (1849, 2302, 4, 3285));
}

#[test]
fn conway_blocks_and_transactions_decode() {
    let Some((blocks, txs)) = files("blocks-conway/hex", "block").zip(files("blocks-conway/hex", "tx"))
    else {
        return;
    };
    let read = |path: &PathBuf| hex::decode(fs::read_to_string(path).unwrap().trim()).unwrap();
    let mut refused = Vec::new();
    for block in blocks.iter().map(read) {
        for raw in checked_body(&mut Reader::new(&block)).txs() {
            match raw.decode() {
                Ok(tx) => assert_eq!(tx.verify().unwrap().id(), raw.id()),
                Err(error) => refused.push(error.problem),
            }
        }
    }
    // `conway4.block` proposes a pool count from before upstream made that a `Word16`.
    // In `conway8.block` a delegation names its pool by the id written twice, which the CDDL forbids.
    assert_eq!(
        refused,
        ["stakePoolTargetNum must be a whole number below 2^16", "expected 28 bytes, found 56"]
    );
    for bytes in txs.iter().map(read) {
        let tx = Tx::decode(&bytes).unwrap().verify().unwrap();
        assert_eq!(tx.to_cbor(), bytes);
        let rewritten =
            Tx::from_parts(&tx.body().to_cbor(), tx.witnesses_cbor(), true, tx.aux().clone()).unwrap();
        assert_eq!(rewritten.body(), tx.body());
    }
    vectors::report(&format!(
        "blocks-conway bodies: {} blocks and {} transactions agree",
        blocks.len(),
        txs.len()
    ));
    assert_eq!((blocks.len(), txs.len()), (5, 8));
}
