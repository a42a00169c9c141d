//! Byron addresses (`Cardano/Chain/Common/Address.hs`), which bootstrap witnesses spend from.

use reparo_primitives::{
    Hash28,
    cbor::{Reader, decode_all},
};

use super::Network;
use crate::codec::{self, Decoded, EMBEDDED_TAG};

const DERIVATION_PATH: u8 = 1;
const NETWORK_MAGIC: u8 = 2;

pub(super) struct Byron {
    pub root: Hash28,
    pub network: Network,
    /// The attribute bytes whose length the sender can choose.
    pub attributes_size: usize,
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
                decode_all(payload, |r| r.record("a Byron address", 3, Self::read_payload))
            })
        })
    }

    fn read_payload(r: &mut Reader<'_>) -> Decoded<Self> {
        let mut address = Self { root: r.hash()?, network: Network::Mainnet, attributes_size: 0 };
        for (key, value) in codec::distinct_map(r, "the attributes", |r| Ok((r.uint::<u8>()?, r.bytes()?)))? {
            let size = match key {
                DERIVATION_PATH => decode_all(value, Reader::bytes)?.len(),
                NETWORK_MAGIC => {
                    address.network = Network::Testnet;
                    decode_all(value, Reader::uint::<u32>).map(|_| 0)?
                }
                _ => value.len(),
            };
            address.attributes_size = address.attributes_size.saturating_add(size);
        }
        match r.u64()? {
            0 | 2 => Ok(address),
            kind => Err(r.error(format!("Byron has no address kind {kind}"))),
        }
    }
}
