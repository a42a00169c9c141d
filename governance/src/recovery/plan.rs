//! Turns a trail into the debits that take it back, and accounts for all that they cannot reach.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
};

use reparo_ledger::{Address, LedgerState, Output, OutputRef, ProtocolParams, Value};
use reparo_primitives::Lovelace;

use super::{Cause, Holding, Losses, Trail, add, lose};
use crate::{
    BALLOT_PLACES, Debit, Docket, ProposalId, RepairState, Rules, Status,
    docket::{at_least_minimum, least, seize},
};

/// The most that a take of ada alone, or a stolen output's reference, adds to a datum.
const TAKE_BYTES: u64 = 50;
/// The most that the rest of a datum takes, with one payout of ada.
const DATUM_BYTES: u64 = 300;

/// What the victim asks for.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Wish {
    pub payee: Address,
    pub return_address: Address,
    pub hold: bool,
    /// The first proposal offers it.
    pub bounty: Lovelace,
    /// Holders to leave out, each known by its payment credential.
    pub spare: Vec<Address>,
    /// What each proposing transaction needs beside its datum: inputs, change, witnesses and a message.
    pub reserved_bytes: u64,
}

impl Wish {
    pub fn new(payee: Address, return_address: Address) -> Self {
        Self {
            payee,
            return_address,
            hold: false,
            bounty: Lovelace::ZERO,
            spare: Vec::new(),
            reserved_bytes: 1_000,
        }
    }

    fn spares(&self, holder: &Address) -> bool {
        let is_holder = |spared: &Address| {
            spared == holder || spared.payment().is_some_and(|key| holder.payment() == Some(key))
        };
        self.spare.iter().any(is_holder)
    }
}

/// What was stolen is exactly `repaid`, the values of `claimed`, the takes of `debits`, and the losses.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recovery {
    /// One to a transaction, the largest holdings first.
    pub debits: Vec<Debit>,
    /// Taken back by enacted repairs, or at the payee's address now.
    pub repaid: Value,
    /// What open proposals would take back already.
    pub claimed: BTreeMap<ProposalId, Value>,
    pub losses: Losses,
}

/// The takes of one proposal.
#[derive(Default)]
struct Part {
    takes: Vec<(OutputRef, Value)>,
    total: Value,
    bytes: u64,
}

impl Trail {
    /// `repairs` and `ledger` are the state that the first proposal would meet.
    pub fn plan(&self, rules: &Rules, repairs: &RepairState, ledger: &LedgerState, wish: &Wish) -> Recovery {
        let (params, limit) = (ledger.params(), rules.at(ledger.epoch()).movable(ledger));
        let mut recovery =
            Recovery { repaid: self.repaid.clone(), losses: self.losses.clone(), ..Recovery::default() };
        let fixed = TAKE_BYTES.saturating_mul(self.starts.len() as u64).saturating_add(DATUM_BYTES);
        let room = params.max_tx_size.saturating_sub(wish.reserved_bytes).saturating_sub(fixed);
        let places = BALLOT_PLACES.saturating_sub(repairs.places_taken as usize);
        let mut parts: Vec<Part> = std::iter::repeat_with(Part::default).take(places).collect();
        for (target, take) in self.takes(repairs, params, limit, wish, &mut recovery) {
            let bytes = bytes_of(&take, &wish.payee);
            let fits = |part: &&mut Part| {
                part.bytes.saturating_add(bytes) <= room
                    && part.total.lovelace.checked_add(take.lovelace).is_some_and(|moved| moved <= limit)
            };
            let Some(part) = parts.iter_mut().find(fits) else {
                lose(&mut recovery.losses, Cause::Ballot, &take, target.tx);
                continue;
            };
            add(&mut part.total, &take);
            part.bytes = part.bytes.saturating_add(bytes);
            part.takes.push((target, take));
        }
        let mut bounty = wish.bounty;
        let debit = |Part { takes, total, .. }| Debit {
            return_address: wish.return_address.clone(),
            bounty: std::mem::take(&mut bounty),
            takes,
            payouts: payouts(params, &wish.payee, &total),
            hold: wish.hold,
            recovers: self.starts.clone(),
        };
        recovery.debits = parts.into_iter().filter(|part| !part.takes.is_empty()).map(debit).collect();
        recovery
    }

