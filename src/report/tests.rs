use std::time::Duration;

use serde_json::{Value, json};

use crate::limits::Budget;
use crate::model::Value::{Bool, List, Tuple, Unit};
use crate::model::{
    Action, Contexts, Invariant, Observe, Outcome, Proof, Question, Refutation, Relation, Side,
    Stats, Trace, Verdict,
};
use crate::syntax::Program;
use crate::witness::testing::{answer, call, equivalence, fun, int, program};
use crate::witness::{confirm, context};

fn outcome(question: Question, verdict: Verdict) -> Outcome {
    let stats = Stats::default();
    Outcome {
        question,
        verdict,
        stats,
    }
}

/// The refutation by a trace of the left term.
fn refuted(
    program: &Program,
    contexts: Contexts,
    assignment: Vec<crate::model::Value>,
    actions: Vec<Action>,
) -> [Outcome; 1] {
    let question = equivalence(contexts, Observe::Ter);
    let trace = Trace {
        assignment,
        actions,
    };
    let witness = confirm(program, question, Side::Left, trace, None, 1000).unwrap();
    let budget = Budget::new(Duration::MAX);
    let context = context(program, question.observe, &witness, &budget, |_| ()).unwrap();
    [outcome(
        question,
        Verdict::Refuted(Refutation { witness, context }),
    )]
}

fn witness_json(program: &Program, outcomes: &[Outcome]) -> Value {
    let report: Value = serde_json::from_str(&super::json(program, outcomes)).unwrap();
    report["results"][0]["witness"].clone()
}

#[test]
fn a_witness_is_told_one_action_to_a_line() {
    let program = program("f : int -> unit, x : int |- f x; 1 ||| 1");
    let actions = vec![call(1, int(-3), 2), answer(2, Unit), answer(0, int(1))];
    let outcomes = refuted(&program, Contexts::Hos, vec![fun(1), int(-3)], actions);
    let expected = "\
refuted: left ≃ right fails for hos contexts that observe termination

The left term has this trace, and the right term does not:

  First the context supplies the function f, x = -3.
  1. P  the left term calls f with -3 and waits at c1
     ^  here they part: the right term returns 1 to c0
  2. O  the context returns () to c1
  3. P  the left term returns 1 to c0

The context cannot stop early, so the trace goes on until no call is pending.
A smaller witness may exist (3 actions, weight 3).

This context terminates with the left term in its hole, and not with the right:

  let seen = ref false in
  let f = fun _ -> seen := true in
  let x = -3 in
  let _ = [.] in
  if not !seen then diverge
";
    assert_eq!(
        super::text(&program, &outcomes),
        format!("{expected}\n{}\n", super::story::LEGEND)
    );
}

#[test]
fn the_table_gives_identical_evidence_once() {
    let fact = |place: &str, formula: &str| {
        vec![Invariant {
            place: place.into(),
            formula: formula.into(),
        }]
    };
    let proof = Proof {
        certificate: None,
        method: "by induction.".into(),
        invariants: fact("between calls", "left.x = 0"),
        rankings: fact("left.go", "n"),
    };
    let outcomes = Question::all(Relation::Le).map(|question| match question.contexts {
        Contexts::Hosc => outcome(question, Verdict::Unknown("time ran out".into())),
        _ => outcome(question, Verdict::Proved(proof.clone())),
    });
    let expected = "\
contexts  observe  left ≲ right  evidence
hosc      ter      unknown       [1]
gosc      ter      proved        [2]
hos       err      proved        [2]
hos       ter      proved        [2]
gos       err      proved        [2]
gos       ter      proved        [2]

[1] Reason: time ran out

[2] Proof: by induction.
Invariants:
  between calls: left.x = 0
Ranking functions:
  left.go: n
";
    assert_eq!(super::text(&program("1 ||| 1"), &outcomes), expected);
}

#[test]
fn every_kind_of_value_is_shown() {
    let program = program("((), true, [1; -2], fun () -> ()) ||| diverge");
    let value = Tuple(vec![
        Unit,
        Bool(true),
        List(vec![int(1), int(-2)], None),
        fun(1),
    ]);
    let outcomes = refuted(&program, Contexts::Hosc, vec![], vec![answer(0, value)]);
    let text = super::text(&program, &outcomes);
    assert!(
        text.contains("returns ((), true, [1; -2], g1) to c0"),
        "{text}"
    );
    assert!(text.contains("the right term diverges"), "{text}");
    let witness = witness_json(&program, &outcomes);
    let expected =
        json!({"tuple": [null, true, {"list": [{"int": "1"}, {"int": "-2"}]}, {"fun": "g1"}]});
    assert_eq!(witness["trace"][0]["value"], expected);
    assert_eq!(witness["instead"], Value::Null);
}

#[test]
fn a_free_function_keeps_its_name_unless_that_would_mislead() {
    let program = program("c0 : unit -> unit, f1 : unit -> unit, go : unit -> unit |- 1 ||| 2");
    let outcomes = refuted(
        &program,
        Contexts::Hosc,
        vec![fun(1), fun(2), fun(3)],
        vec![answer(0, int(1))],
    );
    let expected = json!({"c0": {"fun": "f2"}, "f1": {"fun": "f1"}, "go": {"fun": "go"}});
    assert_eq!(witness_json(&program, &outcomes)["assignment"], expected);
}

#[test]
fn the_other_terms_action_introduces_its_own_names() {
    let program = program("f : (unit -> unit) -> int |- 1 ||| f (fun () -> ())");
    let outcomes = refuted(
        &program,
        Contexts::Hosc,
        vec![fun(1)],
        vec![answer(0, int(1))],
    );
    let expected =
        json!({"by": "P", "kind": "question", "name": "f", "value": {"fun": "g1"}, "cont": "c1"});
    assert_eq!(witness_json(&program, &outcomes)["instead"], expected);
}
