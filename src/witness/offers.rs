//! The small values that O supplies in the bounded search.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::model::{Name, Value};
use crate::syntax::{Declaration, Expr, InstanceId, Program, Type};

const INTEGERS: [i64; 4] = [0, 1, -1, 2];
const MAX_LIST_LENGTH: usize = 2;
/// How many of the cells, or of the abstract values, of one type are offered again.
const OLD_NAMES: u32 = 2;
/// How many lists and constructors with arguments may lie around one another.
const MAX_DEPTH: usize = 3;
/// The most values of one type. Beyond that, an even sample is kept.
const MAX_VALUES: usize = 96;

pub struct Offers<'p> {
    program: &'p Program,
    /// Those that the terms build, and some that they do not.
    strings: BTreeSet<&'p str>,
    known: RefCell<FxHashMap<Type, Rc<[Value]>>>,
}

impl<'p> Offers<'p> {
    pub fn new(program: &'p Program) -> Self {
        let written = program.exprs.iter().filter_map(|expr| match expr {
            Expr::String(text) => Some(text.as_str()),
            _ => None,
        });
        let strings = written.chain(["", "a", "?"]).collect();
        let known = RefCell::default();
        Self {
            program,
            strings,
            known,
        }
    }

    /// The small values of a type. In place of each name they have a choice, which `moves` settles:
    /// 0 for a fresh name, and n for the nth latest of those that O could pass again.
    pub fn values(&self, ty: &Type) -> Rc<[Value]> {
        let (mut known, make) = (self.known.borrow_mut(), || {
            self.values_within(ty, MAX_DEPTH).into()
        });
        known.entry(ty.clone()).or_insert_with(make).clone()
    }

    /// The ways to choose one such value for each type.
    pub fn rows<'t>(&self, types: impl Iterator<Item = &'t Type>) -> Vec<Vec<Value>> {
        self.rows_within(types, MAX_DEPTH)
    }

    fn values_within(&self, ty: &Type, depth: usize) -> Vec<Value> {
        sample(
            MAX_VALUES,
            match ty {
                Type::Unit => vec![Value::Unit],
                Type::Bool => [false, true].map(Value::Bool).into(),
                Type::Int => INTEGERS.map(|n| Value::Int(n.into())).into(),
                Type::String => {
                    Vec::from_iter(self.strings.iter().map(|&s| Value::String(s.into())))
                }
                Type::Fun(..) => vec![Value::Fun(Name(0))],
                Type::Tuple(parts) => {
                    let rows = self.rows_within(parts.iter(), depth);
                    rows.into_iter().map(Value::Tuple).collect()
                }
                Type::List(_) if depth == 0 => vec![Value::list(Vec::new())],
                Type::List(item) => (0..=MAX_LIST_LENGTH)
                    .flat_map(|length| {
                        self.rows_within(vec![&**item; length].into_iter(), depth - 1)
                    })
                    .map(Value::list)
                    .collect(),
                Type::Data(id) => self.data(*id, depth),
                Type::Cont(_) => vec![Value::Cont(Name(0))],
                Type::Ref(_) => Vec::from_iter((0..=OLD_NAMES).map(|n| Value::Ref(Name(n)))),
                Type::Abstract(_) => old_names(),
            },
        )
    }

    fn data(&self, id: InstanceId, depth: usize) -> Vec<Value> {
        let instance = self.program.instance(id);
        let constructors = match self.program.declaration(instance.declaration) {
            Declaration::Variant(constructors) => constructors,
            Declaration::Record(names) => {
                let record = |row| Value::Record(names.iter().cloned().zip(row).collect());
                let rows = self.rows_within(instance.parts.iter(), depth);
                return rows.into_iter().map(record).collect();
            }
        };
        let mut values = Vec::new();
        if id == self.program.exn {
            values = old_names();
        }
        for (constructor, ty) in constructors.iter().zip(&instance.parts) {
            let variant = |argument| Value::Variant(constructor.name.clone(), argument);
            if constructor.arity == 0 {
                values.push(variant(None));
            } else if depth > 0 {
                let arguments = self.values_within(ty, depth - 1).into_iter();
                values.extend(arguments.map(|argument| variant(Some(Box::new(argument)))));
            }
        }
        values
    }

    fn rows_within<'t>(
        &self,
        types: impl Iterator<Item = &'t Type>,
        depth: usize,
    ) -> Vec<Vec<Value>> {
        types.fold(vec![Vec::new()], |prefixes, ty| {
            let lasts = self.values_within(ty, depth);
            let pairs = prefixes
                .iter()
                .flat_map(|prefix| lasts.chunks(1).map(move |last| [prefix, last]));
            sample(MAX_VALUES, pairs.collect())
                .iter()
                .map(|pair| pair.concat())
                .collect()
        })
    }
}

/// All of them, or if they are too many an even sample.
pub fn sample<T>(most: usize, all: Vec<T>) -> Vec<T> {
    // An odd step keeps both booleans and all the integers in the last place of a row.
    let step = all.len().div_ceil(most) | 1;
    all.into_iter().step_by(step).collect()
}

fn old_names() -> Vec<Value> {
    Vec::from_iter((1..=OLD_NAMES).map(|n| Value::Abstract(Name(n))))
}
