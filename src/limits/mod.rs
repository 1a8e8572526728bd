//! Time, steps, memory and threads. A limit that is reached says nothing about the terms.

mod budget;
mod memory;
mod stack;
mod worker;

pub use budget::{Budget, Interrupted, count_reads};
pub use memory::{MemoryLimit, address_space};
pub use stack::with_stack;
pub use worker::{GRACE, POLL, Stopped, receive, spawn, within};
