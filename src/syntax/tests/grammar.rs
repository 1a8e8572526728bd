//! Precedence, and what the derived forms become.

use super::*;

const FREE: &str =
    "a : bool, b : bool, n : int, u : unit, f : int -> int, p : int -> bool, l : int list |-";

/// Asserts that each text parses as the one with more parentheses beside it.
#[track_caller]
fn assert_grouped(source: fn(&str) -> Source, prelude: &str, cases: &[(&str, &str)]) {
    let read = |text| core(&source(&format!("{FREE} {prelude} let _ = {text} in ()")));
    for &(bare, grouped) in cases {
        assert_eq!(read(bare), read(grouped), "{bare}");
    }
}

#[track_caller]
fn assert_core(source: fn(&str) -> Source, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(
            core(&source(&format!("{FREE} {text}"))),
            *expected,
            "{text}"
        );
    }
}

#[test]
fn both_languages_group_these_alike() {
    let cases = [
        ("1 - 2 - 3 * 4 mod 5", "(1 - 2) - ((3 * 4) mod 5)"),
        ("- f n * 2", "(- (f n)) * 2"),
        ("n -1", "n - (1)"),
        ("a || b && n < 1 = b", "a || (b && ((n < 1) = b))"),
        ("1 + 2 :: 3 :: l", "(1 + 2) :: (3 :: l)"),
        ("if a then u else u; n", "(if a then u else u); n"),
        (
            "if a then x := 1 else x := 2",
            "if a then (x := 1) else (x := 2)",
        ),
        (
            "if a then if b then u else u",
            "if a then (if b then u else u)",
        ),
        ("if a then 1, 2 else 3, 4", "if a then (1, 2) else (3, 4)"),
        (
            "n + if a then 1 else 2 + 3",
            "n + (if a then 1 else (2 + 3))",
        ),
        ("1, fun y -> y, 2", "1, (fun y -> (y, 2))"),
        (
            "if a then u else let y = 1 in u; u",
            "if a then u else (let y = 1 in (u; u))",
        ),
        (
            "if a then let y = 1 in if b then u; n else n",
            "if a then (let y = 1 in (if b then u); n) else n",
        ),
        ("[let y = 1 in u; y]", "[(let y = 1 in (u; y))]"),
        ("begin u; u; end", "(u; u)"),
        (
            "match l with h :: t -> h | [] -> 0",
            "match l with | [] -> 0 | h :: t -> h",
        ),
        (
            "match l with [] -> match l with [] -> 0 | _ :: _ -> 1 | _ :: _ -> 2",
            "match l with [] -> (match l with [] -> 0 | _ :: _ -> 1) | _ :: _ -> 2",
        ),
    ];
    assert_grouped(hosc, "let x = ref 0 in", &cases);
    assert_grouped(bils, "ref x = 0 in", &cases);
}

#[test]
fn hosc_groups_as_ocaml_does() {
    let cases = [
        ("fst (f, 1) n", "(fst (f, 1)) n"),
        ("!g n", "(!g) n"),
        ("ref (1, 2) := 3, 4", "(ref (1, 2)) := (3, 4)"),
        (
            "callcc (fun k -> throw 1 + 2 to k + 3)",
            "callcc (fun k -> (throw (1 + 2) to k) + 3)",
        ),
        (
            "match l with [] -> u | _ :: _ -> u; u",
            "match l with [] -> u | _ :: _ -> (u; u)",
        ),
        ("(* a (* nested *) comment *) 1", "1"),
    ];
    assert_grouped(hosc, "let g = ref f in", &cases);
}

#[test]
fn bils_groups_as_hobbit_does() {
    let cases = [
        ("not p n", "not (p n)"),
        ("!x[0/2] + 1", "((!x)[0/2]) + 1"),
        ("x := !x[1/2 := 3]", "x := ((!x)[1/2 := 3])"),
        ("x := 1, 2", "x := (1, 2)"),
        ("a || b :: []", "(a || b) :: []"),
        ("a == a => b ==> a", "a = (a => (b => a))"),
        (
            "match l with [] -> u | _ :: _ -> u; n",
            "(match l with [] -> u | _ :: _ -> u); n",
        ),
        (
            "(fun y -> fun z -> z) 1 [4/2]",
            "(fun y -> fun z -> z) 1 ([(4 / 2)])",
        ),
        ("(* not (* nested *) 1 # nor this *)\n", "1"),
        ("fun y { w | x as w (* } *) | w < 1 } -> y", "fun y -> y"),
    ];
    assert_grouped(bils, "ref x = (0, 0) in", &cases);
}

#[test]
fn hosc_derived_forms() {
    assert_core(
        hosc,
        &[
            ("a && b || a", "(if (if a b false) true a)"),
            ("[1; 2;]", "(Cons 1 (Cons 2 []))"),
            ("u; snd (1, 2)", "(let _ u (Project(1) <1 2>))"),
            ("if a then u", "(if a u ())"),
            ("fun (x, y) () -> x + y", "(fun <x y> (fun _ (Add x y)))"),
            (
                "let rec g x y : int = g y x in 0",
                "(let g (rec g x (fun y (Apply (Apply g y) x))) 0)",
            ),
            (
                "let rec g = fun x -> g x in 0",
                "(let g (rec g x (Apply g x)) 0)",
            ),
            (
                "while a do u done",
                "(Apply (rec while _ (if a (let _ u (Apply while ())) ())) ())",
            ),
            (
                "123456789012345678901234567890123456789012",
                "123456789012345678901234567890123456789012",
            ),
        ],
    );
}

#[test]
fn bils_derived_forms() {
    assert_core(
        bils,
        &[
            ("a && b || a", "(Or (And a b) a)"),
            (
                "fun g x -> g (x + 1) + 1",
                "(rec g x (Add (Apply g (Add x 1)) 1))",
            ),
            (
                "ref n = n in n := n + !n",
                "(let n (Ref n) (Assign n (Add n (Deref n))))",
            ),
            ("(1, 2, 3)[2/3 := _bot_]", "(Update(2) <1 2 3> diverge)"),
            ("_sync_ {} ()", "(Apply (fun _ ()) ())"),
            ("_sync_ (_print_ 1)", "(Apply _sync_ (Apply (fun _ ()) 1))"),
            ("let to = 1 in to", "(let to 1 to)"),
        ],
    );
}

#[test]
fn a_bils_file_may_state_its_type() {
    for separator in ["|||_int -> int", "|||_ (int -> int)", "||| _ int->int"] {
        let text = format!("fun x -> x {separator} (fun y -> y)");
        assert_eq!(type_of(bils(&text)), "int -> int");
    }
    assert_eq!(program(&bils("1 |||_bot_")).ty, Type::Int);
}
