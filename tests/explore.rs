//! `ctxeq traces` and `ctxeq play`, as a user runs them.

pub mod common;

use common::{Run, assert_says, command, ctxeq, run};
use serde_json::{Value, json};

const RECURSIVE: &str = "let rec f n = if n = 0 then 0 else 1 + f (n - 1) in f";

fn listing(flags: &str, term: &str) -> (i32, Value) {
    let run = ctxeq(&format!("traces - --format json {flags}"), term);
    (run.status, serde_json::from_str(&run.stdout).unwrap())
}

fn play(term: &str, contexts: &str, moves: &str) -> Run {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, term).unwrap();
    let played = run(
        command("play --contexts").arg(contexts).arg(file.path()),
        moves,
    );
    assert_eq!((played.status, played.stderr.as_str()), (0, ""));
    played
}

#[test]
fn traces_carry_constraints_completion_and_divergence() {
    let term = "fun n -> if n >= 2 && n <= 2 then n * n else diverge";
    let (status, listing) = listing("--contexts hos --depth 3", term);
    assert_eq!((status, &listing["exhaustive"]), (0, &json!(true)));
    let traces = listing["traces"].as_array().unwrap();
    let (diverging, returning): (Vec<_>, Vec<_>) = traces
        .iter()
        .partition(|trace| trace["ending"] == "diverges");
    assert_eq!((diverging.len(), returning.len()), (2, 1));
    assert_eq!(returning[0]["constraints"], json!(["n1 = 2"]));
    assert_eq!(returning[0]["actions"][2]["value"], json!({"int": "4"}));
    assert_eq!(returning[0]["complete"], json!([1, 3]));
}

#[test]
fn weaker_contexts_have_fewer_traces() {
    let term = "fun f -> f (fun () -> ()); 1";
    let count = |contexts| {
        let (_, listing) = listing(&format!("--depth 7 --contexts {contexts}"), term);
        listing["traces"].as_array().unwrap().len()
    };
    let [hosc, gosc, hos, gos] = ["hosc", "gosc", "hos", "gos"].map(count);
    assert!(hosc > gosc && hosc > hos && gosc > gos && hos > gos);
}

#[test]
fn a_listing_that_is_cut_short_says_so() {
    let last_cut = |term| {
        let (status, listing) = listing("--depth 3 --timeout 600", term);
        assert_eq!((status, &listing["exhaustive"]), (3, &json!(false)));
        listing["traces"].as_array().unwrap().last().unwrap()["cut"].clone()
    };
    assert_eq!(last_cut(RECURSIVE), "cases");
    assert_eq!(
        last_cut("let rec up n : unit = up (n + 1) in up 0"),
        "calls"
    );
    for (flags, stopped) in [("--limit 1", "limit"), ("--timeout 1e-9", "timeout")] {
        let (status, listing) = listing(flags, "((fun () -> 1), (fun () -> 2))");
        assert_eq!((status, &listing["stopped"]), (3, &json!(stopped)));
    }
    assert_eq!(listing("--limit 1", "fun () -> 1").0, 0);
    for format in ["text", "latex"] {
        let run = ctxeq(&format!("traces - --depth 3 --format {format}"), RECURSIVE);
        assert_says(
            &run.stdout,
            &[
                "cut short: the turn",
                "\n33 traces. This listing is cut short",
            ],
        );
    }
}

#[test]
fn a_repeated_state_diverges_and_a_long_loop_ends() {
    let (_, spin) = listing("", "while true do () done");
    assert_eq!(spin["traces"][0]["ending"], "diverges");
    let (_, long) = listing(
        "",
        "let i = ref 0 in while !i < 50000 do i := !i + 1 done; !i",
    );
    assert_eq!(
        long["traces"][0]["actions"][0]["value"],
        json!({"int": "50000"})
    );
}

#[test]
fn names_are_those_of_a_witness() {
    let pair = "f1 : unit -> unit, g1 : (unit -> unit) -> unit |- g1 f1; 1 ||| g1 f1; 2";
    let results = ctxeq("check - --relation le --format json", pair).results();
    let (witness, (_, listing)) = (&results[0]["witness"], listing("--depth 3", pair));
    assert_eq!(listing["assignment"], witness["assignment"]);
    let traces = listing["traces"].as_array().unwrap();
    assert!(
        traces
            .iter()
            .any(|trace| trace["actions"] == witness["trace"])
    );
}

#[test]
fn latex_bars_the_terms_actions_and_keeps_names_as_text() {
    let run = ctxeq(
        "traces - --format latex --depth 3",
        "my_f : int -> int, a_b : int |- my_f a_b",
    );
    assert_says(
        &run.stdout,
        &[r"\overline{\textit{my\_f}}(\textit{a\_b}, c_{1}) \; c_{1}(n_{1}) \; \bar{c}_{0}(n_{1})"],
    );
}

