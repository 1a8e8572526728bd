//! What a report says of shared cells. Every action carries them all, but a reader needs only news.

use super::Spelled;
use super::words::term;
use crate::model::{Side, TextAction, TextValue, Value};

/// Whether a cell's content is worth showing, given what it held before. A function or a
/// continuation has a fresh name in every action, which is news only if the trace uses it.
pub fn is_news<B: PartialEq, I: PartialEq, N: PartialEq, R: PartialEq>(
    old: Option<&Value<B, I, N, R>>,
    new: &Value<B, I, N, R>,
    is_used: impl Fn(&N) -> bool,
) -> bool {
    old.is_none_or(|old| {
        old.parts().zip(new.parts()).any(|(old, new)| match new {
            Value::Fun(name) | Value::Cont(name) => is_used(name),
            _ => !old.has_head_of(new),
        })
    })
}

/// Explains a parting that is easy to miss: in which cell is passed, or in what a cell holds.
pub fn difference(spelled: &Spelled) -> Option<String> {
    let witness = spelled.witness;
    let own = witness.trace.actions.get(witness.parting)?;
    let other = spelled.instead.as_ref()?;
    let shown = spelled.spelling.action(own);
    if (&shown.name, &shown.kind) != (&other.name, &other.kind) {
        return None;
    }
    let [left, right] = match witness.side {
        Side::Left => [&shown, other],
        Side::Right => [other, &shown],
    };
    let [first, second] = Side::BOTH.map(|side| term(Some(side)));
    match first_difference(left, right)? {
        (_, [TextValue::Ref(a), TextValue::Ref(b)]) => Some(format!(
            "The context can tell whether two cells are the same, and {first} passes {a} where \
            {second} passes {b}."
        )),
        (Some(cell), _) => Some(format!(
            "The two actions differ only in the shared cells, and the context can read {cell}."
        )),
        (None, _) => None,
    }
}

/// The first parts in which two actions' values differ, and the cell that holds them, if one does.
fn first_difference<'a>(
    left: &'a TextAction,
    right: &'a TextAction,
) -> Option<(Option<&'a String>, [&'a TextValue; 2])> {
    let cells = std::iter::once(None).chain(left.heap.iter().map(|cell| Some(&cell.0)));
    (cells.zip(left.values().zip(right.values()))).find_map(|(cell, (a, b))| {
        let (a, b) = a.parts().zip(b.parts()).find(|(a, b)| !a.has_head_of(b))?;
        Some((cell, [a, b]))
    })
}
