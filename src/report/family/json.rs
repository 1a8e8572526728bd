//! A listing for programs. docs/exploring.md describes its fields.

use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::Subject;
use crate::explore::{Cut, Ending, Listed, Listing, Stop};
use crate::model::{Kind, Player, TextAction, TextValue};

/// Goes up when a field is removed or changes its meaning, but not when one is added.
const SCHEMA: u32 = 1;

/// One object on one line.
pub fn json(subject: Subject, depth: usize, listing: &Listing) -> String {
    let assignment = listing.assignment.iter();
    let assignment: Map<_, _> = assignment
        .map(|(variable, given)| (variable.clone(), json!(given)))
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
        "actions": JsonAction::all(trace.trace.actions.iter().cloned()),
        "constraints": trace.constraints,
        "complete": trace.complete,
        "ending": ending,
        "cut": cut,
        "doubtful": trace.doubtful,
    })
}

/// An action as both JSON reports have it.
#[derive(Serialize)]
pub struct JsonAction {
    by: String,
    kind: &'static str,
    name: String,
    value: TextValue,
    #[serde(skip_serializing_if = "Option::is_none")]
    cont: Option<String>,
}

impl JsonAction {
    pub fn new(by: Player, TextAction { name, value, kind }: TextAction) -> Self {
        let (kind, cont) = match kind {
            Kind::Question(cont) => ("question", Some(cont)),
            Kind::Answer => ("answer", None),
        };
        Self {
            by: by.to_string(),
            kind,
            name,
            value,
            cont,
        }
    }

    /// The actions of a whole trace.
    pub fn all(actions: impl Iterator<Item = TextAction>) -> Vec<Self> {
        let action = |(place, action)| Self::new(Player::at(place), action);
        actions.enumerate().map(action).collect()
    }
}

impl Serialize for TextValue {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::String(_) | Self::Variant(..) | Self::Record(_) | Self::Data(_) => todo!(),
            Self::Unit => to.serialize_unit(),
            Self::Bool(text) => match text.parse() {
                Ok(truth) => to.serialize_bool(truth),
                Err(_) => to.collect_map([("bool", text)]),
            },
            Self::Int(text) => to.collect_map([("int", text)]),
            Self::Fun(name) => to.collect_map([("fun", name)]),
            Self::Tuple(items) => to.collect_map([("tuple", items)]),
            Self::List(items, None) => to.collect_map([("list", items)]),
            Self::List(items, Some(rest)) => json!({ "list": items, "rest": rest }).serialize(to),
        }
    }
}
