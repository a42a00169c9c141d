//! A block, with the settlements that precede it shown as its first transactions.

use reparo_chain::Block;
use reparo_primitives::cbor::DecodeError;
use reparo_store::Issued;
use serde_json::{Value as Json, json};

use super::{ada, bytes, hex, object, output, reference, tx::transaction};

pub fn block(block: &Block, settlements: &[Issued]) -> Result<Json, DecodeError> {
    let mut transactions: Vec<Json> = settlements.iter().map(settlement).collect();
    for (index, raw) in block.body()?.txs().iter().enumerate() {
        transactions.push(transaction(&block.decode_tx(index, raw)?));
    }
    let header = block.header().body();
    let certificate = &header.certificate;
    let mut json = json!({
        "type": "praos",
        "era": "conway",
        "id": block.header().hash(),
        "ancestor": header.previous.map_or(json!("genesis"), hex),
        "height": header.height,
        "slot": header.slot.0,
        "size": bytes(header.body_size.into()),
        "issuer": {
            "verificationKey": hex(header.issuer.0),
            "vrfVerificationKey": hex(header.vrf_key.0),
            "operationalCertificate": {
                "count": certificate.counter,
                "sigma": hex(certificate.signature.0),
                "kes": { "period": certificate.start_period, "verificationKey": hex(certificate.kes_key.0) },
            },
            "leaderValue": { "output": hex(header.vrf.output.0), "proof": hex(header.vrf.proof.0) },
        },
        "protocol": { "version": { "major": header.version.major, "minor": header.version.minor } },
    });
    json["transactions"] = transactions.into();
    Ok(json)
}

/// Nobody signed it, and it has no CBOR.
fn settlement(issued: &Issued) -> Json {
    object([
        ("id", Some(json!(issued.id))),
        ("spends", Some(json!("inputs"))),
        ("inputs", Some(issued.removed.iter().map(reference).collect())),
        ("outputs", Some(issued.added.iter().map(|(_, made)| output(made)).collect())),
        ("fee", Some(ada(issued.fee))),
        ("validityInterval", Some(json!({}))),
        ("treasury", (issued.donation.0 > 0).then(|| json!({ "donation": ada(issued.donation) }))),
        ("signatories", Some(json!([]))),
    ])
}
