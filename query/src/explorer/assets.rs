//! A native asset: how much exists, who holds it, and what the chain says that it is.

use std::collections::BTreeMap;

use bech32::{Bech32, Hrp};
use blake2::{Blake2b, Digest, digest::consts::U20};
use reparo_ledger::{Address, AssetId, AssetName, Datum, Metadatum, PlutusData};
use reparo_primitives::Hash28;
use reparo_store::{
    View, Walk,
    index::{
        Position,
        explorer::{ALL_ASSETS, MINTS},
        topic::{Topic, policy_group},
    },
};

use crate::{Error, Made, Pattern, Rows, unspent};

const CIP25_LABEL: u64 = 721;
/// CIP-67's labels 222, 333 and 444, and 100 for the reference token that describes one of those.
const CIP68_USER_LABELS: [[u8; 4]; 3] =
    [[0x00, 0x0d, 0xe1, 0x40], [0x00, 0x14, 0xdf, 0x10], [0x00, 0x1b, 0xc2, 0x80]];
const CIP68_REFERENCE_LABEL: [u8; 4] = [0x00, 0x06, 0x43, 0xb0];
/// An asset in no more outputs is looked for among those, rather than among an address's.
const FEW_OUTPUTS: usize = 1_000;

pub struct AssetRecord {
    pub asset: AssetId,
    pub quantity: i128,
    pub mints_and_burns: usize,
    pub first_mint: Position,
    last_mint: Position,
}

pub enum Description {
    /// From the metadata of the last mint, so a repair can erase it.
    Minted(Metadatum),
    /// From the datum of the reference token.
    Referenced { fields: PlutusData, extra: Option<PlutusData> },
}

#[derive(Clone, Copy)]
pub enum Standard {
    Cip25(u64),
    Cip68(u64),
}

impl AssetRecord {
    pub fn of(view: &View, asset: AssetId) -> Result<Self, Error> {
        let mut record = Self {
            asset,
            quantity: 0,
            mints_and_burns: 0,
            first_mint: Position::LAST,
            last_mint: Position::FIRST,
        };
        for mint in view.list(MINTS, &[Topic::Asset(&record.asset).key()], Walk::FORWARD)? {
            let mint = mint?;
            record.quantity += i128::from(mint.value);
            record.mints_and_burns += 1;
            record.first_mint = record.first_mint.min(mint.position);
            if mint.value > 0 {
                record.last_mint = mint.position;
            }
        }
        Self::require(view, &record.asset).map(|()| record)
    }

    pub fn require(view: &View, asset: &AssetId) -> Result<(), Error> {
        let missing = || Error::unknown(format!("asset {asset} has never been minted"));
        view.debut(Topic::Asset(asset).key())?.map(drop).ok_or_else(missing)
    }

    /// With the standard that it claims to follow.
    pub fn description(&self, view: &View) -> Result<Option<(Description, Standard)>, Error> {
        if let Some(referenced) = self.referenced(view)? {
            return Ok(Some(referenced));
        }
        let source = view.source_at(self.last_mint)?;
        let all = source.tx().and_then(|tx| tx.aux_data()?.metadata().get(&CIP25_LABEL));
        Ok(all.and_then(|all| self.minted(all)))
    }

    /// CIP-25: version 1 names the policy and the asset as text, and version 2 as bytes.
    fn minted(&self, all: &Metadatum) -> Option<(Description, Standard)> {
        let field = |map: &Metadatum, key: Metadatum| match map {
            Metadatum::Map(entries) => {
                entries.iter().find(|(name, _)| *name == key).map(|(_, value)| value.clone())
            }
            _ => None,
        };
        let (policy, name) = (self.asset.policy, self.asset.name.as_bytes());
        let by_text = || {
            field(
                &field(all, Metadatum::Text(policy.to_string()))?,
                Metadatum::Text(str::from_utf8(name).ok()?.into()),
            )
        };
        let by_bytes =
            || field(&field(all, Metadatum::Bytes(policy.0.into()))?, Metadatum::Bytes(name.into()));
        let (found, version) = by_text().map(|found| (found, 1)).or_else(|| Some((by_bytes()?, 2)))?;
        matches!(found, Metadatum::Map(_)).then_some((Description::Minted(found), Standard::Cip25(version)))
    }

