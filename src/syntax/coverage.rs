//! Looks for a value that no pattern of a match covers, by Maranget's algorithm.
//!
//! The question is NP-hard, so the search counts its steps, and finds nothing once they run out.

use dashu_int::IBig;
use indexmap::IndexMap;

use super::declared::Declared;
use super::limits::with_stack;
use super::{ConstructorId, DeclarationId, string_literal};

/// The steps that a file starts with, and that each pattern adds.
const FIRST_STEPS: usize = 1_000_000;
const STEPS_PER_PATTERN: usize = 50;

/// How many characters of a missing case are shown.
const SHOWN: usize = 200;

/// How a value is built.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Tag {
    Tuple,
    Record(DeclarationId),
    Bool(bool),
    Int(IBig),
    String(String),
    Nil,
    Cons,
    Constructor(ConstructorId),
}

/// The values that a pattern covers.
#[derive(Clone)]
pub enum Shape {
    Any,
    Case(Tag, Vec<Shape>),
    Or(Vec<Shape>),
}

impl Shape {
    pub fn new(tag: Tag, parts: Vec<Shape>) -> Shape {
        match tag {
            Tag::Tuple | Tag::Record(_) if parts.iter().all(Shape::is_any) => Shape::Any,
            _ => Shape::Case(tag, parts),
        }
    }

    pub fn is_any(&self) -> bool {
        matches!(self, Shape::Any)
    }
}

/// The steps that are left for a file's matches.
pub struct Coverage(usize);

impl Default for Coverage {
    fn default() -> Self {
        Coverage(FIRST_STEPS)
    }
}

impl Coverage {
    /// A pattern for values that none of the shapes covers.
    pub fn missing_case(&mut self, shapes: &[Shape], declared: &Declared) -> Option<String> {
        let steps = self.0 + STEPS_PER_PATTERN * shapes.len().max(1);
        let mut search = Search {
            declared,
            cells: Vec::new(),
            steps,
        };
        let rows = shapes
            .iter()
            .map(|shape| search.prepend(shape, None))
            .collect();
        let missing = search.missing(rows, 1);
        self.0 = search.steps;
        let mut text = text(&missing?.pop()?, declared, Position::Alone);
        if let Some((end, _)) = text.char_indices().nth(SHOWN) {
            text.replace_range(end.., "...");
        }
        Some(text)
    }

    /// Whether the shapes are shown to cover every value.
    pub fn is_complete(&mut self, shapes: &[Shape], declared: &Declared) -> bool {
        self.missing_case(shapes, declared).is_none() && self.0 > 0
    }
}

/// The shapes that a row of values must have, as a list in [`Search::cells`].
type Row = Option<usize>;

struct Cell<'a> {
    shape: &'a Shape,
    rest: Row,
    /// Whether this shape and all the rest cover everything.
    is_open: bool,
}

struct Search<'a> {
    declared: &'a Declared<'a>,
    cells: Vec<Cell<'a>>,
    steps: usize,
}

