//! What a redacted block keeps in place of its erased auxiliary data.
//!
//! ```cddl
//! tombstone = [aux_map_hash: hash32, {+ tx_index => [proposal: hash32, epoch: uint]}]
//! ```

use std::collections::BTreeMap;

use minicbor::{Decode, Encode};
use reparo_primitives::{
    Epoch, Hash32,
    cbor::{self, DecodeError, Reader},
};

use crate::ProposalId;

/// The repair that a tombstone cites for one erased entry.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Encode, Decode)]
pub struct Warrant {
    #[n(0)]
    pub proposal: ProposalId,
    /// The epoch on entering which it was enacted.
    #[n(1)]
    pub epoch: Epoch,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Tombstone {
    /// The hash of the auxiliary data map as it was forged, which the header commits to.
    pub aux_map_hash: Hash32,
    /// By the transaction's index in the block.
    pub erased: BTreeMap<u16, Warrant>,
}

impl Tombstone {
    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        cbor::decode_all(bytes, Self::read)
    }

    pub fn read(r: &mut Reader<'_>) -> Result<Self, DecodeError> {
        r.record("a tombstone", 2, |r| {
            let (aux_map_hash, mut erased) = (r.hash()?, BTreeMap::new());
            r.entries(|r| {
                let index = r.uint()?;
                let warrant = r.record("a warrant", 2, |r| {
                    Ok(Warrant { proposal: r.hash()?, epoch: Epoch(r.u64()?) })
                })?;
                match erased.insert(index, warrant) {
                    None => Ok(()),
                    Some(_) => Err(r.error(format!("a tombstone lists transaction {index} twice"))),
                }
            })?;
            if erased.is_empty() {
                return Err(r.error("a tombstone lists nothing"));
            }
            Ok(Self { aux_map_hash, erased })
        })
    }

    pub fn to_cbor(&self) -> Vec<u8> {
        cbor::encode(|w| {
            w.array(2).bytes(self.aux_map_hash).map(self.erased.len());
            for (index, warrant) in &self.erased {
                w.uint(*index).array(2).bytes(warrant.proposal).uint(warrant.epoch.0);
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_encoding_is_fixed_and_strict() {
        let (hash, proposal) = ("aa".repeat(32), "bb".repeat(32));
        let entry = format!("03825820{proposal}05");
        let decode = |map: &str| Tombstone::decode(&hex::decode(format!("825820{hash}{map}")).unwrap());

        let tombstone = decode(&format!("a1{entry}")).unwrap();
        assert_eq!(tombstone.erased[&3], Warrant { proposal: proposal.parse().unwrap(), epoch: Epoch(5) });
        assert_eq!(hex::encode(tombstone.to_cbor()), format!("825820{hash}a1{entry}"));
        assert_eq!(decode("a0").unwrap_err().problem, "a tombstone lists nothing");
        assert!(decode(&format!("a2{entry}{entry}")).unwrap_err().problem.contains("twice"));
    }
}
