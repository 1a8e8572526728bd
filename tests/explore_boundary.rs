//! `ctxeq traces` and `ctxeq play` with cells, continuations, exceptions and abstract values.

pub mod common;

use common::{assert_says, command, ctxeq, run};
use serde_json::{Value, json};

const BITS: &str = include_str!("../examples/abstract-bit.hosc");

#[track_caller]
fn assert_lists(flags: &str, term: &str, status: i32, phrases: &[&str]) {
    let listed = ctxeq(&format!("traces - --timeout 300 {flags}"), term);
    let output = listed.stdout + &listed.stderr;
    assert_says(&output, phrases);
    assert_eq!(listed.status, status, "{output}");
}

/// Each step is a command, and what the answer must say.
#[track_caller]
fn assert_plays(flags: &str, term: &str, steps: &[(&str, &str)]) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, term).unwrap();
    let input = String::from_iter(steps.iter().map(|step| format!("{}\n", step.0)));
    let played = run(command(&format!("play {flags}")).arg(file.path()), &input);
    assert_eq!((played.status, &*played.stderr), (0, ""));
    let answers = Vec::from_iter(played.stdout.split("\n> ").skip(1));
    assert_eq!(answers.len(), steps.len());
    for (answer, (_, phrase)) in answers.iter().zip(steps) {
        assert!(
            answer.contains(phrase),
            "no {phrase:?} in:\n{}",
            played.stdout
        );
    }
}

#[test]
fn a_listing_has_each_way_to_alias_cells() {
    let term = "fun (a, b) -> a := !b + 1";
    let phrases = [
        "g1((r1, r2), c1) {r1 ↦ n1, r2 ↦ n2}",
        "c1(()) {r1 ↦ n2 + 1, r2 ↦ n2}",
        "g1((r1, r1), c1) {r1 ↦ n1}",
        "c1(()) {r1 ↦ n1 + 1}",
        "2 traces. Every trace",
    ];
    assert_lists("--depth 3", term, 0, &phrases);
    assert_lists("--depth 2", term, 0, &[phrases[0], phrases[2], phrases[4]]);
    assert_lists(
        "--depth 2 --format latex",
        term,
        0,
        &[r"\{r_{1} \mapsto{} n_{1}\}"],
    );
    assert_lists("--format dot", term, 3, &["share cells"]);
}

#[test]
fn a_trace_has_its_own_assignment_only_if_there_are_several() {
    let listing = |term| -> Value {
        serde_json::from_str(&ctxeq("traces - --format json", term).stdout).unwrap()
    };
    let one = listing("r : int ref |- !r");
    assert_eq!(one["assignment"], json!({"r": {"ref": "r"}}));
    assert_eq!(one["heap"], json!({"r": {"int": "n1"}}));
    assert!(one["traces"][0].get("assignment").is_none());

    let two = listing("x : int ref, y : int ref |- x == y");
    let case = |at: usize| {
        let trace = &two["traces"][at];
        json!([
            trace["assignment"]["y"]["ref"],
            trace["actions"][0]["value"]
        ])
    };
    assert_eq!(
        [case(0), case(1)],
        [json!(["y", false]), json!(["x", true])]
    );
}

#[test]
fn endless_choices_cut_a_listing_short() {
    let term = "fun (cells : int ref list) -> ()";
    let phrases = [
        "g1([], c1)",
        "g1([r1; r1], c1)",
        "too many ways",
        "is cut short",
    ];
    assert_lists("--depth 3 --limit 100000", term, 3, &phrases);
}

#[test]
fn a_listing_has_raises_throws_and_abstract_values() {
    let term = "f : unit -> int |- f ()";
    let phrases = [
        "Contexts may raise",
        "c1(n1)",
        "c1(raise v1)",
        "c0(raise v1)  [complete]",
    ];
    assert_lists("--contexts hos --depth 3 --exceptions", term, 0, &phrases);
    let term = "f : int cont -> int |- callcc f";
    assert_lists("--depth 3", term, 0, &["f(c1, c2)", "c1(n1)", "c0(n1)"]);
    assert_lists("--depth 3", BITS, 0, &["on = a1", "g1(a1, c1)", "c1(a2)"]);
}

