//! P's turn, followed along every path to an action, to divergence, or to a limit.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::Cut;
use crate::logic::{Answer, Cond, Path, Solver, Term};
use crate::lts::{Code, Event, Flattener, Pair, Phase, Position, Reply, Task};
use crate::model::Side;

/// How often one path may split, and how many paths a turn may have.
const MOST_FORKS: u32 = 32;
const MOST_PATHS: usize = 512;
/// Calls are made in slices, between which the clock is read. A turn's paths share the slices.
const SLICE: u64 = 2_000;
const MOST_SLICES: u32 = 500;
/// The longest cycle of calls, and the largest state, in which a repetition is looked for.
const LONGEST_CYCLE: usize = 64;
const LARGEST_CYCLE_STATE: usize = 2_000;
/// Past this many constraints, it takes too long to ask whether each follows from the others.
const MOST_PRUNED: usize = 12;

/// One side's turn on one path.
pub struct Branch {
    /// The side's task either acts or is out.
    pub position: Position,
    /// If set, the task is out only because it was not followed further.
    pub cut: Option<Cut>,
}

/// The branches of a side's turn, those with the fewest forks first. They cover the whole path.
pub fn turn(code: &Code, solver: &mut Solver, position: Position, side: Side) -> Vec<Branch> {
    let mut branches = Vec::new();
    let mut waiting = VecDeque::from([(position, 0)]);
    let mut slices = 0;
    while let Some((mut position, forks)) = waiting.pop_front() {
        let (path, pair) = (position.pair.path.clone(), &mut position.pair);
        let cut = match run(code, solver, pair, side, &mut slices) {
            Ok(None) => None,
            Ok(Some(other))
                if forks < MOST_FORKS && branches.len() + waiting.len() < MOST_PATHS =>
            {
                let mut forked = position.clone();
                forked.pair = *other;
                waiting.extend([(position, forks + 1), (forked, forks + 1)]);
                continue;
            }
            Ok(Some(_)) => {
                pair.path = path;
                Some(Cut::Cases)
            }
            Err(cut) => Some(cut),
        };
        if cut.is_some() {
            pair.tasks[side.index()] = Task::default();
        }
        branches.push(Branch { position, cut });
    }
    branches
}

/// The position after a side's action, with that side alone. `None` if it makes no action.
pub fn act(code: &Code, position: &Position, side: Side) -> Option<Position> {
    if position.pair.tasks[side.index()].phase != Phase::Acts {
        return None;
    }
    let reply = Reply {
        path: position.pair.path.clone(),
        sides: Side::BOTH.map(|each| each == side),
    };
    position.reply(code, reply)
}

/// Runs until the task settles, or until the path splits, which gives the other branch.
fn run(
    code: &Code,
    solver: &mut Solver,
    pair: &mut Pair,
    side: Side,
    slices: &mut u32,
) -> Result<Option<Box<Pair>>, Cut> {
    let mut own_slices = 0_u32;
    while pair.tasks[side.index()].is_busy() {
        solver.budget.check().map_err(|_| Cut::Time)?;
        match code.run(solver, pair, side, &mut { SLICE }, false) {
            Event::Settled | Event::Paused => {}
            Event::Forked(other) => return Ok(Some(other)),
            Event::Stuck => return Err(Cut::Size),
            Event::OutOfFuel => {
                own_slices += 1;
                *slices += 1;
                if own_slices.is_power_of_two() && repeats(code, solver, pair.clone(), side) {
                    pair.tasks[side.index()] = Task::default();
                } else if *slices >= MOST_SLICES {
                    return Err(Cut::Calls);
                }
            }
        }
    }
    Ok(None)
}

/// Whether the task soon makes the same call twice in the same state, and so diverges.
fn repeats(code: &Code, solver: &mut Solver, mut pair: Pair, side: Side) -> bool {
    let mut seen = FxHashSet::default();
    for _ in 0..LONGEST_CYCLE {
        let Event::Paused = code.run(solver, &mut pair, side, &mut { SLICE }, true) else {
            return false;
        };
        let task = &pair.tasks[side.index()];
        let mut flattener = Flattener::new(code, &pair.heap, None);
        let mut parts = [&task.target, &task.value, &task.stack].into_iter();
        if !parts.all(|part| flattener.add(part).is_some())
            || flattener.flat.tokens.len() > LARGEST_CYCLE_STATE
        {
            return false;
        }
        if !seen.insert((flattener.flat.tokens, flattener.flat.slots)) {
            return true;
        }
    }
    false
}

/// Whether some values fit the path. `None` if the solver cannot tell.
pub fn is_feasible(solver: &mut Solver, path: &Path) -> Option<bool> {
    if path.model().is_some() {
        return Some(true);
    }
    match solver.decide(path.conds()) {
        Answer::Sat(_) => Some(true),
        Answer::Unsat => Some(false),
        Answer::Unknown => None,
    }
}

/// The path's conditions for reading: bounds that meet become an equation, and what follows from
/// the rest is dropped.
pub fn constraints(solver: &Solver, path: &Path) -> Vec<Cond> {
    let mut conds: Vec<Cond> = Vec::new();
    for &cond in path.conds() {
        let opposite = |row: Term| {
            let at = conds
                .iter()
                .position(|&old| old == Cond::non_negative(&-&row))?;
            Some((at, Cond::zero(&row)))
        };
        match cond.as_inequality().and_then(opposite) {
            Some((at, equation)) => conds[at] = equation,
            None => conds.push(cond),
        }
    }
    if (2..=MOST_PRUNED).contains(&conds.len()) {
        let mut solver = solver.without_products();
        for at in (0..conds.len()).rev() {
            let mut denial = conds.clone();
            denial[at] = !denial[at];
            if matches!(solver.decide(&denial), Answer::Unsat) {
                conds.remove(at);
            }
        }
    }
    conds
}
