//! The witness set (`Alonzo/TxWits.hs`): signatures, scripts, datums and redeemers.

use std::{collections::BTreeMap, fmt};

use reparo_primitives::{
    Hash28, Hash32,
    cbor::{Reader, Type},
    ed25519::{PublicKey, Signature},
};
use sha3::{Digest, Sha3_256};

use crate::{
    ExUnits, Language, PlutusData, Script,
    codec::{self, Decoded, nonempty_list},
};

/// The witness set's field for each language's scripts.
pub(super) const PLUTUS_FIELDS: [(u8, Language); 3] =
    [(3, Language::PlutusV1), (6, Language::PlutusV2), (7, Language::PlutusV3)];

/// A key witness or a Byron bootstrap witness.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct KeyWitness {
    pub key: PublicKey,
    pub signature: Signature,
    /// Whom it signs for: the key's hash, or a Byron address's root.
    pub signer: Hash28,
    pub bootstrap: bool,
}

impl KeyWitness {
    pub(crate) fn read_all(r: &mut Reader<'_>, bootstrap: bool) -> Decoded<Vec<Self>> {
        codec::tagged_list(r, |r| {
            r.record("a key witness", if bootstrap { 4 } else { 2 }, |r| {
                let (key, signature) = (PublicKey(r.fixed()?), Signature(r.fixed()?));
                let signer = if bootstrap { byron_root(&key, r.bytes()?, r.bytes()?) } else { key.hash() };
                Ok(Self { key, signature, signer, bootstrap })
            })
        })
    }
}

/// `bootstrapWitKeyHash`: the CBOR of `[0, [0, key ‖ chain code], attributes]`, hashed twice.
fn byron_root(key: &PublicKey, chain_code: &[u8], attributes: &[u8]) -> Hash28 {
    const PREFIX: [u8; 6] = [0x83, 0x00, 0x82, 0x00, 0x58, 0x40];
    Hash28::of(&Sha3_256::digest([&PREFIX[..], &key.0, chain_code, attributes].concat()))
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum RedeemerTag {
    Spend,
    Mint,
    Certificate,
    Withdrawal,
    Vote,
    Propose,
}

/// Names a script's job by its place among the sorted inputs, policies, withdrawals or voters, or among the
/// certificates or proposals. Displays as Ogmios does: `spend:0`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RedeemerPointer {
    pub tag: RedeemerTag,
    pub index: u32,
}

const TAGS: [(RedeemerTag, &str); 6] = [
    (RedeemerTag::Spend, "spend"),
    (RedeemerTag::Mint, "mint"),
    (RedeemerTag::Certificate, "certificate"),
    (RedeemerTag::Withdrawal, "withdrawal"),
    (RedeemerTag::Vote, "vote"),
    (RedeemerTag::Propose, "propose"),
];

impl fmt::Display for RedeemerPointer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", TAGS.get(self.tag as usize).map_or("", |(_, name)| name), self.index)
    }
}

impl RedeemerPointer {
    fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        let (tag, _) = TAGS.get(r.uint::<usize>()?).ok_or_else(|| r.error("unknown redeemer tag"))?;
        Ok(Self { tag: *tag, index: r.uint()? })
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Redeemer {
    pub data: PlutusData,
    pub budget: ExUnits,
}

impl Redeemer {
    fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        let unit = |r: &mut Reader<'_>| r.uint::<i64>().map(i64::unsigned_abs);
        let data = PlutusData::read(r)?;
        let budget = r.record("a budget", 2, |r| Ok(ExUnits { memory: unit(r)?, steps: unit(r)? }))?;
        Ok(Self { data, budget })
    }
}

/// A datum from the witness set, with the bytes that its hash covers.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct WitnessDatum {
    pub data: PlutusData,
    pub cbor: Box<[u8]>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Witnesses {
    pub keys: Vec<KeyWitness>,
    pub scripts: BTreeMap<Hash28, Script>,
    pub datums: BTreeMap<Hash32, WitnessDatum>,
    pub redeemers: BTreeMap<RedeemerPointer, Redeemer>,
    /// These two fields as they arrived, for the script data hash.
    pub(crate) datums_cbor: Box<[u8]>,
    pub(crate) redeemers_cbor: Box<[u8]>,
}

impl Witnesses {
    /// The sum of the declared budgets.
    pub fn ex_units(&self) -> ExUnits {
        self.redeemers.values().fold(ExUnits::default(), |sum, redeemer| sum.plus(redeemer.budget))
    }

    pub(crate) fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        let mut witnesses = Self::default();
        codec::fields(r, "a witness set", &[], |r, key| witnesses.read_field(r, key)).map(|()| witnesses)
    }

    fn read_field(&mut self, r: &mut Reader<'_>, key: u32) -> Decoded<bool> {
        match key {
            0 | 2 => {
                let keys = KeyWitness::read_all(r, key == 2)?;
                codec::nonempty(r, "the key witnesses", keys.len())?;
                self.keys.extend(keys);
            }
            1 => {
                let scripts = nonempty_list(r, "the native scripts", Script::read_native)?;
                self.scripts.extend(scripts.into_iter().map(|script| (script.hash(), script)));
            }
            4 => self.datums_cbor = r.spanned(|r| self.read_datums(r))?.1.into(),
            5 => self.redeemers_cbor = r.spanned(|r| self.read_redeemers(r))?.1.into(),
            _ => match PLUTUS_FIELDS.iter().find(|(field, _)| u32::from(*field) == key) {
                Some((_, language)) => {
                    for bytes in codec::nonempty_set(r, "the Plutus scripts", Reader::bytes)? {
                        let script = Script::plutus(*language, bytes);
                        self.scripts.insert(script.hash(), script);
                    }
                }
                None => return Ok(false),
            },
        }
        Ok(true)
    }

    fn read_datums(&mut self, r: &mut Reader<'_>) -> Decoded<()> {
        for (data, cbor) in nonempty_list(r, "the datums", |r| r.spanned(PlutusData::read))? {
            self.datums.insert(Hash32::of(cbor), WitnessDatum { data, cbor: cbor.into() });
        }
        Ok(())
    }

    /// As upstream, the last of two redeemers with one pointer counts.
    fn read_redeemers(&mut self, r: &mut Reader<'_>) -> Decoded<()> {
        if matches!(r.peek()?, Type::Map | Type::MapIndef) {
            r.entries(|r| {
                let pointer = r.record("a redeemer's key", 2, RedeemerPointer::read)?;
                self.redeemers.insert(pointer, r.record("a redeemer", 2, Redeemer::read)?);
                Ok(())
            })?;
        } else {
            let entry = |r: &mut Reader<'_>| Ok((RedeemerPointer::read(r)?, Redeemer::read(r)?));
            self.redeemers.extend(r.list(|r| r.record("a redeemer", 4, entry))?);
        }
        codec::nonempty(r, "the redeemers", self.redeemers.len())
    }
}
