//! The types of what crosses between a term and its context, and the values that O supplies.

use rustc_hash::FxHashMap;

use super::{Tag, Value};
use crate::logic::{Sort, Term};
use crate::syntax::Type;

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

#[derive(Debug, Default)]
pub struct Boundary {
    forms: Vec<Form>,
    ids: FxHashMap<Form, TypeId>,
}

impl Boundary {
    pub(super) fn add(&mut self, ty: &Type) -> TypeId {
        let form = match ty {
            // The type checker keeps references and continuations off the boundary.
            Type::Unit | Type::Ref(_) | Type::Cont(_) => Form::Unit,
            Type::Int => Form::Int,
            Type::Bool => Form::Bool,
            Type::List(item) => Form::List(self.add(item)),
            Type::Tuple(parts) => Form::Tuple(parts.iter().map(|part| self.add(part)).collect()),
            Type::Fun(from, to) => Form::Fun(self.add(from), self.add(to)),
        };
        *self.ids.entry(form).or_insert_with_key(|form| {
            self.forms.push(form.clone());
            TypeId(self.forms.len() as u32 - 1)
        })
    }

    pub fn form(&self, ty: TypeId) -> &Form {
        &self.forms[ty.0 as usize]
    }

    /// What a name of this type takes and, if it is a function, what it gives.
    pub fn signature(&self, name: Tag) -> Option<(TypeId, Option<TypeId>)> {
        match name {
            Tag::Continuation(ty) => Some((ty, None)),
            Tag::Function { ty, .. } => match *self.form(ty) {
                Form::Fun(from, to) => Some((from, Some(to))),
                _ => None,
            },
            _ => None,
        }
    }

    /// The most general value of a type.
    pub fn supply(&self, ty: TypeId, source: &mut impl Supply) -> Value {
        let mut scalar = |sort| Value::Scalar(sort, source.scalar(sort));
        match self.form(ty) {
            Form::Unit => Value::Unit,
            Form::Int => scalar(Sort::Int),
            Form::Bool => scalar(Sort::Bool),
            Form::List(_) => scalar(Sort::List),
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
        match self.form(ty) {
            Form::Tuple(parts) => parts.iter().any(|&part| self.has_functions(part)),
            form => matches!(form, Form::Fun(..)),
        }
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
            _ => Vec::new(),
        }
    }
}
