//! A transaction or a certificate on its own. Whether its signers are the right ones needs a ledger.

use reparo_ledger::{Certificate, Delegatee, Output, Tx};
use reparo_primitives::Hash32;
use serde_json::{Value, json};

use super::{Findings, Inspected};

pub(super) fn inspect(bytes: &[u8]) -> Inspected {
    let tx = Tx::decode(bytes)?;
    let (body, witnesses) = (tx.body(), tx.witnesses());
    let mut findings = Findings::of("transaction").with(json!({
        "id": tx.id(),
        "size": tx.size(),
        "fee": body.fee,
        "valid_from": body.valid_from,
        "valid_until": body.valid_until,
        "inputs": body.inputs.iter().map(ToString::to_string).collect::<Vec<_>>(),
        "outputs": body.outputs.iter().map(output).collect::<Vec<_>>(),
        "certificates": body.certificates.iter().map(certificate).collect::<Vec<_>>(),
        "signers": witnesses.keys.iter().map(|witness| witness.signer).collect::<Vec<_>>(),
        "scripts": witnesses.scripts.keys().collect::<Vec<_>>(),
        "auxiliary_data_hash": body.aux_hash,
        "not_checked": "the ledger's rules, such as balance, fee and who must sign",
    }));
    if body.aux_hash != tx.aux_data().map(|aux| Hash32::of(aux.cbor())) {
        findings.problem("its auxiliary data is missing, or is not what the body declares".to_owned());
    }
    Ok(findings.with_problems(tx.verify().err().map(|error| error.to_string())))
}

pub(super) fn inspect_certificate(bytes: &[u8]) -> Inspected {
    Ok(Findings::of("certificate").with(certificate(&Certificate::decode(bytes)?)))
}

fn output(output: &Output) -> Value {
    let value = output.value();
    let assets = value.assets().iter().map(|(asset, quantity)| (asset.to_string(), quantity.to_string()));
    json!({
        "address": output.address().to_string(),
        "lovelace": value.lovelace,
        "assets": (!value.is_ada_only()).then(|| assets.collect::<Value>()),
        "datum_hash": output.datum_hash(),
    })
}

fn certificate(certificate: &Certificate) -> Value {
    use Certificate::*;
    let (action, credential, to) = match certificate {
        Register { credential, .. } => ("register stake", credential, None),
        Unregister { credential, .. } => ("unregister stake", credential, None),
        Delegate { credential, to } => ("delegate", credential, Some(*to)),
        RegisterAndDelegate { credential, to, .. } => ("register and delegate", credential, Some(*to)),
        RegisterDRep { credential, .. } => ("register DRep", credential, None),
        UnregisterDRep { credential, .. } => ("unregister DRep", credential, None),
        UpdateDRep { credential, .. } => ("update DRep", credential, None),
        AuthorizeCommittee { cold, .. } => ("authorize committee key", cold, None),
        ResignCommittee { cold, .. } => ("resign from committee", cold, None),
        RetirePool { pool, epoch } => {
            return json!({"action": "retire pool", "pool_id": pool, "epoch": epoch});
        }
        RegisterPool(pool) => {
            return json!({
                "action": "register pool",
                "pool_id": pool.id,
                "vrf_key_hash": pool.vrf,
                "pledge": pool.pledge,
                "cost": pool.cost,
                "margin": pool.margin,
                "reward_address": pool.reward_address.to_string(),
                "owners": pool.owners,
            });
        }
    };
    json!({"action": action, "credential": credential.to_string(), "pool_id": to.and_then(Delegatee::pool)})
}
