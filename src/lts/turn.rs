//! The driver of P's turn, through which the refuter, the prover and the explorer run the machine.
//!
//! Each keeps a state of its own around a [`super::Pair`], and that state is copied when a path forks.

use std::collections::VecDeque;

use super::{Code, Event, Host};
use crate::logic::Solver;
use crate::model::{Question, Side};

/// Which terms run, and for how long at a time.
#[derive(Clone, Copy)]
pub struct Driver<'a> {
    code: &'a Code,
    leader: Side,
    follower: Follower,
    /// The calls that each side may make.
    calls: u64,
    pauses: bool,
}

/// When the other side runs, once the leader has settled.
#[derive(Clone, Copy)]
enum Follower {
    Never,
    /// Where the only watched side diverges, there is no trace to match.
    IfLeaderActs,
    Always,
}

/// Where a path has got to.
pub struct Stop<S> {
    pub event: Event<S>,
    /// The side that ran last.
    pub side: Side,
    /// The calls made.
    pub calls: u64,
}

impl<'a> Driver<'a> {
    /// Runs one side alone.
    pub fn of_side(code: &'a Code, leader: Side, calls: u64) -> Self {
        Self {
            code,
            leader,
            follower: Follower::Never,
            calls,
            pauses: false,
        }
    }

    /// Runs both sides, as far as the question needs.
    pub fn of_pair(code: &'a Code, question: Question, calls: u64) -> Self {
        let (leader, follower) = match Side::BOTH.map(|side| question.watches(side)) {
            [true, true] => (Side::Left, Follower::Always),
            [true, false] => (Side::Left, Follower::IfLeaderActs),
            [false, _] => (Side::Right, Follower::IfLeaderActs),
        };
        Self {
            follower,
            ..Self::of_side(code, leader, calls)
        }
    }

    /// Whether to stop before each call of a closure, and before each throw.
    pub fn pausing(self, pauses: bool) -> Self {
        Self { pauses, ..self }
    }

    /// Follows one path until the sides settle, or until anything else happens.
    pub fn advance<S: Host>(self, solver: &mut Solver, state: &mut S) -> Stop<S> {
        let (mut side, mut calls) = (self.leader, 0);
        loop {
            let mut fuel = self.calls;
            let event = self.code.run(solver, state, side, &mut fuel, self.pauses);
            calls += self.calls - fuel;
            let follows = match self.follower {
                Follower::Never => false,
                Follower::IfLeaderActs => !state.as_mut().tasks[side.index()].is_out(),
                Follower::Always => true,
            };
            if !(follows && side == self.leader && matches!(event, Event::Settled)) {
                return Stop { event, side, calls };
            }
            side = side.other();
        }
    }
}

/// All the paths of a turn, those with the fewest forks first.
pub struct Paths<S> {
    waiting: VecDeque<(S, u64)>,
    most_forks: u64,
    paths_left: usize,
    /// The forks and the calls made so far.
    pub forks: u64,
    pub calls: u64,
}

/// A path that has been followed as far as it will be.
pub struct Leaf<S> {
    pub state: S,
    pub forks: u64,
    /// At [`Event::Forked`], a limit was reached, and the state is as it was before the fork.
    pub event: Event<S>,
}

impl<S: Host> Paths<S> {
    /// The paths from a state, none with more than `most_forks` forks and at most `most_paths` in all.
    pub fn new(state: S, most_forks: u64, most_paths: usize) -> Self {
        Self {
            waiting: VecDeque::from([(state, 0)]),
            most_forks,
            paths_left: most_paths - 1,
            forks: 0,
            calls: 0,
        }
    }

    /// The next leaf. Between them, the leaves cover the first state's path.
    pub fn next(&mut self, driver: Driver, solver: &mut Solver) -> Option<Leaf<S>> {
        loop {
            let (mut state, forks) = self.waiting.pop_front()?;
            let Stop {
                mut event, calls, ..
            } = driver.advance(solver, &mut state);
            self.calls += calls;
            let may_fork =
                forks < self.most_forks && self.paths_left > 0 && solver.budget.check().is_ok();
            if may_fork && let Event::Forked(other, _) = event {
                (self.forks, self.paths_left) = (self.forks + 1, self.paths_left - 1);
                self.waiting
                    .extend([(state, forks + 1), (*other, forks + 1)]);
                continue;
            }
            if let Event::Forked(other, before) = &mut event {
                std::mem::swap(&mut state, other);
                before.restore(state.as_mut());
            }
            return Some(Leaf {
                state,
                forks,
                event,
            });
        }
    }

    /// Goes on with a leaf that ran out of fuel, before any other path.
    pub fn resume(&mut self, leaf: Leaf<S>) {
        self.waiting.push_front((leaf.state, leaf.forks));
    }
}