    /// CIP-68.
    fn referenced(&self, view: &View) -> Result<Option<(Description, Standard)>, Error> {
        let name = self
            .asset
            .name
            .as_bytes()
            .split_first_chunk()
            .filter(|(label, _)| CIP68_USER_LABELS.contains(label));
        let Some(name) = name.and_then(|(_, rest)| AssetName::new(&[&CIP68_REFERENCE_LABEL, rest].concat()))
        else {
            return Ok(None);
        };
        let token = Pattern::Asset(AssetId { policy: self.asset.policy, name });
        let datum = match unspent(view, &token, Walk::BACKWARD)?
            .next()
            .transpose()?
            .and_then(|made| made.output.datum())
        {
            Some(Datum::Inline(data)) => Some(data),
            Some(Datum::Hash(hash)) => view.datum(hash)?.and_then(|cbor| PlutusData::decode(&cbor).ok()),
            None => None,
        };
        let Some(PlutusData::Constr(0, parts)) = &datum else { return Ok(None) };
        let [fields @ PlutusData::Map(_), version, extra @ ..] = &parts[..] else { return Ok(None) };
        let description = Description::Referenced { fields: fields.clone(), extra: extra.first().cloned() };
        Ok(version.as_u64().map(|version| (description, Standard::Cip68(version))))
    }
}

/// CIP-14's name for it, `asset1…`.
pub fn fingerprint(asset: &AssetId) -> String {
    let hash = Blake2b::<U20>::digest([&asset.policy.0, asset.name.as_bytes()].concat());
    bech32::encode::<Bech32>(Hrp::parse_unchecked("asset"), &hash).expect("a hash is within bech32's limit")
}

/// Those of a policy or of all, in the order of their first mints.
pub fn assets(view: &View, policy: Option<Hash28>, backward: bool) -> Result<Rows<'_, AssetId>, Error> {
    let read = |name: Vec<u8>| {
        let (policy, name) = name.split_at_checked(28)?;
        Some(AssetId { policy: Hash28::from_slice(policy)?, name: AssetName::new(name)? })
    };
    let names = view.debuts(policy.map_or(ALL_ASSETS, policy_group), backward)?;
    Ok(Box::new(names.map(move |name| read(name?).ok_or_else(|| Error::lost("an asset")))))
}

/// In the order of each address's oldest output with the asset. It reads all those outputs.
pub fn holders(view: &View, asset: &AssetId) -> Result<Vec<(Address, u128)>, Error> {
    let (mut places, mut holders) = (BTreeMap::new(), Vec::new());
    for made in unspent(view, &Pattern::Asset(asset.clone()), Walk::FORWARD)? {
        let output = made?.output;
        let place = *places.entry(output.address()).or_insert_with(|| {
            holders.push((output.address(), 0));
            holders.len() - 1
        });
        holders[place].1 += u128::from(output.value().quantity(asset));
    }
    Ok(holders)
}

/// So that finding one token at a busy address does not read all that address's outputs.
pub fn unspent_with_asset<'v>(
    view: &'v View,
    holder: Pattern,
    asset: AssetId,
    walk: Walk,
) -> Result<Rows<'v, Made>, Error> {
    let asset = Pattern::Asset(asset);
    let is_rare = unspent(view, &asset, walk)?.nth(FEW_OUTPUTS).is_none();
    let (listed, wanted) = if is_rare { (asset, holder) } else { (holder, asset) };
    let is_wanted = move |made: &Made| wanted.matches(&made.reference, &made.output);
    Ok(Box::new(unspent(view, &listed, walk)?.filter(move |row| row.as_ref().map_or(true, &is_wanted))))
}
