//! The integers in a running term: taken out of their values, and put back.

use indexmap::IndexSet;

use crate::limits::{count_reads, with_stack};
use crate::logic::{Sort, Term};
use crate::lts::{Code, Heap, Loc, Pair, Phase, Value};
use crate::model::Side;

/// A call that can reach more values than this is not compared with others.
const MOST_VALUES: usize = 2_000;
/// Rebuilding a value takes about as long as reading this many parts of a term.
const READS_PER_VALUE: usize = 8;

/// A call and the cells that it can reach, without their integers and without the stack.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Head {
    phase: Phase,
    values: Vec<Value>,
    cells: Vec<Loc>,
}

impl Head {
    /// The call that a side is about to make, and its integers.
    pub fn of(code: &Code, pair: &Pair, side: Side) -> Option<(Self, Vec<Term>)> {
        let mut integers = Vec::new();
        let mut take = of_integers(|term| {
            integers.push(term.clone());
            Term::default()
        });
        let (values, cells) = Mapping::new(code, &pair.heap, &mut take).call(pair, side)?;
        drop(take);
        let head = Self {
            phase: pair.tasks[side.index()].phase.clone(),
            values,
            cells,
        };
        Some((head, integers))
    }

    /// Gives the call that a side is about to make other integers.
    pub fn set(code: &Code, pair: &mut Pair, side: Side, integers: &[Term]) -> Option<()> {
        let mut integers = integers.iter().cloned();
        let mut put = of_integers(|_| integers.next().unwrap_or_default());
        let (values, cells) = Mapping::new(code, &pair.heap, &mut put).call(pair, side)?;
        let (task, mut values) = (&mut pair.tasks[side.index()], values.into_iter());
        (task.target, task.value) = (values.next()?, values.next()?);
        for (loc, content) in cells.into_iter().zip(values) {
            pair.heap.set(loc, content);
        }
        Some(())
    }

    /// Whether the call can reach every cell that the value names.
    pub fn covers(&self, code: &Code, heap: &Heap, value: &Value) -> bool {
        let mut keep = of_integers(Term::clone);
        let mut mapping = Mapping::new(code, heap, &mut keep);
        mapping.value(value).is_some() && mapping.cells.iter().all(|loc| self.cells.contains(loc))
    }
}

/// The value with a new term for each integer outside its cells. `None` if it is too large.
pub fn map_integers(
    code: &Code,
    heap: &Heap,
    value: &Value,
    image: impl FnMut(&Term) -> Term,
) -> Option<Value> {
    map_scalars(code, heap, value, of_integers(image))
}

/// The same for scalars of every sort.
pub fn map_scalars(
    code: &Code,
    heap: &Heap,
    value: &Value,
    mut image: impl FnMut(Sort, &Term) -> Term,
) -> Option<Value> {
    Mapping::new(code, heap, &mut image).value(value)
}

fn of_integers(mut image: impl FnMut(&Term) -> Term) -> impl FnMut(Sort, &Term) -> Term {
    move |sort, term| {
        if sort == Sort::Int {
            image(term)
        } else {
            term.clone()
        }
    }
}

/// The integers of a value outside its cells.
pub fn integers_of(code: &Code, heap: &Heap, value: &Value) -> Option<Vec<Term>> {
    let mut integers = Vec::new();
    map_integers(code, heap, value, |term| {
        integers.push(term.clone());
        Term::default()
    })?;
    Some(integers)
}

struct Mapping<'a> {
    code: &'a Code,
    heap: &'a Heap,
    image: &'a mut dyn FnMut(Sort, &Term) -> Term,
    cells: IndexSet<Loc>,
    room: usize,
}

impl<'a> Mapping<'a> {
    fn new(code: &'a Code, heap: &'a Heap, image: &'a mut dyn FnMut(Sort, &Term) -> Term) -> Self {
        Self {
            code,
            heap,
            image,
            cells: IndexSet::new(),
            room: MOST_VALUES,
        }
    }

    /// The call's target and argument, and then the content of each cell.
    fn call(mut self, pair: &Pair, side: Side) -> Option<(Vec<Value>, Vec<Loc>)> {
        let (task, heap) = (&pair.tasks[side.index()], self.heap);
        let mut values = vec![self.value(&task.target)?, self.value(&task.value)?];
        while let Some(&loc) = self.cells.get_index(values.len() - 2) {
            values.push(self.value(&heap.cell(loc).value)?);
        }
        Some((values, self.cells.into_iter().collect()))
    }

    fn value(&mut self, value: &Value) -> Option<Value> {
        self.room = self.room.checked_sub(1)?;
        count_reads(READS_PER_VALUE);
        let (code, value) = (self.code, self.heap.resolve(value));
        Some(match &*value {
            Value::Scalar(sort, term) => Value::Scalar(*sort, (self.image)(*sort, term)),
            Value::Node(node) => {
                let items = code.live_items(&value);
                let items = items.map(|item| with_stack(|| self.value(item)));
                Value::node(node.tag, items.collect::<Option<_>>()?)
            }
            Value::Unit | Value::Loc(_) | Value::Forgotten => {
                self.cells.extend(value.loc());
                value.into_owned()
            }
        })
    }
}
