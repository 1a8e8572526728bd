//! Runs a closed program.

use super::env::Env;
use super::machine::{Control, Halt, Machine};
use super::show::show;
use super::value::Value;
use crate::model::{Name, Observe};
use crate::syntax::Program;

const TOP: Name = Name(0);
const ERR: Name = Name(1);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The program's value, as text.
    Value(String),
    Err,
    Diverges,
    /// This says nothing about the program.
    OutOfSteps,
}

/// Runs a program whose only free variable is `err`.
pub fn run(program: &Program, steps: u64) -> Ending {
    match evaluate(program, steps).0 {
        Ok(None) => Ending::Err,
        Ok(Some(value)) => Ending::Value(show(program, value)),
        Err(Halt::Diverges) => Ending::Diverges,
        Err(Halt::OutOfFuel) => Ending::OutOfSteps,
    }
}

/// Whether such a program does what is observed, and in how many steps.
pub fn observes(program: &Program, observe: Observe, limit: u64) -> (Result<bool, Halt>, u64) {
    let (ending, steps) = evaluate(program, limit);
    let observed = ending.map(|value| match observe {
        Observe::Ter => value.is_some(),
        Observe::Err => value.is_none(),
    });
    (observed, steps)
}

/// The program's value, or `None` if it calls `err`, and the steps taken.
fn evaluate(program: &Program, limit: u64) -> (Result<Option<Value>, Halt>, u64) {
    let mut env = Env::default();
    for (err, _) in &program.free {
        env.insert(*err, Value::Name(ERR));
    }
    let mut machine = Machine::new(program, TOP);
    let exit = machine.run(Control::Evaluate(program.terms[0], env), limit);
    let value = exit.map(|(name, value, _)| (name == TOP).then_some(value));
    (value, limit - machine.fuel.0)
}
