//! Programs and traces written briefly, for tests.

use crate::model::{Action, Contexts, Kind, Name, Observe, Question, Relation, Value};
use crate::syntax::{self, Dialect, Program, Source};

pub fn program(text: &str) -> Program {
    let source = Source::new("test".into(), text.into(), Dialect::Hosc);
    syntax::parse(&source).unwrap_or_else(|error| panic!("{error}"))
}

pub const fn equivalence(contexts: Contexts, observe: Observe) -> Question {
    Question {
        contexts,
        observe,
        relation: Relation::Eq,
    }
}

pub fn int(n: i64) -> Value {
    Value::Int(n.into())
}

pub fn fun(name: u32) -> Value {
    Value::Fun(Name(name))
}

pub fn answer(name: u32, value: Value) -> Action {
    Action {
        name: Name(name),
        value,
        kind: Kind::Answer,
    }
}

pub fn call(name: u32, value: Value, cont: u32) -> Action {
    Action {
        kind: Kind::Question(Name(cont)),
        ..answer(name, value)
    }
}
