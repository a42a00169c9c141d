//! Payment and reward addresses (CIP-19; `Cardano/Ledger/Address.hs`), as bytes and as text.

use std::{fmt, str::FromStr};

use bech32::{Bech32, Hrp, primitives::decode::CheckedHrpstring};
use minicbor::{Decode, Encode};
use reparo_primitives::{Hash28, cbor::Reader, serde_as_text};

use super::{Credential, byron::Byron};
use crate::codec::Decoded;

const BYRON_HEADER: u8 = 0x82;
const PAYMENT_IS_SCRIPT: u8 = 0x10;
const STAKE_IS_SCRIPT: u8 = 0x20;
const POINTER: u8 = 0x40;
const ENTERPRISE: u8 = 0x60;
const REWARD: u8 = 0xe0;
/// Base58 takes quadratic time, so longer text is refused unread.
const MAX_TEXT: usize = 1023;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Encode, Decode)]
#[cbor(index_only)]
pub enum Network {
    #[n(0)]
    Testnet,
    #[n(1)]
    Mainnet,
}

impl Network {
    pub fn id(self) -> u8 {
        u8::from(self == Self::Mainnet)
    }

    pub fn from_id(id: u8) -> Option<Self> {
        [Self::Testnet, Self::Mainnet].into_iter().find(|network| network.id() == id)
    }

    fn prefix(self, stem: &str) -> String {
        format!("{stem}{}", if self == Self::Mainnet { "" } else { "_test" })
    }
}

impl fmt::Display for Network {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Mainnet { "mainnet" } else { "testnet" })
    }
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum AddressError {
    #[error("not an address: expected bech32 (addr…, stake…) or Byron base58 with a correct checksum")]
    Text,
    #[error("the address should begin with {expected:?}, as its bytes say")]
    Prefix { expected: String },
    #[error("not a payment address; a stake address cannot hold outputs")]
    NotPayment,
    #[error("not a stake address; expected 29 bytes, or text that begins with \"stake\"")]
    NotReward,
    #[error("the address has a header or a length that CIP-19 does not define")]
    Malformed,
    #[error("not a Byron address: {0}")]
    Byron(String),
}

/// The place of a registration certificate. In Conway it carries no stake.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct StakePointer {
    pub slot: u32,
    pub tx: u16,
    pub certificate: u16,
}

impl StakePointer {
    fn parse(mut bytes: &[u8]) -> Option<Self> {
        let mut number = |max_len: usize| {
            let len = bytes.iter().take(max_len).position(|byte| byte & 0x80 == 0)?.checked_add(1)?;
            let digits = bytes.split_off(..len)?;
            Some(digits.iter().fold(0u64, |sum, digit| sum << 7 | u64::from(digit & 0x7f)))
        };
        let pointer = Self {
            slot: number(5)?.try_into().ok()?,
            tx: number(3)?.try_into().ok()?,
            certificate: number(3)?.try_into().ok()?,
        };
        bytes.is_empty().then_some(pointer)
    }
}

/// An address that can hold outputs. Its bytes are always well formed.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(Box<[u8]>);

fn credential(is_script: bool, bytes: Option<&[u8]>) -> Option<Credential> {
    Hash28::from_slice(bytes?).map(if is_script { Credential::Script } else { Credential::Key })
}

fn flag(credential: Credential, bit: u8) -> u8 {
    if credential.is_script() { bit } else { 0 }
}

