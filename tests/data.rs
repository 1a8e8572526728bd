//! Variants, records and strings in every report, through the built program.

pub mod common;

use std::fs;

use common::{Run, command, ctxeq, run};
use serde_json::{Value, json};

/// Means something in each of the formats, and in a context.
const AWKWARD: &str = r#""</text> & \" \\ {$x_1$} %# [.] (* \n\000é""#;

/// A folder that holds the pair as `pair.hosc`.
struct Home(tempfile::TempDir);

impl Home {
    fn new(pair: &str) -> Self {
        let home = Self(tempfile::tempdir().unwrap());
        fs::write(home.0.path().join("pair.hosc"), pair).unwrap();
        home
    }

    fn ctxeq(&self, arguments: &str) -> Run {
        run(command(arguments).current_dir(self.0.path()), "")
    }

    /// The report of a refutation, once its two closed programs are seen to end differently.
    fn refuted(&self, flags: &str) -> Run {
        let files = "--emit-context . --emit-diagram d.svg";
        let check = self.ctxeq(&format!(
            "check pair.hosc --relation le --timeout 120 {files} {flags}"
        ));
        assert_eq!(check.status, 1, "{:.2000}{}", check.stdout, check.stderr);
        for (side, status) in [("left", 0), ("right", 1)] {
            let ending = self.ctxeq(&format!("run {side}.hosc"));
            assert_eq!((ending.status, &*ending.stderr), (status, ""));
        }
        check
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text:.3000}");
}

#[test]
fn json_and_text_name_functions_in_the_order_written() {
    let home = Home::new(
        r#"type shape = Dot | Box of int * int
           type r = { z : (unit -> unit) list; a : (unit -> unit) option; s : shape * shape * string };;
           { a = Some ignore; z = [ignore; ignore]; s = (Dot, Box (-1, 2), "a") } ||| diverge"#,
    );
    let shown = r#"{ z = [g1; g2]; a = Some g3; s = (Dot, Box (-1, 2), "a") }"#;
    assert_has(&home.refuted("").stdout, &format!("returns {shown} to c0"));

    let sides = json!({"tuple": [{"int": "-1"}, {"int": "2"}]});
    let expected = json!({"record": {
        "z": {"list": [{"fun": "g1"}, {"fun": "g2"}]},
        "a": {"variant": {"name": "Some", "arg": {"fun": "g3"}}},
        "s": {"tuple": [
            {"variant": {"name": "Dot"}},
            {"variant": {"name": "Box", "arg": sides}},
            {"string": "a"},
        ]},
    }});
    // As text, since the order of the fields counts.
    assert_has(&home.refuted("--format json").stdout, &expected.to_string());
}

#[test]
fn every_class_of_context_supplies_and_takes_functions_in_data() {
    let term =
        |n| format!("function [Some f] -> Some {{ run = fun () -> f () + {n} }} | _ -> None");
    let home = Home::new(&format!(
        "type job = {{ run : unit -> int }};; {} ||| {}",
        term(1),
        term(2)
    ));
    for contexts in ["hosc", "gosc", "hos", "gos"] {
        home.refuted(&format!("--contexts {contexts}"));
        assert_has(
            &home.read("context.hosc"),
            "match g1 [Some (fun () -> 0)] with\n| Some { run = g2 } ->",
        );
    }
}

#[test]
fn a_string_stays_text_in_a_witness() {
    let home = Home::new(&format!("s : string |- s = {AWKWARD} ||| false"));
    assert_has(
        &home.refuted("").stdout,
        &format!("supplies s = {AWKWARD}."),
    );
    let diagram = home.read("d.svg");
    assert_has(&diagram, "&lt;/text&gt; &amp;");
    assert!(!diagram.contains('\0'));

    let results = home.refuted("--format json").results();
    let text = "</text> & \" \\ {$x_1$} %# [.] (* \n\0é";
    assert_eq!(
        results[0]["witness"]["assignment"]["s"],
        json!({"string": text})
    );
}

