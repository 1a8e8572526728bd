//! Values and actions as both JSON reports have them.
//!
//! They go straight to text. A tree of [`serde_json::Value`]s would cost many times as much, and a
//! deep one would overflow the stack.

use serde::{Serialize, Serializer};

use crate::limits::with_stack;
use crate::model::folded::TextSegment;
use crate::model::{Binding, Kind, Player, TextAction, TextValue};

/// A report as one line.
pub fn line(report: &impl Serialize) -> String {
    serde_json::to_string(report).expect("every key is a string") + "\n"
}

#[derive(Serialize)]
pub struct JsonAction {
    by: String,
    kind: &'static str,
    name: String,
    value: TextValue,
    #[serde(skip_serializing_if = "Option::is_none")]
    cont: Option<String>,
    #[serde(skip_serializing_if = "Fields::is_empty")]
    heap: Fields<Vec<Binding>>,
}

impl JsonAction {
    pub fn new(by: Player, action: TextAction) -> Self {
        let (kind, cont) = match action.kind {
            Kind::Question(cont) => ("question", Some(cont)),
            Kind::Answer => ("answer", None),
            Kind::Raise => ("raise", None),
        };
        Self {
            by: by.to_string(),
            kind,
            name: action.name,
            value: action.value,
            cont,
            heap: Fields(action.heap),
        }
    }

    /// The actions of a whole trace.
    pub fn all(actions: impl Iterator<Item = TextAction>) -> Vec<Self> {
        let action = |(place, action)| Self::new(Player::at(place), action);
        actions.enumerate().map(action).collect()
    }
}

/// A block of actions, or an action within one.
#[derive(Serialize)]
#[serde(untagged)]
pub enum JsonSegment {
    Action(JsonAction),
    Block {
        repeat: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        index: Option<String>,
        actions: Vec<Self>,
    },
}

impl JsonSegment {
    /// The segments as blocks alone. The actions between two make one that happens once.
    pub fn blocks(segments: &[TextSegment]) -> Vec<Self> {
        let is_action = |segment: &TextSegment| matches!(segment, TextSegment::Action(..));
        let block = |run: &[TextSegment]| match run {
            [block] if !is_action(block) => Self::new(block),
            actions => Self::Block {
                repeat: "1".into(),
                index: None,
                actions: actions.iter().map(Self::new).collect(),
            },
        };
        let runs = segments.chunk_by(|a, b| is_action(a) && is_action(b));
        runs.map(block).collect()
    }

    fn new(segment: &TextSegment) -> Self {
        match segment {
            TextSegment::Action(by, action) => Self::Action(JsonAction::new(*by, action.clone())),
            TextSegment::Block {
                count,
                index,
                round,
            } => Self::Block {
                repeat: count.clone(),
                index: Some(index.clone()),
                actions: round.iter().map(Self::new).collect(),
            },
        }
    }
}

/// An object of named values, in their order: an assignment, a heap, or a record's fields.
pub struct Fields<T>(pub T);

impl<T: AsRef<[Binding]>> Fields<T> {
    pub fn is_empty(&self) -> bool {
        self.0.as_ref().is_empty()
    }
}

impl<T: AsRef<[(String, TextValue)]>> Serialize for Fields<T> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_map(self.0.as_ref().iter().map(|(name, value)| (name, value)))
    }
}

#[derive(Serialize)]
struct List<'a> {
    list: &'a [TextValue],
    #[serde(skip_serializing_if = "Option::is_none")]
    rest: &'a Option<String>,
}

#[derive(Serialize)]
struct Variant<'a> {
    name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    arg: &'a Option<Box<TextValue>>,
}

impl Serialize for TextValue {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        with_stack(|| match self {
            Self::Unit => to.serialize_unit(),
            Self::Bool(text) => match text.parse() {
                Ok(truth) => to.serialize_bool(truth),
                Err(_) => to.collect_map([("bool", text)]),
            },
            Self::Int(text) => to.collect_map([("int", text)]),
            Self::Fun(name) => to.collect_map([("fun", name)]),
            Self::Cont(name) => to.collect_map([("cont", name)]),
            Self::Ref(name) => to.collect_map([("ref", name)]),
            Self::Abstract(name) => to.collect_map([("abstract", name)]),
            Self::String(text) => to.collect_map([("string", text)]),
            Self::Data(text) => to.collect_map([("data", text)]),
            Self::Tuple(items) => to.collect_map([("tuple", items)]),
            Self::List(list, rest) => List { list, rest }.serialize(to),
            Self::Variant(name, arg) => to.collect_map([("variant", Variant { name, arg })]),
            Self::Record(fields) => to.collect_map([("record", Fields(fields))]),
        })
    }
}
