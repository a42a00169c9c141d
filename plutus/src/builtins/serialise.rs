//! `serialiseData` (`encodeData` in `PlutusCore/Data.hs`), to any depth.

use minicbor::data::Int;
use num_bigint::Sign;
use reparo_primitives::cbor::{self, Writer};

use super::{Applied, Call};
use crate::{
    flat::CHUNK,
    value::{Integer, Items, Node, Value},
};

enum Task<'a> {
    Value(Value<'a>),
    Items(Items<'a>),
    End,
}

pub(super) fn data<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let mut tasks = vec![Task::Value(Value::Data(call.data(0)?))];
    call.new_bytes(&cbor::encode(|w| {
        while let Some(task) = tasks.pop() {
            match task {
                Task::Value(Value::Data(node)) => write_node(w, node, &mut tasks),
                Task::Value(Value::Pair(_, [key, value])) => tasks.extend([*value, *key].map(Task::Value)),
                Task::Items(items) if let Some((head, tail)) = items.split() => {
                    tasks.extend([Task::Items(tail), Task::Value(head)]);
                }
                Task::End => _ = w.end(),
                Task::Value(_) | Task::Items(_) => {}
            }
        }
    }))
}

/// Writes a node's header, and leaves its children in `tasks`.
fn write_node<'a>(w: &mut Writer, node: &Node<'a>, tasks: &mut Vec<Task<'a>>) {
    let items = match *node {
        Node::Integer(integer) => return write_integer(w, integer, write_chunked),
        Node::Bytes(bytes) => return write_chunked(w, bytes),
        Node::Map(pairs) => {
            w.map(pairs.count());
            return tasks.push(Task::Items(pairs));
        }
        Node::List(items) => items,
        Node::Constr(tag, fields) => {
            match tag.clamped() {
                small @ 0..=6 => _ = w.tag(small.unsigned_abs().saturating_add(121)),
                small @ 7..=127 => _ = w.tag(small.unsigned_abs().saturating_add(1273)),
                _ => write_integer(w.tag(102).array(2), tag, |w, whole| _ = w.bytes(whole)),
            }
            fields
        }
    };
    if items.is_empty() {
        w.array(0);
    } else {
        w.begin_array();
        tasks.extend([Task::End, Task::Items(items)]);
    }
}

fn write_integer(w: &mut Writer, integer: Integer<'_>, write_magnitude: fn(&mut Writer, &[u8])) {
    let value = integer.big();
    match i128::try_from(&*value).ok().and_then(|value| Int::try_from(value).ok()) {
        Some(short) => _ = w.int(short),
        None if value.sign() == Sign::Minus => write_magnitude(w.tag(3), &(!&*value).to_bytes_be().1),
        None => write_magnitude(w.tag(2), &value.to_bytes_be().1),
    }
}

fn write_chunked(w: &mut Writer, bytes: &[u8]) {
    if bytes.len() > CHUNK {
        bytes.chunks(CHUNK).fold(w.begin_bytes(), Writer::bytes).end();
    } else {
        w.bytes(bytes);
    }
}
