//! A step in words, such as "the client calls `push 1 t1`".

use super::steps::{Deed, Step};
use crate::model::{Player, TextValue, Value};
use crate::report::words::with_cells;

pub fn sentence(step: &Step) -> String {
    let does = match (&step.deed, &step.actor, step.by) {
        (Deed::Return(values), None, Player::P) => start(values),
        (deed, ..) => predicate(deed),
    };
    let cell = |(cell, content): &(String, _)| (format!("`{cell}`"), Value::Data(quoted(content)));
    with_cells(
        format!("{} {does}", subject(step)),
        &Vec::from_iter(step.cells.iter().map(cell)),
    )
}

pub fn subject(step: &Step) -> String {
    match (&step.actor, step.by) {
        (Some(function), _) => format!("`{function}`"),
        (None, Player::O) => "the client".into(),
        (None, Player::P) => "the module".into(),
    }
}

/// Such as "raises `Empty`".
pub fn predicate(deed: &Deed) -> String {
    match deed {
        Deed::Return(value) => format!("returns {}", quoted(value)),
        Deed::Raise(value) => format!("raises {}", quoted(value)),
        Deed::Call(function, arguments) => {
            let arguments = String::from_iter(arguments.iter().map(|it| argument(&it.0, &it.1)));
            format!("calls `{function}{arguments}`")
        }
    }
}

/// A number stands by itself.
pub fn quoted(value: &TextValue) -> String {
    match value {
        Value::Int(n) if !n.contains(char::is_alphabetic) => n.clone(),
        _ => format!("`{value}`"),
    }
}

/// With a space before it, and parentheses if it needs them.
fn argument(label: &str, value: &TextValue) -> String {
    let (label, value) = match (label.strip_prefix('?'), value) {
        (Some(name), Value::Variant(_, Some(given))) => (format!("~{name}"), &**given),
        _ => (label.into(), value),
    };
    let applied = TextValue::Variant(String::new(), Some(value.clone().into())).to_string();
    format!(" {label}{}", applied.trim_start())
}

/// Shows only those of the module's values that hold names, which later steps may use.
fn start(values: &TextValue) -> String {
    let Value::Record(values) = values else {
        return "starts".into();
    };
    let holders =
        (values.iter()).filter(|(_, it)| it.children().any(|part| part.names().next().is_some()));
    let shown = holders.map(|(name, value)| format!("; `{name}` is {}", quoted(value)));
    format!("starts{}", String::from_iter(shown))
}
