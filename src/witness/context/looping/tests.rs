use std::time::Duration;

use crate::limits::Budget;
use crate::model::Contexts::{Gos, Hosc};
use crate::model::Observe::{Err, Ter};
use crate::model::{Question, Refutation, Side};
use crate::syntax::Program;
use crate::witness::confirm_folded;
use crate::witness::context::words::Words;
use crate::witness::examples::{COUNTER, EXAMPLES, Example, REENTRY};
use crate::witness::testing::{equivalence, flaw_in_context};

const TRILLION: u64 = 1_000_000_000_000;

fn refutation(example: &Example, threshold: u64, question: Question) -> (Program, Refutation) {
    let (terms, folded) = example.at(threshold);
    let (budget, assignment) = (Budget::new(Duration::MAX), Example::assignment(&terms));
    let context = super::context(&terms, question, &assignment, &folded, &budget);
    let context = context.unwrap_or_else(|_| panic!("{threshold} {question:?} {}", example.terms));
    let witness =
        confirm_folded(&terms, question, Side::Left, assignment, folded, &budget).unwrap();
    (terms, Refutation { witness, context })
}

fn cases() -> impl Iterator<Item = (&'static Example, Question)> {
    EXAMPLES.iter().flat_map(|example| {
        (example.refutes.iter())
            .map(move |&(contexts, observe)| (example, equivalence(contexts, observe)))
    })
}

#[test]
fn contexts_with_small_counts_tell_the_terms_apart() {
    for (example, question) in cases() {
        for threshold in [4, 6, 30] {
            let (terms, refutation) = refutation(example, threshold, question);
            assert_eq!(flaw_in_context(&terms, question, &refutation), None);
        }
    }
}

#[test]
fn a_context_is_short_whatever_the_counts() {
    for (example, question) in cases() {
        let text = refutation(example, TRILLION, question).1.context;
        assert!(text.lines().count() <= 40, "{text}");
    }
}

#[test]
fn calls_that_return_are_a_for_loop() {
    assert_eq!(
        refutation(&COUNTER, TRILLION, equivalence(Gos, Ter))
            .1
            .context,
        "let g1 = [.] in\n\
         for i = 1 to 1000000000000 do let _ = g1 () in () done;\n\
         let x = g1 () in\n\
         if not x then diverge"
    );
}

#[test]
fn reentry_is_a_recursive_function() {
    let text = refutation(&REENTRY, TRILLION, equivalence(Gos, Err))
        .1
        .context;
    assert!(
        text.contains("let rec f1 =") && text.contains("g1 f1"),
        "{text}"
    );
}

#[test]
fn the_rehearsal_refuses_a_context_that_is_slightly_wrong() {
    let (terms, folded) = COUNTER.at(TRILLION);
    let outline = super::Outline::new(&terms, &[], &folded).unwrap();
    let (words, budget) = (Words::new(&terms), Budget::new(Duration::MAX));
    let passes = |text: &str| super::rehearsal::check(&outline, &words, Ter, text, &budget).is_ok();
    let right = refutation(&COUNTER, TRILLION, equivalence(Hosc, Ter))
        .1
        .context;
    assert!(passes(&right));
    for (from, to) in [
        ("i = 1", "i = 0"),
        ("i = 1", "i = 2"),
        ("not x", "x"),
        ("not x", "false"),
        ("not x", "x = 1"),
        ("in ()", "in if i = 1000000000000 then diverge"),
    ] {
        assert!(!passes(&right.replace(from, to)), "{to}");
    }
}

#[test]
fn a_free_variable_called_for_rules_out_such_loops() {
    let example = Example {
        terms: "for : unit -> unit |- let c = ref 0 in \
                fun (u : unit) -> c := !c + 1; if N < !c then for () else () ||| fun (u : unit) -> ()",
        trace: "0 #2 ; N [ 2 () 2+i ; 2+i () ; ] 2 () 3+N ; 1 () 4+N | 3+N () ;",
        ..COUNTER
    };
    let question = equivalence(Gos, Err);
    let (terms, refutation) = refutation(&example, 30, question);
    assert_eq!(flaw_in_context(&terms, question, &refutation), None);
}
