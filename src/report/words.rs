//! The phrases that the reports share.

use crate::model::{Binding, Kind, Player, Side, TextAction, TextValue};

/// Said of terms whose boundary has a type variable.
pub const TYPE_VARIABLES: &str = "Type variables at the boundary were taken as int.";

/// Said where contexts have exceptions.
pub const EXCEPTIONS: &str = "Contexts may raise and handle exceptions.";

/// Said of a proof under OCaml's semantics.
pub const NO_OVERFLOW: &str = "A proof assumes that no integer overflows.";

/// Said of terms that may behave otherwise in OCaml.
pub const PAPER_SEMANTICS: &str = "The paper's semantics was used (left to right, Euclidean division); \
    --semantics ocaml gives OCaml's.";

/// Such as "1 action" or "2 actions".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A number with its thousands set apart, if it is long enough to need that.
pub fn grouped(digits: &str) -> String {
    if digits.len() <= 4 {
        return digits.into();
    }
    let groups = digits.as_bytes().rchunks(3).rev();
    Vec::from_iter(groups.map(String::from_utf8_lossy)).join(",")
}

/// One of two terms, or the only one.
pub fn term(side: Option<Side>) -> String {
    side.map_or("the term".into(), |side| format!("the {side} term"))
}

/// The context, or else the term as [`term`] names it.
pub fn player(by: Player, side: Option<Side>) -> String {
    match by {
        Player::O => "the context".into(),
        Player::P => term(side),
    }
}

/// An action as a sentence that lacks its subject, such as "returns 1 to c0". It leaves out the cells.
pub fn does(action: &TextAction, plural: bool) -> String {
    let TextAction { name, value, .. } = action;
    let s = if plural { "" } else { "s" };
    match &action.kind {
        Kind::Question(cont) => format!("call{s} {name} with {value} and wait{s} at {cont}"),
        Kind::Answer => format!("return{s} {value} to {name}"),
        Kind::Raise => format!("raise{s} {value} at {name}"),
    }
}

/// As [`does`], for an answer to a continuation that has passed as a value.
pub fn throws(TextAction { name, value, .. }: &TextAction, plural: bool) -> String {
    format!("throw{} {value} to {name}", if plural { "" } else { "s" })
}

/// Such as "x = 1, y = 2". A value that goes by its variable's own name is just that name.
pub fn bindings<'a>(assignment: impl IntoIterator<Item = &'a Binding>) -> String {
    listed(assignment, |_| "")
}

/// As [`bindings`], but a name that stands alone says what it is, as in "the function f".
pub fn titled_bindings(assignment: &[Binding]) -> String {
    listed(assignment, |value| match value {
        TextValue::Ref(_) => "the cell ",
        TextValue::Cont(_) => "the continuation ",
        _ => "the function ",
    })
}

fn listed<'a>(
    assignment: impl IntoIterator<Item = &'a Binding>,
    title: fn(&TextValue) -> &'static str,
) -> String {
    let binding = |(variable, value): &Binding| match value.to_string() {
        shown if shown == *variable => format!("{}{shown}", title(value)),
        shown => format!("{variable} = {shown}"),
    };
    let bindings: Vec<_> = assignment.into_iter().map(binding).collect();
    bindings.join(", ")
}

/// The sentence that gives these [`bindings`], if there are any.
pub fn supplies(bindings: &str) -> Option<String> {
    (!bindings.is_empty()).then(|| format!("First the context supplies {bindings}."))
}

/// The clause, and then such as "; r1 holds 0 and r2 holds 1" if there are any cells.
pub fn with_cells<'a>(clause: String, cells: impl IntoIterator<Item = &'a Binding>) -> String {
    let holds = |(cell, content): &Binding| format!("{cell} holds {content}");
    match &Vec::from_iter(cells.into_iter().map(holds))[..] {
        [] => clause,
        [only] => format!("{clause}; {only}"),
        [others @ .., last] => format!("{clause}; {} and {last}", others.join(", ")),
    }
}

/// The text, without its middle if it is longer than `most` bytes.
pub fn shorten(text: &str, most: usize) -> String {
    if text.len() <= most {
        return text.into();
    }
    let cuts = text.char_indices().map(|(at, _)| at);
    let head = cuts.clone().find(|&at| at >= most / 2).unwrap_or(0);
    let tail = cuts.rev().find(|&at| text.len() - at >= most / 2);
    format!("{} … {}", &text[..head], &text[tail.unwrap_or(0)..])
}
