//! Ranking functions, and the divergence that needs none.

use super::{HOSC, fill, ge, le, near_miss, proved};

#[test]
fn a_base_case_that_is_never_reached() {
    let pair = "
        let rec down n = if n @ 0 then 0 else down (n - 1) in down ||| fun (n : int) -> 0";
    proved(HOSC, &fill(pair, "<="));
    near_miss(HOSC, &fill(pair, "="));
    proved(le(HOSC), &fill(pair, "="));
    near_miss(ge(HOSC), &fill(pair, "="));
}

#[test]
fn a_side_that_loops_on_one_input() {
    let pair = "
        let rec down n = if n <= 0 then 0 else down (if n = 7 then @ else n - 1) in down
        ||| fun (n : int) -> 0";
    proved(HOSC, &fill(pair, "5"));
    near_miss(HOSC, &fill(pair, "7"));
}

#[test]
fn a_recursion_that_is_not_a_loop_needs_a_measure_too() {
    let pair = "
        let rec down n = if n <= 0 then 0 else 0 * down (if n = 3 then @ else n - 1) in down
        ||| fun (n : int) -> 0";
    proved(HOSC, &fill(pair, "1"));
    near_miss(HOSC, &fill(pair, "4"));
}

#[test]
fn a_measure_may_be_lexicographic() {
    let pair = "
        let rec go (a, b) = if b > 0 then go (@, b - 1) else if a > 0 then go (a - 1, 2) else 0 in go
        ||| fun ((a : int), (b : int)) -> 0";
    proved(HOSC, &fill(pair, "a"));
    near_miss(HOSC, &fill(pair, "a + 1"));
}

#[test]
fn a_paired_recursion_needs_a_measure_once_one_side_has_left_it() {
    let pair = "
        let rec a n = if n <= 0 then 0 else 1 + a (n - 1) in a
        ||| let rec b n = if n @ 0 then 0 else 1 + b (n - 1) in b";
    proved(HOSC, &fill(pair, "<="));
    near_miss(HOSC, &fill(pair, "="));
}

#[test]
fn steps_of_both_sides_need_no_measure() {
    let pair = "
        let rec a n = if n = 0 then 0 else a (n - 2) in a
        ||| let rec b n = if n = 0 then 0 else b (n - @) in b";
    proved(HOSC, &fill(pair, "2"));
    near_miss(le(HOSC), &fill(pair, "4"));
}

#[test]
fn both_sides_may_diverge_in_different_ways() {
    let pair = "
        let rec up n = if n = 0 then 0 else 1 + up (n + 1) in fun n -> if n > 0 then up n else 0
        ||| fun n -> if n > @ then diverge else 0";
    proved(HOSC, &fill(pair, "0"));
    near_miss(HOSC, &fill(pair, "1"));
}
