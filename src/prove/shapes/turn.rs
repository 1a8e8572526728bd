//! P's turn: running both sides until they act, or until a recursion has to be cut.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::footprint::Stage;
use super::state::State;
use super::symbols::Called;
use super::{Explored, Explorer, Failure};
use crate::lts::{Driver, Event, Phase, Stop, Tag, Task, Value};
use crate::model::Side;
use crate::prove::activations::{Activations, Recurrence, callee};
use crate::prove::plan::Recursion;

/// The calls that one path may make, for each repeated branching that it is allowed.
const CALLS_PER_BRANCHING: u64 = 2_000;
/// What the machine is charged, as measured: so much for each run, and more for its calls.
const STEPS_PER_RUN: u64 = 6;
const CALLS_PER_STEP: u64 = 40;
/// The repeated branchings allowed between two cuts. More mean that a recursion has escaped them.
const USUAL_BRANCHINGS: u32 = 64;
/// The actions that one path may make without reaching a shape.
const MOST_ACTIONS: u32 = 400;
/// A recursive call that ends within this many calls, without branching, is just run.
const LOOKAHEAD: u64 = 400;
/// The extra recursive calls that a side may make to catch up with one that has finished.
const SLACK: u32 = 2;
/// Stands for the place of a branching on whether a chain has a link.
const IN_CHAIN: u32 = u32::MAX;

/// What has happened since the last shape.
#[derive(Clone, Default)]
pub struct Progress {
    pub sides: [SideProgress; 2],
    /// Whether the last cut was of both sides.
    pub paired: bool,
    calls: u64,
    actions: u32,
    /// The places where the path has branched, and how often it did so again.
    branched: Vec<u32>,
    repeats: u32,
    /// A hash of the branches taken.
    pub trail: u64,
}

#[derive(Clone, Default)]
pub struct SideProgress {
    pub moved: bool,
    pub active: Activations,
    /// The recursive calls made since the last cut.
    pub recursions: u32,
    /// Set while the side waits at a recursive call.
    pub held: Option<Recurrence>,
}

impl Progress {
    /// Counts an action, and fails if no shape has come for too many.
    pub fn note_action(&mut self) -> Explored {
        self.sides.iter_mut().for_each(|side| side.moved = true);
        self.actions += 1;
        if self.actions > MOST_ACTIONS {
            Err(Failure::Unbounded)
        } else {
            Ok(())
        }
    }

    fn note_branch(&mut self, place: u32, way: bool) {
        self.trail = FxBuildHasher.hash_one((self.trail, place, way));
        if self.branched.contains(&place) {
            self.repeats += 1;
        } else {
            self.branched.push(place);
        }
    }
}

