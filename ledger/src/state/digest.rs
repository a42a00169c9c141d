//! A state hashed into a digest.

use std::sync::Arc;

use minicbor::{Decode, Encode, bytes::ByteVec};
use reparo_primitives::{Epoch, Hash32, cbor};

use super::{LedgerParts, LedgerState};
use crate::GovState;

/// All that a digest covers, in the order hashed. Its CBOR is not a stable format.
#[derive(Debug, Clone, PartialEq, Eq, Encode, Decode)]
pub struct DigestInput {
    #[n(0)]
    utxo: Hash32,
    #[n(1)]
    parts: LedgerParts,
    #[n(2)]
    snapshots_and_accounts: ByteVec,
    /// With the previous parameters and each DRep's expiry.
    #[n(3)]
    gov: Option<(GovState, ByteVec)>,
}

impl DigestInput {
    pub fn hash(&self) -> Hash32 {
        Hash32::of(&cbor::encode(|w| {
            w.bytes(self.utxo).item(&self.parts).raw(&self.snapshots_and_accounts);
            if let Some((gov, rest)) = &self.gov {
                w.item(gov).raw(rest);
            }
        }))
    }

    /// Makes this the input of another `epoch` of the same [rest](LedgerState::rest).
    pub fn move_to(&mut self, epoch: Epoch) {
        if let Some((GovState { dormant_epochs, .. }, _)) = &mut self.gov {
            *dormant_epochs = dormant_epochs.saturating_add(epoch.0).saturating_sub(self.parts.epoch.0);
        }
        self.parts.epoch = epoch;
    }
}

impl LedgerState {
    /// A hash of the whole state, however it was reached. It reads the accounts, but no output, and a
    /// clone can be hashed on another thread.
    pub fn digest(&self) -> Hash32 {
        self.digest_input().hash()
    }

    /// Governance counts from its first use, or from protocol version 11. What no rule reads again is left
    /// out, since a checkpoint of version 1 lacks it.
    pub fn digest_input(&self) -> DigestInput {
        let snapshots_and_accounts = cbor::encode(|w| {
            for snapshot in [&self.mark, &self.set, &self.rewards.inputs().go] {
                w.bytes(snapshot.digest());
            }
            self.accounts().fold(w, |w, (credential, account)| credential.write(w).item(account));
        });
        let gov = (self.gov.in_use || self.params.has_version_11()).then(|| {
            let rest = cbor::encode(|w| {
                self.dreps().fold(w.item(self.previous_params()), |w, (_, drep)| w.item(&drep.expiry));
            });
            let gov = GovState { voting_stake: Arc::default(), concluded: Vec::new(), ..self.gov().clone() };
            (gov, rest.into())
        });
        let (utxo, parts) = (self.utxo.hash(), self.small_parts());
        DigestInput { utxo, parts, snapshots_and_accounts: snapshots_and_accounts.into(), gov }
    }
}
