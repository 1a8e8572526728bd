//! The words of the errors about data, and about the parts of OCaml that are missing.

use super::*;

#[test]
#[rustfmt::skip]
fn an_unknown_name_suggests_the_nearest() {
    assert_causes(&[
        ("let total = 1 in totla", "totla", "`totla` is not defined; did you mean `total`?"),
        ("List.lenght []", "List", "`List.lenght` is not defined; did you mean `List.length`?"),
        ("rev []", "rev", "`rev` is not defined; did you mean `List.rev`?"),
        ("let x = 1 in y", "y", "`y` is not defined"),
        ("Sone 1", "Sone", "unknown constructor `Sone`; did you mean `None`?"),
        ("type t = Leaf;; (Laef : t)", "Laef", "the type `t` has no constructor `Laef`; did you mean `Leaf`?"),
        ("type r = { size : int };; fun r -> r.sise", "sise", "unknown field `sise`; did you mean `size`?"),
        ("type r = { a : int; low : int };; { a = 1; lwo = 2 }", "lwo", "the type `r` has no field `lwo`; did you mean `low`?"),
        ("x : int optoin |- 1", "optoin", "unknown type `optoin`; did you mean `option`?"),
    ]);
}

#[test]
#[rustfmt::skip]
fn declarations() {
    assert_causes(&[
        ("type t = A | A;; 0", "A", "the constructor `A` is declared twice"),
        ("type t = { a : int; a : int };; 0", "a", "the field `a` is declared twice"),
        ("type u = A and u = B;; 0", "u", "the type `u` is declared twice"),
        ("type ('a, 'a) t = A;; 0", "'a", "the parameter `'a` is declared twice"),
        ("type t = A of 'a;; 0", "'a", "the type variable `'a` is not a parameter of this type; list it before the type's name"),
        ("type u = u list;; 0", "u =", "the alias `u` contains itself; only a variant or a record may be recursive"),
        ("type t = A of option;; 0", "option", "the type `option` takes 1 argument, but is given none"),
        ("x : bool int |- 0", "bool", "the type `int` takes no argument, but is given 1"),
        ("type t = A | b;; 0", "b", "unexpected `b`; expected a constructor, which starts with a capital letter"),
        ("0 ||| type t = A", "type", "unexpected `type`; types are declared at the top of the file, before the free variables and the terms"),
        ("ref : int |- 0", "ref", "a free variable cannot be called `ref`, which contexts need"),
    ]);
}

#[test]
#[rustfmt::skip]
fn data_and_patterns() {
    assert_causes(&[
        ("Some", "Some", "the constructor `Some` takes 1 argument, but is given none"),
        ("None 1", "None", "the constructor `None` takes no argument, but is given 1"),
        ("type t = B of int * int;; fun (B (_, _, _)) -> 0", "B", "the constructor `B` takes 2 arguments, but is given 3"),
        ("Some 1 2", "2", "this is a second argument of the constructor `Some`; several are written as a tuple, as in `C (a, b)`"),
        ("type r = { a : int; b : int; c : int };; { b = 1 }", "{", "this record lacks the fields `a`, `c`"),
        ("type r = { a : int };; { a = 1; a = 2 }", "a", "the field `a` is given twice"),
        ("type r = { a : int };; fun r -> r.a <- 1", "a", "the field `a` is not mutable; declare it with `mutable`, or copy the record with `with`"),
        ("let x = ref 0 in x <- 1", "<-", "unexpected `<-`; it sets a field, as in `r.f <- e`; set a reference with `:=`, or compare with `< -`"),
        ("function x, x -> 0", "x", "the variable `x` is bound twice here"),
        ("let x = 1 and x = 2 in 0", "x", "the variable `x` is bound twice here"),
        ("function Some x | None -> 0", "None", "the variable `x` must be bound on both sides of `|`"),
        ("function (x, true) | (0, x) -> 0", "x", "this variable has type `bool` here, but `int` on the other side of `|`"),
        ("match 1 with None -> 0", "None", "this pattern has type `'a option`, but `int` is expected"),
        ("for i = true to 2 do () done", "true", "this has type `bool`, but `int` is expected"),
        ("\"a\" < \"b\"", "\"a", "this has type `string`, but `int` is expected"),
        ("[1] == [1]", "[1] =", "this has type `int list`, but `==` and `!=` compare only references; type `=` or `<>`"),
        ("List.iter ignore; 0", "List", "this has type `'a list -> unit`, but what comes before `;` must have type `unit`; is an argument missing?"),
        ("List.mem succ []", "List", "values of type `int -> int` cannot be compared, as `List.mem` would do here; `=` and `<>` do not work on functions, or on data that holds them"),
        ("type t = A type t = B;; A = B", "B", "the type `t` has no constructor `B`"),
        ("\"a\\qb\"", "\\", "this is not an escape; a backslash itself is written `\\\\`"),
        ("1 + \"a", "\"", "this string is never closed with `\"`"),
        ("0x", "0x", "`0x` is not a number"),
    ]);
}

