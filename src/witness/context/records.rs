//! What a context must know about a record from its labels alone.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Name, Value};
use crate::syntax::{Declaration, Program, Type};

pub struct Records<'a> {
    /// The labels that more than one record type has.
    shared: FxHashSet<&'a str>,
    /// The places of the mutable fields, by the labels of each type that has some.
    mutable: FxHashMap<Vec<&'a str>, &'a [usize]>,
}

impl<'a> Records<'a> {
    pub fn new(program: &'a Program) -> Self {
        let labels = |declaration: &'a Declaration| match declaration {
            Declaration::Record(labels) => Vec::from_iter(labels.iter().map(String::as_str)),
            Declaration::Variant(_) => Vec::new(),
        };
        let mut seen = FxHashSet::default();
        let all = program.declarations.iter().flat_map(labels);
        let mutable = (program.instances.iter())
            .filter(|instance| !instance.mutable.is_empty())
            .map(|it| (labels(program.declaration(it.declaration)), &it.mutable[..]));
        Self {
            shared: all.filter(|label| !seen.insert(*label)).collect(),
            mutable: mutable.collect(),
        }
    }

    pub fn is_shared(&self, label: &str) -> bool {
        self.shared.contains(label)
    }

    /// The mutable fields of a value, if it is a record: each one's place, label and cell.
    pub fn mutable<'v>(&self, value: &'v Value) -> Vec<(usize, &'v str, Name)> {
        let (Value::Record(fields), false) = (value, self.mutable.is_empty()) else {
            return Vec::new();
        };
        let labels = Vec::from_iter(fields.iter().map(|field| field.0.as_str()));
        let places = self.mutable.get(&labels).copied().unwrap_or_default();
        let field = |&at: &usize| match &fields[at] {
            (label, Value::Ref(cell)) => Some((at, label.as_str(), *cell)),
            _ => None,
        };
        places.iter().filter_map(field).collect()
    }

    /// The name that a context has for the whole value, if any. A mutable field can be reached only
    /// through its record, so the record goes by the name of its first such field.
    pub fn name_of(&self, value: &Value) -> Option<Name> {
        match value {
            Value::Fun(name) | Value::Cont(name) | Value::Ref(name) | Value::Abstract(name) => {
                Some(*name)
            }
            _ => self.mutable(value).first().map(|field| field.2),
        }
    }

    /// The parts that every value of the type has, from left to right: all but tuples and the
    /// records that are plain data.
    pub fn leaves<'v>(&self, value: &'v Value) -> Vec<&'v Value> {
        let (mut found, mut waiting) = (Vec::new(), vec![value]);
        while let Some(part) = waiting.pop() {
            if self.is_leaf(part) {
                found.push(part);
            } else {
                waiting.extend(part.children().rev());
            }
        }
        found
    }

    pub fn is_leaf(&self, value: &Value) -> bool {
        !matches!(value, Value::Tuple(_) | Value::Record(_)) || self.name_of(value).is_some()
    }
}

/// The labels and the types of the fields, if the type is a record and none is mutable.
pub fn record<'a>(program: &'a Program, ty: &Type) -> Option<(&'a [String], &'a [Type])> {
    let Type::Data(id) = ty else { return None };
    let instance = program.instance(*id);
    match program.declaration(instance.declaration) {
        Declaration::Record(labels) if instance.mutable.is_empty() => {
            Some((labels, &instance.parts))
        }
        Declaration::Record(_) | Declaration::Variant(_) => None,
    }
}
