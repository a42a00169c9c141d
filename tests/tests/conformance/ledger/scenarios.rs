//! Amaru's single-transaction cases: the verdict, and the predicate of a refusal.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::Path,
};

use reparo_ledger::{
    Account, Anchor, Committee, CommitteeKey, Constitution, Credential, DRep, DRepState, ExUnits, GovAction,
    GovActionId, GovProposal, GovState, Language, LedgerParts, LedgerState, Lineage, Network, OpenAction,
    Output, OutputRef, Param, ParamUpdate, ParamValue, Pool, PoolParams, ProtocolParams, RewardAddress,
    TimeHorizon, TxError,
};
use reparo_primitives::{Epoch, Hash28, Hash32, Lovelace, Ratio, Slot, cbor::decode_all};
use reparo_tests::vectors;
use serde_json::Value as Json;

use super::{bytes, items, json, number, run_set, submit, testnet, text};

/// When slot 0 would have begun on preprod, had its slots always lasted one second.
const PREPROD_START: u64 = 1_655_683_200;

/// Amaru's name for a failure, and the Haskell ledger's, which is ours.
const NAMES: [(&str, &str); 11] = [
    ("CommitteeHasPreviouslyResigned", "ConwayCommitteeHasPreviouslyResigned"),
    ("CommitteeIsUnknown", "ConwayCommitteeIsUnknown"),
    ("DelegateeDRepNotRegistered", "DelegateeDRepNotRegisteredDELEG"),
    ("DelegateeStakePoolNotRegistered", "DelegateeStakePoolNotRegisteredDELEG"),
    ("DRepAlreadyRegistered", "ConwayDRepAlreadyRegistered"),
    ("MissingVerificationKeyWitnessesUTXOW", "MissingVKeyWitnessesUTXOW"),
    ("StakeCredentialInvalidPoolDelegation", "StakeKeyNotRegisteredDELEG"),
    ("StakeKeyHasNonZeroAccountBalance", "StakeKeyHasNonZeroRewardAccountBalanceDELEG"),
    ("StakeKeyRegistered", "StakeKeyRegisteredDELEG"),
    ("TreasuryWithdrawalsAllZeros", "ZeroTreasuryWithdrawals"),
    ("WrongNetworkInTxOutput", "WrongNetwork"),
];

/// A document that is given in place, or by reference with some keys replaced.
fn document(root: &Path, source: &Json) -> Json {
    let mut document = source["$ref"].as_str().map_or_else(|| source.clone(), |path| json(&root.join(path)));
    for (key, value) in source["$override"].as_object().into_iter().flatten() {
        document[key] = value.clone();
    }
    document
}

fn params(p: &Json) -> ProtocolParams {
    let coin = |key: &str| Lovelace(number(&p[key]));
    let ratio = |r: &Json| Ratio::new(number(&r["numerator"]), number(&r["denominator"])).unwrap();
    let units = |key: &str| ExUnits { memory: number(&p[key]["memory"]), steps: number(&p[key]["cpu"]) };
    let model = |language: Language| {
        let costs = items(&p["plutusCostModels"][format!("plutusV{}", language.version())]);
        (language, costs.iter().map(|cost| cost.as_i64().unwrap()).collect())
    };
    ProtocolParams {
        min_fee_a: number(&p["minFeeCoefficient"]),
        min_fee_b: coin("minFeeConstant"),
        max_tx_size: number(&p["maxTransactionSize"]),
        key_deposit: coin("stakeCredentialDeposit"),
        pool_deposit: coin("stakePoolDeposit"),
        max_retirement_epochs: number(&p["stakePoolRetirementEpochBound"]),
        protocol_major: number(&p["version"]["major"]),
        protocol_minor: number(&p["version"]["minor"]),
        gov_action_deposit: coin("governanceActionDeposit"),
        min_pool_cost: coin("minStakePoolCost"),
        coins_per_utxo_byte: number(&p["minUtxoDepositCoefficient"]),
        cost_models: Language::ALL.map(model).into(),
        price_memory: ratio(&p["scriptExecutionPrices"]["memory"]),
        price_steps: ratio(&p["scriptExecutionPrices"]["cpu"]),
        max_tx_ex_units: units("maxExecutionUnitsPerTransaction"),
        max_value_size: number(&p["maxValueSize"]),
        collateral_percent: number(&p["collateralPercentage"]),
        max_collateral_inputs: number(&p["maxCollateralInputs"]),
        drep_deposit: coin("delegateRepresentativeDeposit"),
        ref_script_cost_per_byte: ratio(&p["minFeeReferenceScripts"]["base"]),
        max_ref_script_size: number(&p["maxReferenceScriptsSize"]),
        ..ProtocolParams::public_network()
    }
}

