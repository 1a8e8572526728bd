//! The command line: flags, input, exit statuses and both reports.

pub mod common;

use common::{command, ctxeq, run};
use serde_json::{Value, json};

const PASSES_X: &str = "x : int |- fun f -> f x; 1 ||| fun f -> f 0; 1";
const LEFT_DIVERGES: &str = "(diverge : int) ||| 1";

/// Writes a file in cargo's scratch folder, and gives its path.
fn scratch(name: &str, text: &str) -> String {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, text).unwrap();
    path
}

fn fields<'a>(results: &'a [Value], field: &str) -> Vec<&'a str> {
    results.iter().map(|r| r[field].as_str().unwrap()).collect()
}

#[test]
fn the_counter_is_proved_under_all_six_relations_with_its_invariant() {
    let run = ctxeq("check examples/counter.hosc --contexts all", "");
    assert_eq!((run.status, run.stderr.as_str()), (0, ""));
    let proved = |row: &&str| row.split_whitespace().nth(2) == Some("proved");
    assert_eq!(run.stdout.lines().take(7).filter(proved).count(), 6);
    assert!(run.stdout.contains("left.x = -right.x"), "{}", run.stdout);
}

#[test]
fn a_proof_in_json_has_its_method_invariants_and_stats() {
    let result = &ctxeq("check examples/counter.hosc --format json", "").results()[0];
    assert!(result["proof"]["method"].is_string());
    assert_eq!(
        result["proof"]["invariants"][0]["formula"],
        "left.x = -right.x"
    );
    assert!(result["stats"]["seconds"].is_f64());
}

#[test]
fn a_witness_in_json_has_its_assignment_and_trace() {
    let run = ctxeq("check - --relation le --format json", PASSES_X);
    assert_eq!(run.status, 1);
    let witness = &run.results()[0]["witness"];
    let x = &witness["assignment"]["x"];
    assert!([json!({"int": "1"}), json!({"int": "-1"})].contains(x));
    let trace = json!([
        {"by": "P", "kind": "answer", "name": "c0", "value": {"fun": "g1"}},
        {"by": "O", "kind": "question", "name": "g1", "value": {"fun": "f1"}, "cont": "c1"},
        {"by": "P", "kind": "question", "name": "f1", "value": x, "cont": "c2"},
    ]);
    assert_eq!(witness["trace"], trace);
    assert_eq!(witness["side"], "left");
    assert_eq!(witness["minimal"], true);
}

#[test]
fn a_minimal_witness_is_the_same_on_every_run() {
    let report = || ctxeq("check tests/cases/witness-running-total.hosc", "").stdout;
    let first = report();
    assert!(first.contains("No smaller witness exists"), "{first}");
    for _ in 0..5 {
        assert_eq!(report(), first);
    }
}

#[test]
fn all_contexts_are_six_relations_and_one_refutation_sets_the_status() {
    let run = ctxeq(
        "check examples/callback-then-diverge.hosc --contexts all --format json",
        "",
    );
    let results = run.results();
    assert_eq!(run.status, 1);
    assert_eq!(
        fields(&results, "contexts"),
        ["hosc", "gosc", "hos", "hos", "gos", "gos"]
    );
    assert_eq!(
        fields(&results, "observe"),
        ["ter", "ter", "err", "ter", "err", "ter"]
    );
    assert_eq!(
        fields(&results, "verdict"),
        [
            "refuted", "refuted", "refuted", "proved", "refuted", "proved"
        ]
    );
}

#[test]
fn the_relation_picks_the_inclusion() {
    for (relation, status) in [("eq", 1), ("le", 0), ("ge", 1)] {
        let run = ctxeq(&format!("check - --relation {relation}"), LEFT_DIVERGES);
        assert_eq!(run.status, status, "{relation}");
    }
}

#[test]
fn first_still_gives_a_witness() {
    let run = ctxeq("check - --first --format json", PASSES_X);
    assert_eq!(run.status, 1);
    assert!(run.results()[0]["witness"]["trace"].is_array());
}

#[test]
fn an_open_problem_is_unknown_with_a_reason() {
    let run = ctxeq(
        "check tests/cases/collatz.hosc --timeout 0.2 --format json",
        "",
    );
    assert_eq!(run.status, 3);
    assert_ne!(run.results()[0]["reason"].as_str().unwrap(), "");
}

#[test]
fn the_default_contexts_depend_on_the_language() {
    for (name, contexts) in [("default.hosc", "hosc"), ("default.bils", "hos")] {
        let file = scratch(name, "1 ||| 1");
        let results = run(command("check --format json").arg(file), "").results();
        let asked = ["contexts", "observe", "relation"].map(|field| fields(&results, field));
        assert_eq!(asked, [[contexts], ["ter"], ["eq"]]);
    }
}

#[test]
fn the_terms_may_come_from_two_files() {
    let right = scratch("right.hosc", "fun x -> x + x");
    let status = |left| run(command("check -").arg(&right), left).status;
    assert_eq!(status("fun x -> 2 * x"), 0);
    assert_eq!(status("fun x -> 3 * x"), 1);
}

#[test]
fn bad_usage_and_bad_input_are_explained_on_standard_error() {
    for (arguments, input, explanation) in [
        ("", "", "Usage"),
        ("check", "", "<FILE>"),
        ("check - --contexts fosc", "", "gosc"),
        ("check - --timeout 0", "", "positive"),
        ("check - --timeout -1", "", "positive"),
        ("check - --timeout nan", "", "positive"),
        ("check - -", "1", "only one"),
        ("check missing.hosc", "", "cannot read missing.hosc"),
        ("check examples", "", "cannot read examples"),
        ("check -", "1", "|||"),
        ("check -", "1 + ||| 2", "<stdin>"),
        ("check - --format json", "1 ||| true", "bool"),
        (
            "check - --contexts gos",
            "ref succ ||| ref pred",
            "(int -> int) ref",
        ),
    ] {
        let run = ctxeq(arguments, input);
        assert_eq!((run.status, run.stdout.as_str()), (2, ""), "{arguments}");
        assert!(
            run.stderr.contains(explanation),
            "{arguments}: {}",
            run.stderr
        );
    }
}

#[test]
fn a_timeout_may_be_as_long_as_one_likes() {
    assert_eq!(ctxeq("check - --timeout 1e300", "1 ||| 1").status, 0);
}

#[test]
fn logs_go_to_standard_error_and_only_on_request() {
    let quiet = ctxeq("check -", "1 ||| 2");
    assert_eq!(quiet.stderr, "");
    let by_flag = ctxeq("check - -v", "1 ||| 2");
    let by_variable = run(command("check -").env("RUST_LOG", "info"), "1 ||| 2");
    for loud in [by_flag, by_variable] {
        assert!(loud.stderr.contains("read the terms"));
        assert_eq!(loud.stdout, quiet.stdout);
    }
}

#[test]
fn a_closed_pipe_leaves_the_verdict_in_the_status() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let run = run(command("check -").stdout(writer), "1 ||| 2");
    assert_eq!((run.status, run.stderr.as_str()), (1, ""));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::create("/dev/full").unwrap();
    let run = run(command("check -").stdout(full), "1 ||| 1");
    assert_eq!(run.status, 2);
    assert!(run.stderr.contains("cannot write"));
}
