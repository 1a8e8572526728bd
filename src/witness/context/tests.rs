//! Contexts for traces that are written out here, or that the concrete search finds.
//! tests/contexts.rs has those of the refuter's witnesses.

use std::time::Duration;

use super::context;
use crate::limits::Budget;
use crate::model::Contexts::{Gos, Hosc};
use crate::model::Observe::{Err, Ter};
use crate::model::Value::Unit;
use crate::model::{Action, Question, Refutation, Relation, Side, Trace, Value, Witness};
use crate::syntax::Program;
use crate::witness::confirm;
use crate::witness::search::least_separation;
use crate::witness::testing::{answer, call, equivalence, flaw_in_context, fun, int, program};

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
        heap: Vec::new(),
    };
    let witness = confirm(&terms, equivalence(Gos, Ter), Side::Left, trace, None, 1000).unwrap();
    let text = context(
        &terms,
        equivalence(Gos, Ter),
        &witness,
        &Budget::new(Duration::MAX),
        |_| (),
    )
    .unwrap();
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
        heap: Vec::new(),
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
    let last = context(&terms, equivalence(Hosc, Err), &witness, &no_time, |text| {
        reported.push(text.to_owned())
    });
    assert_eq!(reported, [last.unwrap()]);
}

const TYPES: &str = "
    type nat = Z | S of nat
    type command = Stop | Run of (unit -> int) | Both of command * command
    type api = { set : int -> unit; get : unit -> int }
    type stream = { head : int; tail : unit -> stream }
    type tree = Node of tree * tree | Leaf of string";

/// The context for a witness of the left term, on one line, once it is seen to work.
fn checked(
    pair: &str,
    question: Question,
    find: impl Fn(&Program, Question) -> Option<Witness>,
) -> String {
    let separator = if pair.starts_with("type") { "" } else { ";;" };
    let terms = program(&format!("{TYPES} {separator} {pair}"));
    let question = Question {
        relation: Relation::Le,
        ..question
    };
    let witness = find(&terms, question).expect("a witness");
    let no_limit = Budget::new(Duration::MAX);
    let context = context(&terms, question, &witness, &no_limit, |_| ());
    let context = context.expect("a context");
    let line = Vec::from_iter(context.split_whitespace()).join(" ");
    let refutation = Refutation { witness, context };
    assert_eq!(flaw_in_context(&terms, question, &refutation), None);
    line
}

/// The context under `gos` and `ter`. The pair must have one for each of the six relations.
fn searched(pair: &str) -> String {
    let [.., last] =
        Question::all(Relation::Le).map(|asked| checked(pair, asked, least_separation));
    last
}

#[test]
fn functions_are_picked_out_of_data() {
    for (term, pattern) in [
        ("Some (fun () -> ?)", "Some g1"),
        (
            "[(fun () -> 0); (fun () -> ?); (fun () -> 0)]",
            "_ :: g2 :: _",
        ),
        ("Both (Stop, Run (fun () -> ?))", "Both (_, Run g1)"),
        ("(0, Some [[fun () -> ?]])", "(_, Some ((g1 :: _) :: _))"),
    ] {
        let context = searched(&format!(
            "{} ||| {}",
            term.replace('?', "1"),
            term.replace('?', "2")
        ));
        assert!(
            context
                .replacen("| ", "", 1)
                .contains(&format!("with {pattern} ->")),
            "{context}"
        );
    }
}

#[test]
fn a_record_pattern_names_only_the_fields_that_it_needs() {
    let api = |n| format!("{{ get = (fun () -> {n}); set = ignore }}");
    let context = searched(&format!("{} ||| {}", api(1), api(2)));
    assert!(
        context.starts_with("let { get = g2; _ } = [.] in"),
        "{context}"
    );

    let types = "type q = { x : bool; z : int }  type p = { x : int; y : int };;";
    let pair = "f : p -> unit |- f { x = 1; y = 0 } ||| f { x = 2; y = 0 }";
    assert!(searched(&format!("{types} {pair}")).contains("fun { x = x1; y = _ } ->"));
}

