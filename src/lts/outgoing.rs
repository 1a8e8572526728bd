//! What O sees of P's action: its value and the shared cells, with names in place of cells and of
//! abstract values.

use rustc_hash::FxHashMap;

use super::boundary::Boundary;
use super::data::{MOST_VISITED, construct};
use super::sharing::Referent;
use super::{Choices, Disclosure, Heap, Loc, Pair, Passing, Phase, Tag, TypeId, Value};
use crate::limits::with_stack;
use crate::logic::Term;

/// One side's action, as O sees it.
#[derive(Default)]
pub struct Outgoing {
    /// The value or the exception, the content of each cell in `Heap::shared`, and that of each
    /// cell that is new.
    pub row: Vec<(TypeId, Value)>,
    /// The cells and abstract values that get a new name, in the order met.
    pub named: Vec<(TypeId, Value)>,
    /// The records whose mutable fields are among those cells.
    pub records: Vec<(TypeId, Value)>,
}

/// Why an action cannot be shown.
pub(super) enum Hindrance {
    /// It depends on which constructor built this term.
    Unopened(Value),
    /// It holds something forgotten, is too large, or shares one cell at two types.
    Stuck,
}

/// The identities of an action's new names, by the order in which they are met.
pub type Identities<'a> = Option<&'a dyn Fn(usize) -> Term>;

struct Writer<'a> {
    boundary: &'a Boundary,
    heap: &'a Heap,
    /// Without these, the new names are [`Tag::Fresh`].
    identities: Identities<'a>,
    /// The place in `named` of each new cell.
    cells: FxHashMap<Loc, usize>,
    room: u32,
    shown: Outgoing,
}

impl Outgoing {
    /// The action of a side that has settled on one.
    pub(super) fn new(
        boundary: &Boundary,
        pair: &Pair,
        at: usize,
        identities: Identities,
    ) -> Result<Self, Hindrance> {
        let (task, heap) = (&pair.tasks[at], &pair.heap);
        let carried = match task.value.raised() {
            Some(exception) => boundary.exn.map(|exn| (exn, exception)),
            None => (task.target.tag().and_then(|tag| boundary.signature(tag)))
                .map(|(ty, _)| (ty, &task.value)),
        };
        let mut writer = Writer {
            boundary,
            heap,
            identities,
            cells: FxHashMap::default(),
            room: MOST_VISITED,
            shown: Self::default(),
        };
        writer.add(carried)?;
        for cell in &heap.shared {
            let ty = boundary.content_of(&cell.name);
            writer.add(ty.map(|ty| (ty, &cell.contents[at])))?;
        }
        // A new cell's content can bring more.
        let mut done = 0;
        while let Some((ty, cell)) = writer.shown.named.get(done) {
            if let Some((ty, loc)) = boundary.content(*ty).zip(cell.loc()) {
                writer.add(Some((ty, &heap.cell(loc).value)))?;
            }
            done += 1;
        }
        Ok(writer.shown)
    }
}

