//! The paper's labelled transition system, with symbolic integers, for two terms at once.

mod action;
mod boundary;
mod canonical;
mod code;
mod compile;
mod labels;
mod lists;
mod machine;
mod outline;
mod position;
mod value;

pub use action::{Reply, replies};
pub use boundary::{Form, Supply, TypeId};
pub use canonical::{Flat, Flattener, Reader, Token};
pub use code::Code;
pub use labels::Walk;
pub use machine::{Event, Pair, Phase, Task};
pub use outline::{Outline, Outlined};
pub use position::{Meaning, Played, Position, Scope};
pub use value::{Heap, Loc, Tag, Value};
