//! Calls of total functions, which give terms and do not fork the path.

use super::state::State;
use super::{Explored, Explorer, Failure};
use crate::logic::Split;
use crate::model::Side;
use crate::prove::functions::{Invocation, Library, Status, Summary};
use crate::prove::plan::Recursion;

/// What became of a call that needs no cut.
#[derive(PartialEq, Eq)]
pub enum Called {
    Returned,
    /// It is yet to be made, and leads to no call like itself.
    Finite,
}

impl Explorer<'_> {
    /// Makes the side's next call in one step, where the library can. Outside the function's domain,
    /// the state is left to the other rules.
    pub(super) fn call_function(
        &mut self,
        state: &mut State,
        side: Side,
    ) -> Explored<Option<Called>> {
        let task = &state.pair.tasks[side.index()];
        let active = &state.progress.sides[side.index()].active;
        let is_wanted = |library: &Library| {
            library.is_recursive(task)
                && (self.plan.recursion != Recursion::Outermost || library.is_inner(task, active))
        };
        if !self.library.as_deref().is_some_and(is_wanted) {
            return Ok(None);
        }
        if self.look_ahead(state, side) {
            return Ok(Some(Called::Returned));
        }
        let (Some(library), Some(call)) = (
            &mut self.library,
            Invocation::new(self.code, &state.pair, side),
        ) else {
            return Ok(None);
        };
        let known = library.count_recursive();
        let summary = match library.status(self.code, self.solver, &call)? {
            _ if library.count_recursive() > known => return Err(Failure::NewRecursion),
            Status::Symbols(summary) => summary,
            Status::Finite => return Ok(Some(Called::Finite)),
            Status::Opaque => return Ok(None),
        };
        match self.solver.split(&state.pair.path, summary.domain(&call)) {
            Split::Decided(true) => {
                self.end_call(state, side, &summary, &call);
                return Ok(Some(Called::Returned));
            }
            Split::Decided(false) => {}
            Split::Both { holds, fails } => {
                let mut within = state.clone();
                (within.pair.path, state.pair.path) = (holds, fails);
                self.end_call(&mut within, side, &summary, &call);
                self.running.push(within);
            }
        }
        Ok(None)
    }

    /// Ends a call that is within its function's domain. If it may raise or return, the path splits.
    fn end_call(&mut self, state: &mut State, side: Side, summary: &Summary, call: &Invocation) {
        let raises = match self.solver.split(&state.pair.path, summary.raises(call)) {
            Split::Decided(raises) => raises,
            Split::Both { holds, fails } => {
                let mut raising = state.clone();
                (raising.pair.path, state.pair.path) = (holds, fails);
                summary.apply(call, true, &mut raising.pair, side);
                self.running.push(raising);
                false
            }
        };
        summary.apply(call, raises, &mut state.pair, side);
    }
}