#[test]
fn an_automaton_has_raises_and_abstract_values() {
    let term = "f : unit -> int |- try f () with Exit -> 0";
    assert_lists(
        "--contexts hos --format dot",
        term,
        0,
        &["O c1(raise Exit)", "P c0(0)"],
    );
    assert_lists("--contexts hos --format dot", BITS, 0, &["a3 acts as a1"]);
    let tickets = include_str!("../examples/name-generator.hosc");
    assert_lists(
        "--contexts hos --format dot",
        tickets,
        3,
        &["No finite automaton"],
    );
}

#[test]
fn a_player_passes_cells_and_writes_to_them() {
    let steps = [
        ("moves", "Your moves: g1 (r1, r2)"),
        (
            "g1 (ref 1, ref 5)",
            "returns () to c1; r1 holds 6 and r2 holds 5",
        ),
        ("g1 (r2, r2)", "returns () to c2; r1 holds 6 and r2 holds 6"),
        (
            "g1 (p, r1) with r1 = x; p = 0",
            "r1 holds x, r2 holds 6 and p holds x + 1",
        ),
        ("g1 (r1, r1) with q = 1", "q is not a shared cell"),
        ("g1 (1, r1)", "expected a cell"),
        ("g1 (r1, r1) with r1 = true", "expected an integer"),
        ("r1 3", "you can only pass it"),
    ];
    assert_plays("", "fun (a, b) -> a := !b + 1", &steps);
}

#[test]
fn a_player_aliases_free_variables() {
    let steps = [
        (
            "start with y = 2",
            "returns 2 to c0; x holds 1 and y holds 2",
        ),
        ("undo", "Give values to x, y"),
        ("start x, x", "returns 1 to c0; x holds 1"),
    ];
    assert_plays("", "x : int ref, y : int ref |- x := 1; !y", &steps);
}

#[test]
fn a_player_passes_a_mutable_record_again() {
    let term = "type t = { id : int; mutable n : int };; fun r -> r.n <- r.n + r.id";
    let steps = [
        ("g1 { id = 2; n = ref 0 }", "r1 holds 2"),
        ("g1 { n = r1 }", "r1 holds 4"),
        ("g1 { id = 3; n = r1 }", "must have the same fields"),
    ];
    assert_plays("", term, &steps);
}

#[test]
fn a_function_in_a_cell_is_fresh_in_every_move() {
    let term = "let hook = ref (fun () -> 1) in (hook, fun () -> !hook ())";
    assert_plays("", term, &[("g1", "the term calls f1 with ()")]);
}

#[test]
fn a_player_raises_and_throws() {
    let term = "f : unit -> int |- try f () with Exit -> 0";
    let steps = [
        ("moves", "c1 n1 | c1 raise v1"),
        ("c1 raise Exit", "the term returns 0 to c0"),
        ("c1 raise _ 7", "the term raises _ 7 at c0"),
    ];
    assert_plays("", term, &steps);
    let term = "f : int cont -> int |- callcc f + 1";
    assert_plays(
        "",
        term,
        &[
            ("c1 4", "throws 4 to c1"),
            ("c2 raise Exit", "--exceptions"),
        ],
    );
    assert_plays(
        "--exceptions",
        term,
        &[("c1 raise Exit", "No call waits at c1")],
    );
}

#[test]
fn a_player_passes_back_abstract_values_and_private_exceptions() {
    let steps = [
        ("g1 a1", "both terms return a2"),
        ("g2", "both terms return false"),
        ("g2 a1", "both terms return true"),
        ("g2 true", "expected a value of type bit"),
    ];
    assert_plays("", BITS, &steps);
    let term = "let exception Mine in (Mine, fun f -> try f () with Mine -> 1)";
    assert_plays(
        "",
        term,
        &[("g1", "calls f1"), ("c2 raise a1", "returns 1 to c1")],
    );
}
