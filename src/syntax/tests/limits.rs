//! Input at and past the limits, on a test thread's small stack.

use super::super::limits::{EXPR_DEPTH, SHAPE_DEPTH};
use super::*;

fn error(text: &str) -> String {
    headline(parse(&hosc(text)))
}

/// Binds `name` to a value whose type has `2^times` leaves.
fn doubling(name: &str, times: usize) -> String {
    format!("let {name} = 1 in ") + &format!("let {name} = {name}, {name} in ").repeat(times)
}

#[test]
fn expressions_nest_up_to_the_limit() {
    let lets = |count| "let x = 1 in ".repeat(count) + "x";
    assert_eq!(
        program(&hosc(&lets(EXPR_DEPTH))).variables.len(),
        EXPR_DEPTH
    );
    assert!(error(&lets(EXPR_DEPTH + 1)).contains("limit of 100000 levels"));
    let list = format!("[{}]", "1;".repeat(EXPR_DEPTH));
    assert_eq!(type_of(bils(&list)), "int list");
}

#[test]
fn parentheses_cost_no_depth() {
    let text = "(".repeat(2 * EXPR_DEPTH) + "1" + &")".repeat(2 * EXPR_DEPTH);
    assert_eq!(core(&hosc(&text)), "1");
}

#[test]
fn types_and_patterns_nest_up_to_the_limit() {
    let ty = |depth| "int".to_owned() + &" list".repeat(depth);
    let annotated = |depth| format!("([] : {})", ty(depth));
    assert_eq!(type_of(hosc(&annotated(SHAPE_DEPTH))), ty(SHAPE_DEPTH));
    assert!(error(&annotated(SHAPE_DEPTH + 1)).contains("this type nests deeper"));

    let pattern = |depth| {
        format!(
            "let {}x{} = diverge in x + 1",
            "(".repeat(depth),
            ", _)".repeat(depth)
        )
    };
    assert_eq!(program(&hosc(&pattern(SHAPE_DEPTH))).ty, Type::Int);
    assert!(error(&pattern(SHAPE_DEPTH + 1)).contains("this pattern nests deeper"));
}

#[test]
fn types_that_double_stay_cheap() {
    let both = doubling("x", 10_000) + &doubling("y", 10_000);
    assert_eq!(program(&bils(&(both + "x = y"))).ty, Type::Bool);
    let matched = doubling("x", 500) + "match [x] with [] -> 0 | _ :: _ -> 1";
    assert_eq!(program(&hosc(&matched)).ty, Type::Int);
    assert!(error(&(doubling("x", 500) + "x + 1")).len() < 2000);
}

#[test]
fn types_that_leave_inference_are_bounded() {
    assert!(error(&(doubling("x", 60) + "x")).contains("limit of 100000 parts"));
    assert!(error(&("fun () -> ".repeat(2000) + "1")).contains("limit of 1000 levels"));
    let matched = doubling("x", 2000) + "match [x] with [] -> 0 | _ :: _ -> 1";
    assert_eq!(type_of(hosc(&matched)), "int");
}

#[test]
fn a_vast_tuple_width_is_refused() {
    assert_refused(
        bils("_bot_[0/99999999999999999999999]"),
        "1:6",
        "limit of 2000000",
    );
}

#[test]
fn files_are_bounded() {
    let full = " ".repeat(Source::MAX_BYTES - 1) + "1";
    assert_eq!(core(&hosc(&full)), "1");
    let over = full + " ";
    let expected = "t.hosc: the file is larger than the limit of 4 MiB";
    assert_eq!(error(&over), expected);
    assert_eq!(
        Source::from_bytes("t.hosc", over.as_bytes())
            .unwrap_err()
            .to_string(),
        expected
    );
}

/// The texts for 0, 1, … `count - 1`, with `between` between them.
fn joined(count: usize, between: &str, text: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(text)).join(between)
}

#[test]
fn todays_expressions_nest_up_to_the_limit() {
    let lets = |count| "let f x = f x in ".repeat(count);
    let text = format!("let f x = x in {}f 1", lets(EXPR_DEPTH - 4));
    assert_eq!(program(&current(&text)).ty, Type::Int);
    assert!(
        error(&format!(";; {}1", "- (".repeat(2 * EXPR_DEPTH))).contains("limit of 100000 levels")
    );
    let text = "(".repeat(3 * EXPR_DEPTH) + "1" + &")".repeat(3 * EXPR_DEPTH);
    assert_eq!(core(&current(&text)), "1");
}

