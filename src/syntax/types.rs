//! The types of the core language.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{DeclarationId, InstanceId, Program};

/// A type of the core language. Parts are shared, so a type inside a term may be far larger
/// written out than it is in memory; boundary types are always small enough to walk.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Unit,
    Int,
    Bool,
    String,
    Ref(Arc<Type>),
    Cont(Arc<Type>),
    List(Arc<Type>),
    Tuple(Arc<[Type]>),
    Fun(Arc<Type>, Arc<Type>),
    /// A variant or a record.
    Data(InstanceId),
    /// A place in [`Program::abstract_types`]. Only the boundary has these: inside each term, the
    /// values have the type that represents them.
    Abstract(u32),
}

/// A type's outermost constructor.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Head {
    /// Not inferred yet. The number tells one unknown from another.
    Unknown(u32),
    Unit,
    Int,
    /// Only OCaml modules have it. The core knows it as `int`.
    Char,
    Bool,
    String,
    Ref,
    Cont,
    List,
    Tuple,
    Fun,
    /// A function whose parameter has the label of this number. The core knows it as any other.
    Labelled(u32),
    /// Its parts are the arguments.
    Data(DeclarationId),
}

/// The types that need no declaration, each with the number of its parameters.
pub const BUILT_IN: [(&str, Head, usize); 7] = [
    ("unit", Head::Unit, 0),
    ("int", Head::Int, 0),
    ("bool", Head::Bool, 0),
    ("string", Head::String, 0),
    ("ref", Head::Ref, 1),
    ("cont", Head::Cont, 1),
    ("list", Head::List, 1),
];

impl Head {
    /// Its name, if it is in [`BUILT_IN`].
    pub fn name(self) -> Option<&'static str> {
        Some(BUILT_IN.iter().find(|entry| entry.1 == self)?.0)
    }
}

impl Program {
    /// Whether the type holds no function, continuation, exception or abstract type.
    pub fn is_ground(&self, ty: &Type) -> bool {
        self.types_within([ty]).all(|part| match part {
            Type::Fun(..) | Type::Cont(_) | Type::Abstract(_) => false,
            _ => *part != Type::Data(self.exn),
        })
    }

    /// These types, and all that their values can hold, take or give.
    pub(super) fn types_within<'a>(
        &'a self,
        types: impl IntoIterator<Item = &'a Type>,
    ) -> impl Iterator<Item = &'a Type> {
        let (mut pending, mut seen) = (Vec::from_iter(types), FxHashSet::default());
        std::iter::from_fn(move || {
            let ty = pending.pop()?;
            match ty {
                Type::Data(id) if seen.insert(*id) => pending.extend(&self.instance(*id).parts),
                Type::Data(_) | Type::Abstract(_) => {}
                _ => pending.extend(self.split(ty).1),
            }
            Some(ty)
        })
    }

    /// A type's outermost constructor, and the types under it.
    pub(super) fn split<'a>(&'a self, ty: &'a Type) -> (Head, Vec<&'a Type>) {
        match ty {
            Type::Unit => (Head::Unit, Vec::new()),
            Type::Int => (Head::Int, Vec::new()),
            Type::Bool => (Head::Bool, Vec::new()),
            Type::String => (Head::String, Vec::new()),
            Type::Ref(inner) => (Head::Ref, vec![inner]),
            Type::Cont(inner) => (Head::Cont, vec![inner]),
            Type::List(inner) => (Head::List, vec![inner]),
            Type::Tuple(parts) => (Head::Tuple, parts.iter().collect()),
            Type::Fun(from, to) => (Head::Fun, vec![from, to]),
            Type::Data(id) => {
                let arguments = &self.spelling.arguments[id.0 as usize];
                let head = Head::Data(self.instance(*id).declaration);
                (head, arguments.iter().collect())
            }
            Type::Abstract(at) => {
                let (declaration, arguments) = &self.spelling.abstract_types[*at as usize];
                (Head::Data(*declaration), arguments.iter().collect())
            }
        }
    }
}
