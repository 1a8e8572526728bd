//! Turns that recurse for long. Each gets a little more at a time, so that an endless one starves
//! no other, and now and then the prover is asked whether it really is endless.

use std::collections::BTreeMap;
use std::rc::{Rc, Weak};

use super::search::{STEP_WORK, Search};
use super::state::State;
use super::weight::{Weigher, has_none_below};
use crate::logic::{Cond, Path, Sort, Term};
use crate::lts::{Event, Task, calls_itself};
use crate::model::Side;

/// A turn gets this many more calls each time that it comes up, until it has come up `MOST_EFFORT` times.
const CALLS_PER_EFFORT: u64 = 2_000;
const MOST_EFFORT: u64 = 100;
/// A deeper stack than this is given up before it fills the memory.
const DEEPEST_STACK: i64 = 1_000_000;
/// An instance that is still running after this many calls is worth a proof of divergence.
const PROBE_CALLS: u64 = 20_000;
/// The work that an attempt at such a proof is reckoned at.
const ATTEMPT_WORK: u64 = 100 * STEP_WORK;
/// After this many failures to prove divergence, each further attempt waits for half as much work again.
const FREE_ATTEMPTS: u64 = 2;
/// After a vain look for a call that repeats, the next waits for this much work, which far outweighs it.
const WORK_BETWEEN_LOOKS: u64 = 2_000 * STEP_WORK;

#[derive(Default)]
pub struct Deep {
    /// Each turn with the effort spent on it, least effort on the shortest trace first.
    turns: BTreeMap<(u64, u64), (State, u64)>,
    pushed: u64,
    failed_attempts: u64,
    next_attempt: u64,
    next_probe: u64,
    next_look: u64,
    /// Probes need the lightest values even when any witness will do.
    weigher: Weigher,
}

impl Deep {
    pub fn is_empty(&self) -> bool {
        self.turns.is_empty()
    }

    pub fn take(&mut self) -> impl Iterator<Item = State> + use<> {
        std::mem::take(&mut self.turns)
            .into_values()
            .map(|(state, _)| state)
    }

    /// Drops every path of the turn with this start.
    pub fn close(&mut self, start: &Weak<State>) {
        let is_closed = |own: &Rc<State>| Rc::as_ptr(own) == start.as_ptr();
        self.turns
            .retain(|_, (state, _)| !state.start.as_ref().is_some_and(is_closed));
    }

    pub fn push(&mut self, state: State, effort: u64) {
        self.pushed += 1;
        self.turns.insert(
            ((effort + 1) * (state.length() as u64 + 1), self.pushed),
            (state, effort),
        );
    }
}

impl Search<'_> {
    /// Takes the turn that has had the least effort a little further.
    pub(super) fn deepen(&mut self) {
        let Some((_, (mut state, effort))) = self.deep.turns.pop_first() else {
            return;
        };
        if !self.keep_improvements(&mut state) {
            return;
        }
        // Long paths make for slow queries.
        self.work += state.position.pair.path.conds().len() as u64 * STEP_WORK / 4;
        let stop = self.advance(&mut state, CALLS_PER_EFFORT * (effort + 1).min(MOST_EFFORT));
        match stop.event {
            Event::Settled => self.reply(&state),
            Event::Stuck => self.abandon_stuck(&state),
            Event::Forked(other, _) => {
                if self.deep.pushed >= self.deep.next_probe {
                    self.deep.next_probe = self.deep.pushed * 3 / 2 + 2;
                    self.probe(state.clone());
                    self.probe(State::clone(&other));
                }
                self.deep.push(state, effort + 1);
                self.deep.push(*other, effort + 1);
            }
            Event::OutOfFuel | Event::Paused => {
                if self.cut_off_if_endless(&mut state, stop.side)
                    || state.position.pair.depth[stop.side.index()] < DEEPEST_STACK
                {
                    self.deep.push(state, effort + 1);
                } else {
                    self.abandon(&state, "a recursion went too deep");
                }
            }
        }
    }

    /// Narrows the path to what could still beat the best witness, which tends to make a recursion
    /// finite. False if nothing could.
    fn keep_improvements(&mut self, state: &mut State) -> bool {
        if self.best.is_none() {
            return true;
        }
        if !self.may_improve(state, &state.settled_weight) {
            return false;
        }
        if let Some(weight) = self.ceiling(state.least_length(self.code, self.question)) {
            let (path, most) = (&state.position.pair.path, weight - &state.settled_weight);
            if has_none_below(&self.solver, path.conds(), &most) {
                return false;
            }
            let most = Term::from(most);
            let integers = path.vars().filter(|var| var.sort() == Sort::Int);
            let light = integers
                .flat_map(|var| [Term::from(var), -&Term::from(var)])
                .map(|size| Cond::less(&size, &most));
            let Some(path) = self.solver.assume(path, Cond::all(light)) else {
                return false;
            };
            state.position.pair.path = path;
        }
        let least = self
            .weigher
            .least(&mut self.solver, state.position.pair.path.conds());
        least.is_some_and(|least| self.may_improve(state, &(&state.settled_weight + least.bound)))
    }

    /// Runs the lightest instance of a turn that keeps forking. If the instance diverges, the turn
    /// would never get to the end of it.
    fn probe(&mut self, mut state: State) {
        let pair = &mut state.position.pair;
        let least = self.deep.weigher.least(&mut self.solver, pair.path.conds());
        let Some(model) = least.and_then(|least| least.model) else {
            return;
        };
        let mut conds = pair.path.conds().to_vec();
        for var in pair.path.vars().filter(|var| var.sort() == Sort::Int) {
            let value = model.get(var).cloned().unwrap_or_default();
            conds.push(Cond::equal(&var.into(), &value));
        }
        pair.path = Path::new(Cond::all(conds).conjuncts(), Some(model));
        // Each side may be cut off, and then the turn has to settle.
        for _ in 0..=Side::BOTH.len() {
            let stop = self.advance(&mut state, PROBE_CALLS);
            match stop.event {
                Event::Settled => return self.reply(&state),
                Event::OutOfFuel if self.cut_off_if_endless(&mut state, stop.side) => {}
                _ => return,
            }
        }
    }

    /// Takes a side out if it is shown to diverge on the whole path.
    pub(super) fn cut_off_if_endless(&mut self, state: &mut State, side: Side) -> bool {
        let is_endless = self.is_seen_to_repeat(state, side) || self.is_proved_endless(state, side);
        if is_endless {
            state.position.pair.tasks[side.index()] = Task::default();
            state.diverges_at = Some(state.length());
        }
        is_endless
    }

    fn is_seen_to_repeat(&mut self, state: &State, side: Side) -> bool {
        if self.work < self.deep.next_look {
            return false;
        }
        let is_seen = calls_itself(self.code, &mut self.solver, &state.position.pair, side);
        if !is_seen {
            self.deep.next_look = self.work + WORK_BETWEEN_LOOKS;
        }
        is_seen
    }

    fn is_proved_endless(&mut self, state: &State, side: Side) -> bool {
        if self.deep.failed_attempts > FREE_ATTEMPTS && self.work < self.deep.next_attempt {
            return false;
        }
        let position = &state.position;
        self.work += ATTEMPT_WORK;
        if !(self.prover.diverges)(
            self.code,
            &self.solver,
            &position.pair,
            side,
            position.unknowns,
        ) {
            self.deep.failed_attempts += 1;
            self.deep.next_attempt = self.work * 3 / 2;
            return false;
        }
        true
    }
}
