//! `/accounts`: a stake account, its certificates and rewards, and the addresses that name it.

use reparo_files::{cip129, ids::pool_to_bech32};
use reparo_ledger::{Certificate, Credential, RewardAddress};
use reparo_primitives::{Lovelace, TxId};
use reparo_query::{
    Pattern,
    explorer::{AccountRecord, Deed, Holdings, account_addresses, account_history, deeds, stake_history},
    unspent,
};
use reparo_store::index::{
    Position,
    boundaries::{Payout, PayoutKind, REWARDS},
    explorer::WITHDRAWALS,
    topic::{Topic, credential_key},
};
use serde_json::{Value as Json, json};

use super::{Answer, Ask, Route, addresses, certificates, path, render};
use crate::ApiError;

pub const ROUTES: &[Route] = &[
    ("/accounts/{}", describe),
    ("/accounts/{}/rewards", rewards),
    ("/accounts/{}/history", stakes),
    ("/accounts/{}/delegations", delegations),
    ("/accounts/{}/registrations", registrations),
    ("/accounts/{}/withdrawals", withdrawals),
    // Conway has no instantaneous rewards.
    ("/accounts/{}/mirs", |ask| account(ask).map(|_| json!([]))),
    ("/accounts/{}/addresses", paid_addresses),
    ("/accounts/{}/addresses/assets", assets),
    ("/accounts/{}/addresses/total", |ask| {
        addresses::flows(ask, "stake_address", &Pattern::Stake(account(ask)?))
    }),
    ("/accounts/{}/utxos", utxos),
    ("/accounts/{}/transactions", transactions),
];

fn account(ask: &Ask<'_>) -> Result<Credential, ApiError> {
    let address: RewardAddress = path::parse("stake address", &ask.parts[0])?;
    ask.node.check_network(address.network)?;
    Ok(address.credential)
}

fn describe(ask: &Ask<'_>) -> Answer {
    let address = ask.stake_address(account(ask)?);
    let missing = || ApiError::not_found(format!("{address} has never registered, and holds no stake"));
    let record = AccountRecord::of(ask.node, ask.view, address.credential)?.ok_or_else(missing)?;
    let pool = record.account.and_then(|account| account.pool);
    Ok(json!({
        "stake_address": address,
        "active": pool.is_some(),
        "registered": record.account.is_some(),
        "active_epoch": record.since,
        "controlled_amount": record.stake,
        "rewards_sum": record.rewards.to_string(),
        "withdrawals_sum": record.withdrawals.to_string(),
        "reserves_sum": Lovelace::ZERO,
        "treasury_sum": record.from_treasury.to_string(),
        "withdrawable_amount": record.account.map_or(Lovelace::ZERO, |account| account.rewards),
        "pool_id": pool.as_ref().map(pool_to_bech32),
        "drep_id": record.account.and_then(|account| account.drep).map(cip129::drep),
    }))
}

fn rewards(ask: &Ask<'_>) -> Answer {
    let key = credential_key(account(ask)?);
    let paid = ask.view.values(REWARDS, &[&key], &[&key], ask.page()?.descending)?;
    ask.list(paid, |Payout { epoch, pool, kind, amount }| {
        let kind = match kind {
            PayoutKind::Member => "member",
            PayoutKind::Leader => "leader",
            PayoutKind::PoolDepositRefund => "pool_deposit_refund",
        };
        Ok(json!({ "epoch": epoch, "amount": amount, "pool_id": pool_to_bech32(&pool), "type": kind }))
    })
}

fn stakes(ask: &Ask<'_>) -> Answer {
    let epochs = stake_history(ask.node, ask.view, account(ask)?, ask.page()?.descending)?;
    ask.list(epochs, |(epoch, pool, stake)| {
        Ok(json!({ "active_epoch": epoch, "amount": stake, "pool_id": pool_to_bech32(&pool) }))
    })
}

/// The fields that place a row's transaction, and those of `more`.
fn placed(ask: &Ask<'_>, id: TxId, position: Position, more: Json) -> Answer {
    let head = json!({ "tx_hash": id, "tx_slot": ask.slot(position)? });
    Ok([more, ask.when(position)?].into_iter().fold(head, render::merged))
}

/// Those of the account's certificates for which `read` has something.
fn list_certificates<T>(
    ask: &Ask<'_>,
    read: fn(&Certificate) -> Option<T>,
    fields: impl Fn(&Deed, T) -> Answer,
) -> Answer {
    let all = deeds(ask.view, Topic::Account(account(ask)?), ask.page()?.walk())?;
    let chosen =
        all.filter_map(|deed| deed.map(|deed| Some((deed.certificate().and_then(read)?, deed))).transpose());
    ask.list(chosen, |(found, deed)| placed(ask, deed.found.tx.id(), deed.position(), fields(&deed, found)?))
}

fn delegations(ask: &Ask<'_>) -> Answer {
    list_certificates(ask, certificates::delegation, |deed, (_, pool)| {
        Ok(json!({
            "active_epoch": deed.epoch(ask.node).plus(certificates::EPOCHS_TO_ELECT),
            "amount": Holdings::of(&deed.found.tx.body().outputs).lovelace.to_string(),
            "pool_id": pool_to_bech32(&pool),
        }))
    })
}

fn registrations(ask: &Ask<'_>) -> Answer {
    list_certificates(ask, certificates::registration, |deed, (_, registers)| {
        let deposit = ask.view.parameters(deed.epoch(ask.node))?.protocol.key_deposit;
        Ok(json!({ "action": certificates::action(registers), "deposit": registers.then_some(deposit) }))
    })
}

fn withdrawals(ask: &Ask<'_>) -> Answer {
    let made = ask.view.list(WITHDRAWALS, &[Topic::Account(account(ask)?).key()], ask.page()?.walk())?;
    ask.list(made, |made| {
        placed(ask, ask.view.source_at(made.position)?.id(), made.position, json!({ "amount": made.value }))
    })
}

fn paid_addresses(ask: &Ask<'_>) -> Answer {
    let page = ask.page()?.of(account_addresses(ask.view, account(ask)?)?);
    Ok(page.into_iter().map(|address| json!({ "address": address })).collect())
}

fn assets(ask: &Ask<'_>) -> Answer {
    let page = ask.page()?.of(Holdings::at(ask.view, &Pattern::Stake(account(ask)?))?.assets);
    Ok(page.into_iter().map(|(asset, quantity)| render::unit(&asset, quantity)).collect())
}

fn utxos(ask: &Ask<'_>) -> Answer {
    addresses::list_utxos(ask, unspent(ask.view, &Pattern::Stake(account(ask)?), ask.page()?.walk())?)
}

fn transactions(ask: &Ask<'_>) -> Answer {
    ask.list(account_history(ask.view, account(ask)?, ask.span()?)?, |(position, address)| {
        Ok(render::merged(json!({ "address": address }), ask.history_row(&ask.view.source_at(position)?)?))
    })
}
