//! What a stake pool registers (`Cardano/Ledger/State/StakePool.hs`).

use std::collections::BTreeSet;

use minicbor::{Decode, Encode};
use reparo_primitives::{
    Hash28, Hash32, Lovelace, PoolId, Ratio,
    cbor::{Reader, Writer},
};

use super::RewardAddress;
use crate::codec::{self, Decoded, write_nullable};

const MAX_NAME: usize = 128;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Encode, Decode)]
pub struct PoolParams {
    #[n(0)]
    pub id: PoolId,
    /// The hash of the pool's VRF verification key.
    #[n(1)]
    pub vrf: Hash32,
    #[n(2)]
    pub pledge: Lovelace,
    #[n(3)]
    pub cost: Lovelace,
    #[n(4)]
    pub margin: Ratio,
    #[n(5)]
    pub reward_address: RewardAddress,
    /// The stake keys whose stake counts toward the pledge.
    #[n(6)]
    pub owners: BTreeSet<Hash28>,
    #[n(7)]
    pub relays: Vec<Relay>,
    #[n(8)]
    pub metadata: Option<PoolMetadata>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Encode, Decode)]
pub struct PoolMetadata {
    #[n(0)]
    pub url: String,
    #[n(1)]
    pub hash: Vec<u8>,
}

/// Addresses are in the byte order of the wire.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Encode, Decode)]
pub enum Relay {
    #[n(0)]
    Address {
        #[n(0)]
        port: Option<u16>,
        #[n(1)]
        ipv4: Option<[u8; 4]>,
        #[n(2)]
        ipv6: Option<[u8; 16]>,
    },
    #[n(1)]
    Host {
        #[n(0)]
        port: Option<u16>,
        #[n(1)]
        name: String,
    },
    /// The name of a DNS SRV record.
    #[n(2)]
    Service {
        #[n(0)]
        name: String,
    },
}

/// A URL or a DNS name.
pub(super) fn read_name(r: &mut Reader<'_>) -> Decoded<String> {
    match r.text()? {
        name if name.len() <= MAX_NAME => Ok(name.into()),
        name => Err(r.error(format!("a URL or host name has {} bytes, over {MAX_NAME}", name.len()))),
    }
}

impl PoolParams {
    /// Reads the nine fields that follow a certificate's kind.
    pub(super) fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        let metadata = |r: &mut Reader<'_>| Ok(PoolMetadata { url: read_name(r)?, hash: r.bytes()?.into() });
        Ok(Self {
            id: r.hash()?,
            vrf: r.hash()?,
            pledge: codec::lovelace(r)?,
            cost: codec::lovelace(r)?,
            margin: codec::unit_interval(r)?,
            reward_address: RewardAddress::read(r)?,
            owners: codec::tagged_list(r, Reader::hash)
                .and_then(|keys| codec::distinct(r, "the owners", keys))?,
            relays: r.list(Relay::read)?,
            metadata: r.nullable(|r| r.record("pool metadata", 2, metadata))?,
        })
    }

    pub(super) fn write(&self, w: &mut Writer) {
        w.bytes(self.id).bytes(self.vrf).uint(self.pledge.0).uint(self.cost.0).item(&self.margin);
        codec::write_list(w.bytes(self.reward_address.to_bytes()), &self.owners, |key, w| _ = w.bytes(key));
        codec::write_list(w, &self.relays, Relay::write);
        write_nullable(w, self.metadata.as_ref(), |data, w| _ = w.array(2).text(&data.url).bytes(&data.hash));
    }
}

impl Relay {
    fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        codec::variant(r, "a relay", |r, kind| {
            Ok(Some(match kind {
                0 => {
                    let port = r.nullable(Reader::uint)?;
                    (
                        4,
                        Self::Address {
                            port,
                            ipv4: r.nullable(Reader::fixed)?,
                            ipv6: r.nullable(Reader::fixed)?,
                        },
                    )
                }
                1 => (3, Self::Host { port: r.nullable(Reader::uint)?, name: read_name(r)? }),
                2 => (2, Self::Service { name: read_name(r)? }),
                _ => return Ok(None),
            }))
        })
    }

    fn write(&self, w: &mut Writer) {
        match self {
            Self::Address { port, ipv4, ipv6 } => {
                write_nullable(w.array(4).uint(0u8).item(port), *ipv4, |ip, w| _ = w.bytes(ip));
                write_nullable(w, *ipv6, |ip, w| _ = w.bytes(ip));
            }
            Self::Host { port, name } => _ = w.array(3).uint(1u8).item(port).text(name),
            Self::Service { name } => _ = w.array(2).uint(2u8).text(name),
        }
    }
}