    /// What is to be had of each holding, the most ada first. It books the rest.
    fn takes(
        &self,
        repairs: &RepairState,
        params: &ProtocolParams,
        limit: Lovelace,
        wish: &Wish,
        recovery: &mut Recovery,
    ) -> Vec<(OutputRef, Value)> {
        let deposits: BTreeSet<_> = repairs.cases().map(|case| case.deposit_ref).collect();
        let claims = self.claims(repairs, wish);
        let mut takes = Vec::new();
        for (target, Holding { output, share }) in &self.holdings {
            let (holder, losses) = (output.address(), &mut recovery.losses);
            if holder == wish.payee {
                add(&mut recovery.repaid, share);
            } else if deposits.contains(target) {
                lose(losses, Cause::Deposits, share, target.tx);
            } else if wish.spares(&holder) {
                lose(losses, Cause::Spared, share, target.tx);
            } else {
                let (whole, _) = seize(params, output, share);
                let mut allowed = whole.clone();
                allowed.lovelace = allowed.lovelace.min(limit);
                let (take, _) = seize(params, output, &allowed);
                lose(losses, Cause::Dust, &share.saturating_sub(&whole), target.tx);
                lose(losses, Cause::MaxMoved, &whole.saturating_sub(&take), target.tx);
                let mut rivals = claims.get(target).into_iter().flatten();
                match rivals.find(|(_, amount)| amount.checked_sub(&take).is_some()) {
                    _ if take == Value::default() => {}
                    Some((proposal, _)) => add(recovery.claimed.entry(*proposal).or_default(), &take),
                    None => takes.push((*target, take)),
                }
            }
        }
        takes.sort_by_key(|(_, take)| Reverse(take.lovelace));
        takes
    }

    /// The takes of open debits that do this plan's job. A sham for the same theft must not count, or it would
    /// keep the victim from proposing.
    fn claims<'s>(
        &self,
        repairs: &'s RepairState,
        wish: &Wish,
    ) -> BTreeMap<OutputRef, Vec<(ProposalId, &'s Value)>> {
        let serves = |docket: &Docket, debit: &Debit| {
            let pays_us = |payout: &Output| *payout == Output::new(&wish.payee, payout.value());
            let is_as_wished =
                || debit.hold >= wish.hold && debit.payouts.iter().all(pays_us) && self.check(debit).is_ok();
            let status = docket.case.status;
            debit.recovers == self.starts
                && (status == Status::Approved || !status.is_decided() && is_as_wished())
        };
        let mut claims = BTreeMap::<_, Vec<_>>::new();
        for docket in repairs.dockets() {
            let takes = docket
                .debit()
                .filter(|debit| serves(docket, debit))
                .into_iter()
                .flat_map(|debit| &debit.takes);
            takes.for_each(|(target, amount)| {
                claims.entry(*target).or_default().push((docket.case.id, amount))
            });
        }
        claims
    }
}

/// The bytes that a value's tokens add to an output.
fn token_bytes(value: &Value, payee: &Address) -> u64 {
    let size = |value: Value| Output::new(payee, value).cbor().len() as u64;
    if value.is_ada_only() { 0 } else { size(value.clone()).saturating_sub(size(value.lovelace.into())) }
}

/// Tokens appear in the take and again in a payout, and a quarter more covers the extra payouts that they need.
fn bytes_of(take: &Value, payee: &Address) -> u64 {
    (token_bytes(take, payee).saturating_mul(9) / 4).saturating_add(TAKE_BYTES)
}

/// As few outputs as hold the tokens. The last has all the ada beyond the others' minimum, as it bears any shortfall.
fn payouts(params: &ProtocolParams, payee: &Address, total: &Value) -> Vec<Output> {
    const ADA_BYTES: u64 = 9;
    let (mut payouts, mut ada, mut bundle) = (Vec::new(), Value::from(total.lovelace), Value::default());
    for (asset, quantity) in total.assets() {
        let larger = bundle.clone().with_asset(asset.clone(), *quantity);
        if bundle.is_ada_only()
            || token_bytes(&larger, payee).saturating_add(ADA_BYTES) <= params.max_value_size
        {
            bundle = larger;
            continue;
        }
        let minimum =
            at_least_minimum(params, &Output::new(payee, Lovelace::ZERO), bundle.clone()).lovelace();
        bundle.lovelace = least(&ada, &minimum.into()).lovelace;
        ada = ada.saturating_sub(&bundle);
        payouts.push(Output::new(payee, bundle));
        bundle = Value::default().with_asset(asset.clone(), *quantity);
    }
    bundle.lovelace = ada.lovelace;
    payouts.push(Output::new(payee, bundle));
    payouts
}
