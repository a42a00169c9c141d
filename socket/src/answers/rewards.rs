//! What wallets rank pools by (`Shelley/API/Wallet.hs`).

use std::collections::BTreeSet;

use reparo_ledger::{Credential, LedgerState};
use reparo_primitives::{Lovelace, cbor::Reader};
use reparo_query::rewards::Prospects;

use crate::{
    encode::{Cbor, item, map},
    shapes::{Decoded, read_credential, read_label},
};

/// Stake that might be delegated.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Stake {
    Amount(Lovelace),
    Of(Credential),
}

impl Stake {
    pub fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        match read_label(r)? {
            (0, 1) => Ok(Self::Amount(Lovelace(r.u64()?))),
            (1, 1) => read_credential(r).map(Self::Of),
            _ => Err(r.error("expected an amount or a credential")),
        }
    }
}

pub fn projected(ledger: &LedgerState, stakes: &BTreeSet<Stake>) -> Cbor {
    let prospects = Prospects::of(ledger);
    map(stakes.iter().map(|stake| match stake {
        Stake::Amount(amount) => (item((0, amount)), prospects.projected(*amount)),
        Stake::Of(who) => (item((1, who)), prospects.projected(ledger.stake_of(who))),
    }))
}

pub fn pool_information(ledger: &LedgerState) -> Cbor {
    let (prospects, params) = (Prospects::of(ledger), ledger.params());
    let pools = prospects.pools.iter().map(|pool| {
        let terms = &pool.params;
        (terms.id, (pool.stake, terms.pledge, pool.owner_stake, terms.cost, terms.margin, pool.performance))
    });
    item(((params.desired_pools, params.pledge_influence, prospects.pot, prospects.circulation), map(pools)))
}
