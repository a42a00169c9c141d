//! State queries, read and answered as ouroboros-consensus does (`Ledger/Query.hs` of the hard-fork combinator
//! and of Shelley). An answer is a pure function of one state.

mod chain;
mod dump;
mod governance;
mod peers;
mod rewards;
mod stake;

use std::collections::BTreeSet;

pub use chain::era_mismatch;
pub use dump::ledger_state_cbor;
use reparo_chain::{Genesis, LATEST_PROTOCOL};
use reparo_consensus::{Nonce, PraosState};
use reparo_ledger::{Address, LedgerState, Output, OutputRef};
use reparo_primitives::{
    PoolId,
    cbor::{DecodeError, Reader},
};
use reparo_wire::n2c::CONWAY;

use crate::{
    encode::{Cbor, Encode, embedded, empty_map, item, map, set},
    shapes::{
        Decoded, read_action_id, read_address, read_credential, read_drep, read_label, read_set, with_origin,
    },
};

pub type Outputs = Vec<(OutputRef, Output)>;

/// What a query is answered from.
pub struct Facts<'a> {
    pub genesis: &'a Genesis,
    pub ledger: &'a LedgerState,
    pub praos: &'a PraosState,
    /// From 16 to 23.
    pub version: u64,
    pub outputs_at: &'a dyn Fn(&[Address]) -> Result<Outputs, QueryError>,
    /// The nonce of the epoch before the state's.
    pub previous_nonce: &'a dyn Fn() -> Result<Nonce, QueryError>,
}

