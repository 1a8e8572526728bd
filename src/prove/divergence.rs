//! Proofs that a run never ends, for the refuter.

use super::invariants::{Checker, Finding, Problem, Source};
use super::plan::{Detail, Discipline, Plan, Recursion};
use super::shapes::clauses_for_divergence;
use super::solution::Solution;
use crate::induct::Theory;
use crate::logic::Solver;
use crate::lts::{Code, Pair, Tag, Task, Value};
use crate::model::Side;

/// The refuter waits for an attempt, so it gets about half a second.
const STEPS: u64 = 500_000;
/// A run that returns through more frames than this is taken to end.
const FRAMES_KEPT: usize = 8;

/// Whether the side's task was shown never to act, for any values that the path allows.
/// The pair uses no variable from `variables` up.
pub fn diverges(code: &Code, solver: &Solver, pair: &Pair, side: Side, variables: u32) -> bool {
    let mut solver = Solver::new(solver.budget.slice(STEPS));
    let mut pair = pair.clone();
    pair.tasks[side.other().index()] = Task::default();
    let task = &mut pair.tasks[side.index()];
    task.stack = top_of(&task.stack);

    let plan = Plan {
        discipline: Discipline::Free,
        completion: false,
        recursion: Recursion::Separate,
        backwards: false,
        symbols: false,
        remembers: false,
        detail: Detail::USUAL,
    };
    let Ok(system) = clauses_for_divergence(code, &mut solver, plan, pair, variables) else {
        return false;
    };
    let (mut problem, mut theory) = (Problem::new(system), Theory::default());
    let mut checker = Checker {
        solver: &mut solver,
        theory: &mut theory,
    };
    for source in [Source::Equations, Source::Bounds, Source::Cases] {
        match problem.solve(&mut checker, source) {
            Ok(Finding::Safe(invariants)) => {
                return Solution::check(&mut checker, &problem.system, invariants, &[], false)
                    .is_some();
            }
            Ok(Finding::Nothing) => {}
            Ok(Finding::Unsafe) | Err(_) => break,
        }
    }
    false
}

fn top_of(stack: &Value) -> Value {
    let frames: Vec<(u32, &Value)> = stack.frames().take(FRAMES_KEPT).collect();
    frames
        .into_iter()
        .rev()
        .fold(Value::Forgotten, |below, (place, frame)| {
            let mut items = frame.items().to_vec();
            items.pop();
            items.push(below);
            Value::node(Tag::Frame(place), items)
        })
}
