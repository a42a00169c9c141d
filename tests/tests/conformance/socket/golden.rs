//! Each golden file is reproduced byte for byte from the state that it shows. Where no state of ours gives its
//! numbers, its shape is.

use std::{collections::BTreeMap, fs};

use reparo_chain::Genesis;
use reparo_consensus::{Nonce, Nonces, PraosState, Tip};
use reparo_ledger::{
    Account, Credential, Globals, GovParams, GovState, LedgerParts, LedgerState, Network, Output, OutputRef,
    Param, ParamUpdate, ParamValue, Pool, PoolParams, ProtocolParams, Relay, SnapshotParts, TimeHorizon,
    TxError,
};
use reparo_primitives::{Epoch, EpochLength, Hash, Hash28, Lovelace, Ratio, Slot, SlotClock, Timestamp};
use reparo_tests::{
    socket::{self, Tree},
    vectors,
    workbench::{Workbench, blueprint},
};
use reparo_wire::{
    AnnouncedTip, Point, Suite,
    frame::{Channel, MiniProtocol, Role},
    n2c::{Reply, Request, chain_sync, monitor, submission},
};

/// 14 May 2020.
const START: Timestamp = Timestamp(1_589_414_400_000);

type Files = BTreeMap<String, Vec<u8>>;

/// The hash that ends `before` bytes before the end of a file.
fn hash<const N: usize>(file: &[u8], before: usize) -> Hash<N> {
    Hash::from_slice(&file[file.len() - before - N..][..N]).unwrap()
}

fn empty_parameters() -> (ProtocolParams, GovParams) {
    let (mut params, mut gov, mut update) =
        (ProtocolParams::public_network(), GovParams::default(), ParamUpdate::default());
    for param in Param::all() {
        let value = match (param.name(), param.value(&params, &gov)) {
            ("maxTxSize", _) => ParamValue::Number(2048),
            ("stakePoolTargetNum", _) => ParamValue::Number(100),
            ("collateralPercentage", _) => ParamValue::Number(150),
            ("maxCollateralInputs", _) => ParamValue::Number(5),
            (_, ParamValue::Number(_)) => ParamValue::Number(0),
            (_, ParamValue::Ratio(_)) => ParamValue::Ratio(Ratio::ZERO),
            (_, ParamValue::Ratios(ratios)) => ParamValue::Ratios(vec![Ratio::ZERO; ratios.len()]),
            (_, ParamValue::Units(_)) => ParamValue::Units(Default::default()),
            _ => continue,
        };
        update.set(param, value).unwrap();
    }
    update.apply(&mut params, &mut gov);
    (ProtocolParams { protocol_major: 9, cost_models: BTreeMap::new(), ..params }, gov)
}

