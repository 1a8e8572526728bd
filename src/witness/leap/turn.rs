//! Runs one turn of a term by its calls, and leaps over the rounds of its long loops.

use dashu_int::IBig;

use super::actions::Replay;
use super::pile::{frames_added, piled};
use super::samples::Samples;
use super::{FIRST_ROUNDS, rounds_to_skip};
use crate::model::folded::Segment;
use crate::witness::bounded::overflows;
use crate::witness::lts::Active;
use crate::witness::machine::{Control, Halt, Step};
use crate::witness::value::{Frame, Rounds};

const STEPS_BETWEEN_LOOKS_AT_THE_CLOCK: u64 = 1 << 16;

/// A turn that does not have the loops stated says nothing about the term.
const ASTRAY: Halt = Halt::OutOfFuel;

/// The frames that each round of a loop has left so far, unless one has left none.
type Left = Option<Vec<Vec<Frame>>>;

impl Replay<'_> {
    /// Runs a turn from its start to the end of its loops.
    pub(super) fn begin_turn<'p>(
        &mut self,
        mut active: Active<'p>,
        loops: &[Segment<u64>],
    ) -> Result<Active<'p>, Halt> {
        // O's own call does not count.
        if matches!(active.control, Control::Apply(..)) {
            active.control = active.machine.step(active.control)?;
        }
        self.loops(active, loops)
    }

    /// Runs the term until it is about to act.
    pub(super) fn finish<'p>(&self, active: Active<'p>) -> Result<Active<'p>, Halt> {
        self.calls(active, u64::MAX)
    }

    /// Makes so many calls, and stops just before the next, or before the term acts.
    fn calls<'p>(&self, mut active: Active<'p>, mut count: u64) -> Result<Active<'p>, Halt> {
        loop {
            match active.machine.next_step(&active.control) {
                Step::Call if count > 0 => count -= 1,
                Step::Call | Step::Exit => return Ok(active),
                Step::Other => {}
            }
            let looks = (active.machine.fuel.0).is_multiple_of(STEPS_BETWEEN_LOOKS_AT_THE_CLOCK);
            if looks && self.budget.is_stopped() {
                return Err(Halt::OutOfFuel);
            }
            active.control = active.machine.step(active.control)?;
            if self.is_bounded && overflows(&active.machine, &active.control) {
                return Err(Halt::Overflow);
            }
        }
    }

    fn loops<'p>(
        &mut self,
        mut active: Active<'p>,
        loops: &[Segment<u64>],
    ) -> Result<Active<'p>, Halt> {
        for segment in loops {
            active = match segment {
                Segment::Once(count) => self.calls(active, *count)?,
                Segment::Block { count, round } => {
                    let count = count.at(&self.rounds).ok_or(ASTRAY)?;
                    let start = self.calls(active, 0)?;
                    self.repeat(start, &count, round)?
                }
            };
        }
        Ok(active)
    }

    fn repeat<'p>(
        &mut self,
        mut active: Active<'p>,
        count: &IBig,
        round: &[Segment<u64>],
    ) -> Result<Active<'p>, Halt> {
        let base = active.machine.continuation.clone();
        let (mut left, mut done) = (Some(Vec::new()), IBig::ZERO);
        if let Some(skipped) = rounds_to_skip(count) {
            done = &skipped + FIRST_ROUNDS;
            active = self.leap_in_turn(active, skipped, round, &mut left)?;
        }
        let first: Option<Rounds> = left.as_deref().filter(|_| !done.is_zero()).map(Into::into);
        if let Some(first) = &first {
            active.machine.continuation = piled(&base, done.clone(), first);
        }
        while done < *count {
            done += IBig::ONE;
            active = self.go_round(active, done.clone(), round, &mut left)?;
        }
        if let Some(left) = left.filter(|left| !left.is_empty()) {
            active.machine.continuation = piled(&base, done, &first.unwrap_or_else(|| left.into()));
        }
        Ok(active)
    }

    /// Runs the first rounds of a loop, and skips so many more. If they leave frames, the stack is
    /// the caller's to set.
    fn leap_in_turn<'p>(
        &mut self,
        mut active: Active<'p>,
        skipped: IBig,
        round: &[Segment<u64>],
        left: &mut Left,
    ) -> Result<Active<'p>, Halt> {
        let mut samples = Samples::new(&active.machine.heap);
        for index in 1..=FIRST_ROUNDS {
            active = self.go_round(active, index.into(), round, left)?;
            samples.note_active(&active);
        }
        (samples.move_active(&mut active, &mut self.numbers, skipped)).ok_or(ASTRAY)?;
        Ok(active)
    }

    fn go_round<'p>(
        &mut self,
        active: Active<'p>,
        index: IBig,
        round: &[Segment<u64>],
        left: &mut Left,
    ) -> Result<Active<'p>, Halt> {
        if active.machine.next_step(&active.control) != Step::Call {
            tracing::debug!(%index, rounds = ?self.rounds, "the term acts before its loop is over");
            return Err(ASTRAY);
        }
        let before = active.machine.continuation.clone();
        self.rounds.push(index);
        let active = self.loops(active, round)?;
        self.rounds.pop();
        *left = left.take().and_then(|mut left| {
            left.push(frames_added(&before, &active.machine.continuation)?);
            Some(left)
        });
        Ok(active)
    }
}
