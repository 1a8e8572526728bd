//! Witnesses too long to walk to, which `family` finds, and its proof that a witness is the least.

use super::search::{STEP_WORK, Search};
use crate::family::{Size, Witnesses, merge};
use crate::lts::Code;
use crate::model::{Method, Question, Witness};
use crate::witness::confirm_folded;

/// A witness is worth a lower bound once so many families have failed to beat it.
const FAMILIES_BEFORE_BOUND: u32 = 40;
/// Families can take seconds at a stretch. Given a witness of up to this many actions that the rest
/// of the search has come to by itself, they wait until that has done this much work.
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

    /// Whether anything is left to try, given that there is a witness or that there is none.
    pub fn has_work(&self, has_witness: bool) -> bool {
        !self.witnesses.has_ended() || has_witness && self.is_least.is_none()
    }

    /// Takes note of a better witness.
    pub fn improve(&mut self, size: Size) {
        (self.best, self.families, self.is_least) = (Some(size), 0, None);
    }
}

impl Search<'_> {
    /// Whether families are worth any work now.
    pub(super) fn has_families(&self) -> bool {
        let is_short = |((length, _), witness): &((usize, _), Witness)| {
            *length <= SHORT_WITNESS && witness.folded.is_none()
        };
        let waits = self.best.as_ref().is_some_and(is_short)
            && self.has_positions()
            && self.work < WORK_ON_SHORT_WITNESS;
        // The search without views only serves another, which has families of its own.
        let is_wanted = self.asked == self.question && self.solver.budget.allows(Method::Families);
        is_wanted && !waits && self.far.has_work(self.best.is_some())
    }

    /// Tries one more family, or a lower bound.
    pub(super) fn look_far(&mut self) {
        let (budget, far) = (&self.solver.budget, &mut self.far);
        let (witnesses, best) = (&mut far.witnesses, far.best.as_ref());
        let is_due = far.families >= FAMILIES_BEFORE_BOUND || witnesses.has_ended();
        if let Some(size) = best.filter(|_| is_due && far.is_least.is_none()) {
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
            witness.folded.iter_mut().for_each(merge);
            self.offer(witness);
        }
    }
}
