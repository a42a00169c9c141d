//! The Babbage and Conway block header (`conway.cddl`). Decoding proves only that it is well formed.

use std::{fmt, sync::Arc};

use reparo_primitives::{
    Hash32, PoolId, Slot,
    cbor::{self, DecodeError, Reader},
    ed25519,
};

use crate::{OperationalCertificate, Tip, kes, vrf};

/// The highest major version that cardano-ledger decodes (`Binary/Version.hs`).
const MAX_MAJOR_VERSION: u32 = 13;

/// The producer's own signal. No consensus rule reads it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ProtocolVersion {
    pub major: u32,
    pub minor: u32,
}

/// What the KES key signs.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct HeaderBody {
    /// The block's number. The first block's is 0.
    pub height: u64,
    pub slot: Slot,
    /// `None` in the first block.
    pub previous: Option<Hash32>,
    /// The pool's cold key.
    pub issuer: ed25519::PublicKey,
    pub vrf_key: vrf::PublicKey,
    pub vrf: vrf::Certified,
    pub body_size: u32,
    pub body_hash: Hash32,
    pub certificate: OperationalCertificate,
    pub version: ProtocolVersion,
}

/// A header with the bytes that it came in. Clones share them.
#[derive(Clone)]
pub struct Header(Arc<Parts>);

struct Parts {
    body: HeaderBody,
    signature: kes::Signature,
    bytes: Arc<[u8]>,
    hash: Hash32,
    pool_id: PoolId,
}

impl Header {
    /// Reads a header that fills `bytes`.
    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        cbor::decode_all(bytes, Self::read)
    }

    pub fn read(reader: &mut Reader<'_>) -> Result<Self, DecodeError> {
        let fields = |r: &mut Reader<'_>| Ok((HeaderBody::read(r)?, kes::Signature(r.fixed()?)));
        let ((body, signature), bytes) = reader.spanned(|r| r.record("a header", 2, fields))?;
        Ok(Self::assemble(body, signature, bytes))
    }

    /// Signs with `key` at its current evolution, which the caller has brought to the slot's period.
    pub fn sign(body: HeaderBody, key: &kes::SecretKey) -> Self {
        let signed = body.signed_bytes();
        let signature = key.sign(&signed);
        let bytes = cbor::encode(|w| {
            w.array(2).raw(&signed).bytes(signature.0);
        });
        Self::assemble(body, signature, &bytes)
    }

    fn assemble(body: HeaderBody, signature: kes::Signature, bytes: &[u8]) -> Self {
        let (hash, pool_id) = (Hash32::of(bytes), body.issuer.hash());
        Self(Arc::new(Parts { body, signature, bytes: bytes.into(), hash, pool_id }))
    }

    pub fn body(&self) -> &HeaderBody {
        &self.0.body
    }

    pub fn bytes(&self) -> &Arc<[u8]> {
        &self.0.bytes
    }

    /// The block's id.
    pub fn hash(&self) -> Hash32 {
        self.0.hash
    }

    pub fn pool_id(&self) -> PoolId {
        self.0.pool_id
    }

    pub fn height(&self) -> u64 {
        self.0.body.height
    }

    pub fn slot(&self) -> Slot {
        self.0.body.slot
    }

    pub fn previous(&self) -> Option<Hash32> {
        self.0.body.previous
    }

    /// The tip of a chain that ends in this header.
    pub fn tip(&self) -> Tip {
        Tip { height: self.height(), slot: self.slot(), hash: self.hash() }
    }

    /// Whether the certificate's KES key signed this header at `evolution`.
    pub fn is_signed_at(&self, evolution: u64) -> bool {
        self.body().certificate.kes_key.verifies(evolution, &self.body().signed_bytes(), &self.0.signature)
    }
}

impl PartialEq for Header {
    fn eq(&self, other: &Self) -> bool {
        self.hash() == other.hash()
    }
}

impl Eq for Header {}

impl fmt::Debug for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Header(block {} in slot {}, {})", self.height(), self.slot(), self.hash())
    }
}

impl HeaderBody {
    fn read(reader: &mut Reader<'_>) -> Result<Self, DecodeError> {
        reader.record("a header's body", 10, |r| {
            Ok(Self {
                height: r.u64()?,
                slot: Slot(r.u64()?),
                previous: r.nullable(Reader::hash)?,
                issuer: ed25519::PublicKey(r.fixed()?),
                vrf_key: vrf::PublicKey(r.fixed()?),
                vrf: r.record("a VRF result", 2, |r| {
                    Ok(vrf::Certified { output: vrf::Output(r.fixed()?), proof: vrf::Proof(r.fixed()?) })
                })?,
                body_size: r.uint()?,
                body_hash: r.hash()?,
                certificate: OperationalCertificate::read(r)?,
                version: r.record("a protocol version", 2, ProtocolVersion::read_fields)?,
            })
        })
    }

    /// The signature covers the shortest encoding, whichever one arrived (`Praos/BlockHeader.hs`).
    fn signed_bytes(&self) -> Vec<u8> {
        cbor::encode(|w| {
            w.array(10).uint(self.height).uint(self.slot.0).item(&self.previous);
            w.bytes(self.issuer.0).bytes(self.vrf_key.0);
            w.array(2).bytes(self.vrf.output.0).bytes(self.vrf.proof.0);
            w.uint(self.body_size).bytes(self.body_hash);
            self.certificate.write(w);
            w.array(2).uint(self.version.major).uint(self.version.minor);
        })
    }
}

impl ProtocolVersion {
    fn read_fields(reader: &mut Reader<'_>) -> Result<Self, DecodeError> {
        match reader.uint()? {
            major @ ..=MAX_MAJOR_VERSION => Ok(Self { major, minor: reader.uint()? }),
            major => Err(reader.error(format!("major version {major} is above {MAX_MAJOR_VERSION}"))),
        }
    }
}
