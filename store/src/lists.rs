//! Reads the lists of the index from either end, or from any position.

use std::ops::RangeInclusive;

use reparo_chain::storage::{StoreError, TxPlace};
use reparo_primitives::Epoch;

use super::{
    Rows, View,
    index::{
        Position, Record, Table,
        boundaries::{EpochParameters, PARAMETERS},
        explorer::{DEBUTS, HISTORY},
        topic::{Group, TopicKey},
    },
    merge,
};

/// A stretch of the chain, both ends included, and the end to read it from.
#[derive(Debug, Clone, Copy)]
pub struct Walk {
    pub from: Position,
    pub to: Position,
    pub backward: bool,
}

impl Walk {
    pub const FORWARD: Self = Self { from: Position::FIRST, to: Position::LAST, backward: false };
    pub const BACKWARD: Self = Self { backward: true, ..Self::FORWARD };

    /// Genesis counts as height 0.
    pub fn heights(self, heights: RangeInclusive<u64>) -> Self {
        let to = TxPlace { height: *heights.end(), index: u16::MAX }.into();
        Self { from: Position::of_issue(*heights.start(), 0), to, ..self }
    }

    pub fn covers(&self, position: Position) -> bool {
        (self.from..=self.to).contains(&position)
    }
}

/// One entry of a list.
pub struct Listed<V> {
    pub position: Position,
    /// Which of its transaction's outputs, certificates, votes or the like.
    pub nth: u16,
    pub value: V,
}

impl View {
    /// The values from the first key that starts with `from` to the last that starts with `to`.
    pub fn values<V: Record>(
        &self,
        table: Table<V>,
        from: &[&[u8]],
        to: &[&[u8]],
        backward: bool,
    ) -> Result<Rows<'_, V>, StoreError> {
        Ok(Box::new(self.between(table, from, to, backward)?.map(|row| row.map(|(_, value)| value))))
    }

    /// The lists of these topics as one. An entry that several have comes once.
    pub fn list<V: Record>(
        &self,
        table: Table<V>,
        topics: &[TopicKey],
        walk: Walk,
    ) -> Result<Rows<'_, Listed<V>>, StoreError> {
        let one = |topic: &TopicKey| -> Result<Rows<'_, _>, StoreError> {
            let rows =
                self.between(table, &[topic, &walk.from.key()], &[topic, &walk.to.key()], walk.backward)?;
            Ok(Box::new(rows.map(|row| row.and_then(|(key, value)| self.listed(&key, value)))))
        };
        let lists = topics.iter().map(one).collect::<Result<_, _>>()?;
        Ok(merge(lists, walk.backward, |entry| (entry.position, entry.nth)))
    }

    /// As [`View::list`] for every topic whose key starts with `prefix`. It reads them all before it answers.
    pub fn list_all<V: Record>(
        &self,
        table: Table<V>,
        prefix: &[u8],
        walk: Walk,
    ) -> Result<Rows<'_, Listed<V>>, StoreError> {
        let rows = self.between(table, &[prefix], &[prefix], false)?;
        let mut all = rows
            .map(|row| row.and_then(|(key, value)| self.listed(&key, value)))
            .collect::<Result<Vec<_>, _>>()?;
        all.retain(|entry| walk.covers(entry.position));
        all.sort_by_key(|entry| (entry.position, entry.nth));
        all.dedup_by_key(|entry| (entry.position, entry.nth));
        if walk.backward {
            all.reverse();
        }
        Ok(Box::new(all.into_iter().map(Ok)))
    }

    fn listed<V>(&self, key: &[u8], value: V) -> Result<Listed<V>, StoreError> {
        let parts = key.split_last_chunk().and_then(|(rest, nth)| Some((*rest.last_chunk()?, *nth)));
        let (position, nth) = parts.ok_or_else(|| self.damaged("a list's key is too short"))?;
        Ok(Listed { position: Position::from_key(position), nth: u16::from_be_bytes(nth), value })
    }

    /// The topics of a group that have a list in `table`, at one look-up each.
    pub fn topics<V: Record>(&self, table: Table<V>, group: Group) -> Result<Vec<TopicKey>, StoreError> {
        let (mut topics, mut from) = (Vec::new(), group.to_vec());
        while let Some((key, _)) = self.between(table, &[&from], &[&group], false)?.next().transpose()? {
            let topic = *key[1..].first_chunk().ok_or_else(|| self.damaged("a list's key is too short"))?;
            topics.push(topic);
            from = [&topic[..], &Position::LAST.key()].concat();
        }
        Ok(topics)
    }

    /// Where a topic first appears.
    pub fn debut(&self, topic: TopicKey) -> Result<Option<Position>, StoreError> {
        Ok(self.list(HISTORY, &[topic], Walk::FORWARD)?.next().transpose()?.map(|first| first.position))
    }

    /// The names of a group, in the order of their first appearance or its reverse.
    pub fn debuts(&self, group: Group, backward: bool) -> Result<Rows<'_, Vec<u8>>, StoreError> {
        let if_first = |(key, name): (Vec<u8>, minicbor::bytes::ByteVec)| {
            let parts = key.split_last_chunk().and_then(|(rest, topic)| Some((*rest.last_chunk()?, *topic)));
            let (position, topic) = parts.ok_or_else(|| self.damaged("a name's key is too short"))?;
            let position = Position::from_key(position);
            Ok((self.is_flushed(position) || self.debut(topic)? == Some(position)).then(|| name.into()))
        };
        let rows = self.between(DEBUTS, &[&group], &[&group], backward)?;
        Ok(Box::new(rows.filter_map(move |row| row.and_then(if_first).transpose())))
    }

    /// The entry that holds in `epoch`, of a table that has one only for the epochs that change it.
    pub fn in_force<V: Record>(&self, table: Table<V>, epoch: Epoch) -> Result<V, StoreError> {
        let latest = self.values(table, &[], &[&epoch.0.to_be_bytes()], true)?.next();
        latest.unwrap_or_else(|| Err(self.damaged("it lacks the first epoch")))
    }

    /// Those of the tip's epoch, for a later one.
    pub fn parameters(&self, epoch: Epoch) -> Result<EpochParameters, StoreError> {
        self.in_force(PARAMETERS, epoch)
    }
}
