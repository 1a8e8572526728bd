//! Runs a closed program.

use std::fmt::Write;

use super::env::Env;
use super::machine::{Control, Fuel, Halt, Machine};
use super::value::{Continuation, Value};
use crate::limits::with_stack;
use crate::model::{Name, Observe};
use crate::syntax::Program;

const TOP: Name = Name(0);
const ERR: Name = Name(1);

/// Values can share their parts, and be far too large to write out.
const LONGEST_VALUE: usize = 1 << 20;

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
    match evaluate(program, &mut Fuel(steps)) {
        Ok(None) => Ending::Err,
        Ok(Some(value)) => {
            let mut text = String::new();
            if show(value, &mut text).is_none() {
                text += "…";
            }
            Ending::Value(text)
        }
        Err(Halt::Diverges) => Ending::Diverges,
        Err(Halt::OutOfFuel) => Ending::OutOfSteps,
    }
}

/// Whether such a program does what is observed, and in how many steps.
pub fn observes(program: &Program, observe: Observe, limit: u64) -> (Result<bool, Halt>, u64) {
    let mut fuel = Fuel(limit);
    let observed = evaluate(program, &mut fuel).map(|value| match observe {
        Observe::Ter => value.is_some(),
        Observe::Err => value.is_none(),
    });
    (observed, limit - fuel.0)
}

/// The program's value, or `None` if it calls `err`.
fn evaluate(program: &Program, fuel: &mut Fuel) -> Result<Option<Value>, Halt> {
    let mut env = Env::default();
    for (err, _) in &program.free {
        env.insert(*err, Value::Name(ERR));
    }
    let machine = Machine {
        program,
        heap: &mut Vec::new(),
        continuation: Continuation::to(TOP),
        fuel,
    };
    let exit = machine.run(Control::Evaluate(program.terms[0], env))?;
    Ok((exit.name == TOP).then_some(exit.value))
}

/// `None` if the text grows too long.
fn show(value: Value, text: &mut String) -> Option<()> {
    if text.len() > LONGEST_VALUE {
        return None;
    }
    match value {
        Value::Unit => *text += "()",
        Value::Bool(truth) => write!(text, "{truth}").ok()?,
        Value::Int(n) => write!(text, "{n}").ok()?,
        Value::Tuple(items) => show_all(["(", ", ", ")"], items.iter().cloned(), text)?,
        Value::List(mut list) => {
            show_all(["[", "; ", "]"], std::iter::from_fn(|| list.pop()), text)?
        }
        Value::Location(_) => *text += "<ref>",
        Value::Closure(_) | Value::Name(_) => *text += "<fun>",
        Value::Continuation(_) => *text += "<cont>",
    }
    Some(())
}

fn show_all(
    [open, between, close]: [&str; 3],
    items: impl Iterator<Item = Value>,
    text: &mut String,
) -> Option<()> {
    *text += open;
    for (at, item) in items.enumerate() {
        *text += if at > 0 { between } else { "" };
        with_stack(|| show(item, text))?;
    }
    *text += close;
    Some(())
}
