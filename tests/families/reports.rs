//! How a long witness and a term's families are shown.

use std::fs;

use ctxeq::{Contexts, Observe, Pair, Question, Relation, Segment, Settings, Verdict};
use serde_json::json;

use super::check;
use super::common::{command, ctxeq, run_once};

const TICKETS: &str = "let c = ref 0 in fun () -> c := !c + 2; !c
    ||| let c = ref 0 in fun () -> c := (!c + 2) mod 4294967296; !c";

#[test]
fn json_has_blocks_whose_integers_are_terms_in_the_index() {
    let witness = &check(TICKETS, "--relation le --timeout 60")["witness"];
    assert_eq!(witness["abridged"], true);
    assert_eq!(witness["actions"], "4294967297");
    assert_eq!(witness["parting"], 4_294_967_296_u64);
    assert_eq!(witness["trace"], json!([]));
    assert_eq!(witness["instead"]["value"], json!({"int": "0"}));
    let round = json!([
        {"by": "O", "kind": "question", "name": "g1", "value": null, "cont": "c[i]"},
        {"by": "P", "kind": "answer", "name": "c[i]", "value": {"int": "2 * i"}},
    ]);
    let segments = witness["segments"].as_array().unwrap();
    assert_eq!(
        segments[1],
        json!({"repeat": "2147483647", "index": "i", "actions": round})
    );
    assert_eq!(segments[2]["repeat"], "1");
    assert_eq!(segments[2]["actions"][1]["name"], "c2147483648");
}

#[test]
fn blocks_that_the_context_cannot_tell_apart_are_told_as_one() {
    let clock = "let s = ref 0 in let m = ref 0 in
        fun () -> s := !s + 1; if !s = 60 then (s := 0; m := !m + 1); !m >= 1000000 ||| fun () -> false";
    let text = ctxeq("check - --timeout 60", clock).stdout;
    assert!(
        text.contains("In short: call g1 59,999,999 times, then call g1."),
        "{text}"
    );
    assert!(text.contains("for i = 1 to 59999999 do"), "{text}");
}

#[test]
fn the_diagram_has_the_round_once_and_an_arrow_back() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("witness.svg");
    run_once(
        command("check - --timeout 60 --emit-diagram").arg(&file),
        TICKETS,
    );
    let svg = fs::read_to_string(file).unwrap();
    assert!(svg.contains("2,147,483,647 times"), "{svg}");
    assert_eq!(svg.matches("returns 2 * i to c[i]").count(), 1);
    assert_eq!(svg.matches(r#"fill="none""#).count(), 1, "{svg}");
}

#[test]
fn a_batch_row_has_the_number_of_actions() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("tickets.hosc");
    fs::write(&file, TICKETS).unwrap();
    let rows = run_once(command("batch --timeout 60").arg(&file), "").stdout;
    assert!(rows.contains(r#""witness_actions":4294967297,"#), "{rows}");
}

#[test]
fn the_library_gives_the_blocks() {
    let question = Question {
        contexts: Contexts::Gos,
        observe: Observe::Ter,
        relation: Relation::Eq,
    };
    let outcome = Pair::parse("tickets.hosc", TICKETS)
        .unwrap()
        .check(question, &Settings::default());
    let Verdict::Refuted(witness) = outcome.verdict() else {
        panic!("{outcome}");
    };
    assert_eq!(
        (&witness.actions[..], witness.trace.len()),
        ("4294967297", 0)
    );
    assert!(matches!(&witness.segments[1], Segment::Block { count, .. } if count == "2147483647"));
    assert!(witness.certificate.is_some());
}

#[test]
fn traces_lists_families_in_each_format() {
    let listed = |format| ctxeq(&format!("traces - --depth 3 --format {format}"), TICKETS).stdout;
    assert!(
        listed("text").contains("  for i = 1 to k1:\n  | O  g1((), c1[i])\n  | P  c1[i](2 * i)\n")
    );
    let latex = listed("latex");
    assert!(
        latex.contains(
            r"\bigl[ g_{1}((), c_{1}[i]) \; \bar{c}_{1}[i](2 \cdot i) \bigr]_{i=1}^{k_{1}}"
        ),
        "{latex}"
    );
    let json: serde_json::Value = serde_json::from_str(&listed("json")).unwrap();
    assert_eq!(json["families"][0]["constraints"], json!(["k1 > 0"]));
    assert_eq!(json["families"][0]["segments"][1]["repeat"], "k1");
}

#[test]
fn a_family_says_which_name_its_first_round_uses() {
    let term = "f : int -> unit |- let rec go n = f n; go (n + 1) in (go 0 : unit)";
    let text = ctxeq("traces - --contexts hos --depth 3", term).stdout;
    assert!(text.contains("when k1 > 0 && c2[0] = c1:"), "{text}");
    assert!(
        text.contains("| O  c2[i - 1](())\n  | P  f(i, c2[i])"),
        "{text}"
    );
}
