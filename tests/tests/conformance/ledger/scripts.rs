//! Real contracts from the preview network, run on our script context.
//!
//! They ran in Babbage, whose cost models the data lacks, so only their verdicts are compared.

use std::{collections::BTreeMap, fs};

use reparo_ledger::{LedgerParts, LedgerState, Output, OutputRef, ProtocolParams, RawTx};
use reparo_primitives::cbor::Reader;
use reparo_tests::vectors;

use super::{
    encodings::{checked_body, files},
    read_utxo, testnet,
};

const PREVIEW_START: u64 = 1_666_656_000;

/// The outputs of a transaction that may not be valid Conway, less those that are not.
fn outputs(tx: &RawTx<'_>) -> Vec<(OutputRef, Output)> {
    let mut fields = BTreeMap::new();
    let read = |r: &mut Reader<'_>| {
        fields.insert(r.u64()?, r.raw()?.to_vec());
        Ok(())
    };
    Reader::new(tx.body).entries(read).unwrap();
    let listed = Reader::new(&fields[&1]).list(Reader::raw).unwrap();
    let all = listed.into_iter().chain(fields.get(&16).map(Vec::as_slice)).zip(0..);
    all.filter_map(|(bytes, index)| Some((OutputRef { tx: tx.id(), index }, Output::decode(bytes).ok()?)))
        .collect()
}

#[test]
fn real_scripts_reach_the_verdict_that_the_chain_recorded() {
    let Some((root, chunks)) = vectors::set("chain-preview").zip(files("chain-preview", "chunk")) else {
        return;
    };
    let mut known = read_utxo(&fs::read(root.join("utxo.cbor")).unwrap());
    let parts = LedgerParts::new(ProtocolParams::public_network());
    let state = LedgerState::from_parts(testnet(86_400, PREVIEW_START), parts, []).unwrap();
    let (mut passed, mut failed) = (0, 0);
    for chunk in chunks.iter().map(|path| fs::read(path).unwrap()) {
        let mut r = Reader::new(&chunk);
        while !r.rest().is_empty() {
            for raw in checked_body(&mut r).txs() {
                // Conway refuses the empty fields and zero quantities that Babbage allowed.
                let decoded = raw.decode().inspect_err(|error| {
                    assert!(
                        ["when empty", "cannot be 0"].iter().any(|why| error.problem.contains(why)),
                        "{error}"
                    );
                });
                if let Some(tx) = decoded.ok().filter(|tx| !tx.witnesses().redeemers.is_empty()) {
                    let results = state.evaluate(&tx, &|at| known.get(at).cloned()).unwrap();
                    assert_eq!(
                        results.values().all(Result::is_ok),
                        tx.is_valid(),
                        "{}: {results:?}",
                        tx.id()
                    );
                    *if tx.is_valid() { &mut passed } else { &mut failed } += 1;
                }
                known.extend(outputs(raw));
            }
        }
    }
    vectors::report(&format!(
        "chain-preview scripts: {passed} transactions pass and {failed} fail, as recorded"
    ));
    assert_eq!((passed, failed), (205, 4), "of the 299 with redeemers, 90 are not Conway");
}
