//! The machine's state: a task for each term, with their heap and their path.

use super::{Heap, Tag, Value};
use crate::logic::Path;

/// What one term is doing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Task {
    pub phase: Phase,
    pub target: Value,
    pub value: Value,
    pub stack: Value,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Phase {
    /// About to pass `value` to `target`, a function or a continuation.
    Calls {
        tail: bool,
    },
    Runs {
        place: u32,
        registers: Vec<Value>,
    },
    /// Passes `value` to `target`, one of O's names. For a question, `stack` awaits the answer.
    Acts,
    /// Has given `value` to a [`Tag::Caller`].
    Returns,
    /// Diverges, or has already parted from the trace.
    #[default]
    Out,
}

impl Task {
    /// About to call a function, with a stack that awaits the result.
    pub fn call(target: Value, value: Value, stack: Value) -> Self {
        Self {
            phase: Phase::Calls { tail: false },
            target,
            value,
            stack,
        }
    }

    /// About to give a value to a stack, or to one of O's continuations.
    pub fn resume(continuation: Value, value: Value) -> Self {
        Self::call(continuation, value, Value::Unit)
    }

    pub(super) fn run(place: u32, registers: Vec<Value>, stack: Value) -> Self {
        Self {
            phase: Phase::Runs { place, registers },
            stack,
            ..Self::default()
        }
    }

    pub fn is_out(&self) -> bool {
        self.phase == Phase::Out
    }

    /// Whether the term itself is about to throw to a continuation that it captured.
    pub fn throws(&self) -> bool {
        self.phase == Phase::Calls { tail: true }
            && matches!(
                self.target.tag(),
                Some(Tag::Frame(_) | Tag::Rounds | Tag::Continuation(_))
            )
    }

    /// Whether it is about to call a closure, to throw, or to go into a chain or into rounds.
    pub fn enters(&self) -> bool {
        let is_own = matches!(
            self.target.tag(),
            Some(Tag::Closure(_) | Tag::Chain(_) | Tag::Rounds)
        );
        self.is_busy() && is_own || self.throws()
    }

    /// Whether it has internal steps left to take.
    pub fn is_busy(&self) -> bool {
        matches!(self.phase, Phase::Calls { .. } | Phase::Runs { .. })
    }
}

/// Both terms on one path.
#[derive(Clone, Debug, Default)]
pub struct Pair {
    pub tasks: [Task; 2],
    pub heap: Heap,
    pub path: Path,
    /// Frames pushed less frames popped, on each side.
    pub depth: [i64; 2],
    /// How many ways to make O's next choice are left to other paths.
    pub(super) passed_over: usize,
}

impl AsMut<Self> for Pair {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}
