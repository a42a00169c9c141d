//! The ledger's refusals under Ogmios's codes. The message is the ledger's own.
//!
//! The ledger stops at the first fault, so a list here has one item where Ogmios might give several.

use std::{collections::BTreeSet, fmt::Display};

use reparo_ledger::{
    Certificate, Credential, DRep, GovAction, GovError, LedgerState, Lineage, Network, Output,
    RedeemerPointer, RedeemerTag, Tx, TxError, Voter,
};
use serde_json::{Value as Json, json};

use super::{
    fault::Fault,
    json::{
        self, ada, anchor, bytes, certificates, credential, gov, hex, language, merged, network, object,
        output, pool_id, reference,
        tx::{spends, validity},
        units, validator, value,
    },
};

/// A code with its data. `None` for a refusal that Ogmios has no code for.
type Coded = Option<(i32, Json)>;

/// Also the code for what only Reparo refuses, such as the spending of an output that a repair holds.
pub fn of_mempool(cause: &impl Display) -> Fault {
    Fault::new(3997, cause).with(json!({ "error": cause.to_string() }))
}

pub fn refusal(cause: &TxError, tx: &Tx, ledger: &LedgerState) -> Fault {
    let coded = match cause {
        TxError::Gov(cause) => of_governance(cause, tx),
        _ => (of_witnesses(cause, tx).or_else(|| of_value(cause, tx)))
            .or_else(|| of_certificates(cause, tx, ledger)),
    };
    match coded {
        Some((code, data)) => Fault::new(code, cause).with(Some(data).filter(|data| !data.is_null())),
        None => of_mempool(cause),
    }
}

/// For the amounts that may be negative, or too large for any valid transaction.
fn wide_ada(amount: impl TryInto<i64>) -> Json {
    json!({ "ada": { "lovelace": amount.try_into().unwrap_or(i64::MAX) } })
}

fn of_witnesses(cause: &TxError, tx: &Tx) -> Coded {
    use TxError::*;
    Some(match cause {
        InvalidSignature { signer } => {
            let keys = tx.witnesses().keys.iter().filter(|witness| witness.signer == *signer);
            (3100, json!({ "invalidSignatories": keys.map(|witness| hex(witness.key.0)).collect::<Json>() }))
        }
        MissingSignature(key) => (3101, json!({ "missingSignatories": [key] })),
        MissingScript(hash) => (3102, json!({ "missingScripts": [hash] })),
        NativeScriptFails(hash) => (3103, json!({ "failingNativeScripts": [hash] })),
        ExtraScript(hash) => (3104, json!({ "extraneousScripts": [hash] })),
        MissingAuxHash(hash) => (3105, json!({ "metadata": { "hash": hash } })),
        MissingAux(hash) => (3106, json!({ "metadata": { "hash": hash } })),
        WrongAuxHash { declared, found } => {
            (3107, json!({ "provided": { "hash": declared }, "computed": { "hash": found } }))
        }
        MetadataTooLong { .. } | MalformedAuxScript(_) => (3108, Json::Null),
        MissingRedeemer { pointer, .. } => (3109, json!({ "missingRedeemers": [purpose(*pointer, tx)?] })),
        ExtraRedeemer(pointer) => (3110, json!({ "extraneousRedeemers": [validator(*pointer)] })),
        MissingDatum(hash) => (3111, json!({ "missingDatums": [hash] })),
        ExtraDatum(hash) => (3112, json!({ "extraneousDatums": [hash] })),
        WrongScriptDataHash { declared, expected } | ScriptIntegrityMismatch { declared, expected } => {
            (3113, json!({ "providedScriptIntegrity": declared, "computedScriptIntegrity": expected }))
        }
        InputWithoutDatum(at) => (3114, json!({ "orphanScriptInputs": [reference(at)] })),
        NoCostModel(missing) => (3115, json!({ "missingCostModels": [language(Some(*missing))] })),
        MalformedScript(hash) | MalformedReferenceScript(hash) => {
            (3116, json!({ "malformedScripts": [hash] }))
        }
        BeyondHorizon { until, .. } => (3130, json!({ "unforeseeableSlot": until.0 })),
        ExUnitsTooBig { declared, max } => (
            3134,
            json!({ "providedExecutionUnits": units(*declared), "maximumExecutionUnits": units(*max) }),
        ),
        ScriptFails { .. } | ScriptsPass => {
            (3136, json!({ "declaredSpending": spends(tx), "mismatchReason": cause.to_string() }))
        }
        RefScriptsTooBig { size, max } => (
            3166,
            json!({ "measuredReferenceScriptsSize": bytes(*size), "maximumReferenceScriptsSize": bytes(*max) }),
        ),
        _ => return None,
    })
}

