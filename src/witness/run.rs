//! Runs a closed program.

use std::fmt::Write;

use super::env::Env;
use super::machine::{Control, Halt, Machine};
use super::value::Value;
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
    match evaluate(program, steps).0 {
        Ok(None) => Ending::Err,
        Ok(Some(value)) => {
            let mut text = String::new();
            if show(program, value, &mut text).is_none() {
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

/// `None` if the text grows too long.
fn show(program: &Program, value: Value, text: &mut String) -> Option<()> {
    if text.len() > LONGEST_VALUE {
        return None;
    }
    match value {
        Value::Unit => *text += "()",
        Value::Bool(truth) => write!(text, "{truth}").ok()?,
        Value::Int(n) => write!(text, "{n}").ok()?,
        Value::String(s) => write!(text, "{s:?}").ok()?,
        Value::Variant(constructor, argument) => {
            *text += &program.constructor(constructor).name;
            show_all(
                program,
                [" (", "", ")"],
                argument.iter().map(|a| (**a).clone()),
                text,
            )?;
        }
        Value::Tuple(_, items) => show_all(program, ["(", ", ", ")"], items.iter().cloned(), text)?,
        Value::List(list) => show_all(program, ["[", "; ", "]"], list, text)?,
        Value::Location(_) => *text += "<ref>",
        Value::Closure(_) | Value::Member(..) | Value::Name(_) => *text += "<fun>",
        Value::Continuation(_) => *text += "<cont>",
    }
    Some(())
}

fn show_all(
    program: &Program,
    [open, between, close]: [&str; 3],
    items: impl Iterator<Item = Value>,
    text: &mut String,
) -> Option<()> {
    *text += open;
    for (at, item) in items.enumerate() {
        *text += if at > 0 { between } else { "" };
        with_stack(|| show(program, item, text))?;
    }
    *text += close;
    Some(())
}
