//! Recursions as function symbols: only those that keep to themselves, and only where they return.

use super::{HOSC, le, twins, twins_by};

const SYMBOLS: &str = "total functions as symbols";
/// Two ways to Fibonacci's numbers, which only a lemma relates.
const FIBS: &str = "
    let rec slow n = if n <= 0 then 0 else if n = 1 then 1 else slow (n - 1) + slow (n - 2) in
    let rec fast n a b = if n <= 0 then a else fast (n - 1) b (a + b) in";

#[test]
fn a_partial_function_has_no_value() {
    // Were `down` a symbol below zero, the product would be 0 there too.
    let pair = format!(
        "{FIBS} let rec down n = if ? then 0 else 1 + down (n - 1) in fun n -> 0 * down n + slow n
         ||| {FIBS} fun n -> fast n 0 1"
    );
    twins_by(SYMBOLS, &pair, ["n <= 0", "n = 0"]);
}

#[test]
fn a_partial_function_is_a_symbol_within_its_domain() {
    let pair = "
        let rec times a b = if a = 0 then 0 else b + times (a - 1) b in
        fun (a, b) -> if a < ? || b < 0 then 0 else times a b
        ||| let rec times a b = if a = 0 then 0 else b + times (a - 1) b in
        fun (a, b) -> if a < 0 || b < 0 then 0 else if a = 0 then 0 else times b a";
    twins(HOSC, pair, ["0", "-1"]);
}

#[test]
fn a_failed_match_is_no_result() {
    let pair = "
        let rec last (l : int list) = match l with [x] -> x | _ :: r -> last r in
        fun l -> let _ = last ? in List.length (List.rev l)
        ||| fun (l : int list) -> List.length l";
    twins_by(SYMBOLS, pair, ["(0 :: l)", "l"]);
}

#[test]
fn a_cell_that_is_read_is_an_argument() {
    let pair = format!(
        "{FIBS} let c = ref 0 in let rec f n = if n <= 0 then !c else f (n - 1) in
         fun n -> let a = f n in c := !c + ?; slow n + a - f n
         ||| {FIBS} fun n -> fast n 0 1"
    );
    twins_by(SYMBOLS, &pair, ["0", "n / 1000"]);
}

#[test]
fn a_cell_that_is_written_is_a_result_and_aliases_are_told_apart() {
    let pair = format!(
        "{FIBS} let rec add (a, b) n = if n > 0 then (a := !a + !b; add (a, b) (n - 1)) in
         fun n -> let a = ref 1 in let b = ref 1 in add (a, ?) (n - 1000); slow n + !a
         ||| {FIBS} fun n -> fast n 0 1 + (if n > 1000 then n - 999 else 1)"
    );
    twins_by(SYMBOLS, &pair, ["b", "a"]);
}

#[test]
fn a_function_that_calls_the_context_is_no_symbol() {
    let pair = format!(
        "{FIBS} fun (f : unit -> unit) ->
         let rec count n = if n <= 0 then 0 else (?; 1 + count (n - 1)) in fun n -> 0 * count n + slow n
         ||| {FIBS} fun (f : unit -> unit) n -> fast n 0 1"
    );
    twins_by(SYMBOLS, &pair, ["()", "(if n = 1000 then f ())"]);
}

#[test]
fn division_makes_a_number_fall_unless_it_is_zero() {
    let pair = "
        let rec strip n = if n mod 2 = 0 then strip (n / 2) else n in fun n -> ? && strip n mod 2 = 1
        ||| fun n -> n <> 0";
    twins(HOSC, pair, ["n <> 0", "true"]);
}

#[test]
fn arguments_may_fall_by_changing_places() {
    let pair = "
        let rec zip (a : int list) b = match a with [] -> b | x :: r -> x :: zip b ? in
        fun (a, b) -> let _ = zip a b in List.rev (List.rev a)
        ||| fun ((a : int list), (b : int list)) -> a";
    twins_by("in left.zip", pair, ["r", "a"]);
}

