//! The cells of both terms, and the data of O's that they have looked into.

use std::borrow::Cow;
use std::rc::Rc;

use imbl::shared_ptr::RcK;

use super::data::pack;
use super::{SharedCell, Value};
use crate::logic::{Atom, Cond, Sort, Subst};

pub type Loc = u32;

/// The origin of a lost cell.
const LOST: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub struct Cell {
    /// The instruction that made the cell, which gives it a name that users know.
    pub origin: u32,
    pub value: Value,
}

/// Neither term can reach the other's cells. What one learns of O's data holds for both.
#[derive(Clone, Debug, Default)]
pub struct Heap {
    cells: imbl::GenericVector<Rc<Cell>, RcK>,
    opened: imbl::GenericOrdMap<Atom, Rc<Value>, RcK>,
    /// Distinct shared cells. A position has them all, and the prover those used in this turn.
    pub shared: Vec<SharedCell>,
}

impl Heap {
    pub fn alloc(&mut self, origin: u32, value: Value) -> Loc {
        self.cells.push_back(Rc::new(Cell { origin, value }));
        self.cells.len() as Loc - 1
    }

    pub fn cell(&self, loc: Loc) -> &Cell {
        &self.cells[loc as usize]
    }

    pub fn locations(&self) -> std::ops::Range<Loc> {
        0..self.cells.len() as Loc
    }

    /// Writes to a cell. One that is lost stays so.
    pub fn set(&mut self, loc: Loc, value: Value) {
        if !self.is_lost(loc) {
            Rc::make_mut(&mut self.cells[loc as usize]).value = value;
        }
    }

    /// Stops tracking a cell: its content is forgotten for good, and so is which cell it is.
    pub fn lose(&mut self, loc: Loc) {
        self.cells[loc as usize] = Rc::new(Cell {
            origin: LOST,
            value: Value::Forgotten,
        });
    }

    /// A cell that is lost from the start.
    pub fn alloc_lost(&mut self) -> Loc {
        self.alloc(LOST, Value::Forgotten)
    }

    pub fn is_lost(&self, loc: Loc) -> bool {
        self.cell(loc).origin == LOST
    }

    /// Records the node that an unknown has turned out to be.
    pub(super) fn open(&mut self, unknown: Atom, node: Value) {
        self.opened.insert(unknown, Rc::new(node));
    }

    /// Each unknown that has been opened, with its node.
    pub fn opened(&self) -> impl Iterator<Item = (Atom, &Value)> {
        self.opened
            .iter()
            .map(|(unknown, node)| (*unknown, &**node))
    }

    /// The value as it is now known. Nothing may look at data or at a boolean without this, since
    /// the path no longer speaks of an unknown that has been replaced.
    pub fn resolve<'a>(&'a self, value: &'a Value) -> Cow<'a, Value> {
        let Some(term) = value
            .datum()
            .filter(|term| !self.opened.is_empty() && term.as_constant().is_none())
        else {
            return Cow::Borrowed(value);
        };
        if let Value::Scalar(Sort::Bool, _) = value {
            let cond = self.update(Cond::holds(term));
            return Cow::Owned(cond.map_or(Value::Forgotten, Value::boolean));
        }
        let node = term.as_atom().and_then(|unknown| self.opened.get(&unknown));
        Cow::Borrowed(node.map_or(value, |node| node))
    }

    /// The condition without the unknowns that have been opened. `None` if they are too large.
    fn update(&self, cond: Cond) -> Option<Cond> {
        if cond.atom().is_unknown() {
            return Some(cond);
        }
        let vars = cond.vars();
        let stale = vars
            .iter()
            .filter_map(|&var| Some((var, self.opened.get(&var)?)));
        let image = |(var, node): (Atom, &Rc<Value>)| Some((var, pack(self, var.sort(), node)?));
        let images: Vec<_> = stale.map(image).collect::<Option<_>>()?;
        Some(if images.is_empty() {
            cond
        } else {
            Subst::from_iter(images).cond(cond)
        })
    }
}