#[test]
fn the_counter_has_one_state_and_two_loops() {
    for contexts in ["hosc", "gosc", "hos", "gos"] {
        let run = ctxeq(
            &format!("traces examples/counter.hosc --format dot --contexts {contexts}"),
            "",
        );
        assert_eq!((run.status, run.stdout.matches("->").count()), (0, 3));
        assert!(!run.stdout.contains("s1"));
        assert_says(
            &run.stdout,
            &[
                "x := 0",
                "O g1((), c1)",
                "x := x + 1",
                "O g2((), c1)",
                "P c1(x)",
            ],
        );
    }
}

#[test]
fn an_automaton_has_guards_lists_and_moving_names() {
    let dot = |term| ctxeq("traces - --format dot --contexts hos", term).stdout;
    let stack = "let s = ref [] in
        ((fun n -> s := n + 1 :: !s), (fun () -> match !s with [] -> diverge | h :: t -> s := t; h))";
    assert_says(
        &dot(stack),
        &[
            "s := n1 + 1 :: s",
            "when s = n1 :: l1  ",
            "P c1(n1)",
            "s := l1",
        ],
    );
    assert_says(&dot(stack), &["s0 -> diverges", "when s = []"]);
    assert_says(
        &dot("let r = ref (fun () -> ()) in fun f -> r := f"),
        &["f1 := f2"],
    );
    assert_says(&dot("let id () = () in fun () -> id"), &["g3 acts as g2"]);
}

#[test]
fn where_there_is_no_automaton_it_says_why() {
    for (contexts, term, why) in [
        ("hos", "fun f -> f (); 1", "nest calls"),
        ("hosc", "fun f -> f (); 1", "collect more and more"),
        ("hos", RECURSIVE, "too many cases"),
        (
            "hos",
            "let r = ref (fun () -> 0) in fun () -> let g = !r in r := (fun () -> g () + 1)",
            "keep growing",
        ),
    ] {
        let run = ctxeq(
            &format!("traces - --format dot --contexts {contexts}"),
            term,
        );
        assert_eq!((run.status, run.stdout.as_str()), (3, ""));
        assert_says(&run.stderr, &["No finite automaton was found", why]);
    }
}

#[test]
fn bad_usage_is_refused() {
    for (arguments, input, cause) in [
        ("traces - --side right", "1", "needs two terms"),
        ("traces - --depth 0", "1", "--depth"),
        ("traces -", "1 + true", "<stdin>:1:"),
        ("play -", "1", "must be in a file"),
        ("play missing.hosc", "", "cannot read missing.hosc"),
    ] {
        let run = ctxeq(arguments, input);
        assert_eq!((run.status, run.stdout.as_str()), (2, ""));
        assert_says(&run.stderr, &[cause]);
    }
}

#[test]
fn play_explains_visibility_and_bracketing() {
    let (term, moves) = ("fun f -> f (fun () -> ()); 1", "g1\nc2\ng2\nc2\n");
    assert_says(
        &play(term, "gos", moves).stdout,
        &["g2 is not visible", "c2 is not well bracketed"],
    );
    assert_says(
        &play(term, "gosc", moves).stdout,
        &["g2 is not visible", "c2 is not visible"],
    );
    assert_says(
        &play(term, "hos", moves).stdout,
        &["calls g2", "c2 is not well bracketed"],
    );
    assert_says(
        &play(term, "hosc", moves).stdout,
        &["calls g2", "9. P  the term returns 1 to c1"],
    );
}

#[test]
fn play_splits_cases_follows_a_side_and_undoes() {
    let pair = "k : int |- fun n -> n + k ||| fun n -> 5";
    let moves = "start 2\ng1 x\ncase 2\nfollow right\ng1 0\nundo\nundo\nundo\ncase 1\ntrace\n";
    assert_says(
        &play(pair, "hosc", moves).stdout,
        &[
            "case 1, when x = 3: both terms return 5 to c1",
            "the left term returns x + 2 to c1; the right term returns 5 to c1",
            "The terms part here",
            "5. P  the right term returns 5 to c2",
            "> trace",
            "k = 2",
            "when x = 3",
        ],
    );
}

#[test]
fn play_survives_bad_lines_and_endless_turns() {
    let (deep, long) = ("(".repeat(9_000), "9".repeat(20_000));
    let moves = format!(
        "undo\ng1 {deep}\ng1 {long}\ng1 λ\n(\ng1 true\ncase 1\nc0\ng1 -1\nundo\ng1 4\nquit\ng1 5"
    );
    let said = play(RECURSIVE, "hos", &moves).stdout;
    assert_says(
        &said,
        &[
            "nothing to undo",
            "the line ends",
            "at most 10000 bytes",
            "cannot be part of a value",
            "neither a command",
            "expected an integer",
            "not possible now",
            "your own names",
            "was stopped",
            "returns 4 to c1",
        ],
    );
    assert!(said.ends_with("> quit\n"));
}
