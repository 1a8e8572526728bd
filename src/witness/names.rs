//! The names introduced so far, and the passage of values across the boundary.

use super::machine::{Fuel, Halt};
use super::shared::{List, Shared};
use super::value::{Continuation, Value, ill_typed};
use crate::model::{self, Name};
use crate::syntax::Type;

/// What O may use at some point of a trace.
#[derive(Clone, Default)]
pub struct Scope {
    /// The paper's O-visible names. Views share their parts, since a long trace has one for each
    /// of O's names.
    pub view: imbl::OrdSet<Name>,
    /// The paper's top_O: the continuation that O would answer next, if any is pending.
    pub top: Option<Name>,
}

/// What a name stands for.
#[derive(Clone)]
pub enum Meaning {
    PFunction(Value),
    PContinuation(Continuation),
    /// One of O's names, with the scope that O had on introducing it.
    O(Scope),
}

#[derive(Clone)]
pub struct Entry<'p> {
    pub meaning: Meaning,
    /// The type of the values that the name is given.
    pub argument: &'p Type,
    /// The result type of a function, or `None` for a continuation.
    pub result: Option<&'p Type>,
}

#[derive(Clone, Default)]
pub struct Names<'p>(Vec<Entry<'p>>);

impl<'p> Names<'p> {
    pub fn get(&self, name: Name) -> Option<&Entry<'p>> {
        self.0.get(name.0 as usize)
    }

    /// The name that will be introduced next.
    pub fn fresh(&self) -> Name {
        Name(self.0.len() as u32)
    }

    pub fn introduce(
        &mut self,
        meaning: Meaning,
        argument: &'p Type,
        result: Option<&'p Type>,
    ) -> Name {
        let name = self.fresh();
        self.0.push(Entry {
            meaning,
            argument,
            result,
        });
        name
    }

    /// Shows one of P's values to O, with a fresh name in place of each function.
    pub fn disclose(
        &mut self,
        value: Value,
        ty: &'p Type,
        fuel: &mut Fuel,
    ) -> Result<model::Value, Halt> {
        fuel.spend()?;
        Ok(match (value, ty) {
            (Value::Unit, _) => model::Value::Unit,
            (Value::Bool(b), _) => model::Value::Bool(b),
            (Value::Int(n), _) => model::Value::Int(n),
            (Value::Tuple(_, items), Type::Tuple(types)) => {
                let parts = items.iter().zip(types.iter());
                let parts = parts.map(|(item, ty)| self.disclose(item.clone(), ty, fuel));
                model::Value::Tuple(parts.collect::<Result<_, _>>()?)
            }
            (Value::List(list), Type::List(ty)) => {
                let items = list.map(|item| self.disclose(item, ty, fuel));
                model::Value::list(items.collect::<Result<_, _>>()?)
            }
            (function, Type::Fun(argument, result)) => {
                let meaning = Meaning::PFunction(function);
                model::Value::Fun(self.introduce(meaning, argument, Some(result)))
            }
            _ => ill_typed(),
        })
    }

    /// Takes in one of O's values, whose function names all get this meaning. Fails unless the
    /// value has the type and its names are the next fresh ones.
    pub fn receive(
        &mut self,
        value: &model::Value,
        ty: &'p Type,
        meaning: &Meaning,
    ) -> Option<Value> {
        Some(match (value, ty) {
            (model::Value::Unit, Type::Unit) => Value::Unit,
            (model::Value::Bool(b), Type::Bool) => Value::Bool(*b),
            (model::Value::Int(n), Type::Int) => Value::Int(n.clone()),
            (model::Value::Tuple(items), Type::Tuple(types)) if items.len() == types.len() => {
                let parts = items.iter().zip(types.iter());
                let parts = parts.map(|(item, ty)| self.receive(item, ty, meaning));
                Value::Tuple(None, Shared::new(parts.collect::<Option<_>>()?))
            }
            (model::Value::List(items, _), Type::List(ty)) => {
                // No list at the boundary holds a function, so the order does not affect names.
                let mut list = List::EMPTY;
                for item in items.iter().rev() {
                    list.push(self.receive(item, ty, meaning)?);
                }
                Value::List(list)
            }
            (model::Value::Fun(name), Type::Fun(argument, result)) if *name == self.fresh() => {
                Value::Name(self.introduce(meaning.clone(), argument, Some(result)))
            }
            _ => return None,
        })
    }
}
