//! Runs a closed program within the bounds of a real OCaml: 63 bits, and a stack that ends.

use super::machine::{Control, Fuel, Halt, Machine, Step};
use super::run::{is_observed, start};
use super::shared::Shared;
use super::value::{Frame, Value};
use crate::limits::Budget;
use crate::model::Observe;
use crate::syntax::{Dialect, Expr, Program, UnaryOp, VarId, fits_ocaml};

/// The toplevel's stack has a million words, which leaves ten for each of so many frames.
const DEEPEST: usize = 100_000;

/// An endless run with more frames than this is taken to fill the stack in the end.
const GROWING: usize = 100;

const STEPS_BETWEEN_LOOKS: u64 = 1 << 16;

/// How such a run ends.
#[derive(Clone, Copy, PartialEq)]
pub enum Run {
    Observed(bool),
    Halted(Halt),
    /// What it does depends on the size of the stack.
    TooDeep,
}

/// How the program ends, and in how many steps. `is_due` tells whether it should do what is observed.
pub fn run(
    program: &Program,
    observe: Observe,
    is_due: bool,
    limit: u64,
    budget: &Budget,
) -> (Run, u64) {
    let (mut machine, mut control) = start(program);
    machine.fuel = Fuel(limit);
    let has_stack = program.dialect == Dialect::Ocaml;
    let mut has_been_deep = false;
    let ending = loop {
        if machine.fuel.0.is_multiple_of(STEPS_BETWEEN_LOOKS) {
            if budget.is_stopped() {
                // Running out of time must not pass for an endless run.
                return (Run::Halted(Halt::OutOfFuel), 0);
            }
            let most = if machine.fuel.0 == 0 {
                GROWING
            } else {
                DEEPEST
            };
            if has_stack && (!has_been_deep || most == GROWING) && is_deeper(&machine, most) {
                has_been_deep = true;
                if is_due || may_recover(&machine, observe) {
                    break Run::TooDeep;
                }
            }
        }
        if machine.next_step(&control) == Step::Exit {
            let exit = machine.clone().run(control, 1);
            break exit.map_or_else(Run::Halted, |it| Run::Observed(is_observed(&it, observe)));
        }
        control = match machine.step(control) {
            Ok(next) if overflows(&machine, &next) => break Run::Halted(Halt::Overflow),
            Ok(next) => next,
            Err(halt) => break Run::Halted(halt),
        };
    };
    (ending, limit - machine.fuel.0)
}

/// Whether the last step gave an integer that OCaml does not have.
pub fn overflows(machine: &Machine, control: &Control) -> bool {
    let Control::Return(Value::Int(n)) = control else {
        return false;
    };
    // The least integer is written as the negation of one that is too large.
    let is_negated = || match machine.continuation.frames.split() {
        Some((Frame::First(expr, _), _)) => {
            matches!(machine.program.expr(*expr), Expr::Unary(UnaryOp::Neg, _))
        }
        _ => false,
    };
    !(fits_ocaml(n) || (is_negated() && fits_ocaml(&-n)))
}

fn is_deeper(machine: &Machine, most: usize) -> bool {
    let lists = std::iter::successors(Some(&machine.continuation.frames), |it| Some(it.split()?.1));
    lists.skip(most).nth(1).is_some()
}

/// Whether the program might still be observed if `Stack_overflow` were raised now.
fn may_recover(machine: &Machine, observe: Observe) -> bool {
    // No pattern names this one, so it goes to the handlers that take every exception.
    let foreign = Value::Exception(VarId(0), Shared::new((usize::MAX, Value::Unit)));
    match (machine.clone()).run(Control::Raise(foreign), 100 * DEEPEST as u64) {
        Ok(exit) => is_observed(&exit, observe),
        Err(halt) => halt != Halt::Diverges,
    }
}
