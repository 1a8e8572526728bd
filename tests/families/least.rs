//! Each kind of cycle and of loop, with the size of its least witness.

use super::{assert_least, witness};

const ALL: [&str; 6] = [
    "hosc ter", "gosc ter", "hos err", "hos ter", "gos err", "gos ter",
];

/// A function that does this to its cells and gives a boolean, against one that gives `false`.
fn against_false(cells: &[&str], body: &str) -> String {
    let cells = String::from_iter(cells.iter().map(|cell| format!("let {cell} = ref 0 in ")));
    format!("{cells}fun () -> {body} ||| fun () -> false")
}

#[track_caller]
fn assert_calls(cells: &[&str], body: &str, calls: u128) {
    assert_least(&against_false(cells, body), "hos ter", 2 * calls + 1, 0);
}

#[test]
fn a_counter_under_every_relation() {
    let pair = against_false(&["c"], "c := !c + 1; !c = 100000000000000000000");
    for relation in ALL {
        assert_least(&pair, relation, 200_000_000_000_000_000_001, 0);
    }
}

#[test]
fn a_witness_of_a_million_actions_is_the_last_to_be_written_out() {
    assert_calls(&["c"], "c := !c + 1; !c = 500000", 500_000);
    assert_calls(&["c"], "c := !c + 1; !c = 50000", 50_000);
}

#[test]
fn polynomial_sums() {
    let triangle = "i := !i + 1; s := !s + !i; !s > 1000000000000000";
    assert_calls(&["i", "s"], triangle, 44_721_360);
    let squares = "i := !i + 1; s := !s + !i * !i; !s > 1000000000000000000000000";
    assert_calls(&["i", "s"], squares, 144_224_957);
}

#[test]
fn carries_and_phases() {
    let clock = "s := !s + 1; if !s = 60 then (s := 0; m := !m + 1);
        if !m = 60 then (m := 0; h := !h + 1); !h >= 9600";
    assert_calls(&["s", "m", "h"], clock, 34_560_000);
    let phases = "c := !c + 1; (if !p = 0 && !c = 3000000 then (p := 1; c := 0)
        else if !p = 1 && !c = 5000000 then (p := 2; c := 0)); !p = 2 && !c = 7";
    assert_calls(&["p", "c"], phases, 8_000_007);
}

#[test]
fn remainders() {
    assert_calls(&["c"], "c := (!c + 1) mod 100000000; !c = 0", 100_000_000);
    let weekly = "n := !n + 1; if !n mod 7 = 3 then s := !s + 1; !s = 100000000";
    assert_calls(&["n", "s"], weekly, 699_999_996);
    let two_wheels = "n := !n + 1; !n mod 10007 = 5 && !n mod 10009 = 7";
    assert_calls(&["n"], two_wheels, 10_007 * 10_008 + 5);
}

#[test]
fn several_functions() {
    let coins = "let paid = ref 0 in let pay n () = paid := !paid + n in
        (pay 6, pay 10, pay 15, (fun () -> !paid = 100000001))
        ||| ((fun () -> ()), (fun () -> ()), (fun () -> ()), (fun () -> false))";
    assert_least(coins, "hosc ter", 13_333_339, 0);
    let up_then_down = "let level = ref 0 in let was_high = ref false in
        ((fun () -> level := !level + 1; if !level >= 5000000 then was_high := true),
         (fun () -> level := !level - 1; !was_high && !level = 0))
        ||| ((fun () -> ()), (fun () -> false))";
    assert_least(up_then_down, "gos ter", 20_000_001, 0);
    let buffer = "let b = ref 0 in let s = ref 0 in
        ((fun () -> if !b < 100 then b := !b + 1), (fun () -> s := !s + !b; b := 0; !s >= 1000000000))
        ||| ((fun () -> ()), (fun () -> false))";
    assert_least(buffer, "hosc ter", 2_020_000_001, 0);
}

