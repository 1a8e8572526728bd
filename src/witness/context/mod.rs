//! Turns a witness into a program context that tells the two terms apart.
//!
//! This is the paper's definability construction, less what these two terms do not need. `script`
//! reads the trace as nested code, with its `naming`, what it does to shared `cells`, and the
//! `difference` at the parting. `plan` decides how each of O's names reacts, `write` makes the text
//! out of `code`, `pattern`s and `data`, and `trial` runs it on both terms. A long folded trace has
//! a construction of its own, in `looping`. Both write OCaml clients too, in another `wording`, and
//! from `ocaml`'s view of the witness.

mod cells;
mod code;
mod data;
mod difference;
mod dummy;
mod looping;
mod naming;
mod ocaml;
mod pattern;
mod plan;
mod reaction;
mod records;
mod script;
#[cfg(test)]
mod tests;
mod trial;
mod wording;
mod words;
mod write;

use super::leap::{is_short, overflows};
use crate::limits::Budget;
use crate::model::{Question, Witness};
use crate::syntax::{Program, Semantics, Type};
use ocaml::Respeller;
pub use ocaml::{Told, told};
use plan::{Plan, Shortcut};
use script::Script;
use trial::Trial;

/// The general construction only repeats the replay, which ended, so this is a mere backstop.
const GENERAL_FUEL: u64 = 1 << 32;

/// A shortened context may take twice the steps of the general one, and these more for small terms.
const SPARE_STEPS: u64 = 1_000;

/// Shortcuts are not tried on terms that run for longer than this.
const QUICK_RUN: u64 = 200_000;

/// A context without loops is run on the terms themselves, so it may be this many times as long.
const PLAIN_ALLOWANCE: usize = 2;

/// Why a witness has no context.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    /// None was seen to tell the terms apart.
    Untried,
    /// The run needs an integer that OCaml does not have.
    Overflow,
    /// The witness has a character whose code is not from 0 to 255.
    Character,
    /// What the client does depends on the size of OCaml's stack.
    TooDeep,
    /// The client cannot be run to its end.
    TooLong,
}

/// The shortest context found that was seen to observe the witness's side and not the other.
///
/// Each one goes to `report` as it is found, so that shortening it costs no verdict.
pub fn context(
    program: &Program,
    question: Question,
    witness: &Witness,
    budget: &Budget,
    mut report: impl FnMut(&str),
) -> Result<String, Flaw> {
    let view = (program.interface.as_ref()).map(|interface| ocaml::view(program, interface));
    let trial = Trial {
        program: view.as_ref().unwrap_or(program),
        observe: question.observe,
        side: witness.side,
        other_diverges: (witness.abridged())
            .map_or(witness.instead.is_none(), |it| it.instead.is_none()),
        budget,
    };
    let Some(folded) = &witness.folded else {
        return plain(&trial, question, witness, report);
    };
    if program.semantics == Semantics::Ocaml && overflows(program, question, witness, budget) {
        return Err(Flaw::Overflow);
    }
    let looping = match view {
        Some(_) => looping::client(program, question, folded, &trial),
        None => looping::context(program, question, &witness.trace.assignment, folded, budget),
    };
    let is_open = looping == Err(Flaw::Untried);
    let wants_plain = witness.abridged().is_none() && (is_open || is_short(folded));
    let longest = (looping.as_ref()).map_or(usize::MAX, |text| PLAIN_ALLOWANCE * text.len());
    let best = match wants_plain.then(|| plain(&trial, question, witness, |_| ())) {
        Some(Ok(text)) if text.len() <= longest => text,
        Some(Err(flaw)) if flaw != Flaw::Untried => return Err(flaw),
        _ => looping?,
    };
    report(&best);
    Ok(best)
}

/// The context that has each action of the unfolded trace.
fn plain(
    trial: &Trial,
    question: Question,
    witness: &Witness,
    mut report: impl FnMut(&str),
) -> Result<String, Flaw> {
    let (program, budget) = (trial.program, trial.budget);
    let exn = Type::Data(program.exn);
    let respell = |_| Respeller::new(program, &exn).witness(witness);
    let respelled = program.interface.as_ref().map(respell).transpose()?;
    let witness = respelled.as_ref().unwrap_or(witness);
    let script = Script::new(program, question, witness, &exn).ok_or(Flaw::Untried)?;
    let general = Plan::new(&script, &[]).ok_or(Flaw::Untried)?;
    let mut best = write::text(&general);
    let steps = trial.separates(&best, GENERAL_FUEL, true)?;
    report(&best);

    let mut taken = Vec::new();
    for shortcut in general.shortcuts() {
        if steps > QUICK_RUN || budget.check().is_err() {
            break;
        }
        taken.push(shortcut);
        let faithful = taken.iter().all(Shortcut::keeps_common_actions);
        let leaner = Plan::new(&script, &taken)
            .map(|plan| write::text(&plan))
            .filter(|text| text.len() < best.len())
            .filter(|text| {
                trial
                    .separates(text, 2 * steps + SPARE_STEPS, faithful)
                    .is_ok()
            });
        match leaner {
            Some(text) => {
                report(&text);
                best = text;
            }
            None => drop(taken.pop()),
        }
    }
    Ok(best)
}
