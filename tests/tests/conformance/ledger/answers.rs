//! The node socket's answers about the Haskell ledger's own states, and its refusals of the public cases.

use std::{collections::BTreeSet, fs};

use pallas_network::miniprotocols::localtxsubmission::TxValidationError;
use reparo_consensus::PraosState;
use reparo_ledger::{LedgerState, SnapshotParts, Tx, TxError};
use reparo_primitives::{Hash32, Slot};
use reparo_tests::{
    socket::{self, Tree},
    vectors,
    workbench::blueprint,
};

use super::{
    bytes,
    dump::{self, Node},
    items, json, number, scenarios, submit, text, traces,
};

/// Failures of protocol version 11 that pallas-network 1.4 does not know, with their tags in cardano-ledger.
const UNKNOWN_TO_PALLAS: [(&str, &[i128]); 5] = [
    ("ScriptIntegrityHashMismatch", &[1, 18]),
    ("DepositIncorrectDELEG", &[2, 1, 1, 7]),
    ("RefundIncorrectDELEG", &[2, 1, 1, 8]),
    ("VRFKeyHashAlreadyRegistered", &[2, 1, 2, 6]),
    ("UnelectedCommitteeVoters", &[3, 18]),
];

fn snapshot(dumped: Node<'_>) -> SnapshotParts {
    let stakes = dumped.at(&[0]).map(|who, stake| (who.credential(), stake.get(&[])));
    let stake = |who| stakes.get(&who).copied().unwrap_or_default();
    SnapshotParts {
        pools: dumped
            .at(&[2])
            .map(|id, pool| (id.0, dump::pool_params(&pool).as_ref().clone()))
            .into_values()
            .collect(),
        delegations: dumped
            .at(&[1])
            .map(|who, pool| (who.credential(), (pool.get(&[]), stake(who.credential())))),
    }
}

/// Reads each final state, asks for all of it, and must get the dump back.
#[test]
fn the_ledger_state_is_written_as_the_haskell_ledger_dumps_it() {
    const GOVERNANCE: [usize; 4] = [3, 1, 1, 3];
    let Some(root) = vectors::set("ledger-conformance") else { return };
    let (genesis, praos) = (blueprint(1).build().unwrap().genesis, PraosState::genesis(Hash32::of(b"")));
    let index = json(&root.join("index.json"));
    for name in items(&index).iter().map(|entry| text(&entry["file"])) {
        let file = fs::read(root.join(name)).unwrap();
        let [config, _, dumped, ..] = Node(&file).children()[..] else { panic!("{name}") };
        let bare = traces::initial_state(&root, config, dumped);
        let mut parts = bare.to_parts();
        [parts.mark, parts.set, parts.go] = [0, 1, 2].map(|index| snapshot(dumped.at(&[3, 2, index])));
        parts.previous_fees = dumped.get(&[3, 2, 3]);
        let ledger = LedgerState::from_parts(*bare.globals(), parts, dump::outputs(dumped)).unwrap();
        let ledger = ledger.with_gov(bare.gov().clone(), dump::dreps(dumped));

        let answer =
            socket::answer(&genesis, &ledger, &praos, 16, &[0x82, 0, 0x82, 0, 0x82, 6, 0x81, 12]).unwrap();
        let (ours, theirs) = (Tree::of(&answer), Tree::of(dumped.0));
        let governance = |path: &[usize]| [&GOVERNANCE, path].concat();
        // All but the outputs, what is pending, the parameters (which a dump only names) and the boundary's copies.
        let whole: [&[usize]; 9] = [
            &[0],
            &[3, 0],
            &[3, 1, 0],
            &[3, 1, 1, 1],
            &[3, 1, 1, 2],
            &[3, 1, 1, 4, 0],
            &[3, 1, 1, 5],
            &[3, 2],
            &[6],
        ];
        let within: [&[usize]; 10] = [
            &[0],
            &[1],
            &[2],
            &[6, 0, 1],
            &[6, 0, 3],
            &[6, 1, 0, 4],
            &[6, 1, 0, 6],
            &[6, 1, 2],
            &[6, 1, 3],
            &[6, 1, 0, 1],
        ];
        for path in whole.map(Vec::from).into_iter().chain(within.map(governance)) {
            assert_eq!(ours.at(&[0]).at(&path), theirs.at(&path), "{name} at {path:?}");
        }
        assert_eq!(ours.at(&[0, 5, 0]), theirs.at(&[5, 0]), "{name}: the electing stake");
        let params =
            fs::read(root.join("pparams").join(hex::encode(dumped.bytes(&governance(&[3]))))).unwrap();
        assert_eq!(*ours.at(&[0]).at(&governance(&[3])), Tree::of(&params), "{name}: the parameters");
    }
    vectors::report(&format!("the socket writes {} ledger states as they were dumped", items(&index).len()));
}