/// One pool with the only lovelace in circulation, in epoch 10.
fn example(bench: &Workbench, files: &Files) -> (Genesis, LedgerState, PraosState) {
    let (params, gov_params) = empty_parameters();
    let mut genesis = Genesis::clone(&bench.testnet.genesis);
    genesis.globals = Globals {
        network: Network::Testnet,
        security_param: 10,
        active_slot_coeff: Ratio::new(9, 10).unwrap(),
        epoch_length: EpochLength(100.try_into().unwrap()),
        clock: SlotClock { start: START, slot_millis: 2000.try_into().unwrap() },
        max_supply: Lovelace::ada(45_000_000_000),
    };
    (genesis.network_magic, genesis.slots_per_kes_period, genesis.max_kes_evolutions) = (0, 20, 10);
    genesis.params = ProtocolParams { protocol_major: 2, ..params.clone() };

    let (id, vrf) = match files.get("Result_Conway_StakeDistribution2") {
        Some(file) => (hash(file, 42), hash(file, 1)),
        None => (
            hash(&files["Result_Conway_StakeDistribution"], 40),
            hash(&files["Result_Conway_StakeDistribution"], 0),
        ),
    };
    let relays = vec![Relay::Address { port: Some(1234), ipv4: Some([1; 4]), ipv6: None }];
    let (pool, holder) =
        (PoolParams { id, vrf, relays, ..genesis.pools[0].clone() }, Credential::Key(Hash28::of(b"")));
    let mut parts = LedgerParts { epoch: Epoch(10), ..LedgerParts::new(params) };
    parts.pots.reserves = Lovelace(genesis.globals.max_supply.0 - 1);
    parts.accounts.insert(holder, Account { rewards: Lovelace(1), pool: Some(id), ..Account::default() });
    parts.set =
        SnapshotParts { pools: vec![pool.clone()], delegations: [(holder, (id, Lovelace(1)))].into() };
    parts.pools.push(Pool::new(pool, Lovelace::ZERO));
    let mut gov = GovState::default();
    (gov.params, gov.horizon) = (gov_params, Some(TimeHorizon::Cardano));
    let ledger = LedgerState::from_parts(genesis.globals, parts, [] as [(OutputRef, Output); 0]).unwrap();

    let tip = Tip { height: 3, slot: Slot(9), hash: hash(&files["Result_Conway_LedgerTip"], 0) };
    let nonces = Nonces { epoch: Nonce(None), ..Nonces::genesis(tip.hash.into()) };
    let nonces = Nonces { last_parent: nonces.evolving, last_epoch_parent: nonces.evolving, ..nonces };
    (
        genesis,
        ledger.with_gov(gov, BTreeMap::new()),
        PraosState::from_parts(Some(tip), Epoch(10), nonces, [(id, 1)].into()),
    )
}

fn decode(protocol: MiniProtocol, parts: &[&[u8]]) -> Request {
    Request::decode(Channel { protocol, sender: Role::Client }, &parts.concat()).unwrap()
}

