//! UTXOW (`Babbage/Rules/Utxow.hs`): a transaction carries the witnesses that it needs, and no spare
//! script, datum or redeemer. It assumes that the signatures themselves were verified.

use std::collections::{BTreeMap, BTreeSet};

use reparo_primitives::{Hash28, Hash32, cbor};

use super::{Checked, Purpose, Resolved, ScriptUse, TxError, forbid, require, resolved::PlutusUse};
use crate::{Certificate, Credential, Datum, Language, Output, OutputRef, ProtocolParams, Script, plutus};

pub(super) fn check(
    params: &ProtocolParams,
    resolved: &Resolved<'_>,
    collateral: &[(OutputRef, Output)],
) -> Checked {
    check_signers(resolved, collateral)?;
    let uses: Vec<_> = resolved.script_uses().collect();
    check_scripts(resolved, &uses)?;
    let witnesses = resolved.tx.witnesses();
    forbid(plutus::first_malformed(params, witnesses.scripts.values()), TxError::MalformedScript)?;
    let plutus: Vec<_> = uses.into_iter().filter_map(|used| resolved.as_plutus(used)).collect();
    check_datums(resolved, &plutus)?;
    check_redeemers(resolved, &plutus)?;
    let languages = plutus.iter().map(|(_, script)| script.language).collect();
    let expected = script_data_hash(params, &witnesses.redeemers_cbor, &witnesses.datums_cbor, &languages);
    let declared = resolved.tx.body().script_data_hash;
    require(declared == expected, || match params.has_version_11() {
        true => TxError::ScriptIntegrityMismatch { declared, expected },
        false => TxError::WrongScriptDataHash { declared, expected },
    })
}

/// `validateNeededWitnesses`
fn check_signers(resolved: &Resolved<'_>, collateral: &[(OutputRef, Output)]) -> Checked {
    let body = resolved.tx.body();
    let signers: BTreeSet<_> = resolved.tx.witnesses().keys.iter().map(|witness| witness.signer).collect();
    let owners = body.certificates.iter().filter_map(|certificate| match certificate {
        Certificate::RegisterPool(pool) => Some(&pool.owners),
        _ => None,
    });
    let mut needed = (resolved.purposes().filter_map(|(_, purpose)| purpose.guard()))
        .chain(collateral.iter().filter_map(|(_, output)| output.address().spender()))
        .filter(|credential| !credential.is_script())
        .map(Credential::hash)
        .chain(owners.flatten().chain(&body.required_signers).copied());
    forbid(needed.find(|key| !signers.contains(key)), TxError::MissingSignature)
}

/// `babbageMissingScripts` and `validateFailedBabbageScripts`
fn check_scripts(resolved: &Resolved<'_>, uses: &[ScriptUse<'_>]) -> Checked {
    let (body, witnesses) = (resolved.tx.body(), resolved.tx.witnesses());
    let needed: BTreeSet<_> = uses.iter().map(|used| used.hash).collect();
    let signed =
        |key: &Hash28| witnesses.keys.iter().any(|witness| !witness.bootstrap && witness.signer == *key);
    for hash in &needed {
        if let Script::Native { script, .. } = resolved.script(hash).ok_or(TxError::MissingScript(*hash))? {
            require(script.holds(&signed, body.valid_from, body.valid_until), || {
                TxError::NativeScriptFails(*hash)
            })?;
        }
    }
    let is_spare = |hash: &Hash28| !needed.contains(hash) || resolved.ref_scripts.contains_key(hash);
    forbid(witnesses.scripts.keys().copied().find(is_spare), TxError::ExtraScript)
}

/// `missingRequiredDatums` (`Alonzo/Rules/Utxow.hs`)
fn check_datums(resolved: &Resolved<'_>, uses: &[PlutusUse<'_>]) -> Checked {
    let (body, attached) = (resolved.tx.body(), &resolved.tx.witnesses().datums);
    let mut allowed = BTreeSet::new();
    for (used, script) in uses {
        let Purpose::Spend(reference, output) = used.purpose else { continue };
        match output.datum() {
            Some(Datum::Hash(hash)) if attached.contains_key(&hash) => _ = allowed.insert(hash),
            Some(Datum::Hash(hash)) => return Err(TxError::MissingDatum(hash)),
            None if script.language < Language::PlutusV3 => {
                return Err(TxError::InputWithoutDatum(*reference));
            }
            None | Some(Datum::Inline(_)) => {}
        }
    }
    if !attached.is_empty() {
        let referenced = resolved.references.iter().map(|(_, output)| output);
        let named = body.outputs.iter().chain(&body.collateral_return).chain(referenced);
        allowed.extend(named.filter_map(Output::datum_hash));
    }
    forbid(attached.keys().copied().find(|hash| !allowed.contains(hash)), TxError::ExtraDatum)
}

/// `hasExactSetOfRedeemers` (`Alonzo/Rules/Utxow.hs`)
fn check_redeemers(resolved: &Resolved<'_>, uses: &[PlutusUse<'_>]) -> Checked {
    let redeemers = &resolved.tx.witnesses().redeemers;
    let needed: BTreeMap<_, _> = uses.iter().map(|(used, _)| (used.pointer, used.hash)).collect();
    let missing = needed.iter().find(|(pointer, _)| !redeemers.contains_key(pointer));
    forbid(missing, |(pointer, script)| TxError::MissingRedeemer { pointer: *pointer, script: *script })?;
    forbid(redeemers.keys().copied().find(|pointer| !needed.contains_key(pointer)), TxError::ExtraRedeemer)
}

/// `hashScriptIntegrity` (`Alonzo/Tx.hs`), over the two witness fields; an absent one is empty.
pub(crate) fn script_data_hash(
    params: &ProtocolParams,
    redeemers: &[u8],
    datums: &[u8],
    languages: &BTreeSet<Language>,
) -> Option<Hash32> {
    const EMPTY_MAP: &[u8] = &[0xa0];
    if redeemers.is_empty() && datums.is_empty() && languages.is_empty() {
        return None;
    }
    let redeemers = if redeemers.is_empty() { EMPTY_MAP } else { redeemers };
    Some(Hash32::of_parts(&[redeemers, datums, &language_views(params, languages)]))
}

/// `encodeLangViews`. V1's key and value are encoded twice, a kept mistake that also sorts it last.
fn language_views(params: &ProtocolParams, languages: &BTreeSet<Language>) -> Vec<u8> {
    cbor::encode(|w| {
        w.map(languages.len());
        for (language, key) in [(Language::PlutusV2, 1u8), (Language::PlutusV3, 2)] {
            if languages.contains(&language) {
                w.uint(key).item(&params.cost_models.get(&language));
            }
        }
        if languages.contains(&Language::PlutusV1) {
            w.bytes([0]).bytes(cbor::encode(|w| match params.cost_models.get(&Language::PlutusV1) {
                Some(model) => _ = model.iter().fold(w.begin_array(), |w, cost| w.int(*cost)).end(),
                None => _ = w.null(),
            }));
        }
    })
}
