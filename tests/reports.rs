//! How the text report, JSON and the diagram show a witness, and a long one above all.

pub mod common;

use serde_json::{Value, json};

/// The text report, without its alignment, and the diagram.
fn reports(flags: &str, pair: &str) -> (String, String) {
    let home = tempfile::tempdir().unwrap();
    let arguments = format!("check - --first --timeout 300 --emit-diagram d.svg {flags}");
    let run = common::run(common::command(&arguments).current_dir(home.path()), pair);
    assert_eq!(run.status, 1, "{}{}", run.stdout, run.stderr);
    let lines: Vec<_> = run.stdout.lines().map(str::trim).collect();
    let diagram = std::fs::read_to_string(home.path().join("d.svg")).unwrap();
    (lines.join("\n"), diagram)
}

fn witness(flags: &str, pair: &str) -> Value {
    let run = common::ctxeq(
        &format!("check - --timeout 300 --format json {flags}"),
        pair,
    );
    run.results()[0]["witness"].clone()
}

/// Two terms that run `body` for each `n` below the bound, and then return 1 and 2.
fn looping(bound: usize, body: &str) -> String {
    let calls = format!(
        "let rec upto n last g = if n < last then (g n; upto (n + 1) last g) in
         upto 0 {bound} (fun n -> {body})"
    );
    format!("f : int -> unit, h : int -> unit |- {calls}; 1 ||| {calls}; 2")
}

fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}

#[test]
fn a_witness_is_told_one_action_to_a_line() {
    let pair = "f : int -> unit, x : int |- (if x = -3 then f x); 1 ||| 1";
    let expected = "\
refuted: left ≲ right fails for hos contexts that observe termination

The left term has this trace, and the right term does not:

  First the context supplies the function f, x = -3.
  1. P  the left term calls f with -3 and waits at c1
     ^  here they part: the right term returns 1 to c0
  2. O  the context returns () to c1
  3. P  the left term returns 1 to c0

The context cannot stop early, so the trace goes on until no call is pending.
No smaller witness exists (3 actions, weight 3).

This context terminates with the left term in its hole, and not with the right:

  let seen = ref false in
  let f = fun _ -> seen := true in
  let x = -3 in
  let _ = [.] in
  if not !seen then diverge

P is the term and O its context. g1, g2, … are the term's functions and f1, f2, … the context's.
Each call waits for its result at a continuation c1, c2, …; the term's own value goes to c0.
";
    let run = common::ctxeq("check - --contexts hos --relation le", pair);
    assert_eq!(run.stdout, expected);
}

#[test]
fn every_kind_of_value_is_shown() {
    let pair = "((), true, [1; -2], fun () -> ()) ||| diverge";
    let (text, _) = reports("", pair);
    assert_has(&text, "returns ((), true, [1; -2], g1) to c0");
    assert_has(&text, "the right term diverges");
    let witness = witness("", pair);
    let expected =
        json!({"tuple": [null, true, {"list": [{"int": "1"}, {"int": "-2"}]}, {"fun": "g1"}]});
    assert_eq!(witness["trace"][0]["value"], expected);
    assert_eq!(witness["instead"], Value::Null);
}

#[test]
fn a_free_function_keeps_its_name_unless_that_would_mislead() {
    let pair = "c0 : unit -> unit, f1 : unit -> unit, go : unit -> unit |- 1 ||| 2";
    let expected = json!({"c0": {"fun": "f2"}, "f1": {"fun": "f1"}, "go": {"fun": "go"}});
    assert_eq!(witness("", pair)["assignment"], expected);
}

#[test]
fn the_other_terms_action_introduces_its_own_names() {
    let pair = "f : (unit -> unit) -> int |- 1 ||| f (fun () -> ())";
    let expected =
        json!({"by": "P", "kind": "question", "name": "f", "value": {"fun": "g1"}, "cont": "c1"});
    assert_eq!(witness("--relation le", pair)["instead"], expected);
}

