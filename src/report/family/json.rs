//! A listing for programs. docs/exploring.md describes its fields.

use serde_json::{Map, Value, json};

use super::Subject;
use crate::explore::{Cut, Ending, Listed, Listing, Stop};
use crate::model::{self, Kind, Player, Text, TextAction};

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

fn trace(trace: &Listed) -> Value {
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
        "actions": trace.trace.actions.iter().enumerate().map(action).collect::<Value>(),
        "constraints": trace.constraints,
        "complete": trace.complete,
        "ending": ending,
        "cut": cut,
        "doubtful": trace.doubtful,
    })
}

pub fn action((place, action): (usize, &TextAction)) -> Value {
    let mut fields = json!({
        "by": Player::at(place).to_string(),
        "kind": match action.kind { Kind::Question(_) => "question", Kind::Answer => "answer" },
        "name": action.name,
        "value": value(&action.value),
    });
    if let Some(cont) = action.kind.cont() {
        fields["cont"] = json!(cont);
    }
    fields
}

pub fn value(shown: &model::Value<Text>) -> Value {
    let each = |items: &[model::Value<Text>]| -> Value { items.iter().map(value).collect() };
    match shown {
        model::Value::Unit => Value::Null,
        model::Value::Bool(text) => text
            .parse()
            .map_or_else(|_| json!({ "bool": text }), Value::Bool),
        model::Value::Int(text) => json!({ "int": text }),
        model::Value::Fun(name) => json!({ "fun": name }),
        model::Value::Tuple(items) => json!({ "tuple": each(items) }),
        model::Value::List(items, None) => json!({ "list": each(items) }),
        model::Value::List(items, Some(rest)) => json!({ "list": each(items), "rest": rest }),
    }
}
