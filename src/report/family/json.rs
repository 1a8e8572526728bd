//! A listing for programs. docs/exploring.md describes its fields.

use serde::Serialize;

use super::{Subject, own_start};
use crate::explore::{Cut, Ending, Listed, Listing, Pattern, Stop};
use crate::model::Binding;
use crate::report::json_values::{Fields, JsonAction, JsonSegment, line};

/// Goes up when a field is removed or changes its meaning, but not when one is added.
const SCHEMA: u32 = 1;

#[derive(Serialize)]
struct Report<'a> {
    schema: u32,
    contexts: String,
    side: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    type_variables_as_int: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    exceptions: bool,
    depth: usize,
    exhaustive: bool,
    stopped: Option<&'static str>,
    assignment: Fields<&'a [Binding]>,
    #[serde(skip_serializing_if = "Fields::is_empty")]
    heap: Fields<&'a [Binding]>,
    traces: Vec<Trace<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    families: Vec<Family<'a>>,
}

#[derive(Serialize)]
struct Family<'a> {
    segments: Vec<JsonSegment>,
    constraints: &'a [String],
}

#[derive(Serialize)]
struct Trace<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    assignment: Option<Fields<&'a [Binding]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    heap: Option<Fields<&'a [Binding]>>,
    actions: Vec<JsonAction>,
    constraints: &'a [String],
    complete: &'a [usize],
    ending: &'static str,
    cut: Option<&'static str>,
    doubtful: bool,
}

/// One object on one line.
pub fn json(subject: Subject, depth: usize, listing: &Listing) -> String {
    line(&Report {
        schema: SCHEMA,
        contexts: subject.contexts.to_string(),
        side: subject.side.map(|side| side.to_string()),
        type_variables_as_int: subject.has_type_variables,
        exceptions: subject.has_exceptions,
        depth,
        exhaustive: listing.is_exhaustive(),
        stopped: listing.stop.map(|stop| match stop {
            Stop::Count => "limit",
            Stop::Time => "timeout",
        }),
        assignment: Fields(&listing.assignment),
        heap: Fields(&listing.heap),
        traces: (listing.traces.iter())
            .map(|it| trace(listing, it))
            .collect(),
        families: listing.families.iter().map(family).collect(),
    })
}

fn family(pattern: &Pattern) -> Family<'_> {
    Family {
        segments: JsonSegment::blocks(&pattern.segments),
        constraints: &pattern.constraints,
    }
}

fn trace<'a>(listing: &Listing, trace: &'a Listed) -> Trace<'a> {
    let (ending, cut) = match trace.ending {
        Ending::Depth => ("depth", None),
        Ending::NoMove => ("no-move", None),
        Ending::Diverges => ("diverges", None),
        Ending::Cut(Cut::Cases) => ("cut", Some("cases")),
        Ending::Cut(Cut::Choices) => ("cut", Some("choices")),
        Ending::Cut(Cut::Calls) => ("cut", Some("calls")),
        Ending::Cut(Cut::Size) => ("cut", Some("size")),
        Ending::Cut(Cut::Time) => ("cut", Some("timeout")),
    };
    let own = own_start(listing, trace);
    Trace {
        assignment: own.map(|it| Fields(&it.assignment[..])),
        heap: own.map(|it| Fields(&it.heap[..])),
        actions: JsonAction::all(trace.trace.actions.iter().cloned()),
        constraints: &trace.constraints,
        complete: &trace.complete,
        ending,
        cut,
        doubtful: trace.doubtful,
    }
}
