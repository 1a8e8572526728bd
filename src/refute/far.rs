//! Witnesses too long to walk to, which `family` finds, and its proof that a witness is the least.

use super::search::{STEP_WORK, Search};
use crate::family::{Size, Witnesses, merge};
use crate::lts::Code;
use crate::model::{Method, Question};
use crate::witness::confirm_folded;

/// A witness is worth a lower bound once so many families have failed to beat it.
const FAMILIES_BEFORE_BOUND: u32 = 40;
/// A lower bound can take seconds. Given a witness of up to this many actions that the rest of the
/// search has come to by itself, it waits until that has done this much work.
const SHORT_WITNESS: usize = 1_000;
const WORK_ON_SHORT_WITNESS: u64 = 30_000 * STEP_WORK;

pub struct Far<'a> {
    witnesses: Witnesses<'a>,
    /// The size of the best witness at the last look, and the families tried since it was found.
    best: Option<Size>,
    families: u32,
    /// Whether that was shown to be the least size, once it has been tried.
    is_least: Option<bool>,
}

impl<'a> Far<'a> {
    pub fn new(code: &'a Code, question: Question) -> Self {
        Self {
            witnesses: Witnesses::new(code, question),
            best: None,
            families: 0,
            is_least: None,
        }
    }

    /// Whether the best witness was shown to be minimal.
    pub fn has_least(&self) -> bool {
        self.is_least == Some(true)
    }

    /// Takes note of a better witness.
    pub fn improve(&mut self, size: Size) {
        (self.best, self.families, self.is_least) = (Some(size), 0, None);
    }
}

impl Search<'_> {
    /// Whether there is a family to try, or a lower bound.
    pub(super) fn has_families(&self) -> bool {
        // The search without views only serves another, which has families of its own.
        let is_wanted = self.asked == self.question && self.solver.budget.allows(Method::Families);
        is_wanted
            && self.code.boundary.is_plain()
            && (!self.far.witnesses.has_ended() || self.is_bound_due())
    }

    /// Whether the best witness is one that the rest of the search is likely to settle by itself.
    pub(super) fn has_short_witness(&self) -> bool {
        let best = self.best.as_ref();
        best.is_some_and(|((length, _), witness)| {
            *length <= SHORT_WITNESS && witness.folded.is_none()
        })
    }

    fn is_bound_due(&self) -> bool {
        let far = &self.far;
        let waits =
            self.has_short_witness() && self.has_positions() && self.work < WORK_ON_SHORT_WITNESS;
        let is_stable = far.families >= FAMILIES_BEFORE_BOUND || far.witnesses.has_ended();
        far.best.is_some() && far.is_least.is_none() && is_stable && !waits
    }

    /// Tries one more family, or a lower bound.
    pub(super) fn look_far(&mut self) {
        let is_due = self.is_bound_due();
        let (budget, far) = (&self.solver.budget, &mut self.far);
        let (witnesses, best) = (&mut far.witnesses, far.best.as_ref());
        if let Some(size) = best.filter(|_| is_due) {
            far.is_least = Some(witnesses.bounds.exclude_smaller(budget, size));
            return tracing::debug!(far.is_least, "tried a lower bound");
        }
        far.families += 1;
        let Some(it) = witnesses.advance(budget, best, self.first) else {
            return;
        };
        let (program, question) = (self.program, self.question);
        let confirmed =
            confirm_folded(program, question, it.side, it.assignment, it.folded, budget);
        if let Some(mut witness) = confirmed {
            // One in which nothing repeats is a witness like any other.
            witness.folded.take_if(|it| it.obligations.is_empty());
            witness.folded.iter_mut().for_each(merge);
            self.offer(witness);
        }
    }
}
