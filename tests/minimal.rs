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
