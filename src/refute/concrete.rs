//! Turns a symbolic trace and a model into a concrete trace.

use crate::logic::Model;
use crate::lts::{Code, Form, Position, TypeId, Value, unpack};
use crate::model::{self, Action, Name, Trace};

/// The position's trace, with the model's values for its unknowns.
pub fn trace(code: &Code, position: &Position, model: &Model) -> Option<Trace> {
    let mut values = Values {
        code,
        model,
        names: 0,
    };
    let assignment = code.free.iter().zip(position.assignment.iter());
    let assignment = assignment
        .map(|(&ty, value)| values.value(ty, value))
        .collect::<Option<_>>()?;
    let mut actions = Vec::new();
    for played in &position.actions {
        let (ty, value) = &played.value;
        actions.push(Action {
            name: played.name,
            value: values.value(*ty, value)?,
            kind: played.kind.map(|_| values.name()),
        });
    }
    Some(Trace {
        assignment,
        actions,
    })
}

struct Values<'a> {
    code: &'a Code,
    model: &'a Model,
    names: u32,
}

impl Values<'_> {
    fn name(&mut self) -> Name {
        self.names += 1;
        Name(self.names)
    }

    fn value(&mut self, ty: TypeId, value: &Value) -> Option<model::Value> {
        Some(match self.code.boundary.form(ty) {
            Form::Unit => model::Value::Unit,
            Form::Fun(..) => model::Value::Fun(self.name()),
            Form::Int => model::Value::Int(self.model.number(value.term()?)?),
            Form::Bool => model::Value::Bool(self.model.number(value.term()?)?.is_one()),
            Form::Tuple(types) => {
                let parts = types
                    .iter()
                    .zip(value.items())
                    .map(|(&ty, part)| self.value(ty, part));
                model::Value::Tuple(parts.collect::<Option<_>>()?)
            }
            Form::List(item) => {
                let (mut items, mut rest) = (Vec::new(), value.clone());
                while let [head, tail] = &self.fields(&rest)?[..] {
                    items.push(self.value(*item, head)?);
                    rest = tail.clone();
                }
                model::Value::list(items)
            }
        })
    }

    /// The head and the tail of a list, or nothing if it is empty.
    fn fields(&self, list: &Value) -> Option<Vec<Value>> {
        let Some(term) = list.term() else {
            return Some(list.items().to_vec());
        };
        let list = self.model.value(term)?;
        Some(unpack(list.as_constructed()?.0, &list))
    }
}
