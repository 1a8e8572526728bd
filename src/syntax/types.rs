//! Simple types.

use std::sync::Arc;

/// A type of the core language. Parts are shared, so a type inside a term may be far larger
/// written out than it is in memory; boundary types are always small enough to walk.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Unit,
    Int,
    Bool,
    Ref(Arc<Type>),
    Cont(Arc<Type>),
    List(Arc<Type>),
    Tuple(Arc<[Type]>),
    Fun(Arc<Type>, Arc<Type>),
}
