//! `validateTotalCollateral` (`Babbage/Rules/Utxo.hs`): what a failing script would cost its sender.

use super::{Checked, TxError, forbid, require};
use crate::{Credential, Output, OutputRef, ProtocolParams, Tx, Value};

pub(super) fn check(params: &ProtocolParams, tx: &Tx, collateral: &[(OutputRef, Output)]) -> Checked {
    if tx.witnesses().redeemers.is_empty() {
        return Ok(());
    }
    let body = tx.body();
    require(!collateral.is_empty(), || TxError::NoCollateral)?;
    let locked =
        collateral.iter().find(|(_, output)| output.address().payment().is_some_and(Credential::is_script));
    forbid(locked, |(reference, _)| TxError::CollateralAtScript(*reference))?;

    // No return could hold assets whose sum passes 64 bits.
    let offered = Value::checked_sum(collateral.iter().map(|(_, output)| output.value()));
    let offered = offered.ok_or_else(|| TxError::CollateralHasAssets(Value::default()))?;
    let returned = body.collateral_return.as_ref().map(Output::value).unwrap_or_default();
    require(offered.assets() == returned.assets(), || TxError::CollateralHasAssets(offered.clone()))?;

    let found = i128::from(offered.lovelace.0).saturating_sub(returned.lovelace.0.into());
    let required = u128::from(body.fee.0).saturating_mul(params.collateral_percent.into()).div_ceil(100);
    let enough = u128::try_from(found).is_ok_and(|found| found >= required);
    require(enough, || TxError::InsufficientCollateral { found, required })?;
    let wrong = body.total_collateral.filter(|declared| i128::from(declared.0) != found);
    forbid(wrong, |declared| TxError::WrongTotalCollateral { found, declared })
}
