//! Reads a context's text back, and runs it on both terms.

use super::script::Script;
use crate::model::Side;
use crate::syntax::Plugged;
use crate::witness::machine::Halt;
use crate::witness::run::observes;

/// Beyond the steps of the term that has the trace, for a run that was proved endless.
const SPOT_CHECK_FUEL: u64 = 2_000;

/// The steps of the longer run, if the context observes the witness's side and not the other.
///
/// Running out of fuel counts only where the other term is known to diverge at the parting, and
/// the context is `faithful`: it leads that term there.
pub fn separates(script: &Script, context: &str, fuel: u64, faithful: bool) -> Option<u64> {
    let mut plugged = Plugged::new(script.program, context)
        .inspect_err(|error| tracing::warn!(%error, "a context cannot be read back"))
        .ok()?;
    let mut run = |side: Side, fuel| observes(plugged.with(side.index()), script.observe, fuel);
    let (Ok(true), steps) = run(script.witness.side, fuel) else {
        return None;
    };
    let endless = faithful && script.witness.instead.is_none();
    let fuel = if endless {
        steps + SPOT_CHECK_FUEL
    } else {
        fuel
    };
    match run(script.witness.side.other(), fuel) {
        (Ok(false) | Err(Halt::Diverges), other_steps) => Some(steps.max(other_steps)),
        (Err(Halt::OutOfFuel), _) if endless => Some(steps),
        _ => None,
    }
}
