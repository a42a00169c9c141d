use super::*;

/// Every third has metadata, and every fifth is marked invalid.
fn txs(count: usize) -> Vec<Tx> {
    let state = chain();
    let (plain, noted) =
        (signed(from(&state, 0), &[0]), signed(from(&state, 0).metadata(AuxData::message("x")), &[0]));
    let make = |n| {
        let tx = if n % 3 == 0 { &noted } else { &plain };
        Tx::from_parts(tx.body_cbor(), tx.witnesses_cbor(), n % 5 != 4, tx.aux().clone()).unwrap()
    };
    (0..count).map(make).collect()
}

#[test]
fn an_assembled_body_splits_back_and_has_the_predicted_size() {
    let state = chain();
    for txs in [0, 1, 23, 24, 255, 256, 260].map(txs) {
        let bytes = BlockBody::assemble(&txs);
        let body = BlockBody::split(&bytes).unwrap();
        assert_eq!(body.txs().iter().map(|raw| raw.decode().unwrap()).collect::<Vec<_>>(), txs);
        let usage = txs.iter().try_fold(BlockUsage::default(), |usage, tx| usage.plus(&state, tx)).unwrap();
        assert_eq!([usage.body_size(), body.size()], [bytes.len() as u64; 2]);
    }
}

#[test]
fn a_redacted_body_has_its_old_hash_with_the_old_map_hash() {
    let bytes = BlockBody::assemble(&txs(7));
    let whole = BlockBody::split(&bytes).unwrap();
    assert_eq!(whole.without_aux(|_| false), bytes);
    let bytes = whole.without_aux(|index| index == 3);
    let redacted = BlockBody::split(&bytes).unwrap();
    assert_eq!([0, 3, 6].map(|index| redacted.txs()[index].aux.is_some()), [true, false, true]);
    assert_ne!(redacted.hash(), whole.hash());
    assert_eq!(BodyHashes { aux: whole.hashes().aux, ..redacted.hashes() }.body_hash(), whole.hash());
}

#[test]
fn a_redaction_keeps_an_unusual_encoding() {
    let bytes = hex::decode("82a0a082a0a0bf1801a000a0ff80").unwrap();
    let without = BlockBody::split(&bytes).unwrap().without_aux(|index| index == 0);
    assert_eq!(hex::encode(without), "82a0a082a0a0bf1801a0ff80");
}

#[test]
fn splitting_is_strict() {
    for (body, problem) in [
        ("81a080a080", "1 transaction bodies but 0 witness sets"),
        ("81a081a0a101a080", "has no transaction 1"),
        ("81a081a0a200a000a080", "auxiliary data twice"),
        ("81a081a0a08101", "has no transaction 1"),
        ("81a081a0a0820000", "do not ascend"),
        ("82a0a082a0a0a0820100", "do not ascend"),
        ("8080a08080", "followed by"),
    ] {
        let error = BlockBody::split(&hex::decode(body).unwrap()).unwrap_err();
        assert!(error.problem.contains(problem), "{body}: {error}");
    }
}

#[test]
fn a_block_has_a_budget() {
    let (state, pointer) = (chain(), RedeemerPointer { tag: RedeemerTag::Spend, index: 0 });
    let using = |budget| signed(from(&state, 0).redeemer(pointer, PlutusData::integer(0), budget), &[0]);
    let max = state.params().max_block_ex_units;
    let full = BlockUsage::default().plus(&state, &using(max)).unwrap();
    for extra in [ExUnits { memory: 1, steps: 0 }, ExUnits { memory: 0, steps: 1 }] {
        assert_eq!(
            full.plus(&state, &using(extra)),
            Err(BlockError::TooManyExUnits { declared: max.plus(extra), max })
        );
    }
}

#[test]
fn a_block_reads_a_mebibyte_of_reference_scripts() {
    let at = |index| OutputRef { tx: Hash32::of(b"scripts"), index };
    let holding = |size| {
        let script = Script::plutus(Language::PlutusV3, &vec![0; size]);
        Output::from_parts(&address(0), &FUNDS.into(), None, Some(&script)).unwrap()
    };
    let parts = LedgerParts::new(ProtocolParams::public_network());
    let state =
        LedgerState::from_parts(globals(), parts, [(at(0), holding(1 << 20)), (at(1), holding(1))]).unwrap();
    let reading =
        |index| signed(from(&chain(), 0).edit(|body| body.reference_inputs = [at(index)].into()), &[0]);
    let full = BlockUsage::default().plus(&state, &reading(0)).unwrap();
    assert_eq!(
        full.plus(&state, &reading(1)),
        Err(BlockError::RefScriptsTooBig { size: (1 << 20) + 1, max: 1 << 20 })
    );
}
