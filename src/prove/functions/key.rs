//! A call, and what it leaves behind, each as a structure with its scalars set apart.

use std::iter::zip;
use std::mem::take;
use std::rc::Rc;

use crate::logic::{Atom, Sort, Subst, Term};
use crate::lts::{
    Code, Flat, Flattener, Folding, Heap, Loc, Pair, Reader, Tag, Task, Token, Value, sorts,
};
use crate::model::Side;

/// How deep closures of one function may nest, where they are not a chain.
const NESTING: usize = 3;

/// The structure of a closure, its argument and the cells that they reach.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key(pub(super) Rc<[Token]>);

/// One call.
pub struct Invocation {
    pub(super) key: Key,
    /// The scalars.
    pub(super) args: Vec<Term>,
    pub(super) cells: Vec<Loc>,
}

/// The structure of the cells of a key after a call, and then of its result.
#[derive(Clone, PartialEq, Eq)]
pub struct Ending {
    pub tokens: Vec<Token>,
    /// For each cell in the tokens, its number in the key, unless the call made it.
    cells: Vec<Option<usize>>,
}

fn flatten(code: &Code, heap: &Heap, values: &[Value]) -> Option<Flat> {
    let flattener = Flattener::new(code, heap, Some(NESTING));
    let mut flattener = flattener
        .folding(Folding::ClosuresIfAlike)
        .packing_variants();
    values.iter().try_for_each(|value| flattener.add(value))?;
    Some(flattener.flat)
}

impl Key {
    /// A variable for each scalar.
    pub fn params(&self) -> Vec<Atom> {
        zip(0.., sorts(&self.0))
            .map(|(at, sort)| Atom::var(at, sort))
            .collect()
    }

    /// The most general call, as the left task of a pair, and its cells.
    pub fn call(&self) -> (Pair, Vec<Loc>) {
        let (mut pair, args) = (
            Pair::default(),
            Vec::from_iter(self.params().into_iter().map(Term::from)),
        );
        let mut reader = Reader::new(&self.0, &args, &mut pair.heap, Default::default());
        let task = Task::call(
            reader.value(),
            reader.value(),
            Value::node(Tag::Caller, Vec::new()),
        );
        let cells = reader.cells;
        pair.tasks[0] = task;
        (pair, cells)
    }
}

impl Invocation {
    /// The call that a side is about to make. `None` if it is too large.
    pub fn new(code: &Code, pair: &Pair, side: Side) -> Option<Self> {
        let task = &pair.tasks[side.index()];
        let flat = flatten(code, &pair.heap, &[task.target.clone(), task.value.clone()])?;
        Some(Self {
            key: Key(flat.tokens.into()),
            args: flat.slots,
            cells: flat.cells,
        })
    }

    pub(super) fn binding(&self) -> Subst {
        zip(self.key.params(), self.args.iter().cloned()).collect()
    }
}

impl Ending {
    /// How a call on these cells has ended, with the scalars. `None` if that is too large, or if a
    /// part of it would have to be forgotten.
    pub fn new(
        code: &Code,
        heap: &Heap,
        cells: &[Loc],
        result: &Value,
    ) -> Option<(Self, Vec<Term>)> {
        let values = Vec::from_iter(
            cells
                .iter()
                .map(|&cell| Value::Loc(cell))
                .chain([result.clone()]),
        );
        let flat =
            flatten(code, heap, &values).filter(|flat| !flat.tokens.contains(&Token::Forgotten))?;
        let number = |cell| cells.iter().position(|old| old == cell);
        let ending = Self {
            cells: flat.cells.iter().map(number).collect(),
            tokens: flat.tokens,
        };
        Some((ending, flat.slots))
    }

    pub fn sorts(&self) -> impl Iterator<Item = Sort> {
        sorts(&self.tokens)
    }

    /// The number of the cells that come before the result.
    pub fn old_cells(&self) -> usize {
        self.cells.iter().flatten().count()
    }

    /// Ends a side's call in this way, with these scalars.
    pub fn finish(&self, call: &Invocation, outputs: &[Term], pair: &mut Pair, side: Side) {
        let places =
            zip(0.., &self.cells).filter_map(|(number, old)| Some((number, call.cells[(*old)?])));
        let mut reader = Reader::new(&self.tokens, outputs, &mut pair.heap, places.collect());
        for _ in &call.cells {
            reader.value();
        }
        let task = &mut pair.tasks[side.index()];
        *task = Task::resume(take(&mut task.stack), reader.value());
    }
}
