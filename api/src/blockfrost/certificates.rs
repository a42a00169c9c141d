//! A transaction's certificates, by kind.

use reparo_files::ids::pool_to_bech32;
use reparo_ledger::{Certificate, Credential};
use reparo_primitives::PoolId;
use reparo_query::explorer::PoolRecord;
use reparo_store::index::Position;
use serde_json::{Value as Json, json};

use super::{Answer, Ask, Route, pools, render, txs};

/// A delegation is in the snapshot that ends its epoch, which elects the epoch after the next.
pub const EPOCHS_TO_ELECT: u64 = 2;

pub const ROUTES: &[Route] = &[
    ("/txs/{}/stakes", stakes),
    ("/txs/{}/delegations", delegations),
    // Conway has no instantaneous rewards.
    ("/txs/{}/mirs", |ask| txs::source(ask).map(|_| json!([]))),
    ("/txs/{}/pool_updates", pool_updates),
    ("/txs/{}/pool_retires", pool_retires),
];

/// The account, and whether it registers or unregisters.
pub fn registration(certificate: &Certificate) -> Option<(Credential, bool)> {
    match certificate {
        Certificate::Register { credential, .. } | Certificate::RegisterAndDelegate { credential, .. } => {
            Some((*credential, true))
        }
        Certificate::Unregister { credential, .. } => Some((*credential, false)),
        _ => None,
    }
}

pub fn delegation(certificate: &Certificate) -> Option<(Credential, PoolId)> {
    match certificate {
        Certificate::Delegate { credential, to }
        | Certificate::RegisterAndDelegate { credential, to, .. } => Some((*credential, to.pool()?)),
        _ => None,
    }
}

pub fn action(registers: bool) -> &'static str {
    if registers { "registered" } else { "deregistered" }
}

pub fn counts(certificates: &[Certificate]) -> Json {
    let count = |is: fn(&&Certificate) -> bool| certificates.iter().filter(is).count();
    json!({
        "mir_cert_count": 0,
        "delegation_count": count(|it| delegation(it).is_some()),
        "stake_cert_count": count(|it| registration(it).is_some()),
        "pool_update_count": count(|it| matches!(it, Certificate::RegisterPool(_))),
        "pool_retire_count": count(|it| matches!(it, Certificate::RetirePool { .. })),
    })
}

/// A row for each certificate that `fields` has any for.
fn rows(ask: &Ask<'_>, fields: impl Fn(Position, u16, &Certificate) -> Option<Answer>) -> Answer {
    let source = txs::source(ask)?;
    let certificates =
        (0..=u16::MAX).zip(txs::done(source.tx()).into_iter().flat_map(|body| &body.certificates));
    let row = |(index, certificate)| {
        let fields = fields(source.position(), index, certificate)?;
        Some(fields.map(|fields| render::merged(json!({ "cert_index": index }), fields)))
    };
    certificates.filter_map(row).collect()
}

fn stakes(ask: &Ask<'_>) -> Answer {
    rows(ask, |_, _, certificate| {
        let (account, registers) = registration(certificate)?;
        Some(Ok(json!({ "address": ask.stake_address(account), "registration": registers })))
    })
}

fn delegations(ask: &Ask<'_>) -> Answer {
    rows(ask, |position, index, certificate| {
        let (account, pool) = delegation(certificate)?;
        Some(ask.slot(position).map(|slot| {
            json!({
                "index": index,
                "address": ask.stake_address(account),
                "pool_id": pool_to_bech32(&pool),
                "active_epoch": ask.node.rules.epoch_of(slot).plus(EPOCHS_TO_ELECT),
            })
        }))
    })
}

fn pool_updates(ask: &Ask<'_>) -> Answer {
    rows(ask, |position, index, certificate| {
        let Certificate::RegisterPool(params) = certificate else { return None };
        Some(PoolRecord::of(ask.node, ask.view, params.id).map_err(Into::into).map(|record| {
            let deed =
                record.certificates.iter().find(|deed| (deed.position(), deed.nth) == (position, index));
            let more = json!({
                "pledge": params.pledge,
                "metadata": params.metadata.as_ref().map(pools::metadata),
                "relays": pools::relays(params),
                "active_epoch": deed.map(|deed| record.active_from(ask.node, deed)),
            });
            render::merged(pools::terms(ask, params), more)
        }))
    })
}

fn pool_retires(ask: &Ask<'_>) -> Answer {
    rows(ask, |_, _, certificate| {
        let Certificate::RetirePool { pool, epoch } = certificate else { return None };
        Some(Ok(json!({ "pool_id": pool_to_bech32(pool), "retiring_epoch": epoch })))
    })
}
