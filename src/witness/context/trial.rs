//! Reads a context's text back, and runs it on both terms.

use crate::model::{Observe, Side, Witness};
use crate::syntax::{Plugged, Program};
use crate::witness::machine::Halt;
use crate::witness::run::observes;

/// Beyond the steps of the term that has the trace, for a run that was proved endless.
const SPOT_CHECK_FUEL: u64 = 2_000;

pub struct Trial<'a> {
    pub program: &'a Program,
    pub observe: Observe,
    pub witness: &'a Witness,
}

impl Trial<'_> {
    /// The steps of the longer run, if the context observes the witness's side and not the other.
    ///
    /// Running out of fuel counts only where the other term is known to diverge at the parting, and
    /// the context is `faithful`: it leads that term there.
    pub fn separates(&self, context: &str, fuel: u64, faithful: bool) -> Option<u64> {
        let mut plugged = Plugged::new(self.program, context)
            .inspect_err(|error| tracing::warn!(%error, "a context cannot be read back"))
            .ok()?;
        let mut run = |side: Side, fuel| observes(plugged.with(side.index()), self.observe, fuel);
        let (Ok(true), steps) = run(self.witness.side, fuel) else {
            return None;
        };
        let endless = faithful && self.witness.instead.is_none();
        let fuel = if endless {
            steps + SPOT_CHECK_FUEL
        } else {
            fuel
        };
        match run(self.witness.side.other(), fuel) {
            (Ok(false) | Err(Halt::Diverges), other_steps) => Some(steps.max(other_steps)),
            (Err(Halt::OutOfFuel), _) if endless => Some(steps),
            _ => None,
        }
    }
}
