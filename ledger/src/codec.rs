//! The collection rules of Conway's CBOR (`Cardano/Ledger/Binary/Decoding/Decoder.hs`, version 9 on).

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use reparo_primitives::{
    Lovelace, Ratio,
    cbor::{DecodeError, Reader, Type, Writer},
};

pub(crate) type Decoded<T> = Result<T, DecodeError>;

pub(crate) const SET_TAG: u64 = 258;
const RATIONAL_TAG: u64 = 30;
/// Marks a byte string that holds CBOR.
pub(crate) const EMBEDDED_TAG: u64 = 24;

pub(crate) fn lovelace(r: &mut Reader<'_>) -> Decoded<Lovelace> {
    r.u64().map(Lovelace)
}

/// A list that may carry the set tag.
pub(crate) fn tagged_list<'b, T>(
    r: &mut Reader<'b>,
    read: impl FnMut(&mut Reader<'b>) -> Decoded<T>,
) -> Decoded<Vec<T>> {
    if r.peek()? == Type::Tag {
        r.expect_tag(SET_TAG)?;
    }
    r.list(read)
}

pub(crate) fn nonempty_list<'b, T>(
    r: &mut Reader<'b>,
    what: &str,
    read: impl FnMut(&mut Reader<'b>) -> Decoded<T>,
) -> Decoded<Vec<T>> {
    let items = tagged_list(r, read)?;
    nonempty(r, what, items.len()).map(|()| items)
}

pub(crate) fn nonempty(r: &Reader<'_>, what: &str, len: usize) -> Decoded<()> {
    if len == 0 { Err(r.error(format!("{what} must be left out when empty"))) } else { Ok(()) }
}

pub(crate) fn distinct<T: Ord>(r: &Reader<'_>, what: &str, items: Vec<T>) -> Decoded<BTreeSet<T>> {
    let mut set = BTreeSet::new();
    if items.into_iter().all(|item| set.insert(item)) { Ok(set) } else { Err(repeated(r, what)) }
}

pub(crate) fn nonempty_set<'b, T: Ord>(
    r: &mut Reader<'b>,
    what: &str,
    read: impl FnMut(&mut Reader<'b>) -> Decoded<T>,
) -> Decoded<BTreeSet<T>> {
    let items = nonempty_list(r, what, read)?;
    distinct(r, what, items)
}

pub(crate) fn distinct_map<'b, K: Ord, V>(
    r: &mut Reader<'b>,
    what: &str,
    mut read: impl FnMut(&mut Reader<'b>) -> Decoded<(K, V)>,
) -> Decoded<BTreeMap<K, V>> {
    let mut map = BTreeMap::new();
    r.entries(|r| {
        let (key, value) = read(r)?;
        map.insert(key, value).map_or(Ok(()), |_| Err(repeated(r, what)))
    })?;
    Ok(map)
}

/// A map whose keys may repeat and whose order matters.
pub(crate) fn pairs<'b, T>(
    r: &mut Reader<'b>,
    read: fn(&mut Reader<'b>) -> Decoded<T>,
) -> Decoded<Vec<(T, T)>> {
    let (mut items, mut pairs) = (r.map()?, Vec::new());
    while r.next(&mut items)? {
        pairs.push((read(r)?, read(r)?));
    }
    Ok(pairs)
}

fn repeated(r: &Reader<'_>, what: &str) -> DecodeError {
    r.error(format!("an entry is repeated in {what}"))
}

/// A map with small integer keys, each at most once. `read` returns whether it knows the key.
pub(crate) fn fields<'b>(
    r: &mut Reader<'b>,
    what: &str,
    required: &[u32],
    mut read: impl FnMut(&mut Reader<'b>, u32) -> Decoded<bool>,
) -> Decoded<()> {
    let bit = |key: u32| 1u64.checked_shl(key).unwrap_or(0);
    let mut seen = 0;
    r.entries(|r| {
        let key = r.uint()?;
        if seen & bit(key) != 0 {
            return Err(r.error(format!("{what} has field {key} twice")));
        }
        seen |= bit(key);
        if read(r, key)? { Ok(()) } else { Err(r.error(format!("{what} has no field {key} in Conway"))) }
    })?;
    match required.iter().find(|key| seen & bit(**key) == 0) {
        Some(key) => Err(r.error(format!("{what} lacks field {key}"))),
        None => Ok(()),
    }
}

/// An array whose first element selects a variant. `read` returns the array's length with the value.
pub(crate) fn variant<'b, T>(
    r: &mut Reader<'b>,
    what: &str,
    read: impl FnOnce(&mut Reader<'b>, u64) -> Decoded<Option<(u64, T)>>,
) -> Decoded<T> {
    let items = r.array()?;
    let kind = r.u64()?;
    let (len, value) =
        read(r, kind)?.ok_or_else(|| r.error(format!("{what} has no kind {kind} in Conway")))?;
    r.end_record(what, items, len).map(|()| value)
}

/// A record that upstream reads with `RecD`, which cannot find the end of an indefinite array.
pub(crate) fn definite<'b, T>(
    r: &mut Reader<'b>,
    what: &str,
    fields: u64,
    read: impl FnOnce(&mut Reader<'b>) -> Decoded<T>,
) -> Decoded<T> {
    match r.peek()? {
        Type::ArrayIndef => Err(r.error(format!("{what} must be an array of definite length"))),
        _ => r.record(what, fields, read),
    }
}