impl Address {
    /// A base address, or without `stake` an enterprise address.
    pub fn new(network: Network, payment: Credential, stake: Option<Credential>) -> Self {
        let kind = stake.map_or(ENTERPRISE, |stake| flag(stake, STAKE_IS_SCRIPT));
        let mut bytes = vec![kind | flag(payment, PAYMENT_IS_SCRIPT) | network.id()];
        bytes.extend([payment].into_iter().chain(stake).flat_map(|credential| credential.hash().0));
        Self(bytes.into())
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self, AddressError> {
        Self::check(bytes).map(|()| Self::trusted(bytes))
    }

    pub(super) fn trusted(bytes: &[u8]) -> Self {
        Self(bytes.into())
    }

    pub(super) fn check(bytes: &[u8]) -> Result<(), AddressError> {
        let header = *bytes.first().ok_or(AddressError::Malformed)?;
        if header == BYRON_HEADER {
            return Byron::decode(bytes).map(drop).map_err(|error| AddressError::Byron(error.problem));
        }
        let fits = match header >> 4 {
            0..=3 => bytes.len() == 57,
            4 | 5 => bytes.get(29..).and_then(StakePointer::parse).is_some(),
            6 | 7 => bytes.len() == 29,
            14 | 15 => return Err(AddressError::NotPayment),
            _ => false,
        };
        if fits && header & 0x0f <= 1 { Ok(()) } else { Err(AddressError::Malformed) }
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    fn header(&self) -> u8 {
        self.0.first().copied().unwrap_or_default()
    }

    pub fn is_byron(&self) -> bool {
        self.header() == BYRON_HEADER
    }

    fn byron(&self) -> Option<Byron> {
        self.is_byron().then(|| Byron::decode(&self.0).ok())?
    }

    pub fn network(&self) -> Network {
        let shelley = Network::from_id(self.header() & 1).unwrap_or(Network::Testnet);
        self.byron().map_or(shelley, |byron| byron.network)
    }

    /// `None` for a Byron address.
    pub fn payment(&self) -> Option<Credential> {
        credential(self.header() & PAYMENT_IS_SCRIPT != 0, self.0.get(1..29)).filter(|_| !self.is_byron())
    }

    pub(super) fn pays_script(bytes: &[u8]) -> bool {
        bytes.first().is_some_and(|header| header & PAYMENT_IS_SCRIPT != 0)
    }

    /// Who must witness a spend: the payment credential, or a Byron address's root.
    pub(crate) fn spender(&self) -> Option<Credential> {
        self.payment().or_else(|| self.byron().map(|byron| Credential::Key(byron.root)))
    }

    /// The credential whose stake this address's ada counts toward. Only base addresses have one.
    pub fn stake(&self) -> Option<Credential> {
        Self::stake_of(&self.0)
    }

    pub(super) fn stake_of(bytes: &[u8]) -> Option<Credential> {
        let header = bytes.first().filter(|header| **header < POINTER)?;
        credential(header & STAKE_IS_SCRIPT != 0, bytes.get(29..))
    }

    pub fn pointer(&self) -> Option<StakePointer> {
        self.0.get(29..).filter(|_| self.header() & 0xe0 == POINTER).and_then(StakePointer::parse)
    }

    /// Refuses a Byron address that Cardano would not decode.
    pub(crate) fn check_canonical(&self) -> Result<(), String> {
        self.byron()
            .and_then(|byron| byron.flaw)
            .map_or(Ok(()), |rule| Err(format!("a Byron address must {rule}")))
    }

    pub(crate) fn byron_attributes_size(&self) -> usize {
        self.byron().map_or(0, |byron| byron.attributes_size)
    }
}

fn write_bech32(f: &mut fmt::Formatter<'_>, prefix: &str, bytes: &[u8]) -> fmt::Result {
    f.pad(&bech32::encode::<Bech32>(Hrp::parse_unchecked(prefix), bytes).map_err(|_| fmt::Error)?)
}

fn read_bech32(text: &str) -> Option<(String, Vec<u8>)> {
    let checked = CheckedHrpstring::new::<Bech32>(text).ok()?;
    Some((checked.hrp().to_lowercase(), checked.byte_iter().collect()))
}

fn expect_prefix(found: &str, expected: String) -> Result<(), AddressError> {
    if found == expected { Ok(()) } else { Err(AddressError::Prefix { expected }) }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_byron() {
            return f.pad(&bs58::encode(&self.0).into_string());
        }
        write_bech32(f, &self.network().prefix("addr"), &self.0)
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Address {
    type Err = AddressError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = Some(text.trim()).filter(|text| text.len() <= MAX_TEXT).ok_or(AddressError::Text)?;
        if let Some((prefix, bytes)) = read_bech32(text) {
            let address = Self::from_bytes(&bytes)?;
            return expect_prefix(&prefix, address.network().prefix("addr")).map(|()| address);
        }
        let bytes = bs58::decode(text).into_vec().map_err(|_| AddressError::Text)?;
        Self::from_bytes(&bytes).ok().filter(Self::is_byron).ok_or(AddressError::Text)
    }
}

/// The address of a stake account.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Encode, Decode)]
pub struct RewardAddress {
    #[n(0)]
    pub network: Network,
    #[n(1)]
    pub credential: Credential,
}

impl RewardAddress {
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, AddressError> {
        let parse = || {
            let header = bytes.first().filter(|header| **header & REWARD == REWARD)?;
            let credential = credential(header & PAYMENT_IS_SCRIPT != 0, bytes.get(1..))?;
            Some(Self { network: Network::from_id(header & 0x0f)?, credential })
        };
        parse().ok_or(AddressError::NotReward)
    }

    pub fn to_bytes(self) -> Vec<u8> {
        let header = REWARD | flag(self.credential, PAYMENT_IS_SCRIPT) | self.network.id();
        [header].into_iter().chain(self.credential.hash().0).collect()
    }

    pub(crate) fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        Self::from_bytes(r.bytes()?).map_err(|error| r.error(error.to_string()))
    }
}

impl fmt::Display for RewardAddress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_bech32(f, &self.network.prefix("stake"), &self.to_bytes())
    }
}

impl FromStr for RewardAddress {
    type Err = AddressError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (prefix, bytes) = read_bech32(text.trim()).ok_or(AddressError::Text)?;
        let address = Self::from_bytes(&bytes)?;
        expect_prefix(&prefix, address.network.prefix("stake")).map(|()| address)
    }
}

serde_as_text!(Address);
serde_as_text!(RewardAddress);
crate::codec::stored_as_bytes!(Address, as_bytes, from_bytes);
