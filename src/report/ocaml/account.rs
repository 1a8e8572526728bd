//! A witness of two OCaml modules, one step to a line.

use dashu_int::IBig;

use super::sentences::sentence;
use super::steps::{Deed, Item, Step, items};
use super::summary::Parting;
use crate::model::{Kind, Player, Side, Witness};
use crate::report::fold::fold;
use crate::report::rows::{Line, Row, heading, parting};
use crate::report::story::least;
use crate::syntax::Program;
use crate::witness::told;

const CELLS: &str = "r1, r2, … are references or mutable fields, which both can read and write.";

pub struct Account {
    /// Where the modules part, as a sentence that lacks its full stop.
    pub summary: String,
    /// Their sentences have subjects.
    pub rows: Vec<Row>,
    /// The number of steps.
    length: IBig,
    /// Whether a cell passes that is no value of the interface.
    has_cells: bool,
}

impl Account {
    /// `None` unless the terms are OCaml modules. A sentence of more than `width` bytes loses its
    /// middle.
    pub fn new(program: &Program, witness: &Witness, width: usize) -> Option<Self> {
        let items = items(&told(program, witness)?);
        let (at, own, other) = items.iter().enumerate().find_map(|(at, item)| match item {
            Item::Parting(own, other) => Some((at, own, other.as_ref())),
            Item::Step(_) | Item::Block(..) => None,
        })?;
        let difference = Parting::new(program, witness.side, own, other);
        let place = length(&items[..at]);
        let mut lines = [line(own, place.clone()), line(other.unwrap_or(own), place)];
        if other.is_none() || lines[0].does == lines[1].does {
            for (line, deed) in lines.iter_mut().zip(&difference.deeds) {
                line.does = format!("{} {deed}", difference.subject);
            }
            lines[1].kind.take_if(|_| other.is_none());
        }
        let [own, other] = lines;
        let parting = parting(own, other, width);
        let steps: Option<Vec<_>> = items.iter().map(Item::step).collect();
        let rows = if let Some(steps) = steps {
            fold(
                steps.len(),
                &|at| line(steps[at], at.into()),
                (at, parting),
                width,
            )
        } else {
            let mut rows = rows(&items, IBig::ZERO, width);
            rows[at] = parting;
            rows
        };
        Some(Self {
            summary: difference.summary(witness.side, width),
            rows,
            length: length(&items),
            has_cells: (items.iter().filter_map(Item::step))
                .any(|it| it.cells.iter().any(|cell| cell.0 == "r1")),
        })
    }

    /// The paragraphs that tell the witness.
    pub fn story(&self, witness: &Witness) -> String {
        let mut page = Page {
            side: witness.side,
            digits: self.length.to_string().len(),
            has_parted: false,
            lines: vec![capitalised(&self.summary) + ":", String::new()],
        };
        page.write(&self.rows, "");
        let is_cut = page.lines.iter().any(|line| line.contains('…'));
        page.lines.push(String::new());
        (page.lines).extend(is_cut.then(|| "To get the whole trace, add --format json.".into()));
        page.lines.extend(self.has_cells.then(|| CELLS.into()));
        page.lines.push(format!("{}.", least(witness)));
        page.lines.join("\n")
    }
}

struct Page {
    /// The module that has the trace.
    side: Side,
    /// Of the greatest number of a step.
    digits: usize,
    has_parted: bool,
    lines: Vec<String>,
}

impl Page {
    /// `bars` has a bar for each block around the rows, where they get no numbers.
    fn write(&mut self, rows: &[Row], bars: &str) {
        let digits = self.digits;
        let margin = format!("  {:digits$}  {bars}", "");
        for row in rows {
            self.has_parted |= matches!(row, Row::Parting(..));
            match row {
                Row::Action(line) | Row::Parting(line, _) => {
                    let number = format!("  {:digits$}. ", &line.place + IBig::ONE);
                    let start = if bars.is_empty() { &number } else { &margin };
                    let side = match self.has_parted && line.by() == Player::P {
                        true => format!("on the {}, ", self.side),
                        false => String::new(),
                    };
                    self.lines.push(format!("{start}{side}{}", line.does));
                }
                Row::Block(heading, round) => {
                    self.lines.push(format!("{margin}{heading}:"));
                    self.write(round, &format!("{bars}| "));
                }
                Row::Gap(note) => self.lines.push(format!("{margin}{note}")),
            }
            if let Row::Parting(_, other) = row {
                let side = self.side.other();
                (self.lines).push(format!("{margin}but on the {side}, {}", other.does));
            }
        }
    }
}

/// The rows for items that start at this place.
fn rows(items: &[Item], mut place: IBig, width: usize) -> Vec<Row> {
    let is_outermost = place.is_zero();
    let row = |item: &Item| {
        let start = place.clone();
        place += length(std::slice::from_ref(item));
        match item {
            Item::Step(step) | Item::Parting(step, _) => {
                Row::Action(line(step, start).within(width))
            }
            Item::Block(count, index, round) => {
                let span = is_outermost.then(|| format!("{} to {place}", &start + IBig::ONE));
                Row::Block(
                    heading(&count.to_string(), index, span),
                    rows(round, start, width),
                )
            }
        }
    };
    items.iter().map(row).collect()
}

fn length(items: &[Item]) -> IBig {
    let own = |item: &Item| match item {
        Item::Step(_) | Item::Parting(..) => IBig::ONE,
        Item::Block(count, _, round) => count * length(round),
    };
    items.iter().map(own).sum()
}

fn line(step: &Step, place: IBig) -> Line {
    let kind = match step.deed {
        Deed::Call(..) => Kind::Question(()),
        Deed::Return(_) => Kind::Answer,
        Deed::Raise(_) => Kind::Raise,
    };
    Line {
        place,
        kind: Some(kind),
        does: sentence(step),
    }
}

fn capitalised(sentence: &str) -> String {
    let mut letters = sentence.chars();
    let first = letters.next().map(|it| it.to_ascii_uppercase());
    first.into_iter().chain(letters).collect()
}
