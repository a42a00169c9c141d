//! Building `Data` and taking it apart, in constant time, and comparing it.

use super::{Applied, Call};
use crate::value::{
    DATA, DATA_LIST, DATA_PAIR, DATA_PAIR_LIST, Items, Node, TAGGED_FIELDS, Value, constants_equal,
};

const WRONG_FORM: &str = "data of another form";

fn build<'a>(call: &Call<'a>, node: Node<'a>) -> Applied<'a> {
    Ok(Value::Data(call.arena.keep(node)))
}

pub(super) fn choose<'a>(call: &mut Call<'a>) -> Applied<'a> {
    call.any(match call.data(0)? {
        Node::Constr(..) => 1,
        Node::Map(_) => 2,
        Node::List(_) => 3,
        Node::Integer(_) => 4,
        Node::Bytes(_) => 5,
    })
}

pub(super) fn constr<'a>(call: &mut Call<'a>) -> Applied<'a> {
    build(call, Node::Constr(call.integer(0)?, call.list_of(1, &DATA)?))
}

pub(super) fn map<'a>(call: &mut Call<'a>) -> Applied<'a> {
    build(call, Node::Map(call.list_of(0, &DATA_PAIR)?))
}

pub(super) fn list<'a>(call: &mut Call<'a>) -> Applied<'a> {
    build(call, Node::List(call.list_of(0, &DATA)?))
}

pub(super) fn integer<'a>(call: &mut Call<'a>) -> Applied<'a> {
    build(call, Node::Integer(call.integer(0)?))
}

pub(super) fn bytes<'a>(call: &mut Call<'a>) -> Applied<'a> {
    build(call, Node::Bytes(call.bytes(0)?))
}

pub(super) fn un_constr<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let Node::Constr(tag, fields) = *call.data(0)? else { return Err(WRONG_FORM) };
    Ok(Value::Pair(&TAGGED_FIELDS, call.arena.keep([Value::Integer(tag), Value::List(&DATA_LIST, fields)])))
}

pub(super) fn un_map<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let Node::Map(pairs) = *call.data(0)? else { return Err(WRONG_FORM) };
    Ok(Value::List(&DATA_PAIR_LIST, pairs))
}

pub(super) fn un_list<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let Node::List(items) = *call.data(0)? else { return Err(WRONG_FORM) };
    Ok(Value::List(&DATA_LIST, items))
}

pub(super) fn un_integer<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let Node::Integer(integer) = *call.data(0)? else { return Err(WRONG_FORM) };
    Ok(Value::Integer(integer))
}

pub(super) fn un_bytes<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let Node::Bytes(bytes) = *call.data(0)? else { return Err(WRONG_FORM) };
    Ok(Value::Bytes(bytes))
}

pub(super) fn equals<'a>(call: &mut Call<'a>) -> Applied<'a> {
    Ok(Value::Bool(constants_equal(Value::Data(call.data(0)?), Value::Data(call.data(1)?))))
}

pub(super) fn pair<'a>(call: &mut Call<'a>) -> Applied<'a> {
    Ok(Value::Pair(&DATA_PAIR, call.arena.keep([call.data(0)?, call.data(1)?].map(Value::Data))))
}

pub(super) fn nil<'a>(call: &mut Call<'a>) -> Applied<'a> {
    call.unit(0).map(|()| Value::List(&DATA_LIST, Items::EMPTY))
}

pub(super) fn nil_pairs<'a>(call: &mut Call<'a>) -> Applied<'a> {
    call.unit(0).map(|()| Value::List(&DATA_PAIR_LIST, Items::EMPTY))
}
