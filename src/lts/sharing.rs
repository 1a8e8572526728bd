//! Cells that the terms share with O.
//!
//! Such a cell is a name, whoever made it. One that a term made keeps its location, which then holds
//! just the name. The contents are kept apart, for one turn: O writes them all at its next move.

use super::{Code, Event, Heap, Host, Loc, Tag, TypeId, Value};
use crate::logic::{Cond, Solver, Split, Term};

/// A shared cell, with what each side has in it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct SharedCell {
    pub name: Value,
    pub contents: [Value; 2],
}

/// Where a reference leads.
pub(super) enum Referent<'a> {
    Private(Loc),
    Shared(&'a Value),
}

impl Value {
    /// The type and the identity of a name from O, or of a shared cell.
    pub fn as_name(&self) -> Option<(TypeId, &Term)> {
        Some((self.tag()?.named_type()?, self.identity()?))
    }
}

impl Heap {
    /// `None` if the reference has been forgotten.
    pub(super) fn referent<'a>(&'a self, reference: &'a Value) -> Option<Referent<'a>> {
        let Some(loc) = reference.loc() else {
            return reference.as_name().map(|_| Referent::Shared(reference));
        };
        Some(
            self.shared_name(loc)
                .map_or(Referent::Private(loc), Referent::Shared),
        )
    }

    /// The name under which a term's own cell has been shared.
    pub fn shared_name(&self, loc: Loc) -> Option<&Value> {
        let value = &self.cell(loc).value;
        value
            .items()
            .first()
            .filter(|_| value.tag() == Some(Tag::Shared))
    }

    /// The cell's place in `shared`, if it is there under this very identity.
    pub(super) fn find_shared(&self, name: &Value) -> Option<usize> {
        self.shared
            .iter()
            .position(|cell| cell.name.as_name() == name.as_name())
    }

    /// Gives a name to a cell of each side that is still in play.
    pub fn share(&mut self, cells: &[Value; 2], name: &Value) {
        let mut contents: [Value; 2] = Default::default();
        for (cell, content) in cells.iter().zip(&mut contents) {
            if let Some(loc) = cell.loc() {
                *content = self.cell(loc).value.clone();
                self.set(loc, Value::node(Tag::Shared, vec![name.clone()]));
            }
        }
        let name = name.clone();
        self.shared.push(SharedCell { name, contents });
    }

    /// When two references are the same. `None` if either has been forgotten or lost.
    pub fn same_cell(&self, left: &Value, right: &Value) -> Option<Cond> {
        // Pointers to one lost cell may have come by different ways, under different numbers.
        if [left, right]
            .iter()
            .filter_map(|it| it.loc())
            .any(|loc| self.is_lost(loc))
        {
            return None;
        }
        if let Some((a, b)) = left.loc().zip(right.loc()) {
            return Some((a == b).into());
        }
        let (Referent::Shared(left), Referent::Shared(right)) =
            (self.referent(left)?, self.referent(right)?)
        else {
            return Some(Cond::FALSE);
        };
        let ((ty, a), (other, b)) = (left.as_name()?, right.as_name()?);
        Some(if ty == other {
            Cond::equal(a, b)
        } else {
            Cond::FALSE
        })
    }
}

impl Code {
    /// Enters a shared cell in the heap under this identity, which is an unknown. It is one of the
    /// cells used so far in this turn, or else it holds whatever O wrote.
    pub(super) fn seek<S: Host>(
        &self,
        solver: &mut Solver,
        state: &mut S,
        name: &Value,
    ) -> Result<(), Event<S>> {
        for at in 0..state.as_mut().heap.shared.len() {
            let pair = state.as_mut();
            let same = pair.heap.same_cell(name, &pair.heap.shared[at].name);
            let outcome = match solver.split(&pair.path, same.ok_or(Event::Stuck)?) {
                Split::Decided(false) => continue,
                Split::Decided(true) => Ok(()),
                Split::Both { holds, fails } => Err(Event::fork(state, holds, fails)),
            };
            state.as_mut().heap.shared[at].name = name.clone();
            return outcome;
        }
        let ty = self.boundary.content_of(name);
        let content = ty
            .and_then(|ty| state.content(self, ty))
            .ok_or(Event::Stuck)?;
        state.as_mut().heap.shared.push(SharedCell {
            name: name.clone(),
            contents: [content.clone(), content],
        });
        Ok(())
    }
}
