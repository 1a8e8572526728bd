//! Checks a folded trace, by replaying the first and the last rounds of each long block.
//!
//! To get from the first to the last, it leaps: `lockstep` walks `samples` of the state side by side,
//! and continues each integer as a polynomial. `cells` and `numbers` do the same for the places in
//! the heap and for names. `actions` leaps over rounds of actions, and `turn` over those of a loop
//! inside a turn, whose frames go into a `pile`.

mod actions;
mod cells;
mod lockstep;
mod numbers;
mod pile;
mod samples;
#[cfg(test)]
mod tests;
mod turn;

use dashu_int::IBig;
use dashu_int::ops::Abs;

use crate::limits::Budget;
use crate::model::folded::{Folded, HIGHEST_DEGREE, Played, Segment, instance, length};
use crate::model::{Name, Question, Side, Trace, Value, Witness};
use crate::syntax::Program;
use actions::Replay;
pub use actions::{Failure, OVERFLOW, Pace, play_against};
pub use pile::unpile;

/// The states that a leap starts from: those that fix a polynomial, and one that tests it.
const SAMPLES: usize = HIGHEST_DEGREE + 2;

/// A round may use the names and cells of this many rounds before it.
const REACH: usize = 2;

/// The rounds that are replayed before a leap. The very first may be irregular, so it is no sample.
const FIRST_ROUNDS: usize = 1 + REACH + SAMPLES;

/// The rounds that are replayed after it.
const LAST_ROUNDS: usize = 2;

/// Up to this many rounds, a leap would save little, and land within reach of its samples.
const MOST_ROUNDS_RUN: usize = 2 * FIRST_ROUNDS + LAST_ROUNDS;

/// A trace of up to this many actions, with no long turn, is only ever replayed in full.
const SHORT_TRACE: usize = 200;

/// One of up to this many is replayed in full if a leap fails.
const LONGEST_REPLAYED: usize = 50_000;

/// Makes a witness of the folded trace, if the term on `side` has it, the other term parts from it
/// as it says, and that refutes the question. The witness is not marked minimal.
pub fn confirm_folded(
    program: &Program,
    question: Question,
    side: Side,
    assignment: Vec<Value>,
    folded: Folded,
    budget: &Budget,
) -> Option<Witness> {
    let holds = |pace| separates(program, question, side, &assignment, &folded, pace, budget);
    let actions = folded.length();
    let is_confirmed = (!is_short(&folded) && holds(Pace::Leaping))
        || (actions <= LONGEST_REPLAYED.into() && holds(Pace::InFull));
    if !is_confirmed {
        return None;
    }
    let mut witness = Witness {
        side,
        trace: Trace {
            assignment,
            actions: Vec::new(),
            heap: Vec::new(),
        },
        parting: 0,
        instead: None,
        minimal: false,
        folded: None,
    };
    let weight = if actions <= Witness::MOST_ACTIONS.into() {
        witness.trace.actions = folded.unfold()?;
        witness.parting = length(&folded.segments[..folded.parting]).try_into().ok()?;
        if let Some(instead) = &folded.instead {
            let name = |number| u32::try_from(number).ok().map(Name);
            witness.instead = Some(instance(instead, &[], name)?);
        }
        Some(witness.trace.weight())
    } else {
        constant_weight(&folded.segments, &mut false).map(|own| own + witness.trace.weight())
    };
    if let Some(weight) = weight.filter(|weight| *weight != folded.weight) {
        tracing::debug!(%weight, stated = %folded.weight, "a folded trace has another weight");
        return None;
    }
    witness.folded = Some(folded);
    Some(witness)
}

/// Whether a replay of the witness comes to an integer that OCaml does not have.
pub fn overflows(
    program: &Program,
    question: Question,
    witness: &Witness,
    budget: &Budget,
) -> bool {
    let (Some(folded), assignment) = (&witness.folded, &witness.trace.assignment) else {
        return false;
    };
    let replays = |pace| {
        let replay = |side| {
            let mut replay = Replay::new(question.contexts, Some(side), pace, budget);
            replay.is_bounded = true;
            replay
        };
        replay(witness.side).follow(program, assignment, &folded.segments)?;
        replay(witness.side.other()).part(program, assignment, folded)
    };
    match replays(if is_short(folded) {
        Pace::InFull
    } else {
        Pace::Leaping
    }) {
        Err(why) if why != OVERFLOW => replays(Pace::InFull).is_err() && !budget.is_stopped(),
        replayed => replayed.is_err(),
    }
}

fn separates(
    program: &Program,
    question: Question,
    side: Side,
    assignment: &[Value],
    folded: &Folded,
    pace: Pace,
    budget: &Budget,
) -> bool {
    let replay = |side| Replay::new(question.contexts, Some(side), pace, budget);
    let has_trace = || {
        let complete = replay(side).follow(program, assignment, &folded.segments)?;
        let counts = complete || !question.needs_completion();
        counts.then_some(()).ok_or("the trace is not complete")
    };
    let lacks_trace = || replay(side.other()).part(program, assignment, folded);
    let fails = |side: Side, why| tracing::debug!(%side, ?pace, why, "a folded trace fails");
    question.watches(side)
        && has_trace().map_err(|why| fails(side, why)).is_ok()
        && (lacks_trace().map_err(|why| fails(side.other(), why))).is_ok()
}

/// Whether it takes next to no time to run the whole trace.
pub fn is_short(folded: &Folded) -> bool {
    folded.length() <= SHORT_TRACE.into() && !has_long_turn(&folded.segments)
}

fn has_long_turn(segments: &[Segment<Played>]) -> bool {
    segments.iter().any(|segment| match segment {
        Segment::Once(played) => played.loops.iter().any(|loops| !loops.is_empty()),
        Segment::Block { round, .. } => has_long_turn(round),
    })
}

/// The weight of O's actions, unless one of its integers depends on the round.
fn constant_weight(segments: &[Segment<Played>], is_by_o: &mut bool) -> Option<IBig> {
    let mut total = IBig::ZERO;
    for segment in segments {
        match segment {
            Segment::Once(played) => {
                for part in played.action.value.parts().filter(|_| *is_by_o) {
                    if let Value::Int(n) = part {
                        total += n.at(&[])?.abs();
                    }
                }
                *is_by_o = !*is_by_o;
            }
            Segment::Block { count, round } => {
                total += count.at(&[])? * constant_weight(round, is_by_o)?;
            }
        }
    }
    Some(total)
}

/// The rounds of a block to leap over, after its first ones, if it is long enough for that.
fn rounds_to_skip(count: &IBig) -> Option<IBig> {
    (*count > MOST_ROUNDS_RUN.into()).then(|| count - (FIRST_ROUNDS + LAST_ROUNDS))
}
