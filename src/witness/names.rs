//! The names introduced so far, and what each stands for.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::value::{Continuation, Value};
use crate::model::{self, Name};
use crate::syntax::{Instance, InstanceId, Type};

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
    /// It waits for the answer to a question, which may be an exception.
    PContinuation(Continuation),
    /// A continuation that passed as a value. It can only be thrown to.
    PCaptured(Continuation),
    /// A value of the abstract type that is the entry's `argument`.
    PAbstract(Value),
    /// An exception that only P can name.
    PException(Value),
    /// A shared cell, by its place in the heap. The entry's `argument` is the type of its content.
    Cell(usize),
    /// The same for a mutable field, which passes only inside its record.
    Field(usize),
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

#[derive(Clone, Default)]
pub struct Names<'p> {
    entries: Vec<Entry<'p>>,
    /// The shared cells, in the order of their names, each with its place and its content's type.
    pub cells: Vec<(Name, usize, &'p Type)>,
    /// The name of the shared cell at each place.
    places: FxHashMap<usize, Name>,
    /// Each record with mutable fields as it first passed, by the name of the first of those.
    pub records: FxHashMap<Name, (InstanceId, Rc<model::Value>)>,
}

impl<'p> Names<'p> {
    /// The name of the cell at this place, if it is shared.
    pub fn at(&self, place: usize) -> Option<Name> {
        self.places.get(&place).copied()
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
        if let Meaning::Cell(place) | Meaning::Field(place) = meaning {
            self.cells.push((name, place, argument));
            self.places.insert(place, name);
        }
        self.entries.push(Entry {
            meaning,
            argument,
            result,
        });
        name
    }

    /// Keeps a record that has passed, if it has mutable fields and they are new.
    pub fn note_record(&mut self, id: InstanceId, instance: &Instance, record: &model::Value) {
        if let Some(first) = first_field(instance, record) {
            let kept = || (id, Rc::new(record.clone()));
            self.records.entry(first).or_insert_with(kept);
        }
    }
}

/// The name of a record's first mutable field.
pub fn first_field(instance: &Instance, record: &model::Value) -> Option<Name> {
    match record.children().nth(*instance.mutable.first()?)? {
        model::Value::Ref(name) => Some(*name),
        _ => None,
    }
}
