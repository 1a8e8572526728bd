use std::time::Duration;

use super::*;
use crate::model::Contexts::{Gos, Gosc, Hos, Hosc};
use crate::model::Observe::{self, Ter};
use crate::model::{Contexts, Question};
use crate::witness::confirm;
use crate::witness::examples::{ANSWERED_AGAIN, COUNTER, EXAMPLES, Example, REENTRY, SUM};
use crate::witness::testing::equivalence;

const TRILLION: u64 = 1_000_000_000_000;

fn confirmed(example: Example, threshold: u64, question: Question) -> Option<Witness> {
    let (terms, folded) = example.at(threshold);
    let budget = Budget::new(Duration::MAX);
    confirm_folded(
        &terms,
        question,
        Side::Left,
        Example::assignment(&terms),
        folded,
        &budget,
    )
}

fn is_refused(example: Example, contexts: Contexts) -> bool {
    let question = equivalence(contexts, Ter);
    [4, 1000, TRILLION].map(|n| confirmed(example, n, question).is_none()) == [true; 3]
}

#[test]
fn leaping_agrees_with_a_replay_in_full() {
    let budget = Budget::new(Duration::MAX);
    for (example, threshold) in (EXAMPLES.iter()).flat_map(|e| [4, 20, 22, 50].map(|n| (e, n))) {
        let (terms, folded) = example.at(threshold);
        for question in Question::all(crate::model::Relation::Eq) {
            let holds = |pace| {
                separates(
                    &terms,
                    question,
                    Side::Left,
                    &Example::assignment(&terms),
                    &folded,
                    pace,
                    &budget,
                )
            };
            let refutes = (example.refutes).contains(&(question.contexts, question.observe));
            let found = [holds(Pace::InFull), holds(Pace::Leaping)];
            assert_eq!(
                found, [refutes; 2],
                "{threshold} {question:?} {}",
                example.terms
            );
        }
    }
}

#[test]
fn a_trillion_rounds_are_leapt_over() {
    for &example in EXAMPLES {
        for &(contexts, observe) in example.refutes {
            let witness = confirmed(example, TRILLION, equivalence(contexts, observe));
            assert!(witness.is_some(), "{contexts} {}", example.terms);
        }
    }
}

#[test]
fn a_trace_that_is_short_enough_is_unfolded() {
    let question = equivalence(Gos, Observe::Err);
    let witness = confirmed(COUNTER, 1000, question).unwrap();
    let (terms, trace) = (COUNTER.at(1000).0, witness.trace.clone());
    let plain = confirm(&terms, question, Side::Left, trace, None, 1000).unwrap();
    assert_eq!(
        (witness.parting, witness.instead),
        (plain.parting, plain.instead)
    );
    assert!(
        confirmed(COUNTER, TRILLION, question)
            .unwrap()
            .abridged()
            .is_some()
    );
}

#[test]
fn a_guard_that_fails_in_the_last_round_is_noticed() {
    let early = "let c = ref 0 in fun () -> c := !c + 1; !c >= N ||| fun () -> false";
    let late = "let c = ref 0 in fun () -> c := !c + 1; !c > N + 1 ||| fun () -> false";
    let both = "let c = ref 0 in fun () -> c := !c + 1; !c > N \
                ||| let c = ref 0 in fun () -> c := !c + 1; !c > N";
    for terms in [early, late, both] {
        assert!(is_refused(Example { terms, ..COUNTER }, Hosc), "{terms}");
    }
}

#[test]
fn a_wrong_trace_is_refused() {
    for trace in [
        "0 #1 ; N [ 1 () 1+i ; 2 false ; ] 1 () 2+N ; 2+N true | 2+N false ;",
        "0 #1 ; N [ 1 () 1+i ; 1+i false ; ] 1 () 3+N ; 3+N true | 3+N false ;",
        "0 #1 ; N [ 1 () 1+i ; 1+i false ; ] N () 2+N ; 2+N true | 2+N false ;",
        "0 #1 ; N [ 1 i 1+i ; 1+i false ; ] 1 () 2+N ; 2+N true | 2+N false ;",
        "0 #1 ; N [ 1 () 1+i ; 1+i false ; ] 1 () 2+N ; 2+N true | 2+N true ;",
        "0 #1 ; N [ 1 () 1+i ; 1+i false ; ] 1 () 2+N ; 2+N true | ;",
        "0 #1 ; N [ 1 () 1+i ; ] 2+N true | 2+N false ;",
    ] {
        assert!(is_refused(Example { trace, ..COUNTER }, Hosc), "{trace}");
    }
    assert!(is_refused(
        Example {
            weight: "1",
            ..COUNTER
        },
        Hosc
    ));
}

#[test]
fn the_rules_of_the_contexts_hold_after_a_leap() {
    assert!(is_refused(REENTRY, Hos));
    assert!(is_refused(ANSWERED_AGAIN, Hos) && is_refused(ANSWERED_AGAIN, Gosc));
    // The last answer skips a call.
    let trace = "0 #1 ; N [ 1 #3*i-1 3*i ; 3*i-1 false 3*i+1 ; ] \
                 1 #3*N+2 3*N+3 ; 3*N+2 true 3*N+4 | 3*N+2 false 3*N+4 ; \
                 N-1 [ 3*N+7-3*i () ; 3*N+6-3*i () ; ] 4 () ; 3 () ;";
    let skipping = Example { trace, ..REENTRY };
    assert!(is_refused(skipping, Hos) && !is_refused(skipping, Hosc));
}

#[test]
fn loops_that_the_turn_does_not_have_are_refused() {
    for trace in [
        "0 #1 ; 1 N 2 ; 2 true | 2 false < N+2 [ 1 ; ] 1 ; N-1 [ 1 ; ] > ;",
        "0 #1 ; 1 N 2 ; 2 true | 2 false < N [ 2 ; ] 1 ; N-1 [ 1 ; ] > ;",
        "0 #1 ; 1 N 2 ; 2 true | 2 false < N [ 1 ; ] 1 ; N+1 [ 1 ; ] > ;",
    ] {
        let (terms, folded) = Example { trace, ..SUM }.at(TRILLION);
        let (question, budget) = (
            equivalence(Hosc, Ter),
            Budget::new(Duration::from_millis(200)),
        );
        let found = confirm_folded(&terms, question, Side::Left, Vec::new(), folded, &budget);
        assert!(found.is_none(), "{trace}");
    }
}
