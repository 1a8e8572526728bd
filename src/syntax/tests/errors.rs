//! Each error's place and cause.

use proptest::prelude::*;

use super::*;

#[test]
fn an_error_shows_its_line_with_a_marker() {
    let error = parse(&hosc("let x = 1 in\n\tx + true"))
        .unwrap_err()
        .to_string();
    let expected = [
        "t.hosc:2:6: this has type `bool`, but `int` is expected",
        "   |",
        " 2 |  x + true",
        "   |      ^^|^",
        "   |        `--- here",
    ];
    assert_eq!(error, expected.join("\n"));
}

#[test]
fn a_long_line_is_windowed() {
    let padding = "1 + ".repeat(1000);
    let error = parse(&hosc(&format!("{padding}oops + {padding}1")))
        .unwrap_err()
        .to_string();
    assert!(
        error.starts_with("t.hosc:1:4001: `oops` is not defined"),
        "{error}"
    );
    let rows: Vec<_> = error.lines().collect();
    assert!(rows[2].len() < 140, "{error}");
    assert_eq!(rows[2].find("oops"), rows[3].find('^'));
}

#[test]
fn lexical_errors() {
    assert_refused(hosc(" (* only *) "), "1:1", "holds no term");
    assert_refused(hosc("1 (* a (* b *)"), "1:3", "comment is never closed");
    assert_refused(bils("fun x { w -> x"), "1:7", "hint is never closed");
    assert_refused(hosc("1 # one"), "1:3", "extension .bils");
    assert_refused(hosc("true ∧ true"), "1:6", "`∧` (U+2227); type `&&`");
    assert_refused(bils("⊥"), "1:1", "type `_bot_`");
    assert_refused(hosc("（1)"), "1:1", "type `(`");
    assert_refused(hosc("1\u{200b}2"), "1:2", "invisible character U+200B");
    assert_refused(hosc("café"), "1:4", "ASCII letters");
}

#[test]
fn syntax_errors() {
    assert_refused(hosc("let x = 1\n"), "1:10", "end of file; expected `in`");
    assert_refused(
        hosc("1 + )"),
        "1:5",
        "unexpected `)`; expected an expression",
    );
    assert_refused(hosc("1 )"), "1:3", "the end of the file");
    assert_refused(hosc("fun -> 1"), "1:5", "expected a pattern");
    assert_refused(hosc("x : |- 1"), "1:5", "expected a type");
    assert_refused(hosc("x : nat |- 1"), "1:5", "unknown type `nat`");
    assert_refused(hosc("x : int array |- 1"), "1:9", "unknown type `array`");
    assert_refused(hosc("1 == 2"), "1:1", "type `=`");
    assert_refused(bils("1 != 2"), "1:3", "type `<>`");
    assert_refused(hosc("fun _ -> _"), "1:10", "not a variable");
    assert_refused(hosc("1 + [.]"), "1:5", "hole");
    assert_refused(hosc("let rec x = 1 in x"), "1:13", "must define a function");
    assert_refused(hosc("let () x = 1 in 1"), "1:5", "function's name");
    assert_refused(bils("fun f x y -> 1"), "1:9", "one parameter");
    assert_refused(bils("(1, 2)[2/2]"), "1:7", "from 0 to `n - 1`");
}

#[test]
fn scope_errors() {
    assert_refused(hosc("(let x = 1 in x) + x"), "1:20", "`x` is not defined");
    assert_refused(hosc("let x = 1 in x ||| x"), "1:20", "`x` is not defined");
    assert_refused(hosc("let f x = f x in 1"), "1:11", "`f` is not defined");
    assert_refused(bils("ref x = 1 in x"), "1:14", "is a location");
    assert_refused(
        bils("let x = 1 in !x"),
        "1:15",
        "location `x` is not defined",
    );
}

#[test]
fn type_errors() {
    assert_refused(
        hosc("[1; true]"),
        "1:5",
        "type `bool`, but `int` is expected",
    );
    assert_refused(
        hosc("true && 1"),
        "1:9",
        "type `int`, but `bool` is expected",
    );
    assert_refused(
        hosc("let (x, y) = 1 in x"),
        "1:6",
        "pattern has type `'a * 'b`",
    );
    assert_refused(hosc("fst (1, 2, 3)"), "1:5", "`'a * 'b * 'c`");
    assert_refused(hosc("1 2"), "1:1", "cannot be applied");
    assert_refused(hosc("1; 2"), "1:1", "before `;`");
    assert_refused(hosc("if true then 1"), "1:14", "without `else`");
    assert_refused(hosc("1 ||| true"), "1:7", "the left term has type `int`");
    assert_refused(bils("let id x = x in id 1, id true"), "1:26", "`bool`");
    assert_refused(hosc("fun x -> x x; 1 + true"), "1:12", "contains itself");
    assert_refused(
        hosc("[succ] = []"),
        "1:1",
        "`(int -> int) list` cannot be compared",
    );
    assert_refused(
        hosc("callcc (fun k -> k = k)"),
        "1:18",
        "`bool cont` cannot be compared",
    );
    assert_refused(bils("[fun x -> x] = []"), "1:1", "cannot be compared");
}

proptest! {
    #[test]
    fn any_text_is_read_or_refused_by_name(
        text in r"(fun |let |rec |in |if |then |ref |x |1|\|\|\||->|:=|\(\*|\*\)|[-\[\](){}/,;=!_#:\n\t λ]|\PC){0,12}"
    ) {
        for source in [hosc(&text), bils(&text)] {
            match parse(&source) {
                Ok(program) => prop_assert!(!program.terms.is_empty()),
                Err(error) => prop_assert!(error.to_string().starts_with(&source.name)),
            }
        }
    }
}

#[test]
fn a_parameter_typed_as_in_a_paper_is_explained() {
    for text in ["λx:int. x", "λx^int. x"] {
        assert_refused(hosc(text), "1:3", "`fun (x : int) -> ...`");
        assert_refused(bils(text), "1:3", "`fun (x : int) -> ...`");
    }
}