/// For each way to build the first value, the rows that ask for it: its parts, and the other values.
type Cases<'a> = IndexMap<&'a Tag, Vec<(&'a [Shape], Row)>>;

impl<'a> Search<'a> {
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps = self.steps.saturating_sub(steps);
        (self.steps > 0).then_some(())
    }

    fn is_open(&self, row: Row) -> bool {
        row.is_none_or(|first| self.cells[first].is_open)
    }

    fn prepend(&mut self, shape: &'a Shape, rest: Row) -> Row {
        let is_open = shape.is_any() && self.is_open(rest);
        self.cells.push(Cell {
            shape,
            rest,
            is_open,
        });
        Some(self.cells.len() - 1)
    }

    /// `width` values, the first one last, that no row covers.
    fn missing(&mut self, rows: Vec<Row>, width: usize) -> Option<Vec<Shape>> {
        if rows.is_empty() {
            return Some(vec![Shape::Any; width]);
        } else if rows.iter().any(|&row| self.is_open(row)) {
            return None;
        }
        let (cases, others) = self.sort(rows)?;
        if let Some(absent) = self.absent(&cases) {
            let mut values = with_stack(|| self.missing(others, width - 1))?;
            values.push(absent);
            return Some(values);
        }
        for (tag, own) in cases {
            let (count, mut rows) = (own[0].0.len(), Vec::new());
            self.spend((count + 1) * (own.len() + others.len()))?;
            for (parts, rest) in own {
                rows.push(
                    parts
                        .iter()
                        .rfold(rest, |rest, part| self.prepend(part, rest)),
                );
            }
            for &rest in &others {
                rows.push((0..count).fold(rest, |rest, _| self.prepend(&Shape::Any, rest)));
            }
            if let Some(mut values) = with_stack(|| self.missing(rows, width - 1 + count)) {
                let parts = values.drain(width - 1..).rev().collect();
                values.push(Shape::new(tag.clone(), parts));
                return Some(values);
            }
        }
        None
    }

    /// Sorts the rows by their first shape. Those that take any first value come apart, without it.
    fn sort(&mut self, rows: Vec<Row>) -> Option<(Cases<'a>, Vec<Row>)> {
        let (mut cases, mut others) = (Cases::new(), Vec::new());
        for first in rows.into_iter().flatten() {
            let Cell { shape, rest, .. } = self.cells[first];
            let mut pending = vec![shape];
            while let Some(shape) = pending.pop() {
                self.spend(1)?;
                match shape {
                    Shape::Any => others.push(rest),
                    Shape::Case(tag, parts) => cases.entry(tag).or_default().push((parts, rest)),
                    Shape::Or(alternatives) => pending.extend(alternatives.iter().rev()),
                }
            }
        }
        Some((cases, others))
    }

    /// A value that is built in none of these ways.
    fn absent(&self, cases: &Cases) -> Option<Shape> {
        let Some((&first, _)) = cases.first() else {
            return Some(Shape::Any);
        };
        let is_absent = |tag: &Tag| !cases.contains_key(tag);
        let tag = match first {
            Tag::Tuple | Tag::Record(_) => None,
            Tag::Bool(_) => [false, true].map(Tag::Bool).into_iter().find(is_absent),
            Tag::Nil | Tag::Cons => [Tag::Nil, Tag::Cons].into_iter().find(is_absent),
            Tag::Int(_) => (0_usize..).map(|n| Tag::Int(n.into())).find(is_absent),
            Tag::String(_) => (0_usize..)
                .map(|n| Tag::String(if n == 0 { String::new() } else { n.to_string() }))
                .find(is_absent),
            &Tag::Constructor(ConstructorId { declaration, .. }) => {
                let numbers = 0..self.declared.data(declaration).members.len() as u32;
                numbers
                    .map(|number| {
                        Tag::Constructor(ConstructorId {
                            declaration,
                            number,
                        })
                    })
                    .find(is_absent)
            }
        }?;
        let count = match tag {
            Tag::Cons => 2,
            Tag::Constructor(id) => self.declared.data(id.declaration).members[id.number as usize]
                .arity
                .min(1),
            _ => 0,
        };
        Some(Shape::Case(tag, vec![Shape::Any; count]))
    }
}

/// Where a pattern stands, from the place that needs fewest parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Position {
    Alone,
    Head,
    Argument,
}

fn text(shape: &Shape, declared: &Declared, position: Position) -> String {
    let Shape::Case(tag, parts) = shape else {
        return "_".into();
    };
    let part = |at: usize, position| with_stack(|| text(&parts[at], declared, position));
    let enclosed = |from, text: String| {
        if position >= from {
            format!("({text})")
        } else {
            text
        }
    };
    match tag {
        Tag::Bool(value) => value.to_string(),
        Tag::Int(value) => value.to_string(),
        Tag::String(value) => string_literal(value),
        Tag::Nil => "[]".into(),
        Tag::Cons => enclosed(
            Position::Head,
            format!(
                "{} :: {}",
                part(0, Position::Head),
                part(1, Position::Alone)
            ),
        ),
        Tag::Tuple => {
            let parts: Vec<_> = (0..parts.len())
                .map(|at| part(at, Position::Alone))
                .collect();
            format!("({})", parts.join(", "))
        }
        Tag::Record(id) => {
            let field = |at: usize| {
                format!(
                    "{} = {}",
                    declared.data(*id).members[at].name,
                    part(at, Position::Alone)
                )
            };
            let mut fields: Vec<_> = (0..parts.len())
                .filter(|&at| !parts[at].is_any())
                .map(field)
                .collect();
            fields.extend((fields.len() < parts.len()).then(|| "_".into()));
            format!("{{ {} }}", fields.join("; "))
        }
        Tag::Constructor(id) => {
            let name = declared.data(id.declaration).members[id.number as usize].name;
            // The exceptions that only a context can name are called `_`.
            match parts.is_empty() || name == "_" {
                true => name.into(),
                false => enclosed(
                    Position::Argument,
                    format!("{name} {}", part(0, Position::Argument)),
                ),
            }
        }
    }
}
