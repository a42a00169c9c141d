//! The parts of a witness set that the ledger reads but does not keep as they were sent.

use std::collections::BTreeMap;

use reparo_ledger::{RedeemerPointer, Tx};
use reparo_primitives::cbor::{self, DecodeError, Reader, Type};

#[derive(Default)]
pub struct AsSent<'t> {
    /// By the tag's number and the index.
    redeemers: BTreeMap<(u64, u64), &'t [u8]>,
    /// The chain code and the address attributes of each Byron key.
    pub bootstrap: BTreeMap<[u8; 32], [&'t [u8]; 2]>,
}

impl<'t> AsSent<'t> {
    pub fn of(tx: &'t Tx) -> Self {
        let mut parts = Self::default();
        // The ledger has read the same bytes.
        let _ = cbor::decode_all(tx.witnesses_cbor(), |r| r.entries(|r| parts.read_field(r)));
        parts
    }

    pub fn redeemer(&self, pointer: RedeemerPointer) -> Option<&'t [u8]> {
        self.redeemers.get(&(pointer.tag as u64, pointer.index.into())).copied()
    }

    /// The data of each redeemer.
    pub fn redeemers(self) -> impl Iterator<Item = &'t [u8]> {
        self.redeemers.into_values()
    }

    fn read_field(&mut self, r: &mut Reader<'t>) -> Result<(), DecodeError> {
        const BOOTSTRAP: u64 = 2;
        const REDEEMERS: u64 = 5;
        let pointer = |r: &mut Reader<'t>| Ok((r.u64()?, r.u64()?));
        let data = |r: &mut Reader<'t>| r.raw().and_then(|data| r.raw().map(|_budget| data));
        match (r.u64()?, r.peek()?) {
            (BOOTSTRAP, kind) => {
                if kind == Type::Tag {
                    r.tag()?;
                }
                let witness = |r: &mut Reader<'t>| {
                    let (key, _signature) = (r.fixed()?, r.raw()?);
                    Ok((key, [r.bytes()?, r.bytes()?]))
                };
                self.bootstrap.extend(r.list(|r| r.record("a key witness", 4, witness))?);
            }
            (REDEEMERS, Type::Map | Type::MapIndef) => r.entries(|r| {
                self.redeemers.insert(r.record("a pointer", 2, pointer)?, r.record("a redeemer", 2, data)?);
                Ok(())
            })?,
            (REDEEMERS, _) => {
                self.redeemers
                    .extend(r.list(|r| r.record("a redeemer", 4, |r| Ok((pointer(r)?, data(r)?))))?);
            }
            _ => drop(r.raw()?),
        }
        Ok(())
    }
}