#[test]
fn data_stay_text_in_a_listing() {
    let term = format!(
        "type t = Is_it of int  type r = {{ a_b : t; s : string }};; {{ a_b = Is_it 1; s = {AWKWARD} }}"
    );
    let listed = |format| ctxeq(&format!("traces - --format {format}"), &term).stdout;
    assert_has(&listed("dot"), r#"s = \"</text> &amp; \\\" \\\\ {$x_1$}"#);
    let latex = listed("latex");
    assert_has(
        &latex,
        r"\{ \textit{a\_b} = \textit{Is\_it}\, 1; s = \texttt{",
    );
    let row = latex.lines().find(|line| line.contains("texttt")).unwrap();
    let (_, string) = row.split_once("texttt").unwrap();
    assert!(
        row.is_ascii() && !string.contains(['$', '%', '#', '&', '_']),
        "{row}"
    );
}

#[test]
fn an_unknown_datum_is_an_expression_in_a_listing() {
    let listing = ctxeq("traces - --format json", "s : string |- Some s").stdout;
    let listing: Value = serde_json::from_str(&listing).unwrap();
    let expected = json!({"variant": {"name": "Some", "arg": {"data": "s"}}});
    assert_eq!(listing["traces"][0]["actions"][0]["value"], expected);
}

#[test]
fn rounds_are_folded_by_their_integers_alone() {
    let term = |last| format!("for i = 1 to 40 do f (\"a1\", V1 (2 * i)) done; {last}");
    let pair = format!(
        "type t = V1 of int;; f : string * t -> unit |- {} ||| {}",
        term(1),
        term(2)
    );
    let report = Home::new(&pair).refuted("--first").stdout;
    assert_has(
        &report,
        "calls f with (\"a1\", V1 (2 * i)) and waits at c[i]",
    );
}

#[test]
fn a_deep_value_goes_through_every_report() {
    let nat = "let rec nat n v = if n = 0 then v else nat (n - 1) (S v) in nat";
    let home = Home::new(&format!(
        "type nat = Z | S of nat;; {nat} 1100 Z ||| {nat} 1101 Z"
    ));
    assert_has(&home.refuted("--first").stdout, "returns S (S (");
    let arguments = "pair.hosc --first --timeout 120";
    let json = command(&format!("check {arguments} --format json"))
        .current_dir(home.0.path())
        .output();
    let json = String::from_utf8(json.unwrap().stdout).unwrap();
    assert_eq!(json.matches(r#""name":"S""#).count(), 2201);
    assert_has(
        &home.ctxeq(&format!("batch {arguments}")).stdout,
        r#""verdict":"refuted""#,
    );
}

#[test]
fn the_reports_say_when_a_type_variable_is_taken_as_int() {
    for (pair, has_variable) in [("fun x -> x ||| fun y -> y", true), ("1 ||| 1", false)] {
        for command in ["check", "traces"] {
            let says = |format, words| {
                let report = ctxeq(&format!("{command} - --format {format}"), pair).stdout;
                assert_eq!(report.contains(words), has_variable, "{report}");
            };
            says("text", "Type variables at the boundary were taken as int.");
            says("json", r#""type_variables_as_int":true"#);
        }
    }
}

#[test]
fn every_command_prints_warnings_on_standard_error() {
    let term = "match Some 1 with Some n -> n";
    let (one, two) = (Home::new(term), Home::new(&format!("{term} ||| 1")));
    for (home, command) in [
        (&one, "run"),
        (&one, "traces"),
        (&one, "play"),
        (&two, "check"),
        (&two, "batch"),
    ] {
        let run = home.ctxeq(&format!("{command} pair.hosc"));
        assert_eq!(run.status, 0, "{}", run.stderr);
        assert_eq!(
            run.stderr.matches("pair.hosc:1:").count(),
            1,
            "{}",
            run.stderr
        );
        assert!(!run.stdout.contains("warning"), "{}", run.stdout);
    }
    assert_eq!(
        ctxeq::Term::parse("term.hosc", term)
            .unwrap()
            .warnings()
            .len(),
        1
    );
}
