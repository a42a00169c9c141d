//! The builtins of the type `value` (CIP-153). A quantity has 128 signed bits.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::{Applied, Call, Checked, WRONG_TYPE};
use crate::value::{Assets, DATA_PAIR, Integer, Items, Node, Value, is_key};

const OVERFLOW: &str = "a quantity beyond 128 bits";
/// `valueDataMaxSize`
const MAX_COINS_AS_DATA: usize = 40_000;

fn assets<'a>(call: &Call<'a>, index: usize) -> Checked<Assets<'a>> {
    if let Value::Assets(assets) = call.any(index)? { Ok(assets) } else { Err(WRONG_TYPE) }
}

/// Replaces the quantity. Zero removes it, whatever the keys' lengths.
pub(super) fn insert<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let (policy, name, quantity) = (call.bytes(0)?, call.bytes(1)?, call.integer(2)?.wide().ok_or(OVERFLOW)?);
    if quantity != 0 && !(is_key(policy) && is_key(name)) {
        return Err("a policy or name over 32 bytes");
    }
    Ok(Value::Assets(assets(call, 3)?.with(call.arena, (policy, name, quantity))))
}

pub(super) fn lookup<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let quantity = assets(call, 2)?.quantity(call.bytes(0)?, call.bytes(1)?);
    Ok(Value::Integer(Integer::new(call.arena, quantity.into())))
}

pub(super) fn union<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let mut sums = BTreeMap::new();
    for (policy, name, quantity) in [assets(call, 0)?, assets(call, 1)?].into_iter().flat_map(Assets::coins) {
        let sum: &mut i128 = sums.entry((policy, name)).or_default();
        *sum = sum.checked_add(quantity).ok_or(OVERFLOW)?;
    }
    let coins =
        sums.into_iter().filter(|(_, sum)| *sum != 0).map(|((policy, name), sum)| (policy, name, sum));
    Ok(Value::Assets(Assets::from_sorted(call.arena, &coins.collect::<Vec<_>>())))
}

/// A second value with more coins than the first has a flat price, so it must not be visited.
pub(super) fn contains<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let (whole, part) = (assets(call, 0)?, assets(call, 1)?);
    if whole.has_negative() || part.has_negative() {
        return Err("a negative quantity");
    }
    let covered = |(policy, name, quantity)| whole.quantity(policy, name) >= quantity;
    Ok(Value::Bool(whole.count() >= part.count() && part.coins().into_iter().all(covered)))
}

#[expect(clippy::arithmetic_side_effects, reason = "big integers do not overflow")]
pub(super) fn scale<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let (factor, assets) = (call.integer(0)?, assets(call, 1)?);
    if factor == Integer::Small(0) {
        return Ok(Value::Assets(Assets::EMPTY));
    }
    let (factor, mut coins) = (factor.big(), assets.coins());
    for (.., quantity) in &mut coins {
        *quantity = (&*factor * BigInt::from(*quantity)).try_into().map_err(|_| OVERFLOW)?;
    }
    Ok(Value::Assets(Assets::from_sorted(call.arena, &coins)))
}

pub(super) fn to_data<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let (arena, assets) = (call.arena, assets(call, 0)?);
    if assets.count() > MAX_COINS_AS_DATA {
        return Err("a value of over 40,000 coins");
    }
    let data = |node| Value::Data(arena.keep(node));
    let entry = |key, node| Value::Pair(&DATA_PAIR, arena.keep([data(Node::Bytes(key)), data(node)]));
    let coins = assets.coins();
    let policies = coins.chunk_by(|a, b| a.0 == b.0).filter_map(|coins| {
        let names = coins
            .iter()
            .map(|(_, name, held)| entry(*name, Node::Integer(Integer::new(arena, (*held).into()))));
        Some(entry(coins.first()?.0, Node::Map(Items::new(arena, names))))
    });
    Ok(data(Node::Map(Items::new(arena, policies))))
}

/// Takes only what [`to_data`] gives.
pub(super) fn from_data<'a>(call: &mut Call<'a>) -> Applied<'a> {
    let quantity = |node: &Node<'_>| if let Node::Integer(integer) = node { integer.wide() } else { None };
    let policies = entries(call.data(0)?, |names| entries(names, quantity));
    let assets = policies.and_then(|policies| Assets::checked(call.arena, &policies));
    assets.map(Value::Assets).ok_or("data that is not a value in its normal form")
}

/// The entries of a map from bytes to whatever `read` takes.
fn entries<'a, T>(map: &Node<'a>, read: impl Fn(&Node<'a>) -> Option<T>) -> Option<Vec<(&'a [u8], T)>> {
    let Node::Map(pairs) = *map else { return None };
    pairs
        .map(|pair| match pair {
            Value::Pair(_, [Value::Data(Node::Bytes(key)), Value::Data(value)]) => Some((*key, read(value)?)),
            _ => None,
        })
        .collect()
}
