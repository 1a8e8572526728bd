//! The search for a separating trace, and its minimisation.
//!
//! Five kinds of work take turns: a breadth-first search, the deepening of turns that recurse
//! for long, a search among whole families of traces, random walks, and trials on random data. Turns
//! are shared out by a count of work, never by the clock, so that each run does the same.

mod concrete;
mod deep;
mod far;
mod key;
mod pending;
mod sample;
mod search;
mod state;
#[cfg(test)]
mod tests;
mod trial;
mod walk;
mod weight;

use crate::limits::Budget;
use crate::logic::Solver;
use crate::lts::{Code, Pair};
use crate::model::{Question, Side, Witness};
use crate::syntax::Program;

/// Whether a side's task is shown never to act, in a pair that uses so many variables.
pub type Diverges = fn(&Code, &Solver, &Pair, Side, u32) -> bool;

/// How a search ended.
pub enum Ending {
    /// The last witness reported is the best there will be.
    Found,
    /// Every position was seen, and none separates the terms.
    Exhausted,
    /// Neither, for this reason.
    GaveUp(&'static str),
}

/// Passes each better witness to `report` as it is found. With `first`, stops at one.
pub fn refute(
    program: &Program,
    code: &Code,
    question: Question,
    first: bool,
    budget: Budget,
    diverges: Diverges,
    report: &mut dyn FnMut(Witness),
) -> Ending {
    search::Search::new(program, code, question, first, budget, diverges, report).run()
}
