//! What the context does in a folded witness, in one sentence.

use super::words::{grouped, shorten};
use crate::model::folded::TextSegment;
use crate::model::{Kind, Player, TextValue};

/// An argument of more bytes than this loses its middle.
const LONGEST_VALUE: usize = 60;

/// Such as "call g1 999,999 times, then call g2", if anything repeats.
pub fn gist(segments: &[TextSegment]) -> Option<String> {
    let repeats = |segment: &TextSegment| matches!(segment, TextSegment::Block { .. });
    segments
        .iter()
        .any(repeats)
        .then(|| moves(segments).join(", then "))
}

fn moves(segments: &[TextSegment]) -> Vec<String> {
    let told = |segment: &TextSegment| match segment {
        TextSegment::Action(Player::P, _) => None,
        TextSegment::Action(Player::O, action) => {
            let (name, value) = (
                &action.name,
                shorten(&action.value.to_string(), LONGEST_VALUE),
            );
            Some(match (&action.kind, &action.value) {
                (Kind::Question(_), TextValue::Unit) => format!("call {name}"),
                (Kind::Question(_), _) => format!("call {name} with {value}"),
                (Kind::Answer, TextValue::Unit) => format!("return to {name}"),
                (Kind::Answer, _) => format!("return {value} to {name}"),
                (Kind::Raise, _) => format!("raise {value} at {name}"),
            })
        }
        TextSegment::Block { count, round, .. } => Some(match &moves(round)[..] {
            [only] if !only.ends_with(" times") => {
                format!("{only} {} times", grouped(count))
            }
            several => format!("({}) {} times", several.join(", then "), grouped(count)),
        }),
    };
    segments.iter().filter_map(told).collect()
}
