//! Witnesses that are shown minimal although their turn has endless paths, or ones beyond Z3.

pub mod common;

use common::ctxeq;

/// The weight of the pair's witness and whether it is called minimal, alike under `hosc` and `hos`.
#[track_caller]
fn assert_witness(pair: &str, weight: u32, minimal: bool) {
    for contexts in ["hosc", "hos"] {
        let flags = "--without prover --timeout 120 --format json";
        let run = ctxeq(&format!("check - --contexts {contexts} {flags}"), pair);
        let witness = &run.results()[0]["witness"];
        assert_eq!(witness["weight"], weight.to_string(), "{}", run.stdout);
        assert_eq!(witness["minimal"], minimal, "{}", run.stdout);
    }
}

#[test]
fn a_witness_bounds_a_recursion_over_digits() {
    let pair = "let rec sum n = if n <= 0 then 0 else n mod 8 + sum (n / 8) in sum |||
        let rec sum s n = if n <= 0 || s > 12 then s else sum (s + n mod 8) (n / 8) in sum 0";
    assert_witness(pair, 0o167, true);
}

#[test]
fn a_witness_bounds_a_recursion_that_multiplies() {
    let pair = "let rec series x n = if n <= 0 then 0 else 1 + x * series x (n - 1) in
        fun (x, n) -> series x n |||
        let rec series s p x n = if n <= 0 || p > 20 then s else series (s + p) (p * x) x (n - 1) in
        fun (x, n) -> series 0 1 x n";
    assert_witness(pair, 7, true);
}

#[test]
fn a_lighter_witness_is_found_on_a_long_path() {
    // Short paths separate the terms at weight 41, and the only lighter witness takes 38 rounds.
    let pair = "let rec count n = if n <= 0 then 0 else 1 + count (n - 1) in
        fun (x, n) -> if x * x > 1600 then 1 else if count n = 38 && x * n < -38 then 1 else 0 |||
        fun (x, n) -> 0";
    assert_witness(pair, 40, true);
}

#[test]
fn a_path_that_is_given_up_counts_only_if_it_is_lighter() {
    let pair = |at: u32| {
        format!(
            "let rec tower k = if k = 0 then 2 else let h = tower (k - 1) in h * h in
             fun n -> if n = {at} then tower 40 else if n = 9 then 1 else 0 ||| fun n -> 0"
        )
    };
    assert_witness(&pair(10), 9, true);
    assert_witness(&pair(8), 9, false);
}

/// The pair's witness, as its actions, its weight and whether it is called minimal.
fn witness(pair: &str, contexts: &str, seconds: u32) -> (usize, String, bool) {
    let flags = format!("--contexts {contexts} --timeout {seconds} --format json");
    let run = ctxeq(&format!("check - --without prover {flags}"), pair);
    let witness = &run.results()[0]["witness"];
    let actions = witness["trace"].as_array().expect(&run.stdout).len();
    let weight = witness["weight"].as_str().unwrap_or_default();
    (actions, weight.into(), witness["minimal"] == true)
}

#[track_caller]
fn assert_minimal(pair: &str, contexts: &str, actions: usize, weight: u32) {
    let least = (actions, weight.to_string(), true);
    assert_eq!(witness(pair, contexts, 120), least);
}

/// A witness of this size exists, too far out to be found in time. No other may be called minimal.
#[track_caller]
fn assert_not_misled(pair: &str, contexts: &str, actions: usize, weight: u32) {
    let (own, own_weight, minimal) = witness(pair, contexts, 4);
    assert!(!minimal || (own, own_weight) == (actions, weight.to_string()));
}

const LENGTH: &str =
    "let rec length (l : int list) = match l with [] -> 0 | _ :: t -> 1 + length t in";

#[test]
fn a_witness_bounds_the_integers_inside_data() {
    let pair = |test: &str| {
        format!(
            "{LENGTH} length |||
             let rec count n l = match l with [] -> n | h :: t -> if {test} then n else count (n + 1) t in count 0"
        )
    };
    assert_witness(&pair("h > 40"), 41, true);
    assert_not_misled(&pair("h > 40 || n = 5000 && h = -40"), "hosc", 3, 40);
}

