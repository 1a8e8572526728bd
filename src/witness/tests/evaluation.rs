//! Closed terms, run to their value.

use crate::model::Side;
use crate::model::Value::{self, Bool, Tuple};
use crate::witness::lts::Active;
use crate::witness::machine::Halt;
use crate::witness::testing::{int, program};

fn run(text: &str, fuel: u64) -> Result<Value, Halt> {
    let program = program(text);
    let start = Active::start(&program, Side::Left, &[]).unwrap();
    start.run(fuel).map(|(action, _)| action.value)
}

fn value(text: &str) -> Value {
    run(text, 100_000_000).unwrap()
}

#[test]
fn evaluation_goes_left_to_right() {
    let counter = "let r = ref 0 in let next () = r := !r + 1; !r in";
    assert_eq!(
        value(&format!(
            "{counter} (next (), next () - next (), [next (); next ()])"
        )),
        Tuple(vec![int(1), int(-1), Value::list(vec![int(4), int(5)])])
    );
    assert_eq!(
        value(&format!(
            "{counter} (let n = next () in fun m -> n - m) (next ())"
        )),
        int(-1)
    );
}

#[test]
fn division_is_euclidean() {
    for (a, b, quotient, remainder) in
        [(7, 2, 3, 1), (-7, 2, -4, 1), (7, -2, -3, 1), (-7, -2, 4, 1)]
    {
        let text = format!("let (a, b) = ({a}, {b}) in (a / b, a mod b)");
        assert_eq!(value(&text), Tuple(vec![int(quotient), int(remainder)]));
    }
}

#[test]
fn divergence_is_told_from_running_out_of_fuel() {
    for text in ["1 / 0", "1 mod 0", "1 + diverge"] {
        assert_eq!(run(text, 100), Err(Halt::Diverges), "{text}");
    }
    assert_eq!(run("while true do () done", 100), Err(Halt::OutOfFuel));
}

#[test]
fn an_enormous_integer_counts_as_running_out_of_fuel() {
    let squaring = "let rec grow n : int = grow (n * n) in grow 2";
    assert_eq!(run(squaring, u64::MAX), Err(Halt::OutOfFuel));
}

#[test]
fn references_are_equal_by_identity() {
    let text = "let a = ref 0 in let b = a in (a = b, a = ref 0)";
    assert_eq!(value(text), Tuple(vec![Bool(true), Bool(false)]));
}

#[test]
fn a_continuation_can_be_resumed_many_times() {
    let text = "
        let again = ref (fun () -> ()) in
        let n = ref 0 in
        callcc (fun k -> again := (fun () -> throw () to k));
        n := !n + 1;
        if !n < 5 then !again ();
        !n";
    assert_eq!(value(text), int(5));
}

#[test]
fn a_variable_is_found_under_ten_thousand_lets() {
    let lets: String = (1..=10_000)
        .map(|i| format!("let x{i} = x{} + x0 in ", i - 1))
        .collect();
    assert_eq!(value(&format!("let x0 = 1 in {lets} x10000")), int(10_001));
}

#[test]
fn a_million_frames_are_dropped_without_overflow() {
    let text = "let rec down n = if n = 0 then diverge else 1 + down (n - 1) in down 1000000";
    assert_eq!(run(text, u64::MAX), Err(Halt::Diverges));
}

#[test]
fn a_million_list_cells_and_closures_are_dropped_without_overflow() {
    let text = "
        let rec build n list f =
          if n = 0 then 0 else build (n - 1) (n :: list) (fun () -> f ()) in
        build 1000000 [] (fun () -> ())";
    assert_eq!(value(text), int(0));
}
