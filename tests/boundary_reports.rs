//! How `ctxeq check` and the library show cells, continuations, exceptions and abstract values.

pub mod common;

use common::ctxeq;
use ctxeq::{Contexts, Observe, Pair, Question, Relation, Settings, Side, Value, Verdict};
use serde_json::json;

const THROWS: &str = "out : int cont |- (throw 1 to out : unit) ||| throw 2 to out";
const HOOK: &str = "hook : (unit -> unit) ref |- !hook (); 1 ||| !hook (); 2";

#[track_caller]
fn assert_tells(flags: &str, pair: &str, parts: &[&str]) -> String {
    let run = ctxeq(&format!("check - --timeout 300 {flags}"), pair);
    assert_eq!(run.status, 1, "{}{}", run.stdout, run.stderr);
    for part in parts {
        assert!(run.stdout.contains(part), "no {part:?} in:\n{}", run.stdout);
    }
    run.stdout
}

fn report(flags: &str, pair: &str) -> serde_json::Value {
    let run = ctxeq(
        &format!("check - --timeout 300 --format json {flags}"),
        pair,
    );
    serde_json::from_str(&run.stdout).unwrap()
}

fn verdict(pair: &Pair, contexts: Contexts) -> Verdict {
    let question = Question {
        contexts,
        observe: Observe::Ter,
        relation: Relation::Le,
    };
    let mut settings = Settings::default();
    settings.timeout *= 30;
    pair.check(question, &settings).verdict()
}

#[test]
fn a_cell_is_shown_when_it_changes_and_where_the_terms_differ() {
    assert_tells(
        "--relation le",
        "r : int ref, s : int ref, f : unit -> unit |- if r != s then (f (); r := 1) ||| if r != s then f ()",
        &[
            "supplies the cell r, the cell s, the function f; r holds 0 and s holds 0.\n",
            "the term calls f with () and waits at c1\n",
            "the context returns () to c1\n",
            "the left term returns () to c0; r holds 1\n",
            "the right term returns () to c0; r holds 0\n",
            "differ only in the shared cells, and the context can read r.",
        ],
    );
}

#[test]
fn a_cell_keeps_its_name() {
    assert_tells(
        "--relation le",
        include_str!("../examples/fresh-or-shared.hosc"),
        &[
            "the term returns r1 to c1; r1 holds 0\n",
            "the left term passes r2 where the right term passes r1.",
        ],
    );
    let aliased = "a : int ref, b : int ref |- a == b ||| false";
    assert_tells("", aliased, &["supplies the cell a, b = a; a holds 0."]);
}

#[test]
fn a_function_in_a_cell_is_shown_only_if_it_is_used() {
    let text = assert_tells("", HOOK, &["hook holds f1.", "calls f1 with ()"]);
    assert_eq!(text.matches("hook holds").count(), 1, "{text}");
}

#[test]
fn json_has_every_shared_cell_in_every_action() {
    let pair = "r : int ref |- ref (!r + 1) ||| ref 1";
    let witness = &report("--relation le", pair)["results"][0]["witness"];
    assert_eq!(witness["assignment"], json!({"r": {"ref": "r"}}));
    let n: i32 = (witness["heap"]["r"]["int"].as_str().unwrap().parse()).unwrap();
    let heap = json!({"r": {"int": n.to_string()}, "r1": {"int": (n + 1).to_string()}});
    let action =
        json!({"by": "P", "kind": "answer", "name": "c0", "value": {"ref": "r1"}, "heap": heap});
    assert_eq!(witness["trace"], json!([action]));
    assert_eq!(witness["weight"], "1");

    let plain = report("", "1 ||| 2").to_string();
    assert!(
        !["heap", "exceptions", "left_out"]
            .iter()
            .any(|it| plain.contains(it))
    );
}

