//! The built-in type `value` (`PlutusCore/Value.hs`): quantities by policy and name, none of them zero.
//!
//! Changing one quantity has a logarithmic price, so this is a persistent weight-balanced tree of policies,
//! each with a tree of names. Its functions recurse, but no deeper than those trees are high.

use std::cmp::Ordering;

use super::saturate;
use crate::Arena;

/// The longest policy or name.
const MAX_KEY_BYTES: usize = 32;

/// A policy, a name and a quantity.
pub(crate) type Coin<'a> = (&'a [u8], &'a [u8], i128);

/// A policy, with the quantity of each name.
type Policy<'a> = (&'a [u8], Vec<(&'a [u8], i128)>);

#[derive(Clone, Copy)]
pub(crate) struct Assets<'a>(Option<&'a Branch<'a>>);

#[derive(Clone, Copy)]
enum Held<'a> {
    Names(Assets<'a>),
    Quantity(i128),
}

type Entry<'a> = (&'a [u8], Held<'a>);

#[derive(Clone, Copy)]
struct Branch<'a> {
    left: Assets<'a>,
    entry: Entry<'a>,
    right: Assets<'a>,
    totals: Totals,
}

#[derive(Clone, Copy, Default)]
struct Totals {
    keys: usize,
    coins: usize,
    /// The most names under one policy.
    widest: usize,
    negative: bool,
}

pub(crate) fn is_key(bytes: &[u8]) -> bool {
    bytes.len() <= MAX_KEY_BYTES
}

impl<'a> Assets<'a> {
    pub const EMPTY: Self = Self(None);

