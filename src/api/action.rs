//! The library's actions and segments, and their conversion from the model's.

use std::fmt;

use super::value::{Value, bindings, public};
use crate::model::folded::TextSegment;
use crate::model::{self, Kind, Player, TextAction};

/// A question `name(value, cont)` or, without `cont`, an answer `name(value)` or
/// `name(raise value)`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Action {
    /// Who makes it.
    pub by: Player,
    /// The function called, or the continuation answered.
    pub name: String,
    /// The argument, the result or the exception.
    pub value: Value,
    /// The fresh continuation at which a question waits.
    pub cont: Option<String>,
    /// Whether it ends a question with an exception, in place of a result.
    pub raises: bool,
    /// Every cell that has been shared so far, with its content.
    pub heap: Vec<(String, Value)>,
}

/// A part of a folded trace.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Segment {
    /// Within a block, its integers and the numbers of its names may be terms in the indices.
    Action(Action),
    /// A round that repeats.
    #[non_exhaustive]
    Block {
        /// How often: a number in decimal or, in a [`Family`], a variable.
        count: String,
        /// The variable that counts the rounds from 1.
        index: String,
        /// The parts of each round.
        round: Vec<Segment>,
    },
}

/// The paper's notation, without the bar over P's names, and then the shared cells if there are any.
impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let ending = if self.raises {
            Kind::Raise
        } else {
            Kind::Answer
        };
        let kind = self.cont.as_ref().map_or(ending, Kind::Question);
        let (name, value) = (&self.name, &self.value);
        model::Action {
            name,
            value,
            kind,
            heap: self.heap.iter().map(|cell| (&cell.0, &cell.1)).collect(),
        }
        .fmt(f)
    }
}

pub fn actions(trace: impl IntoIterator<Item = TextAction>) -> Vec<Action> {
    let played = trace.into_iter().enumerate();
    Vec::from_iter(played.map(|(place, made)| action(Player::at(place), made)))
}

fn action(by: Player, action: TextAction) -> Action {
    Action {
        by,
        name: action.name,
        value: public(&action.value),
        cont: action.kind.cont().cloned(),
        raises: action.kind == Kind::Raise,
        heap: bindings(&action.heap),
    }
}

pub fn segment(shown: &TextSegment) -> Segment {
    match shown {
        TextSegment::Action(by, made) => Segment::Action(action(*by, made.clone())),
        TextSegment::Block {
            count,
            index,
            round,
        } => Segment::Block {
            count: count.clone(),
            index: index.clone(),
            round: round.iter().map(segment).collect(),
        },
    }
}
