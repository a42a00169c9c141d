//! `Data` (`PlutusCore/Data.hs`). Its children are ordinary lists, so taking it apart copies nothing.

use num_bigint::BigInt;

use super::{DATA_PAIR, Integer, Items, Value, words};
use crate::Arena;

/// What each node adds to a size, besides its contents.
const NODE_SIZE: i64 = 4;

#[derive(Clone, Copy)]
pub(crate) enum Node<'a> {
    /// A script can build one with any integer for a tag.
    Constr(Integer<'a>, Items<'a>),
    Map(Items<'a>),
    List(Items<'a>),
    Integer(Integer<'a>),
    Bytes(&'a [u8]),
}

impl Node<'_> {
    pub fn size(&self) -> i64 {
        NODE_SIZE.saturating_add(match *self {
            Self::Constr(_, items) | Self::Map(items) | Self::List(items) => items.data_size(),
            Self::Integer(integer) => integer.words(),
            Self::Bytes(bytes) => words(bytes),
        })
    }

    /// `DataNodeCount`
    pub fn nodes(&self) -> i64 {
        match *self {
            Self::Constr(_, items) | Self::Map(items) | Self::List(items) => {
                items.data_nodes().saturating_add(1)
            }
            Self::Integer(_) | Self::Bytes(_) => 1,
        }
    }
}

/// An argument for a script. Copies share it, and it may be passed to programs in shorter-lived arenas.
#[derive(Clone, Copy)]
pub struct Data<'a>(&'a Node<'a>);

impl<'a> Data<'a> {
    pub fn constr(arena: &'a Arena, tag: u64, fields: impl DoubleEndedIterator<Item = Self>) -> Self {
        let tag = i64::try_from(tag).map_or_else(|_| Integer::new(arena, tag.into()), Integer::Small);
        Self(arena.keep(Node::Constr(tag, Items::new(arena, fields.map(Self::value)))))
    }

    pub fn map(arena: &'a Arena, entries: impl DoubleEndedIterator<Item = (Self, Self)>) -> Self {
        let pairs =
            entries.map(|(key, value)| Value::Pair(&DATA_PAIR, arena.keep([key.value(), value.value()])));
        Self(arena.keep(Node::Map(Items::new(arena, pairs))))
    }

    pub fn list(arena: &'a Arena, items: impl DoubleEndedIterator<Item = Self>) -> Self {
        Self(arena.keep(Node::List(Items::new(arena, items.map(Self::value)))))
    }

    pub fn integer(arena: &'a Arena, value: &'a BigInt) -> Self {
        Self(arena.keep(Node::Integer(Integer::borrowed(value))))
    }

    pub fn bytes(arena: &'a Arena, bytes: &'a [u8]) -> Self {
        Self(arena.keep(Node::Bytes(bytes)))
    }

    pub(crate) fn value(self) -> Value<'a> {
        Value::Data(self.0)
    }
}
