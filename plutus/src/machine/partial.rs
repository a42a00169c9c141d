//! A builtin that is still collecting its forces and then its arguments.

use crate::{Arena, builtins::Builtin, value::Value};

#[derive(Clone, Copy)]
pub(crate) struct Partial<'a> {
    pub builtin: Builtin,
    pub forces_left: u8,
    pub arguments_left: u8,
    latest: Option<&'a Argument<'a>>,
}

#[derive(Clone, Copy)]
struct Argument<'a> {
    value: Value<'a>,
    previous: Option<&'a Argument<'a>>,
}

impl<'a> Partial<'a> {
    #[inline]
    pub fn new(builtin: Builtin) -> Self {
        let row = builtin.row();
        Self { builtin, forces_left: row.forces, arguments_left: row.arity, latest: None }
    }

    #[inline]
    pub fn forced(self) -> Option<Self> {
        Some(Self { forces_left: self.forces_left.checked_sub(1)?, ..self })
    }

    #[inline]
    pub fn given(self, arena: &'a Arena, value: Value<'a>) -> Self {
        let latest = Some(arena.keep(Argument { value, previous: self.latest }));
        Self { arguments_left: self.arguments_left.saturating_sub(1), latest, ..self }
    }

    /// The arguments so far, last first.
    #[inline]
    pub fn arguments(self) -> impl Iterator<Item = Value<'a>> {
        std::iter::successors(self.latest, |argument| argument.previous).map(|argument| argument.value)
    }
}
