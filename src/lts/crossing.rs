//! Values as they cross the boundary: what O supplies, what P discloses, and what readers see.

use std::iter::zip;

use super::data::{MOST_VISITED, construct, evident_constructor, unpack};
use super::{Boundary, Heap, Passing, Position, Tag, TypeId, Value};
use crate::limits::with_stack;
use crate::logic::{Notation, Sort};
use crate::model::{self, Name};

/// A source of fresh unknowns and fresh names.
pub trait Supply: Sized {
    /// An integer, a boolean, or data that is left whole until a term looks into it.
    fn unknown(&mut self, sort: Sort) -> Value;
    fn fresh_name(&mut self, ty: TypeId) -> Value;

    /// The most general value of a sort.
    fn supply(&mut self, sort: Sort) -> Value {
        match (sort, evident_constructor(sort)) {
            (Sort::Named(ty), _) => self.fresh_name(TypeId(ty)),
            (_, Some(built)) => construct(built, self.supply_all(&built.fields())),
            (_, None) => self.unknown(sort),
        }
    }

    fn supply_all(&mut self, sorts: &[Sort]) -> Vec<Value> {
        sorts
            .iter()
            .map(|&sort| with_stack(|| self.supply(sort)))
            .collect()
    }
}

/// What the sides disclose in one action, with each side's value. One that has dropped out has `Unit`.
#[derive(Default)]
pub struct Disclosure {
    /// The functions and continuations, from left to right.
    pub functions: Vec<(TypeId, [Value; 2])>,
    /// The data that may hold more functions, but is unknown or forgotten.
    pub unopened: Vec<(Sort, [Value; 2])>,
}

impl Disclosure {
    /// The values must be equal as data. `None` if they are too large.
    pub(super) fn new(
        boundary: &Boundary,
        heap: &Heap,
        ty: TypeId,
        values: [&Value; 2],
    ) -> Option<Self> {
        let sort = boundary.sort(ty);
        let (mut found, mut waiting) = (Self::default(), vec![(sort, values.map(Value::clone))]);
        for _ in 0..MOST_VISITED {
            let Some((sort, values)) = waiting.pop() else {
                return Some(found);
            };
            if let Sort::Named(ty) = sort {
                let takes = boundary.signature(Tag::named(TypeId(ty)));
                found.functions.extend(takes.map(|_| (TypeId(ty), values)));
            } else if let Some(datatype) = sort.datatype().filter(|datatype| datatype.has_names())
                && !values.iter().any(is_local_exception)
            {
                let values = values
                    .each_ref()
                    .map(|value| heap.resolve(value).into_owned());
                let shown = values
                    .iter()
                    .filter(|value| **value != Value::Unit)
                    .find_map(Value::parts);
                let Some(built) = shown.map(|(number, _)| datatype.constructor(number)) else {
                    found.unopened.push((sort, values));
                    continue;
                };
                let fields = values.each_ref().map(|value| match value.datum() {
                    Some(term) => unpack(built, term),
                    None => value.items().to_vec(),
                });
                for (at, &sort) in built.fields().iter().enumerate().rev() {
                    let field = |side: usize| fields[side].get(at).unwrap_or(&values[side]).clone();
                    waiting.push((sort, [field(0), field(1)]));
                }
            }
        }
        None
    }

    /// Stands for each function in the unopened data by a most general one of its type.
    ///
    /// Unknowns that are equal hold the same functions of O's, so both sides have the same one.
    pub fn with_any_functions(
        mut self,
        boundary: &Boundary,
        source: &mut impl Supply,
    ) -> Vec<(TypeId, [Value; 2])> {
        for (sort, values) in self.unopened {
            for inner in sort
                .datatype()
                .into_iter()
                .flat_map(|datatype| datatype.names())
            {
                let Sort::Named(ty) = inner else { continue };
                if boundary.signature(Tag::named(TypeId(ty))).is_none() {
                    continue;
                }
                let any = source.fresh_name(TypeId(ty));
                let held = |value: &Value| value.datum().map_or(value, |_| &any).clone();
                self.functions
                    .push((TypeId(ty), values.each_ref().map(held)));
            }
        }
        self.functions
    }
}

/// Whether data in an action has a name in its place, as only a local exception can.
fn is_local_exception(data: &Value) -> bool {
    matches!(data.tag(), Some(Tag::Named { .. } | Tag::Fresh(_)))
}

