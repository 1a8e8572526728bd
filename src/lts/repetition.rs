//! Calls that lead to themselves, the plainest way to diverge.
//!
//! The machine is deterministic, and a call depends only on what its closure and its argument reach,
//! on the shared cells, and under callcc on its stack. So if it makes the very same call before it has returned or acted,
//! it always will.

use std::rc::Rc;

use super::{Code, Driver, Event, Flat, Flattener, Pair, Tag, Value};
use crate::logic::Solver;
use crate::model::Side;

/// A run is watched for this many calls.
const MOST_CALLS: u64 = 1_000;
/// A call is compared with this many later ones at first, then another with twice as many, and so on.
const FIRST_WINDOW: u64 = 64;
/// The watch ends once it has written out calls of this size in all.
const MOST_TOKENS: usize = 100_000;

/// A call that was about to be made.
struct Call {
    function: Option<Tag>,
    stack: Value,
    depth: i64,
    reach: Flat,
}

impl Call {
    fn new(code: &Code, pair: &Pair, at: usize, room: &mut usize) -> Option<Self> {
        let (task, mut flattener) = (&pair.tasks[at], Flattener::new(code, &pair.heap, None));
        flattener.add(&task.target)?;
        flattener.add(&task.value)?;
        for cell in &pair.heap.shared {
            flattener.add(&cell.name)?;
            flattener.add(&cell.contents[at])?;
        }
        if code.has_control {
            flattener.add(&task.stack)?;
        }
        *room = room.checked_sub(flattener.flat.tokens.len())?;
        Some(Self {
            function: task.target.tag(),
            stack: task.stack.clone(),
            depth: pair.depth[at],
            reach: flattener.flat,
        })
    }

    /// Whether it has yet to return. A frame that has been popped is never pushed again.
    fn is_open(&self, pair: &Pair, at: usize) -> bool {
        let mut stacks = std::iter::successors(Some(&pair.tasks[at].stack), |s| s.items().last());
        let below = usize::try_from(pair.depth[at] - self.depth).ok();
        matches!(
            (below.and_then(|above| stacks.nth(above)), &self.stack),
            (Some(Value::Node(now)), Value::Node(then)) if Rc::ptr_eq(now, then)
        )
    }

    /// Whether they differ only in the locations of their cells.
    fn is_like(&self, other: &Self) -> bool {
        self.reach.tokens == other.reach.tokens && self.reach.slots == other.reach.slots
    }
}

/// Whether the side is seen to make a call inside the same call, for all values that the path allows.
pub fn calls_itself(code: &Code, solver: &mut Solver, pair: &Pair, side: Side) -> bool {
    find_repeat(code, solver, pair.clone(), side).is_some()
}

fn find_repeat(code: &Code, solver: &mut Solver, mut pair: Pair, side: Side) -> Option<()> {
    let (driver, at) = (
        Driver::of_side(code, side, MOST_CALLS).pausing(true),
        side.index(),
    );
    let (mut watched, mut room) = (None::<Call>, MOST_TOKENS);
    let (mut window, mut waited) = (FIRST_WINDOW, 0);
    for _ in 0..MOST_CALLS {
        if !matches!(driver.advance(solver, &mut pair).event, Event::Paused) {
            return None;
        }
        waited += 1;
        match watched
            .as_ref()
            .filter(|call| code.has_control || call.is_open(&pair, at))
        {
            Some(call) if waited <= window => {
                if call.function == pair.tasks[at].target.tag()
                    && call.is_like(&Call::new(code, &pair, at, &mut room)?)
                {
                    return Some(());
                }
            }
            open => {
                window <<= u32::from(open.is_some());
                (watched, waited) = (Some(Call::new(code, &pair, at, &mut room)?), 0);
            }
        }
    }
    None
}
