//! Turns with endless paths that can beat the witness only by their own action. The prover is asked
//! about each as a whole, while the deepening goes on.

use std::rc::{Rc, Weak};

use dashu_int::IBig;

use super::search::Search;
use super::state::{Size, State};
use crate::lts::{Attempt, LastTurn};

/// The prover gets this many steps for each of the search's.
const PROVER_SHARE: u64 = 2;
/// The search has this many steps to itself at first. Most that end at all need fewer.
const HEAD_START: u64 = 50_000;
/// The search's work that counts as a step, beside the steps of its solver.
const WORK_PER_STEP: u64 = 4;

#[derive(Default)]
pub struct LastTurns<'a> {
    /// The start of each deep turn. It lives as long as any of its paths is waiting.
    starts: Vec<Weak<State>>,
    /// The witness that the first `tried` of them have been tried against.
    against: Option<Size>,
    tried: usize,
    attempt: Option<(Weak<State>, Attempt<'a>)>,
    /// The effort at which the prover's turn comes again.
    due: u64,
}

impl LastTurns<'_> {
    /// Takes note of a turn that has gone deep. Its paths are to hold on to the result.
    pub fn begin(&mut self, start: State) -> Rc<State> {
        let start = Rc::new(start);
        self.starts.push(Rc::downgrade(&start));
        start
    }
}

impl<'a> Search<'a> {
    /// Lets the prover work on a last turn, if it is due.
    pub(super) fn settle_last_turn(&mut self) {
        let (before, best) = (self.effort(), self.best.as_ref().map(|best| &best.0));
        let turns = &mut self.last_turns;
        if turns.against.as_ref() != best {
            (turns.against, turns.tried, turns.attempt) = (best.cloned(), 0, None);
            turns.due = turns.due.max(before + HEAD_START);
        }
        if before < turns.due {
            return;
        }
        let open = (turns.attempt.take()).filter(|(start, _)| start.strong_count() > 0);
        let Some((start, mut attempt)) = open.or_else(|| self.next_attempt()) else {
            return;
        };
        match attempt() {
            None => self.last_turns.attempt = Some((start, attempt)),
            Some(true) => self.deep.close(&start),
            Some(false) => {}
        }
        let after = self.effort();
        self.last_turns.due = after + (after - before) / PROVER_SHARE;
    }

    fn effort(&self) -> u64 {
        self.solver.budget.steps() + self.work / WORK_PER_STEP
    }

    fn next_attempt(&mut self) -> Option<(Weak<State>, Attempt<'a>)> {
        loop {
            let start = self.last_turns.starts.get(self.last_turns.tried)?.clone();
            self.last_turns.tried += 1;
            if let Some(turn) = start.upgrade().and_then(|start| self.as_last_turn(&start)) {
                let budget = self.solver.budget.clone();
                let attempt = (self.prover.agrees)(self.code, self.question, turn, budget);
                return Some((start, attempt));
            }
        }
    }

    /// `None` if a trace that goes on after the turn's action could still beat the witness.
    fn as_last_turn(&self, start: &State) -> Option<LastTurn> {
        let (length, weight) = &self.best.as_ref()?.0;
        let (own, left) = (start.length() + 1, weight - &start.settled_weight);
        let ceiling = match left > IBig::ZERO {
            true if own == *length => Some(left),
            false if own + 2 == *length => None,
            _ => return None,
        };
        Some(LastTurn {
            pair: start.position.pair.clone(),
            variables: start.position.unknowns,
            ceiling,
        })
    }
}
