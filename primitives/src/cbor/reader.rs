//! A reader that refuses what lenient decoders let through: extra fields, wrong lengths, trailing bytes.
//!
//! It allocates only for items that it has read, never for a length that the input claims.

use minicbor::{Decoder, data::Type};

use super::skip::{self, Flaw};
use crate::Hash;

/// How deep recursive items (Plutus data, native scripts, metadata) may nest. It bounds the stack.
pub const MAX_DEPTH: usize = 256;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("malformed CBOR at byte {offset}: {problem}")]
pub struct DecodeError {
    pub offset: usize,
    pub problem: String,
    /// The input ended inside an item, so more bytes might complete it.
    pub truncated: bool,
}

#[derive(Clone)]
pub struct Reader<'b> {
    decoder: Decoder<'b>,
    depth: usize,
}

/// The unread part of an array or map, whether its length is definite or not.
#[derive(Debug)]
pub struct Items {
    remaining: Option<u64>,
}

impl Items {
    /// `None` if the length is indefinite.
    pub fn remaining(&self) -> Option<u64> {
        self.remaining
    }
}

/// Reads one value that fills `bytes` exactly.
pub fn decode_all<'b, T>(
    bytes: &'b [u8],
    read: impl FnOnce(&mut Reader<'b>) -> Result<T, DecodeError>,
) -> Result<T, DecodeError> {
    let mut reader = Reader::new(bytes);
    let value = read(&mut reader)?;
    match reader.rest().len() {
        0 => Ok(value),
        extra => Err(reader.error(format!("the item is followed by {extra} more byte(s)"))),
    }
}

impl<'b> Reader<'b> {
    #[inline]
    pub fn new(bytes: &'b [u8]) -> Self {
        Self { decoder: Decoder::new(bytes), depth: 0 }
    }

    #[inline]
    pub fn position(&self) -> usize {
        self.decoder.position()
    }