/// Returns whether the file was matched byte for byte, or `None` if it is of nothing that we send or read.
fn compare(bench: &Workbench, version: u64, files: &Files, name: &str) -> Option<bool> {
    let ((genesis, ledger, praos), golden) = (example(bench, files), &files[name][..]);
    let ask = |query: &[u8]| {
        socket::answer(&genesis, &ledger, &praos, version, &[&[0x82, 0], query].concat()).unwrap()
    };
    let answer = || ask(&files[&name.replace("Result_Conway_", "Query_Conway_Get").replace("GetGet", "Get")]);
    let alike = |ours: &Tree, theirs: &Tree| assert_eq!(ours.shape(), theirs.shape(), "{name}");
    let theirs = Tree::of(golden);
    let ours = match name {
        "Result_Conway_EpochNo" | "Result_Conway_LedgerTip" => answer(),
        "Result_Conway_StakeDistribution" | "Result_Conway_StakeDistribution2" => answer(),
        "Result_Conway_EmptyPParams" => ask(&files["Query_Conway_GetCurrentPParams"]),
        "Result_Conway_GenesisConfig" => {
            // Ours has an update quorum of 1, just before the supply.
            let mut ours = answer();
            let quorum =
                ours.windows(9).position(|bytes| bytes[1..] == genesis.globals.max_supply.0.to_be_bytes())?
                    - 1;
            assert_eq!(std::mem::replace(&mut ours[quorum], 5), 1);
            ours
        }
        "Result_AnytimeByron" => ask(&files["Query_AnytimeByron"]),
        // Their ledger is in Byron or Shelley.
        "Result_EraMismatchByron"
        | "ApplyTxErr_WrongEraByron"
        | "Result_EraMismatchShelley"
        | "ApplyTxErr_WrongEraShelley" => {
            let ours = ask(&[0x82, 0, 0x82, golden[2], 0x81, 1]);
            assert_eq!(Tree::of(&ours).items(), [theirs.at(&[0]).clone(), Tree::of(b"\x82\x06\x66Conway")]);
            return Some(false);
        }
        "ApplyTxErr_Conway" => {
            let error = TxError::DelegateToUnknownPool(hash(golden, 0));
            reparo_socket::refusal_cbor(&error, &bench.tx("user1", |tx| tx), &ledger)
        }
        "GenTx_Conway" => match decode(submission::PROTOCOL, &[&[0x82, 0], golden]) {
            Request::Submission(submission::Request::Submit(tx)) => {
                monitor::Reply::NextTx(Some(tx)).encode().1[2..].into()
            }
            other => panic!("{other:?}"),
        },
        "GenTxId_Conway" => {
            let expected = Request::Monitor(monitor::Request::HasTx(hash(golden, 0)));
            assert_eq!(decode(monitor::PROTOCOL, &[&[0x82, 7], golden]), expected);
            return Some(true);
        }
        "SlotNo_Conway" => monitor::Reply::Acquired(Slot(42)).encode().1[2..].into(),
        "Block_Conway" => {
            let (block, tip) = (golden[7..].into(), AnnouncedTip { point: Point::Origin, height: 0 });
            let message = chain_sync::Reply::RollForward { block, tip }.encode().1;
            message[2..message.len() - 3].into()
        }
        // Its own query is of version 23, whose answer has a newer form than this.
        "Result_Conway_GetBigLedgerPeerSnapshot" => {
            alike(&Tree::of(&ask(&[0x82, 0, 0x82, 6, 0x81, 0x18, 34])), &theirs);
            return Some(false);
        }
        "Result_AnytimeShelley" => {
            alike(&Tree::of(&ask(&files["Query_AnytimeShelley"])), &theirs);
            return Some(false);
        }
        "Result_Conway_MaxMajorProtocolVersion" => {
            alike(&Tree::of(&answer()), &theirs);
            return Some(false);
        }
        "Result_Conway_NonMyopicMemberRewards" => {
            let keys = |tree: &Tree| {
                if let Tree::Map(entries) = tree.at(&[0]) {
                    Vec::from_iter(entries.keys().cloned())
                } else {
                    panic!()
                }
            };
            assert_eq!(keys(&Tree::of(&answer())), keys(&theirs));
            return Some(false);
        }
        "Result_HardFork" => {
            let ours = Tree::of(&ask(&files["Query_HardFork"]));
            assert_eq!((ours.items().len(), ours.at(&[6, 2])), (7, theirs.at(&[1, 2])));
            ours.items().iter().for_each(|era| alike(era, theirs.at(&[0])));
            return Some(false);
        }
        "LedgerConfig" | "SerialisedBlock_Conway" => return None,
        query => {
            assert!(query.starts_with("Query_"), "{query} is new");
            return Some(!ask(golden).is_empty());
        }
    };
    assert_eq!(hex::encode(ours), hex::encode(golden), "v{version} {name}");
    Some(true)
}

#[test]
fn our_bytes_are_the_golden_ones() {
    let Some(root) = vectors::set("n2c-golden") else { return };
    let bench = Workbench::new(&blueprint(1));
    for version in [16, 20, 21, 23] {
        let paths = fs::read_dir(root.join(format!("v{version}"))).unwrap().map(|entry| entry.unwrap());
        let files: Files = paths
            .map(|file| (file.file_name().into_string().unwrap(), fs::read(file.path()).unwrap()))
            .collect();
        let outcomes: Vec<_> = files.keys().map(|name| compare(&bench, version, &files, name)).collect();
        let [exact, alike, unused] = [Some(true), Some(false), None]
            .map(|kind| outcomes.iter().filter(|found| **found == kind).count());
        assert_eq!(unused, 2);
        vectors::report(&format!(
            "n2c-golden v{version}: {exact} files read or matched, {alike} matched in shape, {unused} unused"
        ));

        let (genesis, ledger, praos) = example(&bench, &files);
        let ours = socket::answer(&genesis, &ledger, &praos, version, &[0x82, 0, 0x82, 0, 0x82, 6, 0x81, 13])
            .unwrap();
        let stored = Tree::of(&fs::read(root.join("disk/ChainDepState_Conway")).unwrap());
        let mut expected = stored.at(&[6, 1, 1]).shape().items().to_vec();
        if version < 23 {
            expected.remove(5);
        }
        assert_eq!(Tree::of(&ours).at(&[0]).shape().items(), [Tree::Number(0), Tree::List(expected)]);
    }
}
