//! The search for a separating trace, and its minimisation.
//!
//! Three kinds of work take turns: a breadth-first search, the deepening of turns that recurse
//! for long, and random walks. Turns are shared out by a count of work, never by the clock, so
//! that each run does the same.

mod concrete;
mod deep;
mod key;
mod pending;
mod search;
mod state;
mod walk;
mod weight;

use crate::limits::Budget;
use crate::lts::Code;
use crate::model::{Question, Witness};
use crate::syntax::Program;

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
    report: &mut dyn FnMut(Witness),
) -> Ending {
    search::Search::new(program, code, question, first, budget, report).run()
}
