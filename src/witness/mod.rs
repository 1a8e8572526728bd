//! The concrete interpreter, and the replay of witnesses on it.
//!
//! Nothing here is shared with the symbolic engine but the syntax, so a fault in that engine cannot
//! vouch for itself.

mod bounded;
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
mod start_up;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod unwind;
mod value;

pub use context::{Flaw, Told, context, told};
pub use leap::confirm_folded;
pub use replay::confirm;
pub use run::{Ending, run};
pub use start_up::{raised_at_start, without_failed_starts};