#[derive(Debug, thiserror::Error)]
pub enum QueryError {
    #[error("its query is malformed: {0}")]
    Malformed(#[from] DecodeError),
    #[error("this node does not answer {kind} query {tag} with {arguments} argument(s)")]
    Unknown { kind: &'static str, tag: u64, arguments: u64 },
    #[error("it named era {0}, which does not exist")]
    UnknownEra(u8),
    #[error(transparent)]
    Node(#[from] reparo_query::Error),
}

type Answered = Result<Cbor, QueryError>;

fn unknown(kind: &'static str, (tag, arguments): (u64, u64)) -> Answered {
    Err(QueryError::Unknown { kind, tag, arguments })
}

/// The CBOR of a query's result.
pub fn answer(facts: &Facts<'_>, query: &[u8]) -> Result<Vec<u8>, QueryError> {
    let r = &mut Reader::new(query);
    let result = match read_label(r)? {
        (0, 1) => block_query(facts, r)?,
        (1, 0) => chain::start_time(facts.genesis),
        (2, 0) => with_origin(facts.praos.tip().map(|tip| tip.height)),
        (3, 0) => chain::tip(facts.praos),
        other => unknown("top-level", other)?,
    };
    Ok(result.0)
}

fn block_query(facts: &Facts<'_>, r: &mut Reader<'_>) -> Answered {
    match read_label(r)? {
        (0, 1) => match (r.array()?.remaining(), r.uint()?) {
            (Some(2), CONWAY) => Ok(ledger_query(facts, r)?.in_list()),
            (Some(2), era) => era_mismatch(era),
            _ => Err(r.error("expected an era and its query").into()),
        },
        (1, 2) => match (read_label(r)?, r.uint::<u8>()?) {
            ((0, 0), era) => {
                Ok(item((era <= CONWAY).then(|| chain::bound(facts.ledger, Default::default()))))
            }
            (other, _) => unknown("era", other),
        },
        (2, 1) => match read_label(r)? {
            (0, 0) => Ok(chain::era_history(facts)),
            (1, 0) => Ok(item(CONWAY)),
            other => unknown("hard-fork", other),
        },
        other => unknown("block", other),
    }
}

fn ledger_query(facts: &Facts<'_>, r: &mut Reader<'_>) -> Answered {
    match read_label(r)? {
        (9, 1) => Ok(embedded(&plain_query(facts, read_label(r)?, r)?)),
        label => plain_query(facts, label, r),
    }
}

fn plain_query(facts: &Facts<'_>, label: (u64, u64), r: &mut Reader<'_>) -> Answered {
    let ledger = facts.ledger;
    let credentials = |r: &mut Reader<'_>| read_set(r, read_credential);
    Ok(match label {
        (0, 0) => chain::tip(facts.praos),
        (1, 0) => item(ledger.epoch()),
        (2, 1) => rewards::projected(ledger, &read_set(r, rewards::Stake::read)?),
        (3, 0) => governance::parameters(ledger.params(), &ledger.gov().params),
        // Updates as they were proposed before Conway.
        (4, 0) => empty_map(),
        (5, 0) => stake::live_distribution(ledger).shares(),
        (6, 1) => {
            let mut outputs = (facts.outputs_at)(&Vec::from_iter(read_set(r, read_address)?))?;
            outputs.sort_unstable_by_key(|(reference, _)| *reference);
            map(outputs)
        }
        (7, 0) => map(ledger.outputs()),
        (8, 0) => dump::epoch_state(ledger, &ledger.to_parts(), facts.version),
        (10, 1) => stake::delegations_and_rewards(ledger, &credentials(r)?),
        (11, 0) => chain::genesis(facts.genesis, facts.version),
        (12, 0) => dump::new_epoch_state(ledger, facts.version),
        (13, 0) => chain::consensus_state(facts)?,
        (15, 1) => {
            map(read_set(r, OutputRef::read)?.into_iter().filter_map(|at| Some((at, ledger.output(&at)?))))
        }
        (16, 0) => set(ledger.pools().map(|pool| pool.params.id)),
        (17, 1) => map(read_set(r, Reader::hash)?
            .into_iter()
            .filter_map(|id| Some((id, &*ledger.pool(&id)?.params)))),
        (18, 0) => rewards::pool_information(ledger),
        (19, 1) => stake::pool_state(ledger, &Chosen::read(r)?),
        (20, 1) => stake::snapshots(ledger, &Chosen::read(r)?),
        (21, 1) => stake::electing_distribution(ledger, &Chosen::read(r)?).shares(),
        (22, 1) => {
            map(credentials(r)?.into_iter().filter_map(|who| Some((who, ledger.account(&who)?.deposit))))
        }
        (23, 0) => item(&ledger.gov().constitution),
        (24, 0) => governance::state(ledger),
        (25, 1) => governance::dreps(ledger, &Chosen::or_all(credentials(r)?)),
        (26, 1) => Chosen::or_all(read_set(r, read_drep)?).pick(&ledger.gov().voting_stake.dreps),
        (27, 3) => {
            let (cold, hot) = (Chosen::or_all(credentials(r)?), Chosen::or_all(credentials(r)?));
            governance::committee(ledger, &cold, &hot, &Chosen::or_all(read_set(r, Reader::u64)?))
        }
        (28, 1) => governance::vote_delegations(ledger, &credentials(r)?),
        (29, 0) => item((ledger.pots().treasury, ledger.pots().reserves)),
        (30, 1) => Chosen::or_all(read_set(r, Reader::hash)?).pick(&ledger.gov().voting_stake.pools),
        (31, 1) => governance::proposals(ledger, &Chosen::or_all(read_set(r, read_action_id)?)),
        (32, 0) => governance::ratification(ledger),
        (33, 0) => item(governance::future_parameters(ledger)),
        (34, 0) => peers::big_pools_by_slot(facts),
        (34, 1) => peers::pools_by_point(facts, r.u64()? != 0),
        (35, 1) => governance::default_vote(ledger, &r.hash()?),
        (36, 1) => stake::electing_distribution(ledger, &Chosen::read(r)?).shares_and_amounts(),
        (37, 0) => stake::live_distribution(ledger).shares_and_amounts(),
        (38, 0) => item(LATEST_PROTOCOL),
        (39, 1) => governance::drep_delegators(ledger, &Chosen::or_all(read_set(r, read_drep)?)),
        other => unknown("ledger", other)?,
    })
}

/// The outputs at these addresses, found without an index.
pub fn search(ledger: &LedgerState, addresses: &[Address]) -> Outputs {
    let wanted: BTreeSet<&[u8]> = addresses.iter().map(Address::as_bytes).collect();
    let found = ledger.outputs().filter(|(_, output)| wanted.contains(output.address_bytes()));
    found.map(|(reference, output)| (*reference, output.clone())).collect()
}

/// What a query asks about. `None` is everything.
struct Chosen<T>(Option<BTreeSet<T>>);

impl<T: Ord> Chosen<T> {
    const ALL: Self = Self(None);

    /// For the queries in which an empty set means everything.
    fn or_all(set: BTreeSet<T>) -> Self {
        Self(Some(set).filter(|set| !set.is_empty()))
    }

    fn has(&self, key: &T) -> bool {
        self.0.as_ref().is_none_or(|set| set.contains(key))
    }

    fn pick<'a>(&self, entries: impl IntoIterator<Item = (&'a T, impl Encode)>) -> Cbor
    where
        T: Encode + 'a,
    {
        map(entries.into_iter().filter(|(key, _)| self.has(key)))
    }
}

impl Chosen<PoolId> {
    /// Reads `[]` or `[pools]`.
    fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        Ok(Self(r.list(|r| read_set(r, Reader::hash))?.pop()))
    }
}
