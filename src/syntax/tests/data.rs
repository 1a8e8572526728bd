//! Declarations, and the instances that cross the boundary.

use super::*;

fn instances(text: &str) -> Vec<String> {
    let program = program(&hosc(text));
    let describe = |(at, instance): (usize, &Instance)| {
        let parts = instance.parts.iter().map(|part| program.type_text(part));
        let whole = program.type_text(&Type::Data(InstanceId(at as u32)));
        format!("{whole} = {}", Vec::from_iter(parts).join(" | "))
    };
    let all = program.instances.iter().enumerate();
    all.filter(|(at, _)| *at != program.exn.0 as usize)
        .map(describe)
        .collect()
}

#[test]
fn each_instance_that_is_reached_is_tabled_once() {
    let text =
        "type 'a tree = Leaf | Node of 'a forest and 'a forest = { top : 'a; rest : 'a trees }
        and 'a trees = 'a tree list;; fun (t : int tree) -> Some t, Some Leaf = Some t, Some true";
    assert_eq!(
        instances(text),
        [
            "int tree = unit | int forest",
            "int forest = int | int tree list",
            "int tree option = unit | int tree",
            "bool option = unit | bool",
        ]
    );
}

#[test]
fn declared_types_print_as_they_are_written() {
    for ty in [
        "(int -> int, string * unit) either list",
        "(bool -> bool) option",
        "(int, int) either -> string",
    ] {
        let text = format!("type ('a, 'b) either = L of 'a | R of 'b;; (diverge : {ty})");
        assert_eq!(type_of(hosc(&text)), ty);
    }
}

#[test]
fn a_constructor_knows_its_arity() {
    let program = program(&hosc(
        "type p = int * int type t = A | B of int | C of int * int * int | D of p;; A",
    ));
    let constructors = program.constructors(program.instances[0].declaration);
    assert_eq!(
        Vec::from_iter(constructors.iter().map(|each| each.arity)),
        [0, 1, 3, 1]
    );
}

#[test]
fn a_type_that_could_not_cross_has_no_instance() {
    for (declaration, value) in [
        ("type t = A | B of u and u = U of u ref", "A"),
        ("type t = A | B of u and u = U of u", "A"),
        ("type 'a t = L | N of ('a * 'a) t", "L"),
        ("type 'a t = L | M of 'a list t | N of 'a option t", "L"),
    ] {
        let program = program(&hosc(&format!("{declaration};; ignore {value}")));
        assert_eq!(data_types(&program), ["?"], "{declaration}");
        assert_eq!(program.instances.len(), 1, "only `exn`: {declaration}");
    }
}

#[test]
fn functions_and_lists_end_a_value() {
    assert_eq!(
        instances("type s = More of int * (unit -> s);; (diverge : s)").len(),
        1
    );
    assert_eq!(
        instances("type r = { kids : r list };; { kids = [] }").len(),
        1
    );
    assert_eq!(type_of(hosc("[Some succ]")), "(int -> int) option list");
    assert_eq!(type_of(bils("[fun x -> x + 1]")), "(int -> int) list");
}

#[test]
fn the_least_value_is_bounded() {
    let text = |levels: usize| {
        let doubled = (0..levels).map(|n| format!("type t{} = C{n} of t{n} * t{n} ", n + 1));
        format!(
            "type t0 = Z {};; (diverge : t{levels})",
            String::from_iter(doubled)
        )
    };
    assert_eq!(instances(&text(14)).len(), 15);
    assert!(
        headline(parse(&hosc(&text(70))))
            .contains("no finite value within the limit of 100000 parts")
    );
}