impl Writer<'_> {
    fn add(&mut self, part: Option<(TypeId, &Value)>) -> Result<(), Hindrance> {
        let (ty, value) = part.ok_or(Hindrance::Stuck)?;
        let shown = self.show(ty, value)?;
        self.shown.row.push((ty, shown));
        Ok(())
    }

    fn show(&mut self, ty: TypeId, value: &Value) -> Result<Value, Hindrance> {
        if !self
            .boundary
            .has_choices(ty, Choices::AbstractValuesAndCells)
        {
            return Ok(value.clone());
        }
        self.room = self.room.checked_sub(1).ok_or(Hindrance::Stuck)?;
        let value = self.heap.resolve(value);
        let local = self
            .boundary
            .local_exceptions(ty)
            .filter(|_| value.tag() == Some(Tag::Local));
        match (self.boundary.passing(ty), local) {
            (Some(Passing::Cell(_)), _) => self.cell(ty, &value).ok_or(Hindrance::Stuck),
            (Some(_), _) => Ok(self.introduce(ty, &value)),
            (None, Some(local)) => Ok(self.introduce(local, &value)),
            (None, None) => with_stack(|| self.data(ty, &value)),
        }
    }

    fn data(&mut self, ty: TypeId, value: &Value) -> Result<Value, Hindrance> {
        let Some((number, items)) = value.parts() else {
            // A term holds none of P's cells or exceptions, but it may represent abstract values.
            return match value.datum() {
                Some(_) if self.boundary.mentions_abstract_type(ty) => {
                    Err(Hindrance::Unopened(value.clone()))
                }
                Some(_) => Ok(value.clone()),
                None => Err(Hindrance::Stuck),
            };
        };
        let (types, before) = (self.boundary.fields(ty, number), self.shown.named.len());
        let datatype = self.boundary.sort(ty).datatype().ok_or(Hindrance::Stuck)?;
        let fields = types
            .iter()
            .zip(&*items)
            .map(|(&ty, item)| self.show(ty, item));
        let shown = construct(
            datatype.constructor(number),
            fields.collect::<Result<_, _>>()?,
        );
        let is_own_field =
            |(cell, _): &(TypeId, Value)| self.boundary.is_field(*cell) && types.contains(cell);
        if self.shown.named[before..].iter().any(is_own_field) {
            self.shown.records.push((ty, shown.clone()));
        }
        Ok(shown)
    }

    fn cell(&mut self, ty: TypeId, reference: &Value) -> Option<Value> {
        match self.heap.referent(reference)? {
            Referent::Shared(name) => (name.as_name()?.0 == ty).then(|| name.clone()),
            Referent::Private(loc) if self.heap.is_lost(loc) => None,
            Referent::Private(loc) => match self.cells.get(&loc) {
                Some(&at) => (self.shown.named[at].0 == ty).then(|| self.name(at)),
                None => {
                    self.cells.insert(loc, self.shown.named.len());
                    Some(self.introduce(ty, reference))
                }
            },
        }
    }

    fn introduce(&mut self, ty: TypeId, value: &Value) -> Value {
        self.shown.named.push((ty, value.clone()));
        self.name(self.shown.named.len() - 1)
    }

    fn name(&self, at: usize) -> Value {
        match self.identities {
            Some(identity) => Value::named(self.shown.named[at].0, identity(at)),
            None => Value::node(Tag::Fresh(at as u32), Vec::new()),
        }
    }
}

/// The action of one side, or of two that agree. A side that has dropped out has `Unit`s.
pub struct Spoken {
    /// The action as the first of them makes it.
    pub shown: Outgoing,
    /// For each entry of its row, the functions and continuations there.
    pub disclosures: Vec<Disclosure>,
    /// Each side's value for each entry of its `named`.
    pub named: Vec<(TypeId, [Value; 2])>,
}

impl Spoken {
    /// The action of the sides that act. `None` if it cannot be shown.
    pub fn new(boundary: &Boundary, pair: &Pair, identities: Identities) -> Option<Self> {
        let side = |at: usize| match pair.tasks[at].phase == Phase::Acts {
            true => Outgoing::new(boundary, pair, at, identities).ok(),
            false => Some(Outgoing::default()),
        };
        let [left, right] = [side(0)?, side(1)?];
        let both = |lists: [&[(TypeId, Value)]; 2]| {
            let longer = lists[usize::from(lists[0].is_empty())];
            let values =
                |at: usize| lists.map(|list| list.get(at).map_or(Value::Unit, |it| it.1.clone()));
            Vec::from_iter((0..longer.len()).map(|at| (longer[at].0, values(at))))
        };
        let disclosure = |(ty, values): &(TypeId, [Value; 2])| {
            Disclosure::new(boundary, &pair.heap, *ty, values.each_ref())
        };
        Some(Self {
            disclosures: both([&left.row, &right.row])
                .iter()
                .map(disclosure)
                .collect::<Option<_>>()?,
            named: both([&left.named, &right.named]),
            shown: if left.row.is_empty() { right } else { left },
        })
    }
}
