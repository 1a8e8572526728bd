//! What `confirm` accepts as a witness, and what it does not.

use crate::model::Value::{Bool, Unit};
use crate::model::{Action, Contexts, Observe, Question, Relation, Side, Trace, Value};
use crate::witness::confirm;
use crate::witness::testing::{answer, call, equivalence, fun, int, program};

const CALLBACKS: &str = "fun f -> f 1; 1 ||| fun f -> f 2; 1";
const ENDLESS: &str = "() ||| while true do () done";

/// Where the right term parts from a trace of the left one, and what it does there.
fn parting(
    text: &str,
    question: Question,
    actions: &[Action],
    diverges_at: Option<usize>,
) -> Option<(usize, Option<Action>)> {
    let trace = Trace {
        assignment: Vec::new(),
        actions: actions.to_vec(),
        heap: Vec::new(),
    };
    let witness = confirm(
        &program(text),
        question,
        Side::Left,
        trace,
        diverges_at,
        1000,
    )?;
    Some((witness.parting, witness.instead))
}

fn hosc() -> Question {
    equivalence(Contexts::Hosc, Observe::Ter)
}

fn callback_trace() -> [Action; 5] {
    [
        answer(0, fun(1)),
        call(1, fun(2), 3),
        call(2, int(1), 4),
        answer(4, Unit),
        answer(3, int(1)),
    ]
}

#[test]
fn one_term_must_have_the_trace_and_the_other_lack_it() {
    let one = [answer(0, int(1))];
    assert_eq!(
        parting("1 ||| 2", hosc(), &one, None),
        Some((0, Some(answer(0, int(2)))))
    );
    assert_eq!(
        parting("1 ||| diverge", hosc(), &one, None),
        Some((0, None))
    );
    assert_eq!(parting("1 ||| 1", hosc(), &one, None), None);
    assert_eq!(parting("2 ||| 3", hosc(), &one, None), None);
}

#[test]
fn a_trace_of_the_left_term_says_nothing_of_the_other_inclusion() {
    let question = Question {
        relation: Relation::Ge,
        ..hosc()
    };
    assert_eq!(
        parting("1 ||| 2", question, &[answer(0, int(1))], None),
        None
    );
}

#[test]
fn termination_without_control_needs_a_complete_trace() {
    let trace = callback_trace();
    let parts = Some((2, Some(call(2, int(2), 4))));
    let hos = |observe| equivalence(Contexts::Hos, observe);
    assert_eq!(
        parting(CALLBACKS, hos(Observe::Err), &trace[..3], None),
        parts
    );
    assert_eq!(
        parting(CALLBACKS, hos(Observe::Ter), &trace[..3], None),
        None
    );
    assert_eq!(parting(CALLBACKS, hos(Observe::Ter), &trace, None), parts);
}

#[test]
fn running_out_of_fuel_is_no_evidence_unless_divergence_was_proved() {
    let trace = [answer(0, Unit)];
    assert_eq!(parting(ENDLESS, hosc(), &trace, None), None);
    assert_eq!(parting(ENDLESS, hosc(), &trace, Some(2)), None);
    assert_eq!(parting(ENDLESS, hosc(), &trace, Some(0)), Some((0, None)));
    assert_eq!(parting("() ||| ()", hosc(), &trace, Some(0)), None);
}

#[test]
fn a_malformed_move_by_o_is_refused() {
    for (place, action) in [
        (1, call(9, fun(2), 3)),
        (1, call(0, fun(2), 3)),
        (1, call(1, fun(1), 3)),
        (1, call(1, fun(2), 2)),
        (1, answer(1, fun(2))),
        (3, answer(4, Bool(true))),
        (3, call(4, Unit, 5)),
    ] {
        let mut trace = callback_trace();
        trace[place] = action;
        assert_eq!(parting(CALLBACKS, hosc(), &trace, None), None, "{trace:?}");
    }
}

#[test]
fn a_trace_must_end_with_an_action_by_p() {
    for length in [0, 4] {
        assert_eq!(
            parting(CALLBACKS, hosc(), &callback_trace()[..length], None),
            None
        );
    }
}

#[test]
fn data_that_do_not_fit_the_declaration_are_refused() {
    let text = "type r = { b : (unit -> unit) list; a : unit -> unit };;
                fun (_ : r option) -> 1 ||| fun _ -> 2";
    let is_played = |value: Value| {
        let cont = 2 + value.functions().count() as u32;
        let actions = [
            answer(0, fun(1)),
            call(1, value, cont),
            answer(cont, int(1)),
        ];
        parting(text, hosc(), &actions, None).is_some()
    };
    let variant =
        |name: &str, argument: Option<Value>| Value::Variant(name.into(), argument.map(Box::new));
    let record = |[first, second]: [&str; 2], names: [u32; 3]| {
        let list = Value::list(vec![fun(names[0]), fun(names[1])]);
        let fields = vec![(first.into(), list), (second.into(), fun(names[2]))];
        variant("Some", Some(Value::Record(fields)))
    };
    assert!(is_played(variant("None", None)));
    assert!(is_played(record(["b", "a"], [2, 3, 4])));
    for wrong in [
        variant("Some", None),
        variant("None", Some(Unit)),
        variant("Other", None),
        record(["a", "b"], [2, 3, 4]),
        record(["b", "a"], [3, 2, 4]),
        record(["b", "a"], [3, 4, 2]),
    ] {
        assert!(!is_played(wrong.clone()), "{wrong}");
    }
}
