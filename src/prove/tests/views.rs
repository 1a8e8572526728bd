//! Levels, ownership, and the reductions that keep shapes finite.

use super::{HOS, HOSC, fill, near_miss, proved};

#[test]
fn a_step_reaches_the_views_that_share_its_cells() {
    let pair = "
        let x = ref 0 in
        (fun () -> x := 1), (fun () -> let seen = ref !x in fun () -> !x @ !seen)
        ||| (fun () -> ()), (fun () -> fun () -> true)";
    proved(HOSC, &fill(pair, ">="));
    near_miss(HOSC, &fill(pair, "="));
}

#[test]
fn a_later_level_changes_an_earlier_one_for_its_siblings() {
    let pair = "
        let x = ref 0 in
        fun () -> let mine = ref !x in fun () -> x := !x + 1; mine := !mine + 1; !x @ !mine
        ||| fun () -> fun () -> true";
    proved(HOSC, &fill(pair, ">="));
    near_miss(HOSC, &fill(pair, "="));
}

#[test]
fn levels_with_their_own_cells_are_independent() {
    let pair = "
        let shared = ref 0 in
        fun () -> let c = @ in fun () -> c := !c + 1; !c
        ||| fun () -> let c = ref 0 in fun () -> c := !c - 1; 0 - !c";
    proved(HOSC, &fill(pair, "ref 0"));
    near_miss(HOSC, &fill(pair, "shared"));
}

#[test]
fn a_cell_moves_to_an_earlier_level_that_comes_to_reach_it() {
    let pair = "
        let s = ref (fun () -> ()) in let used = ref false in
        (fun () -> !s ()),
        (fun () -> let c = ref 0 in
          (if not !used then (used := true; s := (fun () -> c := @)));
          fun () -> !c < 2)
        ||| (fun () -> ()), (fun () -> fun () -> true)";
    proved(HOSC, &fill(pair, "1"));
    near_miss(HOSC, &fill(pair, "2"));
}

#[test]
fn a_lost_cell_can_be_written_but_not_read() {
    let pair = "
        let s = ref (ref 0) in
        fun () -> let c = !s in s := ref 0; fun () -> c := 1; @
        ||| fun () -> fun () -> 1";
    proved(HOSC, &fill(pair, "1"));
    near_miss(HOSC, &fill(pair, "!c + 1"));
    near_miss(HOSC, &fill(pair, "c := 2; !c"));
}

#[test]
fn two_levels_may_share_a_lost_cell() {
    let pair = "
        let s = ref (ref 0) in
        (fun () -> s := ref 0),
        (fun () -> let c = !s in let seen = ref 0 in
          fun () -> if c = !s then true else (c := !c + 1; seen := !seen + 1; !c = !seen))
        ||| (fun () -> ()), (fun () -> fun () -> true)";
    near_miss(HOSC, pair);
}

#[test]
fn lost_cells_may_be_equal_or_not() {
    let pair = "
        let s = ref (ref 0) in
        fun (f : unit -> unit) -> let a = !s in s := ref 0; f (); let b = !s in s := ref 0; f (); a = @
        ||| fun (f : unit -> unit) -> f (); f (); true";
    near_miss(HOS, &fill(pair, "b"));
}

#[test]
fn a_lost_cell_differs_from_a_tracked_one() {
    let pair = "
        let s = ref (ref 0) in
        fun (f : unit -> unit) -> let a = !s in s := @; f (); a = !s
        ||| fun (f : unit -> unit) -> f (); false";
    proved(HOS, &fill(pair, "ref 0"));
    near_miss(HOS, &fill(pair, "a"));
}

#[test]
fn a_level_stays_in_the_chain_if_it_owns_a_cell() {
    let pair = "
        fun () -> let c = ref 0 in (fun () -> c := @), (fun () -> !c)
        ||| fun () -> (fun () -> ()), (fun () -> 0)";
    proved(HOSC, &fill(pair, "0"));
    near_miss(HOSC, &fill(pair, "1"));
}

