//! Variants, records and strings, and the functions that O puts inside data.

use ctxeq::{Method, Pair, Settings, Verdict};

use super::{
    AMPLE, GOS_ERR, GOSC, HOS, HOSC, fill, near_miss, not_proved, proved, verdict_without,
};

const TREE: &str = "type tree = Leaf | Node of tree * int * tree;;";

#[test]
fn recursions_go_in_step_over_a_tree() {
    let pair = format!(
        "{TREE} let rec sum = function Leaf -> 0 | Node (l, x, r) -> sum l + x + sum r in sum
        ||| let rec total = function
          | Node (l, x, r) -> let a = total l in let b = total r in @
          | Leaf -> 0 in total"
    );
    proved(HOSC, &fill(&pair, "x + (a + b)"));
    near_miss(HOSC, &fill(&pair, "x + (a + if b = 7 then 0 else b)"));
}

#[test]
fn a_recursion_over_a_tree_ends_if_the_tree_shrinks() {
    let pair = format!(
        "{TREE} let rec walk t = match t with Leaf -> () | Node (l, _, r) -> walk l; walk @ in walk
        ||| fun (t : tree) -> ()"
    );
    proved(HOSC, &fill(&pair, "r"));
    not_proved(HOSC, &fill(&pair, "(Node (r, 0, l))"));
    not_proved(HOSC, &fill(&pair, "t"));
}

#[test]
fn types_that_hold_each_other_share_a_size() {
    let pair = "
        type rose = Rose of int * forest and forest = Bare | Grove of rose * forest;;
        let rec rose (Rose (_, f)) = forest f
        and forest f = match f with Bare -> () | Grove (r, rest) -> rose r; forest @ in rose
        ||| fun (r : rose) -> ()";
    proved(HOSC, &fill(pair, "rest"));
    not_proved(HOSC, &fill(pair, "(Grove (Rose (0, Bare), rest))"));
}

#[test]
fn an_option_in_a_cell_is_part_of_the_shape() {
    let pair = "
        let last = ref None in
        (fun (o : int option) -> last := o), (fun () -> match !last with None -> 0 | Some n -> n)
        ||| let last = ref 0 in
        (function None -> last := @ | Some n -> last := n), (fun () -> !last)";
    proved(HOSC, &fill(pair, "0"));
    near_miss(HOSC, &fill(pair, "!last"));
}

#[test]
fn a_test_made_before_data_is_opened_is_still_about_that_data() {
    let pair = "
        fun (a : bool option) b -> let same = a = b in
          match a, b with Some x, Some y -> same = (x = y) | None, None -> same | _ -> @
        ||| fun a b -> true";
    proved(HOSC, &fill(pair, "not same"));
    near_miss(HOSC, &fill(pair, "same"));
}

#[test]
fn a_constructor_that_is_not_tested_for_is_still_possible() {
    let pair = "
        type t = A | B of int | C of t | D;;
        function A -> 0 | B _ -> 1 | C _ -> 2 | _ -> 3
        ||| function B _ -> 1 | C _ -> 2 | @ -> 0 | _ -> 3";
    proved(HOSC, &fill(pair, "A"));
    near_miss(HOSC, &fill(pair, "A | D"));
}

