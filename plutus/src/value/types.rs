//! The types of constants (`PlutusCore/Default/Universe.hs`), which lists and pairs carry at run time.
//!
//! Unit takes no bits in a script. So a list of `(unit, (unit, ... bool))` spends two bits on an item of
//! thousands of pairs, and 16 kB could decode to gigabytes. Inside lists and pairs, values are therefore
//! *packed*: a pair with nothing but units on one side is stored as its other side alone.

use super::Value;
use crate::{Arena, VAN_ROSSEM};

mod tag {
    pub const INTEGER: u8 = 0;
    pub const BYTES: u8 = 1;
    pub const STRING: u8 = 2;
    pub const UNIT: u8 = 3;
    pub const BOOL: u8 = 4;
    pub const LIST: u8 = 5;
    pub const PAIR: u8 = 6;
    pub const APPLY: u8 = 7;
    pub const DATA: u8 = 8;
    pub const G1: u8 = 9;
    pub const G2: u8 = 10;
    pub const MILLER_LOOP: u8 = 11;
    pub const ARRAY: u8 = 12;
    pub const ASSETS: u8 = 13;
}
use tag::{APPLY, ARRAY, LIST, PAIR};

#[derive(Clone, Copy)]
pub(crate) struct Type<'a> {
    /// Its spelling in a script. Each type has just one, so types compare as bytes.
    tags: &'a [u8],
    pub kind: Kind<'a>,
    /// The type that its values are packed as, if not its own.
    packed: Option<&'a Type<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) enum Kind<'a> {
    Integer,
    Bytes,
    String,
    Unit,
    Bool,
    Data,
    Curve,
    Assets,
    Array(&'a Type<'a>),
    List(&'a Type<'a>),
    Pair(&'a Type<'a>, &'a Type<'a>),
}

pub(crate) static INTEGER: Type<'_> = Type::plain(&[tag::INTEGER], Kind::Integer);
pub(crate) static G1: Type<'_> = Type::plain(&[tag::G1], Kind::Curve);
pub(crate) static G2: Type<'_> = Type::plain(&[tag::G2], Kind::Curve);
pub(crate) static DATA: Type<'_> = Type::plain(&[tag::DATA], Kind::Data);
pub(crate) static DATA_LIST: Type<'_> = Type::plain(&[APPLY, LIST, tag::DATA], Kind::List(&DATA));
pub(crate) static DATA_PAIR: Type<'_> =
    Type::plain(&[APPLY, APPLY, PAIR, tag::DATA, tag::DATA], Kind::Pair(&DATA, &DATA));
pub(crate) static DATA_PAIR_LIST: Type<'_> =
    Type::plain(&[APPLY, LIST, APPLY, APPLY, PAIR, tag::DATA, tag::DATA], Kind::List(&DATA_PAIR));
/// What `unConstrData` returns.
pub(crate) static TAGGED_FIELDS: Type<'_> = Type::plain(
    &[APPLY, APPLY, PAIR, tag::INTEGER, APPLY, LIST, tag::DATA],
    Kind::Pair(&INTEGER, &DATA_LIST),
);

impl PartialEq for Type<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.tags == other.tags
    }
}

impl<'a> Type<'a> {
    const fn plain(tags: &'a [u8], kind: Kind<'a>) -> Self {
        Self { tags, kind, packed: None }
    }

    /// `decodeUni`. The tags are in prefix order, so read backwards an operator finds its operands ready.
    pub fn parse(arena: &'a Arena, tags: &'a [u8], protocol: u64) -> Option<&'a Self> {
        if protocol < VAN_ROSSEM && tags.iter().any(|tag| *tag >= ARRAY) {
            return None;
        }
        let mut ready: Vec<&Self> = Vec::new();
        let mut unread = tags;
        while !unread.is_empty() {
            let (before, length, kind) = match unread {
                [before @ .., APPLY, form @ (LIST | ARRAY)] => {
                    let item = ready.pop()?;
                    let kind = if *form == LIST { Kind::List(item) } else { Kind::Array(item) };
                    (before, item.tags.len().checked_add(2)?, kind)
                }
                [before @ .., APPLY, APPLY, PAIR] => {
                    let (first, second) = (ready.pop()?, ready.pop()?);
                    let length = first.tags.len().checked_add(second.tags.len())?.checked_add(3)?;
                    (before, length, Kind::Pair(first, second))
                }
                _ => unread.split_last().and_then(|(tag, before)| Some((before, 1, Kind::atom(*tag)?)))?,
            };
            let packed = match kind {
                Kind::Pair(units, other) | Kind::Pair(other, units) if units.is_all_units() => {
                    Some(other.packed())
                }
                _ => None,
            };
            ready.push(arena.keep(Self { tags: tags.get(before.len()..)?.get(..length)?, kind, packed }));
            unread = before;
        }
        ready.pop().filter(|_| ready.is_empty())
    }

    /// The type of arrays of this.
    pub fn array(&'a self, arena: &'a Arena) -> &'a Self {
        arena.keep(Self::plain(arena.concat(&[APPLY, ARRAY], self.tags), Kind::Array(self)))
    }

    pub fn packed(&'a self) -> &'a Self {
        self.packed.unwrap_or(self)
    }

    fn is_all_units(&'a self) -> bool {
        matches!(self.packed().kind, Kind::Unit)
    }

    /// Restores the outermost layer of a packed value of this type.
    #[inline]
    pub fn unpack(&'a self, arena: &'a Arena, packed: Value<'a>) -> Value<'a> {
        match (self.kind, self.packed) {
            (Kind::Pair(first, _), Some(_)) if first.is_all_units() => {
                Value::Pair(self, arena.keep([Value::Unit, packed]))
            }
            (_, Some(_)) => Value::Pair(self, arena.keep([packed, Value::Unit])),
            (_, None) => packed,
        }
    }

    /// The inverse of [`Type::unpack`]. `None` if the value is not of this type.
    pub fn pack(&self, value: Value<'a>) -> Option<Value<'a>> {
        let tags: &[u8] = match value {
            Value::Integer(_) => &[tag::INTEGER],
            Value::Bytes(_) => &[tag::BYTES],
            Value::String(_) => &[tag::STRING],
            Value::Unit => &[tag::UNIT],
            Value::Bool(_) => &[tag::BOOL],
            Value::Data(_) => &[tag::DATA],
            Value::G1(_) => &[tag::G1],
            Value::G2(_) => &[tag::G2],
            Value::MillerLoop(_) => &[tag::MILLER_LOOP],
            Value::Assets(_) => &[tag::ASSETS],
            Value::List(of, _) | Value::Pair(of, _) | Value::Array(of, _) => of.tags,
            Value::Delay(..) | Value::Lambda(..) | Value::Constr(..) | Value::Builtin(_) => return None,
        };
        (tags == self.tags).then_some(match (value, self.packed) {
            (Value::Pair(_, [Value::Unit, other] | [other, _]), Some(_)) => *other,
            _ => value,
        })
    }
}

impl Kind<'_> {
    fn atom(tag: u8) -> Option<Self> {
        Some(match tag {
            tag::INTEGER => Self::Integer,
            tag::BYTES => Self::Bytes,
            tag::STRING => Self::String,
            tag::UNIT => Self::Unit,
            tag::BOOL => Self::Bool,
            tag::DATA => Self::Data,
            tag::ASSETS => Self::Assets,
            tag::G1 | tag::G2 | tag::MILLER_LOOP => Self::Curve,
            _ => return None,
        })
    }
}
