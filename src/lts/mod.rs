//! The paper's labelled transition system, with symbolic integers, for two terms at once.
//!
//! [`Code::new`] compiles the terms. From [`Position::initial`], a [`Driver`] runs P's turn,
//! [`replies`] compares the two actions, and [`Position::play`] makes a move for O.

// A catch-all arm would answer for a kind of value that the language gains later.
#![warn(clippy::wildcard_enum_match_arm)]

mod action;
mod boundary;
mod canonical;
mod code;
mod compile;
mod data;
mod labels;
mod machine;
mod outline;
mod position;
#[cfg(test)]
mod tests;
mod turn;
mod value;

pub use action::{Reply, replies};
pub use boundary::{Form, Supply, TypeId};
pub use canonical::{Flat, Flattener, Reader, Token, sorts};
pub use code::Code;
pub use data::unpack;
pub use labels::Walk;
pub use machine::{Event, Pair, Phase, Task};
pub use outline::{Outline, Outlined};
pub use position::{Meaning, Played, Position, Scope};
pub use turn::{Driver, Paths, Stop};
pub use value::{Heap, Loc, Tag, Value};
