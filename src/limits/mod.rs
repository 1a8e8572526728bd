//! Time, memory and threads. A limit that is reached says nothing about the terms.

mod budget;
mod worker;

pub use budget::{Budget, Interrupted};
pub use worker::{Ceiling, GRACE, Silence, spawn};
