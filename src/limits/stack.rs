//! Room for recursion over terms and values, which can nest deeply.

use super::memory::address_space;

/// Enough for the calls between one [`with_stack`] and the next, in a debug build too.
const RESERVE: usize = 128 << 10;
/// Large, so that the stack seldom has to grow.
const SEGMENT: usize = 4 << 20;
/// A stack takes memory only as it is used, but all of its address space at once.
const LARGEST_STACK: u64 = 512 << 20;
/// A question has four large stacks: the prover's, the refuter's, and one for Z3 under each.
/// This leaves most of the address space to the heap, even while an earlier question's linger.
const STACKS_PER_ADDRESS_SPACE: u64 = 24;

/// Runs one level of a recursion, on a new piece of stack if the present one is nearly full.
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RESERVE, SEGMENT, work)
}

/// The size of a worker's stack, in bytes.
pub fn worker_stack() -> usize {
    let share = address_space().map_or(u64::MAX, |bytes| bytes / STACKS_PER_ADDRESS_SPACE);
    share.min(LARGEST_STACK) as usize
}
