//! The names introduced so far, and the passage of values across the boundary.

use super::machine::{Fuel, Halt};
use super::shared::{List, Shared};
use super::value::{Continuation, Value, ill_typed};
use crate::limits::with_stack;
use crate::model::{self, Name};
use crate::syntax::{ConstructorId, Declaration, InstanceId, Program, Type};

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
    /// A name from a round that the replay leapt over, until an action needs it.
    Skipped,
}

#[derive(Clone)]
pub struct Entry<'p> {
    pub meaning: Meaning,
    /// The type of the values that the name is given.
    pub argument: &'p Type,
    /// The result type of a function, or `None` for a continuation.
    pub result: Option<&'p Type>,
}

impl Entry<'_> {
    pub fn has_type_of(&self, other: &Self) -> bool {
        self.argument == other.argument && self.result == other.result
    }
}

#[derive(Clone)]
pub struct Names<'p> {
    program: &'p Program,
    entries: Vec<Entry<'p>>,
}

impl<'p> Names<'p> {
    pub fn new(program: &'p Program) -> Self {
        let entries = Vec::new();
        Self { program, entries }
    }

    pub fn get(&self, name: Name) -> Option<&Entry<'p>> {
        self.entries.get(name.0 as usize)
    }

    /// Says what a skipped name stands for.
    pub fn define(&mut self, name: Name, meaning: Meaning) {
        self.entries[name.0 as usize].meaning = meaning;
    }

    /// The name that will be introduced next.
    pub fn fresh(&self) -> Name {
        Name(self.entries.len() as u32)
    }

    pub fn introduce(
        &mut self,
        meaning: Meaning,
        argument: &'p Type,
        result: Option<&'p Type>,
    ) -> Name {
        let name = self.fresh();
        self.entries.push(Entry {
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
            (Value::String(text), _) => model::Value::String((*text).into()),
            (data, Type::Data(id)) => with_stack(|| self.disclose_data(data, *id, fuel))?,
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

    fn disclose_data(
        &mut self,
        value: Value,
        id: InstanceId,
        fuel: &mut Fuel,
    ) -> Result<model::Value, Halt> {
        let instance = self.program.instance(id);
        Ok(
            match (value, self.program.declaration(instance.declaration)) {
                (Value::Variant(constructor, argument), Declaration::Variant(constructors)) => {
                    let at = constructor.number as usize;
                    let argument = argument
                        .map(|argument| {
                            self.disclose((*argument).clone(), &instance.parts[at], fuel)
                        })
                        .transpose()?;
                    model::Value::Variant(constructors[at].name.clone(), argument.map(Box::new))
                }
                (Value::Tuple(_, items), Declaration::Record(names)) => {
                    let parts = names.iter().zip(items.iter()).zip(&instance.parts);
                    let fields = parts.map(|((name, item), ty)| {
                        Ok((name.clone(), self.disclose(item.clone(), ty, fuel)?))
                    });
                    model::Value::Record(fields.collect::<Result<_, _>>()?)
                }
                _ => ill_typed(),
            },
        )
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
            (model::Value::String(text), Type::String) => Value::String(text.as_str().into()),
            (data, Type::Data(id)) => with_stack(|| self.receive_data(data, *id, meaning))?,
            (model::Value::Tuple(items), Type::Tuple(types)) if items.len() == types.len() => {
                let parts = items.iter().zip(types.iter());
                let parts = parts.map(|(item, ty)| self.receive(item, ty, meaning));
                Value::Tuple(None, Shared::new(parts.collect::<Option<_>>()?))
            }
            (model::Value::List(items, _), Type::List(ty)) => {
                let items = items.iter().map(|item| self.receive(item, ty, meaning));
                let mut list = List::EMPTY;
                for item in items.collect::<Option<Vec<_>>>()?.into_iter().rev() {
                    list.push(item);
                }
                Value::List(list)
            }
            (model::Value::Fun(name), Type::Fun(argument, result)) if *name == self.fresh() => {
                Value::Name(self.introduce(meaning.clone(), argument, Some(result)))
            }
            _ => return None,
        })
    }

    fn receive_data(
        &mut self,
        value: &model::Value,
        id: InstanceId,
        meaning: &Meaning,
    ) -> Option<Value> {
        let instance = self.program.instance(id);
        let declaration = instance.declaration;
        match (value, self.program.declaration(declaration)) {
            (model::Value::Variant(name, argument), Declaration::Variant(constructors)) => {
                let at = constructors.iter().position(|each| each.name == *name)?;
                let argument = match (argument, constructors[at].arity) {
                    (None, 0) => None,
                    (Some(given), 1..) => {
                        Some(self.receive(given, &instance.parts[at], meaning)?)
                    }
                    _ => return None,
                };
                let constructor = ConstructorId {
                    declaration,
                    number: at as u32,
                };
                Some(Value::Variant(constructor, argument.map(Shared::new)))
            }
            (model::Value::Record(fields), Declaration::Record(names))
                if fields.iter().map(|field| &field.0).eq(names) =>
            {
                let parts = value.children().zip(&instance.parts);
                let parts = parts.map(|(item, ty)| self.receive(item, ty, meaning));
                let parts = parts.collect::<Option<_>>()?;
                Some(Value::Tuple(Some(declaration), Shared::new(parts)))
            }
            _ => None,
        }
    }
}