fn integer(r: &mut Reader<'_>) -> Decoded<BigInt> {
    let magnitude =
        |r: &mut Reader<'_>| r.tag().and_then(|_| Ok(BigInt::from_bytes_be(Sign::Plus, r.bytes()?)));
    match r.rest().first() {
        Some(0xc2) => magnitude(r),
        Some(0xc3) => magnitude(r).map(|n| !n),
        _ => r.int().map(BigInt::from),
    }
}

/// `decodeRationalWithTag`: any two integers, which are reduced before their range is checked.
pub(crate) fn fraction(r: &mut Reader<'_>) -> Decoded<Ratio> {
    r.expect_tag(RATIONAL_TAG)?;
    let (top, bottom) = r.record("a fraction", 2, |r| Ok((integer(r)?, integer(r)?)))?;
    let reduced = (bottom != BigInt::ZERO).then(|| BigRational::new(top, bottom));
    reduced
        .and_then(|exact| Ratio::new(exact.numer().try_into().ok()?, exact.denom().try_into().ok()?))
        .ok_or_else(|| r.error("a fraction is negative, divides by zero, or passes 64 bits in lowest terms"))
}

pub(crate) fn unit_interval(r: &mut Reader<'_>) -> Decoded<Ratio> {
    match fraction(r)? {
        share if share <= Ratio::ONE => Ok(share),
        other => Err(r.error(format!("{other} is not between 0 and 1"))),
    }
}

pub(crate) fn write_list<T>(
    w: &mut Writer,
    items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
    mut write: impl FnMut(T, &mut Writer),
) {
    let items = items.into_iter();
    w.array(items.len());
    items.for_each(|item| write(item, w));
}

pub(crate) fn write_nullable<T>(w: &mut Writer, item: Option<T>, write: impl FnOnce(T, &mut Writer)) {
    match item {
        Some(item) => write(item, w),
        None => _ = w.null(),
    }
}

/// Collects the fields of a map whose length is known only at the end.
#[derive(Default)]
pub(crate) struct FieldWriter {
    count: usize,
    bytes: Vec<u8>,
}

impl FieldWriter {
    pub(crate) fn put<T>(&mut self, key: u8, value: Option<T>, write: impl FnOnce(T, &mut Writer)) {
        if let Some(value) = value {
            self.count = self.count.saturating_add(1);
            self.bytes.extend(reparo_primitives::cbor::encode(|w| write(value, w.uint(key))));
        }
    }

    /// Leaves the field out if there are no items.
    pub(crate) fn list<T>(
        &mut self,
        key: u8,
        items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
        write: impl FnMut(T, &mut Writer),
    ) {
        let items = Some(items.into_iter()).filter(|items| items.len() > 0);
        self.put(key, items, |items, w| write_list(w, items, write));
    }

    pub(crate) fn finish(self) -> Vec<u8> {
        reparo_primitives::cbor::encode(|w| _ = w.map(self.count).raw(&self.bytes))
    }
}

/// Stores a type as a byte string, which is validated again when it is read.
macro_rules! stored_as_bytes {
    ($type:ty, $to_bytes:ident, $from_bytes:ident) => {
        impl<C> minicbor::Encode<C> for $type {
            fn encode<W: minicbor::encode::Write>(
                &self,
                e: &mut minicbor::Encoder<W>,
                _: &mut C,
            ) -> Result<(), minicbor::encode::Error<W::Error>> {
                e.bytes(&self.$to_bytes())?.ok()
            }
        }

        impl<'b, C> minicbor::Decode<'b, C> for $type {
            fn decode(d: &mut minicbor::Decoder<'b>, _: &mut C) -> Result<Self, minicbor::decode::Error> {
                <$type>::$from_bytes(d.bytes()?).map_err(minicbor::decode::Error::message)
            }
        }
    };
}
pub(crate) use stored_as_bytes;

/// Stores what an `Arc` holds.
pub(crate) mod shared {
    use std::sync::Arc;

    use minicbor::{Decode, Decoder, Encode, Encoder};

    pub fn encode<C, T: Encode<C>, W: minicbor::encode::Write>(
        value: &Arc<T>,
        e: &mut Encoder<W>,
        context: &mut C,
    ) -> Result<(), minicbor::encode::Error<W::Error>> {
        T::encode(value, e, context)
    }

    pub fn decode<'b, C, T: Decode<'b, C>>(
        d: &mut Decoder<'b>,
        context: &mut C,
    ) -> Result<Arc<T>, minicbor::decode::Error> {
        T::decode(d, context).map(Arc::new)
    }
}

/// Stores what each `Arc` of a list holds.
pub(crate) mod shared_list {
    use std::sync::Arc;

    use minicbor::{Decode, Decoder, Encode, Encoder};

    pub fn encode<C, T: Encode<C>, W: minicbor::encode::Write>(
        values: &[Arc<T>],
        e: &mut Encoder<W>,
        context: &mut C,
    ) -> Result<(), minicbor::encode::Error<W::Error>> {
        values.iter().map(Arc::as_ref).collect::<Vec<_>>().encode(e, context)
    }

    pub fn decode<'b, C, T: Decode<'b, C>>(
        d: &mut Decoder<'b>,
        context: &mut C,
    ) -> Result<Vec<Arc<T>>, minicbor::decode::Error> {
        Ok(Vec::decode(d, context)?.into_iter().map(Arc::new).collect())
    }
}
