//! What the forms of `.hosc` and the prelude's functions do when they are run.

pub mod common;

use common::ctxeq;

/// `note n` logs `n` and gives it back.
const PREAMBLE: &str =
    "type r = { a : int; mutable b : int; c : int } type p = { x : int; y : int };;
    let log = ref [] in let note n = log := n :: !log; n in";

fn outcome(term: &str) -> String {
    let run = ctxeq("run -", &format!("{PREAMBLE} {term}"));
    assert_ne!(run.status, 2, "{}", run.stderr);
    run.stdout.trim().to_owned()
}

#[track_caller]
fn assert_values(cases: &[(&str, &str)]) {
    for (term, value) in cases {
        assert_eq!(outcome(term), format!("value: {value}"), "{term}");
    }
}

/// Asserts the order in which each term notes its numbers.
#[track_caller]
fn assert_notes(cases: &[(&str, &str)]) {
    for (term, notes) in cases {
        assert_values(&[(&format!("let _ = {term} in List.rev !log"), notes)]);
    }
}

#[test]
fn effects_come_in_the_order_written() {
    assert_notes(&[
        ("{ c = note 1; a = note 2; b = note 3 }", "[1; 2; 3]"),
        ("{ y = note 1; x = note 2 }", "[1; 2]"),
        ("{ { x = note 1; y = 0 } with y = note 2 }", "[1; 2]"),
        ("{ a = note 1; b = 0; c = 0 }.b <- note 2", "[1; 2]"),
        ("note 1 |> (ignore (note 2); note)", "[1; 2; 1]"),
        ("[note 1] @ [note 2]", "[1; 2]"),
        ("let x = note 1 and y = note 2 in ()", "[1; 2]"),
        ("( && ) (note 1 = 0) (note 2 = 0)", "[1; 2]"),
        (
            "match 0 with n when note 1 = n -> () | 1 when note 2 = 2 -> () | _ -> ignore (note 3)",
            "[1; 3]",
        ),
    ]);
}

#[test]
fn a_loop_evaluates_its_bounds_once() {
    assert_notes(&[
        (
            "for i = note 1 to note 3 do note (10 * i) done",
            "[1; 3; 10; 20; 30]",
        ),
        (
            "for i = 2 downto 1 do for j = i to 2 do note j done done",
            "[2; 1; 2]",
        ),
        ("for _ = 1 to 0 do note 1 done", "[]"),
        (
            "let i = 5 in let last = 7 in for i = i to i do note (i + last) done",
            "[12]",
        ),
    ]);
}

#[test]
fn mutable_fields_are_cells() {
    const R: &str = "let r = { a = 1; b = 2; c = 3 } in";
    for (term, value) in [
        ("let s = { r with a = 0 } in r.b <- 9; s.b, r.b", "(2, 9)"),
        ("{ r with a = (r.b <- 9; 0) }.b", "9"),
        ("let { b; _ } = r in r.b <- 9; b", "2"),
        ("let { b; _ } = r and () = r.b <- 9 in b", "9"),
        (
            "match r with _ when (r.b <- 9; false) -> 0 | { b; _ } -> b",
            "9",
        ),
        (
            "r = r, r = { r with a = 1 }, { x = 1; y = 2 } = { y = 2; x = 1 }",
            "(true, false, true)",
        ),
        ("let c = ref 0 in c == c, c != ref 0", "(true, true)"),
    ] {
        assert_values(&[(&format!("{R} {term}"), value)]);
    }
}

#[test]
fn a_failed_match_or_assertion_diverges() {
    for term in [
        "match 1 with 0 -> ()",
        "let [] = [1] in ()",
        "(fun None () -> ()) (Some 1)",
        "assert (1 = 2)",
        "assert false + 1",
    ] {
        assert_eq!(outcome(term), outcome("diverge"), "{term}");
    }
}

