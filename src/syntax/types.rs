//! Simple types.

use std::sync::Arc;

use super::InstanceId;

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
}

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
    /// The outermost constructor, and the types under it.
    pub(super) fn split(&self) -> (Head, Vec<&Type>) {
        match self {
            Type::Unit => (Head::Unit, Vec::new()),
            Type::Int => (Head::Int, Vec::new()),
            Type::Bool => (Head::Bool, Vec::new()),
            Type::String | Type::Data(_) => todo!(),
            Type::Ref(inner) => (Head::Ref, vec![inner]),
            Type::Cont(inner) => (Head::Cont, vec![inner]),
            Type::List(inner) => (Head::List, vec![inner]),
            Type::Tuple(parts) => (Head::Tuple, parts.iter().collect()),
            Type::Fun(from, to) => (Head::Fun, vec![from, to]),
        }
    }

    /// Undoes [`Self::split`], with `unit` for an unknown.
    pub(super) fn assemble(head: Head, parts: Vec<Type>) -> Type {
        let part = |index: usize| Arc::new(parts[index].clone());
        match head {
            Head::Unknown(_) | Head::Unit => Type::Unit,
            Head::Int => Type::Int,
            Head::Bool => Type::Bool,
            Head::Ref => Type::Ref(part(0)),
            Head::Cont => Type::Cont(part(0)),
            Head::List => Type::List(part(0)),
            Head::Fun => Type::Fun(part(0), part(1)),
            Head::Tuple => Type::Tuple(parts.into()),
        }
    }
}
