//! P's turn along every path, with its loops taken in leaps.

use std::collections::VecDeque;
use std::rc::Rc;

use super::frames;
use super::loops::{Heads, Lap};
use super::stretch::Block;
use crate::logic::{Cond, Solver};
use crate::lts::{Code, Driver, Event, Host, Pair, Paths, Position, Tag, Task};
use crate::model::Side;

/// A turn within these is simply run. Most are.
const PLAIN_FORKS: u64 = 12;
const PLAIN_PATHS: usize = 64;
const PLAIN_CALLS: u64 = 5_000;
/// How often one path may split, and the stages that all the paths of a side share.
const MOST_FORKS: u32 = 32;
const MOST_STAGES: u32 = 3_000;
/// The steps that a stage is reckoned at, besides its work on terms.
const STAGE_STEPS: u64 = 2;
const CALLS_PER_STEP: u64 = 4;

/// A part of a turn, which is measured in calls as [`crate::model::folded::Played`] says.
#[derive(Clone)]
pub enum Part {
    Calls(u64),
    Loop(Rc<Block<Lap>>),
}

/// One path of a turn.
#[derive(Clone)]
pub struct Run {
    pub position: Position,
    /// What each side has done, unless it had no need to leap.
    pub courses: [Vec<Part>; 2],
    pub(super) heads: Heads,
    forks: u32,
}

/// Where a run is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Running,
    /// Before a call, which it has come to by running, by a leap, or is now to make.
    Arrived,
    Leapt,
    Calling,
    Settled,
    /// It was not followed further.
    Cut,
}

impl AsMut<Pair> for Run {
    fn as_mut(&mut self) -> &mut Pair {
        &mut self.position.pair
    }
}

impl Host for Run {
    fn position(&mut self) -> Option<&mut Position> {
        Some(&mut self.position)
    }
}

impl Run {
    pub fn new(position: Position) -> Self {
        Self {
            position,
            courses: Default::default(),
            heads: Heads::default(),
            forks: 0,
        }
    }
}

/// Runs one side.
pub struct Runner<'a> {
    pub code: &'a Code,
    pub solver: &'a mut Solver,
    pub side: Side,
    /// How many loops around the run are being generalised.
    pub depth: usize,
    stages_left: u32,
}

/// The paths of a side's turn, each settled or cut. Between them they cover the run's path.
pub fn turn(code: &Code, solver: &mut Solver, run: Run, side: Side) -> Vec<(Run, Stage)> {
    if let Some(settled) = plain(code, solver, run.clone(), side) {
        return settled;
    }
    let is_piled = run.position.pair.tasks[side.index()].target.tag() == Some(Tag::Rounds);
    let first = if is_piled {
        Stage::Arrived
    } else {
        Stage::Running
    };
    let mut runner = Runner {
        code,
        solver,
        side,
        depth: 0,
        stages_left: MOST_STAGES,
    };
    let (mut waiting, mut ended) = (VecDeque::from([(run, first)]), Vec::new());
    while let Some((mut run, stage)) = waiting.pop_front() {
        if let Stage::Settled | Stage::Cut = stage {
            (run.heads, run.forks) = Default::default();
            ended.push((run, stage));
            continue;
        }
        // Paths with few forks go first.
        match <[_; 1]>::try_from(runner.successors(run, stage)) {
            Ok([only]) => waiting.push_front(only),
            Err(several) => waiting.extend(several.into_iter().map(|(mut run, stage)| {
                run.forks += 1;
                (run, stage)
            })),
        }
    }
    ended
}

/// The turn's paths, if they are few and short.
fn plain(code: &Code, solver: &mut Solver, run: Run, side: Side) -> Option<Vec<(Run, Stage)>> {
    let (mut paths, mut settled) = (Paths::new(run, PLAIN_FORKS, PLAIN_PATHS), Vec::new());
    solver.budget.check().ok()?;
    while let Some(leaf) = paths.next(Driver::of_side(code, side, PLAIN_CALLS), solver) {
        matches!(leaf.event, Event::Settled).then_some(())?;
        settled.push((leaf.state, Stage::Settled));
    }
    solver
        .budget
        .charge(paths.calls / CALLS_PER_STEP + paths.forks * STAGE_STEPS);
    Some(settled)
}

impl Runner<'_> {
    /// Takes a run one stage on, along every path.
    pub(super) fn successors(&mut self, mut run: Run, stage: Stage) -> Vec<(Run, Stage)> {
        self.solver.budget.charge(STAGE_STEPS);
        self.stages_left = self.stages_left.saturating_sub(1);
        if self.stages_left == 0 || run.forks > MOST_FORKS || self.solver.budget.check().is_err() {
            return vec![(run, Stage::Cut)];
        }
        let driver = Driver::of_side(self.code, self.side, PLAIN_CALLS).pausing(true);
        let next = match stage {
            Stage::Arrived | Stage::Leapt => return self.visit(run, stage),
            Stage::Calling => return self.call(run),
            Stage::Settled | Stage::Cut => stage,
            Stage::Running => match driver.advance(self.solver, &mut run).event {
                Event::Forked(other, _) => return vec![(run, stage), (*other, stage)],
                Event::Settled => Stage::Settled,
                Event::Paused => Stage::Arrived,
                Event::OutOfFuel | Event::Stuck => Stage::Cut,
            },
        };
        vec![(run, next)]
    }

    /// Counts the call that the run has paused at, and sets out the frames that it returns into.
    fn call(&mut self, mut run: Run) -> Vec<(Run, Stage)> {
        let at = self.side.index();
        let task = run.position.pair.tasks[at].clone();
        let is_piled = task.target.tag() == Some(Tag::Rounds);
        let calls = 1 + u64::from(is_piled && task.throws());
        match run.courses[at].last_mut() {
            Some(Part::Calls(before)) => *before += calls,
            Some(Part::Loop(_)) | None => run.courses[at].push(Part::Calls(calls)),
        }
        let Some(count) = frames::count(&task.target).filter(|_| is_piled) else {
            return vec![(run, Stage::Running)];
        };
        let (path, is_last) = (&run.position.pair.path, Cond::at_most(count, &1.into()));
        let unpiled = |(is_last, path)| {
            let mut run = run.clone();
            let pair = &mut run.position.pair;
            pair.path = path;
            let Some(stack) = frames::unpile(self.code, &pair.heap, &task.target, is_last) else {
                return (run, Stage::Cut);
            };
            pair.tasks[at] = Task::resume(stack, task.value.clone());
            (run, Stage::Running)
        };
        let cases = self.solver.split(path, is_last).cases(path);
        cases.into_iter().map(unpiled).collect()
    }
}