    #[inline]
    pub fn rest(&self) -> &'b [u8] {
        self.decoder.input().get(self.position()..).unwrap_or_default()
    }

    /// An error at the current position.
    pub fn error(&self, problem: impl Into<String>) -> DecodeError {
        DecodeError { offset: self.position(), problem: problem.into(), truncated: false }
    }

    fn read<T>(
        &mut self,
        expected: &str,
        read: impl FnOnce(&mut Decoder<'b>) -> Result<T, minicbor::decode::Error>,
    ) -> Result<T, DecodeError> {
        let offset = self.position();
        read(&mut self.decoder).map_err(|error| self.mismatch(offset, expected, error.is_end_of_input()))
    }

    #[cold]
    fn mismatch(&mut self, offset: usize, expected: &str, truncated: bool) -> DecodeError {
        self.decoder.set_position(offset);
        let problem = match self.decoder.datatype() {
            Ok(found) if !truncated => format!("expected {expected}, found {found}"),
            _ => format!("the input ends where {expected} should be"),
        };
        DecodeError { offset, problem, truncated }
    }

    #[inline]
    pub fn peek(&mut self) -> Result<Type, DecodeError> {
        self.read("an item", |d| d.datatype())
    }

    #[inline]
    pub fn u64(&mut self) -> Result<u64, DecodeError> {
        self.read("an unsigned integer", Decoder::u64)
    }

    /// An unsigned integer that must fit `T`.
    pub fn uint<T: TryFrom<u64>>(&mut self) -> Result<T, DecodeError> {
        let value = self.u64()?;
        T::try_from(value).map_err(|_| self.error(format!("{value} is too large for its field")))
    }

    pub fn int(&mut self) -> Result<i128, DecodeError> {
        self.read("an integer", Decoder::int).map(i128::from)
    }

    pub fn bool(&mut self) -> Result<bool, DecodeError> {
        self.read("a boolean", Decoder::bool)
    }

    #[inline]
    pub fn bytes(&mut self) -> Result<&'b [u8], DecodeError> {
        self.read("a byte string", Decoder::bytes)
    }

    /// The pieces of a byte string that may be chunked.
    pub fn byte_chunks(&mut self) -> Result<Vec<&'b [u8]>, DecodeError> {
        self.read("a byte string", |d| d.bytes_iter()?.collect())
    }

    pub fn fixed<const N: usize>(&mut self) -> Result<[u8; N], DecodeError> {
        let bytes = self.bytes()?;
        bytes.try_into().map_err(|_| self.error(format!("expected {N} bytes, found {}", bytes.len())))
    }

    pub fn hash<const N: usize>(&mut self) -> Result<Hash<N>, DecodeError> {
        self.fixed().map(Hash)
    }

    pub fn text(&mut self) -> Result<&'b str, DecodeError> {
        self.read("UTF-8 text", Decoder::str)
    }

    /// The pieces of a text string that may be chunked.
    pub fn text_chunks(&mut self) -> Result<Vec<&'b str>, DecodeError> {
        self.read("UTF-8 text", |d| d.str_iter()?.collect())
    }

    pub fn tag(&mut self) -> Result<u64, DecodeError> {
        self.read("a tag", Decoder::tag).map(|tag| tag.as_u64())
    }

    pub fn expect_tag(&mut self, expected: u64) -> Result<(), DecodeError> {
        match self.tag()? {
            found if found == expected => Ok(()),
            found => Err(self.error(format!("expected tag {expected}, found tag {found}"))),
        }
    }

    pub fn nullable<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, DecodeError>,
    ) -> Result<Option<T>, DecodeError> {
        match self.peek()? {
            Type::Null => self.read("null", Decoder::null).map(|()| None),
            _ => read(self).map(Some),
        }
    }

    #[inline]
    pub fn array(&mut self) -> Result<Items, DecodeError> {
        self.read("an array", Decoder::array).map(|remaining| Items { remaining })
    }

    #[inline]
    pub fn map(&mut self) -> Result<Items, DecodeError> {
        self.read("a map", Decoder::map).map(|remaining| Items { remaining })
    }

    /// Whether another element or key-value pair follows. Consumes the end marker if not.
    #[inline]
    pub fn next(&mut self, items: &mut Items) -> Result<bool, DecodeError> {
        match items.remaining {
            Some(count) => {
                items.remaining = Some(count.saturating_sub(1));
                Ok(count > 0)
            }
            None if self.peek()? == Type::Break => {
                self.decoder.set_position(self.position().saturating_add(1));
                items.remaining = Some(0);
                Ok(false)
            }
            None => Ok(true),
        }
    }

    /// Ends an array of which exactly `fields` elements have been read.
    pub fn end_record(&mut self, what: &str, mut items: Items, fields: u64) -> Result<(), DecodeError> {
        match items.remaining {
            Some(found) if found == fields => Ok(()),
            Some(found) => Err(self.error(format!("{what} has {found} fields, not {fields}"))),
            None => match self.next(&mut items)? {
                true => Err(self.error(format!("{what} has more than {fields} fields"))),
                false => Ok(()),
            },
        }
    }

    /// An array of exactly `fields` elements, all of which `read` consumes.
    pub fn record<T>(
        &mut self,
        what: &str,
        fields: u64,
        read: impl FnOnce(&mut Self) -> Result<T, DecodeError>,
    ) -> Result<T, DecodeError> {
        let items = self.array()?;
        if let Some(found) = items.remaining.filter(|found| *found != fields) {
            return Err(self.error(format!("{what} has {found} fields, not {fields}")));
        }
        let value = read(self)?;
        self.end_record(what, items, fields).map(|()| value)
    }

    pub fn list<T>(
        &mut self,
        mut read: impl FnMut(&mut Self) -> Result<T, DecodeError>,
    ) -> Result<Vec<T>, DecodeError> {
        let (mut items, mut values) = (self.array()?, Vec::new());
        while self.next(&mut items)? {
            values.push(read(self)?);
        }
        Ok(values)
    }

    /// Calls `read` on each pair of a map; it consumes the key and the value.
    pub fn entries(
        &mut self,
        mut read: impl FnMut(&mut Self) -> Result<(), DecodeError>,
    ) -> Result<(), DecodeError> {
        let mut items = self.map()?;
        while self.next(&mut items)? {
            read(self)?;
        }
        Ok(())
    }

    /// A value with the bytes that it was read from, which are what gets hashed.
    pub fn spanned<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, DecodeError>,
    ) -> Result<(T, &'b [u8]), DecodeError> {
        let start = self.position();
        let value = read(self)?;
        Ok((value, self.decoder.input().get(start..self.position()).unwrap_or_default()))
    }

    /// Reads one level of a recursive item, within [`MAX_DEPTH`].
    pub fn nested<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, DecodeError>,
    ) -> Result<T, DecodeError> {
        let outer = self.depth;
        if outer >= MAX_DEPTH {
            return Err(self.error(format!("items nest more than {MAX_DEPTH} deep")));
        }
        self.depth = outer.saturating_add(1);
        let value = read(self);
        self.depth = outer;
        value
    }

    /// The bytes of the next well-formed item, whatever it is.
    pub fn raw(&mut self) -> Result<&'b [u8], DecodeError> {
        let rest = self.rest();
        let failure = |problem: &str, truncated| DecodeError { truncated, ..self.error(problem) };
        let len = skip::item_len(rest).map_err(|flaw| match flaw {
            Flaw::Truncated => failure("the input ends inside an item", true),
            Flaw::IllFormed => failure("the item is not well-formed CBOR", false),
            Flaw::TooDeep => failure(&format!("items nest more than {MAX_DEPTH} deep"), false),
        })?;
        self.decoder.set_position(self.position().saturating_add(len));
        Ok(rest.get(..len).unwrap_or_default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pair(bytes: &[u8]) -> Result<(u64, u64), DecodeError> {
        decode_all(bytes, |r| r.record("a pair", 2, |r| Ok((r.u64()?, r.u64()?))))
    }

    #[test]
    fn a_record_has_exactly_its_fields() {
        assert_eq!(pair(&[0x82, 1, 2]), Ok((1, 2)));
        assert_eq!(pair(&[0x9f, 1, 2, 0xff]), Ok((1, 2)));
        assert_eq!(pair(&[0x83, 1, 2, 3]).unwrap_err().problem, "a pair has 3 fields, not 2");
        assert_eq!(pair(&[0x9f, 1, 2, 3, 0xff]).unwrap_err().problem, "a pair has more than 2 fields");
        assert_eq!(pair(&[0x82, 1, 2, 3]).unwrap_err().problem, "the item is followed by 1 more byte(s)");
    }

    #[test]
    fn raw_takes_one_item_and_knows_a_cut_one() {
        let item = hex::decode("bf01a2029f8041aa5f4101ff1903e8f93c00f6ff03d8799fff6161a0ff").unwrap();
        assert_eq!(Reader::new(&[&item[..], &[0]].concat()).raw(), Ok(&item[..]));
        for len in 0..item.len() {
            assert!(Reader::new(&item[..len]).raw().unwrap_err().truncated, "cut at {len}");
        }
    }

    #[test]
    fn raw_refuses_stray_breaks_and_endless_nesting() {
        for item in [
            vec![0xff],
            vec![0x81, 0xff],
            vec![0xbf, 1, 0xff],
            vec![0x9f, 0xc0, 0xff],
            vec![0x5f, 0x60, 0xff],
            vec![0x1c],
            vec![0x1f],
            vec![0x81; 100_000],
        ] {
            assert!(!Reader::new(&item).raw().unwrap_err().truncated);
        }
    }
}
