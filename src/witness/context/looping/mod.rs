//! The context for a folded trace: its size is that of the folded text, whatever the counts.
//!
//! `outline` numbers the actions and the names of that text, and `links` finds which of those names
//! each action goes to. `flow` makes `for` loops of the blocks that allow it, `clock` tells apart
//! the other visits to one piece of code, and `registers` carry P's names to their uses. `graph`
//! puts the pieces together, `write` makes the text, and `rehearsal` runs it against the trace.
//! `client` moves the trace of two OCaml modules to their client's view.

mod client;
mod clock;
mod flow;
mod graph;
mod links;
mod outline;
#[cfg(test)]
mod random;
mod registers;
mod rehearsal;
#[cfg(test)]
mod tests;
mod write;

use super::trial::Trial;
use super::words::Words;
use super::{Flaw, GENERAL_FUEL};
use crate::limits::Budget;
use crate::model::folded::Folded;
use crate::model::{Question, Value};
use crate::syntax::Program;
use crate::witness::leap::OVERFLOW;
pub use client::told;
use flow::Flow;
use graph::Graph;
use links::Links;
use outline::Outline;

/// An action takes more than 16 steps, so a client with more actions than this runs out of fuel.
const LONGEST_RUN: u64 = GENERAL_FUEL / 16;

/// What the context is written with.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// `for` loops. Without them, the counter tells every index.
    loops: bool,
    /// P's names travel through references, and not only by scope and as parameters.
    stores: bool,
    /// They are looked up by their numbers, since the one to use is not always the latest of its kind.
    looks_up: bool,
}

/// The plainest context that is seen to play the trace, and to observe it and not the other term's.
pub fn context(
    program: &Program,
    question: Question,
    assignment: &[Value],
    folded: &Folded,
    budget: &Budget,
) -> Result<String, Flaw> {
    let outline = Outline::new(program, assignment, folded).ok_or(Flaw::Untried)?;
    first_sound(&outline, question, |words, text| {
        rehearsal::check(&outline, words, question.observe, text, budget).map_err(|why| {
            tracing::debug!(why, "a context fails:\n{text}");
            if why == OVERFLOW {
                Flaw::Overflow
            } else {
                Flaw::Untried
            }
        })
    })
}

/// The same for OCaml modules, with the trial's view of them. The client is run to its end.
pub fn client(
    program: &Program,
    question: Question,
    folded: &Folded,
    trial: &Trial,
) -> Result<String, Flaw> {
    if folded.length() > LONGEST_RUN.into() {
        return Err(Flaw::TooLong);
    }
    let folded = client::respell(program, trial.program, folded)?;
    let outline = Outline::new(trial.program, &[], &folded).ok_or(Flaw::Untried)?;
    first_sound(&outline, question, |_, text| {
        trial.separates(text, GENERAL_FUEL, true).map(drop)
    })
}

/// The text in the first style that passes the check.
fn first_sound(
    outline: &Outline,
    question: Question,
    check: impl Fn(&Words, &str) -> Result<(), Flaw>,
) -> Result<String, Flaw> {
    let links = Links::new(outline, question.contexts).ok_or(Flaw::Untried)?;
    let words = Words::new(outline.program);
    // In an earlier file, a free variable may have that name.
    let has_for = words.own("for") == "for";
    let styles = [false, true].into_iter().flat_map(|looks_up| {
        [false, true].map(|stores| Style {
            loops: has_for && !looks_up,
            stores,
            looks_up,
        })
    });
    for style in styles.filter(|style| !(style.stores && question.contexts.visible())) {
        let flow = Flow::new(outline, &links, question.observe, style);
        let text = write::text(&Graph::new(&flow), &words);
        match check(&words, &text) {
            Err(Flaw::Untried) => tracing::debug!(?style, "a style fails"),
            checked => return checked.map(|()| text),
        }
    }
    Err(Flaw::Untried)
}
