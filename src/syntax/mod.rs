//! Source text, core terms, types and inference.
//!
//! A [`Source`] goes through `lexer` and `parser` to a `surface` tree. `lower` turns that into core
//! terms and states equations between their types, which `unify` solves and `infer` reads back.

mod characters;
mod data;
mod error;
mod infer;
mod lexer;
mod limits;
mod lower;
mod parser;
mod plug;
mod print;
mod read;
mod source;
mod surface;
mod term;
#[cfg(test)]
mod tests;
mod type_text;
mod types;
mod unify;
mod written;

pub use data::{Constructor, ConstructorId, Declaration, DeclarationId, Instance, InstanceId};
pub use error::Error;
pub use plug::{HOLE, Plugged, plug_text};
pub use print::captured_names;
pub use read::{parse, parse_closed, parse_pair, parse_two};
pub use source::Source;
pub use term::{Arm, BinaryOp, Dialect, Expr, ExprId, Pattern, Program, UnaryOp, VarId};
pub use types::Type;
