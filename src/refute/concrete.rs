//! Turns a symbolic trace and a model into a concrete trace.

use dashu_int::IBig;

use crate::logic::Model;
use crate::lts::{Code, Form, Position, Tag, TypeId, Value};
use crate::model::{AbstractValue, Action, Name, Trace};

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
        let value = values.value(played.ty, &played.value)?;
        actions.push(Action {
            name: played.name,
            value,
            cont: played.cont.map(|_| values.name()),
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

    fn value(&mut self, ty: TypeId, value: &Value) -> Option<AbstractValue> {
        Some(match self.code.boundary.form(ty) {
            Form::Unit => AbstractValue::Unit,
            Form::Fun(..) => AbstractValue::Fun(self.name()),
            Form::Int | Form::Bool => {
                self.decode(ty, self.model.term_with_defaults(value.term()?)?)
            }
            Form::Tuple(types) => {
                let parts = types
                    .iter()
                    .zip(value.items())
                    .map(|(&ty, part)| self.value(ty, part));
                AbstractValue::Tuple(parts.collect::<Option<_>>()?)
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
                AbstractValue::List(items)
            }
        })
    }

    fn decode(&mut self, ty: TypeId, mut number: IBig) -> AbstractValue {
        match self.code.boundary.form(ty) {
            Form::Unit | Form::Fun(..) => AbstractValue::Unit,
            Form::Int => AbstractValue::Int(number),
            Form::Bool => AbstractValue::Bool(!number.is_zero()),
            Form::Tuple(types) => {
                let part = |&ty| {
                    let (head, tail) = self.model.list(&number).cloned().unwrap_or_default();
                    number = tail;
                    self.decode(ty, head)
                };
                AbstractValue::Tuple(types.iter().map(part).collect())
            }
            Form::List(item) => {
                let mut items = Vec::new();
                self.unpack(*item, number, &mut items);
                AbstractValue::List(items)
            }
        }
    }

    fn unpack(&mut self, item: TypeId, mut list: IBig, items: &mut Vec<AbstractValue>) {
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
