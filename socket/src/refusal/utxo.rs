//! `ConwayUtxoPredFailure`, with `ConwayUtxosPredFailure` inside it.

use std::collections::BTreeMap;

use reparo_ledger::{AssetId, Certificate, Output, TxError, Value};

use super::Refused;
use crate::{
    encode::{Cbor, bytes, item, map, set},
    shapes::amounts,
};

impl Refused<'_> {
    /// Where a limit comes before the value that breaks it, that is upstream's order.
    pub(super) fn utxo_failure(&self, error: &TxError) -> Option<Cbor> {
        use TxError as E;
        let body = self.tx.body();
        Some(match error {
            E::UnknownInput(input) => item((1, set([input]))),
            E::NotYetValid { slot, .. } | E::Expired { slot, .. } => {
                item((2, (body.valid_from, body.valid_until), slot))
            }
            E::TooLarge { size, max } => item((3, size, max)),
            E::NoInputs => item([4]),
            E::FeeTooSmall { fee, min } => item((5, min, fee)),
            E::ValueNotConserved { unit, consumed, produced } => {
                self.balance((unit == "lovelace").then_some((*consumed, *produced)))
            }
            E::WrongNetworkInOutput { expected, .. } => {
                item((7, expected, set([self.output(error)?.address()])))
            }
            E::WrongNetworkInWithdrawal { expected, .. } => item((
                8,
                expected,
                set(body.withdrawals.keys().filter(|account| account.network != *expected)),
            )),
            E::ByronAttributesTooBig { .. } => item((10, [self.output(error)?])),
            E::ValueTooBig { size, max } => item((11, [(size, max, self.output(error)?)])),
            E::InsufficientCollateral { found, required } => item((12, found, required)),
            E::CollateralAtScript(input) => item((13, map([(input, self.ledger.output(input)?)]))),
            E::ExUnitsTooBig { declared, max } => item((14, max, declared)),
            E::CollateralHasAssets(value) => item((15, value)),
            E::WrongNetworkInBody { found, expected } => item((16, expected, found)),
            E::BeyondHorizon { until, .. } => item((17, until)),
            E::TooManyCollateralInputs { count, max } => item((18, max, count)),
            E::NoCollateral => item([19]),
            E::WrongTotalCollateral { found, declared } => item((20, found, declared)),
            E::OutputTooSmall { min, .. } => item((21, [(self.output(error)?, min)])),
            E::SpentAndReferenced(input) => item((22, [input])),
            _ => item((0, script_failure(error)?)),
        })
    }

    /// The output that has this fault.
    fn output(&self, error: &TxError) -> Option<&Output> {
        let mut outputs = self.tx.body().outputs.iter().chain(&self.tx.body().collateral_return);
        outputs.find(|output| self.ledger.check_output(output).as_ref() == Err(error))
    }

    /// The ledger names only the first unit that differs. If that is not ada, both sides have the ada that goes in.
    fn balance(&self, lovelace: Option<(u128, u128)>) -> Cbor {
        let body = self.tx.body();
        let inputs = || body.inputs.iter().filter_map(|input| self.ledger.output(input));
        let minted = |sign: i64| body.mint.iter().filter(move |(_, quantity)| quantity.signum() == sign);
        let side = |values: Vec<Value>, sign| {
            let mut assets: BTreeMap<AssetId, u128> = BTreeMap::new();
            let held =
                values.iter().flat_map(|value| value.assets()).map(|(asset, quantity)| (asset, *quantity));
            for (asset, quantity) in
                held.chain(minted(sign).map(|(asset, quantity)| (asset, quantity.unsigned_abs())))
            {
                *assets.entry(asset.clone()).or_default() += u128::from(quantity);
            }
            assets
        };
        let (consumed, produced) = lovelace.unwrap_or_else(|| {
            let refunds = body.certificates.iter().filter_map(|certificate| match certificate {
                Certificate::Unregister { credential, .. } => Some(
                    self.ledger
                        .account(credential)
                        .map_or(self.ledger.params().key_deposit, |its| its.deposit),
                ),
                Certificate::UnregisterDRep { refund, .. } => Some(*refund),
                _ => None,
            });
            let sources =
                inputs().map(Output::lovelace).chain(body.withdrawals.values().copied()).chain(refunds);
            let total = sources.map(|amount| u128::from(amount.0)).sum();
            (total, total)
        });
        item((
            6,
            amounts(consumed, &side(inputs().map(Output::value).collect(), 1)),
            amounts(produced, &side(body.outputs.iter().map(Output::value).collect(), -1)),
        ))
    }
}

fn script_failure(error: &TxError) -> Option<Cbor> {
    Some(match error {
        TxError::ScriptsPass => item((0, false, [0])),
        // The bytes would be the script and its arguments, for upstream's debugger.
        TxError::ScriptFails { pointer, failure } => {
            item((0, true, (1, [(1, format!("{pointer}: {failure}"), bytes([]))])))
        }
        TxError::NoCostModel(language) => item((1, [(2, language.version() - 1)])),
        TxError::SpentAndReferencedInV3(input) => item((1, [(3, (15, [input]))])),
        _ => return None,
    })
}
