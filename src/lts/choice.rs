//! O's choices in a position: which cell it passes, and which abstract value.
//!
//! The machine makes them before it runs the terms, and forks at each, so that they are searched
//! like any other branching.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::boundary::Boundary;
use super::offer::{Build, SHOWN};
use super::{
    Choices, Meaning, Passing, Payload, Position, SharedCell, Supply, Tag, TypeId, Value, data,
};
use crate::logic::{Cond, Path};
use crate::model::Name;

/// A position has a name for every shared cell.
pub(super) const CHOICES: Choices = Choices::AbstractValuesAndCells;

/// One way to make a choice.
pub(super) enum Choice {
    Build(Build),
    FreshCell,
    /// A shared cell, by its name.
    Cell(Value),
    /// A record whose mutable fields are shared.
    Record(Value),
    Abstract(Name),
}

impl Position {
    /// Makes this the value of the move or the assignment that O has just begun, and has O write to
    /// every shared cell.
    pub(super) fn begin_offer(&mut self, boundary: &Boundary, value: Value) {
        if self.pair.heap.shared.is_empty() && value.wanted().is_none() {
            return;
        }
        let mut row = vec![value];
        for at in 0..self.pair.heap.shared.len() {
            let cell = &mut self.pair.heap.shared[at];
            cell.contents = [Value::Forgotten, Value::Forgotten];
            let content = boundary.content_of(&cell.name);
            row.extend(content.map(|ty| boundary.offer(self, ty, CHOICES)));
        }
        self.offer = Some(Value::node(Tag::Tuple, row));
        self.deliver(boundary);
    }

    /// Whether O's move or assignment has choices left in it.
    pub fn is_choosing(&self) -> bool {
        self.offer.is_some()
    }

    /// The records whose mutable fields are shared.
    pub fn records(&self) -> impl Iterator<Item = &Value> {
        self.records.iter().map(|record| &record.1)
    }

    /// The type of O's next choice, and the ways to make it.
    pub(super) fn choices(&self, boundary: &Boundary) -> Option<(TypeId, Vec<Choice>)> {
        let ty = self.offer.as_ref()?.wanted()?;
        let held = |ty| self.held(ty).map(Choice::Abstract);
        let choices = match boundary.passing(ty) {
            Some(Passing::Cell(_)) => {
                let names = self.pair.heap.shared.iter().map(|cell| &cell.name);
                let alike = names.filter(|name| name.as_name().is_some_and(|it| it.0 == ty));
                [Choice::FreshCell]
                    .into_iter()
                    .chain(alike.cloned().map(Choice::Cell))
                    .collect()
            }
            Some(_) => held(ty).collect(),
            None => {
                let lacking = self.lacking(boundary);
                let is_possible = |build: &Build| match *build {
                    Build::Exception => true,
                    Build::Constructor(number) => !boundary
                        .fields(ty, number)
                        .iter()
                        .any(|it| lacking.contains(it)),
                };
                let builds = boundary.builds(ty, CHOICES).into_iter().filter(is_possible);
                let records = self.records.iter().filter(|record| record.0 == ty);
                (builds.map(Choice::Build))
                    .chain(records.map(|record| Choice::Record(record.1.clone())))
                    .chain(boundary.local_exceptions(ty).into_iter().flat_map(held))
                    .collect()
            }
        };
        Some((ty, choices))
    }

    /// The abstract values of a type that O may use, the newest first.
    pub(super) fn held(&self, ty: TypeId) -> impl Iterator<Item = Name> {
        self.scope.view.iter().rev().copied().filter(move |&name| {
            matches!(self.meaning(name), Meaning::P(tag, _) if tag.named_type() == Some(ty))
        })
    }

    /// The types of which O can make no value now, for want of abstract ones.
    pub(super) fn lacking(&self, boundary: &Boundary) -> FxHashSet<TypeId> {
        let needs = |&ty: &TypeId| boundary.mentions_abstract_type(ty);
        let mut lacking: FxHashSet<TypeId> = boundary.all().filter(needs).collect();
        loop {
            let has = |ty: &TypeId| !lacking.contains(ty);
            let can_make = |&ty: &TypeId| match boundary.passing(ty) {
                Some(Passing::Function(..) | Passing::Continuation(_)) => true,
                Some(Passing::Cell(content)) => has(&content),
                Some(Passing::Abstract) => self.held(ty).next().is_some(),
                None => boundary
                    .constructors(ty)
                    .iter()
                    .any(|fields| fields.iter().all(has)),
            };
            let found = Vec::from_iter(lacking.iter().copied().filter(can_make));
            if found.is_empty() {
                return lacking;
            }
            lacking.retain(|ty| !found.contains(ty));
        }
    }

