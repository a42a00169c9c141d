//! Haskell's CBOR for plain data, so that an answer is written as a Rust value: a tuple or list is an array,
//! an `Option` is `[]` or `[value]`, and a set has tag 258.

use std::collections::{BTreeMap, BTreeSet};

use reparo_primitives::{
    Epoch, Hash, Lovelace, Ratio, Slot,
    cbor::{self, Writer},
};

pub const SET_TAG: u64 = 258;
const EMBEDDED_TAG: u64 = 24;
const BIGNUM_TAG: u64 = 2;
const NEGATIVE_BIGNUM_TAG: u64 = 3;
const ITEMS_A_PIECE: usize = 64;

pub trait Encode {
    fn put(&self, w: &mut Writer);
}

/// One item, already encoded.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cbor(pub Vec<u8>);

impl Cbor {
    /// As `item([self])`, without a copy.
    pub fn in_list(mut self) -> Self {
        self.0.reserve_exact(1);
        self.0.splice(..0, cbor::encode(|w| _ = w.array(1)));
        self
    }
}

pub fn item(value: impl Encode) -> Cbor {
    written(|w| value.put(w))
}

pub fn written(write: impl FnOnce(&mut Writer)) -> Cbor {
    Cbor(cbor::encode(write))
}

pub fn bytes(value: impl AsRef<[u8]>) -> Cbor {
    written(|w| _ = w.bytes(value))
}

pub fn embedded(inner: &Cbor) -> Cbor {
    written(|w| _ = w.tag(EMBEDDED_TAG).bytes(&inner.0))
}

pub fn nullable(value: Option<impl Encode>) -> Cbor {
    value.map_or_else(|| written(|w| _ = w.null()), item)
}

pub fn list(items: impl IntoIterator<Item = impl Encode>) -> Cbor {
    counted(items, |w, count| _ = w.array(count), |item, w| item.put(w))
}

/// A list of indefinite length, which is the only kind that some of Haskell's decoders read.
pub fn open_list(items: impl IntoIterator<Item = impl Encode>) -> Cbor {
    written(|w| {
        w.begin_array();
        items.into_iter().for_each(|item| item.put(w));
        w.end();
    })
}

pub fn set(items: impl IntoIterator<Item = impl Encode>) -> Cbor {
    counted(items, |w, count| _ = w.tag(SET_TAG).array(count), |item, w| item.put(w))
}

pub fn map(entries: impl IntoIterator<Item = (impl Encode, impl Encode)>) -> Cbor {
    let put = |(key, value): (_, _), w: &mut Writer| {
        Encode::put(&key, w);
        Encode::put(&value, w);
    };
    counted(entries, |w, count| _ = w.map(count), put)
}

pub fn empty_map() -> Cbor {
    written(|w| _ = w.map(0))
}

fn counted<T>(
    items: impl IntoIterator<Item = T>,
    head: impl FnOnce(&mut Writer, usize),
    put: impl Fn(T, &mut Writer),
) -> Cbor {
    // A buffer that doubled would leave the allocator a block of each size on the way.
    let (mut items, mut pieces, mut count) = (items.into_iter().peekable(), vec![Vec::new()], 0);
    while items.peek().is_some() {
        let piece = items.by_ref().take(ITEMS_A_PIECE).inspect(|_| count += 1);
        pieces.push(cbor::encode(|w| piece.for_each(|item| put(item, w))));
    }
    pieces[0] = cbor::encode(|w| head(w, count));
    Cbor(pieces.concat())
}

/// Implements [`Encode`] for each type, as the expression after it.
macro_rules! encode_as {
    ($($kind:ty => |$value:pat_param| $form:expr),* $(,)?) => {$(
        impl $crate::encode::Encode for $kind {
            fn put(&self, w: &mut reparo_primitives::cbor::Writer) {
                let $value = self;
                $crate::encode::Encode::put(&$form, w);
            }
        }
    )*};
}
pub(crate) use encode_as;

encode_as! {
    u8 => |number| u64::from(*number),
    u16 => |number| u64::from(*number),
    u32 => |number| u64::from(*number),
    usize => |number| *number as u64,
    i32 => |number| i128::from(*number),
    i64 => |number| i128::from(*number),
    u128 => |number| i128::try_from(*number).unwrap_or(i128::MAX),
    Lovelace => |amount| amount.0,
    Epoch => |epoch| epoch.0,
    Slot => |slot| slot.0,
    String => |text| text.as_str(),
    Ratio => |ratio| written(|w| _ = w.item(ratio)),
    bool => |flag| written(|w| _ = w.bool(*flag)),
    str => |text| written(|w| _ = w.text(text)),
    f64 => |number| Cbor([&[0xfb], &number.to_be_bytes()[..]].concat()),
    () => |()| written(|w| _ = w.array(0)),
}

impl Encode for u64 {
    fn put(&self, w: &mut Writer) {
        w.uint(*self);
    }
}

impl Encode for i128 {
    fn put(&self, w: &mut Writer) {
        let magnitude = if *self < 0 { !*self } else { *self };
        let digits = &magnitude.to_be_bytes()[magnitude.leading_zeros() as usize / 8..];
        match (u64::try_from(*self), i64::try_from(*self)) {
            (Ok(small), _) => w.uint(small),
            (_, Ok(small)) => w.int(small),
            _ => w.tag(if *self < 0 { NEGATIVE_BIGNUM_TAG } else { BIGNUM_TAG }).bytes(digits),
        };
    }
}

impl Encode for Cbor {
    fn put(&self, w: &mut Writer) {
        w.raw(&self.0);
    }
}

impl<const N: usize> Encode for Hash<N> {
    fn put(&self, w: &mut Writer) {
        w.bytes(self);
    }
}

impl<T: Encode + ?Sized> Encode for &T {
    fn put(&self, w: &mut Writer) {
        T::put(self, w);
    }
}

impl<T: Encode> Encode for Option<T> {
    fn put(&self, w: &mut Writer) {
        list(self).put(w);
    }
}

impl<T: Encode, const N: usize> Encode for [T; N] {
    fn put(&self, w: &mut Writer) {
        list(self).put(w);
    }
}

impl<T: Encode> Encode for BTreeSet<T> {
    fn put(&self, w: &mut Writer) {
        set(self).put(w);
    }
}

impl<K: Encode, V: Encode> Encode for BTreeMap<K, V> {
    fn put(&self, w: &mut Writer) {
        map(self).put(w);
    }
}

/// Implements [`Encode`] for the tuple of these types, and for every shorter one.
macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        impl<$first: Encode, $($rest: Encode),*> Encode for ($first, $($rest,)*) {
            #[expect(non_snake_case, reason = "each field goes by its type's name")]
            fn put(&self, w: &mut Writer) {
                let ($first, $($rest,)*) = self;
                let fields: &[&dyn Encode] = &[$first, $($rest),*];
                w.array(fields.len());
                fields.iter().for_each(|field| field.put(w));
            }
        }
        tuples!($($rest)*);
    };
}
tuples!(A B C D E F G H I J K L M N O);
