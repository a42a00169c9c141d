//! Byron addresses (`Cardano/Chain/Common/Address.hs`), which bootstrap witnesses spend from.

use reparo_primitives::{
    Hash28,
    cbor::{self, Reader, Type, decode_all},
};

use super::Network;
use crate::codec::{self, Decoded, EMBEDDED_TAG};

const DERIVATION_PATH: u8 = 1;
const NETWORK_MAGIC: u8 = 2;

const INDEFINITE: &str = "have containers of definite length";
const UNSORTED: &str = "have its attributes in order";
const PADDED: &str = "have its type, network magic and path in their shortest form";

pub(super) struct Byron {
    pub root: Hash28,
    pub network: Network,
    /// The attribute bytes whose length the sender can choose.
    pub attributes_size: usize,
    /// A rule of upstream's decoder that it breaks.
    pub flaw: Option<&'static str>,
}

impl Byron {
    pub fn decode(bytes: &[u8]) -> Decoded<Self> {
        decode_all(bytes, |r| {
            r.record("a Byron address", 2, |r| {
                r.expect_tag(EMBEDDED_TAG)?;
                let payload = r.bytes()?;
                if r.u64()? != u64::from(crc32fast::hash(payload)) {
                    return Err(r.error("the checksum is wrong"));
                }
                let mut address =
                    decode_all(payload, |r| r.record("a Byron address", 3, Self::read_payload))?;
                if Reader::new(payload).array()?.remaining().is_none() {
                    address.flaw = Some(INDEFINITE);
                }
                Ok(address)
            })
        })
    }

    fn read_payload(r: &mut Reader<'_>) -> Decoded<Self> {
        let mut address = Self { root: r.hash()?, network: Network::Mainnet, attributes_size: 0, flaw: None };
        let (definite, mut keys) = (r.peek()? == Type::Map, Vec::new());
        let attributes = codec::distinct_map(r, "the attributes", |r| {
            Ok((r.uint::<u8>().inspect(|key| keys.push(*key))?, r.bytes()?))
        })?;
        let mut shortest = true;
        for (key, value) in attributes {
            let size = match key {
                DERIVATION_PATH => {
                    let path = decode_all(value, Reader::bytes)?;
                    shortest &= cbor::encode(|w| _ = w.bytes(path)) == value;
                    path.len()
                }
                NETWORK_MAGIC => {
                    let magic = decode_all(value, Reader::uint::<u32>)?;
                    shortest &= cbor::encode(|w| _ = w.uint(magic)) == value;
                    address.network = Network::Testnet;
                    0
                }
                _ => value.len(),
            };
            address.attributes_size = address.attributes_size.saturating_add(size);
        }
        let (kind, written) = r.spanned(Reader::u64)?;
        let rules =
            [(definite, INDEFINITE), (keys.is_sorted(), UNSORTED), (shortest && written.len() == 1, PADDED)];
        address.flaw = rules.into_iter().find(|(holds, _)| !holds).map(|(_, rule)| rule);
        match kind {
            0 | 2 => Ok(address),
            kind => Err(r.error(format!("Byron has no address kind {kind}"))),
        }
    }
}