#[test]
fn a_long_count_is_one_block_and_the_end() {
    let pair = "let c = ref 0 in fun () -> c := !c + 1; !c = 5000 ||| fun () -> false";
    let (text, diagram) = reports("--relation le", pair);
    let expected = "\
1. P  the term returns g1 to c0
4999 times, for i = 1 to 4999 (actions 2 to 9999):
| O  the context calls g1 with () and waits at c[i]
| P  the term returns false to c[i]
10000. O  the context calls g1 with () and waits at c5000
10001. P  the left term returns true to c5000
^  here they part: the right term returns false to c5000
";
    assert_has(&text, expected);
    assert!(text.lines().count() < 30 && diagram.lines().count() < 100);
    assert_has(&diagram, "4999 times, for i = 1 to 4999");
    assert_has(&diagram, "returns false to c[i]");
    let trace = &witness("--first", pair)["trace"];
    assert_eq!(trace.as_array().unwrap().len(), 10001);
}

#[test]
fn integers_that_step_become_formulas() {
    let (text, _) = reports("--contexts gos", &looping(50, "f (7 - 3 * n); h (- n)"));
    assert_has(&text, "calls f with -3 * i + 10 and waits at c[2 * i - 1]");
    assert_has(&text, "calls h with -i + 1 and waits at c[2 * i]");
}

#[test]
fn a_long_period_is_found_and_folded_in_its_turn() {
    let (text, _) = reports("--contexts gos", &looping(500, "f (n mod 100)"));
    assert_has(&text, "5 times, for i = 1 to 5 (actions 1 to 1000):");
    assert_has(&text, "| 100 times, for j = 1 to 100:");
    let call = "| | P  the term calls f with j - 1 and waits at c[100 * i + j - 100]";
    assert_has(&text, call);
}

#[test]
fn an_inner_block_whose_step_changes_with_the_round_is_not_folded() {
    let body = "upto 0 8 (fun m -> f (m * n)); h 0";
    let (text, _) = reports("--contexts gos", &looping(20, body));
    assert_has(&text, "20 times, for i = 1 to 20");
    assert_has(&text, "calls f with 7 * i - 7 and");
    assert!(!text.contains("for j"), "{text}");
}

#[test]
fn one_odd_action_ends_a_block() {
    let body = "f (if n = 60 then 0 else n)";
    let (text, _) = reports("--contexts gos", &looping(100, body));
    assert_has(&text, "60 times, for i = 1 to 60 (actions 1 to 120):");
    assert_has(&text, "121. P  the term calls f with 0 and waits at c61");
    assert_has(&text, "calls f with i + 60 and waits at c[i + 61]");
}

#[test]
fn a_long_witness_that_does_not_repeat_loses_its_middle() {
    let (text, diagram) = reports("--contexts gos", &looping(1000, "f (n * n)"));
    assert!(text.lines().count() < 100 && diagram.lines().count() < 600);
    assert_has(&text, "add --format json");
    for report in [text, diagram] {
        assert_has(&report, "… 1940 more actions …");
        assert_has(&report, "calls f with 998001 and");
    }
}

#[test]
fn long_values_lose_their_middle_but_not_their_difference() {
    let list = |odd: i32| {
        format!(
            "let rec go n = if n = 4000 then [] else (if n = 2000 then {odd} else n) :: go (n + 1) in go 0"
        )
    };
    let (text, diagram) = reports("", &format!("{} ||| {}", list(777777), list(888888)));
    for report in [text, diagram] {
        assert!(report.len() < 10_000);
        assert_has(&report, "777777;");
        assert_has(&report, "888888;");
    }
}

#[test]
fn the_table_gives_identical_evidence_once() {
    let flags = "--contexts all --relation le --timeout 300";
    let run = common::ctxeq(&format!("check examples/counter.hosc {flags}"), "");
    let table = "\
contexts  observe  left ≲ right  evidence
hosc      ter      proved        [1]
gosc      ter      proved        [1]
hos       err      proved        [1]
hos       ter      proved        [1]
gos       err      proved        [1]
gos       ter      proved        [1]

[1] Proof: ";
    assert!(run.stdout.starts_with(table), "{}", run.stdout);
    assert_eq!(run.stdout.matches("\nInvariants:\n  ").count(), 1);
    let off = format!("check - {flags} --without prover,refuter");
    assert_has(
        &common::ctxeq(&off, "1 ||| 2").stdout,
        "unknown       [1]\n\n[1] Reason: ",
    );
}

#[test]
fn a_proof_lists_its_ranking_functions() {
    let pair = "let rec go n = if n > 0 then go (n - 1) else 0 in go ||| fun n -> 0";
    let run = common::ctxeq("check - --without refuter --timeout 300", pair);
    assert_has(
        &run.stdout,
        "\nRanking functions:\n  at each round of left.go",
    );
}
