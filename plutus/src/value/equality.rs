//! Equality of constants, which visits no more than the smaller of the two.

use super::{Items, Node, Value};

/// False unless both are constants that a script can spell out, so for functions and curve points.
pub(crate) fn constants_equal<'a>(left: Value<'a>, right: Value<'a>) -> bool {
    // The outermost type fixes all those inside it.
    if let Value::List(of, _) | Value::Pair(of, _) | Value::Array(of, _) = left
        && let Value::List(other, _) | Value::Pair(other, _) | Value::Array(other, _) = right
        && of != other
    {
        return false;
    }
    let mut pending = vec![Both::Values(left, right)];
    while let Some(both) = pending.pop() {
        let alike = match both {
            Both::Values(left, right) => roots_equal(left, right, &mut pending),
            Both::Lists(left, right) => match (left.split(), right.split()) {
                (Some(left), Some(right)) => {
                    pending.push(Both::Lists(left.1, right.1));
                    roots_equal(left.0, right.0, &mut pending)
                }
                (left, right) => left.is_none() && right.is_none(),
            },
        };
        if !alike {
            return false;
        }
    }
    true
}

enum Both<'a> {
    Values(Value<'a>, Value<'a>),
    Lists(Items<'a>, Items<'a>),
}

/// Compares the outermost layer, and leaves what is inside in `pending`.
fn roots_equal<'a>(left: Value<'a>, right: Value<'a>, pending: &mut Vec<Both<'a>>) -> bool {
    let mut defer = |left, right| {
        pending.push(Both::Lists(left, right));
        true
    };
    match (left, right) {
        (Value::Data(left), Value::Data(right)) => match (*left, *right) {
            (Node::Constr(tag, left), Node::Constr(other, right)) => tag == other && defer(left, right),
            (Node::Map(left), Node::Map(right)) | (Node::List(left), Node::List(right)) => defer(left, right),
            (Node::Integer(left), Node::Integer(right)) => left == right,
            (Node::Bytes(left), Node::Bytes(right)) => left == right,
            _ => false,
        },
        (Value::List(_, left), Value::List(_, right)) => defer(left, right),
        (Value::Pair(_, left), Value::Pair(_, right)) => {
            pending.extend(left.iter().zip(right).map(|(left, right)| Both::Values(*left, *right)));
            true
        }
        (Value::Array(_, left), Value::Array(_, right)) => {
            pending.extend(left.iter().zip(*right).map(|(left, right)| Both::Values(*left, *right)));
            left.len() == right.len()
        }
        (Value::Assets(left), Value::Assets(right)) => {
            left.count() == right.count() && left.coins() == right.coins()
        }
        (Value::Integer(left), Value::Integer(right)) => left == right,
        (Value::Bytes(left), Value::Bytes(right)) => left == right,
        (Value::String(left), Value::String(right)) => left.text == right.text,
        (Value::Bool(left), Value::Bool(right)) => left == right,
        (Value::Unit, Value::Unit) => true,
        _ => false,
    }
}
