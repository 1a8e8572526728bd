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
fn all_languages_group_these_alike() {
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
    ];
    assert_grouped(current, "let x = ref 0 in", &cases);
    assert_grouped(hosc, "let x = ref 0 in", &cases);
    assert_grouped(bils, "ref x = 0 in", &cases);
}

#[test]
fn a_simply_typed_match_has_two_arms() {
    let cases = [
        (
            "match l with h :: t -> h | [] -> 0",
            "match l with | [] -> 0 | h :: t -> h",
        ),
        (
            "match l with [] -> match l with [] -> 0 | _ :: _ -> 1 | _ :: _ -> 2",
            "match l with [] -> (match l with [] -> 0 | _ :: _ -> 1) | _ :: _ -> 2",
        ),
    ];
    assert_grouped(hosc, "", &cases);
    assert_grouped(bils, "", &cases);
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
    assert_grouped(current, "let g = ref f in", &cases);
}

/// With a record type, which `r` has.
fn with_record(text: &str) -> Source {
    hosc(&format!(
        "type r = {{ mutable m : int; g : int -> int }};; {text}"
    ))
}

#[test]
fn data_and_its_operators_group_as_in_ocaml() {
    let cases = [
        ("1 :: l @ 2 :: l @ l", "(1 :: l) @ ((2 :: l) @ l)"),
        ("l @ l = l", "(l @ l) = l"),
        ("n + 1 |> f |> p && a", "(((n + 1) |> f) |> p) && a"),
        ("n = 1 |> not", "(n = 1) |> not"),
        ("Some n :: [], None", "((Some n) :: []), None"),
        ("f r.m + r.g r.m", "(f (r.m)) + ((r.g) (r.m))"),
        ("Some r.m", "Some (r.m)"),
        ("!(ref r).m", "(!(ref r)).m"),
        ("r.m <- - r.m + 1; u", "(r.m <- ((- (r.m)) + 1)); u"),
        (
            "if a then r.m <- 1 else r.m <- 2",
            "if a then (r.m <- 1) else (r.m <- 2)",
        ),
        (
            "{ m = 1 + 2; g = fun x -> x }",
            "{ m = (1 + 2); g = (fun x -> x); }",
        ),
        ("assert a; u", "(assert a); u"),
        ("((f) n + 1) * 2", "((f n) + 1) * 2"),
        ("begin (r).m <- 1 end", "r.m <- 1"),
        (
            "(function 0 -> u; 1 |-1 -> 2 | _ -> 3)",
            "(function | 0 -> (u; 1) | (-1) -> 2 | _ -> 3)",
        ),
        (
            "match a with true -> match n with 0 -> 1 | _ -> 2",
            "match a with true -> (match n with 0 -> 1 | _ -> 2)",
        ),
        ("1_000 + 0xfF + 0o17 + 0b11", "1000 + 255 + 15 + 3"),
        ("λx.(x + 1)", "fun x : int -> x + 1"),
    ];
    assert_grouped(with_record, "let r = { m = 0; g = f } in", &cases);
}

#[test]
fn patterns_group_as_in_ocaml() {
    for (pattern, expected) in [
        (
            "Some 1 :: _, _ | _, true",
            "(| <(:: (Some 1) _) _> <_ true>)",
        ),
        ("1 | 2 as x", "(as (| 1 2) x)"),
        ("x, _ as y, z", "<(as <x _> y) z>"),
        ("Some Some -1", "(Some (Some -1))"),
        ("[x; y, \"a\";]", "(:: x (:: <y \"a\"> []))"),
        ("{ g; m = 0 | 1 }", "<!(| 0 1) g>"),
        ("{ m : int; _ }", "<!m _>"),
        ("None _", "None"),
    ] {
        let found = core(&with_record(&format!("match diverge with {pattern} -> 0")));
        assert_eq!(found, format!("(match diverge [{expected} 0])"));
    }
}

#[test]
fn derived_forms_of_data() {
    assert_core(
        with_record,
        &[
            (
                "function 0 when a -> 1 | x -> x",
                "(fun arg (match arg [0 when a 1] [x x]))",
            ),
            (
                "assert a; assert false + 1",
                "(let _ (if a () diverge) (Add diverge 1))",
            ),
            ("f 1 |> p", "(Apply p (Apply f 1))"),
            (
                "f 1 |> (fun x -> x)",
                "(let piped (Apply f 1) (Apply (fun x x) piped))",
            ),
            ("( - ), not", "<(fun a (fun b (Sub a b))) (fun a (Not a))>"),
            ("let n = 1 and y = n in y", "(let n 1 (let y n y))"),
            (
                "let 0 = n and y = f 1 in y",
                "(let <0 y> <n (Apply f 1)> y)",
            ),
            (
                "let rec g x = h x + 1 and h x = g (x + 1) in 0",
                "(letrec g (fun x (Add (Apply h x) 1)) h (fun x (Apply g (Add x 1))) 0)",
            ),
            (
                "{ g = f; m = f 1 }.m",
                "(Deref (Project(0) (let m (Apply f 1) (let m (Ref m) {m f}))))",
            ),
            (
                "for i = n downto 0 do u done",
                "(let first n (let last 0 (Apply (rec for i (if (GreaterEq i last) (let _ u (Apply for (Sub i 1))) ())) first)))",
            ),
        ],
    );
}

#[test]
fn strings_have_ocamls_escapes() {
    let text = concat!(
        r#""\\\"\'\n\t\b\r\ \065\x42\o103\u{e9}\195\169(*\"#,
        "\n   end\nλ\""
    );
    let expected = "\\\"'\n\t\u{8}\r ABCéé(*end\nλ";
    for text in [text, &string_literal(expected)] {
        assert!(
            matches!(&program(&hosc(text)).exprs[..], [Expr::String(found)] if found == expected)
        );
    }
    let awkward = "\0\u{1a}\u{2028}\u{feff}\u{85}";
    assert_eq!(
        core(&hosc(&string_literal(awkward))),
        string_literal(awkward)
    );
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
