//! The checks of UTXO (`Babbage/Rules/Utxo.hs`) that need only the transaction and the slot.

use reparo_primitives::Slot;

use super::{Checked, TxError, forbid, require};
use crate::{LedgerState, Tx};

pub(super) fn check_body(state: &LedgerState, tx: &Tx, slot: Slot) -> Checked {
    let (body, params, expected) = (tx.body(), state.params(), state.globals().network);
    require(!body.inputs.is_empty(), || TxError::NoInputs)?;
    let shared = body.inputs.intersection(&body.reference_inputs).next().copied();
    forbid(shared.filter(|_| !params.has_version_11()), TxError::SpentAndReferenced)?;
    forbid(body.valid_from.filter(|from| slot < *from), |from| TxError::NotYetValid { from, slot })?;
    forbid(body.valid_until.filter(|until| slot >= *until), |until| TxError::Expired { until, slot })?;
    check_horizon(state, tx, slot)?;

    let (size, max) = (tx.size(), params.max_tx_size);
    require(size <= max, || TxError::TooLarge { size, max })?;
    let (declared, max) = (tx.witnesses().ex_units(), params.max_tx_ex_units);
    require(declared.fits(max), || TxError::ExUnitsTooBig { declared, max })?;
    let (count, max) = (body.collateral.len() as u64, params.max_collateral_inputs);
    require(count <= max, || TxError::TooManyCollateralInputs { count, max })?;

    forbid(body.network.filter(|found| *found != expected), |found| TxError::WrongNetworkInBody {
        found,
        expected,
    })?;
    let foreign = body.withdrawals.keys().map(|address| address.network).find(|found| *found != expected);
    forbid(foreign, |found| TxError::WrongNetworkInWithdrawal { found, expected })?;

    let actual = state.pots().treasury;
    let wrong = body.treasury.filter(|declared| tx.is_valid() && *declared != actual);
    forbid(wrong, |declared| TxError::TreasuryMismatch { declared, actual })
}

/// `validateOutsideForecast` and `transValidityInterval`: scripts see the validity interval as times.
fn check_horizon(state: &LedgerState, tx: &Tx, slot: Slot) -> Checked {
    let until = tx.body().valid_until.filter(|_| !tx.witnesses().redeemers.is_empty());
    let Some((until, setting)) = until.zip(state.horizon_setting()) else { return Ok(()) };
    let horizon = setting.end(state.globals(), slot);
    require(until < horizon, || TxError::BeyondHorizon { until, horizon, setting })
}
