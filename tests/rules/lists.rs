//! Lists as terms of a datatype.

use super::{HOSC, fill, near_miss, not_proved, proved};

#[test]
fn a_list_in_a_cell_is_one_slot() {
    let pair = "
        let s = ref [] in
        (fun (x : int) -> s := x :: !s), (fun () -> match !s with [] -> 0 | x :: r -> s := r; x)
        ||| let s = ref [] in
        (fun (x : int) -> s := x :: !s), (fun () -> match !s with [] -> 0 | x :: r -> s := @; x)";
    proved(HOSC, &fill(pair, "r"));
    near_miss(HOSC, &fill(pair, "[]"));
}

#[test]
fn a_tuple_in_a_list_is_its_parts() {
    let pair = "
        fun (l : (int * bool) list) -> match l with [] -> [] | (n, b) :: r -> (n, @) :: r
        ||| fun (l : (int * bool) list) -> l";
    proved(HOSC, &fill(pair, "b"));
    near_miss(HOSC, &fill(pair, "b || n = 3"));
}

#[test]
fn lists_of_unknown_length() {
    let pair = "
        fun (f : int -> int) -> let rec a l = match l with [] -> [] | x :: r -> f x :: a r in a
        ||| fun (f : int -> int) ->
          let rec b l = match l with [] -> [] | x :: r -> let y = f x in let s = b r in y :: @ in b";
    proved(HOSC, &fill(pair, "s"));
    near_miss(HOSC, &fill(pair, "(match s with [] -> [] | z :: _ -> [z])"));
}

#[test]
fn a_list_is_copied() {
    let pair = "
        let rec copy (l : int list) = match l with [] -> [] | x :: r -> @ :: copy r in copy
        ||| fun (l : int list) -> l";
    proved(HOSC, &fill(pair, "x"));
    near_miss(HOSC, &fill(pair, "(if x = 2 then 0 else x)"));
}

#[test]
fn a_list_is_folded_with_and_without_an_accumulator() {
    let pair = "
        let rec length (l : int list) = match l with [] -> 0 | _ :: r -> 1 + length r in length
        ||| let rec go (l, n) = match l with [] -> n | (x : int) :: r -> go (r, @) in fun l -> go (l, 0)";
    proved(HOSC, &fill(pair, "n + 1"));
    near_miss(HOSC, &fill(pair, "(if n = 3 then n else n + 1)"));
}

#[test]
fn a_list_of_units_is_its_length_and_one_of_booleans_is_more() {
    let pair = "
        fun (l : @ list) -> match l with [] -> [] | _ :: r -> FIRST :: r
        ||| fun (l : @ list) -> l";
    proved(HOSC, &fill(pair, "unit").replace("FIRST", "()"));
    near_miss(HOSC, &fill(pair, "bool").replace("FIRST", "false"));
}

#[test]
fn a_recursion_ends_if_its_list_gets_shorter() {
    let pair = "
        let rec skip (l : int list list) = match l with [] -> 0 | a :: r ->
          (match r with [] -> 0 | b :: s -> skip (@)) in skip
        ||| fun (l : int list list) -> 0";
    proved(HOSC, &fill(pair, "a :: s"));
    // The left term loops on a list of two items, which the refuter cannot show.
    not_proved(HOSC, &fill(pair, "b :: a :: s"));
    let pair = "
        let rec skip (l : int list) = match l with [] -> 0 | a :: r -> skip (@) in skip
        ||| fun (l : int list) -> 0";
    proved(HOSC, &fill(pair, "r"));
    near_miss(HOSC, &fill(pair, "a :: r"));
}

#[test]
fn a_list_of_closures_is_empty_or_not() {
    let pair = "
        let s = ref [] in
        (fun () -> s := [fun () -> 1]), (fun () -> match !s with [] -> 1 | g :: _ -> g () + @)
        ||| (fun () -> ()), (fun () -> 1)";
    proved(HOSC, &fill(pair, "0"));
    near_miss(HOSC, &fill(pair, "1"));
}
