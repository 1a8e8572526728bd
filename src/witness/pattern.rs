//! Matching values against patterns.

use super::env::Env;
use super::value::{Value, ill_typed};
use crate::limits::with_stack;
use crate::syntax::Pattern;

/// Whether the value matches. If so, the pattern's variables are bound in `env`.
pub fn matches(pattern: &Pattern, value: Value, heap: &[Value], env: &mut Env) -> bool {
    if let (Pattern::Exception(var, _), Value::Exception(_, held)) = (pattern, &value)
        && env.get(*var).place() != held.0
    {
        return false;
    }
    let mut inner = |pattern, value| with_stack(|| matches(pattern, value, heap, env));
    match (pattern, value) {
        (Pattern::Ignore, _) => true,
        (Pattern::Var(var), value) => {
            env.insert(*var, value);
            true
        }
        (Pattern::As(pattern, var), value) => {
            inner(pattern, value.clone()) && matches(&Pattern::Var(*var), value, heap, env)
        }
        (Pattern::Or(alternatives), value) => {
            alternatives.iter().any(|each| inner(each, value.clone()))
        }
        (Pattern::Bool(wanted), Value::Bool(found)) => *wanted == found,
        (Pattern::Int(wanted), Value::Int(found)) => *wanted == found,
        (Pattern::String(wanted), Value::String(found)) => **wanted == *found,
        (Pattern::Tuple(parts), Value::Tuple(_, items)) => {
            (parts.iter().zip(items.iter())).all(|(part, item)| inner(part, item.clone()))
        }
        (Pattern::Nil, Value::List(mut list)) => list.next().is_none(),
        (Pattern::Cons(parts), Value::List(mut list)) => list
            .next()
            .is_some_and(|head| inner(&parts[0], head) && inner(&parts[1], Value::List(list))),
        (Pattern::Variant(wanted, pattern), Value::Variant(found, argument)) => {
            let mut both = pattern.iter().zip(argument);
            *wanted == found && both.all(|(pattern, argument)| inner(pattern, (*argument).clone()))
        }
        (Pattern::Exception(_, pattern), Value::Exception(_, held)) => {
            inner(pattern, held.1.clone())
        }
        (Pattern::Exception(..), Value::Variant(..))
        | (Pattern::Variant(..), Value::Exception(..)) => false,
        (Pattern::Content(pattern), Value::Location(place)) => inner(pattern, heap[place].clone()),
        _ => ill_typed(),
    }
}