#[test]
fn a_string_may_be_one_that_neither_term_writes() {
    let pair = r#"fun s -> s = "" || s = "a" || @ ||| fun (s : string) -> true"#;
    proved(HOSC, &fill(pair, r#"s <> "a""#));
    near_miss(HOSC, &fill(pair, r#"s = "b" || s = "s3" || s = "s-1""#));
}

#[test]
fn a_stream_is_followed_through_its_functions() {
    let pair = "
        type stream = More of int * (unit -> stream);;
        let rec up n = More (n, fun () -> up (n + 1)) in up 0
        ||| let rec down m = More (- m, fun () -> down (@)) in down 0";
    proved(HOSC, &fill(pair, "m - 1"));
    near_miss(HOSC, &fill(pair, "if m = -9 then m else m - 1"));
}

#[test]
fn the_functions_in_a_list_are_told_apart() {
    let pair = "
        fun (jobs : (unit -> unit) list) -> List.iter (fun job -> job ()) jobs
        ||| let rec run = function [] -> () | [a] -> a () | a :: b :: rest -> @; run rest in run";
    proved(HOSC, &fill(pair, "a (); b ()"));
    near_miss(HOSC, &fill(pair, "a (); a ()"));
    near_miss(HOSC, &fill(pair, "b (); a ()"));
}

#[test]
fn a_list_of_the_contexts_functions_in_a_cell_is_one_slot() {
    let pair = "
        let hooks = ref [] in
        (fun (h : unit -> unit) -> hooks := h :: !hooks),
        (fun () -> match !hooks with [] -> () | h :: rest -> hooks := rest; h ())
        ||| let hooks = ref [] in
        (fun h -> hooks := h :: !hooks),
        (fun () -> match !hooks with [] -> () | h :: rest -> @)";
    for question in [HOSC, GOSC, HOS] {
        proved(question, &fill(pair, "hooks := rest; h ()"));
        near_miss(question, &fill(pair, "h (); hooks := rest"));
    }
}

#[test]
fn unknown_data_discloses_the_functions_in_it() {
    let pair = "
        fun (l : (int -> int) list) -> l
        ||| function [] -> [] | f :: rest -> (fun n -> @) :: rest";
    proved(HOSC, &fill(pair, "f n"));
    near_miss(HOSC, &fill(pair, "f (f n)"));
    let swap = "fun ((a : (unit -> unit) list), (b : (unit -> unit) list)) -> match a, b with [_], [_] -> @ | _ -> a";
    near_miss(
        HOSC,
        &format!("{} ||| {}", fill(swap, "a"), fill(swap, "b")),
    );
}

#[test]
fn a_function_stored_inside_data_may_reveal_hidden_names() {
    // The hook sees `poke`, which the later call of `f` does not, unless it has the hook run.
    let pair = "
        let hooks = ref [] in
        (fun () -> match !hooks with [] -> () | h :: _ -> h ()),
        (fun (f : unit -> unit) (g : (unit -> unit) -> (unit -> unit) list) ->
          let x = ref 0 in let given = g (fun () -> x := 1) in hooks := @; x := 0; f (); !x)
        ||| let hooks = ref [] in
        (fun () -> match !hooks with [] -> () | h :: _ -> h ()),
        (fun f g -> let given = g (fun () -> ()) in hooks := @; f (); 0)";
    near_miss(GOS_ERR, &fill(pair, "given"));
}

#[test]
fn the_functions_of_a_group_share_what_any_of_them_captures() {
    let pair = "
        fun a b -> let rec ping n = if n <= 0 then a else pong (n - 1)
          and pong n = if n <= 0 then b else ping (n - 1) in ping
        ||| fun (a : int) b -> let rec go a b n = if n <= 0 then a else go @ (n - 1) in go a b";
    proved(HOSC, &fill(pair, "b a"));
    near_miss(HOSC, &fill(pair, "b b"));
}

#[test]
fn or_patterns_side_by_side_do_not_multiply_the_paths() {
    let each = |text: &str, between| {
        let numbered = (0..24).map(|at| fill(text, &at.to_string()));
        numbered.collect::<Vec<_>>().join(between)
    };
    let pair = |last: &str| {
        format!(
            "type t = A | B of int | C | D;; function ({}) -> true | _ -> false ||| fun ({}) -> {} && {last}",
            each("(0 | 1 | 2), (A | B _ | C)", ", "),
            each("n@, t@", ", "),
            each("n@ >= 0 && n@ <= 2 && t@ <> D", " && "),
        )
    };
    proved(HOSC, &pair("true"));
    near_miss(HOSC, &pair("t23 <> B 5"));
}

#[test]
fn a_type_may_have_a_thousand_constructors() {
    let each = |text: &str| Vec::from_iter((0..1000).map(|at| fill(text, &at.to_string())));
    let (declared, mut arms) = (each("C@").join(" | "), each("C@ -> @"));
    let left = arms.join(" | ");
    arms.reverse();
    let pair = format!(
        "type t = {declared};; function {left} ||| function {}",
        arms.join(" | ")
    );
    proved(HOSC, &pair);
    near_miss(HOSC, &pair.replacen("-> 900", "-> 0", 1));
}

#[test]
fn data_that_is_only_compared_is_weighed_too() {
    let pair = "
        type t = A of int | B of int * int;;
        fun (x, y, z) -> x <> y && y <> z && x <> z && (x = A 5 || x = B (1, 1)) ||| fun _ -> false";
    let pair = Pair::parse("test.hosc", pair).unwrap();
    let Verdict::Refuted(witness) = pair.check(HOSC, &Settings::default()).verdict() else {
        panic!("not refuted");
    };
    let played = witness.trace[1].value.to_string();
    assert!(witness.minimal, "{played}");
    assert!(["(B (1, 1), A 0, B (0, 0))", "(B (1, 1), B (0, 0), A 0)"].contains(&&*played));
}

#[test]
fn a_difference_is_found_in_data_too_large_to_enumerate() {
    let pair = format!(
        "{TREE} let rec size = function Leaf -> 0 | Node (l, _, r) -> size l + 1 + size r in
        fun t -> size t < 40 ||| fun t -> true"
    );
    let Verdict::Refuted(witness) = verdict_without(Method::Prover, AMPLE, HOSC, &pair) else {
        panic!("not refuted");
    };
    // Whatever was drawn has been shrunk until no node can go.
    let played = witness.trace[1].value.to_string();
    assert_eq!(played.matches("Node").count(), 40, "{played}");
    assert_eq!(played.matches(", 0, ").count(), 40, "{played}");
}
