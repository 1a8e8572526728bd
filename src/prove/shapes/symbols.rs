//! Calls of total functions, which give terms and do not fork the path.

use super::state::State;
use super::{Explored, Explorer, Failure};
use crate::logic::Split;
use crate::model::Side;
use crate::prove::functions::{Invocation, Status};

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
        if !self
            .library
            .as_ref()
            .is_some_and(|library| library.is_recursive(task))
        {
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
                summary.apply(&call, &mut state.pair, side);
                return Ok(Some(Called::Returned));
            }
            Split::Decided(false) => {}
            Split::Both { holds, fails } => {
                let mut within = state.clone();
                (within.pair.path, state.pair.path) = (holds, fails);
                summary.apply(&call, &mut within.pair, side);
                self.running.push(within);
            }
        }
        Ok(None)
    }
}
