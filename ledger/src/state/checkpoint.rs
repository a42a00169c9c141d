//! A state in a checkpoint.
//!
//! Version 1 of a checkpoint is the version, the UTxO set's hash and [`LedgerParts`]. Version 2 goes on with
//! [`GovState`], the DReps and the previous epoch's parameters.

use std::collections::BTreeMap;

use minicbor::{Decoder, decode};
use reparo_primitives::{Hash32, cbor};

use super::{LedgerParts, LedgerState, StateError};
use crate::{Credential, DRepState, Globals, GovState, Output, OutputRef, ProtocolParams};

const VERSION: u32 = 2;

type GovParts = (GovState, BTreeMap<Credential, DRepState>, ProtocolParams);

fn read(d: &mut Decoder<'_>) -> Result<(Hash32, LedgerParts, Option<GovParts>), decode::Error> {
    match d.u32()? {
        1 => Ok((d.decode()?, d.decode()?, None)),
        VERSION => Ok((d.decode()?, d.decode()?, Some(d.decode()?))),
        other => Err(decode::Error::message(format!("its version is {other}, not 1 or {VERSION}"))),
    }
}

impl LedgerState {
    /// All but the UTxO set, which the caller stores apart.
    /// Do not take one between the two steps of a boundary.
    pub fn checkpoint(&self) -> Vec<u8> {
        let gov = (self.gov(), self.dreps().collect::<BTreeMap<_, _>>(), self.previous_params());
        cbor::encode(|w| _ = w.uint(VERSION).bytes(self.utxo.hash()).item(&self.to_parts()).item(&gov))
    }

    /// The state that [`LedgerState::checkpoint`] was taken from, if `outputs` is its UTxO set.
    /// A checkpoint of version 1 gets the governance of [`LedgerState::genesis`].
    pub fn restore(
        globals: Globals,
        checkpoint: &[u8],
        outputs: impl IntoIterator<Item = (OutputRef, Output)>,
    ) -> Result<Self, StateError> {
        Self::restore_under(globals, &GovState::default(), checkpoint, outputs)
    }

    /// The same, but a checkpoint of version 1 gets the governance of this chain's own `genesis`.
    pub fn restore_from(
        genesis: &Self,
        checkpoint: &[u8],
        outputs: impl IntoIterator<Item = (OutputRef, Output)>,
    ) -> Result<Self, StateError> {
        Self::restore_under(genesis.globals, genesis.gov(), checkpoint, outputs)
    }

    fn restore_under(
        globals: Globals,
        at_genesis: &GovState,
        checkpoint: &[u8],
        outputs: impl IntoIterator<Item = (OutputRef, Output)>,
    ) -> Result<Self, StateError> {
        let (hash, parts, gov) =
            read(&mut Decoder::new(checkpoint)).map_err(|e| StateError::Checkpoint(e.to_string()))?;
        let mut state = Self::assemble(globals, parts, at_genesis.clone(), outputs)?;
        if let Some((gov, dreps, previous_params)) = gov {
            state.set_gov(gov, dreps);
            state.restart_rewards(previous_params.into());
        }
        if state.utxo.hash() == hash { Ok(state) } else { Err(StateError::UtxoMismatch) }
    }
}
