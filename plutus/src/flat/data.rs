//! Decodes the CBOR of a `Data` constant (`decodeData` in `PlutusCore/Data.hs`), to any depth.

use num_bigint::{BigInt, Sign};
use reparo_primitives::cbor::{self, Reader, Type};

use super::Read;
use crate::{
    Arena,
    value::{DATA_PAIR, Integer, Items, Node, Value},
};

/// The longest run of bytes that the CBOR form allows.
pub(crate) const CHUNK: usize = 64;

/// A node whose children are still being read. Those so far are on a stack from `start` on.
struct Open<'a> {
    shape: Shape<'a>,
    items: cbor::Items,
    start: usize,
}

enum Shape<'a> {
    /// With the array around its tag and fields, if it is in the general form.
    Constr(Integer<'a>, Option<cbor::Items>),
    Map,
    List,
}

struct Decoder<'a> {
    arena: &'a Arena,
    reader: Reader<'a>,
    open: Vec<Open<'a>>,
    done: Vec<Value<'a>>,
}

/// Like upstream, ignores whatever follows the first item.
pub(super) fn read<'a>(arena: &'a Arena, bytes: &'a [u8]) -> Read<Value<'a>> {
    let mut decoder = Decoder { arena, reader: Reader::new(bytes), open: Vec::new(), done: Vec::new() };
    decoder.begin()?;
    while let Some(mut parent) = decoder.open.pop() {
        let children = decoder.done.len().saturating_sub(parent.start);
        let after_key = matches!(parent.shape, Shape::Map) && children % 2 == 1;
        if after_key || decoder.reader.next(&mut parent.items)? {
            decoder.open.push(parent);
            decoder.begin()?;
        } else {
            decoder.close(parent)?;
        }
    }
    decoder.done.pop().ok_or(crate::DecodeError::Truncated)
}

impl<'a> Decoder<'a> {
    /// Reads a leaf, or opens a node that has children.
    fn begin(&mut self) -> Read<()> {
        let arena = self.arena;
        let integer = |value| Node::Integer(Integer::new(arena, value));
        let leaf = match (self.reader.rest().first(), self.reader.peek()?) {
            // Upstream knows a bignum by the shortest form of its tag only.
            (Some(0xc2), _) => integer(self.magnitude()?),
            (Some(0xc3), _) => integer(!self.magnitude()?),
            (_, Type::Bytes | Type::BytesIndef) => Node::Bytes(self.bytes()?),
            (_, Type::Array | Type::ArrayIndef) => return self.open(Shape::List),
            (_, Type::Map | Type::MapIndef) => return self.open(Shape::Map),
            (_, Type::Tag) => return self.constructor().and_then(|shape| self.open(shape)),
            _ => integer(self.reader.int()?.into()),
        };
        self.done.push(Value::Data(self.arena.keep(leaf)));
        Ok(())
    }

    fn constructor(&mut self) -> Read<Shape<'a>> {
        let (tag, wrapper) = match self.reader.tag()? {
            tag @ 121..=127 => (tag.saturating_sub(121), None),
            tag @ 1280..=1400 => (tag.saturating_sub(1273), None),
            102 => {
                let wrapper = self.reader.array()?;
                (self.reader.u64()?, Some(wrapper))
            }
            tag => return Err(self.reader.error(format!("Plutus data has no tag {tag}")).into()),
        };
        Ok(Shape::Constr(Integer::new(self.arena, tag.into()), wrapper))
    }

    fn open(&mut self, shape: Shape<'a>) -> Read<()> {
        let items = if matches!(shape, Shape::Map) { self.reader.map()? } else { self.reader.array()? };
        self.open.push(Open { shape, items, start: self.done.len() });
        Ok(())
    }

    fn close(&mut self, Open { shape, start, .. }: Open<'a>) -> Read<()> {
        let (arena, children) = (self.arena, self.done.get(start..).unwrap_or_default());
        let node = match shape {
            Shape::List => Node::List(Items::new(arena, children.iter().copied())),
            Shape::Map => {
                let pairs = children.as_chunks().0.iter();
                Node::Map(Items::new(arena, pairs.map(|pair| Value::Pair(&DATA_PAIR, arena.keep(*pair)))))
            }
            Shape::Constr(tag, wrapper) => {
                wrapper.map_or(Ok(()), |wrapper| self.reader.end_record("a constructor", wrapper, 2))?;
                Node::Constr(tag, Items::new(arena, children.iter().copied()))
            }
        };
        self.done.truncate(start);
        self.done.push(Value::Data(arena.keep(node)));
        Ok(())
    }

    fn magnitude(&mut self) -> Read<BigInt> {
        self.reader.tag()?;
        Ok(BigInt::from_bytes_be(Sign::Plus, self.bytes()?))
    }

    fn bytes(&mut self) -> Read<&'a [u8]> {
        let chunks = self.reader.byte_chunks()?;
        if chunks.iter().any(|chunk| chunk.len() > CHUNK) {
            return Err(self.reader.error(format!("a chunk of Plutus data is over {CHUNK} bytes")).into());
        }
        Ok(self.arena.copy(&chunks.concat()))
    }
}
