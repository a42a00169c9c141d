//! Decodes a constant (`PlutusCore/FlatInstances.hs`): its type, and then a value of that type.

use super::{Read, bits::Bits, data};
use crate::{
    Arena, DecodeError, VAN_ROSSEM,
    value::{Assets, Items, Kind, Type, Value},
};

/// `mbHeader`, from protocol version 11.
const MAX_TYPE_TAGS: usize = 32;

/// What is left to do. Finished values wait, packed, on a second stack.
enum Task<'a> {
    Read(&'a Type<'a>),
    /// Read another item or close the list or array, whose items are on the stack from `start` on.
    Continue {
        list: &'a Type<'a>,
        item: &'a Type<'a>,
        start: usize,
    },
    Pair(&'a Type<'a>),
}

pub(super) fn read<'a>(arena: &'a Arena, bits: &mut Bits<'_>, protocol: u64) -> Read<Value<'a>> {
    let mut tags = Vec::new();
    while bits.bit()? {
        tags.push(bits.take(4)?);
    }
    if tags.len() > MAX_TYPE_TAGS && protocol >= VAN_ROSSEM {
        return Err(bits.refuse("a constant's type has over 32 nodes"));
    }
    let whole = Type::parse(arena, arena.copy(&tags), protocol).ok_or(DecodeError::UnknownType)?;

    let (mut tasks, mut done) = (vec![Task::Read(whole)], Vec::new());
    while let Some(task) = tasks.pop() {
        let value = match task {
            Task::Read(of) => match of.packed().kind {
                Kind::Integer => Value::Integer(bits.integer(arena)?),
                Kind::Bytes => Value::Bytes(bits.bytes(arena)?),
                Kind::String => {
                    Value::string(arena, bits.bytes(arena)?, protocol).ok_or(DecodeError::NotUtf8)?
                }
                Kind::Unit => Value::Unit,
                Kind::Bool => Value::Bool(bits.bit()?),
                Kind::Data => data::read(arena, bits.bytes(arena)?)?,
                Kind::Curve => return Err(DecodeError::CurveConstant),
                Kind::Assets => Value::Assets(assets(arena, bits)?),
                Kind::List(item) | Kind::Array(item) => {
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
            Task::Continue { list: of @ Type { kind: Kind::Array(_), .. }, start, .. } => {
                Value::array(arena, of, done.drain(start..).as_slice())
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

fn assets<'a>(arena: &'a Arena, bits: &mut Bits<'_>) -> Read<Assets<'a>> {
    let mut policies = Vec::new();
    while bits.bit()? {
        let (policy, mut names) = (bits.bytes(arena)?, Vec::new());
        while bits.bit()? {
            let (name, quantity) = (bits.bytes(arena)?, bits.integer(arena)?.wide());
            names.push((name, quantity.ok_or_else(|| bits.refuse("a quantity is beyond 128 bits"))?));
        }
        policies.push((policy, names));
    }
    Assets::checked(arena, &policies).ok_or_else(|| bits.refuse("a value is not in its normal form"))
}
