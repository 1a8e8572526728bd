//! Shared cells in the prover's states. Between moves a footprint has their names and no contents.

use super::state::State;
use super::{Explored, Explorer, Failure};
use crate::logic::Cond;
use crate::lts::{Loc, SharedCell, Value, equal};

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
        let agree = |[left, right]: &[Value; 2]| {
            equal(boundary, &state.pair.heap, left, right) == Some(Cond::TRUE)
        };
        let is_settled = |cell: &SharedCell| {
            let ty = boundary.content_of(&cell.name);
            let is_data =
                ty.is_some_and(|ty| !boundary.has_names(ty) && !boundary.has_abstract_values);
            let is_alone = state.pair.tasks.iter().any(|task| task.is_out());
            is_data && (is_alone || agree(&cell.contents))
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

    /// The terms' own cells that have been shared.
    pub(super) fn shared_locations(&self, state: &State) -> Vec<Loc> {
        let heap = &state.pair.heap;
        let all = self.code.boundary.has_cells.then(|| heap.locations());
        all.into_iter()
            .flatten()
            .filter(|&loc| heap.shared_name(loc).is_some())
            .collect()
    }

    /// Tells the path that a term's distinct cells have distinct names, so that no invariant has to.
    /// Nothing is said of two that are `old`: past a shape, the heap may have a stale copy of a cell.
    pub(super) fn keep_cells_apart(&mut self, state: &mut State, old: &[Loc]) -> bool {
        let (heap, cells) = (&state.pair.heap, self.shared_locations(state));
        if cells.len() == old.len() {
            return true;
        }
        let side = |loc| {
            self.code
                .side_of(self.code.function_number(heap.cell(loc).origin))
        };
        // Names of different types are apart anyway, and the fields of one record have one identity.
        let differ =
            |(own, other)| Some(!heap.same_cell(heap.shared_name(own)?, heap.shared_name(other)?)?);
        let pairs = cells
            .iter()
            .enumerate()
            .flat_map(|(at, &own)| cells[..at].iter().map(move |&other| (own, other)));
        let apart = pairs
            .filter(|(own, other)| {
                side(*own) == side(*other) && !(old.contains(own) && old.contains(other))
            })
            .filter_map(differ);
        let path = self.solver.assume(&state.pair.path, Cond::all(apart));
        path.map(|path| state.pair.path = path).is_some()
    }
}
