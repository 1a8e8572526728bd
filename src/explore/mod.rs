//! The traces of a term, for people to look at: as a list, as an automaton, or move by move.
//!
//! All three walk the LTS of `lts`. What they give back is plain text and numbers, which mean the
//! same on any thread.

mod automaton;
mod compose;
mod cut;
mod families;
mod fit;
mod game;
mod graph;
mod illegal;
mod lexicon;
mod offer;
#[cfg(test)]
mod tests;
mod traces;
mod turn;
mod typed;
mod ways;

pub use automaton::{Automaton, Edge, State, automaton};
pub use cut::Cut;
pub use families::Pattern;
pub use game::{Case, Game, Refusal, Response, Stage};
pub use graph::NoAutomaton;
pub use illegal::Illegal;
pub use traces::{Ending, Limits, Listed, Listing, Stop, traces};

use crate::lts::{Code, Move, Position};
use crate::model::Side;
use crate::syntax::Program;

/// The code of one term, as the left one. A program of one term has it on both sides.
fn compile(program: &Program, side: Side) -> Code {
    let term = program.terms.get(side.index()).or(program.terms.first());
    Code::new(&Program {
        terms: term.into_iter().copied().collect(),
        ..program.clone()
    })
}

/// O's moves, the oldest name first.
fn moves(code: &Code, position: &Position) -> Vec<Move> {
    let mut moves = position.moves(code);
    moves.sort_unstable();
    moves
}

/// Whether no question is pending after P's action. Only bracketing keeps track of that.
fn is_complete(position: &Position) -> bool {
    position.contexts.bracketed() && position.scope.top.is_none()
}
