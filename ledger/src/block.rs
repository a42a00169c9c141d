//! The four items that follow a block's header (`Alonzo/BlockBody/Internal.hs`).
//!
//! Splitting only finds where each part lies, so it serves Babbage blocks too, and leaves decoding to the
//! caller's threads.

use reparo_primitives::{
    Hash32, TxId,
    cbor::{self, DecodeError, Reader},
};

use crate::{
    Aux, AuxData, KeyWitness, Tx, TxError,
    codec::{self, Decoded},
    tx::{AUX_HASH_FIELD, check_signatures},
};

/// One transaction of a block, not yet decoded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct RawTx<'b> {
    pub body: &'b [u8],
    pub witnesses: &'b [u8],
    pub aux: Option<&'b [u8]>,
    pub is_valid: bool,
}

impl RawTx<'_> {
    pub fn id(&self) -> TxId {
        Hash32::of(self.body)
    }

    pub fn decode(&self) -> Result<Tx, DecodeError> {
        let aux = self.aux.map(AuxData::decode).transpose()?;
        Tx::from_parts(
            self.body,
            self.witnesses,
            self.is_valid,
            aux.map_or(Aux::Absent, |aux| Aux::Present(aux.into())),
        )
    }

    /// Decodes a transaction whose auxiliary data a tombstone accounts for.
    pub fn decode_erased(&self) -> Result<Tx, DecodeError> {
        Tx::from_parts(self.body, self.witnesses, self.is_valid, Aux::Erased)
    }

    /// The hash of auxiliary data that the body commits to, in any era.
    pub fn declared_aux_hash(&self) -> Result<Option<Hash32>, DecodeError> {
        let mut hash = None;
        Reader::new(self.body).entries(|r| match r.uint()? {
            AUX_HASH_FIELD => r.hash().map(|found| hash = Some(found)),
            _ => r.raw().map(drop),
        })?;
        Ok(hash)
    }

    /// Checks the key and bootstrap signatures, in any era, and counts them.
    pub fn check_signatures(&self) -> Result<usize, TxError> {
        let mut keys = Vec::new();
        Reader::new(self.witnesses).entries(|r| match r.u64()? {
            field @ (0 | 2) => KeyWitness::read_all(r, field == 2).map(|found| keys.extend(found)),
            _ => r.raw().map(drop),
        })?;
        check_signatures(self.id(), &keys).map(|()| keys.len())
    }
}

/// The hashes of a body's four items.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct BodyHashes {
    pub bodies: Hash32,
    pub witnesses: Hash32,
    /// Replace this with a tombstone's to get the hash of the body before its redaction.
    pub aux: Hash32,
    pub invalid: Hash32,
}

impl BodyHashes {
    /// The hash that the header holds.
    pub fn body_hash(&self) -> Hash32 {
        Hash32::of_parts(&[&self.bodies.0, &self.witnesses.0, &self.aux.0, &self.invalid.0])
    }
}