#[test]
#[rustfmt::skip]
fn the_boundary() {
    assert_causes(&[
        ("type t = C of t;; x : t |- 0", "x", "`x` has type `t`, but `C` of `t` has no finite value within the limit of 100000 parts, so the type may not pass between a term and its context"),
        ("type 'a t = L | N of ('a * 'a) t;; L", "L", "the term has type `int t`, whose declarations lead to more than the limit of 10000 types, or to too large a one; a type that mentions itself with ever larger arguments may not pass between a term and its context"),
        ("type t = A | B type u = A;; B", "B", "the term has type `t`, but a later declaration hides the constructor `A`, which a context would need; rename one of the two"),
        ("type t = { a : int } type u = { a : int };; x : t |- 0", "x", "`x` has type `t`, but a later declaration hides the field `a`, which a context would need; rename one of the two"),
        ("type list = Nil;; [1]", "[", "the term has type `int list`, but a later declaration hides the type `list`, which a context would need; rename one of the two"),
    ]);
}

#[test]
fn what_is_not_supported_is_named() {
    for (name, texts) in [
        (
            "floats",
            &["1.5", "1e3", "1 +. 2", "x : float |- 0", "float_of_int 1"][..],
        ),
        ("characters", &["'a'", "function '\\n' -> 0", "(0 : char)"]),
        (
            "arrays",
            &[
                "[|1|]",
                "fun a -> a.(0)",
                "Array.make 1 0",
                "x : int array |- 0",
            ],
        ),
        (
            "objects",
            &["object method m = 1 end", "new c", "class c = object end"],
        ),
        (
            "labelled",
            &[
                "fun ~x -> x",
                "fun ?x () -> 0",
                "succ ~x:1",
                "f : x:int -> int |- 0",
            ],
        ),
        (
            "lazy",
            &["lazy 1", "Lazy.force diverge", "fun (lazy x) -> x"],
        ),
        (
            "operations on strings",
            &["\"a\" ^ \"b\"", "String.length \"\"", "\"a\".[0]"],
        ),
        (
            "polymorphic variants",
            &["`A", "x : [ `A ] |- 0", "x : [> `A ] |- 0"],
        ),
        (
            "top-level definitions",
            &["let x = 1;; x", "let x = 1 let y = 2", "let f x = x ||| 0"],
        ),
        ("bitwise", &["1 land 2"]),
        ("fixed width", &["1L"]),
        ("input and output", &["print_int 1"]),
        ("abstract types", &["fun (type a) -> 0"]),
        (
            "explicitly polymorphic",
            &["let f : 'a. 'a -> 'a = fun x -> x in 0"],
        ),
        ("GADTs", &["type t = A : t;; 0"]),
        ("inline records", &["type t = A of { a : int };; 0"]),
        ("defining an operator", &["let ( + ) a b = a in 0"]),
        ("attributes", &["1 [@inline]"]),
        ("`@@`", &["succ @@ 1"]),
        ("UTF-8", &["\"\\255\""]),
    ] {
        for text in texts {
            let error = headline(parse(&hosc(text)));
            assert!(
                error.contains(name) && error.contains("not supported"),
                "{text}: {error}"
            );
        }
    }
}

#[test]
fn a_keyword_that_is_not_needed_may_be_a_name() {
    let text = "type r = { open : int };; method : int |- let new = { open = method } in new.open";
    assert_eq!(type_of(hosc(text)), "int");
}
