//! What each name means at some point of an OCaml file.

use imbl::OrdMap;

use super::primitives::Primitive;
use crate::syntax::error::quote;
use crate::syntax::limits::RIVAL_RECORDS;
use crate::syntax::written::Number;

/// Names in different spaces do not hide one another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Space {
    Value,
    Type,
    /// Exceptions too.
    Constructor,
    /// A constructor does not hide an exception where an `exn` is expected.
    Exception,
    Field,
    Module,
    Signature,
}

#[derive(Clone, PartialEq)]
pub enum Meaning {
    /// A value, a type, or a constructor of this type.
    Defined(Number),
    Exception(Number),
    /// A field of each of these records, the latest last.
    Field(Vec<Number>),
    Primitive(Primitive),
    /// A type that the core has, or the field of a reference.
    BuiltIn,
    /// The `a` of `(type a)`.
    TypeVariable,
    /// A place among the outline's modules.
    Module(usize),
    /// A place among the outline's signatures.
    Signature(usize),
    /// It is inert if applying it has no effect.
    Functor {
        is_inert: bool,
    },
    Refused(Refusal),
}

impl Meaning {
    /// That of a value, a type or an exception.
    pub fn number(&self) -> Option<Number> {
        match *self {
            Self::Defined(number) | Self::Exception(number) => Some(number),
            _ => None,
        }
    }
}

/// Why a name cannot be used.
#[derive(Clone, Copy, PartialEq)]
pub enum Refusal {
    /// It needs these, a plural.
    Needs(&'static str),
    /// It may come from a module that is opened or included on this line, and is not understood.
    Hidden(usize),
    UnknownModule,
    Undefined,
}

impl Refusal {
    pub fn explain(self, name: &str) -> String {
        let name = quote(name);
        match self {
            Self::Needs(what) => format!("{name} cannot be used: {what} are not supported"),
            Self::Hidden(line) => format!(
                "{name} cannot be used: it may come from the module on line {line}, which is not supported"
            ),
            Self::UnknownModule => format!(
                "{name} cannot be used: its module is neither in this file nor in the supported part of the standard library"
            ),
            Self::Undefined => format!("{name} is not defined"),
        }
    }
}

/// Copies share their memory, so each definition keeps its own.
#[derive(Clone, Default)]
pub struct Scope<'s> {
    names: OrdMap<(Space, &'s str), Meaning>,
    /// The line of a module that may have defined any other name.
    pub hidden_on: Option<usize>,
}

impl<'s> Scope<'s> {
    pub fn get(&self, space: Space, name: &'s str) -> Meaning {
        let missing = Meaning::Refused(match self.hidden_on {
            Some(line) => Refusal::Hidden(line),
            None if matches!(space, Space::Module | Space::Signature) => Refusal::UnknownModule,
            None => Refusal::Undefined,
        });
        self.names.get(&(space, name)).cloned().unwrap_or(missing)
    }

    pub fn add(&mut self, space: Space, name: &'s str, mut meaning: Meaning) {
        if let Meaning::Field(later) = &mut meaning
            && let Some(Meaning::Field(earlier)) = self.names.get(&(space, name))
        {
            later.splice(..0, earlier.iter().copied());
            later.drain(..later.len().saturating_sub(RIVAL_RECORDS));
        }
        self.names.insert((space, name), meaning);
    }

    pub fn add_exception(&mut self, name: &'s str, meaning: Meaning) {
        self.add(Space::Constructor, name, meaning.clone());
        self.add(Space::Exception, name, meaning);
    }

    /// Adds a module's names.
    pub fn open(&mut self, module: &Self) {
        if module.hidden_on.is_some() {
            self.clone_from(module);
            return;
        }
        for (space, name, meaning) in module.entries() {
            self.add(space, name, meaning.clone());
        }
    }

    /// The names of a module that is opened on this line, and may define anything.
    pub fn unknown(line: usize) -> Self {
        let (names, hidden_on) = (OrdMap::new(), Some(line));
        Self { names, hidden_on }
    }

    pub fn size(&self) -> usize {
        self.names.len()
    }

    pub fn entries(&self) -> impl Iterator<Item = (Space, &'s str, &Meaning)> {
        (self.names.iter()).map(|(&(space, name), meaning)| (space, name, meaning))
    }
}
