//! One frame that stands for those that the rounds of a loop have left on the stack.

use dashu_int::IBig;

use super::SAMPLES;
use super::lockstep::{Lockstep, Places};
use crate::model::Name;
use crate::witness::shared::{List, Shared};
use crate::witness::value::{Continuation, Frame, Rounds};

/// The rounds of a pile have no names or cells of their own.
struct Common;

impl Places for Common {
    fn name(&mut self, _: &[Name]) -> Option<Name> {
        None
    }

    fn cell(&mut self, _: &[usize]) -> Option<usize> {
        None
    }
}

/// The frames that the later stack has on top of the earlier, topmost first, if it has kept all
/// of that and has some more.
pub fn frames_added(earlier: &Continuation, later: &Continuation) -> Option<Vec<Frame>> {
    let (mut added, mut rest) = (Vec::new(), &later.frames);
    while !rest.is(&earlier.frames) {
        let (frame, below) = rest.split()?;
        added.push(frame);
        rest = below;
    }
    let grew = !added.is_empty() && earlier.root == later.root;
    grew.then(|| added.into_iter().cloned().collect())
}

/// The stack with a pile of this many rounds on it, of which the first ones are given.
pub fn piled(base: &Continuation, count: IBig, first: &Rounds) -> Continuation {
    let mut stack = base.clone();
    let pile = Shared::new((count, first.clone()));
    stack.frames.push(Frame::Pile(pile));
    stack
}

/// Puts a pile back on the stack, with its topmost round as ordinary frames.
pub fn unpile(count: &IBig, first: &Rounds, stack: &mut List<Frame>) -> Option<()> {
    let below = count - IBig::ONE;
    let frames = if *count <= first.len().into() {
        first.get(usize::try_from(&below).ok()?)?.clone()
    } else {
        let samples = Vec::from_iter(&first[first.len().saturating_sub(SAMPLES)..]);
        Lockstep::new(count - first.len(), Common).frames(&samples)?
    };
    if !below.is_zero() {
        stack.push(Frame::Pile(Shared::new((below, first.clone()))));
    }
    frames.into_iter().rev().for_each(|frame| stack.push(frame));
    Some(())
}