#[test]
fn the_contexts_integers() {
    let deposits = "let b = ref 0 in fun n -> if 0 < n && n <= 100 then b := !b + n; !b |||
        let b = ref 0 in fun n -> if 0 < n && n <= 100 && !b + n <= 1000000050 then b := !b + n; !b";
    assert_least(deposits, "hosc ter", 20_000_003, 1_000_000_051);
    let in_sequence = "let c = ref 0 in fun n -> if n = !c then c := !c + 1; !c = 1000000001
        ||| fun (n : int) -> false";
    assert_least(
        in_sequence,
        "hosc ter",
        2_000_000_003,
        500_000_000_500_000_000,
    );
}

#[test]
fn integers_that_must_keep_rising() {
    let pair = "let last = ref 0 in let c = ref 0 in
        fun t -> (if t > !last then (last := t; c := !c + 1)); !c = 1000000 ||| fun (t : int) -> false";
    let (actions, weight, _) = witness(pair, "--first --timeout 120").unwrap();
    assert_eq!((actions, weight), (2_000_001, 500_000_500_000));
}

#[test]
fn callbacks_and_deep_re_entry() {
    let ticks = "let n = ref 0 in fun f -> n := !n + 1; f (!n mod 10000000 = 0); () ||| fun f -> f false; ()";
    let depth = "let d = ref 0 in fun f -> d := !d + 1; let deep = !d >= 1000000000 in f (); d := !d - 1; deep
        ||| fun f -> f (); false";
    for relation in ALL {
        let must_return = matches!(relation, "hos ter" | "gos ter");
        let [ticked, deep] = if must_return {
            [40_000_001, 4_000_000_001]
        } else {
            [20_000_001, 2_000_000_003]
        };
        assert_least(ticks, relation, ticked, 0);
        assert_least(depth, relation, deep, 0);
    }
    let calls = "fun f -> for i = 1 to 50000000 do f i done
        ||| fun f -> for i = 1 to 50000000 do f (if i = 40000000 then 0 else i) done";
    assert_least(calls, "hosc ter", 80_000_001, 0);
    assert_least(calls, "gos ter", 100_000_003, 0);
}

#[test]
fn cells_that_a_call_makes() {
    let factory = "fun () -> let c = ref 0 in fun () -> c := !c + 1; !c = 10000000 ||| fun () -> fun () -> false";
    assert_least(factory, "hos ter", 20_000_003, 0);
}

#[test]
fn loops_and_recursions_inside_a_turn() {
    let assert_argument = |body: &str, least| {
        let pair = format!("fun n -> let s = ref 0 in {body} ||| fun (n : int) -> false");
        assert_least(&pair, "hos ter", 3, least);
    };
    assert_argument(
        "for i = 1 to n do s := !s + 2 done; !s > 1000000000000",
        500_000_000_001,
    );
    assert_argument(
        "for i = 1 to n do if i mod 3 = 0 then s := !s + 1 done; !s = 100000000",
        300_000_000,
    );
    assert_argument(
        "for i = 1 to n do for j = 1 to i do s := !s + 1 done done; !s > 1000000000000",
        1_414_214,
    );
    let sum =
        "let rec sum k = if k <= 0 then 0 else k + sum (k - 1) in sum n > 1000000000000000000";
    assert_argument(sum, 1_414_213_562);
    let carry = "let m = ref 0 in for i = 1 to n do s := !s + 1; if !s = 60 then (s := 0; m := !m + 1) done;
        !m >= 100000000";
    assert_argument(carry, 6_000_000_000);
}

#[test]
fn a_loop_in_every_round_and_a_loop_without_end() {
    assert_calls(
        &["t"],
        "for i = 1 to 100000 do t := !t + 1 done; !t > 1000000000000",
        10_000_001,
    );
    let counts = |end| format!("let rec up n = if n = {end} then 0 else up (n + 1) in up 0");
    assert_least(
        &format!("{} ||| {}", counts("1000000000000"), counts("-1")),
        "hosc ter",
        1,
        0,
    );
}