fn purpose(pointer: RedeemerPointer, tx: &Tx) -> Option<Json> {
    let (body, index) = (tx.body(), pointer.index as usize);
    let subject = match pointer.tag {
        RedeemerTag::Spend => json!({ "outputReference": reference(body.inputs.iter().nth(index)?) }),
        RedeemerTag::Mint => {
            let policies: BTreeSet<_> = body.mint.keys().map(|asset| asset.policy).collect();
            json!({ "policy": policies.iter().nth(index)? })
        }
        RedeemerTag::Certificate => {
            json!({ "certificate": certificates::certificate(body.certificates.get(index)?).first()? })
        }
        RedeemerTag::Withdrawal => json!({ "rewardAccount": body.withdrawals.keys().nth(index)? }),
        RedeemerTag::Vote => json!({ "issuer": gov::voter(*tx.votes().keys().nth(index)?) }),
        RedeemerTag::Propose => json!({ "proposal": gov::proposal(tx.proposals().get(index)?) }),
    };
    Some(merged(json!({ "purpose": validator(pointer)["purpose"] }), subject))
}

fn wrong_network(expected: Network, kind: &str, entities: Option<Json>) -> (i32, Json) {
    let (expected, kind) = (Some(network(expected)), Some(json!(kind)));
    (
        3124,
        object([("expectedNetwork", expected), ("discriminatedType", kind), ("invalidEntities", entities)]),
    )
}

fn of_value(cause: &TxError, tx: &Tx) -> Coded {
    use TxError::*;
    let body = tx.body();
    let outputs = || body.outputs.iter().chain(&body.collateral_return);
    Some(match cause {
        UnknownInput(at) => (3117, json!({ "unknownOutputReferences": [reference(at)] })),
        NotYetValid { slot, .. } | Expired { slot, .. } => {
            (3118, json!({ "validityInterval": validity(body), "currentSlot": slot.0 }))
        }
        TooLarge { size, max } => {
            (3119, json!({ "measuredTransactionSize": bytes(*size), "maximumTransactionSize": bytes(*max) }))
        }
        ValueTooBig { .. } => {
            let weight = |each: &&Output| {
                each.value().assets().keys().map(|asset| asset.name.as_bytes().len() + 2).sum::<usize>()
            };
            (3120, json!({ "excessivelyLargeOutputs": [output(outputs().max_by_key(weight)?)] }))
        }
        NoInputs => (3121, Json::Null),
        FeeTooSmall { fee, min } => {
            (3122, json!({ "minimumRequiredFee": ada(*min), "providedFee": ada(*fee) }))
        }
        ValueNotConserved { unit, consumed, produced } => {
            let side = |quantity: u128| match unit
                .strip_prefix("of asset ")
                .and_then(|id| id.split_at_checked(56))
            {
                Some((policy, name)) => merged(
                    wide_ada(0),
                    json!({ policy: { name: u64::try_from(quantity).unwrap_or(u64::MAX) } }),
                ),
                None => wide_ada(quantity),
            };
            (3123, json!({ "valueConsumed": side(*consumed), "valueProduced": side(*produced) }))
        }
        WrongNetworkInBody { expected, .. } => wrong_network(*expected, "transaction", None),
        WrongNetworkInOutput { expected, .. } => {
            let foreign = outputs().map(Output::address).filter(|address| address.network() != *expected);
            wrong_network(*expected, "address", Some(foreign.map(|address| json!(address)).collect()))
        }
        WrongNetworkInWithdrawal { expected, .. } => {
            let foreign = body.withdrawals.keys().filter(|account| account.network != *expected);
            wrong_network(*expected, "rewardAccount", Some(foreign.map(|account| json!(account)).collect()))
        }
        OutputTooSmall { found, min } => {
            let small =
                outputs().filter(|each| each.lovelace() == *found).max_by_key(|each| each.cbor().len())?;
            (
                3125,
                json!({ "insufficientlyFundedOutputs": [{ "output": output(small), "minimumRequiredValue": ada(*min) }] }),
            )
        }
        ByronAttributesTooBig { .. } => {
            let longest = outputs()
                .filter(|each| each.address().is_byron())
                .max_by_key(|each| each.address_bytes().len());
            (3126, json!({ "bootstrapOutputs": [output(longest?)] }))
        }
        InsufficientCollateral { found, required } => (
            3128,
            json!({ "providedCollateral": wide_ada(*found), "minimumRequiredCollateral": wide_ada(*required) }),
        ),
        CollateralAtScript(at) => (3129, json!({ "unsuitableCollateralInputs": [reference(at)] })),
        TooManyCollateralInputs { count, max } => {
            (3131, json!({ "maximumCollateralInputs": max, "countedCollateralInputs": count }))
        }
        NoCollateral => (3132, Json::Null),
        CollateralHasAssets(held) => (3133, json!({ "unsuitableCollateralValue": value(held) })),
        WrongTotalCollateral { found, declared } => (
            3135,
            json!({ "declaredTotalCollateral": ada(*declared), "computedTotalCollateral": wide_ada(*found) }),
        ),
        TreasuryMismatch { declared, actual } => {
            (3158, json!({ "providedWithdrawal": ada(*declared), "computedWithdrawal": ada(*actual) }))
        }
        SpentAndReferenced(at) | SpentAndReferencedInV3(at) => {
            (3164, json!({ "conflictingReferences": [reference(at)] }))
        }
        _ => return None,
    })
}

