//! Inference, scope, and programs from two files.

use super::*;
use crate::syntax::Expr;

#[test]
fn types_are_inferred_across_both_terms() {
    assert_eq!(
        type_of(hosc("fun x y -> x ||| fun x y -> y + 1")),
        "int -> int -> int"
    );
}

#[test]
fn types_print_as_they_are_written() {
    for ty in [
        "(int -> int) -> int",
        "(int * bool) list list",
        "(int * int) * (unit -> int) -> int * int",
    ] {
        assert_eq!(type_of(hosc(&format!("(diverge : {ty})"))), ty);
    }
}

#[test]
fn a_huge_type_is_cut_short_unless_asked_for_whole() {
    let written = vec!["int"; 500].join(" * ");
    let error = headline(parse(&hosc(&format!("(diverge : {written}) + 1"))));
    assert!(error.ends_with("int * ...`, but `int` is expected"));
    assert_eq!(type_of(hosc(&format!("(diverge : {written})"))), written);
}

#[test]
fn an_empty_list_knows_its_type() {
    let program = program(&hosc("match [] with [] -> 0 | (x, _) :: _ -> x"));
    let typed = |expr: &_| matches!(expr, Expr::Nil(Some(ty)) if program.type_text(ty) == "(int * unit) list");
    assert!(program.exprs.iter().any(typed));
}

#[test]
fn a_name_means_its_innermost_binder() {
    assert_eq!(
        type_of(hosc("let x = 1 in (let x = x < 1 in x), x")),
        "bool * int"
    );
    assert_eq!(
        type_of(hosc("let f x = 1 in let f x = f x < 1 in f ()")),
        "bool"
    );
    assert_eq!(
        type_of(bils("let x = true in ref x = 1 in x, !x")),
        "bool * int"
    );
}

#[test]
fn equality_works_on_references_and_in_bils_on_data() {
    assert_eq!(type_of(hosc("ref (fun x -> x) = ref (fun x -> x)")), "bool");
    assert_eq!(type_of(bils("[(1, true)] <> []")), "bool");
}

#[test]
fn two_files_share_their_free_variables() {
    let program = parse_two(&hosc("x : int |- x + y"), &bils("y : int, x : int |- y")).unwrap();
    let names: Vec<_> = program
        .free
        .iter()
        .map(|(var, _)| program.name(*var))
        .collect();
    assert_eq!(names, ["x", "y"]);
    assert_eq!((program.terms.len(), program.dialect), (2, Dialect::Hosc));
}

#[test]
fn two_files_must_agree() {
    assert_eq!(
        headline(parse_two(&hosc("x : int |- 1"), &bils("x : bool |- 1"))),
        "t.bils:1:1: `x` has type `bool` here, but was declared with type `int` in t.hosc"
    );
    assert!(
        headline(parse_two(&hosc("1"), &bils("true"))).starts_with("t.bils:1:1: the right term")
    );
}

#[test]
fn a_closed_program_may_declare_only_err() {
    assert!(parse_closed(&hosc("type t = unit;; err : t -> 'a |- err ()")).is_ok());
    assert!(
        headline(parse_closed(&hosc("err : 'a |- (1 : 'a)")))
            .contains("`unit -> unit` is expected")
    );
    assert!(headline(parse_closed(&hosc("err : int |- 1"))).contains("only a closed program"));
}

#[test]
fn the_number_of_terms_is_checked() {
    assert!(headline(parse_pair(&hosc("1"))).starts_with("t.hosc:1:2: expected `|||`"));
    assert!(
        headline(parse_two(&hosc("1 ||| 2"), &hosc("3")))
            .starts_with("t.hosc:1:7: this is a second term")
    );
}
