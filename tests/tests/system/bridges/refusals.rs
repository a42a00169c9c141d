//! The refusals that `submission` does not provoke on a node. Each has the code whose title in Ogmios's schema
//! names the same fault, and is noted so that its data is held to that schema.

use reparo_bridges::ogmios::refusal;
use reparo_ledger::{
    ExUnits, GovActionId, GovError, Language, Network, OutputRef, TimeHorizon, TxError, Voter,
};
use reparo_primitives::{Epoch, Hash32, Lovelace, Slot};
use reparo_tests::answers::note;
use serde_json::json;

use super::{History, history::spend};

pub fn check(history: &History) {
    use TxError::*;
    let (tx, account) = (&history.rich, history.account);
    let (credential, hash, digest) = (account.credential, account.credential.hash(), Hash32::of(b""));
    let (at, one, two) = (OutputRef { tx: digest, index: 1 }, Lovelace(1), Lovelace(2));
    let (action, voter, units) =
        (GovActionId { tx: digest, index: 1 }, Voter::Pool(hash), ExUnits::default());
    let (found, expected) = (Network::Mainnet, Network::Testnet);
    for (code, cause) in [
        (3100, InvalidSignature { signer: tx.witnesses().keys[0].signer }),
        (3102, MissingScript(hash)),
        (3103, NativeScriptFails(hash)),
        (3105, MissingAuxHash(digest)),
        (3106, MissingAux(digest)),
        (3107, WrongAuxHash { declared: digest, found: digest }),
        (3108, MetadataTooLong { label: 1, size: 65 }),
        (3110, ExtraRedeemer(spend(0))),
        (3111, MissingDatum(digest)),
        (3113, ScriptIntegrityMismatch { declared: None, expected: Some(digest) }),
        (3114, InputWithoutDatum(at)),
        (3115, NoCostModel(Language::PlutusV2)),
        (3116, MalformedScript(hash)),
        (3119, TooLarge { size: 2, max: 1 }),
        (3120, ValueTooBig { size: 2, max: 1 }),
        (3121, NoInputs),
        (3123, ValueNotConserved { unit: format!("of asset {hash}00"), consumed: 1, produced: u128::MAX }),
        (3124, WrongNetworkInBody { found, expected }),
        (3124, WrongNetworkInWithdrawal { found, expected }),
        (3124, WrongNetworkInPool { found, expected }),
        (3128, InsufficientCollateral { found: -1, required: 1 }),
        (3129, CollateralAtScript(at)),
        (3130, BeyondHorizon { until: Slot(2), horizon: Slot(1), setting: TimeHorizon::Cardano }),
        (3131, TooManyCollateralInputs { count: 4, max: 3 }),
        (3132, NoCollateral),
        (3133, CollateralHasAssets(tx.body().outputs[3].value())),
        (3134, ExUnitsTooBig { declared: units, max: units }),
        (3135, WrongTotalCollateral { found: 1, declared: two }),
        (3136, ScriptsPass),
        (3137, GovError::DisallowedVoter { voter, action }.into()),
        (3139, GovError::EmptyUpdate { index: 0 }.into()),
        (3142, WrongRetirementEpoch { epoch: Epoch(0), earliest: Epoch(4), latest: Epoch(21) }),
        (3143, PoolCostTooLow { cost: one, min: two }),
        (3146, NotRegistered(credential)),
        (3146, GovError::UnknownReturnAccount(account).into()),
        (3147, RewardsLeft { credential, balance: one }),
        (3150, WithdrawalWithoutDRep(credential)),
        (3151, RefundIncorrect { found: one, expected: two }),
        (3152, DRepAlreadyRegistered(credential)),
        (3153, DRepNotRegistered(credential)),
        (3154, GovError::UnknownMember(credential).into()),
        (3156, GovError::AddedAndRemoved(credential).into()),
        (3157, GovError::TermOver { member: credential, term: Epoch(1) }.into()),
        (3158, TreasuryMismatch { declared: one, actual: two }),
        (3160, GovError::Expired { voter, action }.into()),
        (3163, GovError::WrongGuardrail { found: None, expected: Some(hash) }.into()),
        (3164, SpentAndReferenced(at)),
        (3165, GovError::ProposalInBootstrap { index: 0 }.into()),
        (3166, RefScriptsTooBig { size: 2, max: 1 }),
        (3167, GovError::UnelectedVoter(credential).into()),
        (3168, GovError::NothingWithdrawn { index: 0 }.into()),
        (3997, VrfKeyTaken { pool: hash, vrf: digest }),
    ] {
        let error = refusal(&cause, tx, history.bench.tip().ledger()).to_json();
        assert_eq!((&error["code"], &error["message"]), (&json!(code), &json!(cause.to_string())));
        let reply = json!({ "jsonrpc": "2.0", "method": "submitTransaction", "error": error });
        note(json!({ "server": "ogmios", "body": reply.to_string() }));
    }
}
