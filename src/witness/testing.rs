//! Programs and traces written briefly, for tests.

use crate::model::{AbstractValue, Action, Contexts, Name, Observe, Question, Relation};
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

pub fn int(n: i64) -> AbstractValue {
    AbstractValue::Int(n.into())
}

pub fn fun(name: u32) -> AbstractValue {
    AbstractValue::Fun(Name(name))
}

pub fn answer(name: u32, value: AbstractValue) -> Action {
    Action {
        name: Name(name),
        value,
        cont: None,
    }
}

pub fn call(name: u32, value: AbstractValue, cont: u32) -> Action {
    Action {
        cont: Some(Name(cont)),
        ..answer(name, value)
    }
}
