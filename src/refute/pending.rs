//! The pending continuations in brief, so that a key does not grow with the depth of re-entry.
//!
//! Under bracketing, and without callcc in the terms, they form a plain stack: each is
//! resumed once, and answers the call below it.

use std::hash::Hash;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::key::Key;
use crate::logic::Sort;
use crate::lts::{Code, Meaning, Position, Value};
use crate::model::Name;

/// A stack of continuations. Two with the same number differ only in their roots.
#[derive(Clone, Default)]
pub struct Pending {
    pub number: usize,
    /// The cells, unknowns and names that they hold, each once.
    pub roots: Rc<Vec<Value>>,
}

/// For each height of the stack, a [`Pending`] for each of [`SIDES`].
#[derive(Clone, Default)]
pub struct Stack(imbl::GenericVector<[Pending; 3], imbl::shared_ptr::RcK>);

/// A side that has parted goes on with its own half of the stack.
const SIDES: [[bool; 2]; 3] = [[true, true], [true, false], [false, true]];

impl Stack {
    /// All of the position's pending continuations, if there are any and they have been followed.
    pub fn of(&self, position: &Position) -> Option<&Pending> {
        let top = self
            .0
            .last()
            .filter(|_| self.0.len() == position.scope.pending)?;
        top.get(SIDES.iter().position(|sides| *sides == position.sides)?)
    }
}

#[derive(Default)]
pub struct Numbers(IndexSet<Key, FxBuildHasher>);

impl Numbers {
    /// Brings the stack up to date after P's action. It stays empty where it would be of no use.
    pub fn follow(&mut self, code: &Code, position: &Position, Stack(stack): &mut Stack) {
        if !position.contexts.bracketed() || code.has_control {
            return;
        }
        let asked = position
            .actions
            .last()
            .and_then(|action| action.kind.cont().copied());
        let below = position.scope.pending - usize::from(asked.is_some());
        stack.truncate(below.min(stack.len()));
        if let Some(name) = asked.filter(|_| stack.len() == below) {
            let below = stack.last().cloned().unwrap_or_default();
            let pushed = below
                .into_iter()
                .zip(SIDES)
                .map(|(below, sides)| self.push(code, position, name, sides, below));
            stack.extend(
                pushed
                    .collect::<Option<Vec<_>>>()
                    .and_then(|all| all.try_into().ok()),
            );
        }
    }

    fn push(
        &mut self,
        code: &Code,
        position: &Position,
        name: Name,
        sides: [bool; 2],
        below: Pending,
    ) -> Option<Pending> {
        let (tag, flat) = position.signature(code, name, sides)?;
        let view = view_after(position, name)?;
        let (mut key, mut roots) = (Key::default(), below.roots);
        (below.number, tag, &flat.tokens, view.len()).hash(&mut key);

        let view = view
            .iter()
            .map(|name| Value::Scalar(Sort::Name, i64::from(name.0).into()));
        let cells = flat.cells.iter().copied().map(Value::Loc);
        for value in flat.scalars().chain(view).chain(cells) {
            if matches!(&value, Value::Scalar(sort, term) if *sort != Sort::Name && term.is_literal())
            {
                (0, value).hash(&mut key);
                continue;
            }
            let at = roots
                .iter()
                .position(|root| *root == value)
                .unwrap_or(roots.len());
            if at == roots.len() {
                Rc::make_mut(&mut roots).push(value);
            }
            (at + 1).hash(&mut key);
        }
        // The empty stack has number 0.
        let number = self.0.insert_full(key).0 + 1;
        Some(Pending { number, roots })
    }
}

/// What O will see when the continuation answers the call that it belongs to.
fn view_after(position: &Position, name: Name) -> Option<&[Name]> {
    let Meaning::P(_, stacks) = position.meaning(name) else {
        return None;
    };
    let answered = stacks.iter().find_map(|stack| stack.bottom().identity())?;
    let Meaning::O(scope) = position.meaning(Position::name_of(answered)?) else {
        return None;
    };
    Some(&scope.view)
}
