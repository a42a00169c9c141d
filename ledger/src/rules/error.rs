//! Why a transaction is refused. Each message opens with the name of upstream's predicate failure.

use reparo_primitives::{Epoch, Hash28, Hash32, Lovelace, PoolId, Slot, cbor::DecodeError};

use crate::{
    Credential, ExUnits, GovError, Language, Network, OutputRef, RedeemerPointer, ScriptFailure, TimeHorizon,
    Value,
};

pub(crate) fn or_none(value: &Option<impl ToString>) -> String {
    value.as_ref().map_or("none".into(), ToString::to_string)
}

/// Amounts are lovelace and sizes are bytes.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TxError {
    #[error("DeserialiseFailure: {0}")]
    Malformed(#[from] DecodeError),
    #[error(transparent)]
    Gov(#[from] GovError),
    /// No rule returns this. It stays for the callers that name it.
    #[error("NotSupported: {0}")]
    NotSupported(&'static str),

    #[error("InputSetEmptyUTxO: a transaction must spend at least one output")]
    NoInputs,
    #[error("BadInputsUTxO: output {0} is already spent or does not exist")]
    UnknownInput(OutputRef),
    #[error("BabbageNonDisjointRefInputs: output {0} is both spent and referenced")]
    SpentAndReferenced(OutputRef),
    #[error("OutsideValidityIntervalUTxO: valid from slot {from}, but this is slot {slot}")]
    NotYetValid { from: Slot, slot: Slot },
    #[error("OutsideValidityIntervalUTxO: valid before slot {until}, but this is slot {slot}")]
    Expired { until: Slot, slot: Slot },
    #[error(
        "OutsideForecast: valid before slot {until}, but scripts are shown no time from slot {horizon} on \
         (TimeTranslationPastHorizon); end it sooner. This chain's timeHorizon is \"{setting}\""
    )]
    BeyondHorizon { until: Slot, horizon: Slot, setting: TimeHorizon },
    #[error("MaxTxSizeUTxO: the transaction has {size} bytes, over the limit of {max}")]
    TooLarge { size: u64, max: u64 },
    #[error("ExUnitsTooBigUTxO: the budgets add up to {declared}, over the limit of {max}")]
    ExUnitsTooBig { declared: ExUnits, max: ExUnits },
    #[error("ConwayTxRefScriptsSizeTooBig: the reference scripts have {size} bytes, over the limit of {max}")]
    RefScriptsTooBig { size: u64, max: u64 },
    #[error("FeeTooSmallUTxO: the fee is {fee} lovelace, below the minimum of {min}")]
    FeeTooSmall { fee: Lovelace, min: Lovelace },
    #[error("ValueNotConservedUTxO: the transaction consumes {consumed} {unit} but produces {produced}")]
    ValueNotConserved { unit: String, consumed: u128, produced: u128 },
    #[error("ConwayTreasuryValueMismatch: the treasury holds {actual} lovelace, not {declared}")]
    TreasuryMismatch { declared: Lovelace, actual: Lovelace },
    #[error("WrongNetworkInTxBody: the transaction is for {found}, but this is {expected}")]
    WrongNetworkInBody { found: Network, expected: Network },
    #[error("WrongNetworkWithdrawal: a withdrawal's address is for {found}, but this is {expected}")]
    WrongNetworkInWithdrawal { found: Network, expected: Network },

    #[error("WrongNetwork: an output's address is for {found}, but this is {expected}")]
    WrongNetworkInOutput { found: Network, expected: Network },
    #[error("BabbageOutputTooSmallUTxO: an output holds {found} lovelace, below its minimum of {min}")]
    OutputTooSmall { found: Lovelace, min: Lovelace },
    #[error(
        "OutputTooBigUTxO: an output's value has {size} bytes, over the limit of {max}; split its assets"
    )]
    ValueTooBig { size: u64, max: u64 },
    #[error(
        "OutputBootAddrAttrsTooBig: a Byron address has {size} bytes of attributes, over the limit of {max}"
    )]
    ByronAttributesTooBig { size: usize, max: usize },
    #[error("MalformedReferenceScripts: script {0} in an output is not a Plutus program of its language")]
    MalformedReferenceScript(Hash28),

    #[error("NoCollateralInputs: a transaction that runs Plutus needs collateral")]
    NoCollateral,
    #[error("TooManyCollateralInputs: there are {count}, over the limit of {max}")]
    TooManyCollateralInputs { count: u64, max: u64 },
    #[error("ScriptsNotPaidUTxO: collateral {0} is locked by a script; use an output that a key holds")]
    CollateralAtScript(OutputRef),
    #[error("CollateralContainsNonADA: the collateral return must give back exactly the assets of {0}")]
    CollateralHasAssets(Value),
    #[error("InsufficientCollateral: the collateral is {found} lovelace, below the {required} required")]
    InsufficientCollateral { found: i128, required: u128 },
    #[error("IncorrectTotalCollateralField: the collateral is {found} lovelace, not {declared}")]
    WrongTotalCollateral { found: i128, declared: Lovelace },

    #[error("InvalidWitnessesUTXOW: the signature of key {signer} is not for this transaction")]
    InvalidSignature { signer: Hash28 },
    #[error("MissingVKeyWitnessesUTXOW: key {0} must sign")]
    MissingSignature(Hash28),
    #[error("MissingScriptWitnessesUTXOW: script {0} must be attached or referenced")]
    MissingScript(Hash28),
    #[error("ExtraneousScriptWitnessesUTXOW: script {0} is attached, but is unused or also referenced")]
    ExtraScript(Hash28),
    #[error("ScriptWitnessNotValidatingUTXOW: the signers and validity interval do not satisfy script {0}")]
    NativeScriptFails(Hash28),
    #[error("MalformedScriptWitnesses: script {0} is not a Plutus program of its language")]
    MalformedScript(Hash28),
    #[error("UnspendableUTxONoDatumHash: output {0} has no datum, which Plutus V1 and V2 require")]
    InputWithoutDatum(OutputRef),
    #[error("MissingRequiredDatums: the datum with hash {0} must be attached")]
    MissingDatum(Hash32),
    #[error("NotAllowedSupplementalDatums: no output names the attached datum with hash {0}")]
    ExtraDatum(Hash32),
    #[error("MissingRedeemers: {pointer} runs script {script} and needs a redeemer")]
    MissingRedeemer { pointer: RedeemerPointer, script: Hash28 },
    #[error("ExtraRedeemers: {0} has a redeemer but runs no Plutus script")]
    ExtraRedeemer(RedeemerPointer),
    #[error(
        "PPViewHashesDontMatch: the script data hash is {}, but should be {}; use this network's cost models",
        or_none(.declared), or_none(.expected)
    )]
    WrongScriptDataHash { declared: Option<Hash32>, expected: Option<Hash32> },

    #[error("MissingTxBodyMetadataHash: the body must declare the auxiliary data's hash, {0}")]
    MissingAuxHash(Hash32),
    #[error("MissingTxMetadata: the body declares auxiliary data with hash {0}, but there is none")]
    MissingAux(Hash32),
    #[error("ConflictingMetadataHash: the auxiliary data has hash {found}, not {declared}")]
    WrongAuxHash { declared: Hash32, found: Hash32 },
    #[error("InvalidMetadata: label {label} has a string of {size} bytes, over the limit of 64; split it")]
    MetadataTooLong { label: u64, size: usize },
    #[error("InvalidMetadata: auxiliary script {0} is not a Plutus program of its language")]
    MalformedAuxScript(Hash28),
    #[error("MissingTxBodyMetadataHash: the transaction is marked as redacted, but never had auxiliary data")]
    NothingErased,

    #[error("WithdrawalsNotInRewardsCERTS: {0} is not registered")]
    WithdrawalFromUnknown(Credential),
    #[error(
        "WithdrawalsNotInRewardsCERTS: {credential} must withdraw all its {balance} lovelace, not {amount}"
    )]
    PartialWithdrawal { credential: Credential, amount: Lovelace, balance: Lovelace },
    #[error("ConwayWdrlNotDelegatedToDRep: {0} must first delegate its vote, for instance to always-abstain")]
    WithdrawalWithoutDRep(Credential),
    #[error("StakeKeyRegisteredDELEG: {0} is already registered")]
    AlreadyRegistered(Credential),
    #[error("StakeKeyNotRegisteredDELEG: {0} is not registered")]
    NotRegistered(Credential),
    #[error(
        "StakeKeyHasNonZeroRewardAccountBalanceDELEG: {credential} must first withdraw {balance} lovelace"
    )]
    RewardsLeft { credential: Credential, balance: Lovelace },
    #[error("IncorrectDepositDELEG: the deposit is {expected} lovelace, not {found}")]
    WrongDeposit { found: Lovelace, expected: Lovelace },
    #[error("DelegateeStakePoolNotRegisteredDELEG: pool {0} is not registered")]
    DelegateToUnknownPool(PoolId),
    #[error("DelegateeDRepNotRegisteredDELEG: DRep {0} is not registered")]
    DelegateToUnknownDRep(Credential),
    #[error("StakePoolCostTooLowPOOL: the cost is {cost} lovelace, below the minimum of {min}")]
    PoolCostTooLow { cost: Lovelace, min: Lovelace },
    #[error("WrongNetworkPOOL: the pool's reward address is for {found}, but this is {expected}")]
    WrongNetworkInPool { found: Network, expected: Network },
    #[error("PoolMedataHashTooBig: the metadata hash has {0} bytes, over the limit of 32")]
    PoolMetadataHashTooBig(usize),
    #[error("VRFKeyHashAlreadyRegistered: pool {pool} cannot take VRF key {vrf}, which is in use")]
    VrfKeyTaken { pool: PoolId, vrf: Hash32 },
    #[error("StakePoolNotRegisteredOnKeyPOOL: pool {0} is not registered")]
    RetireUnknownPool(PoolId),
    #[error("StakePoolRetirementWrongEpochPOOL: epoch {epoch} is not between {earliest} and {latest}")]
    WrongRetirementEpoch { epoch: Epoch, earliest: Epoch, latest: Epoch },
    #[error("ConwayDRepAlreadyRegistered: DRep {0} is already registered")]
    DRepAlreadyRegistered(Credential),
    #[error("ConwayDRepNotRegistered: DRep {0} is not registered")]
    DRepNotRegistered(Credential),
    #[error("ConwayDRepIncorrectDeposit: the deposit is {expected} lovelace, not {found}")]
    WrongDRepDeposit { found: Lovelace, expected: Lovelace },
    #[error("ConwayDRepIncorrectRefund: the refund is {expected} lovelace, not {found}")]
    WrongDRepRefund { found: Lovelace, expected: Lovelace },

    // From protocol version 11 on, these five take the place of `WithdrawalFromUnknown`, `PartialWithdrawal`,
    // `WrongDeposit` and `WrongScriptDataHash`.
    #[error("ConwayWithdrawalsMissingAccounts: {0} is not registered")]
    WithdrawalAccountMissing(Credential),
    #[error(
        "ConwayIncompleteWithdrawals: {credential} must withdraw all its {balance} lovelace, not {amount}"
    )]
    IncompleteWithdrawal { credential: Credential, amount: Lovelace, balance: Lovelace },
    #[error("DepositIncorrectDELEG: the deposit is {expected} lovelace, not {found}")]
    DepositIncorrect { found: Lovelace, expected: Lovelace },
    #[error("RefundIncorrectDELEG: the refund is {expected} lovelace, not {found}")]
    RefundIncorrect { found: Lovelace, expected: Lovelace },
    #[error(
        "ScriptIntegrityHashMismatch: the script data hash is {}, but should be {}; use this network's cost models",
        or_none(.declared), or_none(.expected)
    )]
    ScriptIntegrityMismatch { declared: Option<Hash32>, expected: Option<Hash32> },

    #[error(
        "CollectErrors: BadTranslation: ReferenceInputsNotDisjointFromInputs: PlutusV3 cannot be shown output {0} \
         as both spent and referenced"
    )]
    SpentAndReferencedInV3(OutputRef),
    #[error("CollectErrors: NoCostModel: this network has no cost model for {0}")]
    NoCostModel(Language),
    #[error("CollectErrors: BadTranslation: {language} cannot be shown {what}")]
    Untranslatable { language: Language, what: &'static str },
    #[error("ValidationTagMismatch: FailedUnexpectedly: {pointer}: {failure}")]
    ScriptFails { pointer: RedeemerPointer, failure: Box<ScriptFailure> },
    #[error(
        "ValidationTagMismatch: PassedUnexpectedly: the transaction is marked invalid, but no script fails"
    )]
    ScriptsPass,
}

impl TxError {
    /// The name of upstream's predicate failure, such as `BadInputsUTxO`.
    pub fn predicate(&self) -> String {
        self.to_string().chars().take_while(|letter| *letter != ':').collect()
    }
}
