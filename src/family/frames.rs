//! The frames that many rounds of a recursion leave on the stack, as one node.
//!
//! A [`Tag::Rounds`] holds the number of rounds, then the first round's frames, then the same frames
//! with each difference of their integers in turn, and last the stack below.

use super::integers::{integers_of, map_integers};
use super::table::Table;
use crate::logic::{Atom, Sort, Subst, Term};
use crate::lts::{Code, Heap, Tag, Value};

/// The same frames on top of another stack.
pub fn stack_on(frames: &Value, below: Value) -> Value {
    let frames = Vec::from_iter(frames.frames());
    frames.into_iter().rfold(below, |below, (place, frame)| {
        let mut items = frame.items().to_vec();
        items.pop();
        items.push(below);
        Value::node(Tag::Frame(place), items)
    })
}

/// The stack after `count` rounds, each of which leaves `frames`, whose integers are polynomials in
/// an index from 1.
pub fn pile(
    code: &Code,
    heap: &Heap,
    frames: &Value,
    (index, count): (Atom, &Term),
    below: Value,
) -> Option<Value> {
    let mut round = Subst::single(index, &Term::from(index) + &1.into());
    let mut first = Subst::single(index, 1.into());
    let table = |term: &Term| Some(Table::new(term, &mut round)?.substitute(&mut first));
    let tables: Option<Vec<Table>> = integers_of(code, heap, frames)?.iter().map(table).collect();
    let tables = tables?;
    let mut items = vec![Value::Scalar(Sort::Int, count.clone())];
    for order in 0..tables.iter().map(|table| table.0.len()).max().unwrap_or(1) {
        let mut differences = tables.iter().map(|table| table.0.get(order));
        let next = |_: &Term| differences.next().flatten().cloned().unwrap_or_default();
        items.push(map_integers(code, heap, frames, next)?);
    }
    items.push(below);
    Some(Value::node(Tag::Rounds, items))
}

/// How many rounds a [`Tag::Rounds`] holds.
pub fn count(rounds: &Value) -> Option<&Term> {
    rounds.items().first()?.term()
}

/// The stack with the frames of its top round set out. `is_last` says whether that is the only one.
pub fn unpile(code: &Code, heap: &Heap, rounds: &Value, is_last: bool) -> Option<Value> {
    let [_, copies @ .., below] = rounds.items() else {
        return None;
    };
    let earlier = count(rounds)? - &1.into();
    let columns = copies.iter().map(|copy| integers_of(code, heap, copy));
    let mut columns: Vec<_> = columns
        .map(|all| Some(all?.into_iter()))
        .collect::<Option<_>>()?;
    let frames = map_integers(code, heap, copies.first()?, |_| {
        Table(columns.iter_mut().filter_map(Iterator::next).collect()).after(&earlier)
    })?;
    let mut rest = rounds.items().to_vec();
    rest[0] = Value::Scalar(Sort::Int, earlier);
    let below = if is_last {
        below.clone()
    } else {
        Value::node(Tag::Rounds, rest)
    };
    Some(stack_on(&frames, below))
}
