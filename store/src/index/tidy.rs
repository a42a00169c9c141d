//! The deletions that take a look at earlier blocks, and so wait for the flush.
//!
//! A block's entries follow from it alone, so it knows neither where its inputs stand in their lists nor
//! whether a name is new. Until the flush, readers pass over what will go.

use std::collections::{HashMap, HashSet};

use reparo_chain::storage::{StoreError, TxPlace};
use reparo_primitives::TxId;

use super::{
    Batch, Entries, ISSUES, Issue, Position, Snapshot, TXS,
    explorer::{DEBUTS, HISTORY, OUTPUTS},
    topic::{Group, entry_key},
};

/// What to write after `batches`, which follow `flushed`.
pub(crate) fn deletions(flushed: &Snapshot, batches: &[&Entries]) -> Result<Entries, StoreError> {
    let mut batch = Batch::default();
    drop_spent(&mut batch, flushed, batches)?;
    drop_repeats(&mut batch, flushed, batches)?;
    Ok(batch.finish())
}

fn drop_spent(batch: &mut Batch, flushed: &Snapshot, batches: &[&Entries]) -> Result<(), StoreError> {
    let (txs, issues) = (TXS.key(&[]), ISSUES.key(&[]));
    let mut positions = HashMap::<TxId, Position>::new();
    for entries in batches {
        for (key, value) in entries.with_prefix(&txs).chain(entries.with_prefix(&issues)) {
            let value = value.unwrap_or_default();
            let position = match key.starts_with(&txs) {
                true => flushed.decode::<TxPlace>(value)?.into(),
                false => flushed.decode::<Issue>(value)?.position,
            };
            positions.extend(TxId::from_slice(&key[1..]).map(|id| (id, position)));
        }
    }
    for (topic, spent) in batches.iter().flat_map(|entries| entries.spent()) {
        let position = match positions.get(&spent.tx) {
            Some(position) => *position,
            None => flushed_position(flushed, spent.tx)?,
        };
        positions.insert(spent.tx, position);
        batch.delete(OUTPUTS, &[&entry_key(topic, position, spent.index)]);
    }
    Ok(())
}

fn flushed_position(flushed: &Snapshot, id: TxId) -> Result<Position, StoreError> {
    if let Some(place) = flushed.get::<TxPlace>(&TXS.key(&[&id.0]))? {
        return Ok(place.into());
    }
    let issue = flushed.get::<Issue>(&ISSUES.key(&[&id.0]))?;
    issue.map(|issue| issue.position).ok_or_else(|| flushed.damaged(format!("it lacks transaction {id}")))
}

fn drop_repeats(batch: &mut Batch, flushed: &Snapshot, batches: &[&Entries]) -> Result<(), StoreError> {
    let (debuts, mut seen) = (DEBUTS.key(&[]), HashSet::new());
    for (key, _) in batches.iter().flat_map(|entries| entries.with_prefix(&debuts)) {
        let key = &key[debuts.len()..];
        let (group, rest) = key.split_at(size_of::<Group>());
        let topic = &rest[size_of::<Position>()..];
        if !seen.insert((group, topic))
            || flushed.scan(&HISTORY.key(&[topic]), |_, _| ())?.next().transpose()?.is_some()
        {
            batch.delete(DEBUTS, &[key]);
        }
    }
    Ok(())
}
