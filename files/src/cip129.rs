//! The bech32 names of voters and actions, as CIP-129 has them.

use bech32::{Bech32, Hrp};
use reparo_ledger::{Credential, DRep, GovActionId, Voter};
use reparo_primitives::{Hash28, TxId};

/// A prefix, and the kind that a name's first byte gives.
#[derive(Clone, Copy)]
pub struct Role(&'static str, u8);

pub const HOT: Role = Role("cc_hot", 0x00);
pub const COLD: Role = Role("cc_cold", 0x10);
pub const DREP: Role = Role("drep", 0x20);

const ABSTAIN: &str = "drep_always_abstain";
const NO_CONFIDENCE: &str = "drep_always_no_confidence";

pub fn bech32(prefix: &str, bytes: &[u8]) -> String {
    bech32::encode::<Bech32>(Hrp::parse_unchecked(prefix), bytes).expect("a hash is within bech32's limit")
}

impl Role {
    pub fn bytes(self, credential: Credential) -> Vec<u8> {
        [&[self.1 | 2 | u8::from(credential.is_script())], &credential.hash().0[..]].concat()
    }

    pub fn name(self, credential: Credential) -> String {
        bech32(self.0, &self.bytes(credential))
    }

    /// CIP-129's form or CIP-105's older one, in bech32 or hex. Also gives the bytes as they were written.
    pub fn read(self, text: &str) -> Option<(Credential, Vec<u8>)> {
        let (prefix, bytes) = match hex::decode(text) {
            Ok(bytes) => (self.0.to_owned(), bytes),
            Err(_) => bech32::decode(text).map(|(prefix, bytes)| (prefix.to_lowercase(), bytes)).ok()?,
        };
        let hash = Hash28::from_slice(bytes.last_chunk::<28>()?)?;
        let credential = match (prefix.strip_prefix(self.0)?, &bytes[..bytes.len() - 28]) {
            ("" | "_vkh", []) => Credential::Key(hash),
            ("_script", []) => Credential::Script(hash),
            ("", [kind]) if *kind == self.1 | 2 => Credential::Key(hash),
            ("", [kind]) if *kind == self.1 | 3 => Credential::Script(hash),
            _ => return None,
        };
        Some((credential, bytes))
    }
}

pub fn drep(drep: DRep) -> String {
    match drep {
        DRep::AlwaysAbstain => ABSTAIN.into(),
        DRep::AlwaysNoConfidence => NO_CONFIDENCE.into(),
        DRep::Credential(credential) => DREP.name(credential),
    }
}

/// With the bytes as they were written.
pub fn read_drep(text: &str) -> Option<(DRep, Vec<u8>)> {
    match text {
        ABSTAIN => Some((DRep::AlwaysAbstain, Vec::new())),
        NO_CONFIDENCE => Some((DRep::AlwaysNoConfidence, Vec::new())),
        _ => DREP.read(text).map(|(credential, bytes)| (DRep::Credential(credential), bytes)),
    }
}

pub fn voter(voter: Voter) -> String {
    match voter {
        Voter::Committee(hot) => HOT.name(hot),
        Voter::DRep(drep) => DREP.name(drep),
        Voter::Pool(pool) => bech32("pool", &pool.0),
    }
}

pub fn action(id: GovActionId) -> String {
    let index = id.index.to_be_bytes();
    bech32("gov_action", &[&id.tx.0, &index[usize::from(id.index < 256)..]].concat())
}

pub fn read_action(text: &str) -> Option<GovActionId> {
    let read = |bytes: &[u8]| {
        let (tx, index) = bytes.split_at_checked(32)?;
        let index = match *index {
            [low] => low.into(),
            [high, low] => u16::from_be_bytes([high, low]),
            _ => return None,
        };
        Some(GovActionId { tx: TxId::from_slice(tx)?, index })
    };
    let decoded = bech32::decode(text).ok().filter(|(prefix, _)| prefix.as_str() == "gov_action");
    decoded.and_then(|(_, bytes)| read(&bytes))
}
