//! Source text, core terms, types and inference.

mod term;
mod types;

pub use term::{BinaryOp, Dialect, Expr, ExprId, Pattern, Program, UnaryOp, VarId};
pub use types::Type;