#[test]
fn a_lemma_about_another_function_shows_the_descent() {
    let pair = "
        let rec keep (p : int) l = match l with [] -> [] | x :: r -> if x < p then x :: keep p r else ? in
        let rec peaks l = match l with [] -> [] | x :: r -> x :: peaks (keep x r) in
        fun l -> let _ = peaks l in List.rev (List.rev l)
        ||| fun (l : int list) -> l";
    twins_by("length (keep", pair, ["keep p r", "x :: x :: keep p r"]);
}

#[test]
fn a_stack_of_trees_runs_out() {
    let pair = "
        type t = Leaf | Node of t * int * t;;
        let rec sum t = match t with Leaf -> 0 | Node (l, x, r) -> sum l + x + sum r in sum
        ||| let rec go s todo = match todo with
          | [] -> s | Leaf :: rest -> go s rest | Node (l, x, r) :: rest -> ? in
        fun t -> go 0 [t]";
    let step = "go (s + x) (l :: r :: rest)";
    twins_by(
        "weight",
        pair,
        [step, &format!("if x = 1000 then go s todo else {step}")],
    );
}

#[test]
fn a_lemma_about_its_own_results_shows_a_nested_recursion_to_end() {
    let pair = "
        let rec tarai (x, y, z) =
          if x <= y then y else tarai (tarai (x - ?, y, z), tarai (y - 1, z, x), tarai (z - 1, x, y)) in
        fun p -> let _ = tarai p in ()
        ||| fun (p : int * int * int) -> ()";
    twins_by("max (", pair, ["1", "0"]);
}

#[test]
fn a_term_that_diverges_is_still_below_one_that_returns() {
    let pair = format!(
        "{FIBS} let rec down n = if n = 0 then 0 else down (n - 1) in fun n -> down n + slow n
         ||| {FIBS} fun n -> fast n 0 ?"
    );
    twins(le(HOSC), &pair, ["1", "(1 + n / 1000)"]);
}

#[test]
fn whether_a_call_raises_is_a_symbol_too() {
    let pair = "
        let rec sum l = match l with [] -> 0 | x :: t -> if x < 0 then ? else x + sum t in
        fun l -> try sum l with Exit -> -1
        ||| let rec go s l = match l with [] -> s | x :: t -> go (s + x) t in
        fun l -> if List.exists (fun x -> x < 0) l then -1 else go 0 l";
    for wrong in ["0", "raise Not_found", "diverge"] {
        let wrong = format!("(if x = -1000 then {wrong} else raise Exit)");
        twins_by("sum.raises", pair, ["raise Exit", &wrong]);
    }
}

#[test]
fn a_raise_has_its_own_argument_and_keeps_what_was_written_before_it() {
    let pair = "
        exception Bad of int;;
        let rec scan c l = match l with
          | [] -> () | x :: t -> if x < 0 then ? else (incr c; scan c t) in
        fun l -> let c = ref 0 in let x = try scan c l; 0 with Bad x -> x in (x, !c)
        ||| let rec first l = match l with [] -> 0 | x :: t -> if x < 0 then x else first t in
        let rec before l = match l with x :: t when x >= 0 -> 1 + before t | _ -> 0 in
        fun l -> (first l, before l)";
    for wrong in [
        "raise (Bad (max x (-1000)))",
        "((if x = -1000 then incr c); raise (Bad x))",
    ] {
        twins_by("scan.raised", pair, ["raise (Bad x)", wrong]);
    }
}

#[test]
fn the_outermost_recursions_may_be_paired_while_inner_ones_are_symbols() {
    let pair = "
        let rec remove (k : int) l = match l with [] -> [] | x :: t -> if x = k then t else x :: remove k t in
        remove
        ||| fun k whole ->
        let rec go passed l = match l with
          | [] -> whole | x :: t -> if x = k then List.rev_append passed t else go (? :: passed) t in
        go [] whole";
    twins_by("outermost", pair, ["x", "min x 1000"]);
}
