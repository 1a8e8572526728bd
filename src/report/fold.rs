//! Keeps the rows of a written-out trace few: what repeats is folded, and what is left is skipped.

use std::ops::Range;

use super::repeats::Repeats;
use super::rows::{Line, Row, heading};
use super::words::counted;
use crate::model::Formula;

/// The part before the parting, and the part after it, each get this many rows from their start,
/// and then their last few actions. A trace that fits on such a page is shown as it is.
const FIRST_ROWS: usize = 50;
const LAST_ACTIONS: usize = 10;
/// The most blocks within one another that are looked for.
const DEEPEST: usize = 3;

/// The rows for so many lines, with the one given for the place of the parting.
pub fn fold(
    length: usize,
    line: &dyn Fn(usize) -> Line,
    (place, parting): (usize, Row),
    width: usize,
) -> Vec<Row> {
    let sentences = (0..length).map(|place| line(place).does);
    let mut folder = Folder {
        line,
        width,
        repeats: (length > FIRST_ROWS + LAST_ACTIONS).then(|| Repeats::new(sentences)),
    };
    let mut rows = folder.fold(0..place, &[], &mut { FIRST_ROWS });
    rows.push(parting);
    rows.extend(folder.fold(place + 1..length, &[], &mut { FIRST_ROWS }));
    rows
}

struct Folder<'a> {
    line: &'a dyn Fn(usize) -> Line,
    width: usize,
    repeats: Option<Repeats>,
}

impl Folder<'_> {
    /// The rows for some places, within the first rounds of blocks that have the `outer` periods.
    fn fold(&mut self, mut places: Range<usize>, outer: &[usize], room: &mut usize) -> Vec<Row> {
        let mut rows = Vec::new();
        while !places.is_empty() {
            let start = places.start;
            let may_fold = *room > 0 && outer.len() < DEEPEST;
            let repeats = self.repeats.as_mut().filter(|_| may_fold);
            let (row, length) = match repeats.and_then(|all| all.find(places.clone(), outer)) {
                Some((period, count)) => {
                    let (index, length) = (Formula::Index(outer.len()), period * count);
                    let span = outer
                        .is_empty()
                        .then(|| format!("{} to {}", start + 1, start + length));
                    let heading = heading(&count.to_string(), &index.to_string(), span);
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
                    let mut line = (self.line)(start);
                    if let Some(repeats) = &self.repeats {
                        line.does = repeats.generalise(&line.does, start, outer);
                    }
                    (Row::Action(line.within(self.width)), 1)
                }
            };
            rows.push(row);
            places.start += length;
            *room = room.saturating_sub(1);
        }
        rows
    }
}
