//! One abstract value kept in a ghost cell of the first level, so that invariants can relate it to
//! every other.
//!
//! A run that reaches a goal may as well have remembered the value that its last move passes. So
//! only the moves that pass the remembered value need reach no goal.

use super::footprint::{Level, REMEMBERED};
use super::state::State;
use super::{Explored, Explorer};
use crate::limits::with_stack;
use crate::logic::Term;
use crate::lts::{Tag, TypeId, Value};

/// What a state has to show, by the abstract values that O has passed since the last shape.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Burden {
    /// None of them could have been remembered.
    #[default]
    Open,
    /// One was the remembered value.
    Borne,
    /// One could have been, so another state answers for this one's goals.
    Excused,
}

impl Explorer<'_> {
    /// The state after P's action for each of its abstract values, with that one remembered. If the
    /// action is the first, its level gets the ghost cell.
    pub(super) fn remembering(&self, state: &mut State, level: &mut Level) -> Explored<Vec<State>> {
        let heap = &mut state.pair.heap;
        if self.plan.remembers && level.is_first {
            level.remembered = Value::Loc(heap.alloc(REMEMBERED, Value::Unit));
        }
        let Some(cell) = state
            .ghost()
            .filter(|&cell| state.pair.heap.cell(cell).value == Value::Unit)
        else {
            return Ok(Vec::new());
        };
        let mut found = Vec::new();
        for (ty, values) in level
            .names
            .iter()
            .filter(|it| self.code.boundary.is_abstract(it.0))
        {
            if self.reach_of(state, values)?.is_empty() {
                let (mut next, name) = (state.clone(), Value::function(*ty, Term::default()));
                next.pair
                    .heap
                    .set(cell, Value::chosen(values.clone(), name));
                found.push(next);
            }
        }
        Ok(found)
    }
}

impl State {
    fn ghost(&self) -> Option<u32> {
        self.footprint.chain.first()?.remembered.loc()
    }

    /// The remembered value, if it has the type and O is to be seen passing it.
    pub(super) fn remembered(&self, ty: TypeId) -> Option<Value> {
        let value = &self.pair.heap.cell(self.ghost()?).value;
        let fits = value.items().last()?.as_name()?.0 == ty && self.burden == Burden::Open;
        fits.then(|| value.clone())
    }

    /// Takes note that O passes these values, from the last level of this chain.
    pub(super) fn excuse(&mut self, chain: &[Level], values: &[Value; 2]) {
        let had_ghost = matches!(chain, [first, _, ..] if first.remembered != Value::Unit);
        if self.burden == Burden::Open
            && had_ghost
            && self.ghost().is_some()
            && values.iter().all(is_data)
        {
            self.burden = Burden::Excused;
        }
    }
}

/// Whether the value surely reached no cell when it was disclosed.
fn is_data(value: &Value) -> bool {
    let is_node = matches!(value.tag(), Some(Tag::Tuple | Tag::Data(..)));
    let parts_are = || {
        value
            .items()
            .iter()
            .all(|part| with_stack(|| is_data(part)))
    };
    *value == Value::Unit || value.term().is_some() || is_node && parts_are()
}
