//! Files that the first release accepted keep their meaning.

use super::super::term::Language;
use super::*;

fn languages(program: &Program) -> Vec<Language> {
    program.spelling.texts.iter().map(|text| text.1).collect()
}

#[test]
fn new_words_and_symbols_are_not_reserved_there() {
    for (text, expected) in [
        (
            "let type = 1 in let None = type in None",
            "(let type 1 (let None type None))",
        ),
        ("fun x -> x<-1", "(fun x (Less x (Neg 1)))"),
        (
            "f : int -> int -> int, x1 : int |- f 0x1",
            "(Apply (Apply f 0) x1)",
        ),
        ("(λX.X) 1", "(Apply (fun X X) 1)"),
        ("let (x, x) = 1, 2 in x", "(let <x x> <1 2> x)"),
        ("max : int |- max", "max"),
    ] {
        assert_eq!(core(&hosc(text)), expected);
    }
}

#[test]
fn the_old_reading_wins_where_both_succeed() {
    let text = "let id x = x in let _ = id true in id";
    assert_eq!(type_of(hosc(text)), "bool -> bool");
    assert_eq!(type_of(current(text)), "int -> int");
    let text = "(fun None -> 0) diverge";
    assert!(program(&hosc(text)).warnings.is_empty());
    assert_eq!(program(&current(text)).warnings.len(), 1);
}

#[test]
fn a_file_that_broke_a_rule_of_typing_is_new() {
    assert_eq!(type_of(hosc("fun None -> 0")), "int option -> int");
    assert_eq!(
        type_of(hosc("let None = diverge in [1] = [], None")),
        "bool * int option"
    );
    assert_eq!(
        type_of(hosc("let f None = 0 in [fun () -> f diverge], None")),
        "(unit -> int) list * int option"
    );
}

#[test]
fn an_error_is_todays() {
    assert_refused(
        hosc("let type = 1 in type + true"),
        "1:5",
        "unexpected `type`",
    );
}

#[test]
fn an_old_file_may_be_compared_with_a_new_one() {
    let both = |left, right| languages(&parse_two(&hosc(left), &hosc(right)).unwrap());
    assert_eq!(
        both("let val = 1 in val", "F : int |- F"),
        [Language::Released; 2]
    );
    assert_eq!(
        both("let val = 1 in val", "succ 0"),
        [Language::Released, Language::Current]
    );
    assert_eq!(
        both("fun None -> 0", "function Some () -> 1"),
        [Language::Current; 2]
    );
}