#[test]
fn todays_types_and_patterns_nest_up_to_the_limit() {
    let ty = "int".to_owned() + &" option".repeat(SHAPE_DEPTH);
    assert_eq!(type_of(hosc(&format!("(None : {ty})"))), ty);
    let matched = |depth| format!("match diverge with {}_ -> 0", "Some ".repeat(depth));
    assert_eq!(program(&hosc(&matched(SHAPE_DEPTH))).warnings.len(), 1);
    assert!(error(&matched(SHAPE_DEPTH + 1)).contains("this pattern nests deeper"));
    assert!(
        error(&format!("function [{}] -> 0", "_;".repeat(EXPR_DEPTH)))
            .contains("this pattern nests deeper")
    );
}

#[test]
fn values_whose_types_double_stay_cheap() {
    let doubled = "let x = x, x in ".repeat(20_000);
    assert_eq!(
        type_of(current(&format!("fun x -> {doubled} x = x"))),
        "int -> bool"
    );
    let aliases = joined(100, " ", |n| {
        format!("type 'a t{} = 'a t{n} * 'a t{n}", n + 1)
    });
    let text = format!("type 'a t0 = 'a {aliases};; let _ = ([] : int t100 list) in 0");
    assert_eq!(data_types(&program(&hosc(&text))), ["?"]);
}

#[test]
fn polymorphic_types_that_double_only_when_written_out_stay_cheap() {
    for body in ["f x, f x", "f (x, ([] : int list)), f (x, ([] : int list))"] {
        let text = format!(
            "let f x = Some x in {} ignore (f 1, f true)",
            format!("let f x = {body} in ").repeat(100)
        );
        assert_well_formed(&program(&hosc(&text)));
    }
}

#[test]
fn copies_that_double_give_way_to_sharing() {
    let functions = joined(200, "", |n| {
        format!("let f{} x = f{n} (x, 1); f{n} (x, true) in ", n + 1)
    });
    let program = program(&hosc(&format!(
        "let f0 x = ignore ([x], [1]) in {functions} f200 ()"
    )));
    assert!(program.exprs.len() < 5_000);
    assert_eq!(data_types(&program), ["?", "int list"]);
    assert_well_formed(&program);
}

#[test]
fn types_that_double_as_graphs_are_refused() {
    let text = "let f x = x, x in ".to_owned() + &"let f x = f (f x) in ".repeat(40) + "Some 0";
    assert!(error(&text).contains("polymorphic types have grown too large"));
}

#[test]
fn wide_declarations_and_patterns_are_cheap() {
    let variant = joined(1000, " | ", |n| format!("C{n} of int"));
    let all_but_last = joined(999, " | ", |n| format!("C{n} x"));
    let warnings = program(&hosc(&format!(
        "type t = {variant};; function {all_but_last} -> x"
    )))
    .warnings;
    assert!(warnings[0].contains("`C999 _`"));

    let record = format!(
        "type r = {{ {} }};; ",
        joined(1000, "; ", |n| format!("f{n} : int"))
    );
    let reversed = joined(1000, "; ", |n| format!("f{} = succ {n}", 999 - n));
    assert_eq!(
        type_of(hosc(&format!(
            "{record} {{ {{ {reversed} }} with f7 = 0 }}"
        ))),
        "r"
    );
    let patterns = "{ f0 = 0 } | ".repeat(2100);
    assert!(
        error(&format!("{record} function {patterns} _ -> 0")).contains("limit of 2000000 fields")
    );

    let numbers = joined(50_000, " | ", |n| format!("{n}, x"));
    assert!(
        program(&hosc(&format!("function {numbers} -> x + 1"))).warnings[0]
            .contains("`(50000, _)`")
    );
}

#[test]
fn a_hard_question_of_coverage_is_dropped() {
    // Only the last column shows that all is covered, and the search splits on each one before it.
    let row = |fixed: &[(usize, bool)]| {
        let part = |n| {
            fixed
                .iter()
                .find(|pair| pair.0 == n)
                .map_or("_".into(), |pair| pair.1.to_string())
        };
        format!("| {} -> 0", joined(60, ", ", part))
    };
    let arms = joined(118, "", |n| row(&[(n / 2, n % 2 == 0), (59, true)]));
    let text = format!("function {arms} {}", row(&[(59, false)]));
    assert!(program(&hosc(&text)).warnings.is_empty());
}

#[test]
fn an_alias_cannot_make_the_boundary_vast() {
    let aliases = joined(15, " ", |n| format!("type t{} = t{n} * t{n}", n + 1));
    let free = joined(100, ", ", |n| format!("x{n} : t15"));
    assert!(
        error(&format!("type t0 = int {aliases};; {free} |- 0"))
            .contains("limit of 2000000 parts in all")
    );
}
