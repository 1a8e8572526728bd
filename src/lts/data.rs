//! Data as terms of the logic and back, and the comparison of values.

use super::{Heap, Tag, Value};
use crate::limits::with_stack;
use crate::logic::{Cond, Constructor, Datatype, Definition, Sort, Term};

/// Values that share their parts can be exponentially larger written out, so work stops at these.
/// A part that is packed stays in the table of atoms.
const MOST_PACKED: u32 = 1 << 19;
const MOST_COMPARED: u32 = 1 << 22;

/// The value as one term. `None` unless it holds nothing but data.
pub fn pack(value: &Value) -> Option<(Sort, Term)> {
    pack_within(value, &mut { MOST_PACKED })
}

fn pack_within(value: &Value, parts: &mut u32) -> Option<(Sort, Term)> {
    *parts = parts.checked_sub(1)?;
    let tag = match value {
        Value::Scalar(sort, term) => return Some((*sort, term.clone())),
        Value::Unit => Tag::Tuple,
        Value::Node(node) if node.tag.is_data() => node.tag,
        Value::Node(_) | Value::Loc(_) | Value::Forgotten => return None,
    };
    let item = |item| with_stack(|| pack_within(item, parts));
    let fields: Option<(Vec<Sort>, Vec<Term>)> = value.items().iter().map(item).collect();
    let (sorts, fields) = fields?;
    let constructor = if tag == Tag::Tuple {
        Datatype::new(Definition::Tuple(sorts.into())).constructor(Constructor::TUPLE)
    } else {
        // The tail has the list's own datatype.
        fields.last()?.datatype()?.constructor(Constructor::CONS)
    };
    Some((Sort::Data(constructor.datatype), constructor.apply(&fields)))
}

/// The fields of a term that the constructor is known to build, with their tuples taken apart.
pub fn unpack(constructor: Constructor, term: &Term) -> Vec<Value> {
    let field = |(field, &sort): (Term, &Sort)| match field.datatype() {
        Some(tuples) if matches!(tuples.definition(), Definition::Tuple(_)) => {
            match unpack(tuples.constructor(Constructor::TUPLE), &field) {
                parts if parts.is_empty() => Value::Unit,
                parts => Value::node(Tag::Tuple, parts),
            }
        }
        Some(_) | None => Value::Scalar(sort, field),
    };
    let fields = constructor.select(term).into_iter();
    fields.zip(&*constructor.fields()).map(field).collect()
}

/// When two values of one type are equal. All functions count as equal, as they do in actions,
/// where each becomes a fresh name. `None` if that asks anything of what was forgotten.
pub fn equal(heap: &Heap, left: &Value, right: &Value) -> Option<Cond> {
    let mut conds = Vec::new();
    let mut waiting = vec![(left, right)];
    for _ in 0..MOST_COMPARED {
        let Some((left, right)) = waiting.pop() else {
            return Some(Cond::all(conds));
        };
        match (left, right) {
            (Value::Unit, Value::Unit) => {}
            (Value::Scalar(_, a), Value::Scalar(_, b)) => conds.push(Cond::equal(a, b)),
            (Value::Scalar(_, list), spine @ Value::Node(_))
            | (spine @ Value::Node(_), Value::Scalar(_, list)) => {
                conds.push(if list.is_literal() {
                    Cond::FALSE
                } else {
                    Cond::equal(list, &pack(spine)?.1)
                });
            }
            (Value::Loc(a), Value::Loc(b)) => {
                // Pointers to one lost cell may have come by different ways, under different numbers.
                let tracked = !heap.is_lost(*a) && !heap.is_lost(*b);
                conds.push(tracked.then_some(a == b)?.into());
            }
            (Value::Node(a), Value::Node(b)) => match a.tag {
                Tag::Tuple | Tag::Cons | Tag::Nil if a.tag == b.tag => {
                    waiting.extend(a.items.iter().zip(&b.items));
                }
                Tag::Tuple | Tag::Cons | Tag::Nil => conds.push(Cond::FALSE),
                Tag::Closure(_) | Tag::Function { .. } => {}
                Tag::Frame(_) | Tag::Continuation(_) | Tag::Caller => return None,
            },
            (
                Value::Forgotten | Value::Unit | Value::Scalar(..) | Value::Loc(_) | Value::Node(_),
                _,
            ) => {
                return None;
            }
        }
    }
    None
}