fn of_certificates(cause: &TxError, tx: &Tx, ledger: &LedgerState) -> Coded {
    use TxError::*;
    let body = tx.body();
    let pools = || {
        body.certificates
            .iter()
            .filter_map(|each| if let Certificate::RegisterPool(pool) = each { Some(pool) } else { None })
    };
    let drep = |who: &Credential| certificates::drep(DRep::Credential(*who));
    Some(match cause {
        WrongNetworkInPool { expected, .. } => {
            let foreign = pools().filter(|pool| pool.reward_address.network != *expected);
            wrong_network(
                *expected,
                "stakePoolCertificate",
                Some(foreign.map(|pool| pool_id(&pool.id)).collect()),
            )
        }
        DelegateToUnknownPool(id) | RetireUnknownPool(id) => {
            (3140, json!({ "unknownStakePool": pool_id(id) }))
        }
        WithdrawalFromUnknown(who)
        | WithdrawalAccountMissing(who)
        | PartialWithdrawal { credential: who, .. }
        | IncompleteWithdrawal { credential: who, .. } => {
            let mut wrong = body.withdrawals.clone();
            wrong.retain(|account, _| account.credential == *who);
            (3141, json!({ "incompleteWithdrawals": gov::withdrawals(&wrong) }))
        }
        WrongRetirementEpoch { epoch, latest, .. } => (
            3142,
            json!({ "currentEpoch": ledger.epoch().0, "declaredEpoch": epoch.0, "firstInvalidEpoch": latest.next().0 }),
        ),
        PoolCostTooLow { cost, min } => {
            (3143, json!({ "minimumStakePoolCost": ada(*min), "declaredStakePoolCost": ada(*cost) }))
        }
        PoolMetadataHashTooBig(size) => {
            let pool =
                pools().find(|pool| pool.metadata.as_ref().is_some_and(|given| given.hash.len() == *size))?;
            (
                3144,
                json!({ "infringingStakePool": { "id": pool_id(&pool.id) }, "computedMetadataHashSize": bytes(*size as u64) }),
            )
        }
        AlreadyRegistered(who) => (3145, credential("knownCredential", *who)),
        NotRegistered(who) => (3146, credential("unknownCredential", *who)),
        RewardsLeft { balance, .. } => (3147, json!({ "nonEmptyRewardAccountBalance": ada(*balance) })),
        WithdrawalWithoutDRep(who) => (3150, json!({ "marginalizedCredentials": [who.hash()] })),
        WrongDeposit { found, expected }
        | DepositIncorrect { found, expected }
        | RefundIncorrect { found, expected }
        | WrongDRepDeposit { found, expected }
        | WrongDRepRefund { found, expected } => {
            (3151, json!({ "providedDeposit": ada(*found), "expectedDeposit": ada(*expected) }))
        }
        DRepAlreadyRegistered(who) => (3152, json!({ "knownDelegateRepresentative": drep(who) })),
        DRepNotRegistered(who) | DelegateToUnknownDRep(who) => {
            (3153, json!({ "unknownDelegateRepresentative": drep(who) }))
        }
        _ => return None,
    })
}

