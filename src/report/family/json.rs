//! A listing for programs. docs/exploring.md describes its fields.

use serde_json::{Map, Value, json};

use super::Subject;
use crate::explore::{Cut, Ending, Listing, Stop, SymbolicAction, SymbolicTrace, SymbolicValue};

/// Goes up when a field is removed or changes its meaning, but not when one is added.
const SCHEMA: u32 = 1;

/// One object on one line.
pub fn json(subject: Subject, depth: usize, listing: &Listing) -> String {
    let assignment = listing.assignment.iter();
    let assignment: Map<_, _> = assignment
        .map(|(variable, given)| (variable.clone(), value(given)))
        .collect();
    let report = json!({
        "schema": SCHEMA,
        "contexts": subject.contexts.to_string(),
        "side": subject.side.map(|side| side.to_string()),
        "depth": depth,
        "exhaustive": listing.is_exhaustive(),
        "stopped": listing.stop.map(|stop| match stop {
            Stop::Count => "limit",
            Stop::Time => "timeout",
        }),
        "assignment": assignment,
        "traces": listing.traces.iter().map(trace).collect::<Value>(),
    });
    format!("{report}\n")
}

fn trace(trace: &SymbolicTrace) -> Value {
    let (ending, cut) = match trace.ending {
        Ending::Depth => ("depth", None),
        Ending::NoMove => ("no-move", None),
        Ending::Diverges => ("diverges", None),
        Ending::Cut(Cut::Cases) => ("cut", Some("cases")),
        Ending::Cut(Cut::Calls) => ("cut", Some("calls")),
        Ending::Cut(Cut::Size) => ("cut", Some("size")),
        Ending::Cut(Cut::Time) => ("cut", Some("timeout")),
    };
    json!({
        "actions": trace.actions.iter().map(action).collect::<Value>(),
        "constraints": trace.constraints,
        "complete": trace.complete,
        "ending": ending,
        "cut": cut,
        "doubtful": trace.doubtful,
    })
}

pub fn action(action: &SymbolicAction) -> Value {
    let mut fields = json!({
        "by": action.by.to_string(),
        "kind": if action.cont.is_some() { "question" } else { "answer" },
        "name": action.name,
        "value": value(&action.value),
    });
    if let Some(cont) = &action.cont {
        fields["cont"] = json!(cont);
    }
    fields
}

pub fn value(shown: &SymbolicValue) -> Value {
    let each = |items: &[SymbolicValue]| -> Value { items.iter().map(value).collect() };
    match shown {
        SymbolicValue::Unit => Value::Null,
        SymbolicValue::Bool(text) => text
            .parse()
            .map_or_else(|_| json!({ "bool": text }), Value::Bool),
        SymbolicValue::Int(text) => json!({ "int": text }),
        SymbolicValue::Fun(name) => json!({ "fun": name }),
        SymbolicValue::Tuple(items) => json!({ "tuple": each(items) }),
        SymbolicValue::List(items, None) => json!({ "list": each(items) }),
        SymbolicValue::List(items, Some(rest)) => json!({ "list": each(items), "rest": rest }),
    }
}
