//! Footprints: the part of a configuration that one name, or one running call, can reach.

use std::mem::take;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::logic::{Sort, Term};
use crate::lts::{
    self, Code, Flattener, Folding, Heap, Loc, Reader, SharedCell, Task, Token, TypeId, Value,
};
use crate::model::Side;
use crate::prove::plan::Plan;

/// The origins of the two kinds of ghost cell.
pub const GHOST: u32 = u32::MAX - 1;
pub const MEMORY: u32 = u32::MAX - 2;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Stage {
    /// O may call a function of the last level.
    #[default]
    Idle,
    /// P waits for an answer of type `ty`. Meanwhile O can reach the first `visible` levels, by
    /// single steps if `loose` and otherwise by whole calls.
    Waiting {
        ty: TypeId,
        visible: usize,
        loose: bool,
        /// Whether the answer puts the last level out of view for good.
        expires: bool,
    },
    Running,
    /// A summarised call is about to start.
    Entered,
    /// A summarised call has ended, by the branches that `trail` stands for.
    Returned {
        trail: u64,
    },
}

/// What P disclosed in one action. It owns the cells that it reaches and no earlier level does.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Level {
    /// Its functions, continuations and abstract values.
    pub names: Vec<(TypeId, [Value; 2])>,
    /// Whether it is known to come from P's first action, so that there is no other like it.
    pub is_first: bool,
    /// The cells of a continuation that O may resume many times.
    pub held: Vec<Value>,
    /// A ghost cell, if any, that is true until the call that disclosed the level returns.
    pub open: Value,
    /// A ghost cell, if any, for one abstract value. See `remembering.rs`.
    pub memory: Value,
    /// The place in `names` of the value that went into that cell. At most one level has it.
    pub remembered: Option<usize>,
}

/// The chain of an abstract value, where that branches off the running call's. It stays for one turn.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Guest {
    /// The length of their common prefix.
    pub shared: usize,
    pub levels: Vec<Level>,
    /// The prefix that ends with each of those levels, as other footprints last saw it.
    pub since: Vec<Snapshot>,
}

/// A footprint as it was at some moment.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Snapshot {
    pub shape: ShapeId,
    pub slots: Vec<Value>,
    /// The cells themselves, so their present contents can be found.
    pub cells: Vec<Value>,
}

/// What a summary of O's call needs to know.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Call {
    /// The identity of the continuation that the call should answer, unless that is 0, as the
    /// initial continuation's is.
    pub own: Value,
    /// Each prefix of the chain when the call began.
    pub entry: Vec<Snapshot>,
    /// How many of those prefixes, the longest ones, the call's own steps have changed.
    pub changed: usize,
    /// How many levels the call may no longer change, since O can run this part of it again.
    pub frozen: usize,
    pub called_back: bool,
    /// Whether the terms parted while this call was pending.
    pub parted: bool,
    /// The `open` cells of the levels that it disclosed.
    pub opened: Vec<Value>,
}

/// A recursive call that is summarised apart from its caller.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Procedure {
    pub entry: Snapshot,
    pub called_back: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Footprint {
    pub stage: Stage,
    /// The side that is left, once the terms have parted.
    pub lone: Option<Side>,
    /// A level, after the levels whose cells it may share.
    pub chain: Vec<Level>,
    /// Each prefix of the chain as other footprints last saw it. While waiting, only the hidden ones.
    pub since: Vec<Snapshot>,
    pub call: Option<Call>,
    pub procedure: Option<Procedure>,
    /// While a waiting footprint follows a call of O's step by step, the prefix that the call ends with.
    pub awaited: Option<Snapshot>,
    pub guest: Option<Guest>,
    /// Whether P has yet to make its first action, where abstract values make that matter.
    pub is_opening: bool,
    /// In a shape, the shared cells of the turn. In a state, they are in the heap.
    pub shared: Vec<SharedCell>,
}

/// Where a value hangs in a footprint.
#[derive(Clone, Copy)]
pub enum Root {
    Disclosed(Side, TypeId),
    /// The name of a shared cell, and then what each side has in it.
    Shared,
    Content(Side),
    Target(Side),
    Argument(Side),
    Stack(Side),
    Cell,
    Memory,
    Own,
    /// A slot of a snapshot, by its number.
    Earlier(Moment, ShapeId, usize),
}

#[derive(Clone, Copy)]
pub enum Moment {
    LastAction,
    Call,
    Recursion,
    CallEnd,
}

impl Level {
    /// What its names stand for, on each side.
    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.names.iter().flat_map(|(_, values)| values)
    }
}

impl Snapshot {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.slots.iter().filter_map(Value::term)
    }

    fn visit(&mut self, moment: Moment, visit: &mut impl FnMut(Root, &mut Value)) {
        for (at, slot) in self.slots.iter_mut().enumerate() {
            visit(Root::Earlier(moment, self.shape, at), slot);
        }
        self.cells
            .iter_mut()
            .for_each(|cell| visit(Root::Cell, cell));
    }
}

impl Footprint {
    /// The idle footprint of the first levels.
    pub fn prefix(&self, length: usize) -> Self {
        Self {
            lone: self.lone,
            chain: self.chain[..length].to_vec(),
            ..Self::default()
        }
    }

    /// Whether the side is still in play.
    pub fn has(&self, side: Side) -> bool {
        self.lone != Some(side.other())
    }

