//! Proofs that a turn ends no smaller witness, for the refuter.

use super::lightness::lighter_than;
use super::schedule::Schedule;
use super::shapes::Start;
use crate::limits::Budget;
use crate::logic::{Atom, Cond, Path, Term};
use crate::lts::{Attempt, Code, Flattener, LastTurn, Pair};
use crate::model::{Contexts, Question};

/// Sets out to show that the turn's action separates the terms for no values below its ceiling.
pub fn agrees(code: &Code, question: Question, turn: LastTurn, budget: Budget) -> Attempt<'_> {
    let LastTurn {
        mut pair,
        variables,
        ceiling,
    } = turn;
    if let Some(ceiling) = ceiling {
        let light = lighter_than(&unknowns(code, &pair), &ceiling);
        let conds = pair.path.conds().iter().copied().chain([light]);
        pair.path = Path::new(Cond::all(conds).conjuncts(), None);
    }
    let start = Start::LastTurn {
        pair: Box::new(pair),
        variables,
        answers_only: question.needs_completion(),
    };
    // O makes no further move, so there is nothing to gain from its discipline.
    let question = Question {
        contexts: Contexts::Hosc,
        ..question
    };
    let mut schedule = Schedule::new(code, None, question, false, budget).starting(start);
    Box::new(move || match schedule.work() {
        Ok(Some(_)) => Some(true),
        Ok(None) if !schedule.is_done() => None,
        Ok(None) | Err(_) => Some(false),
    })
}

/// The variables that the tasks reach, and those of the path. To miss some only weakens a premise.
fn unknowns(code: &Code, pair: &Pair) -> Vec<Atom> {
    let mut flattener = Flattener::new(code, &pair.heap, None);
    for task in &pair.tasks {
        for value in [&task.target, &task.value, &task.stack] {
            flattener.add(value);
        }
    }
    let reached = flattener.flat.slots.iter().flat_map(Term::vars);
    let mut vars = Vec::from_iter(reached.chain(pair.path.vars()));
    vars.sort_unstable();
    vars.dedup();
    vars
}