#[test]
fn a_forgotten_closure_can_be_copied_but_not_called() {
    let pair = "
        let s = ref (fun () -> 0) in
        (fun () -> let g = !s in s := (fun () -> g () + 1)), (fun () -> let g = !s in @)
        ||| (fun () -> ()), (fun () -> true)";
    proved(HOSC, &fill(pair, "s := g; true"));
    near_miss(HOSC, &fill(pair, "g () < 4"));
}

#[test]
fn a_forgotten_closure_cannot_be_disclosed_and_called() {
    let pair = "
        let s = ref (fun () -> 0) in
        fun () -> let g = !s in s := (fun () -> g () + 1); fun () -> g () < 4
        ||| fun () -> fun () -> true";
    near_miss(HOSC, pair);
}

#[test]
fn a_chain_that_grows_too_long_is_not_cut_short() {
    let pair = "
        g : (unit -> unit) -> unit |-
        let rec go n = if n = 0 then 1 else (let c = ref 0 in g (fun () -> c := 0); go (n - 1) + !c) in go @
        ||| let rec go n = if n = 0 then (if @ < 9 then 1 else 2) else (g (fun () -> ()); go (n - 1) + 0) in go @";
    proved(HOS, &fill(pair, "3"));
    near_miss(HOS, &fill(pair, "10"));
}

#[test]
fn names_from_the_context_are_told_apart() {
    let pair = "
        let s = ref (fun () -> ()) in
        fun (f : unit -> unit) -> s := f; fun () -> @ ()
        ||| let s = ref (fun () -> ()) in
        fun (f : unit -> unit) -> s := f; fun () -> f ()";
    proved(HOSC, &fill(pair, "f"));
    near_miss(HOSC, &fill(pair, "!s"));
}

#[test]
fn free_functions_are_told_apart() {
    let pair = "
        f : int -> int, g : int -> int |- fun x -> f (x + x) ||| fun x -> @ (2 * x)";
    proved(HOSC, &fill(pair, "f"));
    near_miss(HOSC, &fill(pair, "g"));
}

#[test]
fn cases_are_generalised_when_a_constant_varies() {
    let pair = "
        let c = ref 0 in fun () -> c := (if !c < 20 then !c + 1 else 0); !c <= @
        ||| fun () -> true";
    proved(HOSC, &fill(pair, "20"));
    near_miss(HOSC, &fill(pair, "19"));
}

#[test]
fn slots_share_a_parameter_only_while_they_are_equal() {
    let pair = "
        let a = ref 0 in let b = ref 0 in let n = ref 0 in
        fun x -> a := x; b := (if !n = 5 then @ else x); n := !n + 1; fun () -> !a = !b
        ||| fun (x : int) -> fun () -> true";
    proved(HOSC, &fill(pair, "x"));
    near_miss(HOSC, &fill(pair, "0"));
}

#[test]
fn a_list_in_a_cell_is_one_integer() {
    let pair = "
        let s = ref [] in
        (fun (x : int) -> s := x :: !s), (fun () -> match !s with [] -> 0 | x :: r -> s := r; x)
        ||| let s = ref [] in
        (fun (x : int) -> s := x :: !s), (fun () -> match !s with [] -> 0 | x :: r -> s := @; x)";
    proved(HOSC, &fill(pair, "r"));
    near_miss(HOSC, &fill(pair, "[]"));
}

#[test]
fn lists_of_tuples_are_numbered_one_to_one() {
    let pair = "
        fun (l : (int * bool) list) -> match l with [] -> [] | (n, b) :: r -> (n, @) :: r
        ||| fun (l : (int * bool) list) -> l";
    proved(HOSC, &fill(pair, "b"));
    near_miss(HOSC, &fill(pair, "b || n = 3"));
}

#[test]
fn a_zero_divisor_diverges() {
    let pair = "
        fun x y -> let q = x / y in 0 ||| fun (x : int) y -> @";
    proved(HOSC, &fill(pair, "if y = 0 then diverge else 0"));
    near_miss(HOSC, &fill(pair, "0"));
}
