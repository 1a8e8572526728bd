//! The rows in which the text report and the diagram show a witness. However long the trace is,
//! they are few: what repeats is folded, and what is left over is skipped.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Spelled;
use super::cells::is_news;
use super::fold::fold;
use super::words::{does, grouped, shorten, throws, with_cells};
use crate::model::folded::{Played, Segment, TextSegment, length};
use crate::model::{Action, Kind, Name, Player, TextAction, Value, Witness};

pub enum Row {
    Action(Line),
    /// What the term with the trace does, and what the other does.
    Parting(Line, Line),
    /// A heading that says how often, and one round.
    Block(String, Vec<Row>),
    /// Says how many actions are skipped.
    Gap(String),
}

pub struct Line {
    /// Within a block, the place in the first round.
    pub place: IBig,
    /// `None` where the term diverges.
    pub kind: Option<Kind<()>>,
    /// Such as "returns 1 to c0".
    pub does: String,
}

/// The rows of a witness. A sentence of more than `width` bytes loses its middle.
pub fn rows(spelled: &Spelled, width: usize) -> Vec<Row> {
    if let Some(folded) = spelled.witness.abridged() {
        return blocks(
            spelled,
            (&folded.segments, &spelled.segments),
            IBig::ZERO,
            width,
        );
    }
    let (actions, parting) = (&spelled.witness.trace.actions, spelled.witness.parting);
    let places = actions.iter().enumerate().rev();
    let parts = spelled.witness.trace.values().flat_map(Value::parts);
    let continuation = |part: &Value| match part {
        Value::Cont(name) => Some(*name),
        _ => None,
    };
    let teller = Teller {
        spelled,
        width,
        first_uses: places.map(|(place, action)| (action.name, place)).collect(),
        passed: parts.filter_map(continuation).collect(),
    };
    fold(
        actions.len(),
        &|place| teller.own(place),
        (parting, teller.parting()),
        width,
    )
}

/// The rows for segments that start at this place, and the same as text.
fn blocks(
    spelled: &Spelled,
    (segments, shown): (&[Segment<Played>], &[TextSegment]),
    mut place: IBig,
    width: usize,
) -> Vec<Row> {
    let is_outermost = place.is_zero();
    let row = |(segment, shown): (&Segment<Played>, &TextSegment)| {
        let start = place.clone();
        place += length(std::slice::from_ref(segment));
        let line = |action| Line::new(start.clone(), action);
        Some(match (segment, shown) {
            (_, TextSegment::Action(_, own)) if start == spelled.parting => {
                parting(line(Some(own)), line(spelled.instead.as_ref()), width)
            }
            (_, TextSegment::Action(_, action)) => Row::Action(line(Some(action)).within(width)),
            (
                Segment::Block { round: inner, .. },
                TextSegment::Block {
                    count,
                    index,
                    round,
                },
            ) => {
                let span = is_outermost.then(|| format!("{} to {place}", &start + IBig::ONE));
                let rows = blocks(spelled, (inner, round), start, width);
                Row::Block(heading(count, index, span), rows)
            }
            (Segment::Once(_), TextSegment::Block { .. }) => return None,
        })
    };
    segments.iter().zip(shown).filter_map(row).collect()
}

/// Says how often a block repeats and, if it is in no other, which actions those are.
pub fn heading(count: &str, index: &str, span: Option<String>) -> String {
    let span = span
        .map(|span| format!(" (actions {span})"))
        .unwrap_or_default();
    format!("{} times, for {index} = 1 to {count}{span}", grouped(count))
}

/// The row for the two terms' lines.
pub fn parting(mut own: Line, mut other: Line, width: usize) -> Row {
    [own.does, other.does] = apart([&own.does, &other.does], width);
    Row::Parting(own, other)
}

/// Shortens two sentences. However long they are, the first difference between them is kept.
pub fn apart(sentences: [&str; 2], width: usize) -> [String; 2] {
    let pairs = sentences[0].chars().zip(sentences[1].chars());
    let common = pairs
        .map_while(|(a, b)| (a == b).then_some(a.len_utf8()))
        .sum();
    sentences.map(|sentence| {
        let (before, after) = sentence.split_at(common);
        shorten(before, width) + &shorten(after, width)
    })
}

struct Teller<'a> {
    spelled: &'a Spelled<'a>,
    width: usize,
    /// The place of the first action on each name.
    first_uses: FxHashMap<Name, usize>,
    /// The continuations that pass as values.
    passed: FxHashSet<Name>,
}

impl Teller<'_> {
    fn parting(&self) -> Row {
        let (witness, place) = (self.spelled.witness, self.spelled.witness.parting);
        let own = &witness.trace.actions[place];
        let (Some(other), Some(shown)) = (&witness.instead, &self.spelled.instead) else {
            return parting(self.own(place), Line::new(place.into(), None), self.width);
        };
        let own = self.line(place, own, &self.spelled.spelling.action(own), Some(other));
        let other = self.line(place, other, shown, witness.trace.actions.get(place));
        parting(own, other, self.width)
    }

    fn own(&self, place: usize) -> Line {
        let action = &self.spelled.witness.trace.actions[place];
        self.line(place, action, &self.spelled.spelling.action(action), None)
    }

    /// It has the cells that have changed, and those in which the other term's action differs.
    fn line(
        &self,
        place: usize,
        action: &Action,
        shown: &TextAction,
        other: Option<&Action>,
    ) -> Line {
        let mut line = Line::new(place.into(), Some(shown));
        if self.passed.contains(&action.name) {
            line.does = throws(shown, false);
        }
        let is_repeated = (self.first_uses.get(&action.name)).is_some_and(|&at| at < place);
        line.does += match action.kind {
            Kind::Answer | Kind::Raise if is_repeated => " again",
            Kind::Answer | Kind::Raise | Kind::Question(_) => "",
        };
        let Witness { trace, instead, .. } = self.spelled.witness;
        let before = place.checked_sub(1).map(|last| &trace.actions[last].heap);
        let is_used = |name: &Name| {
            self.first_uses.contains_key(name)
                || instead.as_ref().is_some_and(|it| it.name == *name)
        };
        let is_shown = |at: usize| {
            let differs_from = |heap: &Vec<(Name, Value)>| {
                is_news(
                    heap.get(at).map(|cell| &cell.1),
                    &action.heap[at].1,
                    is_used,
                )
            };
            differs_from(before.unwrap_or(&trace.heap))
                || other.is_some_and(|other| at < other.heap.len() && differs_from(&other.heap))
        };
        let cells = shown.heap.iter().enumerate();
        line.does = with_cells(line.does, cells.filter(|it| is_shown(it.0)).map(|it| it.1));
        line
    }
}

impl Line {
    /// Without an action, the term diverges.
    fn new(place: IBig, action: Option<&TextAction>) -> Self {
        Self {
            place,
            kind: action.map(|action| action.kind.map(|_| ())),
            does: action.map_or("diverges".into(), |action| does(action, false)),
        }
    }

    pub fn within(self, width: usize) -> Self {
        let does = shorten(&self.does, width);
        Self { does, ..self }
    }

    pub fn by(&self) -> Player {
        Player::at(usize::from(self.place.bit(0)))
    }
}
