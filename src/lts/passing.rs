//! How the values of each boundary type pass between a term and its context.

use super::boundary::{Boundary, Form};
use super::{Tag, TypeId, Value};

/// What a name of some type stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    /// With what it takes and gives.
    Function(TypeId, TypeId),
    /// With what it takes.
    Continuation(TypeId),
    /// With what it holds.
    Cell(TypeId),
    /// A value of an abstract type, or an exception that only P can name.
    Abstract,
}

/// What a type's values hold, beyond data and names that are always fresh.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Holds {
    pub cells: bool,
    pub local_exceptions: bool,
    /// Whether the type mentions an abstract one, even under an arrow. It is then not the type that
    /// either term gives to its values.
    pub abstract_types: bool,
}

/// Which parts of a value from O are chosen among finitely many, and not left unknown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choices {
    AbstractValues,
    AbstractValuesAndCells,
}

impl Boundary {
    /// `None` for data.
    pub fn passing(&self, ty: TypeId) -> Option<Passing> {
        Some(match *self.form(ty) {
            Form::Fun(from, to) => Passing::Function(from, to),
            Form::Cont(from) => Passing::Continuation(from),
            Form::Cell { content, .. } => Passing::Cell(content),
            Form::Abstract(..) | Form::LocalException => Passing::Abstract,
            Form::Int
            | Form::Bool
            | Form::String
            | Form::List(_)
            | Form::Tuple(_)
            | Form::Data(_) => {
                return None;
            }
        })
    }

    /// What a name takes and, if it is a function, what it gives. `None` if it takes nothing.
    pub fn signature(&self, name: Tag) -> Option<(TypeId, Option<TypeId>)> {
        if let Tag::Continuation(ty) = name {
            return Some((ty, None));
        }
        match self.passing(name.named_type()?)? {
            Passing::Function(from, to) => Some((from, Some(to))),
            Passing::Continuation(from) => Some((from, None)),
            Passing::Cell(_) | Passing::Abstract => None,
        }
    }

    /// Whether to use the name is to ask a question.
    pub fn is_function(&self, name: Option<Tag>) -> bool {
        matches!(name.and_then(|tag| self.signature(tag)), Some((_, Some(_))))
    }

    /// What a cell of this type holds.
    pub fn content(&self, ty: TypeId) -> Option<TypeId> {
        let Passing::Cell(content) = self.passing(ty)? else {
            return None;
        };
        Some(content)
    }

    /// What the shared cell with this name holds.
    pub fn content_of(&self, cell: &Value) -> Option<TypeId> {
        self.content(cell.as_name()?.0)
    }

    pub fn is_continuation(&self, ty: TypeId) -> bool {
        matches!(self.passing(ty), Some(Passing::Continuation(_)))
    }

    pub fn is_abstract(&self, ty: TypeId) -> bool {
        self.passing(ty) == Some(Passing::Abstract)
    }

    /// The name of an abstract type, as the signature has it.
    pub fn abstract_name(&self, ty: TypeId) -> Option<&str> {
        let Form::Abstract(_, name) = self.form(ty) else {
            return Some("exn").filter(|_| self.is_abstract(ty));
        };
        Some(name)
    }

    /// Whether the type's values are names, or can hold some.
    pub fn has_names(&self, ty: TypeId) -> bool {
        self.passing(ty).is_some() || self.sort(ty).has_names()
    }

    /// Whether O has choices to make in a value of the type.
    pub fn has_choices(&self, ty: TypeId, choices: Choices) -> bool {
        let holds = self.holds(ty);
        let cells = holds.cells && choices == Choices::AbstractValuesAndCells;
        match self.passing(ty) {
            Some(Passing::Function(..) | Passing::Continuation(_)) => false,
            Some(Passing::Cell(_)) => cells,
            Some(Passing::Abstract) | None => {
                cells || holds.abstract_types || holds.local_exceptions
            }
        }
    }

    /// Whether only functions and data pass, as in the paper.
    pub fn is_plain(&self) -> bool {
        !(self.has_cells || self.has_continuations || self.has_abstract_values)
    }

    /// Whether the terms give another type to its values.
    pub(super) fn mentions_abstract_type(&self, ty: TypeId) -> bool {
        self.holds(ty).abstract_types
    }

    fn holds(&self, ty: TypeId) -> Holds {
        self.holds.get(ty.0 as usize).copied().unwrap_or_default()
    }

    /// Works out what each of the types so far holds.
    pub(super) fn survey(&mut self) {
        let any = |is: fn(&Form) -> bool| self.all().any(|ty| is(self.form(ty)));
        (
            self.has_cells,
            self.has_continuations,
            self.has_abstract_values,
        ) = (
            any(|form| matches!(form, Form::Cell { .. })),
            any(|form| matches!(form, Form::Cont(_))),
            any(|form| matches!(form, Form::Abstract(..) | Form::LocalException)),
        );
        while !self.is_plain() {
            let next = Vec::from_iter(self.all().map(|ty| self.gather(ty)));
            if next == std::mem::replace(&mut self.holds, next.clone()) {
                break;
            }
        }
    }

    /// What a type holds, by what is known of its parts.
    fn gather(&self, ty: TypeId) -> Holds {
        let abstracts = |ty| self.holds(ty).abstract_types;
        let mut holds = Holds::default();
        match *self.form(ty) {
            Form::Fun(from, to) => holds.abstract_types = abstracts(from) || abstracts(to),
            Form::Cont(from) => holds.abstract_types = abstracts(from),
            Form::Cell { content, .. } => {
                (holds.cells, holds.abstract_types) = (true, abstracts(content))
            }
            Form::Abstract(..) => holds.abstract_types = true,
            Form::LocalException => holds.local_exceptions = true,
            Form::Int
            | Form::Bool
            | Form::String
            | Form::List(_)
            | Form::Tuple(_)
            | Form::Data(_) => {
                for field in self
                    .constructors(ty)
                    .concat()
                    .into_iter()
                    .chain(self.local_exceptions(ty))
                {
                    let inner = self.holds(field);
                    holds.cells |= inner.cells;
                    holds.local_exceptions |= inner.local_exceptions;
                    holds.abstract_types |= inner.abstract_types;
                }
            }
        }
        holds
    }
}
