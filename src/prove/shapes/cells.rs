//! Shared cells in the prover's states. Between moves a footprint has their names and no contents.

use super::state::State;
use super::{Explored, Explorer, Failure};
use crate::logic::{Cond, Term};
use crate::lts::{SharedCell, Value};

/// Within a turn, a shape keeps this many shared cells in which the terms agree. A loop over O's
/// cells would otherwise add one in each round.
const CELLS_KEPT: usize = 3;
/// With more than this many in which they differ, the plan is given up.
const MOST_CELLS: usize = 8;

impl Explorer<'_> {
    /// The shared cells of the turn so far, for its shape. One that is left out will be read as if
    /// O had just written it.
    pub(super) fn cells_to_keep(&self, state: &State) -> Explored<Vec<SharedCell>> {
        let (boundary, mut cells) = (&self.code.boundary, state.pair.heap.shared.clone());
        let is_settled = |cell: &SharedCell| {
            let ty = cell.name.as_name().and_then(|(ty, _)| boundary.content(ty));
            let is_data =
                ty.is_some_and(|ty| !boundary.has_functions(ty) && !boundary.has_abstract_values);
            let is_alone = state.pair.tasks.iter().any(|task| task.is_out());
            is_data && (is_alone || cell.contents[0] == cell.contents[1])
        };
        while cells.len() > CELLS_KEPT
            && let Some(oldest) = cells.iter().position(is_settled)
        {
            cells.remove(oldest);
        }
        if cells.len() > MOST_CELLS {
            Err(Failure::Unbounded)
        } else {
            Ok(cells)
        }
    }

    /// Tells the path that a term's distinct cells have distinct names, so that no invariant has to.
    pub(super) fn keep_cells_apart(&mut self, state: &mut State) -> bool {
        if !self.code.boundary.has_cells {
            return true;
        }
        let heap = &state.pair.heap;
        let name = |loc| {
            let identity = heap.shared_name(loc).and_then(Value::identity)?;
            Some((
                self.code
                    .side_of(self.code.function_number(heap.cell(loc).origin)),
                identity,
            ))
        };
        let names: Vec<(_, &Term)> = heap.locations().filter_map(name).collect();
        let apart = names.iter().enumerate().flat_map(|(at, (side, own))| {
            let earlier = names[..at].iter().filter(move |other| other.0 == *side);
            earlier.map(move |other| !Cond::equal(own, other.1))
        });
        let path = self.solver.assume(&state.pair.path, Cond::all(apart));
        path.map(|path| state.pair.path = path).is_some()
    }
}
