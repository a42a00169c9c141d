//! Lazy reads, so that a page costs only what it shows.

use std::{cmp::Reverse, collections::BinaryHeap, iter};

use reparo_chain::storage::StoreError;

pub type Rows<'v, T, E = StoreError> = Box<dyn Iterator<Item = Result<T, E>> + 'v>;

/// Each row of each batch.
pub fn flatten<'v, T: 'v, E: 'v>(batches: impl Iterator<Item = Result<Vec<T>, E>> + 'v) -> Rows<'v, T, E> {
    Box::new(batches.flat_map(|batch| match batch {
        Ok(rows) => rows.into_iter().map(Ok).collect(),
        Err(cause) => vec![Err(cause)],
    }))
}

/// The greatest comes next.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank<K> {
    Forward(Reverse<K>),
    Backward(K),
}

/// Joins lists that are all in one order. Of rows with one key, only that of the last list is kept.
pub fn merge<'v, T: 'v, E: 'v, K: Ord + 'v>(
    mut lists: Vec<Rows<'v, T, E>>,
    backward: bool,
    key: impl Fn(&T) -> K + 'v,
) -> Rows<'v, T, E> {
    if lists.len() == 1 {
        return lists.remove(0);
    }
    let mut lists: Vec<_> = lists.into_iter().map(Iterator::peekable).collect();
    let (mut heads, mut moved) = (BinaryHeap::new(), Vec::from_iter(0..lists.len()));
    Box::new(iter::from_fn(move || {
        while let Some(list) = moved.pop() {
            match lists[list].peek() {
                Some(Ok(row)) if backward => heads.push((Rank::Backward(key(row)), list)),
                Some(Ok(row)) => heads.push((Rank::Forward(Reverse(key(row))), list)),
                Some(Err(_)) => return lists[list].next(),
                None => {}
            }
        }
        let (rank, list) = heads.pop()?;
        while let Some((_, beaten)) = heads.peek().filter(|(next, _)| *next == rank) {
            lists[*beaten].next();
            moved.push(*beaten);
            heads.pop();
        }
        moved.push(list);
        lists[list].next()
    }))
}
