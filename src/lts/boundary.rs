//! The types of what crosses between a term and its context, and the values that O supplies.

use indexmap::IndexSet;

use super::{Tag, Value};
use crate::logic::{Datatype, Definition, Sort, Term};
use crate::syntax::Type;

/// More parts than the type checker allows a boundary type. One inside a term may have far more.
const MOST_PARTS: u32 = 1 << 18;

/// A type's place in a [`Boundary`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(u32);

/// The outermost layer of a boundary type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Unit,
    Int,
    Bool,
    List(TypeId),
    Tuple(Vec<TypeId>),
    Fun(TypeId, TypeId),
}

/// A source of fresh unknowns and fresh function names.
pub trait Supply {
    fn scalar(&mut self, sort: Sort) -> Term;
    fn function(&mut self, ty: TypeId) -> Value;
}

/// The types of the boundary, and of the terms' empty lists.
#[derive(Debug, Default)]
pub struct Boundary(IndexSet<Form>);

impl Boundary {
    /// `None` if values of the type could not cross.
    pub(super) fn add(&mut self, ty: &Type) -> Option<TypeId> {
        self.add_within(ty, &mut { MOST_PARTS })
    }

    fn add_within(&mut self, ty: &Type, parts: &mut u32) -> Option<TypeId> {
        *parts = parts.checked_sub(1)?;
        let mut add = |ty: &Type| self.add_within(ty, parts);
        let form = match ty {
            Type::Ref(_) | Type::Cont(_) => return None,
            Type::String | Type::Data(_) => todo!(),
            Type::Unit => Form::Unit,
            Type::Int => Form::Int,
            Type::Bool => Form::Bool,
            Type::List(item) => Form::List(add(item)?),
            Type::Tuple(types) => Form::Tuple(types.iter().map(add).collect::<Option<_>>()?),
            Type::Fun(from, to) => Form::Fun(add(from)?, add(to)?),
        };
        Some(TypeId(self.0.insert_full(form).0 as u32))
    }

    pub fn form(&self, ty: TypeId) -> &Form {
        &self.0[ty.0 as usize]
    }

    /// The sort of the type's values, if they are data.
    pub fn sort(&self, ty: TypeId) -> Option<Sort> {
        let definition = match self.form(ty) {
            Form::Fun(..) => return None,
            Form::Int => return Some(Sort::Int),
            Form::Bool => return Some(Sort::Bool),
            Form::Unit => Definition::Tuple([].into()),
            Form::List(item) => Definition::List(self.sort(*item)?),
            Form::Tuple(types) => Definition::Tuple(
                types
                    .iter()
                    .map(|&ty| self.sort(ty))
                    .collect::<Option<_>>()?,
            ),
        };
        Some(Sort::Data(Datatype::new(definition)))
    }

    /// The empty list of a type, if that type is known.
    pub fn nil(&self, ty: Option<TypeId>) -> Value {
        match ty.and_then(|ty| self.sort(ty)) {
            Some(sort) => Value::Scalar(sort, sort.sample(0)),
            None => Value::node(Tag::Nil, Vec::new()),
        }
    }

    /// What a name of this type takes and, if it is a function, what it gives.
    pub fn signature(&self, name: Tag) -> Option<(TypeId, Option<TypeId>)> {
        match name {
            Tag::Continuation(ty) => Some((ty, None)),
            Tag::Function { ty, .. } => {
                let Form::Fun(from, to) = *self.form(ty) else {
                    return None;
                };
                Some((from, Some(to)))
            }
            Tag::Tuple | Tag::Cons | Tag::Nil | Tag::Closure(_) | Tag::Frame(_) | Tag::Caller => {
                None
            }
        }
    }

    /// The most general value of a type.
    pub fn supply(&self, ty: TypeId, source: &mut impl Supply) -> Value {
        match self.form(ty) {
            Form::Unit => Value::Unit,
            // The type checker keeps lists of functions, which have no sort, off the boundary.
            Form::Int | Form::Bool | Form::List(_) => {
                self.sort(ty).map_or(Value::Forgotten, |sort| {
                    Value::Scalar(sort, source.scalar(sort))
                })
            }
            Form::Tuple(parts) => Value::node(
                Tag::Tuple,
                parts
                    .iter()
                    .map(|&part| self.supply(part, source))
                    .collect(),
            ),
            Form::Fun(..) => source.function(ty),
        }
    }

    pub fn has_functions(&self, ty: TypeId) -> bool {
        !self.functions(ty, [&Value::Unit; 2]).is_empty()
    }

    /// The functions in each side's value, from left to right. A side that has dropped out
    /// gives `Unit` throughout.
    pub fn functions(&self, ty: TypeId, values: [&Value; 2]) -> Vec<(TypeId, [Value; 2])> {
        match self.form(ty) {
            Form::Fun(..) => vec![(ty, values.map(Value::clone))],
            Form::Tuple(parts) => {
                let part = |(at, &ty)| {
                    self.functions(
                        ty,
                        values.map(|value| value.items().get(at).unwrap_or(value)),
                    )
                };
                parts.iter().enumerate().flat_map(part).collect()
            }
            Form::Unit | Form::Int | Form::Bool | Form::List(_) => Vec::new(),
        }
    }
}
