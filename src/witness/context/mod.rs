//! Turns a witness into a program context that tells the two terms apart.
//!
//! This is the paper's definability construction, less what these two terms do not need. `script`
//! reads the trace as nested code, with its `naming`, what it does to shared `cells`, and the
//! `difference` at the parting. `plan` decides how each of O's names reacts, `write` makes the text
//! out of `code`, `pattern`s and `data`, and `trial` runs it on both terms. A long folded trace has
//! a construction of its own, in `looping`.

mod cells;
mod code;
mod data;
mod difference;
mod dummy;
mod looping;
mod naming;
mod pattern;
mod plan;
mod reaction;
mod records;
mod script;
#[cfg(test)]
mod tests;
mod trial;
mod words;
mod write;

use super::leap::is_short;
use crate::limits::Budget;
use crate::model::{Question, Witness};
use crate::syntax::{Program, Type};
use plan::{Plan, Shortcut};
use script::Script;
use trial::separates;

/// The general construction only repeats the replay, which ended, so this is a mere backstop.
const GENERAL_FUEL: u64 = 1 << 32;

/// A shortened context may take twice the steps of the general one, and these more for small terms.
const SPARE_STEPS: u64 = 1_000;

/// Shortcuts are not tried on terms that run for longer than this.
const QUICK_RUN: u64 = 200_000;

/// A context without loops is run on the terms themselves, so it may be this many times as long.
const PLAIN_ALLOWANCE: usize = 2;

/// The shortest context found that was seen to observe the witness's side and not the other.
///
/// Each one goes to `report` as it is found, so that shortening it costs no verdict.
pub fn context(
    program: &Program,
    question: Question,
    witness: &Witness,
    budget: &Budget,
    mut report: impl FnMut(&str),
) -> Option<String> {
    let Some(folded) = &witness.folded else {
        return plain(program, question, witness, budget, report);
    };
    let looping = looping::context(program, question, &witness.trace.assignment, folded, budget);
    let wants_plain = witness.abridged().is_none() && (looping.is_none() || is_short(folded));
    let plain = wants_plain.then(|| plain(program, question, witness, budget, |_| ()));
    let longest = (looping.as_ref()).map_or(usize::MAX, |text| PLAIN_ALLOWANCE * text.len());
    let best = plain
        .flatten()
        .filter(|text| text.len() <= longest)
        .or(looping)?;
    report(&best);
    Some(best)
}

/// The context that has each action of the unfolded trace.
fn plain(
    program: &Program,
    question: Question,
    witness: &Witness,
    budget: &Budget,
    mut report: impl FnMut(&str),
) -> Option<String> {
    let exn = Type::Data(program.exn);
    let script = Script::new(program, question, witness, &exn)?;
    let general = Plan::new(&script, &[])?;
    let mut best = write::text(&general);
    let steps = separates(&script, &best, GENERAL_FUEL, true)?;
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
            .filter(|text| separates(&script, text, 2 * steps + SPARE_STEPS, faithful).is_some());
        match leaner {
            Some(text) => {
                report(&text);
                best = text;
            }
            None => drop(taken.pop()),
        }
    }
    Some(best)
}
