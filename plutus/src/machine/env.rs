//! The variables in scope: Myers's random-access stack. Binding takes constant time and a lookup
//! logarithmic time, so a deep scope cannot make a flat-priced step slow.

use crate::{Arena, value::Value};

#[derive(Clone, Copy)]
pub(crate) struct Env<'a>(Option<&'a Binding<'a>>);

#[derive(Clone, Copy)]
struct Binding<'a> {
    value: Value<'a>,
    outer: Env<'a>,
    /// A shortcut to the binding `distance` places out.
    jump: Env<'a>,
    distance: u64,
}

impl<'a> Env<'a> {
    pub const EMPTY: Self = Self(None);

    #[inline]
    pub fn bind(self, arena: &'a Arena, value: Value<'a>) -> Self {
        // Two jumps of equal length merge into one, as digits do in a skew binary number.
        let (jump, distance) = match self.0 {
            Some(Binding { jump: Self(Some(far)), distance, .. }) if *distance == far.distance => {
                (far.jump, distance << 1 | 1)
            }
            _ => (self, 1),
        };
        Self(Some(arena.keep(Binding { value, outer: self, jump, distance })))
    }

    /// Index 1 is the latest binding.
    #[inline]
    pub fn get(self, index: u64) -> Option<Value<'a>> {
        let (mut binding, mut left) = (self.0?, index.checked_sub(1)?);
        while left > 0 {
            (binding, left) = match left.checked_sub(binding.distance) {
                Some(left) => (binding.jump.0?, left),
                None => (binding.outer.0?, left.saturating_sub(1)),
            };
        }
        Some(binding.value)
    }
}
