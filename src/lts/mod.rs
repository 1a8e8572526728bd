//! The paper's labelled transition system, with symbolic integers, for two terms at once.

mod action;
mod boundary;
mod canonical;
mod code;
mod compile;
mod lists;
mod machine;
mod position;
mod value;

pub use action::{Reply, replies};
pub use boundary::{Form, Supply, TypeId};
pub use canonical::{Flattener, Reader, Token};
pub use code::Code;
pub use machine::{Event, Pair, Phase, Task};
pub use position::{Meaning, Position, Scope};
pub use value::{Heap, Loc, Tag, Value};