#[test]
fn raises_and_throws_have_their_own_words() {
    let pair = "raise Exit ||| 1";
    let parts = ["Contexts may raise and handle", "raises Exit at c0"];
    assert_tells("", pair, &parts);
    let report = report("--relation le", pair);
    assert_eq!(report["exceptions"], true);
    let exit = json!({"variant": {"name": "Exit"}});
    let action = json!({"by": "P", "kind": "raise", "name": "c0", "value": exit});
    assert_eq!(report["results"][0]["witness"]["trace"], json!([action]));

    assert_tells("", THROWS, &["the continuation out", "throws 1 to out"]);
}

#[test]
fn private_exceptions_and_abstract_values_are_explained() {
    let pair = include_str!("cases/catch-all-miss.hosc");
    assert_tells(
        "",
        pair,
        &["the context raises _ 0 at c2", "_ 0, _ 1, … are"],
    );
    let pair = include_str!("cases/sp-bit-miss.hosc");
    assert_tells("", pair, &["on = a1", "with a2", "a1, a2, … are"]);
}

#[test]
fn a_diagram_marks_an_exception() {
    let home = tempfile::tempdir().unwrap();
    let mut command = common::command("check - --timeout 300 --emit-diagram d.svg");
    common::run(command.current_dir(home.path()), "raise Exit ||| 1");
    let diagram = std::fs::read_to_string(home.path().join("d.svg")).unwrap();
    assert!(diagram.contains("raises Exit at c0") && diagram.contains("dotted arrow"));
}

#[test]
fn a_class_that_does_not_apply_is_refused_or_left_out() {
    for (pair, class, ty, left_out) in [
        (THROWS, "hos", "int cont", ["hos", "gos"]),
        (HOOK, "gosc", "(unit -> unit) ref", ["gosc", "gos"]),
    ] {
        for command in ["check", "traces"] {
            let run = ctxeq(&format!("{command} - --contexts {class}"), pair);
            assert_eq!((run.status, &*run.stdout), (2, ""));
            assert!(run.stderr.contains(ty), "{}", run.stderr);
        }
        let report = report("--contexts all", pair);
        let classes = |field: &str| {
            let entries = report[field].as_array().unwrap().iter();
            Vec::from_iter(entries.map(|entry| entry["contexts"].as_str().unwrap()))
        };
        assert_eq!(classes("left_out"), left_out);
        assert!(classes("results").iter().all(|it| !left_out.contains(it)));
        let note = format!("Left out: {class} contexts do not apply");
        assert_tells("--contexts all", pair, &[&note]);
    }
}

#[test]
fn the_library_has_heaps_and_raises() {
    let pair = Pair::parse("p.hosc", "r : int ref |- r := 1; raise Exit ||| ()").unwrap();
    let Verdict::Refuted(witness) = verdict(&pair, Contexts::Hosc) else {
        panic!("not refuted");
    };
    assert_eq!(witness.assignment[0].1, Value::Ref("r".into()));
    assert_eq!(witness.heap, [("r".into(), Value::Int("0".into()))]);
    assert!(witness.trace[0].raises);
    assert_eq!(witness.trace[0].to_string(), "c0(raise Exit) {r ↦ 1}");
}

#[test]
fn the_library_turns_exceptions_on_for_one_pair_only() {
    let text = include_str!("../examples/well-bracketed-state-change.hosc");
    let pair = Pair::parse("p.hosc", text).unwrap();
    let raising = pair.clone().with_exceptions();
    assert!(raising.term(Side::Left).has_exceptions() && !pair.has_exceptions());
    assert!(matches!(
        verdict(&raising, Contexts::Hos),
        Verdict::Refuted(_)
    ));
    assert!(matches!(verdict(&pair, Contexts::Hos), Verdict::Proved(_)));
}

#[test]
fn the_library_says_when_a_class_does_not_apply() {
    let pair = Pair::parse("p.hosc", THROWS).unwrap();
    let answer = verdict(&pair, Contexts::Gos);
    assert!(matches!(answer, Verdict::Unknown(reason) if reason.contains("int cont")));
    let listed = (pair.term(Side::Left)).traces(Contexts::Hos, 3, 10, &Settings::default());
    assert!(listed.traces.is_empty() && !listed.exhaustive);
    assert!(listed.inapplicable.unwrap().contains("int cont"));
}
