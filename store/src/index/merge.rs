//! Joins many blocks' entries into one pass in key order, which visits each page of redb once.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, binary_heap::PeekMut},
    iter::{self, Peekable},
};

use super::entries::{Change, first_word};

/// What the batches, oldest first and each in key order, do to each key in the end.
pub(super) fn net_changes<'e>(
    batches: impl Iterator<Item = impl Iterator<Item = Change<'e>>>,
) -> impl Iterator<Item = Change<'e>> {
    let mut changes = merged(batches.map(Iterator::peekable).collect()).peekable();
    iter::from_fn(move || {
        loop {
            let (key, first) = changes.next()?;
            match iter::from_fn(|| changes.next_if(|(next, _)| *next == key)).last() {
                // A key that can be deleted is put only once, so this one never reached the file.
                Some((_, None)) if first.is_some() => {}
                last => return last.or(Some((key, first))),
            }
        }
    })
}

/// By key, and then by the age of the batch.
fn merged<'e>(
    mut batches: Vec<Peekable<impl Iterator<Item = Change<'e>>>>,
) -> impl Iterator<Item = Change<'e>> {
    let rank = |(key, _): &Change<'e>, age: usize| Reverse((first_word(key), *key, age));
    let mut heads: BinaryHeap<_> =
        batches.iter_mut().enumerate().filter_map(|(age, batch)| Some(rank(batch.peek()?, age))).collect();
    iter::from_fn(move || {
        let mut head = heads.peek_mut()?;
        let Reverse((.., age)) = *head;
        let change = batches[age].next();
        match batches[age].peek() {
            Some(next) => *head = rank(next, age),
            None => _ = PeekMut::pop(head),
        }
        change
    })
}

#[cfg(test)]
mod tests {
    use super::{
        super::{Batch, Entries, Table},
        *,
    };

    const NUMBERS: Table<u8> = Table::new(b'n');

    fn batch(changes: &[(&str, Option<u8>)]) -> Entries {
        let mut batch = Batch::default();
        for (key, value) in changes {
            match value {
                Some(value) => batch.put(NUMBERS, &[key.as_bytes()], value),
                None => batch.delete(NUMBERS, &[key.as_bytes()]),
            }
        }
        batch.finish()
    }

    #[test]
    fn the_last_change_to_a_key_wins_and_what_came_and_went_is_left_out() {
        let batches = [
            batch(&[("long key b", Some(1)), ("passing", Some(2)), ("z", Some(3)), ("z", Some(4))]),
            batch(&[]),
            batch(&[("old", None), ("long key b", Some(5)), ("long key a", Some(6))]),
            batch(&[("passing", None), ("long key b", Some(7)), ("long", Some(8))]),
        ];
        let net: Vec<_> = net_changes(batches.iter().map(|batch| batch.with_prefix(&[])))
            .map(|(key, value)| (str::from_utf8(&key[1..]).unwrap(), value.map(|cbor| cbor[0])))
            .collect();
        assert_eq!(
            net,
            [
                ("long", Some(8)),
                ("long key a", Some(6)),
                ("long key b", Some(7)),
                ("old", None),
                ("z", Some(4))
            ]
        );
    }
}
