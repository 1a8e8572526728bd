//! The paper's labelled transition system, with symbolic integers and data, for two terms at once.
//!
//! [`Code::new`] compiles the terms. From [`Position::initial`], a [`Driver`] runs P's turn,
//! [`replies`] compares the two actions, and [`Position::play`] makes a move for O.

// A catch-all arm would answer for a kind of value that the language gains later.
#![warn(clippy::wildcard_enum_match_arm)]

mod action;
mod activation;
mod boundary;
mod canonical;
mod chain;
mod code;
mod compile;
mod crossing;
mod data;
mod heap;
mod instruction;
mod labels;
mod last_turn;
mod machine;
mod matching;
mod names;
mod outline;
mod position;
mod repetition;
#[cfg(test)]
mod tests;
mod turn;
mod value;

pub use action::{Reply, replies};
pub use boundary::TypeId;
pub use canonical::{Flat, Flattener, Folding, Reader, Token, sorts};
pub use code::Code;
pub use crossing::{Abstraction, Disclosure, Layer, Supply};
pub use data::construct;
pub use heap::{Heap, Loc};
pub use labels::Walk;
pub use last_turn::{Attempt, LastTurn};
pub use machine::{Event, Host, Pair, Phase, Task};
pub use outline::{Outline, Outlined};
pub use position::{Meaning, Payload, Played, Position, Scope};
pub use repetition::calls_itself;
pub use turn::{Driver, Paths, Stop};
pub use value::{FULL_SIGHT, Family, Tag, Value};
