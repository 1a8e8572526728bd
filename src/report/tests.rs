//! Reports of a witness that is too deep for the refuter to find quickly.

use std::time::Duration;

use super::{diagram, json, text};
use crate::limits::Budget;
use crate::model::{Contexts, Observe, Outcome, Refutation, Side, Stats, Trace, Value, Verdict};
use crate::witness::testing::{answer, equivalence, program};
use crate::witness::{confirm, context};

#[test]
fn deep_data_are_replayed_and_reported_on_a_small_stack() {
    const DEPTH: usize = 100_000;
    let terms = program("type nat = Z | S of nat;; n : nat |- n ||| (diverge : nat)");
    let successor = |inner: Value, _| Value::Variant("S".into(), Some(inner.into()));
    let deep = (0..DEPTH).fold(Value::Variant("Z".into(), None), successor);
    let trace = Trace {
        assignment: vec![deep.clone()],
        actions: vec![answer(0, deep)],
        heap: Vec::new(),
    };
    let question = equivalence(Contexts::Gos, Observe::Ter);
    let witness = confirm(&terms, question, Side::Left, trace, None, 1 << 20).unwrap();
    let no_limit = Budget::new(Duration::MAX);
    let refutation = Refutation {
        context: context(&terms, question, &witness, &no_limit, |_| ()).unwrap(),
        witness: witness.clone(),
    };
    let outcomes = [Outcome {
        question,
        verdict: Verdict::Refuted(refutation.into()),
        stats: Stats::default(),
    }];
    assert_eq!(
        json(&terms, &outcomes, &[])
            .matches(r#""name":"S""#)
            .count(),
        2 * DEPTH
    );
    assert!(text(&terms, &outcomes, &[]).len() < 5000);
    assert!(diagram(&terms, &outcomes[0], &witness).len() < 10_000);
}
