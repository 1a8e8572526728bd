//! Closures and stack frames that nest without bound, as lists.

use super::{HOSC, not_proved, twins, twins_by};

#[test]
fn closures_in_a_cell_are_a_list() {
    let pair = "
        let s = ref [] in (fun (x : int) -> s := x :: !s), (fun y -> List.mem y !s)
        ||| let s = ref (fun y -> false) in
        (fun (x : int) -> let old = !s in s := (fun y -> y = x || ?)), (fun y -> !s y)";
    twins_by("apply", pair, ["old y", "(x <> 1000 && old y)"]);
}

#[test]
fn continuations_are_a_list() {
    let pair = "
        let rec prod l = match l with [] -> 1 | x :: r -> x * prod r in prod
        ||| let rec go l k = match l with [] -> k 1 | x :: r -> go r (fun p -> k ?) in
        fun l -> go l (fun p -> p)";
    twins_by(
        "apply",
        pair,
        ["(x * p)", "(if x = 1000 then p else x * p)"],
    );
}

#[test]
fn a_stack_that_waits_for_callbacks_is_a_list() {
    let pair = "
        fun (f : int -> int) -> let rec map l = match l with [] -> [] | x :: r -> let y = f x in y :: map r in map
        ||| fun (f : int -> int) ->
        let rec go acc l = match l with [] -> List.rev acc | x :: r -> let y = f x in go (y :: ?) r in go []";
    twins(HOSC, pair, ["acc", "(if y = 1000 then [] else acc)"]);
}

#[test]
fn callbacks_on_the_way_back_follow_the_reversed_list() {
    let pair = "
        fun (f : int -> unit) -> let rec back l = match l with [] -> () | x :: r -> back r; f ? in back
        ||| fun (f : int -> unit) l -> List.iter f (List.rev l)";
    twins_by("stacks as data", pair, ["x", "(if x = 1000 then 0 else x)"]);
}

#[test]
fn a_waiting_closure_keeps_the_links_that_its_sibling_calls() {
    let pair = "
        fun (back : unit -> unit) -> let c = ref 0 in
        let wrap old = let rec f y = back (); g y and g y = old y + 1 in f in
        wrap (wrap (fun y -> incr c; y + !c))
        ||| fun (back : unit -> unit) -> let c = ref 0 in fun y -> back (); ?";
    twins(
        HOSC,
        pair,
        ["back (); incr c; y + !c + 2", "incr c; y + !c + 1"],
    );
}

#[test]
fn a_chain_rests_on_a_function() {
    // So many instances make polymorphic code shared, and `constant` then nests in itself.
    let double = |n: usize| format!("let p{} x = p{n} (x, 1); p{n} (x, true) in ", n + 1);
    let padding: String = (0..18).map(double).collect();
    let term = |n| format!("let constant x = fun () -> x in constant (constant {n})");
    let pair = format!(
        ";; let p0 x = () in {padding} let unused = fun () -> p18 1 in {} ||| {}",
        term(1),
        term(2)
    );
    not_proved(HOSC, &pair);
}

#[test]
fn links_that_hold_cells_or_are_forgotten_are_given_up_on() {
    let fresh = "
        let rec make n = if n <= 0 then (fun (x : int) -> x) else
          let r = ref 0 in let g = make (n - 1) in fun x -> incr r; g x + 1 in
        fun (n, x) -> ? ||| fun (n, x) -> if n <= 0 then x else x + n";
    twins(
        HOSC,
        fresh,
        ["if n > 0 then n + x else x", "make (n + n / 1000) x"],
    );
    let deep = "
        let w f = fun x -> f x + 1 in let d f = fun x -> f x * 2 in
        let rec s n = if n <= 0 then 0 else 1 + s (n - 1) in (s, w (d (w (d (w (w (fun x -> x)))))))
        ||| (fun n -> if n <= 0 then 0 else n), (fun x -> ?)";
    twins(HOSC, deep, ["4 * x + 11", "4 * x + 11 + x / 1000"]);
}

#[test]
fn a_state_keeps_its_shape_when_its_slots_turn_out_equal() {
    // Once `a` is 0 the links of `h` are alike. The waiting call must still see the other's write.
    let term = |result| {
        format!(
            "let after g k = fun x -> g (k x) in let add n = fun x -> x + n in
             fun (a : int) -> let h = after (add a) (after (add 0) (fun x -> x)) in let c = ref 0 in
             (fun () -> c := ?; h 0), (fun (f : unit -> unit) -> if a = 0 then (c := 0; f (); {result}) else 0)"
        )
    };
    twins(
        HOSC,
        &format!("{} ||| {}", term("!c"), term("0")),
        ["0", "1"],
    );
}

#[test]
fn closures_that_cannot_be_folded_do_not_rule_out_lemmas() {
    let pair = "
        let after g k = fun (x : int) -> g (k x) in
        after (fun x -> x + 1) (after (fun x -> 2 * x) (fun x -> x)), (fun (l : int list) -> List.rev (List.rev l))
        ||| (fun x -> 2 * x + ?), (fun (l : int list) -> l)";
    twins_by("by induction", pair, ["1", "1 + x / 1000"]);
}