#[test]
fn a_type_variable_at_the_boundary_is_int() {
    for (source, ty, is_assumed) in [
        (
            hosc("fun x y -> x ||| fun x y -> y"),
            "int -> int -> int",
            true,
        ),
        (bils("fun x -> []"), "int -> int list", true),
        (hosc("x : 'a |- ()"), "unit", true),
        (hosc("x : 'a |- (true : 'a) ||| x"), "bool", false),
        (
            hosc("fun (x : 'a) (y : 'a) -> not x"),
            "bool -> bool -> bool",
            false,
        ),
        (hosc("ignore None"), "unit", false),
    ] {
        assert_eq!(
            program(&source).has_type_variables,
            is_assumed,
            "{}",
            source.text
        );
        assert_eq!(type_of(source), ty);
    }
}

#[test]
fn names_that_two_types_have_are_told_apart() {
    const TYPES: &str = "type a = X | Y of int type b = X | Y of bool
        type p = { u : int } type q = { u : bool; v : bool };;";
    for (term, ty) in [
        ("match X with X -> diverge | Y v -> v", "bool"),
        ("match (X : a) with X -> diverge | Y v -> v", "int"),
        ("let f (x : a) = 0 in f (Y 1)", "int"),
        ("{ u = 1 }.u", "int"),
        ("let f r = r.u in f diverge", "bool"),
        ("let f (r : p) = { r with u = 2 }.u in f { u = 1 }", "int"),
    ] {
        assert_eq!(type_of(hosc(&format!("{TYPES} {term}"))), ty, "{term}");
    }
    let own = "type 'a option = None | Some of 'a * 'a;;
        match List.find_opt not [] with Some b -> Some (b, b) | None -> None";
    assert_eq!(type_of(hosc(own)), "bool option");
}

#[test]
fn with_may_change_a_parameter() {
    let text = "type ('a, 'b) r = { a : 'a; b : 'b };; { { a = 1; b = () } with a = true }";
    assert_eq!(type_of(hosc(text)), "(bool, unit) r");
}

#[test]
fn equality_stops_at_cells() {
    for (text, is_allowed) in [
        (
            "type 'a t = { mutable v : 'a };; { v = succ } = { v = succ }",
            true,
        ),
        (
            "type 'a t = A of 'a u and 'a u = B of 'a ref;; A (B (ref succ)) = diverge",
            true,
        ),
        (
            "type 'a t = A of 'a u | C and 'a u = B of 'a;; (C : (int -> int) t) = C",
            false,
        ),
        (
            "type t = A | B of u and u = { f : int -> int };; A = A",
            false,
        ),
        ("type 'a t = A | B of 'a * ('a -> int);; A = A", false),
        ("let same a b = ref a = ref b in same succ succ", true),
        (
            "let same a b = [a] = [b] in let g a = same (a, 1) (a, 1) in g succ",
            false,
        ),
        (
            "let same a b = a = b in same \"a\" \"b\" && same None (Some 1)",
            true,
        ),
    ] {
        let found = parse(&hosc(text))
            .map(drop)
            .map_err(|error| error.to_string());
        assert_eq!(found.is_ok(), is_allowed, "{text}");
        assert!(
            found
                .err()
                .is_none_or(|error| error.contains("cannot be compared")),
            "{text}"
        );
    }
}

#[test]
fn two_files_share_their_declarations() {
    let declarations =
        |left, right| parse_two(&hosc(left), &hosc(right)).map(|found| found.spelling.declarations);
    for (left, right) in [
        ("type t = A | B;; A", "B"),
        ("A", "type t = A | B;; B"),
        (
            "type t = A | B;; x : t |- A",
            "type t =\n | A (* again *) | B;; x : t |- x",
        ),
    ] {
        assert_eq!(declarations(left, right).unwrap(), "type t = A | B\n");
    }
    let error = declarations("type t = A | B;; A", "type t = B | A;; A").unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("t.hosc:1:6: the type `t` is declared otherwise in t.hosc")
    );
    let error = declarations("type t = A;; 0", "type u = A;; 0").unwrap_err();
    assert!(
        error
            .to_string()
            .contains("the constructor `A` is declared otherwise")
    );
}
