//! Keeps O's names few, so that a position comes round again though every round discloses more.
//!
//! O need not use a name that it has, so to drop one loses traces and adds none.

use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::lts::{Code, Outlined, Position, Tag, Token};
use crate::model::{Contexts, Name};

/// How deep a closure may nest in its own kind before it is forgotten.
pub const NESTING: Option<usize> = Some(2);

/// Takes the new names that add nothing out of O's view.
pub fn drop_copies(code: &Code, position: &mut Position, is_new: &dyn Fn(Name) -> bool) {
    let mut view: Vec<Name> = Vec::new();
    for &name in position.scope.view.iter() {
        if !is_new(name)
            || !view
                .iter()
                .any(|&other| position.repeats(code, name, other))
        {
            view.push(name);
        }
    }
    position.scope.view = Rc::new(view);
}

/// Takes the old names that reach no cell out of O's view, under HOS and without callcc in the terms.
///
/// All that follows from one is independent of the rest of the trace. Either the terms part in it, and
/// it may as well come at once, or it can be left out. If it reaches cells only through something
/// forgotten, a call that needs those gets stuck, and then also when it is made at once.
pub fn drop_stateless(code: &Code, position: &mut Position, is_new: &dyn Fn(Name) -> bool) {
    if position.contexts == Contexts::Hos && !code.has_control {
        let mut view = position.scope.view.to_vec();
        view.retain(|&name| {
            is_new(name) || position.cells(code, name).is_none_or(|it| !it.is_empty())
        });
        position.scope.view = Rc::new(view);
    }
}

/// The position once for each group of names that shares no cell with the others, with only those.
///
/// Under HOSC the moves of one group can be left out of a witness that ends in another, so a least
/// witness keeps to one. Other contexts tie the groups together, and get the position as it is.
pub fn independent_parts(code: &Code, position: Position) -> Vec<Position> {
    let view = position.scope.view.clone();
    if position.contexts != Contexts::Hosc || view.len() <= 1 {
        return vec![position];
    }
    let mut groups = UnionFind::new(view.len());
    let mut holders = FxHashMap::default();
    for (at, &name) in view.iter().enumerate() {
        let Some(cells) = position.cells(code, name) else {
            return vec![position];
        };
        for cell in cells {
            groups.union(*holders.entry(cell).or_insert(at), at);
        }
    }
    let mut parts: IndexMap<usize, Vec<Name>> = IndexMap::new();
    for (at, &name) in view.iter().enumerate() {
        parts.entry(groups.find(at)).or_default().push(name);
    }
    let part = |names| {
        let mut part = position.clone();
        part.scope.view = Rc::new(names);
        part
    };
    parts.into_values().map(part).collect()
}

/// The kinds of P's names, in the order met. Names of one kind differ only in scalars and cells.
#[derive(Default)]
pub struct Kinds(IndexSet<(Tag, Vec<Token>)>);

impl Kinds {
    /// Of each kind that P has just disclosed, keeps as many old names as new.
    ///
    /// Tells whether O can still do all that it could. `None` if it would lose a pending question
    /// that it `must_answer`.
    pub fn narrow(
        &mut self,
        code: &Code,
        position: &mut Position,
        is_new: &dyn Fn(Name) -> bool,
        must_answer: bool,
    ) -> Option<bool> {
        let mut groups: IndexMap<usize, Vec<Name>> = IndexMap::new();
        for name in Outlined::new(code, position, NESTING)?.names {
            if let Some((tag, flat)) = position.signature(code, name, position.sides) {
                let (kind, _) = self.0.insert_full((tag, flat.tokens));
                groups.entry(kind).or_default().push(name);
            }
        }
        let mut dropped = Vec::new();
        for (&kind, names) in &groups {
            let (old, new): (Vec<Name>, Vec<Name>) = names.iter().partition(|&&name| !is_new(name));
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
