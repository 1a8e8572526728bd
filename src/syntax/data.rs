//! Variants and records, as the layers below need them: their names, and their instances.

use super::Type;

/// A place in [`super::Program::declarations`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DeclarationId(pub u32);

/// A place in [`super::Program::instances`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct InstanceId(pub u32);

/// What all the instances of a declared type have in common. Aliases leave no trace.
#[derive(Clone, Debug)]
pub enum Declaration {
    Variant(Vec<Constructor>),
    /// The fields' names, in the order declared.
    Record(Vec<String>),
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: String,
    /// 0 without an argument, n if that is declared as a tuple of n, and otherwise 1.
    pub arity: usize,
}

/// A constructor, by its place in its declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ConstructorId {
    pub declaration: DeclarationId,
    pub number: u32,
}

/// A declared type with its parameters filled in.
///
/// Only types whose values could cross the boundary have one. Each constructor of each has
/// a value of at most `limits::BOUNDARY_SIZE` parts.
#[derive(Clone, Debug)]
pub struct Instance {
    pub declaration: DeclarationId,
    /// The type of each constructor's argument, which is `unit` if it has none, or of each field.
    pub parts: Vec<Type>,
    /// The places of the mutable fields, whose types in `parts` are references.
    pub mutable: Vec<usize>,
}
