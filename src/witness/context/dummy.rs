//! The value that the context returns when any will do.
//!
//! No trace depends on one, so `diverge` can stand in where a type has no small value.

use dashu_int::IBig;

use super::ocaml::Labels;
use super::words::Words;
use crate::model::Value;
use crate::syntax::{Declaration, InstanceId, Program, Type};

/// The most variants and records that are tried for one value, which could else be huge.
const MOST_DATA: usize = 32;

/// A value whose functions ignore their arguments, and whose cells are new.
pub type Dummy = Value<bool, IBig, Body>;

/// What such a function returns, unless it diverges, or what such a cell holds. Then the label of the
/// function's parameter.
pub struct Body(pub Option<Box<Dummy>>, pub String);

/// A simple value of the type, if one is found. The whole program, which has none, has type unit.
pub fn dummy(words: &Words, ty: Option<&Type>) -> Option<Dummy> {
    let mut maker = Maker {
        program: words.program,
        labels: &words.labels,
        open: Vec::new(),
        data_left: MOST_DATA,
    };
    maker.value(ty.unwrap_or(&Type::Unit))
}

struct Maker<'p> {
    program: &'p Program,
    labels: &'p Labels,
    /// The types of the data around the part that is being made.
    open: Vec<InstanceId>,
    data_left: usize,
}

impl Maker<'_> {
    fn value(&mut self, ty: &Type) -> Option<Dummy> {
        Some(match ty {
            Type::Unit => Value::Unit,
            Type::Int => Value::Int(IBig::ZERO),
            Type::Bool => Value::Bool(false),
            Type::String => Value::String(String::new()),
            Type::List(_) => Value::List(Vec::new(), None),
            Type::Tuple(parts) => Value::Tuple(self.each(parts)?),
            Type::Fun(argument, result) => {
                let label = self.labels.before(argument).into();
                Value::Fun(Body(self.value(result).map(Box::new), label))
            }
            Type::Data(id) => self.data(*id)?,
            Type::Ref(content) => {
                Value::Ref(Body(Some(Box::new(self.value(content)?)), String::new()))
            }
            Type::Cont(_) | Type::Abstract(_) => return None,
        })
    }

    fn each(&mut self, types: &[Type]) -> Option<Vec<Dummy>> {
        types.iter().map(|ty| self.value(ty)).collect()
    }

    fn data(&mut self, id: InstanceId) -> Option<Dummy> {
        let instance = self.program.instance(id);
        let constructors = self.program.constructors(instance.declaration);
        if let Some(constant) = constructors.iter().find(|each| each.arity == 0) {
            return Some(Value::Variant(constant.name.clone(), None));
        }
        if self.open.contains(&id) {
            return None;
        }
        self.data_left = self.data_left.checked_sub(1)?;
        self.open.push(id);
        let made = match self.program.declaration(instance.declaration) {
            Declaration::Record(labels) => {
                let fields = instance.parts.iter().enumerate().map(|(at, ty)| match ty {
                    Type::Ref(content) if instance.mutable.contains(&at) => self.value(content),
                    _ => self.value(ty),
                });
                let fields: Option<Vec<_>> = fields.collect();
                fields.map(|parts| Value::Record(labels.iter().cloned().zip(parts).collect()))
            }
            Declaration::Variant(_) => {
                constructors
                    .iter()
                    .zip(&instance.parts)
                    .find_map(|(each, ty)| {
                        let argument = Box::new(self.value(ty)?);
                        Some(Value::Variant(each.name.clone(), Some(argument)))
                    })
            }
        };
        self.open.pop();
        made
    }
}
