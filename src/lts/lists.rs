//! Lists of data as single integers, so that a list of unknown length is just an unknown.
//!
//! A tuple inside a list is numbered as the list of its components, and `()` as 0.

use super::{Tag, Value};
use crate::logic::{Cond, Sort, Term};
use crate::syntax::Type;

/// Items past this many parts, as a type that doubles can have, are left alone.
const MOST_PARTS: u32 = 1 << 18;

/// The number of a value that holds nothing but data.
pub fn encode(value: &Value) -> Option<Term> {
    encode_within(value, &mut { MOST_PARTS })
}

fn encode_within(value: &Value, parts: &mut u32) -> Option<Term> {
    *parts = parts.checked_sub(1)?;
    let (mut items, mut rest) = (Vec::new(), value);
    while let (Some(Tag::Cons), [head, tail]) = (rest.tag(), rest.items()) {
        items.push(encode_within(head, parts)?);
        rest = tail;
    }
    let end = match rest {
        Value::Unit => Term::default(),
        Value::Scalar(_, term) => term.clone(),
        _ if rest.tag() == Some(Tag::Tuple) => {
            for item in rest.items() {
                items.push(encode_within(item, parts)?);
            }
            Term::default()
        }
        _ => return None,
    };
    Some(items.iter().rev().fold(end, |tail, head| head.cons(&tail)))
}

/// The head of a list that is not empty. What its type says of the numbering goes to `facts`.
pub fn head(list: &Term, item: &Type, facts: &mut Vec<Cond>) -> Option<Value> {
    let scalar = |sort| Some(Value::Scalar(sort, list.head(sort)));
    match item {
        Type::Int => scalar(Sort::Int),
        Type::Bool => scalar(Sort::Bool),
        Type::List(_) => scalar(Sort::List),
        Type::Unit => {
            facts.push(Cond::zero(&list.head(Sort::List)));
            Some(Value::Unit)
        }
        Type::Tuple(types) if facts.len() < MOST_PARTS as usize => {
            let mut rest = list.head(Sort::List);
            let mut parts = Vec::new();
            for ty in types.iter() {
                facts.push(!Cond::zero(&rest));
                parts.push(head(&rest, ty, facts)?);
                rest = rest.tail();
            }
            facts.push(Cond::zero(&rest));
            Some(Value::node(Tag::Tuple, parts))
        }
        _ => None,
    }
}

/// When two values of one type are equal. All functions count as equal, as they do in actions.
/// `None` if the answer depends on something forgotten.
pub fn equal(left: &Value, right: &Value) -> Option<Cond> {
    let mut conds = Vec::new();
    let mut waiting = vec![(left, right)];
    for _ in 0..16 * MOST_PARTS {
        let Some((left, right)) = waiting.pop() else {
            return Some(Cond::all(conds));
        };
        match (left, right) {
            (Value::Opaque, _) | (_, Value::Opaque) | (Value::Lost, Value::Lost) => return None,
            (Value::Scalar(_, a), Value::Scalar(_, b)) => conds.push(Cond::equal(a, b)),
            (Value::Scalar(_, list), spine) | (spine, Value::Scalar(_, list)) => {
                conds.push(if *list == Term::default() {
                    Cond::FALSE
                } else {
                    Cond::equal(list, &encode(spine)?)
                });
            }
            (Value::Loc(_) | Value::Lost, _) => conds.push((left == right).into()),
            _ if matches!(left.tag(), Some(Tag::Tuple | Tag::Cons)) => {
                waiting.extend(left.items().iter().zip(right.items()));
            }
            _ => {}
        }
    }
    None
}
