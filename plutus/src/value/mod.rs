//! What terms evaluate to. A value is three words that point into an arena, so copying one shares it.

mod assets;
mod data;
mod equality;
mod integer;
mod list;
mod types;

pub(crate) use assets::{Assets, is_key};
use blst::{blst_fp12, blst_p1, blst_p2};
pub use data::Data;
pub(crate) use data::Node;
pub(crate) use equality::constants_equal;
pub(crate) use integer::Integer;
pub(crate) use list::Items;
pub(crate) use types::{
    DATA, DATA_LIST, DATA_PAIR, DATA_PAIR_LIST, G1, G2, INTEGER, Kind, TAGGED_FIELDS, Type,
};

use crate::{
    Arena, VAN_ROSSEM,
    machine::{Env, Partial},
    term::Term,
};

#[derive(Clone, Copy)]
pub(crate) enum Value<'a> {
    Integer(Integer<'a>),
    Bytes(&'a [u8]),
    String(&'a Text<'a>),
    Unit,
    Bool(bool),
    Data(&'a Node<'a>),
    /// The type is that of the whole list.
    List(&'a Type<'a>, Items<'a>),
    /// Its halves, like a list's items, are packed: see [`Type::unpack`].
    Pair(&'a Type<'a>, &'a [Value<'a>; 2]),
    Array(&'a Type<'a>, &'a &'a [Value<'a>]),
    Assets(Assets<'a>),
    G1(&'a blst_p1),
    G2(&'a blst_p2),
    MillerLoop(&'a blst_fp12),
    Delay(&'a Term<'a>, Env<'a>),
    Lambda(&'a Term<'a>, Env<'a>),
    Constr(u64, &'a &'a [Value<'a>]),
    Builtin(Partial<'a>),
}

/// A string, which is priced by the character, and from protocol version 11 by every four bytes.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a> {
    pub text: &'a str,
    size: usize,
}

impl<'a> Value<'a> {
    /// `None` unless the bytes are UTF-8.
    pub fn string(arena: &'a Arena, bytes: &'a [u8], protocol: u64) -> Option<Self> {
        let text = str::from_utf8(bytes).ok()?;
        let size = if protocol < VAN_ROSSEM { text.chars().count() } else { text.len() / 4 };
        Some(Self::String(arena.keep(Text { text, size })))
    }

    /// The type is that of the whole array, and the items are packed.
    pub fn array(arena: &'a Arena, of: &'a Type<'a>, items: &[Self]) -> Self {
        Self::Array(of, arena.keep(&*arena.copy(items)))
    }

    /// The size that prices are functions of (`Machine/ExMemoryUsage.hs`). It takes constant time, except
    /// for a list, whose length is asked for only by builtins that pay for it.
    #[inline]
    pub fn size(self) -> i64 {
        match self {
            Self::Integer(integer) => integer.words(),
            Self::Bytes(bytes) => words(bytes),
            Self::String(string) => saturate(string.size),
            Self::Data(data) => data.size(),
            Self::List(_, items) => saturate(items.count()),
            Self::Assets(assets) => saturate(assets.count()),
            _ => 1,
        }
    }
}

/// Empty bytes take one word.
fn words(bytes: &[u8]) -> i64 {
    saturate(bytes.len().div_ceil(8).max(1))
}

pub(crate) fn saturate(count: impl TryInto<i64>) -> i64 {
    count.try_into().unwrap_or(i64::MAX)
}
