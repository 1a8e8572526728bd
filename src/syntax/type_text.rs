//! Types in source syntax.

use indexmap::IndexSet;

use super::types::Head;
use super::{Program, Type};

/// How many constructors are written before the rest of a type becomes `...`. A type with shared
/// parts may be exponentially long, and a few lines of it are all that a message needs.
const SHOWN: usize = 100;

impl Program {
    /// The whole type in source syntax, as a context may write it in an annotation.
    pub fn type_text(&self, ty: &Type) -> String {
        let names = &self.spelling.type_names;
        Writer::new(names, &[], usize::MAX).text(ty, Level::Arrow, &|ty| self.split(ty))
    }
}

/// Types for a message, given how to take one apart, the declared types' names and the labels. An
/// unknown keeps its letter from one type to the next.
pub fn show<T, const N: usize>(
    types: [T; N],
    names: &[String],
    labels: &[String],
    split: impl Fn(T) -> (Head, Vec<T>),
) -> [String; N] {
    let mut writer = Writer::new(names, labels, SHOWN);
    types.map(|ty| {
        writer.room = SHOWN;
        writer.text(ty, Level::Arrow, &split)
    })
}

/// Which types need no parentheses in some position.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Atom,
    Product,
    Arrow,
}

struct Writer<'n> {
    names: &'n [String],
    labels: &'n [String],
    /// Each constructor that is written takes one from this.
    room: usize,
    unknowns: IndexSet<u32>,
}

impl<'n> Writer<'n> {
    fn new(names: &'n [String], labels: &'n [String], room: usize) -> Self {
        let unknowns = IndexSet::new();
        Writer {
            names,
            labels,
            room,
            unknowns,
        }
    }

    fn text<T>(&mut self, ty: T, allowed: Level, split: &impl Fn(T) -> (Head, Vec<T>)) -> String {
        if self.room == 0 {
            return "...".into();
        }
        self.room -= 1;
        let (head, parts) = split(ty);
        let (level, word) = match head {
            Head::Unknown(number) => return self.letter(number),
            Head::Tuple => (Level::Product, " * "),
            Head::Fun | Head::Labelled(_) => (Level::Arrow, " -> "),
            Head::Data(id) => (Level::Atom, self.names[id.0 as usize].as_str()),
            Head::Char => (Level::Atom, "char"),
            _ => (Level::Atom, head.name().unwrap_or_default()),
        };
        let (mut texts, count) = (Vec::new(), parts.len());
        for part in parts {
            let is_cut = self.room == 0 && !texts.is_empty();
            let allowed = match (level, texts.len()) {
                (Level::Arrow, 0) => Level::Product,
                (Level::Arrow, _) => Level::Arrow,
                (Level::Atom, _) if count > 1 => Level::Arrow,
                (Level::Product | Level::Atom, _) => Level::Atom,
            };
            texts.push(self.text(part, allowed, split));
            if is_cut {
                break;
            }
        }
        if let Head::Labelled(label) = head {
            texts[0].insert_str(0, &self.labels[label as usize]);
        }
        match (level, count) {
            (Level::Atom, 0) => word.into(),
            (Level::Atom, 1) => format!("{} {word}", texts[0]),
            (Level::Atom, _) => format!("({}) {word}", texts.join(", ")),
            _ if level > allowed => format!("({})", texts.join(word)),
            _ => texts.join(word),
        }
    }

    /// Names unknowns `'a`, `'b`, … in the order that they are met.
    fn letter(&mut self, unknown: u32) -> String {
        let (position, _) = self.unknowns.insert_full(unknown);
        match ('a'..='z').nth(position) {
            Some(letter) => format!("'{letter}"),
            None => format!("'t{position}"),
        }
    }
}
