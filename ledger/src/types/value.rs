//! Amounts of ada and native assets (`Cardano/Ledger/Mary/Value.hs`). No quantity is ever zero.

use std::{collections::BTreeMap, fmt};

use reparo_primitives::{
    Hash28, Lovelace,
    cbor::{self, Reader, Type, Writer},
};

use crate::codec::{self, Decoded};

/// At most 32 bytes, which need not be text.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AssetName(Box<[u8]>);

impl AssetName {
    /// `None` above 32 bytes.
    pub fn new(bytes: &[u8]) -> Option<Self> {
        (bytes.len() <= 32).then(|| Self(bytes.into()))
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }
}

/// Displays as the policy and the name in hex, joined: Blockfrost's "unit".
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AssetId {
    pub policy: Hash28,
    pub name: AssetName,
}

impl fmt::Display for AssetId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.policy, hex::encode(self.name.as_bytes()))
    }
}

/// Quantities minted, or burned if negative.
pub type Mint = BTreeMap<AssetId, i64>;

#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value {
    pub lovelace: Lovelace,
    assets: BTreeMap<AssetId, u64>,
}

impl From<Lovelace> for Value {
    fn from(lovelace: Lovelace) -> Self {
        Self { lovelace, assets: BTreeMap::new() }
    }
}

impl Value {
    /// Sets the quantity of one asset.
    #[must_use]
    pub fn with_asset(mut self, asset: AssetId, quantity: u64) -> Self {
        match quantity {
            0 => self.assets.remove(&asset),
            _ => self.assets.insert(asset, quantity),
        };
        self
    }

    pub fn assets(&self) -> &BTreeMap<AssetId, u64> {
        &self.assets
    }

    pub fn quantity(&self, asset: &AssetId) -> u64 {
        self.assets.get(asset).copied().unwrap_or(0)
    }

    pub fn is_ada_only(&self) -> bool {
        self.assets.is_empty()
    }

    pub fn checked_add(&self, other: &Self) -> Option<Self> {
        self.clone().combine(other, u64::checked_add)
    }

    /// `None` if `other` has more of anything.
    pub fn checked_sub(&self, other: &Self) -> Option<Self> {
        self.clone().combine(other, u64::checked_sub)
    }

    /// What this has beyond `other`, asset by asset.
    #[must_use]
    pub fn saturating_sub(&self, other: &Self) -> Self {
        self.clone().combine(other, |a, b| Some(a.saturating_sub(b))).unwrap_or_default()
    }

    pub fn checked_sum(values: impl IntoIterator<Item = Self>) -> Option<Self> {
        values.into_iter().try_fold(Self::default(), |sum, value| sum.combine(&value, u64::checked_add))
    }

    fn combine(mut self, other: &Self, operation: fn(u64, u64) -> Option<u64>) -> Option<Self> {
        self.lovelace = Lovelace(operation(self.lovelace.0, other.lovelace.0)?);
        other.assets.iter().try_fold(self, |value, (asset, quantity)| {
            let result = operation(value.quantity(asset), *quantity)?;
            Some(value.with_asset(asset.clone(), result))
        })
    }

    pub(crate) fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        match r.peek()? {
            Type::Array | Type::ArrayIndef => r.record("a value", 2, |r| {
                Ok(Self { lovelace: codec::lovelace(r)?, assets: read_assets(r)? })
            }),
            _ => codec::lovelace(r).map(Self::from),
        }
    }

    /// The length of upstream's encoding. Its long maps are indefinite, which saves a byte from 256 entries on.
    pub(crate) fn measured_size(&self) -> u64 {
        let policies = by_policy(&self.assets);
        let long_maps =
            policies.values().map(Vec::len).chain([policies.len()]).filter(|len| *len >= 256).count();
        cbor::encode(|w| self.write(w)).len().saturating_sub(long_maps) as u64
    }

    pub(crate) fn write(&self, w: &mut Writer) {
        if self.is_ada_only() {
            w.uint(self.lovelace.0);
        } else {
            write_assets(&self.assets, w.array(2).uint(self.lovelace.0));
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} lovelace", self.lovelace)?;
        self.assets.iter().try_for_each(|(asset, quantity)| write!(f, " + {quantity} {asset}"))
    }
}

pub(crate) fn read_assets<Q: TryFrom<i128>>(r: &mut Reader<'_>) -> Decoded<BTreeMap<AssetId, Q>> {
    let asset = |r: &mut Reader<'_>| {
        let name = AssetName::new(r.bytes()?).ok_or_else(|| r.error("an asset name is over 32 bytes"))?;
        let number = r.int()?;
        let quantity = Q::try_from(number).ok().filter(|_| number != 0);
        Ok((name, quantity.ok_or_else(|| r.error(format!("an asset's quantity cannot be {number}")))?))
    };
    let policies = codec::distinct_map(r, "the policies", |r| {
        let (policy, names) = (r.hash()?, codec::distinct_map(r, "a policy's assets", asset)?);
        codec::nonempty(r, "a policy", names.len()).map(|()| (policy, names))
    })?;
    let flat = policies.into_iter().flat_map(|(policy, names)| {
        names.into_iter().map(move |(name, quantity)| (AssetId { policy, name }, quantity))
    });
    Ok(flat.collect())
}

pub(crate) fn by_policy<Q: Copy>(assets: &BTreeMap<AssetId, Q>) -> BTreeMap<Hash28, Vec<(&AssetName, Q)>> {
    let mut policies = BTreeMap::<_, Vec<_>>::new();
    for (asset, quantity) in assets {
        policies.entry(asset.policy).or_default().push((&asset.name, *quantity));
    }
    policies
}

pub(crate) fn write_assets<Q: Copy + Into<minicbor::data::Int>>(
    assets: &BTreeMap<AssetId, Q>,
    w: &mut Writer,
) {
    let policies = by_policy(assets);
    w.map(policies.len());
    for (policy, names) in policies {
        w.bytes(policy).map(names.len());
        for (name, quantity) in names {
            w.bytes(name.as_bytes()).int(quantity);
        }
    }
}
