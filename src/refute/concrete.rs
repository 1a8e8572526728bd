//! Turns a symbolic trace and a model into a concrete trace.

use dashu_int::IBig;

use crate::logic::Model;
use crate::lts::{Code, Form, Position, Tag, TypeId, Value};
use crate::model::{self, Action, Name, Trace};

/// With `spread`, lists that the model tells apart only by number get different lengths.
pub fn trace(code: &Code, position: &Position, model: &Model, spread: bool) -> Option<Trace> {
    let mut values = Values {
        code,
        model,
        names: 0,
        undescribed: spread.then(Vec::new),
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
    /// The lists met so far that are not empty and that the model says no more of.
    undescribed: Option<Vec<IBig>>,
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
            Form::Int | Form::Bool => {
                self.decode(ty, self.model.term_with_defaults(value.term()?)?)
            }
            Form::Tuple(types) => {
                let parts = types
                    .iter()
                    .zip(value.items())
                    .map(|(&ty, part)| self.value(ty, part));
                model::Value::Tuple(parts.collect::<Option<_>>()?)
            }
            Form::List(item) => {
                let (mut items, mut rest) = (Vec::new(), value);
                while let (Some(Tag::Cons), [head, tail]) = (rest.tag(), rest.items()) {
                    items.push(self.value(*item, head)?);
                    rest = tail;
                }
                self.unpack(
                    *item,
                    self.model.term_with_defaults(rest.term()?)?,
                    &mut items,
                );
                model::Value::list(items)
            }
        })
    }

    fn decode(&mut self, ty: TypeId, mut number: IBig) -> model::Value {
        match self.code.boundary.form(ty) {
            Form::Unit | Form::Fun(..) => model::Value::Unit,
            Form::Int => model::Value::Int(number),
            Form::Bool => model::Value::Bool(!number.is_zero()),
            Form::Tuple(types) => {
                let part = |&ty| {
                    let (head, tail) = self.model.list(&number).cloned().unwrap_or_default();
                    number = tail;
                    self.decode(ty, head)
                };
                model::Value::Tuple(types.iter().map(part).collect())
            }
            Form::List(item) => {
                let mut items = Vec::new();
                self.unpack(*item, number, &mut items);
                model::Value::list(items)
            }
        }
    }

    fn unpack(&mut self, item: TypeId, mut list: IBig, items: &mut Vec<model::Value>) {
        while let Some((head, tail)) = self.model.list(&list).filter(|(_, tail)| *tail < list) {
            items.push(self.decode(item, head.clone()));
            list = tail.clone();
        }
        if list <= IBig::ZERO {
            return;
        }
        let length = self.undescribed.as_mut().map_or(1, |met| {
            if !met.contains(&list) {
                met.push(list.clone());
            }
            (1 + met.iter().take_while(|other| **other != list).count())
                * (1 + self.model.described_lists())
        });
        items.extend(std::iter::repeat_n(self.decode(item, IBig::ZERO), length));
    }
}
