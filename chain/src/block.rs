//! A block whose body is the one that its header commits to, whole or redacted.
//!
//! The body hash is a hash of four hashes, so a tombstone can stand in for that of the auxiliary data.
//! Each entry that remains is still pinned by the hash in its own transaction.

use std::{collections::BTreeMap, sync::Arc};

use reparo_consensus::Header;
use reparo_governance::{HeaderVotes, Tombstone, Warrant};
use reparo_ledger::{BlockBody, BodyHashes, RawTx, Tx};
use reparo_primitives::{
    Hash32, Timestamp,
    cbor::{self, DecodeError, Reader},
};

use super::{BlockRefusal, ChainRules};

/// CBOR that is shared rather than copied.
pub type Bytes = Arc<[u8]>;

/// A proposal is polled in the epoch after its own, and enacted in the one after that.
const EPOCHS_TO_ENACT: u64 = 2;

#[derive(Debug, Clone)]
pub struct Block {
    pub(super) header: Header,
    pub(super) cbor: Bytes,
    pub(super) tombstone: Option<Tombstone>,
}

fn split(cbor: &[u8]) -> Result<(Header, BlockBody<'_>), DecodeError> {
    cbor::decode_all(cbor, |r| r.record("a block", 5, |r| Ok((Header::read(r)?, BlockBody::read(r)?))))
}

fn join(header: &Header, body: &[u8]) -> Bytes {
    cbor::encode(|w| _ = w.array(5).raw(header.bytes()).raw(body)).into()
}

impl Block {
    pub fn decode(cbor: Bytes, tombstone: Option<Tombstone>) -> Result<Self, BlockRefusal> {
        let (header, body) = split(&cbor)?;
        let mut hashes = body.hashes();
        if let Some(tombstone) = &tombstone {
            check_entries(&body, tombstone)?;
            hashes = BodyHashes { aux: tombstone.aux_map_hash, ..hashes };
        }
        if hashes.body_hash() != header.body().body_hash {
            return Err(match tombstone {
                Some(_) => BlockRefusal::Tombstone(
                    "with it the body still does not hash to what the header commits to",
                ),
                None => BlockRefusal::BodyHash { block: header.hash() },
            });
        }
        let (declared, found) = (header.body().body_size, body.size());
        if found > declared.into() || (tombstone.is_none() && found < declared.into()) {
            return Err(BlockRefusal::BodySize { declared, found });
        }
        // The sender may have erased one more entry between sending the block and its tombstone.
        let cbor = match &tombstone {
            Some(tombstone) => join(&header, &without_erased(&body, tombstone)),
            None => cbor,
        };
        Ok(Self { header, cbor, tombstone })
    }

    /// A header with the four items of its body.
    pub fn assemble(header: &Header, body: &[u8]) -> Result<Self, BlockRefusal> {
        Self::decode(join(header, body), None)
    }

    /// Reads only the header of a block's CBOR.
    pub fn header_of(cbor: &[u8]) -> Result<Header, DecodeError> {
        let mut reader = Reader::new(cbor);
        reader.array().and_then(|_| Header::read(&mut reader))
    }

    pub fn header(&self) -> &Header {
        &self.header
    }

    pub fn cbor(&self) -> &Bytes {
        &self.cbor
    }

    pub fn body(&self) -> Result<BlockBody<'_>, DecodeError> {
        split(&self.cbor).map(|(_, body)| body)
    }

    pub fn tombstone(&self) -> Option<&Tombstone> {
        self.tombstone.as_ref()
    }

    pub fn votes(&self) -> HeaderVotes {
        HeaderVotes(self.header.body().version.minor)
    }

    /// The repair that erased a transaction's auxiliary data, if one has.
    pub fn warrant(&self, index: usize) -> Option<Warrant> {
        self.tombstone.as_ref()?.erased.get(&index.try_into().ok()?).copied()
    }

    /// Decodes one transaction.
    pub fn tx(&self, index: u16) -> Result<Option<Tx>, DecodeError> {
        self.body()?.txs().get(usize::from(index)).map(|raw| self.decode_tx(index.into(), raw)).transpose()
    }

    /// Decodes the transaction at `index` of this block's body.
    pub fn decode_tx(&self, index: usize, raw: &RawTx<'_>) -> Result<Tx, DecodeError> {
        if self.warrant(index).is_some() { raw.decode_erased() } else { raw.decode() }
    }

    pub fn has_auxiliary_data(&self, index: u16) -> bool {
        self.body().is_ok_and(|body| body.txs().get(usize::from(index)).is_some_and(|tx| tx.aux.is_some()))
    }

    /// The block without one transaction's auxiliary data, or `None` if it has none to erase.
    pub fn redact(&self, index: u16, warrant: Warrant) -> Option<Self> {
        let body = self.body().ok()?;
        body.txs().get(usize::from(index))?.aux?;
        let first = || Tombstone { aux_map_hash: body.hashes().aux, erased: BTreeMap::new() };
        let mut tombstone = self.tombstone.clone().unwrap_or_else(first);
        tombstone.erased.insert(index, warrant);
        let cbor = join(&self.header, &without_erased(&body, &tombstone));
        Some(Self { header: self.header.clone(), cbor, tombstone: Some(tombstone) })
    }

    /// Whether each repair that the tombstone cites could have been enacted by now.
    pub fn check_warrants_due(&self, rules: &ChainRules, now: Timestamp) -> Result<(), BlockRefusal> {
        let possible = rules.epoch_of(self.header.slot()).plus(EPOCHS_TO_ENACT)..=rules.epoch_at(now);
        let mut warrants = self.tombstone.iter().flat_map(|tombstone| tombstone.erased.values());
        match warrants.all(|warrant| possible.contains(&warrant.epoch)) {
            true => Ok(()),
            false => Err(BlockRefusal::Tombstone(
                "it cites an epoch that is too soon after the block, or has not begun",
            )),
        }
    }
}

fn without_erased(body: &BlockBody<'_>, tombstone: &Tombstone) -> Vec<u8> {
    body.without_aux(|index| u16::try_from(index).is_ok_and(|index| tombstone.erased.contains_key(&index)))
}

/// With the map's hash taken from the tombstone, only the transactions vouch for what the map holds.
fn check_entries(body: &BlockBody<'_>, tombstone: &Tombstone) -> Result<(), BlockRefusal> {
    let mut listed = 0_usize;
    for (index, tx) in body.txs().iter().enumerate() {
        let declared = tx.declared_aux_hash()?;
        if u16::try_from(index).is_ok_and(|index| tombstone.erased.contains_key(&index)) {
            listed = listed.saturating_add(declared.is_some().into());
        } else if tx.aux.map(Hash32::of) != declared {
            return Err(BlockRefusal::AuxiliaryData { index });
        }
    }
    match listed == tombstone.erased.len() {
        true => Ok(()),
        false => Err(BlockRefusal::Tombstone("it lists a transaction that never had auxiliary data")),
    }
}
