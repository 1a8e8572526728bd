//! The rows in which the text report and the diagram show a witness. However long the trace is,
//! they are few: what repeats is folded, and what is left over is skipped.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Spelled;
use super::repeats::{INDICES, Repeats};
use super::words::{counted, does, shorten};
use crate::model::{Kind, Name, Player, TextAction};

/// The part before the parting, and the part after it, each get this many rows from their start,
/// and then their last few actions. A trace that fits on such a page is shown as it is.
const FIRST_ROWS: usize = 50;
const LAST_ACTIONS: usize = 10;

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
    pub place: usize,
    /// `None` where the term diverges.
    pub kind: Option<Kind<()>>,
    /// Such as "returns 1 to c0".
    pub does: String,
}

/// The rows of a witness. A sentence of more than `width` bytes loses its middle.
pub fn rows(spelled: &Spelled, width: usize) -> Vec<Row> {
    let (actions, parting) = (&spelled.witness.trace.actions, spelled.witness.parting);
    let places = actions.iter().enumerate().rev();
    let mut folder = Folder {
        spelled,
        width,
        first_uses: places.map(|(place, action)| (action.name, place)).collect(),
        repeats: None,
    };
    if actions.len() > FIRST_ROWS + LAST_ACTIONS {
        let sentences = (0..actions.len()).map(|place| folder.own(place).does);
        folder.repeats = Some(Repeats::new(sentences));
    }
    let mut rows = folder.fold(0..parting, &[], &mut { FIRST_ROWS });
    rows.push(folder.parting());
    rows.extend(folder.fold(parting + 1..actions.len(), &[], &mut { FIRST_ROWS }));
    rows
}

struct Folder<'a> {
    spelled: &'a Spelled<'a>,
    width: usize,
    /// The place of the first action on each name.
    first_uses: FxHashMap<Name, usize>,
    repeats: Option<Repeats>,
}

impl Folder<'_> {
    /// The rows for some places, within the first rounds of blocks that have the `outer` periods.
    fn fold(&mut self, mut places: Range<usize>, outer: &[usize], room: &mut usize) -> Vec<Row> {
        let mut rows = Vec::new();
        while !places.is_empty() {
            let start = places.start;
            let may_fold = *room > 0 && outer.len() < INDICES.len();
            let repeats = self.repeats.as_mut().filter(|_| may_fold);
            let (row, length) = match repeats.and_then(|all| all.find(places.clone(), outer)) {
                Some((period, count)) => {
                    let (index, length) = (INDICES[outer.len()], period * count);
                    let mut heading = format!("{count} times, for {index} = 1 to {count}");
                    if outer.is_empty() {
                        heading += &format!(" (actions {} to {})", start + 1, start + length);
                    }
                    let round =
                        self.fold(start..start + period, &[outer, &[period]].concat(), room);
                    (Row::Block(heading, round), length)
                }
                None if *room == 0 && places.len() > LAST_ACTIONS => {
                    let length = places.len() - LAST_ACTIONS;
                    let note = format!("… {} …", counted(length, "more action"));
                    (Row::Gap(note), length)
                }
                None => {
                    let mut line = self.own(start);
                    if let Some(repeats) = &self.repeats {
                        line.does = repeats.generalise(&line.does, start, outer);
                    }
                    line.does = shorten(&line.does, self.width);
                    (Row::Action(line), 1)
                }
            };
            rows.push(row);
            places.start += length;
            *room = room.saturating_sub(1);
        }
        rows
    }

    /// However long the two sentences are, the first difference between them is kept.
    fn parting(&self) -> Row {
        let (witness, place) = (self.spelled.witness, self.spelled.witness.parting);
        let mut own = self.own(place);
        let mut other = match witness.instead.as_ref().zip(self.spelled.instead.as_ref()) {
            Some((action, shown)) => self.line(place, action.name, shown),
            None => Line {
                place,
                kind: None,
                does: "diverges".into(),
            },
        };
        let pairs = own.does.chars().zip(other.does.chars());
        let common = pairs
            .map_while(|(a, b)| (a == b).then_some(a.len_utf8()))
            .sum();
        for line in [&mut own, &mut other] {
            let (before, after) = line.does.split_at(common);
            line.does = shorten(before, self.width) + &shorten(after, self.width);
        }
        Row::Parting(own, other)
    }

    fn own(&self, place: usize) -> Line {
        let action = &self.spelled.witness.trace.actions[place];
        self.line(place, action.name, &self.spelled.spelling.action(action))
    }

    fn line(&self, place: usize, name: Name, action: &TextAction) -> Line {
        let is_used = self.first_uses.get(&name).is_some_and(|&at| at < place);
        let again = match action.kind {
            Kind::Answer if is_used => " again",
            Kind::Answer | Kind::Question(_) => "",
        };
        Line {
            place,
            kind: Some(action.kind.map(|_| ())),
            does: does(action, false) + again,
        }
    }
}

impl Line {
    pub fn by(&self) -> Player {
        Player::at(self.place)
    }
}
