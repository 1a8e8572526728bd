//! Tells recursive calls from others, as one term runs.

use crate::lts::{Code, Phase, Tag, Task};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Recurrence {
    /// The stack is as it was last time.
    Loop,
    Nested,
}

/// The functions entered and the continuations thrown to, each with the depth of the stack.
#[derive(Clone, Default)]
pub struct Activations(Vec<(Tag, i64)>);

/// The function that the task is about to enter, if it is one of the term's own.
pub fn callee(task: &Task) -> Option<u32> {
    closure(task.target.link_tag().filter(|_| task.enters())?)
}

fn closure(tag: Tag) -> Option<u32> {
    let Tag::Closure(function) = tag else {
        return None;
    };
    Some(function)
}

impl Activations {
    /// Takes note of the call or the throw that the task is about to make, if any.
    pub fn enter(&mut self, task: &Task, depth: i64) {
        let entered = task.target.link_tag().filter(|_| task.enters());
        self.0.extend(entered.map(|tag| (tag, depth)));
    }

    /// The functions that are active, the outermost first.
    pub fn functions(&self) -> impl Iterator<Item = u32> {
        self.0.iter().filter_map(|&(tag, _)| closure(tag))
    }

    /// Whether the call or throw that the task has paused at is a recursive one.
    pub fn recurrence(&mut self, code: &Code, task: &Task, depth: i64) -> Option<Recurrence> {
        let tag = task.target.link_tag()?;
        let Tag::Closure(function) = tag else {
            self.0.retain(|(tag, _)| !matches!(tag, Tag::Closure(_)));
            let repeats = self.0.iter().any(|entry| entry.0 == tag);
            return repeats.then_some(Recurrence::Loop);
        };
        // A tail call carries on the activations at its depth. Any other call finds them over.
        let deepest = depth - i64::from(task.phase != Phase::Calls { tail: true });
        self.0
            .retain(|&(tag, at)| at <= deepest || !matches!(tag, Tag::Closure(_)));
        let repeats = self.0.contains(&(tag, depth));
        if repeats && task.stack.tag() != Some(Tag::Caller) {
            return Some(Recurrence::Loop);
        }
        let nested = task
            .stack
            .frames()
            .any(|(place, _)| code.function_number(place) == function);
        (repeats || nested).then_some(Recurrence::Nested)
    }
}
