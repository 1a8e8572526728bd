//! Keeps O's names few, so that a position comes round again though every round discloses more.
//!
//! O need not use a name that it has, so to drop one loses traces and adds none.

use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};

use crate::lts::{Code, Outlined, Position, Tag, Token};
use crate::model::Name;

/// How deep a closure may nest in its own kind before it is forgotten.
pub const NESTING: Option<usize> = Some(2);

/// The kinds of P's names, in the order met. Names of one kind differ only in scalars and cells.
#[derive(Default)]
pub struct Kinds(IndexSet<(Tag, Vec<Token>)>);

impl Kinds {
    /// Of each kind that P has just disclosed, from `first_new` on, keeps as many old names as new.
    ///
    /// Tells whether O can still do all that it could. `None` if it would lose a pending question
    /// that it `must_answer`.
    pub fn narrow(
        &mut self,
        code: &Code,
        position: &mut Position,
        first_new: Name,
        must_answer: bool,
    ) -> Option<bool> {
        let mut view: Vec<Name> = Vec::new();
        for &name in position.scope.view.iter() {
            let repeats = |&other: &Name| position.repeats(code, name, other);
            if name < first_new || !view.iter().any(repeats) {
                view.push(name);
            }
        }
        position.scope.view = Rc::new(view);

        let mut groups: IndexMap<usize, Vec<Name>> = IndexMap::new();
        for name in Outlined::new(code, position, NESTING)?.names {
            if let Some((tag, flat)) = position.signature(code, name, position.sides) {
                let (kind, _) = self.0.insert_full((tag, flat.tokens));
                groups.entry(kind).or_default().push(name);
            }
        }
        let mut dropped = Vec::new();
        for (&kind, names) in &groups {
            let (old, new): (Vec<Name>, Vec<Name>) = names.iter().partition(|&&n| n < first_new);
            if !new.is_empty() && old.len() > new.len() {
                (!must_answer || !matches!(self.0[kind].0, Tag::Continuation(_))).then_some(())?;
                dropped.extend(&old[new.len()..]);
            }
        }
        position.forget(&dropped);
        let kind = |name: &Name| groups.iter().find(|group| group.1.contains(name));
        Rc::make_mut(&mut position.scope.view).sort_by_key(|name| kind(name).map(|group| *group.0));
        Some(dropped.is_empty())
    }
}
