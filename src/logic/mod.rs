//! Sorted terms, the e-graph, and the only door to Z3.
//!
//! A [`Term`] is a polynomial over [`Atom`]s, or one atom of a datatype. `2 * x + hd l` is a term,
//! `l <> []` is a [`Cond`], and a [`Solver`] decides whether some [`Model`] fits a list of those.
//!
//! Atoms, datatypes and functions are interned in tables that belong to the thread, so a term means
//! nothing on another thread. Workers exchange concrete traces and text.

mod atom;
mod cond;
mod data;
mod datatype;
mod egraph;
mod elimination;
mod function;
mod linear;
mod model;
mod nonlinear;
mod path;
mod show;
pub mod smtlib;
mod solver;
mod sort;
mod string;
mod subst;
mod term;
#[cfg(test)]
mod tests;
mod z3;

pub use atom::{Atom, Node, atoms_of};
pub use cond::{Cond, signed_sums_at_most};
pub use data::only_candidate;
pub use datatype::{Constructor, Datatype, Notation};
pub use function::{Call, Case, Function, Heading, Measure, calls_in};
pub use model::Model;
pub use nonlinear::{Lightest, is_non_linear};
pub use path::{Path, independent_parts};
pub use show::Printer;
pub use solver::{Answer, Solver, Split};
pub use sort::{Sort, Symbol};
pub use subst::{Solved, Subst};
pub use term::{Term, abs, gcd};
pub use z3::version;
