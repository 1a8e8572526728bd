//! P's values as O sees them, with names in place of what is not data.

use super::machine::{Halt, Machine};
use super::names::{Meaning, Names};
use super::value::{Value, ill_typed};
use crate::limits::with_stack;
use crate::model::{self, Name};
use crate::syntax::{Declaration, InstanceId, Type};

/// One action of P's in the making. Each part that it shows costs the machine a step.
pub struct Disclosure<'a, 'p> {
    pub machine: &'a mut Machine<'p>,
    pub names: &'a mut Names<'p>,
}

impl<'p> Disclosure<'_, 'p> {
    pub fn value(&mut self, value: Value, ty: &'p Type) -> Result<model::Value, Halt> {
        self.machine.fuel.spend()?;
        Ok(match (value, ty) {
            (hidden, Type::Abstract(_)) => {
                model::Value::Abstract(self.names.introduce(Meaning::PAbstract(hidden), ty, None))
            }
            (Value::Unit, _) => model::Value::Unit,
            (Value::Bool(b), _) => model::Value::Bool(b),
            (Value::Int(n), _) => model::Value::Int(n),
            (Value::String(text), _) => model::Value::String((*text).into()),
            (data, Type::Data(id)) => with_stack(|| self.data(data, *id))?,
            (Value::Tuple(_, items), Type::Tuple(types)) => {
                let parts = items.iter().zip(types.iter());
                let parts = parts.map(|(item, ty)| self.value(item.clone(), ty));
                model::Value::Tuple(parts.collect::<Result<_, _>>()?)
            }
            (Value::List(list), Type::List(ty)) => {
                let items = list.map(|item| self.value(item, ty));
                model::Value::list(items.collect::<Result<_, _>>()?)
            }
            (Value::Location(place), Type::Ref(content)) => {
                self.cell(place, Meaning::Cell, content)
            }
            (Value::Continuation(target), Type::Cont(argument)) => {
                let meaning = Meaning::PCaptured(target);
                model::Value::Cont(self.names.introduce(meaning, argument, None))
            }
            (function, Type::Fun(argument, result)) => {
                let meaning = Meaning::PFunction(function);
                model::Value::Fun(self.names.introduce(meaning, argument, Some(result)))
            }
            _ => ill_typed(),
        })
    }

    /// A variant, a record or an exception.
    pub fn data(&mut self, value: Value, id: InstanceId) -> Result<model::Value, Halt> {
        let program = self.machine.program;
        let instance = program.instance(id);
        Ok(match (value, program.declaration(instance.declaration)) {
            (local @ Value::Exception(..), _) => {
                let meaning = Meaning::PException(local);
                model::Value::Abstract(self.names.introduce(meaning, &Type::Unit, None))
            }
            (Value::Variant(constructor, argument), Declaration::Variant(constructors)) => {
                let at = constructor.number as usize;
                let argument = argument
                    .map(|argument| self.value((*argument).clone(), &instance.parts[at]))
                    .transpose()?;
                model::Value::Variant(constructors[at].name.clone(), argument.map(Box::new))
            }
            (Value::Tuple(_, items), Declaration::Record(labels)) => {
                let mut fields = Vec::new();
                for (at, (item, ty)) in items.iter().zip(&instance.parts).enumerate() {
                    let shown = match ty {
                        Type::Ref(content) if instance.mutable.contains(&at) => {
                            self.cell(item.place(), Meaning::Field, content)
                        }
                        _ => self.value(item.clone(), ty)?,
                    };
                    fields.push((labels[at].clone(), shown));
                }
                let record = model::Value::Record(fields);
                self.names.note_record(id, instance, &record);
                record
            }
            _ => ill_typed(),
        })
    }

    /// The contents of the shared cells, and of those that turn up in them.
    pub fn heap(&mut self) -> Result<Vec<(Name, model::Value)>, Halt> {
        let mut heap = Vec::new();
        while let Some(&(name, place, ty)) = self.names.cells.get(heap.len()) {
            heap.push((name, self.value(self.machine.heap[place].clone(), ty)?));
        }
        Ok(heap)
    }

    fn cell(&mut self, place: usize, sort: fn(usize) -> Meaning, ty: &'p Type) -> model::Value {
        let known = self.names.at(place);
        model::Value::Ref(known.unwrap_or_else(|| self.names.introduce(sort(place), ty, None)))
    }
}
