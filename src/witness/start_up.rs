//! OCaml modules that raise when they start.

use super::env::Env;
use super::machine::{Control, Exit, Machine};
use super::show::show;
use crate::model::{Kind, Name, Side};
use crate::syntax::{Expr, ExprId, Program, VarId};

/// This runs outside the time limit, so it has to be short.
const FUEL: u64 = 200_000;

/// The exception, as text, if the module is seen to raise one when it starts.
pub fn raised_at_start(program: &Program, side: Side) -> Option<String> {
    match start(program, side)? {
        (_, exception, Kind::Raise) => Some(show(program, exception)),
        (_, _, Kind::Answer | Kind::Question(_)) => None,
    }
}

/// The program with divergence for an exception at the start of an OCaml module, unless that changes
/// nothing. A client comes after the module, so it can neither catch that exception nor run at all.
pub fn without_failed_starts(program: &Program) -> Option<Program> {
    program.interface.as_ref()?;
    let may_raise = |side: &Side| !matches!(start(program, *side), Some((_, _, Kind::Answer)));
    let mut changed = None;
    for side in Side::BOTH.into_iter().filter(may_raise) {
        let program = changed.get_or_insert_with(|| program.clone());
        let (term, next) = (program.terms[side.index()], program.exprs.len() as u32);
        let exception = VarId(program.variables.len() as u32);
        program.variables.push("exception".into());
        (program.exprs).extend([Expr::Diverge, Expr::Try(term, exception, ExprId(next))]);
        program.terms[side.index()] = ExprId(next + 1);
    }
    changed
}

fn start(program: &Program, side: Side) -> Option<Exit> {
    let term = *program.terms.get(side.index())?;
    let control = Control::Evaluate(term, Env::default());
    Machine::new(program, Name(0)).run(control, FUEL).ok()
}
