//! Typed tables over one key space, and the changes that one block makes to them.

use std::{
    cmp::Reverse,
    marker::PhantomData,
    ops::{Range, RangeInclusive},
};

use minicbor::{Decode, Encode};
use reparo_ledger::OutputRef;

use super::topic::TopicKey;

/// A value that the index can hold.
pub trait Record: Encode<()> + for<'b> Decode<'b, ()> + 'static {}

impl<V: Encode<()> + for<'b> Decode<'b, ()> + 'static> Record for V {}

/// The keys that start with one tag. Build the rest from fixed-width, big-endian parts, so that they sort.
pub struct Table<V> {
    tag: u8,
    value: PhantomData<V>,
}

impl<V> Clone for Table<V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for Table<V> {}

impl<V> Table<V> {
    pub(super) const fn new(tag: u8) -> Self {
        Self { tag, value: PhantomData }
    }

    pub(crate) fn key(&self, parts: &[&[u8]]) -> Vec<u8> {
        let mut key = Vec::new();
        self.write_key(parts, &mut key);
        key
    }

    fn write_key(&self, parts: &[&[u8]], out: &mut Vec<u8>) {
        out.push(self.tag);
        parts.iter().for_each(|part| out.extend_from_slice(part));
    }
}

/// Where one change lies in its batch's bytes. No CBOR value is empty, so an empty one is a deletion.
#[derive(Clone, Copy)]
struct Span {
    start: usize,
    key_len: u32,
    value_len: u32,
}

impl Span {
    fn len(&self) -> usize {
        (self.key_len + self.value_len) as usize
    }
}

/// Changes in the order made; a later one to the same key wins.
#[derive(Default)]
pub(super) struct Batch(Entries);

impl Batch {
    pub fn put<V: Record>(&mut self, table: Table<V>, key: &[&[u8]], value: &V) {
        self.push(table, key, Some(value));
    }

    /// Only for a key that is put once in the life of a chain.
    pub fn delete<V: Record>(&mut self, table: Table<V>, key: &[&[u8]]) {
        self.push(table, key, None);
    }

    /// Has the flush take an output off a list.
    pub fn spend(&mut self, list: TopicKey, output: OutputRef) {
        self.0.spent.push((list, output));
    }

    fn push<V: Record>(&mut self, table: Table<V>, key: &[&[u8]], value: Option<&V>) {
        let Entries { bytes, spans, .. } = &mut self.0;
        let start = bytes.len();
        table.write_key(key, bytes);
        let key_end = bytes.len();
        if let Some(value) = value {
            minicbor::encode(value, &mut *bytes).expect("a vector takes every write");
        }
        spans.push(Span {
            start,
            key_len: (key_end - start) as u32,
            value_len: (bytes.len() - key_end) as u32,
        });
    }

    pub fn finish(self) -> Entries {
        let mut entries = self.0;
        let mut spans = std::mem::take(&mut entries.spans);
        let rank = |span: &Span| (first_word(entries.key(span)), entries.key(span), Reverse(span.start));
        spans.sort_unstable_by_key(rank);
        spans.dedup_by(|a, b| entries.key(a) == entries.key(b));
        // In key order too, so that a merge reads each batch straight through.
        let mut bytes = Vec::with_capacity(spans.iter().map(Span::len).sum());
        for span in &mut spans {
            let start = std::mem::replace(&mut span.start, bytes.len());
            bytes.extend_from_slice(&entries.bytes[start..][..span.len()]);
        }
        spans.shrink_to_fit();
        entries.spent.shrink_to_fit();
        Entries { bytes, spans, spent: entries.spent }
    }
}

/// Sorts as the key does, and decides most comparisons without a call to `memcmp`.
pub(super) fn first_word(key: &[u8]) -> u64 {
    let padded = || std::array::from_fn(|at| key.get(at).copied().unwrap_or(0));
    u64::from_be_bytes(key.first_chunk().copied().unwrap_or_else(padded))
}

/// A key with its new value, or `None` if it is deleted.
pub(crate) type Change<'e> = (&'e [u8], Option<&'e [u8]>);

/// One change per key, in key order.
#[derive(Default)]
pub(crate) struct Entries {
    bytes: Vec<u8>,
    spans: Vec<Span>,
    spent: Vec<(TopicKey, OutputRef)>,
}

impl Entries {
    fn key(&self, span: &Span) -> &[u8] {
        &self.bytes[span.start..][..span.key_len as usize]
    }

    fn change(&self, span: &Span) -> Change<'_> {
        let value = &self.bytes[span.start + span.key_len as usize..][..span.value_len as usize];
        (self.key(span), (!value.is_empty()).then_some(value))
    }

    /// `None` if the key is untouched.
    pub fn get(&self, key: &[u8]) -> Option<Option<&[u8]>> {
        let found = self.spans.binary_search_by(|span| self.key(span).cmp(key)).ok()?;
        Some(self.change(&self.spans[found]).1)
    }

    pub fn with_prefix<'e>(&'e self, prefix: &[u8]) -> impl Iterator<Item = Change<'e>> {
        self.starting_at(prefix).take_while(move |(key, _)| key.starts_with(prefix))
    }

    pub fn spent(&self) -> &[(TopicKey, OutputRef)] {
        &self.spent
    }

    /// `None` if it changes no key of the range.
    pub fn within<'e>(
        &'e self,
        keys: &Range<Vec<u8>>,
    ) -> Option<impl DoubleEndedIterator<Item = Change<'e>> + use<'e>> {
        let rest = &self.spans[self.spans.partition_point(|span| self.key(span) < &keys.start[..])..];
        let is_before_end = |span: &Span| self.key(span) < &keys.end[..];
        rest.first().filter(|first| is_before_end(first))?;
        Some(rest[..rest.partition_point(is_before_end)].iter().map(|span| self.change(span)))
    }

    pub fn with_tags(&self, tags: RangeInclusive<u8>) -> impl Iterator<Item = Change<'_>> {
        self.starting_at(&[*tags.start()]).take_while(move |(key, _)| tags.contains(&key[0]))
    }

    fn starting_at<'e>(&'e self, key: &[u8]) -> impl Iterator<Item = Change<'e>> + use<'e> {
        let first = self.spans.partition_point(|span| self.key(span) < key);
        self.spans[first..].iter().map(|span| self.change(span))
    }
}