#[test]
fn patterns_and_polymorphism() {
    assert_values(&[
        (
            "List.map (function (0, x) | (x, _) -> x) [0, 1; 2, 3]",
            "[1; 2]",
        ),
        (
            "match [\"a\"; \"b\"] with \"a\" :: (_ :: _ as rest) -> rest | _ -> []",
            "[\"b\"]",
        ),
        ("let x = 1 in let x = 2 and y = x in x, y", "(2, 1)"),
        (
            "let rec even l = l = [] || odd (match l with _ :: t -> t) and odd = function [] -> false | _ :: t -> even t in even [1; 2], even [()]",
            "(true, false)",
        ),
        (
            "let fst (_, b) = b in fst (1, 2), List.map snd [1, 2], List.map ( ! ) (List.map ref [3])",
            "(2, [2], [3])",
        ),
    ]);
}

#[test]
fn the_prelude_computes_what_ocamls_library_does() {
    assert_values(&[
        ("let c = ref 0 in incr c; incr c; decr c; !c", "1"),
        (
            "[succ 1; pred 1; abs (-3); abs 3; min 1 2; max 1 2]",
            "[2; 0; 3; 3; 1; 2]",
        ),
        (
            "List.length [(); ()], List.rev [1; 2], List.rev_append [1; 2] [3]",
            "(2, [2; 1], [2; 1; 3])",
        ),
        (
            "List.concat [[1]; []; [2; 3]], List.filter (( < ) 1) [1; 2; 3]",
            "([1; 2; 3], [2; 3])",
        ),
        (
            "List.fold_left ( - ) 0 [1; 2], List.fold_right ( - ) [1; 2] 0",
            "(-3, -1)",
        ),
        (
            "List.exists not [], List.for_all not [], List.mem (Some 1) [None; Some 1]",
            "(false, true, true)",
        ),
        (
            "List.find_opt (( < ) 1) [1; 2; 3], List.find_opt not []",
            "(Some 2, None)",
        ),
        (
            "List.assoc_opt \"b\" [\"a\", 1; \"b\", 2; \"b\", 3], Option.map succ (Some 1)",
            "(Some 2, Some 2)",
        ),
    ]);
}

#[test]
fn the_prelude_calls_back_in_order() {
    assert_notes(&[
        ("List.map note [1; 2]", "[1; 2]"),
        ("List.iter (fun n -> ignore (note n)) [1; 2]", "[1; 2]"),
        ("List.filter (fun n -> note n > 1) [1; 2]", "[1; 2]"),
        ("List.fold_left (fun _ -> note) 0 [1; 2]", "[1; 2]"),
        (
            "List.fold_right (fun n -> ignore (note n); note) [1; 2] 0",
            "[2; 0; 1; 0]",
        ),
        ("List.exists (fun n -> note n = 2) [1; 2; 3]", "[1; 2]"),
        ("List.for_all (fun n -> note n = 1) [1; 2; 3]", "[1; 2]"),
        ("List.find_opt (fun n -> note n = 2) [1; 2; 3]", "[1; 2]"),
    ]);
}

#[test]
fn an_exception_goes_to_the_nearest_arm_that_takes_it() {
    assert_values(&[
        (
            "try (try raise Exit with Not_found -> 1) with Exit -> 2",
            "2",
        ),
        (
            "let exception E of int in try raise (E 1) with E n when n > 1 -> 0 | E n -> n",
            "1",
        ),
        ("let f () = let exception E in E in f () = f ()", "false"),
        (
            "let exception Exit in try List.find not [] with Exit -> false | Not_found -> true",
            "true",
        ),
        ("try List.hd [] with Failure s -> s", "\"hd\""),
        ("try List.nth [] 0 with Failure s -> s", "\"nth\""),
        (
            "try List.nth [] (-1) with Invalid_argument s -> s",
            "\"List.nth\"",
        ),
        ("List.assoc 2 (List.tl [2, 0; 2, 5])", "5"),
    ]);
}
