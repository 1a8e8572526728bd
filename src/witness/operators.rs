//! The operators that touch neither the heap nor the stack.

use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivEuclid, RemEuclid};

use super::machine::{Fuel, Halt};
use super::shared::Shared;
use super::value::{Value, ill_typed};
use crate::syntax::BinaryOp;

/// Repeated squaring fills any memory within a few dozen steps, so size is limited like time.
const MAX_INTEGER_BITS: usize = 1 << 20;

pub fn binary(op: BinaryOp, left: Value, right: Value, fuel: &mut Fuel) -> Result<Value, Halt> {
    Ok(match (op, left, right) {
        (BinaryOp::Equal, a, b) => Value::Bool(equal(a, b, fuel)?),
        (BinaryOp::NotEqual, a, b) => Value::Bool(!equal(a, b, fuel)?),
        (BinaryOp::And, Value::Bool(a), Value::Bool(b)) => Value::Bool(a && b),
        (BinaryOp::Or, Value::Bool(a), Value::Bool(b)) => Value::Bool(a || b),
        (BinaryOp::Implies, Value::Bool(a), Value::Bool(b)) => Value::Bool(!a || b),
        (BinaryOp::Cons, head, Value::List(mut list)) => {
            list.push(head);
            Value::List(list)
        }
        (BinaryOp::Update(index), Value::Tuple(record, items), item) => {
            let mut items = items.to_vec();
            items[index] = item;
            Value::Tuple(record, Shared::new(items))
        }
        (_, Value::Int(a), Value::Int(b)) => arithmetic(op, a, b)?,
        _ => ill_typed(),
    })
}

fn arithmetic(op: BinaryOp, a: IBig, b: IBig) -> Result<Value, Halt> {
    let result = match op {
        BinaryOp::Less => return Ok(Value::Bool(a < b)),
        BinaryOp::LessEq => return Ok(Value::Bool(a <= b)),
        BinaryOp::Greater => return Ok(Value::Bool(a > b)),
        BinaryOp::GreaterEq => return Ok(Value::Bool(a >= b)),
        BinaryOp::Div | BinaryOp::Mod if b.is_zero() => return Err(Halt::Diverges),
        BinaryOp::Add => a + b,
        BinaryOp::Sub => a - b,
        BinaryOp::Mul => a * b,
        BinaryOp::Div => a.div_euclid(b),
        BinaryOp::Mod => a.rem_euclid(b).into(),
        _ => ill_typed(),
    };
    if result.bit_len() > MAX_INTEGER_BITS {
        return Err(Halt::OutOfFuel);
    }
    Ok(Value::Int(result))
}

/// Each pair of parts costs a step: through sharing, a value can be exponentially large.
fn equal(left: Value, right: Value, fuel: &mut Fuel) -> Result<bool, Halt> {
    let mut pending = Vec::new();
    let mut next = Some((left, right));
    while let Some(pair) = next {
        fuel.spend()?;
        let same = match pair {
            (Value::Unit, Value::Unit) => true,
            (Value::Bool(a), Value::Bool(b)) => a == b,
            (Value::Int(a), Value::Int(b)) => a == b,
            (Value::Location(a), Value::Location(b)) => a == b,
            (Value::String(a), Value::String(b)) => a == b,
            (Value::Variant(c, a), Value::Variant(d, b)) => {
                pending.extend(a.zip(b).map(|(a, b)| ((*a).clone(), (*b).clone())));
                c == d
            }
            (Value::Exception(_, a), Value::Exception(_, b)) => {
                pending.push((a.1.clone(), b.1.clone()));
                a.0 == b.0
            }
            (Value::Exception(..), Value::Variant(..))
            | (Value::Variant(..), Value::Exception(..)) => false,
            (Value::Tuple(_, a), Value::Tuple(_, b)) => {
                pending.extend(a.iter().cloned().zip(b.iter().cloned()));
                true
            }
            (Value::List(mut a), Value::List(mut b)) => match (a.next(), b.next()) {
                (Some(x), Some(y)) => {
                    pending.extend([(Value::List(a), Value::List(b)), (x, y)]);
                    true
                }
                (x, y) => x.is_none() && y.is_none(),
            },
            _ => ill_typed(),
        };
        if !same {
            return Ok(false);
        }
        next = pending.pop();
    }
    Ok(true)
}