fn of_governance(cause: &GovError, tx: &Tx) -> Coded {
    use GovError::*;
    let vote =
        |voter: &Voter, action| json!([{ "proposal": gov::action_id(action), "voter": gov::voter(*voter) }]);
    Some(match cause {
        WrongNetworkInReturn { address, expected } | WrongNetworkInPayee { address, expected } => {
            wrong_network(*expected, "rewardAccount", Some(json!([address])))
        }
        DisallowedVoter { voter, action } | VoteInBootstrap { voter, action } => {
            (3137, json!({ "unauthorizedVotes": vote(voter, action) }))
        }
        UnknownAction(action) => (3138, json!({ "unknownProposals": [gov::action_id(action)] })),
        EmptyUpdate { .. } | ZeroParameter { .. } => (3139, Json::Null),
        UnknownReturnAccount(account) | UnknownPayee(account) => {
            (3146, credential("unknownCredential", account.credential))
        }
        Resigned(cold) | UnknownMember(cold) => {
            (3154, json!({ "unknownConstitutionalCommitteeMember": credential("id", *cold) }))
        }
        WrongDeposit { found, expected } => {
            (3155, json!({ "providedDeposit": ada(*found), "expectedDeposit": ada(*expected) }))
        }
        AddedAndRemoved(cold) => (3156, json!({ "conflictingMembers": [credential("id", *cold)] })),
        TermOver { member, .. } => (3157, json!({ "alreadyRetiredMembers": [credential("id", *member)] })),
        WrongPrevious { index, previous, .. } => {
            let proposal = tx.proposals().get(usize::from(*index))?;
            let fields = [
                ("metadata", Some(anchor(&proposal.anchor))),
                ("type", Some(json!(lineage(&proposal.action)?))),
                ("invalidPreviousProposal", previous.as_ref().map(gov::action_id)),
            ];
            (3159, json!({ "invalidOrMissingPreviousProposals": [object(fields)] }))
        }
        Expired { voter, action } => (3160, json!({ "invalidVotes": vote(voter, action) })),
        VersionCannotFollow { version, after, .. } => (
            3162,
            json!({ "proposedVersion": json::version(*version), "currentVersion": json::version(*after) }),
        ),
        WrongGuardrail { found, expected } => {
            (3163, json!({ "providedHash": found, "expectedHash": expected }))
        }
        ProposalInBootstrap { .. } => (3165, Json::Null),
        UnknownVoter(voter) => (3167, json!({ "unknownVoters": [gov::voter(*voter)] })),
        UnelectedVoter(hot) => (3167, json!({ "unknownVoters": [gov::voter(Voter::Committee(*hot))] })),
        NothingWithdrawn { .. } => (3168, Json::Null),
        _ => return None,
    })
}

fn lineage(action: &GovAction) -> Option<&'static str> {
    Some(match action.lineage()? {
        Lineage::Parameters => "protocolParametersUpdate",
        Lineage::HardFork => "hardForkInitiation",
        Lineage::Committee => "constitutionalCommittee",
        Lineage::Constitution => "constitution",
    })
}
