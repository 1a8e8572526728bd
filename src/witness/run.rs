//! Runs a closed program.

use super::env::Env;
use super::machine::{Control, Exit, Halt, Machine};
use super::show::show;
use super::value::Value;
use crate::model::{Kind, Name, Observe};
use crate::syntax::Program;

const TOP: Name = Name(0);
const ERR: Name = Name(1);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The program's value, as text.
    Value(String),
    /// The exception that nothing handled, as text.
    Uncaught(String),
    Err,
    Diverges,
    /// This says nothing about the program.
    OutOfSteps,
}

/// Runs a program whose only free variable is `err`.
pub fn run(program: &Program, steps: u64) -> Ending {
    match evaluate(program, steps).0 {
        Ok((_, _, Kind::Question(_))) => Ending::Err,
        Ok((_, value, Kind::Answer)) => Ending::Value(show(program, value)),
        Ok((_, value, Kind::Raise)) => Ending::Uncaught(show(program, value)),
        Err(Halt::Diverges) => Ending::Diverges,
        Err(Halt::OutOfFuel | Halt::Overflow) => Ending::OutOfSteps,
    }
}

/// Whether such a program does what is observed, and in how many steps.
pub fn observes(program: &Program, observe: Observe, limit: u64) -> (Result<bool, Halt>, u64) {
    let (ending, steps) = evaluate(program, limit);
    (ending.map(|exit| is_observed(&exit, observe)), steps)
}

pub fn is_observed((_, _, kind): &Exit, observe: Observe) -> bool {
    match observe {
        Observe::Ter => matches!(kind, Kind::Answer),
        Observe::Err => matches!(kind, Kind::Question(_)),
    }
}

/// How the program ends, where a question is a call of `err`, and the steps taken.
fn evaluate(program: &Program, limit: u64) -> (Result<Exit, Halt>, u64) {
    let (mut machine, control) = start(program);
    let exit = machine.run(control, limit);
    (exit, limit - machine.fuel.0)
}

pub fn start(program: &Program) -> (Machine<'_>, Control) {
    let mut env = Env::default();
    for (err, _) in &program.free {
        env.insert(*err, Value::Name(ERR));
    }
    let control = Control::Evaluate(program.terms[0], env);
    (Machine::new(program, TOP), control)
}
