//! The cells that the context makes and sets before a move.

use rustc_hash::FxHashMap;

use super::naming::Sort;
use super::script::Script;
use crate::limits::with_stack;
use crate::model::{Name, Value};

#[derive(Default)]
pub struct Setting<'a> {
    /// The new cells, and records with mutable fields, in an order in which they can be made.
    pub made: Vec<Name>,
    /// What each new cell or field starts with.
    pub starts: FxHashMap<Name, Start<'a>>,
    /// The contents that are assigned once all of those exist.
    pub writes: Vec<(Name, &'a Value)>,
    /// The code in the new records' other fields. It is written before the new cells are in scope.
    pub embedded: Vec<Name>,
}

#[derive(Clone, Copy)]
pub enum Start<'a> {
    Content(&'a Value),
    /// This content with its code left out, since that code may use the new cells.
    Hollow(&'a Value),
    /// Any value, since the content has a cell that does not exist yet.
    Any,
}

impl<'a> Setting<'a> {
    /// What turns the first heap into the second, which has the same cells and then the new ones.
    pub fn new(script: &Script<'a>, before: &[(Name, Value)], after: &'a [(Name, Value)]) -> Self {
        let new = after.get(before.len()..).unwrap_or_default();
        let mut maker = Maker {
            script,
            unmade: new.iter().map(|(cell, content)| (*cell, content)).collect(),
            setting: Self::default(),
        };
        // A cell's content mostly has later names than its own.
        for (cell, _) in new.iter().rev() {
            maker.make_inside(*cell);
        }
        new.iter().for_each(|(cell, _)| maker.make(*cell));
        let mut setting = maker.setting;
        let is_due = |at: usize, (cell, content): &(Name, Value)| match before.get(at) {
            Some((_, old)) => !can_stay(script, old, content),
            None => !matches!(setting.starts.get(cell), Some(Start::Content(_))),
        };
        let due = after
            .iter()
            .enumerate()
            .filter(|(at, cell)| is_due(*at, cell));
        setting.writes = due.map(|(_, (cell, content))| (*cell, content)).collect();
        setting
    }

    /// All the contents that it gives to cells.
    pub fn values(&self) -> impl Iterator<Item = &'a Value> {
        let first = self.starts.values().filter_map(|start| match start {
            Start::Content(content) => Some(*content),
            Start::Hollow(_) | Start::Any => None,
        });
        self.writes.iter().map(|write| write.1).chain(first)
    }
}

struct Maker<'s, 'a> {
    script: &'s Script<'a>,
    /// With their contents.
    unmade: FxHashMap<Name, &'a Value>,
    setting: Setting<'a>,
}

impl Maker<'_, '_> {
    /// Makes the later cells in this cell's content.
    fn make_inside(&mut self, cell: Name) {
        let inner = self.unmade.get(&cell).into_iter().flat_map(|it| it.names());
        for name in Vec::from_iter(inner.copied().filter(|&name| name > cell)) {
            self.make(name);
        }
    }

    /// Makes a cell, or the record of a field after the cells in its other fields.
    fn make(&mut self, cell: Name) {
        if !self.unmade.contains_key(&cell) {
            return;
        }
        let (script, owner) = (self.script, self.script.owner(cell));
        let mut cells = vec![cell];
        if let (Sort::Field(..), Some(record)) = (script.name(cell).sort, script.name(cell).first) {
            let fields = script.words.records.mutable(record);
            cells = fields.iter().map(|field| field.2).collect();
            for &name in record.names().filter(|name| !cells.contains(name)) {
                with_stack(|| self.make(name));
                self.setting
                    .embedded
                    .extend(script.is_visited(name).then_some(name));
            }
        }
        for cell in &cells {
            let start = match self.unmade.get(cell) {
                Some(content) if !content.names().any(|name| self.unmade.contains_key(name)) => {
                    match content.names().any(|&name| script.is_visited(name)) {
                        true => Start::Hollow(content),
                        false => Start::Content(content),
                    }
                }
                _ => Start::Any,
            };
            self.setting.starts.insert(*cell, start);
        }
        for cell in &cells {
            self.unmade.remove(cell);
        }
        self.setting.made.push(owner);
    }
}

/// Whether the old content will do for the new. Code that nothing reaches may as well be P's own.
fn can_stay(script: &Script, old: &Value, new: &Value) -> bool {
    old.parts().zip(new.parts()).all(|pair| match pair {
        (Value::Fun(_), Value::Fun(name)) | (Value::Cont(_), Value::Cont(name)) => {
            !script.is_visited(*name)
        }
        (old, new) => old.has_head_of(new),
    })
}