    /// Forgets the other side.
    pub fn part(&mut self, side: Side) {
        self.lone = Some(side);
        for (_, values) in self.chain.iter_mut().flat_map(|level| &mut level.names) {
            values[side.other().index()] = Value::Unit;
        }
        if let Some(call) = &mut self.call {
            (call.parted, call.changed) = (true, call.entry.len());
        }
    }

    /// Visits every value. The chain comes first, so a prefix looks the same in every footprint.
    pub fn visit(&mut self, tasks: &mut [Task; 2], mut visit: impl FnMut(Root, &mut Value)) {
        let guests = self.guest.iter_mut().flat_map(|guest| &mut guest.levels);
        for level in self.chain.iter_mut().chain(guests) {
            for (ty, values) in &mut level.names {
                values
                    .iter_mut()
                    .zip(Side::BOTH)
                    .for_each(|(value, side)| visit(Root::Disclosed(side, *ty), value));
            }
            for cell in level.held.iter_mut().chain([&mut level.open]) {
                visit(Root::Cell, cell);
            }
            visit(Root::Memory, &mut level.memory);
        }
        for (task, side) in tasks.iter_mut().zip(Side::BOTH) {
            visit(Root::Target(side), &mut task.target);
            visit(Root::Argument(side), &mut task.value);
            visit(Root::Stack(side), &mut task.stack);
        }
        for cell in &mut self.shared {
            visit(Root::Shared, &mut cell.name);
            for (content, side) in cell.contents.iter_mut().zip(Side::BOTH) {
                visit(Root::Content(side), content);
            }
        }
        if let Some(procedure) = &mut self.procedure {
            procedure.entry.visit(Moment::Recursion, &mut visit);
        }
        if let Some(awaited) = &mut self.awaited {
            awaited.visit(Moment::CallEnd, &mut visit);
        }
        if let Some(call) = &mut self.call {
            visit(Root::Own, &mut call.own);
            call.opened
                .iter_mut()
                .for_each(|cell| visit(Root::Cell, cell));
            call.entry
                .iter_mut()
                .for_each(|entry| entry.visit(Moment::Call, &mut visit));
        }
        let guests = self.guest.iter_mut().flat_map(|guest| &mut guest.since);
        (self.since.iter_mut().chain(guests))
            .for_each(|since| since.visit(Moment::LastAction, &mut visit));
    }
}

/// A footprint and its tasks with every value taken out, and the structure of those values.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub footprint: Footprint,
    pub tasks: [Task; 2],
    pub tokens: Vec<Token>,
}

impl Shape {
    pub fn sorts(&self) -> impl Iterator<Item = Sort> {
        lts::sorts(&self.tokens)
    }

    /// Builds the footprint in a heap. `places` gives cells, by number, that exist there already.
    pub fn fill(
        &self,
        slots: &[Term],
        heap: &mut Heap,
        places: FxHashMap<u32, Loc>,
    ) -> (Footprint, [Task; 2]) {
        let (mut footprint, mut tasks) = (self.footprint.clone(), self.tasks.clone());
        let mut reader = Reader::new(&self.tokens, slots, heap, places);
        footprint.visit(&mut tasks, |_, value| *value = reader.value());
        (footprint, tasks)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShapeId(pub usize);

/// The shapes met so far.
pub struct Shapes<'a> {
    code: &'a Code,
    nesting: usize,
    folding: Folding,
    all: IndexSet<Rc<Shape>, FxBuildHasher>,
}

impl<'a> Shapes<'a> {
    pub fn new(code: &'a Code, plan: Plan) -> Self {
        Self {
            code,
            nesting: plan.detail.nesting,
            folding: plan.folding(),
            all: IndexSet::default(),
        }
    }

    pub fn get(&self, id: ShapeId) -> &Rc<Shape> {
        &self.all[id.0]
    }

    /// `None` if the footprint is too large.
    pub fn snapshot(
        &mut self,
        mut footprint: Footprint,
        mut tasks: [Task; 2],
        heap: &Heap,
    ) -> Option<Snapshot> {
        let mut flattener =
            Flattener::new(self.code, heap, Some(self.nesting)).folding(self.folding);
        let mut fits = true;
        footprint.visit(&mut tasks, |root, value| {
            let add = if let Root::Earlier(..) = root {
                Flattener::add_as_is
            } else {
                Flattener::add
            };
            fits &= add(&mut flattener, &take(value)).is_some();
        });
        let flat = fits.then_some(flattener.flat)?;
        let slots = flat.scalars().collect();
        let shape = Rc::new(Shape {
            footprint,
            tasks,
            tokens: flat.tokens,
        });

        Some(Snapshot {
            shape: ShapeId(self.all.insert_full(shape).0),
            slots,
            cells: flat.cells.into_iter().map(Value::Loc).collect(),
        })
    }

    /// The cells that the values reach.
    pub fn reach<'v>(
        &self,
        values: impl IntoIterator<Item = &'v Value>,
        heap: &Heap,
    ) -> Option<Vec<Value>> {
        // Nothing is trimmed here: what a later snapshot keeps depends on what comes before it.
        let mut flattener = Flattener::new(self.code, heap, None);
        values
            .into_iter()
            .try_for_each(|value| flattener.add(value))?;
        Some(flattener.flat.cells.into_iter().map(Value::Loc).collect())
    }
}
