//! Reads a context's text back, and runs it with a player in the hole that follows the trace.
//!
//! The context cannot be run to the end with the terms. But the terms have been seen to play the
//! trace, and a context learns nothing else of them. So it is replayed as if it were the term, and
//! leaps over its own long blocks.

use std::sync::Arc;

use super::outline::Outline;
use crate::limits::Budget;
use crate::model::{Name, Observe, Side, Value};
use crate::syntax::{BinaryOp, Expr, ExprId, Plugged, Program, Type, VarId};
use crate::witness::context::words::Words;
use crate::witness::leap::{Failure, Pace, is_short, play_against};
use crate::witness::lts::{Active, Passive};
use crate::witness::machine::Halt;

/// The context's own free names: where its result goes, `err`, and the player in the hole.
const TOP: Name = Name(0);
const ERR: Name = Name(1);
const PLAYER: Name = Name(2);

/// A context's turn only dispatches and builds a value, so this is a mere backstop.
const FUEL: u64 = 1 << 28;

/// Checks that the context makes O's actions and then observes, and that it diverges if the player
/// makes the other term's action at the parting.
pub fn check(
    outline: &Outline,
    words: &Words,
    observe: Observe,
    text: &str,
    budget: &Budget,
) -> Result<(), Failure> {
    let folded = outline.folded;
    let program = around_player(outline.program, words, text)?;
    let given = outline.assignment.iter().zip(&words.free);
    let given = Value::Tuple(
        given
            .filter_map(|(value, name)| name.as_ref().map(|_| value.clone()))
            .collect(),
    );
    // The number in the trace of each name that the context has once it has called the player.
    let numbers = given.functions().copied().chain([Name(0)]).map(Some);
    let numbers = Vec::from_iter([None; 3].into_iter().chain(numbers));
    let initial_names = outline.sites[0].slots.start;
    let pace = if is_short(folded) {
        Pace::InFull
    } else {
        Pace::Leaping
    };
    let ending = |segments, last| -> Result<_, Failure> {
        let start = reach_hole(&program, &given).ok_or("the context does not reach its hole")?;
        let active = play_against(start, &numbers, initial_names, segments, last, pace, budget)?;
        Ok(active.run(FUEL).map(|(action, _)| action.name))
    };
    let observed = if observe == Observe::Ter { TOP } else { ERR };
    if ending(&folded.segments, None)? != Ok(observed) {
        return Err("the context does not observe the trace");
    }
    if let Some(instead) = &folded.instead
        && ending(&folded.segments[..folded.parting], Some(instead))? != Err(Halt::Diverges)
    {
        return Err("the context goes on after the other term's action");
    }
    Ok(())
}

/// The context, with a hole that calls a free function on the terms' free variables.
fn around_player(terms: &Program, words: &Words, text: &str) -> Result<Program, Failure> {
    let mut terms = terms.clone();
    let player = VarId(terms.variables.len() as u32);
    terms.variables.push("player".into());
    let captured = terms
        .free
        .iter()
        .zip(&words.free)
        .filter(|(_, name)| name.is_some());
    let (variables, types): (Vec<_>, Vec<_>) = captured.map(|(free, _)| free.clone()).unzip();
    let mut add = |expr| {
        terms.exprs.push(expr);
        ExprId(terms.exprs.len() as u32 - 1)
    };
    let parts = variables
        .into_iter()
        .map(|var| add(Expr::Var(var)))
        .collect();
    let (function, argument) = (add(Expr::Var(player)), add(Expr::Tuple(parts)));
    let call = add(Expr::Binary(BinaryOp::Apply, function, argument));
    terms.terms.push(call);

    let mut plugged = Plugged::new(&terms, text)
        .inspect_err(|error| tracing::debug!(%error))
        .map_err(|_| "the context cannot be read back")?;
    let mut program = plugged.with(terms.terms.len() - 1).clone();
    (program.exn, program.has_exceptions) = (terms.exn, terms.has_exceptions);
    let ty = Type::Fun(Arc::new(Type::Tuple(types.into())), Arc::new(terms.ty));
    program.free.push((player, ty));
    Ok(program)
}

/// Runs the context until it calls the player, which it must do with these values.
fn reach_hole<'p>(program: &'p Program, given: &Value) -> Option<Passive<'p>> {
    let start = Active::start(program, Side::Left, &[ERR, PLAYER].map(Value::Fun), &[])?;
    let (action, passive) = start.run(FUEL).ok()?;
    let nameless = |value: &Value| value.map(bool::clone, Clone::clone, |_| (), Clone::clone);
    (action.name == PLAYER && nameless(&action.value) == nameless(given)).then_some(passive)
}
