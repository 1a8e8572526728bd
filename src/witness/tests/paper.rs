//! The worked examples of Jaber and Murawski's paper. Names count up as they are introduced.

use crate::model::Contexts::{self, Gos, Gosc, Hos, Hosc};
use crate::model::Side::{self, Left, Right};
use crate::model::Value::{Tuple, Unit};
use crate::model::{Action, Name};
use crate::syntax::Program;
use crate::witness::lts::{Active, Passive};
use crate::witness::testing::{answer, call, fun, int, program};

const LOCK: &str = include_str!("../../../examples/callback-with-lock.hosc");
const STATE_CHANGE: &str = include_str!("../../../examples/well-bracketed-state-change.hosc");
const ASSIGNMENT: &str = include_str!("../../../examples/assignment-callback.hosc");

/// The configuration after a trace of odd length, if the term has that trace.
fn after<'p>(
    program: &'p Program,
    side: Side,
    contexts: Contexts,
    trace: &[Action],
) -> Option<Passive<'p>> {
    let functions: Vec<_> = (1..).map(fun).take(program.free.len()).collect();
    let respond = |active: Active<'p>, expected: &Action| {
        let (action, passive) = active.run(1000).unwrap();
        (action == *expected).then_some(passive)
    };
    let first = respond(Active::start(program, side, &functions, &[])?, &trace[0])?;
    trace[1..].chunks(2).try_fold(first, |passive, round| {
        respond(passive.play(contexts, &round[0])?, &round[1])
    })
}

/// The terms and the contexts that can produce the trace together.
fn producers(source: &str, trace: &[Action]) -> Vec<(Side, Contexts)> {
    let program = program(source);
    let pairs = Side::BOTH
        .into_iter()
        .flat_map(|side| [Hosc, Gosc, Hos, Gos].map(|contexts| (side, contexts)));
    pairs
        .filter(|&(side, contexts)| after(&program, side, contexts, trace).is_some())
        .collect()
}

/// The left term's O-visible names after the trace.
fn view(source: &str, trace: &[Action]) -> Vec<u32> {
    let program = program(source);
    let passive = after(&program, Left, Hosc, trace).unwrap();
    let names = 0..passive.names.fresh().0;
    names
        .filter(|&name| passive.may_use(Gosc, Name(name)))
        .collect()
}

/// The traces t1 and t2, which end in 2 and in 1: O answers one callback twice.
fn lock_trace(last: i64) -> [Action; 9] {
    let [c, g1, g2, f1, c1, c2, c3] = [0, 1, 2, 3, 4, 5, 6];
    [
        answer(c, Tuple(vec![fun(g1), fun(g2)])),
        call(g1, fun(f1), c1),
        call(f1, Unit, c2),
        answer(c2, Unit),
        answer(c1, Unit),
        answer(c2, Unit),
        answer(c1, Unit),
        call(g2, Unit, c3),
        answer(c3, int(last)),
    ]
}

#[test]
fn t1_and_t2_are_derived_only_in_hosc_contexts() {
    assert_eq!(producers(LOCK, &lock_trace(2)), [(Left, Hosc)]);
    assert_eq!(producers(LOCK, &lock_trace(1)), [(Right, Hosc)]);
}

#[test]
fn in_t1_the_callbacks_continuation_leaves_the_view_once_answered() {
    let [g1, g2, c2] = [1, 2, 5];
    assert_eq!(view(LOCK, &lock_trace(2)[..3]), [g1, g2, c2]);
    assert_eq!(view(LOCK, &lock_trace(2)[..5]), [g1, g2]);
}

#[test]
fn a_trace_is_complete_when_no_call_is_pending() {
    let (program, trace) = (program(LOCK), lock_trace(2));
    let complete = |length| {
        after(&program, Left, Hos, &trace[..length])
            .unwrap()
            .is_complete()
    };
    assert_eq!([1, 3, 5].map(complete), [true, false, true]);
}

#[test]
fn t3_and_t4_are_visible_but_not_bracketed() {
    let [c, g, f1, c1, c2, c3, f2, c4, c5] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
    let trace = |last| {
        [
            answer(c, fun(g)),
            call(g, fun(f1), c1),
            call(f1, Unit, c2),
            answer(c2, Unit),
            call(f1, Unit, c3),
            call(g, fun(f2), c4),
            call(f2, Unit, c5),
            answer(c3, Unit),
            answer(c1, int(last)),
        ]
    };
    assert_eq!(view(STATE_CHANGE, &trace(0)[..7]), [g, c3, c5]);
    assert_eq!(
        producers(STATE_CHANGE, &trace(0)),
        [(Left, Hosc), (Left, Gosc)]
    );
    assert_eq!(
        producers(STATE_CHANGE, &trace(1)),
        [(Right, Hosc), (Right, Gosc)]
    );
}

#[test]
fn t5_and_t6_are_bracketed_but_not_visible() {
    let [c, f, g, c1, c2, c3, c4] = [0, 1, 2, 3, 4, 5, 6];
    let trace = |last| {
        [
            answer(c, fun(g)),
            call(g, Unit, c1),
            call(f, Unit, c2),
            call(g, Unit, c3),
            last,
        ]
    };
    let (t5, t6) = (trace(answer(c3, Unit)), trace(call(f, Unit, c4)));
    assert_eq!(view(ASSIGNMENT, &t5[..3]), [c2]);
    assert_eq!(producers(ASSIGNMENT, &t5), [(Left, Hosc), (Left, Hos)]);
    assert_eq!(producers(ASSIGNMENT, &t6), [(Right, Hosc), (Right, Hos)]);
}
