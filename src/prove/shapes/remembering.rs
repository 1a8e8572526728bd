//! One abstract value whose data is copied to a ghost cell of the first level, so that invariants can
//! relate it to every other.
//!
//! A run in which the terms part may as well have remembered the value that its last move passes.
//! So they need agree only after moves that pass the remembered value. Every other goal stands,
//! since it may depend on what was remembered.

use super::Explorer;
use super::footprint::{Level, MEMORY};
use super::state::State;
use crate::limits::with_stack;
use crate::lts::{Tag, Value};

/// What a state has to show, by the abstract values that O has passed since the last shape.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Burden {
    /// None of them could have been remembered.
    #[default]
    Open,
    /// One was the remembered value.
    Borne,
    /// One could have been, so another state answers for it if the terms part.
    Excused,
}

impl Explorer<'_> {
    /// The state and the level of P's action as they are, and with each of its abstract values
    /// remembered. If the action is the first, its level gets the ghost cell.
    pub(super) fn remembering(&self, mut state: State, mut level: Level) -> Vec<(State, Level)> {
        let heap = &mut state.pair.heap;
        if self.plan.remembers && level.is_first {
            level.memory = Value::Loc(heap.alloc(MEMORY, Value::Unit));
        }
        let memory = state
            .footprint
            .chain
            .first()
            .and_then(|first| first.memory.loc());
        let mut found = Vec::new();
        if let Some(cell) = memory.filter(|&cell| heap.cell(cell).value == Value::Unit) {
            for (at, (ty, values)) in level.names.iter().enumerate() {
                if self.code.boundary.is_abstract(*ty) {
                    let (mut state, mut level) = (state.clone(), level.clone());
                    // The type sets the shapes apart, so that each has invariants of its own.
                    let copy = Value::chosen(
                        values.each_ref().map(data_of),
                        Value::node(Tag::named(*ty), Vec::new()),
                    );
                    state.pair.heap.set(cell, copy);
                    level.remembered = Some(at);
                    found.push((state, level));
                }
            }
        }
        found.push((state, level));
        found
    }
}

impl Burden {
    /// The burden once O has passed the value at this place in the last level of a chain.
    pub fn after(self, chain: &[Level], at: usize) -> Self {
        match chain {
            [first, .., last] if self == Self::Open && first.memory != Value::Unit => {
                if last.remembered == Some(at) {
                    Self::Borne
                } else {
                    Self::Excused
                }
            }
            _ => self,
        }
    }
}

/// The value without its cells and functions.
fn data_of(value: &Value) -> Value {
    match value.tag() {
        Some(tag @ (Tag::Tuple | Tag::Data(..))) => Value::node(
            tag,
            value
                .items()
                .iter()
                .map(|part| with_stack(|| data_of(part)))
                .collect(),
        ),
        None if value.loc().is_none() => value.clone(),
        Some(_) | None => Value::Forgotten,
    }
}
