//! Reads a context's text back, and runs it on both terms.

use super::wording::stopping_at_failure;
use super::{Flaw, ocaml};
use crate::limits::Budget;
use crate::model::{Observe, Side};
use crate::syntax::{Plugged, Program, Semantics};
use crate::witness::bounded::{self, Run};
use crate::witness::machine::Halt;
use crate::witness::run::observes;

/// Beyond the steps of the term that has the trace, for a run that was proved endless.
const SPOT_CHECK_FUEL: u64 = 2_000;

/// The same for an OCaml module, which must get far enough to show whether its stack grows.
const MODULE_SPOT_CHECK_FUEL: u64 = 20_000;

/// What a context has to show.
pub struct Trial<'a> {
    pub program: &'a Program,
    pub observe: Observe,
    /// The term that has the trace.
    pub side: Side,
    /// Whether the other one is known to diverge at the parting.
    pub other_diverges: bool,
    pub budget: &'a Budget,
}

impl Trial<'_> {
    /// The steps of the longer run, if the context observes the witness's side and not the other.
    ///
    /// Running out of fuel counts only where the other term is known to diverge at the parting, and
    /// the context is `faithful`: it leads that term there.
    pub fn separates(&self, context: &str, fuel: u64, faithful: bool) -> Result<u64, Flaw> {
        let Some(interface) = &self.program.interface else {
            let mut plugged = Plugged::new(self.program, context)
                .inspect_err(|error| tracing::warn!(%error, "a context cannot be read back"))
                .map_err(|_| Flaw::Untried)?;
            let run = |side: Side, fuel| Ok(self.run(plugged.with(side.index()), side, fuel));
            return self.compare(run, fuel, faithful, SPOT_CHECK_FUEL);
        };
        let run = |side: Side, fuel| {
            let client = match side == self.side {
                true => context.into(),
                false => stopping_at_failure(context, self.observe),
            };
            Ok(self.run(&ocaml::closed(interface, side, &client)?, side, fuel))
        };
        self.compare(run, fuel, faithful, MODULE_SPOT_CHECK_FUEL)
    }

    fn compare(
        &self,
        mut run: impl FnMut(Side, u64) -> Result<(Run, u64), Flaw>,
        fuel: u64,
        faithful: bool,
        spot_check: u64,
    ) -> Result<u64, Flaw> {
        let flaw = |ending| match ending {
            Run::Halted(Halt::Overflow) => Flaw::Overflow,
            Run::TooDeep => Flaw::TooDeep,
            Run::Observed(_) | Run::Halted(_) => Flaw::Untried,
        };
        let steps = match run(self.side, fuel)? {
            (Run::Observed(true), steps) => steps,
            (ending, _) => return Err(flaw(ending)),
        };
        let endless = faithful && self.other_diverges;
        let fuel = if endless { steps + spot_check } else { fuel };
        match run(self.side.other(), fuel)? {
            (Run::Observed(false) | Run::Halted(Halt::Diverges), other) => Ok(steps.max(other)),
            (Run::Halted(Halt::OutOfFuel), other) if endless && other > 0 => Ok(steps),
            (ending, _) => Err(flaw(ending)),
        }
    }

    fn run(&self, closed: &Program, side: Side, fuel: u64) -> (Run, u64) {
        if self.program.semantics == Semantics::Ocaml {
            return bounded::run(closed, self.observe, side == self.side, fuel, self.budget);
        }
        let (observed, steps) = observes(closed, self.observe, fuel);
        (observed.map_or_else(Run::Halted, Run::Observed), steps)
    }
}
