//! Each source of invariants, and the check of what it guesses.

use super::{HOSC, fill, near_miss, proved};

#[test]
fn linear_equations() {
    let pair = "
        let x = ref 0 in fun n -> x := !x + n; !x
        ||| let x = ref 0 in fun n -> x := !x - n; if !x = 9 then @ else 0 - !x";
    proved(HOSC, &fill(pair, "-9"));
    near_miss(HOSC, &fill(pair, "9"));
}

#[test]
fn bounds() {
    let pair = "
        let top = ref 0 in fun n -> (if n > !top then top := n); !top @ 0
        ||| fun (n : int) -> true";
    proved(HOSC, &fill(pair, ">="));
    near_miss(HOSC, &fill(pair, ">"));
}

#[test]
fn polynomials() {
    let pair = "
        let i = ref 0 in let s = ref 0 in fun () -> s := !s + 2 * !i + 1; i := !i + 1; !s
        ||| let i = ref 0 in fun () -> i := !i + 1; if !i = 12 then @ else !i * !i";
    proved(HOSC, &fill(pair, "144"));
    near_miss(HOSC, &fill(pair, "143"));
}

#[test]
fn congruences() {
    let pair = "
        let x = ref 0 in fun n -> x := !x + @ * n; !x <> 7
        ||| fun (n : int) -> true";
    proved(HOSC, &fill(pair, "2"));
    near_miss(HOSC, &fill(pair, "7"));
}