#[test]
fn a_witness_bounds_the_integers_in_trees_and_variants() {
    let pair = |leaf: &str| {
        format!(
            "type tree = Leaf of int option | Node of tree * tree;;
             let rec size t = match t with Leaf _ -> 1 | Node (a, b) -> size a + size b in size |||
             let rec size t = match t with Leaf x -> {leaf} | Node (a, b) -> size a + size b in size"
        )
    };
    assert_witness(&pair("if x = Some (-7) then 0 else 1"), 7, true);
}

#[test]
fn a_question_ends_no_complete_trace() {
    let pair = |shortcut: &str| {
        format!(
            "{LENGTH} fun (f, l) -> let n = length l in if {shortcut} then () else f n |||
             {LENGTH} fun (f, l) -> f (length l + 1)"
        )
    };
    assert_minimal(&pair("n < 0"), "hos", 5, 0);
    assert_not_misled(&pair("n = 5000"), "hos", 3, 0);
}

#[test]
fn a_turn_that_diverges_on_one_side_does_not_agree() {
    let pair = format!(
        "{LENGTH} fun (x, l) -> let n = length l in x > 5 |||
         {LENGTH} let rec up n = up (n + 1) in fun (x, l) -> if length l = 5000 then up 0 else false"
    );
    assert_not_misled(&pair, "hosc", 3, 0);
}

#[test]
fn a_turn_with_others_after_it_is_not_the_last() {
    let pair = format!(
        "{LENGTH} let n = ref 0 in ((fun l -> n := length l), (fun () -> !n = 5000), (fun () -> fun () -> fun () -> 1)) |||
         {LENGTH} let n = ref 0 in ((fun l -> n := length l), (fun () -> false), (fun () -> fun () -> fun () -> 2))"
    );
    assert_not_misled(&pair, "hosc", 5, 0);
}

#[test]
fn the_way_to_the_end_of_a_trace_bounds_its_length() {
    // Each answer of O's doubles the positions, and the terms part before the first.
    let pair = |exit: &str| {
        let term = |first: u32| {
            format!(
                "fun (seed, ask, tell) ->
                 let rec go i code = if i = 0 || {exit} then code
                   else if ask () then (tell i; go (i - 1) (2 * code + 1)) else go (i - 1) (2 * code) in
                 tell {first}; go 30 seed"
            )
        };
        format!("{} ||| {}", term(1), term(2))
    };
    assert_minimal(&pair("false"), "hos", 65, 0);
    // An early way out, which takes two answers that each look like a detour.
    assert_minimal(&pair("i = 22 && code = 64 + 2"), "hos", 25, 0);
}

#[test]
fn a_search_without_views_bounds_the_witnesses_with_them() {
    let pair =
        "let d = ref 0 in fun f -> d := !d + 1; let deep = !d >= 300 in f (); d := !d - 1; deep |||
        fun f -> f (); false";
    assert_minimal(pair, "gosc", 603, 0);
}

#[test]
fn a_trace_that_the_views_forbid_is_no_witness() {
    // While the free function runs, O sees neither of the term's, so it never finds the term busy.
    let pair = "hidden : unit -> unit |- let d = ref 0 in let busy = ref false in
        ((fun () -> busy := true; hidden (); busy := false),
         (fun f -> d := !d + 1; let deep = !d >= 60 || !busy in f (); d := !d - 1; deep)) |||
        ((fun () -> hidden ()), (fun f -> f (); false))";
    assert_minimal(pair, "hosc", 7, 0);
    assert!(witness(pair, "gosc", 4).0 >= 123);
}

#[test]
fn a_call_that_leads_to_itself_diverges() {
    let cells = ["0"; 60].join(", ");
    let pair = |rounds: &str| {
        format!(
            "fun (x, y) -> let a = ref (x, y, ({cells})) in
             let rec swap n = let (p, q, rest) = !a in
               if p <> q || n = 300000 then 0 else (a := (q, p, rest); 0 + swap ({rounds})) in swap 0 |||
             fun (x, y) -> if x + y = 9 then 1 else 0"
        )
    };
    assert_witness(&pair("n"), 0, true);
    assert_witness(&pair("n + 1"), 9, true);
}

#[test]
fn a_call_that_has_returned_may_be_made_again() {
    let pair =
        "let same () = 0 in let rec go n = if n = 0 then 0 else same () + same () + go (n - 1) in
        fun x -> go 100000 ||| fun x -> if x = 3 then 1 else 0";
    assert_witness(pair, 3, true);
}
