//! Pairs that a careless closed form would refute, or whose witness a careless bound would call minimal.

use super::common::{command, run_once};
use super::{assert_least, witness};

/// The terms are equivalent. Each of these would be refuted in a few milliseconds if at all.
#[track_caller]
fn assert_no_witness(pair: &str) {
    for flags in ["--contexts hosc", "--contexts hos"] {
        assert_eq!(
            witness(pair, &format!("{flags} --timeout 0.5")),
            None,
            "{pair}"
        );
    }
}

#[test]
fn a_guard_that_fails_once_in_the_middle_stops_the_block() {
    let counter = |guard| {
        format!(
            "let c = ref 0 in fun () -> (if {guard} then c := !c + 1); !c = 1000000000 ||| fun () -> false"
        )
    };
    assert_no_witness(&counter("!c <> 500000000"));
    // It holds at both ends of the range, and fails between.
    assert_no_witness(&counter("(!c - 500000000) * (!c - 500000000) > 0"));
    assert_no_witness(&counter("!c mod 700000000 <> 600000000"));
    assert_least(&counter("!c <> 1500000000"), "hosc ter", 2_000_000_001, 0);
}

#[test]
fn a_counter_may_jump_over_the_mark() {
    let counter = |mark: u64| {
        format!("let c = ref 0 in fun () -> c := !c + 7; !c = {mark} ||| fun () -> false")
    };
    assert_no_witness(&counter(1_000_000_000_000));
    assert_least(&counter(999_999_999_999), "hosc ter", 285_714_285_715, 0);
}

#[test]
fn a_loop_that_is_only_long_does_not_diverge() {
    let down = |step| {
        format!(
            "let rec down n = if n = 0 then 0 else down (n - {step}) in down 1000000000000 ||| 0"
        )
    };
    assert_no_witness(&down(5));
    assert_least(&down(7), "hosc ter", 1, 0);
    let rises_first =
        "let rec go (x, v) = if x < 0 then 0 else go (x + v, v - 1) in go (0, 1000000000) ||| 0";
    assert_no_witness(rises_first);
}

#[test]
fn a_value_without_a_closed_form_decides_nothing() {
    assert_no_witness(
        "let n = ref 0 in let x = ref 1 in fun () -> n := !n + 1; x := 3 * !x mod 1000; !n > 5000000 && !x = 0
        ||| fun () -> false",
    );
}

#[test]
fn each_level_of_re_entry_gets_its_own_integers_back() {
    let restored =
        "let d = ref 0 in fun f -> let own = !d in d := own + 1; f (); d := !d - 1; !d <> own
        ||| fun f -> f (); false";
    assert_eq!(witness(restored, "--contexts hos --timeout 0.5"), None);
}

/// A bound must not miss a way that acceleration cannot take, or that starts far out.
#[test]
fn a_shorter_way_keeps_a_witness_from_being_minimal() {
    let with = |other: &str| {
        format!(
        "let c = ref 1 in ((fun () -> c := !c + 1), (fun () -> {other}), (fun () -> !c >= 1000000000000))
        ||| ((fun () -> ()), (fun () -> ()), (fun () -> false))"
    )
    };
    for (other, least) in [
        ("c := 2 * !c", 83),
        ("if !c >= 1000000 then c := 2 * !c", 2_000_041),
        ("if !c = 77777777 then c := !c * !c", 155_555_557),
    ] {
        let (actions, _, minimal) = witness(&with(other), "--timeout 2").unwrap();
        assert!(
            actions >= least && (actions == least || !minimal),
            "{other}: {actions}"
        );
    }
}

#[test]
fn a_lighter_way_keeps_a_witness_from_being_minimal() {
    let pair = "let c = ref 0 in fun n -> (if n >= 5 || n = -2 && !c mod 2 = 1 then c := !c + 1); !c = 2000000
        ||| fun (n : int) -> false";
    let (actions, weight, minimal) = witness(pair, "--timeout 2").unwrap();
    assert_eq!(actions, 4_000_001);
    assert!(
        weight >= 7_000_000 && (weight == 7_000_000 || !minimal),
        "{weight}"
    );
}

#[test]
fn names_that_share_a_cell_are_not_taken_apart() {
    let pair = "fun () -> let c = ref 0 in ((fun () -> c := !c + 1000), (fun () -> c := !c + 1; !c >= 1000000000))
        ||| fun () -> ((fun () -> ()), (fun () -> false))";
    assert_least(pair, "hosc ter", 2_000_005, 0);
}

/// While a free function runs, a context without higher-order references sees none of the term's.
#[test]
fn a_move_after_which_o_can_only_answer_is_not_lost() {
    let term = |result| {
        format!(
            "let c = ref 0 in ((fun () -> f (); c := !c + 10), (fun () -> c := !c + 1; if !c > 2000000 then {result} else 0))"
        )
    };
    let pair = format!("f : unit -> unit |- {} ||| {}", term(1), term(2));
    assert_least(&pair, "gos err", 800_003, 0);
    let term = |result| format!("for i = 1 to 1000000 do f () done; {result}");
    let pair = format!("f : unit -> unit |- {} ||| {}", term(1), term(2));
    assert_least(&pair, "hos ter", 2_000_001, 0);
}

#[test]
fn a_function_that_reaches_a_cell_stays_in_view() {
    let pair = "let c = ref 0 in fun () -> c := !c + 1; fun () -> !c > 1000000
        ||| fun () -> fun () -> false";
    let (actions, _, minimal) = witness(pair, "--contexts hos --timeout 2").unwrap();
    assert!(
        actions == 2_000_005 || actions > 2_000_005 && !minimal,
        "{actions}"
    );
}

#[test]
fn a_curve_has_no_point_only_if_it_has_none_modulo_something() {
    let curve =
        |value| format!("fun (x, y) -> y > 0 && x * x - 13 * y * y = {value} ||| fun _ -> false");
    let status = |value, seconds| {
        let arguments = format!("check - --without refuter --timeout {seconds}");
        run_once(&mut command(&arguments), &curve(value)).status
    };
    assert_eq!((status(2, 60), status(-1, 1)), (0, 3));
    assert_least(&curve(-1), "hosc ter", 3, 18 + 5);
}
