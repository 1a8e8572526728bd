//! Types in source syntax.

use std::fmt;

use super::Type;

/// How many constructors are written before the rest of a type becomes `...`.
const SHOWN: usize = 100;

/// A type's outermost constructor.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Head {
    /// Not inferred yet. The number tells one unknown from another.
    Unknown(usize),
    Unit,
    Int,
    Bool,
    Ref,
    Cont,
    List,
    Tuple,
    Fun,
}

impl Type {
    pub(super) fn split(&self) -> (Head, Vec<&Type>) {
        match self {
            Type::Unit => (Head::Unit, Vec::new()),
            Type::Int => (Head::Int, Vec::new()),
            Type::Bool => (Head::Bool, Vec::new()),
            Type::Ref(inner) => (Head::Ref, vec![inner]),
            Type::Cont(inner) => (Head::Cont, vec![inner]),
            Type::List(inner) => (Head::List, vec![inner]),
            Type::Tuple(parts) => (Head::Tuple, parts.iter().collect()),
            Type::Fun(from, to) => (Head::Fun, vec![from, to]),
        }
    }
}

/// Source syntax, cut short if the type is huge. `{:#}` never cuts, and suits boundary types.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let budget = if f.alternate() { usize::MAX } else { SHOWN };
        f.write_str(&Printer::new(Type::split).text(self, budget))
    }
}

/// Writes types of any representation, given how to take one apart. An unknown keeps its letter
/// from one type to the next.
pub struct Printer<Split> {
    split: Split,
    unknowns: Vec<usize>,
    budget: usize,
    out: String,
}

/// Which types need no parentheses in some position.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Atom,
    Product,
    Arrow,
}

impl<Split> Printer<Split> {
    pub fn new(split: Split) -> Self {
        Printer {
            split,
            unknowns: Vec::new(),
            budget: 0,
            out: String::new(),
        }
    }

    pub fn show<T: Copy>(&mut self, ty: T) -> String
    where
        Split: Fn(T) -> (Head, Vec<T>),
    {
        self.text(ty, SHOWN)
    }

    fn text<T: Copy>(&mut self, ty: T, budget: usize) -> String
    where
        Split: Fn(T) -> (Head, Vec<T>),
    {
        self.budget = budget;
        self.write(ty, Level::Arrow);
        std::mem::take(&mut self.out)
    }

    fn write<T: Copy>(&mut self, ty: T, allowed: Level)
    where
        Split: Fn(T) -> (Head, Vec<T>),
    {
        if self.budget == 0 {
            return self.out.push_str("...");
        }
        self.budget -= 1;
        let (head, parts) = (self.split)(ty);
        let (level, word) = match head {
            Head::Unknown(number) => return self.write_unknown(number),
            Head::Unit => (Level::Atom, "unit"),
            Head::Int => (Level::Atom, "int"),
            Head::Bool => (Level::Atom, "bool"),
            Head::Ref => (Level::Atom, " ref"),
            Head::Cont => (Level::Atom, " cont"),
            Head::List => (Level::Atom, " list"),
            Head::Tuple => (Level::Product, " * "),
            Head::Fun => (Level::Arrow, " -> "),
        };
        if level > allowed {
            self.out.push('(');
        }
        if let Some(&first) = parts.first() {
            self.write(
                first,
                if head == Head::Fun {
                    Level::Product
                } else {
                    Level::Atom
                },
            );
        }
        if level == Level::Atom {
            self.out.push_str(word);
        }
        for &part in parts.iter().skip(1) {
            let is_cut = self.budget == 0;
            self.out.push_str(word);
            self.write(
                part,
                if head == Head::Fun {
                    Level::Arrow
                } else {
                    Level::Atom
                },
            );
            if is_cut {
                break;
            }
        }
        if level > allowed {
            self.out.push(')');
        }
    }

    fn write_unknown(&mut self, number: usize) {
        let position = self
            .unknowns
            .iter()
            .position(|&seen| seen == number)
            .unwrap_or_else(|| {
                self.unknowns.push(number);
                self.unknowns.len() - 1
            });
        self.out.push('\'');
        match ('a'..='z').nth(position) {
            Some(letter) => self.out.push(letter),
            None => self.out.push_str(&format!("t{position}")),
        }
    }
}
