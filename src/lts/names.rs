//! P's names in a position: which are alike, and how O comes to do without some.

use std::rc::Rc;

use super::{Code, Flat, Flattener, Loc, Meaning, Position, Scope, Tag, Value};
use crate::model::{Contexts, Name};

impl Position {
    /// Whether a name of P's stands for the very same thing as another.
    pub fn is_copy(&self, name: Name, other: Name) -> bool {
        matches!(
            (self.meaning(name), self.meaning(other)),
            (Meaning::P(tag, values), Meaning::P(t, v)) if t == tag && v == values
        )
    }

    /// Whether O can do nothing with one of P's names that it could not do with the other.
    pub fn repeats(&self, code: &Code, name: Name, other: Name) -> bool {
        let tags = |name| match self.meaning(name) {
            Meaning::P(_, values) => Some(values.each_ref().map(Value::tag)),
            Meaning::O(_) => None,
        };
        // Without callcc the terms answer the same continuation, and under HOSC it matters not which.
        let is_alike = || {
            let signature = |name| self.signature(code, name, self.sides);
            self.contexts == Contexts::Hosc
                && !code.has_control
                && tags(name) == tags(other)
                && signature(name).is_some_and(|own| Some(own) == signature(other))
        };
        self.is_copy(name, other) || is_alike()
    }

    /// What one of P's names holds on some sides, without the contents of its cells, and without the
    /// identity of the continuation that it answers.
    pub fn signature(&self, code: &Code, name: Name, sides: [bool; 2]) -> Option<(Tag, Flat)> {
        let Meaning::P(tag, values) = self.meaning(name) else {
            return None;
        };
        let mut flattener = Flattener::shallow(code, &self.pair.heap);
        for (value, wanted) in values.iter().zip(sides) {
            flattener.add(if wanted { value } else { &Value::Unit })?;
        }
        Some((*tag, flattener.flat))
    }

    /// The cells that one of P's names can reach. `None` if it holds too much to tell.
    pub fn cells(&self, code: &Code, name: Name) -> Option<Vec<Loc>> {
        let Meaning::P(_, values) = self.meaning(name) else {
            return None;
        };
        let mut flattener = Flattener::new(code, &self.pair.heap, None);
        values.iter().try_for_each(|value| flattener.add(value))?;
        Some(flattener.flat.cells)
    }

    pub fn redefine(&mut self, name: Name, meaning: Meaning) {
        self.names[name.0 as usize] = Rc::new(meaning);
    }

    /// Takes some of P's names out of every scope. A trace that leaves a question unanswered in this
    /// way will pass for a complete one.
    pub fn forget(&mut self, names: &[Name]) {
        let without = |scope: &Scope| Scope {
            view: Rc::new(Vec::from_iter(
                (scope.view.iter().copied()).filter(|name| !names.contains(name)),
            )),
            top: scope.top.filter(|top| !names.contains(top)),
            pending: scope.pending,
        };
        self.scope = without(&self.scope);
        for meaning in self.names.iter_mut() {
            if let Meaning::O(scope) = &**meaning {
                *meaning = Rc::new(Meaning::O(without(scope)));
            }
        }
    }
}
