//! For tests: programs and traces written briefly, and a check of contexts.

use super::run::observes;
use crate::model::{
    Action, Contexts, Kind, Name, Observe, Question, Refutation, Relation, Side, Value,
};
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
        heap: Vec::new(),
    }
}

pub fn call(name: u32, value: Value, cont: u32) -> Action {
    Action {
        kind: Kind::Question(Name(cont)),
        ..answer(name, value)
    }
}

/// What the context uses that these contexts lack.
pub fn flaw_in_class(contexts: Contexts, text: &str) -> Option<String> {
    if contexts.bracketed() && (text.contains("callcc") || text.contains("throw")) {
        return Some(format!("control in {text}"));
    }
    // The context's other references have the boundary's types, or hold counters and shared cells.
    let keeps_code = ["ref (fun", "saved_a"].iter().any(|it| text.contains(it));
    if contexts.visible() && keeps_code {
        return Some(format!("a higher-order reference in {text}"));
    }
    None
}

/// What is wrong with the witness's context, judged by the text of the two closed programs.
pub fn flaw_in_context(
    terms: &Program,
    question: Question,
    refutation: &Refutation,
) -> Option<String> {
    let (witness, text) = (&refutation.witness, &refutation.context);
    if let Some(flaw) = flaw_in_class(question.contexts, text) {
        return Some(flaw);
    }
    if !terms.has_exceptions && (text.contains("raise") || text.contains("try")) {
        return Some(format!("exceptions in {text}"));
    }
    Side::BOTH.into_iter().find_map(|side| {
        let closed = syntax::plug_text(terms, side.index(), text);
        let source = Source::new("closed".into(), closed.clone(), Dialect::Hosc);
        let whole = match syntax::parse_closed(&source) {
            Ok(whole) => whole,
            Err(error) => return Some(format!("{error} in {closed}")),
        };
        if let Some(warning) = whole.warnings.get(terms.warnings.len()) {
            return Some(warning.clone());
        }
        let observed = observes(&whole, question.observe, 1_000_000).0 == Ok(true);
        (observed != (side == witness.side)).then(|| format!("wrong outcome of {closed}"))
    })
}
