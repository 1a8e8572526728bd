//! A second search, in which O need not keep to its view.
//!
//! Visibility only takes moves away from O, so each witness is one without it too. That search can
//! leave out more moves, since no name carries a view with it. If it finds nothing smaller than a
//! witness that does keep to its view, that witness is minimal.

use super::search::{STEP_WORK, Search};
use crate::model::{Contexts, Question, Witness};

/// The first attempt waits for this much work.
const FIRST_WORK: u64 = 2_000 * STEP_WORK;
/// Each attempt starts afresh, once the main search has done this many times as much work again.
const GROWTH: u64 = 3;

#[derive(Default)]
pub struct Unsighted {
    /// The work at which the next attempt is due.
    due: u64,
    /// Whether one has shown the best witness to be minimal.
    pub has_least: bool,
}

impl Search<'_> {
    /// Runs the second search, if it is due, for as much work as this one has done.
    pub(super) fn search_without_views(&mut self) {
        let contexts = match self.question.contexts {
            Contexts::Gosc => Contexts::Hosc,
            Contexts::Gos => Contexts::Hos,
            Contexts::Hosc | Contexts::Hos => return,
        };
        // With less work than this it could not get as far as the witness.
        let rounds = self.best.as_ref().map_or(0, |((length, _), _)| length / 2);
        let needed = STEP_WORK.saturating_mul(rounds as u64);
        if self.work < FIRST_WORK.max(needed).max(self.unsighted.due) {
            return;
        }
        let mut last = None;
        let mut keep = |witness: Witness| {
            last = Some(witness);
            true
        };
        let question = Question {
            contexts,
            ..self.question
        };
        let budget = self.solver.budget.clone();
        let mut search = Search::new(
            self.program,
            self.code,
            question,
            false,
            budget,
            self.prover,
            &mut keep,
        );
        (search.asked, search.most_work) = (self.question, self.work);
        search.best = self.best.clone();
        search.run();
        self.unsighted.due = if search.has_seen_all() {
            self.work.saturating_mul(GROWTH)
        } else {
            // What it passed over, such as a trace that the views forbid, it would pass over again.
            u64::MAX
        };
        drop(search);
        if let Some(mut witness) = last {
            let (is_least, size) = (std::mem::take(&mut witness.minimal), witness.size());
            self.offer(witness);
            let is_taken = (self.best.as_ref()).is_some_and(|(_, best)| best.size() == size);
            self.unsighted.has_least = is_least && is_taken;
        }
    }
}
