//! `validateValueNotConservedUTxO`: what goes into a transaction comes out of it, in ada and in each asset.

use std::collections::{BTreeMap, BTreeSet};

use reparo_primitives::Lovelace;

use super::{Checked, Resolved, TxError, forbid};
use crate::{AssetId, Certificate, ProtocolParams, Value, state::Staking};

/// What certificates and proposals lock and release, reckoned before they apply (`Conway/TxCert.hs`).
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Deposits {
    pub paid: Lovelace,
    pub refunded: Lovelace,
}

impl Deposits {
    /// The sums saturate, which no real inputs can balance.
    pub fn of(
        params: &ProtocolParams,
        certificates: &[Certificate],
        proposals: usize,
        staking: &Staking,
    ) -> Self {
        let (mut paid, mut refunded) = (vec![params.gov_action_deposit; proposals], Vec::new());
        let (mut new_accounts, mut new_pools) = (BTreeSet::new(), BTreeSet::new());
        for certificate in certificates {
            match certificate {
                Certificate::Register { credential, .. }
                | Certificate::RegisterAndDelegate { credential, .. } => {
                    new_accounts.insert(credential);
                    paid.push(params.key_deposit);
                }
                Certificate::Unregister { credential, .. } if new_accounts.remove(credential) => {
                    refunded.push(params.key_deposit);
                }
                Certificate::Unregister { credential, .. } => {
                    refunded.extend(staking.account(credential).map(|account| account.deposit));
                }
                Certificate::RegisterPool(pool)
                    if !staking.has_pool(&pool.id) && new_pools.insert(pool.id) =>
                {
                    paid.push(params.pool_deposit);
                }
                Certificate::RegisterDRep { .. } => paid.push(params.drep_deposit),
                Certificate::UnregisterDRep { refund, .. } => refunded.push(*refund),
                _ => {}
            }
        }
        let [paid, refunded] =
            [paid, refunded].map(|all| Lovelace::checked_sum(all).unwrap_or(Lovelace(u64::MAX)));
        Self { paid, refunded }
    }
}

/// One side of the balance. No transaction has enough 64-bit terms to fill 128 bits.
#[derive(Default)]
struct Side {
    lovelace: u128,
    assets: BTreeMap<AssetId, u128>,
}

impl Side {
    fn of(values: impl Iterator<Item = Value>) -> Self {
        let mut side = Self::default();
        for value in values {
            side.lovelace = side.lovelace.saturating_add(value.lovelace.0.into());
            value.assets().iter().for_each(|(asset, quantity)| side.add(asset, *quantity));
        }
        side
    }

    fn add(&mut self, asset: &AssetId, quantity: u64) {
        let sum = self.assets.entry(asset.clone()).or_default();
        *sum = sum.saturating_add(quantity.into());
    }

    fn quantity(&self, asset: Option<&AssetId>) -> u128 {
        asset.map_or(self.lovelace, |asset| self.assets.get(asset).copied().unwrap_or(0))
    }
}

pub(super) fn check(resolved: &Resolved<'_>, deposits: Deposits) -> Checked {
    let body = resolved.tx.body();
    let released = body.withdrawals.values().copied().chain([deposits.refunded]).map(Value::from);
    let mut consumed = Side::of(resolved.inputs.iter().map(|(_, output)| output.value()).chain(released));
    let locked = [body.fee, deposits.paid, body.donation].map(Value::from);
    let mut produced = Side::of(body.outputs.iter().map(|output| output.value()).chain(locked));
    for (asset, quantity) in &body.mint {
        if *quantity > 0 { &mut consumed } else { &mut produced }.add(asset, quantity.unsigned_abs());
    }
    let mut units = [None].into_iter().chain(consumed.assets.keys().chain(produced.assets.keys()).map(Some));
    forbid(units.find(|unit| consumed.quantity(*unit) != produced.quantity(*unit)), |unit| {
        TxError::ValueNotConserved {
            unit: unit.map_or("lovelace".into(), |asset| format!("of asset {asset}")),
            consumed: consumed.quantity(unit),
            produced: produced.quantity(unit),
        }
    })
}
