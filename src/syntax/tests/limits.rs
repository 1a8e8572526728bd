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
