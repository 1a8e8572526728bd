//! Symbolic integers and booleans, the e-graph, and the only door to Z3.
//!
//! Atoms are interned in a table that belongs to the thread, so a term means nothing on another
//! thread. Workers exchange concrete traces and text.

mod atom;
mod cond;
mod egraph;
mod elimination;
mod linear;
mod model;
mod path;
mod show;
pub mod smtlib;
mod solver;
mod subst;
mod term;
#[cfg(test)]
mod tests;
mod z3;

pub use atom::{Atom, Node, Sort, atoms_of};
pub use cond::Cond;
pub use model::{Model, is_huge};
pub use path::Path;
pub use show::Printer;
pub use solver::{Answer, Solver, Split};
pub use subst::{Solved, Subst};
pub use term::{Term, abs, gcd};
pub use z3::version;
