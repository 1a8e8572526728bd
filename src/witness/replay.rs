//! Checks that a trace tells two terms apart, by running both.

use super::lts::Active;
use super::machine::Halt;
use crate::model::{Action, Question, Side, Trace, Witness};
use crate::syntax::Program;

/// The steps given to a run that was proved endless: enough to catch a plainly wrong proof.
pub const SPOT_CHECK_FUEL: u64 = 20_000;

/// Makes a witness of the trace, if the term on `side` has it, the other term lacks it, and that
/// refutes the question. The witness is not marked minimal.
///
/// Each P-action may take `fuel` steps. Running out is no evidence that the other term lacks the
/// action, except at the place `diverges_at`, where the caller has proved that it never makes one.
pub fn confirm(
    program: &Program,
    question: Question,
    side: Side,
    trace: Trace,
    diverges_at: Option<usize>,
    fuel: u64,
) -> Option<Witness> {
    if !question.watches(side) {
        return None;
    }
    let follow = |side, diverges_at| follow(program, question, side, &trace, diverges_at, fuel);
    match follow(side, None)? {
        Replay::Follows { complete } if complete || !question.needs_completion() => {}
        _ => return None,
    }
    let Replay::Parts(parting, instead) = follow(side.other(), diverges_at)? else {
        return None;
    };
    Some(Witness {
        side,
        trace,
        parting,
        instead,
        minimal: false,
        folded: None,
    })
}

enum Replay {
    Follows {
        complete: bool,
    },
    /// The place of the parting, and what the term does there instead.
    Parts(usize, Option<Action>),
}

/// Gives `None` if the fuel runs out, O breaks a rule, or the trace does not end with a P-action.
fn follow(
    program: &Program,
    question: Question,
    side: Side,
    trace: &Trace,
    diverges_at: Option<usize>,
    fuel: u64,
) -> Option<Replay> {
    let mut active = Active::start(program, side, &trace.assignment, &trace.heap)?;
    for (place, expected) in trace.actions.iter().enumerate().step_by(2) {
        let endless = diverges_at == Some(place);
        let parts = |instead| Some(Replay::Parts(place, instead));
        let passive = match active.run(if endless { SPOT_CHECK_FUEL } else { fuel }) {
            Ok((action, _)) if action != *expected => return parts(Some(action)),
            Ok((_, passive)) if !endless => passive,
            Err(halt) if endless || halt == Halt::Diverges => return parts(None),
            _ => return None,
        };
        let Some(reply) = trace.actions.get(place + 1) else {
            let complete = passive.is_complete();
            return Some(Replay::Follows { complete });
        };
        active = passive.play(question.contexts, reply)?;
    }
    None
}
