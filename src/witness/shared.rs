//! Shared pointers and lists that may be nested to any depth.

use crate::limits::with_stack;
use std::ops::Deref;
use std::rc::Rc;

/// An [`Rc`] whose drop cannot overflow the stack. A program can chain lists, closures and
/// continuations millions deep, so they hold one another only through this.
#[derive(Clone)]
pub struct Shared<T>(Option<Rc<T>>);

impl<T> Shared<T> {
    pub fn new(target: T) -> Self {
        Self(Some(Rc::new(target)))
    }

    /// The same for two pointers just if they share their target.
    pub fn address(&self) -> usize {
        std::ptr::from_ref::<T>(self).addr()
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_deref().expect("empty only once consumed")
    }
}

impl<T> Drop for Shared<T> {
    fn drop(&mut self) {
        if let Some(last) = self.0.take_if(|target| Rc::strong_count(target) == 1) {
            with_stack(|| drop(last));
        }
    }
}

/// A persistent list: the language's lists, and the machine's stack.
#[derive(Clone)]
pub struct List<T>(Option<Shared<(T, List<T>)>>);

impl<T> List<T> {
    pub const EMPTY: Self = Self(None);

    pub fn push(&mut self, head: T) {
        let tail = Self(self.0.take());
        self.0 = Some(Shared::new((head, tail)));
    }

    /// The first item and the others.
    pub fn split(&self) -> Option<(&T, &Self)> {
        self.0.as_deref().map(|(head, tail)| (head, tail))
    }

    /// Whether the two are one list, and not just equal.
    pub fn is(&self, other: &Self) -> bool {
        self.0.as_ref().map(Shared::address) == other.0.as_ref().map(Shared::address)
    }
}

/// Takes items from the front, and copies one only if another list holds it.
impl<T: Clone> Iterator for List<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        let (head, tail) = Rc::unwrap_or_clone(self.0.take()?.0.take()?);
        *self = tail;
        Some(head)
    }
}
