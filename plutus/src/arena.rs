//! Where terms and values live. Nothing is freed until everything is, so depth costs no stack.

use bumpalo::Bump;
use num_bigint::BigInt;

/// The memory of one script's run, or of the arguments that several runs share.
#[derive(Default)]
pub struct Arena {
    plain: Bump,
    /// The only values with a destructor.
    integers: typed_arena::Arena<BigInt>,
}

impl Arena {
    #[inline]
    pub(crate) fn keep<T: Copy>(&self, value: T) -> &T {
        self.plain.alloc(value)
    }

    #[inline]
    pub(crate) fn copy<T: Copy>(&self, items: &[T]) -> &mut [T] {
        self.plain.alloc_slice_copy(items)
    }

    /// Moves the top of `stack` here, from index `start` on.
    #[inline]
    pub(crate) fn take<T: Copy>(&self, stack: &mut Vec<T>, start: usize) -> &[T] {
        let taken = self.copy(stack.get(start..).unwrap_or_default());
        stack.truncate(start);
        taken
    }

    pub(crate) fn filled(&self, length: usize, byte: u8) -> &mut [u8] {
        self.plain.alloc_slice_fill_copy(length, byte)
    }

    pub(crate) fn concat(&self, front: &[u8], back: &[u8]) -> &[u8] {
        let joined = self.filled(front.len().saturating_add(back.len()), 0);
        let (start, end) = joined.split_at_mut(front.len());
        start.copy_from_slice(front);
        end.copy_from_slice(back);
        joined
    }

    pub(crate) fn keep_integer(&self, value: BigInt) -> &BigInt {
        self.integers.alloc(value)
    }
}