fn drep(json: &Json) -> DRep {
    match &bytes(json)[..] {
        [0x82, 0, 0x58, 28, hash @ ..] => {
            DRep::Credential(Credential::Key(Hash28::from_slice(hash).unwrap()))
        }
        [0x82, 1, 0x58, 28, hash @ ..] => {
            DRep::Credential(Credential::Script(Hash28::from_slice(hash).unwrap()))
        }
        [0x81, 2] => DRep::AlwaysAbstain,
        [0x81, 3] => DRep::AlwaysNoConfidence,
        other => panic!("not a DRep: {other:?}"),
    }
}

fn credential(json: &Json) -> Credential {
    let DRep::Credential(credential) = drep(json) else { panic!("not a credential: {json}") };
    credential
}

/// The cases give only a pool's id.
pub fn bare_pool(id: Hash28) -> PoolParams {
    PoolParams {
        id,
        vrf: Hash32::of(&id.0),
        pledge: Lovelace::ZERO,
        cost: Lovelace::ZERO,
        margin: Ratio::ZERO,
        reward_address: RewardAddress { network: Network::Testnet, credential: Credential::Key(id) },
        owners: BTreeSet::new(),
        relays: Vec::new(),
        metadata: None,
    }
}

fn action_id(json: &Json) -> GovActionId {
    format!("{}#{}", text(&json["transactionId"]), json["proposalIndex"]).parse().unwrap()
}

fn open_action(id: GovActionId, action: GovAction, expires_after: Epoch) -> OpenAction {
    let return_address = bare_pool(Hash28::of(b"")).reward_address;
    let proposal = GovProposal { deposit: Lovelace::ZERO, return_address, action, anchor: Anchor::default() };
    OpenAction { id, proposal, proposed_in: Epoch(0), expires_after, votes: BTreeMap::new() }
}

/// The cases give only an open action's kind.
fn bare_action(kind: &str) -> GovAction {
    let (previous, guardrail) = (None, None);
    let change = |name| {
        let mut update = ParamUpdate::default();
        update.set(Param::named(name).unwrap(), ParamValue::Number(1)).unwrap();
        GovAction::ParameterChange { previous, update, guardrail }
    };
    match kind {
        "ProtocolParameters" => change("minPoolCost"),
        "ProtocolParameters(security-group)" => change("maxTxSize"),
        "ConstitutionalCommittee" => GovAction::NoConfidence { previous },
        "Constitution" => GovAction::NewConstitution { previous, constitution: Constitution::default() },
        "TreasuryWithdrawals" => GovAction::TreasuryWithdrawals { withdrawals: BTreeMap::new(), guardrail },
        "Orphan" | "Information" => GovAction::Info,
        fork => {
            let version =
                fork.strip_prefix("HardFork(").and_then(|rest| rest.strip_suffix(')')?.split_once('.'));
            let (major, minor) = version.unwrap_or_else(|| panic!("not a kind of action: {kind}"));
            GovAction::HardFork { previous, major: major.parse().unwrap(), minor: minor.parse().unwrap() }
        }
    }
}

fn governance(initial: &Json, params: &Json) -> GovState {
    let mut gov = GovState::default();
    gov.horizon = Some(TimeHorizon::Cardano);
    gov.params.action_lifetime = number(&params["governanceActionLifetime"]);
    gov.params.drep_activity = number(&params["delegateRepresentativeMaxIdleTime"]);
    gov.dormant_epochs = initial["governanceActivity"]["consecutiveDormantEpochs"].as_u64().unwrap_or(0);
    gov.constitution.guardrail = initial["guardrailScript"].as_str().map(|hash| hash.parse().unwrap());
    let lineages = [
        ("protocolParameters", Lineage::Parameters),
        ("hardFork", Lineage::HardFork),
        ("constitutionalCommittee", Lineage::Committee),
        ("constitution", Lineage::Constitution),
    ];
    for (key, lineage) in lineages {
        let root = initial["proposalsRoots"].get(key).filter(|id| !id.is_null());
        gov.roots.extend(root.map(|id| (lineage, action_id(id))));
    }
    for entry in items(&initial["proposals"]) {
        let open = open_action(action_id(&entry[0]), bare_action(text(&entry[1])), Epoch(number(&entry[2])));
        gov.actions.push(open.into());
    }
    let (mut members, mut add) = (BTreeMap::new(), BTreeMap::new());
    for entry in items(&initial["committee"]) {
        let cold = credential(&entry["coldCredential"]);
        match entry["validUntil"].as_u64() {
            Some(term) => members.insert(cold, Epoch(term)),
            None => add.insert(cold, Epoch(u64::MAX)),
        };
        let key = entry["status"].as_str().map(|status| match status {
            "resigned" => CommitteeKey::Resigned(None),
            _ => CommitteeKey::Hot(credential(&entry["status"])),
        });
        gov.committee_keys.extend(key.map(|key| (cold, key)));
    }
    // A member with no term is one whom an open action proposes.
    let (remove, threshold) = (BTreeSet::new(), Ratio::ONE);
    let election = GovAction::UpdateCommittee { previous: None, remove, add, threshold };
    gov.actions
        .push(open_action(GovActionId { tx: Hash32::of(b"election"), index: 0 }, election, Epoch(0)).into());
    gov.committee = Some(Committee { members, threshold });
    gov
}