/// Returns the failure's name, or `None` if it came in words.
fn read_back(error: &TxError, tx: &Tx, ledger: &LedgerState) -> Option<String> {
    let (bytes, name) = (reparo_socket::refusal_cbor(error, tx, ledger), error.predicate());
    if let Some((_, tags)) = UNKNOWN_TO_PALLAS.iter().find(|(unknown, _)| *unknown == name) {
        let (tree, mut path) = (Tree::of(&bytes), vec![0, 1, 0]);
        for tag in *tags {
            assert_eq!(*tree.at(&path).at(&[0]), Tree::Number(*tag), "{error}");
            path.push(1);
        }
        return Some(name);
    }
    let decoded = pallas_codec::minicbor::decode::<TxValidationError>(&bytes);
    let decoded =
        format!("{:?}", decoded.unwrap_or_else(|cause| panic!("{error}: {cause}: {}", hex::encode(&bytes))));
    if decoded.contains("MempoolFailure(") {
        let is_untyped = matches!(error, TxError::Untranslatable { .. } | TxError::Malformed(_));
        assert!(is_untyped || name == "ConwayMempoolFailure", "{error} has no type");
        return None;
    }
    let pallas_name = name.trim_start_matches("Conway").replace("GuardrailsScript", "Policy");
    assert!(decoded.contains(&pallas_name), "{error} is read as {decoded}");
    Some(name)
}

#[test]
fn pallas_reads_each_refusal_as_the_failure_that_it_is() {
    let Some(root) = vectors::set("ledger-scenarios") else { return };
    let (mut names, mut untyped) = (Vec::new(), 0);
    let mut note = |name: Option<String>| name.map_or_else(|| untyped += 1, |name| names.push(name));
    for entry in items(&json(&root.join("index.json"))) {
        let case = json(&root.join(text(&entry["file"])));
        let (slot, cbor) = (Slot(number(&case["point"]["slot"])), bytes(&case["transaction"]));
        let mut ledger = scenarios::state(&root, &case, slot);
        if let (Err(error), Ok(tx)) = (submit(&mut ledger, &cbor, slot), Tx::decode(&cbor)) {
            note(read_back(&error, &tx, &ledger));
        }
    }
    let root = vectors::set("ledger-conformance").unwrap();
    for entry in items(&json(&root.join("index.json"))) {
        let file = fs::read(root.join(text(&entry["file"]))).unwrap();
        let [config, initial, _, events, _] = Node(&file).children()[..] else { panic!("{entry}") };
        let mut ledger = traces::initial_state(&root, config, initial);
        for event in
            events.children().into_iter().filter(|event| event.get::<u8>(&[0]) == traces::TRANSACTION)
        {
            let (cbor, slot) = (event.bytes(&[1]), event.get(&[3]));
            let epoch = ledger.globals().epoch_length.epoch_of(slot);
            traces::advance(&mut ledger, epoch);
            if let (Err(error), Ok(tx)) = (submit(&mut ledger, cbor, slot), Tx::decode(cbor)) {
                note(read_back(&error, &tx, &ledger));
            }
        }
    }
    let kinds = BTreeSet::from_iter(&names).len();
    assert!(kinds > 1);
    vectors::report(&format!(
        "the socket types {} refusals of {kinds} kinds, and gives {untyped} in words",
        names.len()
    ));
}
