//! Contexts for traces that are written out here. tests/contexts.rs has those of found witnesses.

use std::time::Duration;

use super::context;
use crate::limits::Budget;
use crate::model::Contexts::{Gos, Hosc};
use crate::model::Observe::{Err, Ter};
use crate::model::Value::Unit;
use crate::model::{Side, Trace};
use crate::witness::confirm;
use crate::witness::testing::{answer, call, equivalence, fun, int, program};

#[test]
fn a_long_trace_of_like_calls_becomes_a_loop() {
    let terms = program(
        "let n = ref 0 in fun () -> n := !n + 1; if !n = 3000 then 1 else 0 ||| fun () -> 0",
    );
    let mut actions = vec![answer(0, fun(1))];
    for n in 1..=3000 {
        actions.extend([call(1, Unit, n + 1), answer(n + 1, int((n == 3000).into()))]);
    }
    let trace = Trace {
        assignment: Vec::new(),
        actions,
    };
    let witness = confirm(&terms, equivalence(Gos, Ter), Side::Left, trace, None, 1000).unwrap();
    let text = context(&terms, Ter, &witness, &Budget::new(Duration::MAX), |_| ()).unwrap();
    assert!(
        text.contains("repeat 2999 (fun () -> let _ = g1 () in ())"),
        "{text}"
    );
}

#[test]
fn a_context_is_reported_before_it_is_shortened() {
    let terms = program("f : unit -> unit |- f (); 1 ||| 1");
    let trace = Trace {
        assignment: vec![fun(1)],
        actions: vec![call(1, Unit, 2)],
    };
    let witness = confirm(
        &terms,
        equivalence(Hosc, Err),
        Side::Left,
        trace,
        None,
        1000,
    )
    .unwrap();
    let mut reported = Vec::new();
    let no_time = Budget::new(Duration::ZERO);
    let last = context(&terms, Err, &witness, &no_time, |text| {
        reported.push(text.to_owned())
    });
    assert_eq!(reported, [last.unwrap()]);
}
