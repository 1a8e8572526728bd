//! Levels, ownership, and the reductions that keep shapes finite.

use super::{HOS, HOSC, fill, near_miss, proved};

#[test]
fn a_step_reaches_the_footprints_that_share_its_cells() {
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
fn a_level_stays_in_the_chain_if_it_owns_a_cell() {
    let pair = "
        fun () -> let c = ref 0 in (fun () -> c := @), (fun () -> !c)
        ||| fun () -> (fun () -> ()), (fun () -> 0)";
    proved(HOSC, &fill(pair, "0"));
    near_miss(HOSC, &fill(pair, "1"));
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
fn a_zero_divisor_diverges() {
    let pair = "
        fun x y -> let q = x / y in 0 ||| fun (x : int) y -> @";
    proved(HOSC, &fill(pair, "if y = 0 then diverge else 0"));
    near_miss(HOSC, &fill(pair, "0"));
}
