//! What the machine must do on a test's small stack. tests/run.rs has the semantics.

use crate::model::{Side, Value};
use crate::witness::lts::Active;
use crate::witness::machine::Halt;
use crate::witness::testing::{int, program};

fn run(text: &str, fuel: u64) -> Result<Value, Halt> {
    let program = program(text);
    let start = Active::start(&program, Side::Left, &[], &[]).unwrap();
    start.run(fuel).map(|(action, _)| action.value)
}

#[test]
fn running_out_of_fuel_is_not_divergence() {
    assert_eq!(run("while true do () done", 100), Err(Halt::OutOfFuel));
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
    assert_eq!(run(text, u64::MAX), Ok(int(0)));
}