    /// Makes the next choice, which is of this type.
    pub(super) fn choose(&mut self, boundary: &Boundary, ty: TypeId, choice: &Choice) {
        let value = match choice {
            Choice::Build(Build::Constructor(_)) if boundary.has_mutable_fields(ty) => {
                self.record(boundary, ty, None)
            }
            Choice::Record(earlier) => self.record(boundary, ty, Some(earlier)),
            Choice::Build(build) => boundary.build(self, ty, *build, CHOICES),
            Choice::FreshCell => self.fresh_cell(boundary, ty),
            Choice::Cell(name) => name.clone(),
            Choice::Abstract(name) => self
                .abstract_value(boundary.local_exceptions(ty).unwrap_or(ty), Some(*name))
                .unwrap_or(Value::Forgotten),
        };
        self.offer = self.offer.as_ref().map(|offer| offer.with_choice(value));
        self.deliver(boundary);
    }

    /// Shares a cell of O's, whose content the offer has yet to give.
    pub fn new_cell(&mut self, ty: TypeId) -> Value {
        let name = self.fresh_name(ty);
        self.pair.heap.shared.push(SharedCell {
            name: name.clone(),
            contents: [Value::Forgotten, Value::Forgotten],
        });
        name
    }

    /// The abstract value with this name, or else the newest, if it has the type and O may use it.
    pub fn abstract_value(&self, ty: TypeId, name: Option<Name>) -> Option<Value> {
        let name = (self.held(ty)).find(|&held| name.is_none_or(|name| name == held))?;
        let Meaning::P(tag, values) = self.meaning(name) else {
            return None;
        };
        let shown = Value::name(*tag, i64::from(name.0).into());
        Some(Value::chosen(values.clone(), shown))
    }

    /// A new cell, with its content added to the offer.
    fn fresh_cell(&mut self, boundary: &Boundary, ty: TypeId) -> Value {
        let name = self.new_cell(ty);
        let content = boundary
            .content(ty)
            .map(|ty| boundary.offer(self, ty, CHOICES));
        let row = self
            .offer
            .iter()
            .flat_map(Value::items)
            .cloned()
            .chain(content);
        self.offer = Some(Value::node(Tag::Tuple, row.collect()));
        name
    }

    /// A record with mutable fields: a new one, or one that has passed before. Of that, the other
    /// fields are supplied again, since their integers count towards the weight each time.
    fn record(&mut self, boundary: &Boundary, ty: TypeId, earlier: Option<&Value>) -> Value {
        let mut fields = Vec::new();
        for (at, field) in boundary.fields(ty, 0).into_iter().enumerate() {
            fields.push(match earlier.map(|record| &record.items()[at]) {
                None if boundary.is_field(field) => self.fresh_cell(boundary, field),
                Some(cell) if boundary.content(field).is_some() && cell.as_name().is_some() => {
                    cell.clone()
                }
                Some(old)
                    if !boundary.has_names(field) && !boundary.has_choices(field, CHOICES) =>
                {
                    let new = self.supply(boundary.sort(field));
                    let same = data::equal(boundary, &self.pair.heap, &new, old);
                    let conds = self.pair.path.conds().iter().copied().chain(same);
                    self.pair.path = Path::new(Cond::all(conds).conjuncts(), None);
                    new
                }
                _ => boundary.offer(self, field, CHOICES),
            });
        }
        let record = boundary.node(ty, 0, fields);
        if earlier.is_none() {
            self.records.push_back(Rc::new((ty, record.clone())));
        }
        record
    }

    /// Hands the offer to the terms and to the trace, if no choice is left.
    pub(super) fn deliver(&mut self, boundary: &Boundary) {
        let Some(offer) = self.offer.take_if(|offer| offer.wanted().is_none()) else {
            return;
        };
        let [left, right, shown] = [0, 1, SHOWN].map(|at| offer.as_seen_by(at));
        for (task, row) in self.pair.tasks.iter_mut().zip([&left, &right]) {
            if task.is_busy() {
                task.value = row.items()[0].clone();
            }
        }
        let mut heap = Vec::new();
        for (cell, at) in self.pair.heap.shared.iter_mut().zip(1..) {
            cell.contents = [&left, &right].map(|row| row.items()[at].clone());
            heap.extend(Payload::of_cell(
                boundary,
                &cell.name,
                shown.items()[at].clone(),
                Name(0),
            ));
        }
        let value = &shown.items()[0];
        match self.actions.back_mut().map(Rc::make_mut) {
            Some(played) => {
                (played.value.value, played.heap) = (value.raised().unwrap_or(value).clone(), heap)
            }
            None => {
                (self.assignment, self.first_heap) =
                    (Rc::new(value.items().to_vec()), Rc::new(heap))
            }
        }
    }
}
