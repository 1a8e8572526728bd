//! The paper's labelled transition system, with symbolic integers and data, for two terms at once.
//!
//! [`Code::new`] compiles the terms. From [`Position::initial`], a [`Driver`] runs P's turn,
//! [`replies`] compares the two actions, and [`Position::play`] makes a move for O.
//!
//! Four modules extend the paper's LTS: `sharing` has cells, `handlers` exceptions, and `outgoing`
//! and `offer` abstract values, on their way out and back. A continuation is a name that never returns.

// A catch-all arm would answer for a kind of value that the language gains later.
#![warn(clippy::wildcard_enum_match_arm)]

mod action;
mod activation;
mod boundary;
mod canonical;
mod chain;
mod choice;
mod code;
mod compile;
mod crossing;
mod data;
mod handlers;
mod heap;
mod instruction;
mod labels;
mod last_turn;
mod machine;
mod matching;
mod names;
mod offer;
mod outgoing;
mod outline;
mod passing;
mod position;
mod repetition;
mod reply;
mod sharing;
mod staging;
mod task;
#[cfg(test)]
mod tests;
mod turn;
mod value;

pub use action::{Reply, replies};
pub use boundary::{Boundary, TypeId};
pub use canonical::{Flat, Flattener, Folding, Reader, Token, sorts};
pub use code::Code;
pub use crossing::{Abstraction, Disclosure, Layer, Supply};
pub use data::{construct, equal};
pub use heap::{Heap, Loc};
pub use labels::Walk;
pub use last_turn::{Attempt, LastTurn};
pub use machine::{Event, Host};
pub use outgoing::Spoken;
pub use outline::{Outline, Outlined};
pub use passing::{Choices, Passing};
pub use position::{Meaning, Move, Payload, Played, Position, Scope};
pub use repetition::calls_itself;
pub use sharing::SharedCell;
pub use task::{Pair, Phase, Task};
pub use turn::{Driver, Paths, Stop};
pub use value::{FULL_SIGHT, Family, Tag, Value};
