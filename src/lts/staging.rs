//! O's choices for the explorer, which lists them all or lets a user make them.

use rustc_hash::FxHashMap;

use super::choice::CHOICES;
use super::offer::{Build, SHOWN};
use super::{Boundary, Passing, Position, Tag, TypeId, Value, data};
use crate::logic::Cond;

impl Position {
    /// The position after each way to make O's next choice.
    pub fn after_each_choice(&self, boundary: &Boundary) -> Vec<Self> {
        let Some((ty, choices)) = self.choices(boundary) else {
            return Vec::new();
        };
        let after = |choice| {
            let mut next = self.clone();
            next.choose(boundary, ty, choice);
            next
        };
        choices.iter().map(after).collect()
    }

    /// Replaces what O has just offered by a value, and a content for each shared cell.
    pub fn settle(&mut self, boundary: &Boundary, row: Vec<Value>) {
        self.offer = Some(Value::node(Tag::Tuple, row));
        self.deliver(boundary);
    }

    /// The fields of the record that has passed with this cell as a mutable field.
    pub fn record_with(&self, ty: TypeId, cell: &Value) -> Option<Vec<Value>> {
        let has_cell = |record: &Value| record.items().iter().any(|it| it == cell);
        let mut records = self.records.iter();
        let record = records.find(|record| record.0 == ty && has_cell(&record.1))?;
        Some(record.1.items().to_vec())
    }

    /// Data as the terms must get it. A record with mutable fields is remembered.
    pub fn built(
        &mut self,
        boundary: &Boundary,
        ty: TypeId,
        number: u32,
        fields: Vec<Value>,
    ) -> Value {
        let node = boundary.node(ty, number, fields);
        if boundary.has_mutable_fields(ty) {
            self.records.push_back((ty, node.as_seen_by(SHOWN)).into());
        }
        node
    }

    /// Whether two values without functions are plainly the same.
    pub fn are_same(&self, boundary: &Boundary, a: &Value, b: &Value) -> bool {
        data::equal(boundary, &self.pair.heap, a, b) == Some(Cond::TRUE)
    }

    /// For each type of data that O can make with fresh cells, a constructor of a least deep value.
    pub fn simplest_constructors(&self, boundary: &Boundary) -> FxHashMap<TypeId, u32> {
        let mut made = FxHashMap::default();
        loop {
            let has = |ty: &TypeId| made.contains_key(ty);
            let way = |ty: TypeId| match boundary.passing(ty) {
                _ if !boundary.has_choices(ty, CHOICES) => Some(0),
                Some(Passing::Cell(content)) => has(&content).then_some(0),
                Some(_) => self.held(ty).next().map(|_| 0),
                None => (boundary.constructors(ty).iter()).position(|it| it.iter().all(has)),
            };
            let open = boundary.all().filter(|ty| !has(ty));
            let found = Vec::from_iter(open.filter_map(|ty| Some((ty, way(ty)? as u32))));
            if found.is_empty() {
                return made;
            }
            made.extend(found);
        }
    }
}

impl Boundary {
    /// Whether one unknown can stand for every value of the type that is not a local exception.
    pub fn may_be_unknown(&self, ty: TypeId) -> bool {
        !self.has_choices(ty, CHOICES) || matches!(self.builds(ty, CHOICES)[..], [Build::Exception])
    }

    /// The types of a constructor's fields, each with whether it is a mutable field.
    pub fn parts(&self, ty: TypeId, constructor: u32) -> Vec<(TypeId, bool)> {
        let fields = self.fields(ty, constructor).into_iter();
        fields.map(|field| (field, self.is_field(field))).collect()
    }
}
