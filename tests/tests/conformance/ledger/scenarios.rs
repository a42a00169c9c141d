//! Amaru's single-transaction cases: the verdict, and the predicate of a refusal.

use std::{collections::BTreeSet, path::Path};

use reparo_ledger::{
    Account, Credential, DRep, ExUnits, Language, LedgerParts, LedgerState, Network, Output, OutputRef, Pool,
    PoolParams, ProtocolParams, RewardAddress, TxError,
};
use reparo_primitives::{Hash28, Hash32, Lovelace, Ratio, Slot, cbor::decode_all};
use reparo_tests::vectors;
use serde_json::Value as Json;

use super::{Difference, bytes, items, json, number, run_set, submit, testnet, text};

/// When slot 0 would have begun on preprod, had its slots always lasted one second.
const PREPROD_START: u64 = 1_655_683_200;

/// Amaru's name for a failure, and the Haskell ledger's, which is ours.
const NAMES: [(&str, &str); 8] = [
    ("DelegateeDRepNotRegistered", "DelegateeDRepNotRegisteredDELEG"),
    ("DelegateeStakePoolNotRegistered", "DelegateeStakePoolNotRegisteredDELEG"),
    ("DRepAlreadyRegistered", "ConwayDRepAlreadyRegistered"),
    ("MissingVerificationKeyWitnessesUTXOW", "MissingVKeyWitnessesUTXOW"),
    ("StakeCredentialInvalidPoolDelegation", "StakeKeyNotRegisteredDELEG"),
    ("StakeKeyHasNonZeroAccountBalance", "StakeKeyHasNonZeroRewardAccountBalanceDELEG"),
    ("StakeKeyRegistered", "StakeKeyRegisteredDELEG"),
    ("WrongNetworkInTxOutput", "WrongNetwork"),
];

fn params(root: &Path, source: &Json) -> ProtocolParams {
    let mut p = json(&root.join(text(&source["$ref"])));
    for (key, value) in source["$override"].as_object().into_iter().flatten() {
        p[key] = value.clone();
    }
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

fn state(root: &Path, case: &Json, slot: Slot) -> LedgerState {
    let (initial, globals) = (&case["initialState"], testnet(432_000, PREPROD_START));
    let mut parts = LedgerParts::new(params(root, &case["protocolParameters"]));
    parts.epoch = globals.epoch_length.epoch_of(slot);
    parts.pots.treasury = Lovelace(initial["pots"]["treasury"].as_u64().unwrap_or(0));
    for id in items(&initial["pools"]) {
        parts.pools.push(Pool::new(bare_pool(text(id).parse().unwrap()), Lovelace::ZERO));
    }
    for entry in items(&initial["dreps"]) {
        parts.dreps.insert(credential(&entry["credential"]), Lovelace(number(&entry["deposit"])));
        parts.pots.deposits.0 += number(&entry["deposit"]);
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
    LedgerState::from_parts(globals, parts, outputs).unwrap()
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
        match result.err() {
            error if error.as_ref().map(TxError::predicate).as_deref() == expected => Ok(()),
            Some(TxError::NotSupported(_)) => Err(Difference::Unsupported),
            Some(error) => Err(Difference::Other(format!("expected {expected:?}, found {error}"))),
            None => Err(Difference::Other(format!("expected {expected:?}, but it was accepted"))),
        }
    });
}

#[test]
fn our_public_parameters_are_preprods() {
    let Some(root) = vectors::set("ledger-scenarios") else { return };
    let preprod =
        params(&root, &serde_json::json!({"$ref": "common/protocolParameters/preprod-conway-v10.json"}));
    // Mainnet halved this one; the file has not.
    assert_eq!(
        ProtocolParams { min_pool_cost: Lovelace::ada(170), ..preprod },
        ProtocolParams::public_network()
    );
}
