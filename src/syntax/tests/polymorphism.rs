//! Polymorphic `let`, and the copies that it leaves in the core.

use super::*;

fn copies(text: &str, name: &str) -> usize {
    let program = program(&current(text));
    assert_well_formed(&program);
    let binds = |expr: &&Expr| match expr {
        Expr::Let(Pattern::Var(var), ..) => program.name(*var) == name,
        Expr::Recursive(functions, _) => {
            functions.iter().any(|(var, _)| program.name(*var) == name)
        }
        _ => false,
    };
    program.exprs.iter().filter(binds).count()
}

#[test]
fn values_are_polymorphic() {
    for definition in [
        "let id x = x in",
        "let id = fun (x : 'a) : 'a -> x in",
        "let (id, _) = (fun x -> x), -1 in",
        "let Some id = Some (fun x -> x) in",
        "let { f = id } = { f = fun x -> x } in",
        "let id = let g x = x in g in",
        "let n = succ 1 and id x = x in",
        "let rec id x = if true then x else id x in",
        "let rec id x = other x and other x = x in",
        "let f (x : 'a) = x + 1 in let id (x : 'a) = x in",
    ] {
        let source = hosc(&format!(
            "type 'a r = {{ f : 'a }};; {definition} id 1, id true"
        ));
        assert_well_formed(&program(&source));
        assert_eq!(type_of(source), "int * bool", "{definition}");
    }
}

#[test]
fn nothing_else_is() {
    for text in [
        "let r = ref [] in r := [1]; r := [true]",
        "let r = ref [] in let set x = r := [x] in set 1; set true",
        "type 'a r = { mutable v : 'a list };; let r = { v = [] } in r.v <- [1]; r.v <- [true]",
        "type 'a r = { mutable v : 'a list };; let f = let r = { v = [] } in fun x -> r.v <- [x] in f 1; f true",
        "let id = callcc (fun _ x -> x) in id 1, id true",
        "fun id -> let g = id in g 1, g true",
        "let rec f x = ignore (f 1); ignore (f true) in 0",
        "fun (y : 'a) -> let id (x : 'a) = x in id 1, id true",
    ] {
        assert!(
            headline(parse(&hosc(text))).ends_with("this has type `bool`, but `int` is expected"),
            "{text}"
        );
    }
}

#[test]
fn a_value_is_copied_once_for_each_type() {
    assert_eq!(copies("let id x = x in id 1, id true, id 2", "id"), 2);
    assert_eq!(copies("let id x = x in 0", "id"), 1);
    assert_eq!(
        copies(
            "let id x = x in let g y = id y, id 1 in g 1, g (), g true",
            "id"
        ),
        3
    );
    assert_eq!(
        copies(
            "let rec f x = g x and g x = f x; () in f 1, g 2, g true",
            "f"
        ),
        2
    );
}

#[test]
fn each_copy_has_its_own_types() {
    let text = "let wrap x = let inner y = Some (x, y) in inner 0, [] in wrap true, fst (wrap ())";
    let mut types = data_types(&program(&hosc(text)));
    types.sort();
    assert_eq!(
        types,
        [
            "(bool * int) option",
            "(unit * int) option",
            "int list",
            "unit list"
        ]
    );
}

#[test]
fn a_term_has_only_the_prelude_that_it_needs() {
    assert_eq!(core(&current("1")), "1");
    assert_eq!(
        core(&hosc("succ 1 ||| pred 1")),
        "(let succ (fun number (Add number 1)) (Apply succ 1))"
    );
    assert_eq!(
        core(&current("let succ x = x + 2 in 0")),
        "(let succ (fun x (Add x 2)) 0)"
    );
    assert_eq!(
        copies(
            "List.rev [1], List.rev [()] ||| List.rev [2], []",
            "List.rev_append"
        ),
        3
    );
}

#[test]
fn equal_terms_get_equal_copies() {
    let term = "let id x = x in List.map id [id true], List.rev (List.map id [1] @ [])";
    let program = program(&hosc(&format!("{term} ||| {term}")));
    assert_eq!(
        expr_text(&program, program.terms[0]),
        expr_text(&program, program.terms[1])
    );
    let types = data_types(&program);
    let (left, right) = types.split_at(types.len() / 2);
    assert_eq!(left, right);
}

#[test]
fn the_prelude_has_ocamls_types() {
    let expected = [
        ("ignore", "'a -> unit"),
        ("incr", "int ref -> unit"),
        ("decr", "int ref -> unit"),
        ("succ", "int -> int"),
        ("pred", "int -> int"),
        ("abs", "int -> int"),
        ("min", "int -> int -> int"),
        ("max", "int -> int -> int"),
        ("failwith", "string -> 'a"),
        ("invalid_arg", "string -> 'a"),
        ("List.length", "'a list -> int"),
        ("List.append", "'a list -> 'a list -> 'a list"),
        ("List.rev_append", "'a list -> 'a list -> 'a list"),
        ("List.rev", "'a list -> 'a list"),
        ("List.concat", "'a list list -> 'a list"),
        ("List.map", "('a -> 'b) -> 'a list -> 'b list"),
        ("List.iter", "('a -> unit) -> 'a list -> unit"),
        ("List.fold_left", "('a -> 'b -> 'a) -> 'a -> 'b list -> 'a"),
        ("List.fold_right", "('a -> 'b -> 'b) -> 'a list -> 'b -> 'b"),
        ("List.filter", "('a -> bool) -> 'a list -> 'a list"),
        ("List.exists", "('a -> bool) -> 'a list -> bool"),
        ("List.for_all", "('a -> bool) -> 'a list -> bool"),
        ("List.mem", "'a -> 'a list -> bool"),
        ("List.find_opt", "('a -> bool) -> 'a list -> 'a option"),
        ("List.assoc_opt", "'a -> ('a * 'b) list -> 'b option"),
        ("List.find", "('a -> bool) -> 'a list -> 'a"),
        ("List.assoc", "'a -> ('a * 'b) list -> 'b"),
        ("List.hd", "'a list -> 'a"),
        ("List.tl", "'a list -> 'a list"),
        ("List.nth_opt", "'a list -> int -> 'a option"),
        ("List.nth", "'a list -> int -> 'a"),
        ("Option.map", "('a -> 'b) -> 'a option -> 'b option"),
    ];
    assert!(
        prelude::definitions()
            .map(|entry| entry.0)
            .eq(expected.map(|entry| entry.0))
    );
    for (name, ty) in expected {
        let error = headline(parse(&hosc(&format!("{name} + 1"))));
        assert_eq!(
            error,
            format!("t.hosc:1:1: this has type `{ty}`, but `int` is expected")
        );
    }
}
