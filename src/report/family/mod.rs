//! A term's family of symbolic traces: listed as text, JSON or LaTeX, drawn as DOT, or played.

mod dot;
mod json;
mod latex;
pub mod play;
mod text;

pub use dot::{dot, no_automaton};
pub use json::{JsonAction, json};
pub use latex::latex;
pub use text::text;

use super::words::{bindings, counted, does, term};
use crate::explore::{Ending, Listed, Listing, Stop};
use crate::model::{Binding, Contexts, Side};

/// Whose traces these are.
#[derive(Clone, Copy)]
pub struct Subject {
    /// `None` for a file of one term.
    pub side: Option<Side>,
    pub contexts: Contexts,
}

impl Subject {
    fn phrase(self) -> String {
        format!("{} against {} contexts", term(self.side), self.contexts)
    }
}

const DOUBT: &str = "Z3 could not tell whether any values meet these constraints";

/// The free variables whose values go by another name than their own.
fn renamed(assignment: &[Binding]) -> impl Iterator<Item = &Binding> {
    assignment
        .iter()
        .filter(|(variable, value)| *variable != value.to_string())
}

/// Each constraint, safe to join with `&&`.
fn conjunction(constraints: &[String]) -> String {
    let conjunct = |cond: &String| match constraints {
        [_, _, ..] if cond.contains("||") => format!("({cond})"),
        _ => cond.clone(),
    };
    let conjuncts: Vec<_> = constraints.iter().map(conjunct).collect();
    conjuncts.join(" && ")
}

/// What a reader must be told after a trace's last action.
fn ending(trace: &Listed) -> Option<String> {
    match trace.ending {
        Ending::Depth => None,
        Ending::NoMove => Some("the context has no move".into()),
        Ending::Diverges => Some("the term diverges".into()),
        Ending::Cut(cut) => Some(format!("cut short: {cut}")),
    }
}

/// How many traces there are, and whether those are all.
fn summary(listing: &Listing, depth: usize) -> String {
    let (traces, actions) = (
        counted(listing.traces.len(), "trace"),
        counted(depth, "action"),
    );
    let reason = match listing.stop {
        _ if listing.is_exhaustive() => {
            return format!(
                "{traces}. Every trace of at most {actions} is an instance of a prefix of one listed."
            );
        }
        Some(Stop::Count) => "there are more than --limit allows",
        Some(Stop::Time) => "the time that --timeout allows ran out",
        None => "some turns were not followed to their end",
    };
    format!("{traces}. This listing is cut short: {reason}.")
}
