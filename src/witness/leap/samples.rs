//! The states after the first rounds of a block, and the leap from them.

use dashu_int::IBig;

use super::cells::{Cells, World};
use super::numbers::{Numbers, scope};
use crate::witness::lts::{Active, Passive};
use crate::witness::machine::Control;
use crate::witness::names::Scope;
use crate::witness::value::{Continuation, Value};

/// All rounds of one block end with the same player to move.
pub struct Samples {
    pub cells: Cells,
    controls: Vec<Control>,
    stacks: Vec<Continuation>,
    scopes: Vec<Scope>,
}

impl Samples {
    /// Takes the heap before the first round.
    pub fn new(heap: &[Value]) -> Self {
        Self {
            cells: Cells::new(heap),
            controls: Vec::new(),
            stacks: Vec::new(),
            scopes: Vec::new(),
        }
    }

    pub fn note_active(&mut self, active: &Active) {
        if self.cells.note(&active.machine.heap) {
            self.controls.push(active.control.clone());
            self.stacks.push(active.machine.continuation.clone());
        }
    }

    pub fn note_passive(&mut self, passive: &Passive) {
        if self.cells.note(&passive.machine.heap) {
            self.scopes.push(passive.scope.clone());
        }
    }

    /// Moves the state after the last sample this many rounds on.
    pub fn move_active(
        &mut self,
        active: &mut Active,
        numbers: &mut Numbers,
        ahead: IBig,
    ) -> Option<()> {
        let world = World {
            heap: &mut active.machine.heap,
            names: &mut active.names,
            numbers,
        };
        let (controls, stacks) = (Vec::from_iter(&self.controls), Vec::from_iter(&self.stacks));
        (active.control, active.machine.continuation) =
            self.cells.leap(world, ahead, |lockstep| {
                Some((lockstep.control(&controls)?, lockstep.continuation(&stacks)))
            })?;
        Some(())
    }

    /// The same, where O is to move.
    pub fn move_passive(
        &mut self,
        passive: &mut Passive,
        numbers: &mut Numbers,
        ahead: IBig,
    ) -> Option<()> {
        let world = World {
            heap: &mut passive.machine.heap,
            names: &mut passive.names,
            numbers,
        };
        let scopes = Vec::from_iter(&self.scopes);
        passive.scope = (self.cells).leap(world, ahead, |lockstep| scope(lockstep, &scopes))?;
        Some(())
    }
}
