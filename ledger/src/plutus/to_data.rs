//! Ledger values as Plutus sees them (`Plutus/TxInfo.hs`, `Conway/TxInfo.hs`). Constructor numbers are
//! those of plutus-ledger-api.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use reparo_primitives::{Lovelace, Slot, SlotClock};

use crate::{
    Address, AssetId, Certificate, Credential, DRep, Delegatee, PlutusData as Data, StakePointer,
    types::by_policy,
};

pub(super) fn constr<const N: usize>(index: u64, fields: [Data; N]) -> Data {
    Data::Constr(index, fields.into())
}

pub(super) fn maybe(value: Option<Data>) -> Data {
    value.map_or(constr(1, []), |value| constr(0, [value]))
}

pub(super) fn lovelace(amount: Lovelace) -> Data {
    Data::integer(amount.0)
}

pub(super) fn credential(credential: Credential) -> Data {
    constr(credential.is_script().into(), [Data::bytes(credential.hash())])
}

pub(super) fn staking_credential(stake: Credential) -> Data {
    constr(0, [credential(stake)])
}

/// `None` for a Byron address.
pub(super) fn address(address: &Address) -> Option<Data> {
    let pointer = address.pointer().map(|StakePointer { slot, tx, certificate }| {
        constr(1, [Data::integer(slot), Data::integer(tx), Data::integer(certificate)])
    });
    Some(constr(
        0,
        [credential(address.payment()?), maybe(address.stake().map(staking_credential).or(pointer))],
    ))
}

/// Ada, if given, comes first under the empty policy and name.
pub(super) fn value<Q: Copy + Into<BigInt>>(ada: Option<Lovelace>, assets: &BTreeMap<AssetId, Q>) -> Data {
    let ada = ada.map(|amount| (Data::bytes([]), Data::Map(vec![(Data::bytes([]), lovelace(amount))])));
    let policies = by_policy(assets).into_iter().map(|(policy, names)| {
        let names =
            names.into_iter().map(|(name, quantity)| (Data::bytes(name.as_bytes()), Data::integer(quantity)));
        (Data::bytes(policy), Data::Map(names.collect()))
    });
    Data::Map(ada.into_iter().chain(policies).collect())
}

/// In POSIX milliseconds, closed below and open above. Slots never change length, so any slot has a time.
pub(super) fn interval(clock: SlotClock, from: Option<Slot>, until: Option<Slot>) -> Data {
    let bound = |slot: Option<Slot>, infinity: u64, closed: bool| {
        let time = slot.map(|slot| {
            u128::from(slot.0)
                .saturating_mul(clock.slot_millis.get().into())
                .saturating_add(clock.start.0.into())
        });
        let point = time.map_or(constr(infinity, []), |time| constr(1, [Data::integer(time)]));
        constr(0, [point, constr((closed || slot.is_none()).into(), [])])
    };
    constr(0, [bound(from, 0, true), bound(until, 2, false)])
}

/// `transTxCertV1V2`. `None` for what did not exist before Conway.
pub(super) fn legacy_certificate(certificate: &Certificate) -> Option<Data> {
    Some(match certificate {
        Certificate::Register { credential, .. } => constr(0, [staking_credential(*credential)]),
        Certificate::Unregister { credential, .. } => constr(1, [staking_credential(*credential)]),
        Certificate::Delegate { credential, to: Delegatee::Pool(pool) } => {
            constr(2, [staking_credential(*credential), Data::bytes(pool)])
        }
        Certificate::RegisterPool(pool) => constr(3, [Data::bytes(pool.id), Data::bytes(pool.vrf)]),
        Certificate::RetirePool { pool, epoch } => constr(4, [Data::bytes(pool), Data::integer(epoch.0)]),
        _ => return None,
    })
}

/// `transTxCert`. Protocol version 9 left out the deposit of a registration.
pub(super) fn certificate(certificate: &Certificate, bootstrap: bool) -> Data {
    let optional = |amount: Option<Lovelace>| maybe(amount.filter(|_| !bootstrap).map(lovelace));
    match *certificate {
        Certificate::Register { credential: who, deposit } => constr(0, [credential(who), optional(deposit)]),
        Certificate::Unregister { credential: who, refund } => constr(1, [credential(who), optional(refund)]),
        Certificate::Delegate { credential: who, to } => constr(2, [credential(who), delegatee(to)]),
        Certificate::RegisterAndDelegate { credential: who, to, deposit } => {
            constr(3, [credential(who), delegatee(to), lovelace(deposit)])
        }
        Certificate::RegisterDRep { credential: who, deposit, .. } => {
            constr(4, [credential(who), lovelace(deposit)])
        }
        Certificate::UpdateDRep { credential: who, .. } => constr(5, [credential(who)]),
        Certificate::UnregisterDRep { credential: who, refund } => {
            constr(6, [credential(who), lovelace(refund)])
        }
        Certificate::RegisterPool(ref pool) => constr(7, [Data::bytes(pool.id), Data::bytes(pool.vrf)]),
        Certificate::RetirePool { pool, epoch } => constr(8, [Data::bytes(pool), Data::integer(epoch.0)]),
        Certificate::AuthorizeCommittee { cold, hot } => constr(9, [credential(cold), credential(hot)]),
        Certificate::ResignCommittee { cold, .. } => constr(10, [credential(cold)]),
    }
}

fn delegatee(to: Delegatee) -> Data {
    let drep = |drep| match drep {
        DRep::Credential(who) => constr(0, [credential(who)]),
        DRep::AlwaysAbstain => constr(1, []),
        DRep::AlwaysNoConfidence => constr(2, []),
    };
    match to {
        Delegatee::Pool(pool) => constr(0, [Data::bytes(pool)]),
        Delegatee::Vote(to) => constr(1, [drep(to)]),
        Delegatee::Both(pool, to) => constr(2, [Data::bytes(pool), drep(to)]),
    }
}
