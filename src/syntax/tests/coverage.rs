//! Warnings about patterns that may fail.

use super::*;

const TYPES: &str = "type t = A | B of int * t | C of bool type r = { x : t; mutable y : bool };;";

fn warnings(term: &str) -> Vec<String> {
    let all = program(&hosc(&format!("{TYPES}\nlet _ = {term} in ()"))).warnings;
    all.iter()
        .map(|text| text.lines().next().unwrap().into())
        .collect()
}

#[test]
fn a_missing_case_is_named() {
    for (patterns, case) in [
        ("A | C _", "B _"),
        ("A | B _ | C true", "C false"),
        ("A | C _ | B (_, (A | C _))", "B (_, B _)"),
        ("[] | [_]", "_ :: _ :: _"),
        ("[] | [] :: _", "(_ :: _) :: _"),
        ("0 | 1 | -1", "2"),
        ("\"\" | \"a\"", "\"1\""),
        ("None | Some None", "Some (Some _)"),
        ("true, _ | _, true", "(false, false)"),
        ("{ y = true }", "{ y = false; _ }"),
        ("{ y = true } | { x = A | B _ }", "{ x = C _; y = false }"),
    ] {
        let expected =
            format!("t.hosc:2:9: warning: this match is not exhaustive: it diverges on `{case}`");
        assert_eq!(warnings(&format!("function {patterns} -> 0")), [expected]);
    }
}

#[test]
fn a_complete_match_has_no_warning() {
    for term in [
        "function A | B _ | C (true | false) -> 0",
        "function [], _ | _, [] -> 0 | _ :: _, _ :: _ -> 1",
        "function 0 when true -> 0 | _ as n -> n",
        "fun { x; y } () (a, _) -> 0",
        "List.map, List.assoc_opt, Option.map",
    ] {
        assert_eq!(warnings(term), [""; 0], "{term}");
    }
}

#[test]
fn guards_and_bindings_may_fail_too() {
    assert_eq!(
        warnings("function n when n > 0 -> 1"),
        [
            "t.hosc:2:9: warning: this match is not exhaustive: it diverges on `_`, unless an arm with `when` takes that"
        ]
    );
    assert_eq!(
        warnings("fun (Some l) -> let x :: _ = l in x"),
        [
            "t.hosc:2:14: warning: this pattern is not exhaustive: it diverges on `None`",
            "t.hosc:2:29: warning: this pattern is not exhaustive: it diverges on `[]`",
        ]
    );
}

#[test]
fn a_copied_function_warns_once_and_a_file_only_so_often() {
    assert_eq!(
        warnings("let get (Some x) = x in get (Some 1), get (Some ())").len(),
        1
    );
    assert_eq!(warnings(&("let 0 = 0 in ".repeat(100) + "0")).len(), 20);
}
