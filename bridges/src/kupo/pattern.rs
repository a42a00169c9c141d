//! Kupo's patterns.

use std::fmt;

use reparo_ledger::{Address, AssetId, AssetName, Credential, Output, OutputRef, RewardAddress};
use reparo_primitives::{Hash28, TxId};
use reparo_query::Pattern as Indexed;

/// In each variant, `None` is the wildcard.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pattern {
    Any,
    Address(Address),
    /// Of payment and of delegation. A hash does not say whether it is a key's or a script's.
    Credentials(Option<Hash28>, Option<Hash28>),
    Asset(Option<Hash28>, Option<AssetName>),
    Reference(Option<u16>, TxId),
    /// Kupo indexes by it, but cannot be asked for it.
    MetadataTag(u64),
}

/// Longer than the text of any address.
const MAX_TEXT_BYTES: usize = 1_024;

/// `Some(None)` for the wildcard.
fn or_wildcard<T>(text: &str, read: impl FnOnce(&str) -> Option<T>) -> Option<Option<T>> {
    if text == "*" { Some(None) } else { read(text).map(Some) }
}

/// A hash, or the key that it is the hash of, in hex or bech32.
fn credential(text: &str) -> Option<Hash28> {
    let bytes = hex::decode(text).ok().or_else(|| {
        let (prefix, bytes) = bech32::decode(text).ok()?;
        let length = match prefix.as_str() {
            "vk" | "addr_vk" | "stake_vk" => 32,
            "vkh" | "addr_vkh" | "stake_vkh" | "script" => 28,
            _ => return None,
        };
        (bytes.len() == length).then_some(bytes)
    })?;
    if bytes.len() == 32 { Some(Hash28::of(&bytes)) } else { Hash28::from_slice(&bytes) }
}

pub fn asset_name(text: &str) -> Option<AssetName> {
    AssetName::new(&hex::decode(text).ok()?)
}

/// A wildcard covers anything, and is covered only by another.
fn covers<T: PartialEq>(wide: &Option<T>, narrow: &Option<T>) -> bool {
    wide.is_none() || wide == narrow
}

impl Pattern {
    pub fn parse(text: &str) -> Option<Self> {
        if text.len() > MAX_TEXT_BYTES {
            return None;
        }
        Some(if text == "*" {
            Self::Any
        } else if let Some((payment, stake)) = text.split_once('/') {
            Self::Credentials(or_wildcard(payment, credential)?, or_wildcard(stake, credential)?)
        } else if let Some((policy, name)) = text.split_once('.') {
            Self::Asset(or_wildcard(policy, |text| text.parse().ok())?, or_wildcard(name, asset_name)?)
        } else if let Some((index, tx)) = text.split_once('@') {
            Self::Reference(or_wildcard(index, |text| text.parse().ok())?, tx.parse().ok()?)
        } else if let Some(tag) = text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
            Self::MetadataTag(tag.parse().ok()?)
        } else {
            let bytes = hex::decode(text).unwrap_or_default();
            match text.parse().or_else(|_| Address::from_bytes(&bytes)) {
                Ok(address) => Self::Address(address),
                Err(_) => {
                    let account = text.parse().or_else(|_| RewardAddress::from_bytes(&bytes)).ok()?;
                    Self::Credentials(None, Some(account.credential.hash()))
                }
            }
        })
    }

    pub fn matches(&self, at: &OutputRef, output: &Output) -> bool {
        match self {
            Self::Asset(policy, name) => (output.value().assets().keys()).any(|held| {
                covers(policy, &Some(held.policy)) && name.as_ref().is_none_or(|name| *name == held.name)
            }),
            Self::Reference(index, tx) => *tx == at.tx && covers(index, &Some(at.index)),
            _ => self.includes(&Self::Address(output.address())),
        }
    }

    /// Whether it matches all that `other` does.
    pub fn includes(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Any, _) => true,
            (Self::Credentials(..), Self::Address(address)) if !address.is_byron() => {
                let [payment, stake] =
                    [address.payment(), address.stake()].map(|part| part.map(Credential::hash));
                self.includes(&Self::Credentials(payment, stake))
            }
            (Self::Credentials(a, b), Self::Credentials(c, d)) => covers(a, c) && covers(b, d),
            (Self::Asset(a, b), Self::Asset(c, d)) => covers(a, c) && covers(b, d),
            (Self::Reference(a, b), Self::Reference(c, d)) => covers(a, c) && b == d,
            _ => self == other,
        }
    }

    /// The searches of the indexes that together find every match, and none twice.
    pub fn searches(&self) -> Vec<Indexed> {
        let both = |hash: &Hash28| [Credential::Key(*hash), Credential::Script(*hash)];
        match self {
            Self::Address(address) => vec![Indexed::Address(address.clone())],
            Self::Credentials(Some(payment), _) => both(payment).map(Indexed::Payment).into(),
            Self::Credentials(None, Some(stake)) => both(stake).map(Indexed::Stake).into(),
            Self::Asset(Some(policy), None) => vec![Indexed::Policy(*policy)],
            Self::Asset(Some(policy), Some(name)) => {
                vec![Indexed::Asset(AssetId { policy: *policy, name: name.clone() })]
            }
            Self::Reference(None, tx) => vec![Indexed::Tx(*tx)],
            Self::Reference(Some(index), tx) => vec![Indexed::Output(OutputRef { tx: *tx, index: *index })],
            _ => vec![Indexed::All],
        }
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn part(part: Option<impl ToString>) -> String {
            part.map_or("*".into(), |part| part.to_string())
        }
        match self {
            Self::Any => write!(f, "*"),
            Self::Address(address) => write!(f, "{address}"),
            Self::Credentials(payment, stake) => write!(f, "{}/{}", part(*payment), part(*stake)),
            Self::Asset(policy, name) => {
                write!(
                    f,
                    "{}.{}",
                    part(*policy),
                    part(name.as_ref().map(|name| hex::encode(name.as_bytes())))
                )
            }
            Self::Reference(index, tx) => write!(f, "{}@{tx}", part(*index)),
            Self::MetadataTag(tag) => write!(f, "{{{tag}}}"),
        }
    }
}