/// The outermost layer of some data.
pub enum Layer<R> {
    /// The number of a constructor, and its fields.
    Built(u32, Vec<Value>),
    String(String),
    /// What stands for data that is not shown.
    Rest(R),
}

/// The abstract value that an [`Abstraction`] makes.
pub type Abstracted<A> = model::Value<
    <A as Abstraction>::Bool,
    <A as Abstraction>::Int,
    <A as Abstraction>::Name,
    <A as Abstraction>::Rest,
>;

/// A way to turn the machine's values into the paper's abstract ones.
pub trait Abstraction: Sized {
    type Bool;
    type Int;
    type Name;
    type Rest;

    fn boundary(&self) -> &Boundary;
    fn boolean(&mut self, value: &Value) -> Option<Self::Bool>;
    fn integer(&mut self, value: &Value) -> Option<Self::Int>;
    /// Called for the functions and continuations from left to right.
    fn name(&mut self, function: &Value, passing: Passing) -> Option<Self::Name>;
    /// Called for a cell or an abstract value, which may have passed before.
    fn lasting_name(&mut self, name: Name, passing: Passing) -> Option<Self::Name>;
    fn layer(&mut self, data: &Value) -> Option<Layer<Self::Rest>>;

    /// The abstract value of something that passes as a name.
    fn named(&mut self, ty: TypeId, value: &Value) -> Option<Abstracted<Self>> {
        let (passing, own) = (self.boundary().passing(ty)?, || {
            Position::name_of(value.identity()?)
        });
        Some(match passing {
            Passing::Function(..) => model::Value::Fun(self.name(value, passing)?),
            Passing::Continuation(_) => model::Value::Cont(self.name(value, passing)?),
            Passing::Cell(_) => model::Value::Ref(self.lasting_name(own()?, passing)?),
            Passing::Abstract => model::Value::Abstract(self.lasting_name(own()?, passing)?),
        })
    }

    /// The abstract value, unless one of the methods above gives up.
    fn value(&mut self, sort: Sort, value: &Value) -> Option<Abstracted<Self>> {
        let datatype = match sort {
            Sort::Int | Sort::Name => return self.integer(value).map(model::Value::Int),
            Sort::Bool => return self.boolean(value).map(model::Value::Bool),
            Sort::Named(ty) => return self.named(TypeId(ty), value),
            Sort::Data(_) if is_local_exception(value) => {
                return self.named(value.as_name()?.0, value);
            }
            Sort::Data(datatype) => datatype,
        };
        let (notation, mut items, mut layer) =
            (datatype.notation(), Vec::new(), self.layer(value)?);
        let (number, fields) = loop {
            match layer {
                Layer::Built(number, fields)
                    if notation == Notation::List && !fields.is_empty() =>
                {
                    let item = datatype.constructor(number).fields()[0];
                    items.push(with_stack(|| self.value(item, &fields[0]))?);
                    layer = self.layer(&fields[1])?;
                }
                Layer::Built(number, fields) => break (number, fields),
                Layer::String(text) => return Some(model::Value::String(text)),
                Layer::Rest(rest) if notation == Notation::List => {
                    return Some(model::Value::List(items, Some(rest)));
                }
                Layer::Rest(rest) => return Some(model::Value::Data(rest)),
            }
        };
        for (&sort, field) in zip(&*datatype.constructor(number).fields(), &fields) {
            items.push(with_stack(|| self.value(sort, field))?);
        }
        Some(match notation {
            Notation::String => return None,
            Notation::List => model::Value::List(items, None),
            Notation::Tuple if items.is_empty() => model::Value::Unit,
            Notation::Tuple => model::Value::Tuple(items),
            Notation::Record(names) => {
                model::Value::Record(zip(names.iter().cloned(), items).collect())
            }
            Notation::Variant(names) => {
                let argument = if items.len() > 1 {
                    Some(model::Value::Tuple(items))
                } else {
                    items.pop()
                };
                model::Value::Variant(names[number as usize].clone(), argument.map(Box::new))
            }
        })
    }
}

impl<R> Layer<R> {
    /// The layer of a value that shows one.
    pub fn of(data: &Value) -> Option<Self> {
        let text = data
            .term()
            .and_then(|term| term.as_string())
            .map(Self::String);
        text.or_else(|| {
            data.parts()
                .map(|(number, fields)| Self::Built(number, fields.into_owned()))
        })
    }
}
