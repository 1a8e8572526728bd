//! What becomes of a trace that only one term has: it is weighed, replayed and reported.

use dashu_int::IBig;

use super::concrete;
use super::search::Search;
use super::state::{Size, State};
use super::weight::{has_none_below, integers};
use crate::logic::{Cond, Model, Term};
use crate::model::{Side, Witness};
use crate::witness::confirm;

/// The symbolic machine has already seen each turn end, so the replay needs no real limit.
const REPLAY_STEPS: u64 = 1 << 34;

impl Search<'_> {
    /// Weighs a trace that only `side` has, and replays it if it is the best so far.
    pub(super) fn consider(&mut self, state: &State, side: Side) {
        if self.is_beaten(&(state.length(), state.settled_weight.clone())) || self.is_satisfied() {
            return;
        }
        let settled = state.settled.iter().flat_map(|conds| conds.iter());
        let conds: Vec<Cond> = settled
            .chain(state.position.pair.path.conds())
            .copied()
            .collect();
        let ceiling = self.ceiling(state.length());
        if ceiling.is_some_and(|ceiling| has_none_below(&self.solver, &conds, ceiling)) {
            return;
        }
        let Some(least) = self.weigher.least(&mut self.solver, &conds) else {
            return;
        };
        let bound = (state.length(), least.bound);
        if self.is_beaten(&bound) {
            return;
        }
        let Some(model) = least.model else {
            return self.pass_over(bound, "Z3 could not decide a path");
        };
        self.replay(state, side, &model);
        if self.program.interface.is_some()
            && !(self.is_beaten(&bound) || self.is_satisfied())
            && let Some(model) = self.with_characters(conds, &model)
        {
            self.replay(state, side, &model);
        }
        self.pass_over(
            bound,
            "a trace that seemed to separate the terms did not replay",
        );
    }

    /// Another model, with as many of its integers from 0 to 255 as the conditions allow. Any of them
    /// may be the code of a character, for which -1 is as light as 1 but makes no witness.
    fn with_characters(&mut self, mut conds: Vec<Cond>, first: &Model) -> Option<Model> {
        let (mut free, mut found) = (integers(&conds), None);
        let is_stray =
            |model: &Model, n: &Term| (model.number(n)).is_some_and(|n| u8::try_from(n).is_err());
        let largest = Term::from(IBig::from(u8::MAX));
        while let Some(at) =
            (free.iter()).position(|n| is_stray(found.as_ref().unwrap_or(first), n))
        {
            self.solver.budget.check().ok()?;
            let (n, known) = (free.swap_remove(at), conds.len());
            conds.extend([Cond::non_negative(&n), Cond::at_most(&n, &largest)]);
            match (self.weigher.least(&mut self.solver, &conds)).and_then(|it| it.model) {
                Some(model) => found = Some(model),
                None => conds.truncate(known),
            }
        }
        found
    }

    /// Whether any witness will do, and there is one.
    pub(super) fn is_satisfied(&self) -> bool {
        self.first && self.best.is_some()
    }

    pub(super) fn is_beaten(&self, size: &Size) -> bool {
        self.best.as_ref().is_some_and(|(best, _)| best <= size)
    }

    /// Reports an instance of a trace that only `side` has, if it replays and is the best so far.
    pub(super) fn replay(&mut self, state: &State, side: Side, model: &Model) {
        let confirmed = |trace| {
            confirm(
                self.program,
                self.asked,
                side,
                trace,
                state.diverges_at,
                REPLAY_STEPS,
            )
        };
        let Some(witness) = concrete::trace(self.code, &state.position, model).and_then(confirmed)
        else {
            return;
        };
        self.offer(witness);
    }

    /// Reports a witness that has been checked, if it is the best so far.
    pub(super) fn offer(&mut self, witness: Witness) {
        let size = witness.size();
        tracing::debug!(actions = %size.0, weight = %size.1, "found a witness");
        if (self.best.as_ref()).is_some_and(|(_, best)| best.size() <= size) {
            return;
        }
        // No position is ever so long that the difference would matter.
        let own = (
            usize::try_from(&size.0).unwrap_or(usize::MAX),
            size.1.clone(),
        );
        if (self.report)(witness.clone()) {
            self.far.improve(size);
            self.best = Some((own, witness));
        } else {
            self.pass_over(own, "a separating trace was turned down");
        }
    }
}
