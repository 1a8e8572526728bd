//! For each rule of docs/proofs.md, a pair that it proves and a near miss that it must not.
//!
//! The prover runs on its own here, since in a race a quick witness would hide a false proof.

mod callbacks;
mod completion;
mod divergence;
mod exhaustion;
mod invariants;
mod limits;
mod recursion;
mod termination;
mod views;

use std::time::Duration;

use super::prove;
use crate::limits::Budget;
use crate::lts::Code;
use crate::model::{Contexts, Observe, Question, Relation};
use crate::refute::refute;
use crate::witness::testing::{equivalence, program};

/// For work that has to succeed, however busy the machine is.
const AMPLE: Duration = Duration::from_secs(120);
/// For work that has to fail. A rule without its side condition gives a false proof well within it.
const BRIEF: Duration = Duration::from_millis(200);

const HOSC: Question = equivalence(Contexts::Hosc, Observe::Ter);
const GOSC: Question = equivalence(Contexts::Gosc, Observe::Ter);
const HOS: Question = equivalence(Contexts::Hos, Observe::Ter);
const HOS_ERR: Question = equivalence(Contexts::Hos, Observe::Err);
const GOS_ERR: Question = equivalence(Contexts::Gos, Observe::Err);

fn le(question: Question) -> Question {
    Question {
        relation: Relation::Le,
        ..question
    }
}

fn ge(question: Question) -> Question {
    Question {
        relation: Relation::Ge,
        ..question
    }
}

/// Puts a phrase in place of each `@`, the spot where a pair and its near miss differ.
fn fill(text: &str, phrase: &str) -> String {
    text.replace('@', phrase)
}

#[track_caller]
fn proved(question: Question, pair: &str) {
    let outcome = prove(
        &Code::new(&program(pair)),
        question,
        false,
        Budget::new(AMPLE),
    );
    assert!(
        matches!(outcome, Ok(Some(_))),
        "no proof of {question:?} for {pair}"
    );
}

/// The pair has a witness, and the prover finds no proof.
#[track_caller]
fn near_miss(question: Question, pair: &str) {
    refuted(question, pair);
    if let Ok(Some(proof)) = prove(
        &Code::new(&program(pair)),
        question,
        false,
        Budget::new(BRIEF),
    ) {
        panic!("a false proof of {question:?} for {pair}\n{proof:#?}");
    }
}

#[track_caller]
fn refuted(question: Question, pair: &str) {
    let (program, budget) = (program(pair), Budget::new(AMPLE));
    let mut found = false;
    let mut stop = |_| {
        found = true;
        budget.cancel();
    };
    let code = Code::new(&program);
    refute(
        &program,
        &code,
        question,
        false,
        budget.clone(),
        super::diverges,
        &mut stop,
    );
    assert!(found, "no witness against {question:?} for {pair}");
}