#[derive(Debug, Clone)]
pub struct BlockBody<'b> {
    /// Bodies, witness sets, the auxiliary map and the invalid indices.
    items: [&'b [u8]; 4],
    txs: Vec<RawTx<'b>>,
    /// Each pair of the auxiliary map, key included, in the order written.
    aux_entries: Vec<(usize, &'b [u8])>,
}

impl<'b> BlockBody<'b> {
    /// Splits exactly the four items, which have no array around them.
    pub fn split(bytes: &'b [u8]) -> Result<Self, DecodeError> {
        cbor::decode_all(bytes, Self::read)
    }

    /// Splits the four items at the reader's position.
    pub fn read(r: &mut Reader<'b>) -> Result<Self, DecodeError> {
        let (bodies, bodies_cbor) = r.spanned(|r| r.list(Reader::raw))?;
        let (witnesses, witnesses_cbor) = r.spanned(|r| r.list(Reader::raw))?;
        if bodies.len() != witnesses.len() {
            let (bodies, sets) = (bodies.len(), witnesses.len());
            return Err(r.error(format!("the block has {bodies} transaction bodies but {sets} witness sets")));
        }
        let raw = |(body, witnesses)| RawTx { body, witnesses, aux: None, is_valid: true };
        let mut txs: Vec<_> = bodies.into_iter().zip(witnesses).map(raw).collect();
        let (aux_entries, aux_cbor) = r.spanned(|r| read_aux(r, &mut txs))?;
        let ((), invalid_cbor) = r.spanned(|r| read_invalid(r, &mut txs))?;
        Ok(Self { items: [bodies_cbor, witnesses_cbor, aux_cbor, invalid_cbor], txs, aux_entries })
    }

    /// The four items of a block that holds `txs`.
    pub fn assemble<'t>(txs: impl IntoIterator<Item = &'t Tx>) -> Vec<u8> {
        let txs: Vec<_> = txs.into_iter().zip(0u64..).collect();
        let aux: Vec<_> = txs.iter().filter_map(|(tx, index)| Some((*index, tx.aux_data()?))).collect();
        let invalid: Vec<_> = txs.iter().filter(|(tx, _)| !tx.is_valid()).collect();
        cbor::encode(|w| {
            codec::write_list(w, &txs, |(tx, _), w| _ = w.raw(tx.body_cbor()));
            codec::write_list(w, &txs, |(tx, _), w| _ = w.raw(tx.witnesses_cbor()));
            aux.iter().fold(w.map(aux.len()), |w, (index, data)| w.uint(*index).raw(data.cbor()));
            codec::write_list(w, invalid, |(_, index), w| _ = w.uint(*index));
        })
    }

    pub fn txs(&self) -> &[RawTx<'b>] {
        &self.txs
    }

    /// The size that the header declares.
    pub fn size(&self) -> u64 {
        self.items.iter().map(|item| item.len() as u64).sum()
    }

    pub fn hashes(&self) -> BodyHashes {
        let [bodies, witnesses, aux, invalid] = self.items.map(Hash32::of);
        BodyHashes { bodies, witnesses, aux, invalid }
    }

    pub fn hash(&self) -> Hash32 {
        self.hashes().body_hash()
    }

    /// The four items without the auxiliary data of the transactions whose index `erase` picks.
    /// Only those entries and the map's count change.
    pub fn without_aux(&self, erase: impl Fn(usize) -> bool) -> Vec<u8> {
        const INDEFINITE_MAP: u8 = 0xbf;
        let [bodies, witnesses, aux, invalid] = self.items;
        let kept: Vec<_> =
            self.aux_entries.iter().filter(|(at, _)| !erase(*at)).map(|(_, pair)| *pair).collect();
        cbor::encode(|w| {
            w.raw(bodies).raw(witnesses);
            match aux.first() {
                _ if kept.len() == self.aux_entries.len() => w.raw(aux),
                Some(&INDEFINITE_MAP) => w.raw(&[INDEFINITE_MAP]).raw(&kept.concat()).end(),
                _ => w.map(kept.len()).raw(&kept.concat()),
            }
            .raw(invalid);
        })
    }
}

fn read_index<'t, 'b>(r: &mut Reader<'b>, txs: &'t mut [RawTx<'b>]) -> Decoded<(usize, &'t mut RawTx<'b>)> {
    let (index, count) = (r.uint()?, txs.len());
    let tx = txs
        .get_mut(index)
        .ok_or_else(|| r.error(format!("a block of {count} has no transaction {index}")))?;
    Ok((index, tx))
}

fn read_aux<'b>(r: &mut Reader<'b>, txs: &mut [RawTx<'b>]) -> Decoded<Vec<(usize, &'b [u8])>> {
    let mut entries = Vec::new();
    r.entries(|r| {
        let entry = r.spanned(|r| {
            let (index, tx) = read_index(r, txs)?;
            match tx.aux.replace(r.raw()?) {
                Some(_) => Err(r.error(format!("transaction {index} has auxiliary data twice"))),
                None => Ok(index),
            }
        });
        entry.map(|entry| entries.push(entry))
    })?;
    Ok(entries)
}

fn read_invalid<'b>(r: &mut Reader<'b>, txs: &mut [RawTx<'b>]) -> Decoded<()> {
    let indices = r.list(|r| {
        let (index, tx) = read_index(r, txs)?;
        tx.is_valid = false;
        Ok(index)
    })?;
    if indices.is_sorted_by(|a, b| a < b) {
        Ok(())
    } else {
        Err(r.error("the invalid indices do not ascend"))
    }
}
