//! Types in source syntax.

use std::fmt;

use indexmap::IndexSet;

use super::Type;
use super::types::Head;

/// How many constructors are written before the rest of a type becomes `...`. A type with shared
/// parts may be exponentially long, and a few lines of it are all that a message needs.
const SHOWN: usize = 100;

/// Source syntax, cut short if the type is huge. `{:#}` never cuts, and suits boundary types.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut room = if f.alternate() { usize::MAX } else { SHOWN };
        let mut met = IndexSet::new();
        let text = text(self, Level::Arrow, &mut room, &mut met, &Type::split);
        f.write_str(&text)
    }
}

/// Types of any representation, given how to take one apart. An unknown keeps its letter from one
/// type to the next.
pub fn show<T, const N: usize>(types: [T; N], split: impl Fn(T) -> (Head, Vec<T>)) -> [String; N] {
    let mut unknowns = IndexSet::new();
    types.map(|ty| text(ty, Level::Arrow, &mut { SHOWN }, &mut unknowns, &split))
}

/// Which types need no parentheses in some position.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Atom,
    Product,
    Arrow,
}

/// Each constructor that is written takes one from `room`.
fn text<T>(
    ty: T,
    allowed: Level,
    room: &mut usize,
    unknowns: &mut IndexSet<usize>,
    split: &impl Fn(T) -> (Head, Vec<T>),
) -> String {
    if *room == 0 {
        return "...".into();
    }
    *room -= 1;
    let (head, parts) = split(ty);
    let (level, word) = match head {
        Head::Unknown(number) => return letter(number, unknowns),
        Head::Unit => (Level::Atom, "unit"),
        Head::Int => (Level::Atom, "int"),
        Head::Bool => (Level::Atom, "bool"),
        Head::Ref => (Level::Atom, " ref"),
        Head::Cont => (Level::Atom, " cont"),
        Head::List => (Level::Atom, " list"),
        Head::Tuple => (Level::Product, " * "),
        Head::Fun => (Level::Arrow, " -> "),
    };
    let mut texts = Vec::new();
    for part in parts {
        let is_cut = *room == 0 && !texts.is_empty();
        let allowed = match (level, texts.len()) {
            (Level::Arrow, 0) => Level::Product,
            (Level::Arrow, _) => Level::Arrow,
            (Level::Product | Level::Atom, _) => Level::Atom,
        };
        texts.push(text(part, allowed, room, unknowns, split));
        if is_cut {
            break;
        }
    }
    match level {
        Level::Atom => texts.concat() + word,
        _ if level > allowed => format!("({})", texts.join(word)),
        _ => texts.join(word),
    }
}

/// Names unknowns `'a`, `'b`, … in the order that they are met.
fn letter(unknown: usize, met: &mut IndexSet<usize>) -> String {
    let (position, _) = met.insert_full(unknown);
    match ('a'..='z').nth(position) {
        Some(letter) => format!("'{letter}"),
        None => format!("'t{position}"),
    }
}
