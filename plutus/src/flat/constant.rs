//! Decodes a constant (`PlutusCore/FlatInstances.hs`): its type, and then a value of that type.

use super::{Read, bits::Bits, data};
use crate::{
    Arena, DecodeError,
    value::{Items, Kind, Type, Value},
};

/// What is left to do. Finished values wait, packed, on a second stack.
enum Task<'a> {
    Read(&'a Type<'a>),
    /// Read another item or close the list, whose items are on the stack from `start` on.
    Continue {
        list: &'a Type<'a>,
        item: &'a Type<'a>,
        start: usize,
    },
    Pair(&'a Type<'a>),
}

pub(super) fn read<'a>(arena: &'a Arena, bits: &mut Bits<'_>) -> Read<Value<'a>> {
    let mut tags = Vec::new();
    while bits.bit()? {
        tags.push(bits.take(4)?);
    }
    let whole = Type::parse(arena, arena.copy(&tags)).ok_or(DecodeError::UnknownType)?;

    let (mut tasks, mut done) = (vec![Task::Read(whole)], Vec::new());
    while let Some(task) = tasks.pop() {
        let value = match task {
            Task::Read(of) => match of.packed().kind {
                Kind::Integer => Value::Integer(bits.integer(arena)?),
                Kind::Bytes => Value::Bytes(bits.bytes(arena)?),
                Kind::String => Value::string(arena, bits.bytes(arena)?).ok_or(DecodeError::NotUtf8)?,
                Kind::Unit => Value::Unit,
                Kind::Bool => Value::Bool(bits.bit()?),
                Kind::Data => data::read(arena, bits.bytes(arena)?)?,
                Kind::Curve => return Err(DecodeError::CurveConstant),
                Kind::List(item) => {
                    tasks.push(Task::Continue { list: of.packed(), item, start: done.len() });
                    continue;
                }
                Kind::Pair(first, second) => {
                    tasks.extend([Task::Pair(of.packed()), Task::Read(second), Task::Read(first)]);
                    continue;
                }
            },
            Task::Continue { item, .. } if bits.bit()? => {
                tasks.extend([task, Task::Read(item)]);
                continue;
            }
            Task::Continue { list, start, .. } => Value::List(list, Items::new(arena, done.drain(start..))),
            Task::Pair(of) => {
                let (second, first) = done.pop().zip(done.pop()).ok_or(DecodeError::Truncated)?;
                Value::Pair(of, arena.keep([first, second]))
            }
        };
        done.push(value);
    }
    done.pop().map(|packed| whole.unpack(arena, packed)).ok_or(DecodeError::Truncated)
}
