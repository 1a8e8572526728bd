//! P's turn, followed along every path to an action, to divergence, or to a limit.

use super::Cut;
use crate::logic::{Answer, Cond, Path, Solver, Term};
use crate::lts::{Code, Driver, Event, Paths, Phase, Position, Reply, Task, calls_itself};
use crate::model::Side;

/// How often one path may split, and how many paths a turn may have.
const MOST_FORKS: u64 = 32;
const MOST_PATHS: usize = 512;
/// Calls are made in slices, between which the clock is read. A turn's paths share the slices.
const SLICE: u64 = 2_000;
const MOST_SLICES: u32 = 500;

/// One side's turn on one path.
pub struct Branch {
    /// The side's task either acts or is out.
    pub position: Position,
    /// If set, the task is out only because it was not followed further.
    pub cut: Option<Cut>,
}

/// The branches of a side's turn, those with the fewest forks first. They cover the whole path.
pub fn turn(code: &Code, solver: &mut Solver, position: Position, side: Side) -> Vec<Branch> {
    let driver = Driver::of_side(code, side, SLICE);
    let mut paths = Paths::new(position, MOST_FORKS, MOST_PATHS);
    // The slices that the whole turn has used up, and those since a path last ended.
    let (mut branches, mut slices, mut in_a_row) = (Vec::new(), 0, 0_u32);
    while let Some(mut leaf) = paths.next(driver, solver) {
        let pair = &mut leaf.state.pair;
        let cut = match leaf.event {
            Event::Settled => None,
            _ if solver.budget.check().is_err() => Some(Cut::Time),
            Event::Forked(..) => Some(Cut::Cases),
            Event::Stuck => Some(Cut::Size),
            Event::OutOfFuel | Event::Paused => {
                (slices, in_a_row) = (slices + 1, in_a_row + 1);
                let endless = in_a_row.is_power_of_two() && calls_itself(code, solver, pair, side);
                if !endless && slices < MOST_SLICES {
                    paths.resume(leaf);
                    continue;
                }
                (!endless).then_some(Cut::Calls)
            }
        };
        if !matches!(leaf.event, Event::Settled) {
            pair.tasks[side.index()] = Task::default();
        }
        in_a_row = 0;
        branches.push(Branch {
            position: leaf.state,
            cut,
        });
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

/// Whether the solver cannot tell if any values fit the path. `None` if none do.
pub fn is_doubtful(solver: &mut Solver, path: &Path) -> Option<bool> {
    if path.model().is_some() {
        return Some(false);
    }
    match solver.decide(path.conds()) {
        Answer::Sat(_) => Some(false),
        Answer::Unknown => Some(true),
        Answer::Unsat => None,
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
    solver.without_consequences(conds)
}