pub fn state(root: &Path, case: &Json, slot: Slot) -> LedgerState {
    let (initial, globals) = (&case["initialState"], testnet(432_000, PREPROD_START));
    let globals = reparo_ledger::Globals {
        network: if case["network"] == "mainnet" { Network::Mainnet } else { Network::Testnet },
        ..globals
    };
    let (settings, mut dreps) = (document(root, &case["protocolParameters"]), BTreeMap::new());
    let mut parts = LedgerParts::new(params(&settings));
    parts.epoch = globals.epoch_length.epoch_of(slot);
    parts.pots.treasury = Lovelace(initial["pots"]["treasury"].as_u64().unwrap_or(0));
    for id in items(&initial["pools"]) {
        parts.pools.push(Pool::new(bare_pool(text(id).parse().unwrap()), Lovelace::ZERO));
    }
    for entry in items(&initial["dreps"]) {
        let (deposit, expiry) = (Lovelace(number(&entry["deposit"])), Epoch(number(&entry["validUntil"])));
        parts.dreps.insert(credential(&entry["credential"]), deposit);
        dreps.insert(credential(&entry["credential"]), DRepState { deposit, expiry, anchor: None });
        parts.pots.deposits.0 += deposit.0;
    }
    for entry in items(&initial["accounts"]) {
        let account = Account {
            rewards: Lovelace(entry["rewards"].as_u64().unwrap_or(0)),
            deposit: Lovelace(number(&entry["deposit"])),
            pool: entry["pool"]["id"].as_str().map(|id| id.parse().unwrap()),
            drep: entry["drep"].get("id").map(drep),
        };
        parts.accounts.insert(credential(&entry["credential"]), account);
        parts.pots.deposits.0 += account.deposit.0;
    }
    let outputs = items(&initial["utxo"]).iter().map(|entry| {
        let reference = decode_all(&bytes(&entry["input"]), OutputRef::read).unwrap();
        (reference, Output::decode(&bytes(&entry["output"])).unwrap())
    });
    LedgerState::from_parts(globals, parts, outputs).unwrap().with_gov(governance(initial, &settings), dreps)
}

fn expected_predicate(expected: &Json) -> Option<&str> {
    let name =
        expected["predicate"].as_str().or(expected.get("decodingFailure").map(|_| "DeserialiseFailure"))?;
    Some(NAMES.iter().find(|(amaru, _)| *amaru == name).map_or(name, |(_, haskell)| haskell))
}

#[test]
fn scenarios_give_the_expected_predicate() {
    run_set("ledger-scenarios", |root, file| {
        let case = json(&root.join(file));
        let slot = Slot(number(&case["point"]["slot"]));
        let mut state = state(root, &case, slot);
        let (supply, digest) = (state.supply().total(), state.digest());
        let (result, expected) =
            (submit(&mut state, &bytes(&case["transaction"]), slot), expected_predicate(&case["expected"]));

        assert_eq!(state.supply().total(), supply, "{file}");
        assert_eq!(state.digest() == digest, result.is_err(), "{file}");
        let reason = case["expected"]["description"].as_str().unwrap_or_default();
        match result.err() {
            Some(error) if !error.to_string().contains(reason) => {
                Err(format!("expected {reason}, found {error}"))
            }
            error if error.as_ref().map(TxError::predicate).as_deref() == expected => Ok(()),
            Some(error) => Err(format!("expected {expected:?}, found {error}")),
            None => Err(format!("expected {expected:?}, but it was accepted")),
        }
    });
}

#[test]
fn our_public_parameters_are_preprods() {
    let Some(root) = vectors::set("ledger-scenarios") else { return };
    let preprod = params(&json(&root.join("common/protocolParameters/preprod-conway-v10.json")));
    // Mainnet halved this one; the file has not.
    assert_eq!(
        ProtocolParams { min_pool_cost: Lovelace::ada(170), ..preprod },
        ProtocolParams::public_network()
    );
}