impl Explorer<'_> {
    /// Follows one path of P's turn to its end, leaving the other paths in `running`.
    pub(super) fn run(&mut self, mut state: State) -> Explored {
        while Side::BOTH
            .iter()
            .any(|side| self.watched[side.index()] && !state.pair.tasks[side.index()].is_out())
        {
            let Some(side) = self.next_side(&mut state) else {
                return self.end_turn(state);
            };
            self.solver.budget.check()?;
            if !self.advance(&mut state, side)? {
                return self.forbid(&state, "the machine needs a forgotten value");
            }
        }
        Ok(())
    }

    fn next_side(&self, state: &mut State) -> Option<Side> {
        let first = if self.watched[0] {
            Side::Left
        } else {
            Side::Right
        };
        for side in [first, first.other()] {
            match state.progress.sides[side.index()].held {
                None if state.pair.tasks[side.index()].is_busy() && !state.has_exited(side) => {
                    return Some(side);
                }
                Some(_) if self.plan.recursion == Recursion::Separate => return None,
                _ => {}
            }
        }
        // A side that has left a paired recursion, or calls back, may be only a little ahead.
        let rates = self.plan.recursion.rates()?;
        let behind = Side::BOTH.into_iter().find(|side| {
            let (own, other) = (
                &state.progress.sides[side.index()],
                &state.progress.sides[side.other().index()],
            );
            let task = &state.pair.tasks[side.other().index()];
            let asks = self.code.boundary.is_function(task.target.tag());
            let ahead = other.moved
                && other.held.is_none()
                && !task.is_out()
                && (asks || state.progress.paired);
            ahead && own.held.is_some() && own.recursions < rates[side.index()] + SLACK
        })?;
        state.progress.sides[behind.index()].held = None;
        Some(behind)
    }

    /// Runs a side as far as its next call or branching. False if it is stuck.
    fn advance(&mut self, state: &mut State, side: Side) -> Explored<bool> {
        let at = side.index();
        let is_first = !std::mem::replace(&mut state.progress.sides[at].moved, true);
        // The machine never pauses at the call that it starts with.
        if is_first && self.call_function(state, side)? == Some(Called::Returned) {
            return Ok(true);
        }
        let active = &mut state.progress.sides[at].active;
        active.enter(&state.pair.tasks[at], state.pair.depth[at]);

        let (branchings, cuts) = match self.plan.recursion {
            Recursion::Unroll(branchings) => (branchings, self.plan.symbols),
            Recursion::Pair(_)
            | Recursion::EveryCall
            | Recursion::Outermost
            | Recursion::Separate
            | Recursion::Stacked => (USUAL_BRANCHINGS, true),
        };
        let allowed =
            (u64::from(branchings) * CALLS_PER_BRANCHING).saturating_sub(state.progress.calls);
        let driver = Driver::of_side(self.code, side, allowed).pausing(cuts);
        let stop = driver.advance(self.solver, state);
        state.progress.calls += stop.calls;
        let steps = STEPS_PER_RUN + stop.calls / CALLS_PER_STEP;
        self.solver.budget.charge(steps);
        match stop.event {
            Event::Settled => {}
            Event::Paused => self.pause(state, side)?,
            Event::Forked(mut other, _) if state.progress.repeats < branchings => {
                other.progress.calls = state.progress.calls;
                let place = match state.pair.tasks[at].phase {
                    Phase::Runs { place, .. } => place,
                    Phase::Calls { .. } | Phase::Acts | Phase::Returns | Phase::Out => IN_CHAIN,
                };
                // An action that was being taken apart may have more to it on either path.
                for task in [&mut state.pair.tasks[at], &mut other.pair.tasks[at]] {
                    if task.phase == Phase::Acts {
                        task.phase = Phase::Calls { tail: false };
                    }
                }
                state.progress.note_branch(place, true);
                other.progress.note_branch(place, false);
                self.running.push(*other);
            }
            Event::Forked(..) | Event::OutOfFuel => return Err(Failure::Unbounded),
            Event::Stuck => return Ok(false),
        }
        Ok(true)
    }

    fn pause(&mut self, state: &mut State, side: Side) -> Explored {
        let at = side.index();
        if state.pair.tasks[at].throws() {
            state.pair.tasks[at].stack = Value::Unit;
        }
        let (active, task) = (&mut state.progress.sides[at].active, &state.pair.tasks[at]);
        let recurrence = active.recurrence(self.code, task, state.pair.depth[at]);
        let recurrence = recurrence.or(self.is_on_cycle(task).then_some(Recurrence::Nested));
        if self.call_function(state, side)?.is_some()
            || recurrence.is_none()
            || state.has_exited(side)
            || self.look_ahead(state, side)
        {
            return Ok(());
        }
        if self.note_recursion(&state.pair.tasks[at], &state.progress.sides[at].active) {
            return Err(Failure::NewRecursion);
        }
        let (rate, recurrence) = match self.plan.recursion {
            Recursion::Unroll(_) => return Ok(()),
            Recursion::Pair(rates) => (rates[at], recurrence),
            Recursion::EveryCall | Recursion::Outermost | Recursion::Separate => (1, recurrence),
            Recursion::Stacked => (1, Some(Recurrence::Loop)),
        };
        let progress = &mut state.progress.sides[at];
        progress.recursions += 1;
        progress.held = recurrence.filter(|_| progress.recursions >= rate);
        Ok(())
    }

    /// Whether the task's call is to be cut even if it is the first of its function.
    fn is_on_cycle(&self, task: &Task) -> bool {
        let known = self.library.as_deref().zip(callee(task));
        self.plan.recursion == Recursion::EveryCall
            && known.is_some_and(|(library, function)| library.on_cycles.contains(&function))
    }

    /// Takes note of a call that has to be cut. True if earlier calls have to be looked at again.
    fn note_recursion(&mut self, task: &Task, active: &Activations) -> bool {
        let Some(library) = &mut self.library else {
            return false;
        };
        let known = library.on_cycles.len();
        if self.plan.recursion == Recursion::EveryCall {
            let cycle = active
                .functions()
                .skip_while(|&it| Some(it) != callee(task));
            library.on_cycles.extend(cycle);
        }
        library.note_recursive(task) || library.on_cycles.len() > known
    }

    /// Makes the call that a side has paused at, if it returns soon and on one path.
    pub(super) fn look_ahead(&mut self, state: &mut State, side: Side) -> bool {
        if self.code.has_control {
            return false;
        }
        let (mut pair, at) = (state.pair.clone(), side.index());
        let stack = std::mem::replace(
            &mut pair.tasks[at].stack,
            Value::node(Tag::Caller, Vec::new()),
        );
        let Stop { event, .. } =
            Driver::of_side(self.code, side, LOOKAHEAD).advance(self.solver, &mut pair);
        let returns = matches!(event, Event::Settled) && pair.tasks[at].phase == Phase::Returns;
        if returns {
            pair.tasks[at] = Task::resume(stack, std::mem::take(&mut pair.tasks[at].value));
            state.pair = pair;
        }
        returns
    }

    fn end_turn(&mut self, mut state: State) -> Explored {
        let held = state.progress.sides.each_ref().map(|side| side.held);
        for task in state
            .pair
            .tasks
            .iter_mut()
            .filter(|task| task.is_busy() && !task.throws())
        {
            task.phase = Phase::Calls { tail: false };
        }
        if self.plan.recursion == Recursion::EveryCall && held[0].is_some() != held[1].is_some() {
            // Mostly a path that only a lemma rules out, and to follow it would square the shapes.
            self.forbid(&state, "only one side makes a recursive call")
        } else if held.contains(&Some(Recurrence::Nested)) {
            self.call_procedure(state)
        } else if held.contains(&Some(Recurrence::Loop)) {
            state.footprint.stage = Stage::Running;
            self.reach(&state)
        } else if Side::BOTH.iter().any(|&side| state.has_exited(side)) {
            self.leave_procedure(state)
        } else {
            self.compare(&state)
        }
    }

    /// The side that alone has run since the last shape, if the other is watched and may yet act.
    pub(super) fn runs_alone(&self, state: &State) -> Option<Side> {
        Side::BOTH.into_iter().find(|side| {
            let other = side.other().index();
            !state.progress.sides[other].moved
                && self.watched[other]
                && !state.pair.tasks[other].is_out()
        })
    }
}
