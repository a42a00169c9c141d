//! Outputs, spent and unspent, by what they hold and whose they are. Rows are read as they are asked for.

use reparo_ledger::{Address, AssetId, Credential, Output, OutputRef};
use reparo_primitives::{Hash28, TxId};
use reparo_store::{
    Listed, Source, View, Walk, flatten,
    index::{
        Position, Record, Table,
        explorer::{HISTORY, OUTPUTS, STAKE_ADDRESSES},
        topic::{Topic, credential_key, payment_group, policy_group},
    },
};

use crate::Error;

pub type Rows<'v, T> = reparo_store::Rows<'v, T, Error>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Pattern {
    All,
    Address(Address),
    Payment(Credential),
    Stake(Credential),
    Policy(Hash28),
    Asset(AssetId),
    /// The outputs that hold it as a reference script.
    Script(Hash28),
    Tx(TxId),
    Output(OutputRef),
}

/// An output, and where it was made.
#[derive(Debug, Clone)]
pub struct Made {
    pub reference: OutputRef,
    pub output: Output,
    pub position: Position,
}

impl Made {
    /// The transaction or settlement that consumed it.
    pub fn spent(&self, view: &View) -> Result<Option<Source>, Error> {
        if view.state().ledger().output(&self.reference).is_some() {
            return Ok(None);
        }
        Ok(view.spender(&self.reference)?.map(|id| view.source(id)).transpose()?.flatten())
    }
}

impl Pattern {
    pub fn matches(&self, reference: &OutputRef, output: &Output) -> bool {
        match self {
            Self::All => true,
            Self::Address(address) => output.address_bytes() == address.as_bytes(),
            Self::Payment(credential) => output.address().payment() == Some(*credential),
            Self::Stake(credential) => output.stake().is_some_and(|(stake, _)| stake == *credential),
            Self::Policy(policy) => output.value().assets().keys().any(|asset| asset.policy == *policy),
            Self::Asset(asset) => output.value().quantity(asset) > 0,
            Self::Script(hash) => output.script().is_some_and(|script| script.hash() == *hash),
            Self::Tx(id) => reference.tx == *id,
            Self::Output(wanted) => reference == wanted,
        }
    }

    /// A list that holds at least its entries.
    fn list<'v, V: Record>(
        &self,
        view: &'v View,
        table: Table<V>,
        walk: Walk,
    ) -> Result<reparo_store::Rows<'v, Listed<V>>, Error> {
        let topics = match self {
            Self::Address(address) => vec![Topic::Address(address.as_bytes()).key()],
            Self::Payment(credential) => view.topics(table, payment_group(*credential))?,
            Self::Stake(account) => stake_addresses(view, *account)?
                .iter()
                .map(|address| Topic::Address(address.as_bytes()).key())
                .collect(),
            Self::Asset(asset) => vec![Topic::Asset(asset).key()],
            Self::Script(hash) => vec![Topic::Script(*hash).key()],
            // A policy may have as many assets as outputs, and then a look-up for each would cost more.
            Self::Policy(policy) => return Ok(view.list_all(table, &policy_group(*policy), walk)?),
            Self::All | Self::Tx(_) | Self::Output(_) => return Ok(view.list_all(table, &[], walk)?),
        };
        Ok(view.list(table, &topics, walk)?)
    }
}

/// Each address with this stake credential that has ever been paid, in no useful order.
pub fn stake_addresses(view: &View, account: Credential) -> Result<Vec<Address>, Error> {
    let known = view.scan(STAKE_ADDRESSES, &[&credential_key(account)])?;
    known.iter().map(|(_, bytes)| Address::from_bytes(bytes).map_err(Error::internal)).collect()
}

/// What made such outputs, and for an address or a credential also what spent them.
pub fn history<'v>(
    view: &'v View,
    pattern: &Pattern,
    walk: Walk,
) -> Result<reparo_store::Rows<'v, Position>, Error> {
    match pattern {
        Pattern::All => Ok(view.positions(walk)?),
        Pattern::Tx(id) | Pattern::Output(OutputRef { tx: id, .. }) => {
            let position = view.source(*id)?.map(|source| source.position());
            Ok(Box::new(position.filter(|position| walk.covers(*position)).map(Ok).into_iter()))
        }
        _ => Ok(Box::new(pattern.list(view, HISTORY, walk)?.map(|row| row.map(|entry| entry.position)))),
    }
}

/// Spent ones too.
pub fn outputs<'v>(view: &'v View, pattern: &Pattern, walk: Walk) -> Result<Rows<'v, Made>, Error> {
    let (sources, pattern) = (view.sources(history(view, pattern, walk)?), pattern.clone());
    Ok(flatten(sources.map(move |source| {
        let source = source?;
        let matching =
            source.produced().into_iter().filter(|(reference, output)| pattern.matches(reference, output));
        let mut made: Vec<_> = matching
            .map(|(reference, output)| Made {
                reference,
                output: output.clone(),
                position: source.position(),
            })
            .collect();
        if walk.backward {
            made.reverse();
        }
        Ok(made)
    })))
}

pub fn unspent<'v>(view: &'v View, pattern: &Pattern, walk: Walk) -> Result<Rows<'v, Made>, Error> {
    let ledger = view.state().ledger();
    if let Pattern::Tx(_) | Pattern::Output(_) = pattern {
        let is_spent = |made: &Made| ledger.output(&made.reference).is_none();
        return Ok(Box::new(
            outputs(view, pattern, walk)?.filter(move |row| !row.as_ref().is_ok_and(is_spent)),
        ));
    }
    let (listed, pattern) = (pattern.list(view, OUTPUTS, walk)?, pattern.clone());
    let resolve = move |Listed { position, nth, value }| {
        let reference = OutputRef { tx: value, index: nth };
        let output = ledger.output(&reference).filter(|output| pattern.matches(&reference, output))?;
        Some(Made { reference, output: output.clone(), position })
    };
    Ok(Box::new(listed.filter_map(move |row| row.map(&resolve).map_err(Error::from).transpose())))
}
