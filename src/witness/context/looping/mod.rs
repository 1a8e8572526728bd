//! The context for a folded trace: its size is that of the folded text, whatever the counts.
//!
//! `outline` numbers the actions and the names of that text, and `links` finds which of those names
//! each action goes to. `flow` makes `for` loops of the blocks that allow it, `clock` tells apart
//! the other visits to one piece of code, and `registers` carry P's names to their uses. `graph`
//! puts the pieces together, `write` makes the text, and `rehearsal` runs it against the trace.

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

use super::words::Words;
use crate::limits::Budget;
use crate::model::folded::Folded;
use crate::model::{Question, Value};
use crate::syntax::Program;
use flow::Flow;
use graph::Graph;
use links::Links;
use outline::Outline;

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
) -> Option<String> {
    let outline = Outline::new(program, assignment, folded)?;
    let links = Links::new(&outline, question.contexts)?;
    let words = Words::new(program);
    // In an earlier file, a free variable may have that name.
    let has_for = words.own("for") == "for";
    let styles = [false, true].into_iter().flat_map(|looks_up| {
        [false, true].map(|stores| Style {
            loops: has_for && !looks_up,
            stores,
            looks_up,
        })
    });
    let mut allowed = styles.filter(|style| !(style.stores && question.contexts.visible()));
    allowed.find_map(|style| {
        let flow = Flow::new(&outline, &links, question.observe, style);
        let text = write::text(&Graph::new(&flow), &words);
        rehearsal::check(&outline, &words, question.observe, &text, budget)
            .map_err(|why| tracing::debug!(?style, why, "a context fails:\n{text}"))
            .ok()?;
        Some(text)
    })
}