    /// `buildValueWith`: `None` unless keys are short and ascend, and no policy or quantity is empty.
    pub fn checked(arena: &'a Arena, policies: &[Policy<'a>]) -> Option<Self> {
        fn ascend<T>(entries: &[(&[u8], T)]) -> bool {
            entries.iter().all(|(key, _)| is_key(key)) && entries.is_sorted_by(|a, b| a.0 < b.0)
        }
        let valid = |names: &[(&[u8], i128)]| {
            !names.is_empty() && ascend(names) && names.iter().all(|(_, quantity)| *quantity != 0)
        };
        (ascend(policies) && policies.iter().all(|(_, names)| valid(names))).then(|| {
            let coins = policies
                .iter()
                .flat_map(|(policy, names)| names.iter().map(|(name, quantity)| (*policy, *name, *quantity)));
            Self::from_sorted(arena, &coins.collect::<Vec<_>>())
        })
    }

    /// The coins must ascend, and none may be zero.
    pub fn from_sorted(arena: &'a Arena, coins: &[Coin<'a>]) -> Self {
        let policies = coins.chunk_by(|a, b| a.0 == b.0).filter_map(|coins| {
            let names: Vec<_> = coins.iter().map(|(_, name, held)| (*name, Held::Quantity(*held))).collect();
            Some((coins.first()?.0, Held::Names(Self::build(arena, &names))))
        });
        Self::build(arena, &policies.collect::<Vec<_>>())
    }

    /// In ascending order.
    pub fn coins(self) -> Vec<Coin<'a>> {
        let mut coins = Vec::with_capacity(self.count());
        self.collect(&[], &mut coins);
        coins
    }

    pub fn count(self) -> usize {
        self.totals().coins
    }

    pub fn has_negative(self) -> bool {
        self.totals().negative
    }

    /// `ValueMaxDepth`: the binary digits of the number of policies, and of the most names under one.
    pub fn depth(self) -> i64 {
        let digits = |count: usize| usize::BITS.saturating_sub(count.leading_zeros());
        saturate(digits(self.totals().keys).saturating_add(digits(self.totals().widest)))
    }

    pub fn quantity(self, policy: &[u8], name: &[u8]) -> i128 {
        if let Some(Held::Quantity(quantity)) = self.names(policy).get(name) { quantity } else { 0 }
    }

    /// Zero removes the coin.
    pub fn with(self, arena: &'a Arena, (policy, name, quantity): Coin<'a>) -> Self {
        let names = self.names(policy).set(arena, name, (quantity != 0).then_some(Held::Quantity(quantity)));
        self.set(arena, policy, names.0.map(|_| Held::Names(names)))
    }

    fn totals(self) -> Totals {
        self.0.map_or_else(Totals::default, |branch| branch.totals)
    }

    fn names(self, policy: &[u8]) -> Self {
        if let Some(Held::Names(names)) = self.get(policy) { names } else { Self::EMPTY }
    }

    fn get(mut self, key: &[u8]) -> Option<Held<'a>> {
        loop {
            let branch = self.0?;
            self = match key.cmp(branch.entry.0) {
                Ordering::Less => branch.left,
                Ordering::Equal => return Some(branch.entry.1),
                Ordering::Greater => branch.right,
            };
        }
    }

    fn collect(self, policy: &'a [u8], coins: &mut Vec<Coin<'a>>) {
        let Some(&Branch { left, entry: (key, held), right, .. }) = self.0 else { return };
        left.collect(policy, coins);
        match held {
            Held::Names(names) => names.collect(key, coins),
            Held::Quantity(quantity) => coins.push((policy, key, quantity)),
        }
        right.collect(policy, coins);
    }

    fn build(arena: &'a Arena, entries: &[Entry<'a>]) -> Self {
        match entries.split_at(entries.len() / 2) {
            (left, [entry, right @ ..]) => {
                Self::branch(arena, Self::build(arena, left), *entry, Self::build(arena, right))
            }
            _ => Self::EMPTY,
        }
    }

    fn set(self, arena: &'a Arena, key: &'a [u8], held: Option<Held<'a>>) -> Self {
        let Some(&Branch { left, entry, right, .. }) = self.0 else {
            return held.map_or(self, |held| Self::branch(arena, self, (key, held), self));
        };
        match (key.cmp(entry.0), held) {
            (Ordering::Less, _) => Self::balanced(arena, left.set(arena, key, held), entry, right),
            (Ordering::Greater, _) => Self::balanced(arena, left, entry, right.set(arena, key, held)),
            (Ordering::Equal, Some(held)) => Self::branch(arena, left, (key, held), right),
            (Ordering::Equal, None) => match std::iter::successors(right.0, |branch| branch.left.0).last() {
                Some(next) => Self::balanced(arena, left, next.entry, right.set(arena, next.entry.0, None)),
                None => left,
            },
        }
    }

    /// Rotates if one side weighs over three times the other (Hirai and Yamamoto's parameters, 3 and 2).
    fn balanced(arena: &'a Arena, left: Self, entry: Entry<'a>, right: Self) -> Self {
        let join = |left, entry, right| Self::branch(arena, left, entry, right);
        let weight = |tree: Self, times: usize| tree.totals().keys.saturating_add(1).saturating_mul(times);
        match (left.0, right.0) {
            (_, Some(heavy)) if weight(right, 1) > weight(left, 3) => match heavy.left.0 {
                Some(inner) if weight(heavy.left, 1) >= weight(heavy.right, 2) => join(
                    join(left, entry, inner.left),
                    inner.entry,
                    join(inner.right, heavy.entry, heavy.right),
                ),
                _ => join(join(left, entry, heavy.left), heavy.entry, heavy.right),
            },
            (Some(heavy), _) if weight(left, 1) > weight(right, 3) => match heavy.right.0 {
                Some(inner) if weight(heavy.right, 1) >= weight(heavy.left, 2) => join(
                    join(heavy.left, heavy.entry, inner.left),
                    inner.entry,
                    join(inner.right, entry, right),
                ),
                _ => join(heavy.left, heavy.entry, join(heavy.right, entry, right)),
            },
            _ => join(left, entry, right),
        }
    }

    fn branch(arena: &'a Arena, left: Self, entry: Entry<'a>, right: Self) -> Self {
        let own = match entry.1 {
            Held::Names(names) => Totals { keys: 1, widest: names.totals().keys, ..names.totals() },
            Held::Quantity(quantity) => Totals { keys: 1, coins: 1, widest: 0, negative: quantity < 0 },
        };
        let totals = [left.totals(), right.totals()].into_iter().fold(own, |sum, side| Totals {
            keys: sum.keys.saturating_add(side.keys),
            coins: sum.coins.saturating_add(side.coins),
            widest: sum.widest.max(side.widest),
            negative: sum.negative || side.negative,
        });
        Self(Some(arena.keep(Branch { left, entry, right, totals })))
    }
}
