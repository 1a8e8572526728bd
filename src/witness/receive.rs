//! O's values as the term gets them, if O may supply them.

use super::machine::Machine;
use super::names::{Entry, Meaning, Names, Scope, first_field};
use super::shared::{List, Shared};
use super::value::{Continuation, Value};
use crate::limits::with_stack;
use crate::model::{self, Name};
use crate::syntax::{ConstructorId, Declaration, InstanceId, Type};

/// One action of O's, or the assignment, as it is taken in. Each method fails unless the value has
/// the type, its new names are the next fresh ones, and O may use the others.
pub struct Reception<'a, 'p> {
    pub machine: &'a mut Machine<'p>,
    pub names: &'a mut Names<'p>,
    pub scope: Scope,
    /// Whether O has only the names in its view, and the shared cells.
    pub is_confined: bool,
}

impl<'p> Reception<'_, 'p> {
    pub fn value(&mut self, value: &model::Value, ty: &'p Type) -> Option<Value> {
        Some(match (value, ty) {
            (model::Value::Unit, Type::Unit) => Value::Unit,
            (model::Value::Bool(b), Type::Bool) => Value::Bool(*b),
            (model::Value::Int(n), Type::Int) => Value::Int(n.clone()),
            (model::Value::String(text), Type::String) => Value::String(text.as_str().into()),
            (data, Type::Data(id)) => with_stack(|| self.data(data, *id))?,
            (model::Value::Tuple(items), Type::Tuple(types)) if items.len() == types.len() => {
                let parts = items.iter().zip(types.iter());
                let parts = parts.map(|(item, ty)| self.value(item, ty));
                Value::Tuple(None, Shared::new(parts.collect::<Option<_>>()?))
            }
            (model::Value::List(items, _), Type::List(ty)) => {
                let items = items.iter().map(|item| self.value(item, ty));
                let mut list = List::EMPTY;
                for item in items.collect::<Option<Vec<_>>>()?.into_iter().rev() {
                    list.push(item);
                }
                Value::List(list)
            }
            (model::Value::Fun(name), Type::Fun(argument, result)) => {
                Value::Name(self.introduce(*name, argument, Some(result))?)
            }
            (model::Value::Cont(name), Type::Cont(argument)) => {
                Value::Continuation(Continuation::to(self.introduce(*name, argument, None)?))
            }
            (model::Value::Ref(name), Type::Ref(content)) => match self.names.get(*name) {
                None => self.new_cell(*name, Meaning::Cell, content)?,
                Some(entry) => match entry.meaning {
                    Meaning::Cell(place) if *entry.argument == **content => Value::Location(place),
                    _ => return None,
                },
            },
            (model::Value::Abstract(name), Type::Abstract(_)) => {
                let entry = self.held(*name).filter(|entry| entry.argument == ty)?;
                let Meaning::PAbstract(hidden) = &entry.meaning else {
                    return None;
                };
                hidden.clone()
            }
            _ => return None,
        })
    }

    /// A variant, a record or an exception.
    pub fn data(&mut self, value: &model::Value, id: InstanceId) -> Option<Value> {
        let program = self.machine.program;
        let instance = program.instance(id);
        let declaration = instance.declaration;
        match (value, program.declaration(declaration)) {
            (model::Value::Abstract(name), _) if id == program.exn => {
                match &self.held(*name)?.meaning {
                    Meaning::PException(local) => Some(local.clone()),
                    _ => None,
                }
            }
            (model::Value::Variant(name, argument), Declaration::Variant(constructors)) => {
                let at = constructors.iter().position(|each| each.name == *name)?;
                let argument = match (argument, constructors[at].arity) {
                    (None, 0) => None,
                    (Some(given), 1..) => Some(self.value(given, &instance.parts[at])?),
                    _ => return None,
                };
                let constructor = ConstructorId {
                    declaration,
                    number: at as u32,
                };
                Some(Value::Variant(constructor, argument.map(Shared::new)))
            }
            (model::Value::Record(fields), Declaration::Record(labels))
                if fields.iter().map(|field| &field.0).eq(labels) =>
            {
                let fields = Shared::new(self.fields(value, id)?);
                Some(Value::Tuple(Some(declaration), fields))
            }
            _ => None,
        }
    }

    /// Sets all the shared cells, with those that turn up in their contents.
    pub fn heap(&mut self, heap: &[(Name, model::Value)]) -> Option<()> {
        for (at, (given, content)) in heap.iter().enumerate() {
            let &(_, place, ty) = self.names.cells.get(at).filter(|cell| cell.0 == *given)?;
            self.machine.heap[place] = self.value(content, ty)?;
        }
        (heap.len() == self.names.cells.len()).then_some(())
    }

    /// Adds one of O's functions or continuations.
    pub fn introduce(
        &mut self,
        name: Name,
        argument: &'p Type,
        result: Option<&'p Type>,
    ) -> Option<Name> {
        let meaning = Meaning::O(self.scope.clone());
        (name == self.names.fresh()).then(|| self.names.introduce(meaning, argument, result))
    }

    /// The mutable fields of a record are all new, unless the whole record has passed before.
    fn fields(&mut self, record: &model::Value, id: InstanceId) -> Option<Vec<Value>> {
        let instance = self.machine.program.instance(id);
        let known = first_field(instance, record).and_then(|first| self.names.records.get(&first));
        let is_new = match known {
            Some((own, before)) => (*own == id && are_alike(before, record)).then_some(false)?,
            None => true,
        };
        let mut fields = Vec::new();
        for (at, part) in record.children().zip(&instance.parts).enumerate() {
            fields.push(match part {
                (model::Value::Ref(name), Type::Ref(content)) if instance.mutable.contains(&at) => {
                    match self.names.get(*name).map(|entry| &entry.meaning) {
                        Some(&Meaning::Field(place)) if !is_new => Value::Location(place),
                        _ => self.new_cell(*name, Meaning::Field, content)?,
                    }
                }
                (item, ty) => self.value(item, ty)?,
            });
        }
        self.names.note_record(id, instance, record);
        Some(fields)
    }

    /// Its content comes with the action's heap.
    fn new_cell(&mut self, name: Name, sort: fn(usize) -> Meaning, ty: &'p Type) -> Option<Value> {
        let place = self.machine.heap.len();
        (name == self.names.fresh()).then(|| {
            self.machine.heap.push(Value::Unit);
            self.names.introduce(sort(place), ty, None);
            Value::Location(place)
        })
    }

    fn held(&self, name: Name) -> Option<&Entry<'p>> {
        let is_held = !self.is_confined || self.scope.view.contains(&name);
        self.names.get(name).filter(|_| is_held)
    }
}

/// Whether the two have the same data and cells. Other names change each time that a value passes.
fn are_alike(first: &model::Value, second: &model::Value) -> bool {
    use model::Value::{Abstract, Cont, Fun};
    first.parts().zip(second.parts()).all(|pair| match pair {
        (Fun(_), Fun(_)) | (Cont(_), Cont(_)) | (Abstract(_), Abstract(_)) => true,
        (first, second) => first.has_head_of(second),
    })
}