#[test]
fn data_are_told_apart_by_patterns() {
    for (pair, pattern) in [
        ("(None : command option) ||| Some Stop", "None"),
        ("Some (-1) ||| Some 1", "Some (-1)"),
        (
            "[Run (fun () -> 0); Stop] ||| [Run (fun () -> 0)]",
            "_ :: _ :: _",
        ),
        (
            "[Run (fun () -> 0)] ||| [Run (fun () -> 0); Stop]",
            "_ :: []",
        ),
        (
            "Some (ignore, \"a\") ||| Some (ignore, \"b\")",
            "Some (_, \"a\")",
        ),
        (
            "Run (fun () -> 0) ||| Both (Run (fun () -> 0), Stop)",
            "Run _",
        ),
    ] {
        assert_eq!(
            searched(pair),
            format!("match [.] with {pattern} -> () | _ -> diverge")
        );
    }
}

#[test]
fn the_context_supplies_functions_inside_data() {
    let second = "function [_; Some f] -> f 1 | _ -> () ||| function [_; Some f] -> f 2 | _ -> ()";
    assert!(searched(second).contains("[None; Some (fun x -> if x <> 1 then diverge)]"));
    let context = searched("a : api |- a.set 1 ||| a.set 2");
    assert!(context.contains("{ set = (fun x -> if x <> 1 then diverge); get = (fun () -> 0) }"));
}

#[test]
fn a_function_that_is_never_called_has_a_result_of_its_type() {
    let context = |ty: &str| searched(&format!("f : unit -> {ty} |- ignore f; 1 ||| 2"));
    assert!(context("nat").contains("fun () -> Z"));
    assert!(context("tree").contains("fun () -> Leaf \"\""));
    assert!(context("stream").contains("{ head = 0; tail = (fun _ -> diverge) }"));
}

#[test]
fn visits_share_code_only_if_their_functions_are_in_the_same_place() {
    let term = |last| {
        format!(
            "let n = ref 0 in let g () = incr n; 0 in
             f (Run g); f (Both (Stop, Run g)); if !n = 2 then {last} else 0"
        )
    };
    let pair = format!("f : command -> unit |- {} ||| {}", term(1), term(2));
    let run = |name| variant("Run", fun(name));
    let both = variant(
        "Both",
        Value::Tuple(vec![Value::Variant("Stop".into(), None), run(5)]),
    );
    let mut actions = Vec::new();
    for (argument, g) in [(run(2), 2), (both, 5)] {
        actions.extend([call(1, argument, g + 1), call(g, Unit, g + 2)]);
        actions.extend([answer(g + 2, int(0)), answer(g + 1, Unit)]);
    }
    actions.push(answer(0, int(1)));
    played(&pair, vec![fun(1)], actions);
}

#[test]
fn deep_data_are_built_and_matched_in_stages() {
    let deep = |depth, leaf| (0..depth).fold(leaf, |inner, _| variant("S", inner));
    let number = |depth| deep(depth, Value::Variant("Z".into(), None));
    let nat = "let rec nat n v = if n = 0 then v else nat (n - 1) (S v) in nat 3000";
    let pair = format!("part1 : nat |- {nat} part1 ||| {nat} (S part1)");
    let context = played(&pair, vec![number(3000)], vec![answer(0, number(6000))]);
    assert!(context.contains("part_2"), "{context}");

    let list = "let rec pad n l = if n = 0 then l else pad (n - 1) (None :: l) in pad 3000";
    let pair = format!("{list} [Some (fun () -> 1)] ||| {list} [Some (fun () -> 2)]");
    let mut items = vec![Value::Variant("None".into(), None); 3000];
    items.push(variant("Some", fun(1)));
    let actions = vec![
        answer(0, Value::list(items)),
        call(1, Unit, 2),
        answer(2, int(1)),
    ];
    played(&pair, Vec::new(), actions);
}

fn variant(name: &str, argument: Value) -> Value {
    Value::Variant(name.into(), Some(argument.into()))
}

/// The context for this trace of the left term. It must have one under both observations.
fn played(pair: &str, assignment: Vec<Value>, actions: Vec<Action>) -> String {
    let trace = Trace {
        assignment,
        actions,
        heap: Vec::new(),
    };
    let replay =
        |terms: &Program, asked| confirm(terms, asked, Side::Left, trace.clone(), None, 1 << 20);
    checked(pair, equivalence(Gos, Err), replay);
    checked(pair, equivalence(Gos, Ter), replay)
}
