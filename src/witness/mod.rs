//! The concrete interpreter, and the replay of witnesses on it.
//!
//! Nothing here is shared with the symbolic engine but the syntax, so a fault in that engine cannot
//! vouch for itself.

mod context;
mod disclose;
mod env;
#[cfg(test)]
mod examples;
mod leap;
mod lts;
mod machine;
#[cfg(test)]
mod moves;
mod names;
#[cfg(test)]
mod offers;
mod operators;
mod pattern;
mod receive;
mod replay;
mod run;
#[cfg(test)]
pub mod search;
mod shared;
mod show;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod unwind;
mod value;

pub use context::context;
pub use leap::confirm_folded;
pub use replay::confirm;
pub use run::{Ending, run};
