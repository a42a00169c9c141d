//! Where the encodings that blocks may hold before protocol version 11 differ from Cardano's.
//!
//! The decoder reads both, because stored chains must replay. These checks walk bytes that it has accepted.

use std::collections::BTreeMap;

use reparo_primitives::cbor::{DecodeError, Reader, Type};

use super::{Tx, check_each_signature};
use crate::{AssetId, Certificate, Output, TxError, types::by_policy};

const INDEFINITE_ARRAY: u8 = 0x9f;
/// A map whose length takes eight bytes, which upstream's tests for a map overlook.
const WIDE_MAP: u8 = 0xbb;
const CERTIFICATES_FIELD: u64 = 4;
const MARGIN_PLACE: usize = 5;

type Checked = Result<(), String>;

/// The elements of an array, which may be tagged, or the keys and values of a map.
fn parts<'b>(cbor: &'b [u8]) -> Vec<&'b [u8]> {
    let (mut r, mut parts) = (Reader::new(cbor), Vec::new());
    if r.peek() == Ok(Type::Tag) {
        _ = r.tag();
    }
    let mut take = |r: &mut Reader<'b>| r.raw().map(|part| parts.push(part));
    if is_map(cbor) {
        _ = r.entries(|r| take(r).and_then(|()| take(r)));
    } else {
        _ = r.list(take);
    }
    parts
}

fn is_map(cbor: &[u8]) -> bool {
    Reader::new(cbor).map().is_ok()
}

/// The value under `key` among the parts of a map.
fn field<'b>(parts: &[&'b [u8]], key: u64) -> Option<&'b [u8]> {
    parts.as_chunks().0.iter().find(|[found, _]| Reader::new(found).u64() == Ok(key)).map(|[_, value]| *value)
}

/// Upstream looks for the end of a `RecD` record, or of a tuple, before it reads the fields.
fn definite(what: &str, cbor: &[u8]) -> Checked {
    match cbor.first() {
        Some(&INDEFINITE_ARRAY) => Err(format!("{what} must be an array of definite length")),
        _ => Ok(()),
    }
}

fn narrow(what: &str, cbor: &[u8]) -> Checked {
    match cbor.first() {
        Some(&WIDE_MAP) => Err(format!("{what} must not give its length as a map in eight bytes")),
        _ => Ok(()),
    }
}

/// `isMultiAssetSmallEnough` (`Mary/Value.hs`)
fn compactible<Q: Copy>(what: &str, assets: &BTreeMap<AssetId, Q>) -> Checked {
    let (count, policies) = (assets.len(), by_policy(assets).len());
    match count.saturating_mul(44).saturating_add(policies.saturating_mul(28)) {
        0..=0xffff => Ok(()),
        _ => Err(format!(
            "{what} has {count} assets under {policies} policies; 44 for each asset and 28 for each policy \
             may add up to 65535"
        )),
    }
}

fn check_output(output: &Output) -> Checked {
    narrow("an output", output.cbor())?;
    let fields = parts(output.cbor());
    let value = if is_map(output.cbor()) { field(&fields, 1) } else { fields.get(1).copied() };
    definite("a value", value.unwrap_or_default())?;
    output.address().check_canonical()?;
    compactible("an output", output.value().assets())
}

fn check_redeemers(cbor: &[u8]) -> Checked {
    narrow("the redeemers", cbor)?;
    let (is_map, all) = (is_map(cbor), parts(cbor));
    for redeemer in all.into_iter().skip(is_map.into()).step_by(if is_map { 2 } else { 1 }) {
        if is_map {
            definite("a redeemer in a map", redeemer)?;
        }
        parts(redeemer).last().map_or(Ok(()), |budget| definite("a budget", budget))?;
    }
    Ok(())
}

impl Tx {
    /// Refuses what Cardano would not decode. Blocks are held to this from protocol version 11 on.
    pub fn check_encoding(&self) -> Result<(), TxError> {
        self.check_parts().map_err(malformed)
    }

    fn check_parts(&self) -> Checked {
        self.body.outputs.iter().chain(&self.body.collateral_return).try_for_each(check_output)?;
        compactible("the mint", &self.body.mint)?;
        check_redeemers(&self.witnesses.redeemers_cbor)?;
        self.aux_data().map_or(Ok(()), |aux| definite("auxiliary data", aux.cbor()))?;
        self.certificate_fields().try_for_each(|(certificate, fields)| match (certificate, fields.last()) {
            (
                Certificate::RegisterDRep { .. }
                | Certificate::UpdateDRep { .. }
                | Certificate::ResignCommittee { .. },
                Some(anchor),
            ) => definite("an anchor", anchor),
            _ => Ok(()),
        })
    }

    /// Refuses what Cardano takes, but blocks may hold only from protocol version 11 on.
    pub(crate) fn check_encoding_before_11(&self) -> Result<(), TxError> {
        for (certificate, fields) in self.certificate_fields() {
            let margin =
                fields.get(MARGIN_PLACE).filter(|_| matches!(certificate, Certificate::RegisterPool(_)));
            if margin.is_some_and(|margin| parts(margin).iter().any(|term| Reader::new(term).u64().is_err()))
            {
                return Err(malformed(
                    "before protocol version 11, a margin is two unsigned integers".into(),
                ));
            }
        }
        let (_, superseded) = super::split_superseded(&self.witnesses.keys);
        check_each_signature(self.id, superseded)
    }

    fn certificate_fields(&self) -> impl Iterator<Item = (&Certificate, Vec<&[u8]>)> {
        let body = if self.body.certificates.is_empty() { Vec::new() } else { parts(&self.body_cbor) };
        let list = field(&body, CERTIFICATES_FIELD).map(parts).unwrap_or_default();
        self.body.certificates.iter().zip(list.into_iter().map(parts))
    }
}

fn malformed(problem: String) -> TxError {
    TxError::Malformed(DecodeError { offset: 0, problem, truncated: false })
}
