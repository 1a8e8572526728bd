//! The search for a separating trace, and its minimisation.
//!
//! Five kinds of work take turns: a breadth-first search, the deepening of turns that recurse
//! for long, a search among whole families of traces, random walks, and trials on random data. Turns
//! are shared out by a count of work, never by the clock, so that each run does the same.

mod concrete;
mod deep;
mod distance;
mod far;
mod found;
mod key;
mod last_turn;
mod pending;
mod sample;
mod schedule;
mod search;
mod state;
#[cfg(test)]
mod tests;
mod trial;
mod unsighted;
mod walk;
mod weight;

use crate::limits::Budget;
use crate::logic::Solver;
use crate::lts::{Attempt, Code, LastTurn, Pair};
use crate::model::{Question, Side, Witness};
use crate::syntax::Program;

/// What the search may ask of the prover.
#[derive(Clone, Copy)]
pub struct Prover {
    /// Whether a side's task is shown never to act, in a pair that uses so many variables.
    pub diverges: fn(&Code, &Solver, &Pair, Side, u32) -> bool,
    /// Sets out to show that a turn's action does not separate the terms.
    pub agrees: fn(&Code, Question, LastTurn, Budget) -> Attempt<'_>,
}

/// How a search ended.
pub enum Ending {
    /// The last witness reported is the best there will be.
    Found,
    /// Every position was seen, and none separates the terms.
    Exhausted,
    /// Neither, for this reason.
    GaveUp(&'static str),
}

/// Passes each better witness to `report` as it is found, and goes on as if it had not been if that
/// gives `false`. With `first`, stops at one.
pub fn refute(
    program: &Program,
    code: &Code,
    question: Question,
    first: bool,
    budget: Budget,
    prover: Prover,
    report: &mut dyn FnMut(Witness) -> bool,
) -> Ending {
    search::Search::new(program, code, question, first, budget, prover, report).run()
}
