//! A term's family of symbolic traces: listed as text, JSON or LaTeX, drawn as DOT, or played.

mod dot;
mod json;
mod latex;
pub mod play;
mod text;

pub use dot::{dot, no_automaton};
pub use json::json;
pub use latex::latex;
pub use text::text;

use std::fmt;

use super::words::{
    EXCEPTIONS, TYPE_VARIABLES, bindings, counted, does, player, supplies, term, throws, with_cells,
};
use crate::explore::{Ending, Listed, Listing, Stop};
use crate::model::{Binding, Contexts, Side, TextTrace};

/// Whose traces these are.
#[derive(Clone, Copy)]
pub struct Subject {
    /// `None` for a file of one term.
    pub side: Option<Side>,
    pub contexts: Contexts,
    /// Whether a type variable at the boundary was taken as `int`.
    pub has_type_variables: bool,
    /// Whether the contexts may raise and handle exceptions.
    pub has_exceptions: bool,
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} against {} contexts", term(self.side), self.contexts)
    }
}

/// The first line of a listing.
fn heading(subject: Subject, depth: usize) -> String {
    let actions = counted(depth, "action");
    let mut sentences = vec![format!("The traces of {subject}, up to {actions}.")];
    sentences.extend(subject.has_type_variables.then(|| TYPE_VARIABLES.into()));
    sentences.extend(subject.has_exceptions.then(|| EXCEPTIONS.into()));
    sentences.join(" ")
}

const FAMILIES: &str = "Some whole families of traces, in which a round or a loop repeats:";
const DOUBT: &str = "Z3 could not tell whether any values meet these constraints";

/// The free variables whose values go by another name than their own.
fn renamed(assignment: &[Binding]) -> impl Iterator<Item = &Binding> {
    assignment
        .iter()
        .filter(|(variable, value)| *variable != value.to_string())
}

/// The trace, if it starts from an assignment of its own and not from the listing's.
fn own_start<'a>(listing: &Listing, listed: &'a Listed) -> Option<&'a TextTrace> {
    Some(&listed.trace).filter(|trace| trace.assignment != listing.assignment)
}

/// The sentence that gives the free variables and their cells, if there are any.
fn given(assignment: &[Binding], heap: &[Binding]) -> Option<String> {
    supplies(&with_cells(bindings(assignment), heap))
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
fn notes(trace: &Listed) -> impl Iterator<Item = String> {
    let ending = match trace.ending {
        Ending::Depth => None,
        Ending::NoMove => Some("the context has no move".into()),
        Ending::Diverges => Some("the term diverges".into()),
        Ending::Cut(cut) => Some(format!("cut short: {cut}")),
    };
    let doubt = trace.doubtful.then(|| DOUBT.into());
    ending.into_iter().chain(doubt)
}

/// How many traces there are, and whether those are all.
fn summary(listing: &Listing, depth: usize) -> String {
    let traces = counted(listing.traces.len(), "trace");
    let actions = counted(depth, "action");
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
