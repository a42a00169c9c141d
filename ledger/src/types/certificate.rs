//! Certificates (`Conway/TxCert.hs`). Wire kinds that differ only in their optional parts share a variant.

use std::sync::Arc;

use minicbor::{Decode, Encode};
use reparo_primitives::{
    Epoch, Hash, Hash32, Lovelace, PoolId,
    cbor::{self, DecodeError, Reader, Writer},
};

use super::{Credential, PoolParams, pool::read_name};
use crate::codec::{self, Decoded, lovelace};

/// Whom an account's votes go to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Encode, Decode)]
pub enum DRep {
    #[n(0)]
    Credential(#[n(0)] Credential),
    #[n(1)]
    AlwaysAbstain,
    #[n(2)]
    AlwaysNoConfidence,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Delegatee {
    Pool(PoolId),
    Vote(DRep),
    Both(PoolId, DRep),
}

/// Where a document is, and its hash.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Encode, Decode)]
pub struct Anchor {
    #[n(0)]
    pub url: String,
    #[n(1)]
    pub hash: Hash32,
}

/// Points nowhere.
impl Default for Anchor {
    fn default() -> Self {
        Self { url: String::new(), hash: Hash([0; 32]) }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certificate {
    /// Without `deposit` this is the Shelley form, which needs no witness.
    Register {
        credential: Credential,
        deposit: Option<Lovelace>,
    },
    Unregister {
        credential: Credential,
        refund: Option<Lovelace>,
    },
    Delegate {
        credential: Credential,
        to: Delegatee,
    },
    RegisterAndDelegate {
        credential: Credential,
        to: Delegatee,
        deposit: Lovelace,
    },
    RegisterPool(Arc<PoolParams>),
    RetirePool {
        pool: PoolId,
        epoch: Epoch,
    },
    RegisterDRep {
        credential: Credential,
        deposit: Lovelace,
        anchor: Option<Anchor>,
    },
    UnregisterDRep {
        credential: Credential,
        refund: Lovelace,
    },
    UpdateDRep {
        credential: Credential,
        anchor: Option<Anchor>,
    },
    AuthorizeCommittee {
        cold: Credential,
        hot: Credential,
    },
    ResignCommittee {
        cold: Credential,
        anchor: Option<Anchor>,
    },
}

impl DRep {
    fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        codec::variant(r, "a DRep", |r, kind| {
            Ok(Some(match kind {
                0 => (2, Self::Credential(Credential::Key(r.hash()?))),
                1 => (2, Self::Credential(Credential::Script(r.hash()?))),
                2 => (1, Self::AlwaysAbstain),
                3 => (1, Self::AlwaysNoConfidence),
                _ => return Ok(None),
            }))
        })
    }

    fn write(self, w: &mut Writer) -> &mut Writer {
        match self {
            Self::Credential(credential) => credential.write(w),
            Self::AlwaysAbstain => w.array(1).uint(2u8),
            Self::AlwaysNoConfidence => w.array(1).uint(3u8),
        }
    }
}

impl Delegatee {
    pub fn pool(self) -> Option<PoolId> {
        if let Self::Pool(pool) | Self::Both(pool, _) = self { Some(pool) } else { None }
    }

    pub fn drep(self) -> Option<DRep> {
        if let Self::Vote(drep) | Self::Both(_, drep) = self { Some(drep) } else { None }
    }
}

impl Anchor {
    fn read_fields(r: &mut Reader<'_>) -> Decoded<Self> {
        Ok(Self { url: read_name(r)?, hash: r.hash()? })
    }

    pub(crate) fn read_definite(r: &mut Reader<'_>) -> Decoded<Self> {
        codec::definite(r, "an anchor", 2, Self::read_fields)
    }

    pub(crate) fn write(&self, w: &mut Writer) {
        w.array(2).text(&self.url).bytes(self.hash);
    }
}

fn read_anchor(r: &mut Reader<'_>) -> Decoded<Option<Anchor>> {
    r.nullable(|r| r.record("an anchor", 2, Anchor::read_fields))
}

fn write_anchor(anchor: &Option<Anchor>, w: &mut Writer) {
    codec::write_nullable(w, anchor.as_ref(), Anchor::write);
}

/// The length of each kind's array.
fn length(kind: u64) -> Option<u8> {
    match kind {
        0 | 1 => Some(2),
        2 | 4 | 7..=9 | 14 | 15 | 17 | 18 => Some(3),
        10..=12 | 16 => Some(4),
        13 => Some(5),
        3 => Some(10),
        _ => None,
    }
}

impl Certificate {
    /// Who must witness this. A pool's owners sign its registration too.
    pub fn author(&self) -> Option<Credential> {
        match self {
            Self::Register { credential, deposit } => deposit.map(|_| *credential),
            Self::RegisterPool(params) => Some(Credential::Key(params.id)),
            Self::RetirePool { pool, .. } => Some(Credential::Key(*pool)),
            Self::Unregister { credential, .. }
            | Self::Delegate { credential, .. }
            | Self::RegisterAndDelegate { credential, .. }
            | Self::RegisterDRep { credential, .. }
            | Self::UnregisterDRep { credential, .. }
            | Self::UpdateDRep { credential, .. }
            | Self::AuthorizeCommittee { cold: credential, .. }
            | Self::ResignCommittee { cold: credential, .. } => Some(*credential),
        }
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        cbor::decode_all(bytes, Self::read)
    }

    pub fn to_cbor(&self) -> Vec<u8> {
        cbor::encode(|w| self.write(w))
    }

    pub(crate) fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        codec::variant(r, "a certificate", |r, kind| {
            length(kind).map(|len| Ok((len.into(), Self::read_fields(r, kind)?))).transpose()
        })
    }

    fn read_fields(r: &mut Reader<'_>, kind: u64) -> Decoded<Self> {
        let credential = match kind {
            3 => return Ok(Self::RegisterPool(PoolParams::read(r)?.into())),
            4 => return Ok(Self::RetirePool { pool: r.hash()?, epoch: Epoch(r.u64()?) }),
            _ => Credential::read(r)?,
        };
        let delegatee = |r: &mut Reader<'_>| match kind {
            2 | 11 => r.hash().map(Delegatee::Pool),
            9 | 12 => DRep::read(r).map(Delegatee::Vote),
            _ => Ok(Delegatee::Both(r.hash()?, DRep::read(r)?)),
        };
        Ok(match kind {
            0 => Self::Register { credential, deposit: None },
            1 => Self::Unregister { credential, refund: None },
            7 => Self::Register { credential, deposit: Some(lovelace(r)?) },
            8 => Self::Unregister { credential, refund: Some(lovelace(r)?) },
            2 | 9 | 10 => Self::Delegate { credential, to: delegatee(r)? },
            11..=13 => Self::RegisterAndDelegate { credential, to: delegatee(r)?, deposit: lovelace(r)? },
            14 => Self::AuthorizeCommittee { cold: credential, hot: Credential::read(r)? },
            15 => Self::ResignCommittee { cold: credential, anchor: read_anchor(r)? },
            16 => Self::RegisterDRep { credential, deposit: lovelace(r)?, anchor: read_anchor(r)? },
            17 => Self::UnregisterDRep { credential, refund: lovelace(r)? },
            _ => Self::UpdateDRep { credential, anchor: read_anchor(r)? },
        })
    }

    fn kind(&self) -> u64 {
        match self {
            Self::Register { deposit, .. } => deposit.map_or(0, |_| 7),
            Self::Unregister { refund, .. } => refund.map_or(1, |_| 8),
            Self::Delegate { to: Delegatee::Pool(_), .. } => 2,
            Self::RegisterPool(_) => 3,
            Self::RetirePool { .. } => 4,
            Self::Delegate { to: Delegatee::Vote(_), .. } => 9,
            Self::Delegate { to: Delegatee::Both(..), .. } => 10,
            Self::RegisterAndDelegate { to: Delegatee::Pool(_), .. } => 11,
            Self::RegisterAndDelegate { to: Delegatee::Vote(_), .. } => 12,
            Self::RegisterAndDelegate { to: Delegatee::Both(..), .. } => 13,
            Self::AuthorizeCommittee { .. } => 14,
            Self::ResignCommittee { .. } => 15,
            Self::RegisterDRep { .. } => 16,
            Self::UnregisterDRep { .. } => 17,
            Self::UpdateDRep { .. } => 18,
        }
    }

    pub(crate) fn write(&self, w: &mut Writer) {
        let delegatee = |to: &Delegatee, w: &mut Writer| {
            to.pool().map(|pool| w.bytes(pool));
            to.drep().map(|drep| drep.write(w));
        };
        w.array(length(self.kind()).unwrap_or_default().into()).uint(self.kind());
        match self {
            Self::Register { credential, deposit: amount }
            | Self::Unregister { credential, refund: amount } => {
                amount.iter().fold(credential.write(w), |w, amount| w.uint(amount.0));
            }
            Self::Delegate { credential, to } => delegatee(to, credential.write(w)),
            Self::RegisterAndDelegate { credential, to, deposit } => {
                delegatee(to, credential.write(w));
                w.uint(deposit.0);
            }
            Self::RegisterPool(params) => params.write(w),
            Self::RetirePool { pool, epoch } => _ = w.bytes(pool).uint(epoch.0),
            Self::RegisterDRep { credential, deposit, anchor } => {
                write_anchor(anchor, credential.write(w).uint(deposit.0));
            }
            Self::UnregisterDRep { credential, refund } => _ = credential.write(w).uint(refund.0),
            Self::AuthorizeCommittee { cold, hot } => _ = hot.write(cold.write(w)),
            Self::UpdateDRep { credential, anchor } | Self::ResignCommittee { cold: credential, anchor } => {
                write_anchor(anchor, credential.write(w));
            }
        }
    }
}
