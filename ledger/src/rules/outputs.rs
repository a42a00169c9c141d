//! What every new output must satisfy (`Babbage/Rules/Utxo.hs`), whether a transaction or a repair makes it.

use reparo_primitives::Lovelace;

use super::{Checked, TxError, forbid, require};
use crate::{LedgerState, Output, ProtocolParams, plutus};

/// The bytes that an entry of the UTxO set is charged for beyond its output.
const ENTRY_OVERHEAD: u64 = 160;
const MAX_BYRON_ATTRIBUTES: usize = 64;

impl ProtocolParams {
    /// `babbageMinUTxOValue`, for the output as it is. A larger amount may take more bytes, and so cost more.
    pub fn min_lovelace(&self, output: &Output) -> Lovelace {
        let size = ENTRY_OVERHEAD.saturating_add(output.cbor().len() as u64);
        Lovelace(size.saturating_mul(self.coins_per_utxo_byte))
    }
}

impl LedgerState {
    /// Checks an output's network, minimum ada, value size, Byron attributes and reference script.
    pub fn check_output(&self, output: &Output) -> Checked {
        let (params, address) = (self.params(), output.address());
        let (found, expected) = (address.network(), self.globals().network);
        require(found == expected, || TxError::WrongNetworkInOutput { found, expected })?;

        // A value is measured as upstream would write it, which is never longer than twice its output.
        let max = params.max_value_size;
        if (output.cbor().len() as u64).saturating_mul(2) > max {
            let size = output.value().measured_size();
            require(size <= max, || TxError::ValueTooBig { size, max })?;
        }
        let (found, min) = (output.lovelace(), params.min_lovelace(output));
        require(found >= min, || TxError::OutputTooSmall { found, min })?;
        let (size, max) = (address.byron_attributes_size(), MAX_BYRON_ATTRIBUTES);
        require(size <= max, || TxError::ByronAttributesTooBig { size, max })?;
        forbid(plutus::first_malformed(params, &output.script()), TxError::MalformedReferenceScript)
    }
}
