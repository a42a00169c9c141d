//! A state as the store keeps it.

use std::sync::Arc;

use reparo_ledger::{LedgerState, Output, OutputRef};
use reparo_primitives::cbor;

use super::{ChainRules, ChainState, credit::Debts};

impl ChainState {
    /// Everything but the UTxO set, which the store keeps output by output. A stored format.
    pub fn to_checkpoint(&self) -> Vec<u8> {
        cbor::encode(|w| {
            w.array(6).bytes(self.ledger.checkpoint()).item(&self.praos).item(&self.repairs);
            w.bool(self.poll_closed).item(&self.unrepaired.as_deref()).item(&*self.debts.0);
        })
    }

    pub fn from_checkpoint(
        rules: &ChainRules,
        bytes: &[u8],
        utxo: impl Iterator<Item = (OutputRef, Output)>,
    ) -> anyhow::Result<Self> {
        let (ledger, praos, repairs, poll_closed, unrepaired, debts): (
            &minicbor::bytes::ByteSlice,
            _,
            _,
            _,
            Option<_>,
            _,
        ) = minicbor::decode(bytes)?;
        let ledger = LedgerState::restore_from(&rules.genesis.ledger, ledger, utxo)?;
        Ok(Self {
            ledger,
            praos,
            repairs,
            poll_closed,
            unrepaired: unrepaired.map(Arc::new),
            debts: Debts(Arc::new(debts)),
        })
    }
}
