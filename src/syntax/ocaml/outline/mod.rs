//! The definitions of some files, each with the names that it may use. None is looked into yet, so
//! any file has an outline.

mod effects;
mod exports;
mod items;
mod modules;

use std::cell::Cell;
use std::ops::Range;

use super::grammar::{Node, Path};
use super::scope::{Meaning, Refusal, Scope, Space};
use crate::syntax::error::{Fault, Span};
use crate::syntax::written::Number;
use crate::syntax::{Error, limits};
pub use effects::is_trivial;
pub use exports::Export;

/// How many names `open`, `include` and signatures may copy in all. Each line can double them.
const COPIED_NAMES: usize = 2_000_000;

/// A value, a type or an exception that a structure or a signature defines.
pub struct Entity<'s> {
    pub name: &'s str,
    pub definition: usize,
    /// For a function, a call with fewer arguments than this does nothing.
    arity: usize,
    /// Those of a record.
    pub fields: Vec<&'s str>,
}

/// One binding, type, exception or `val`, or an item that is run when the module starts.
pub struct Definition<'s> {
    pub node: Node<'s>,
    pub scope: Scope<'s>,
    /// The first definition of its `let rec` or `type`, if it is in one.
    pub group: Option<usize>,
    pub entities: Range<u32>,
    /// The signature that constrains its structure, if one does.
    pub seal: Option<Seal>,
}

/// What a signature may do to the types of a structure's values.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Seal {
    /// It may make them less polymorphic.
    Plain,
    /// It has an abstract or a private type too.
    Abstract,
}

#[derive(Default)]
pub struct Outline<'s> {
    /// Each has its place here for its [`Number`].
    pub entities: Vec<Entity<'s>>,
    /// In the order in which they run.
    pub definitions: Vec<Definition<'s>>,
    /// The definitions that may have an effect.
    pub acting: Vec<usize>,
    /// What a file starts with.
    pub initial: Scope<'s>,
    /// The names in `Stdlib`.
    pub library: Scope<'s>,
    /// All that is in it and its modules.
    pub library_exports: Vec<Export<'s>>,
    pub(super) modules: Vec<Scope<'s>>,
    /// How many of the modules are the library's, once that has been read.
    pub(super) library_modules: usize,
    /// Each is read afresh where it is used, since its abstract types are new each time.
    signatures: Vec<(Node<'s>, Scope<'s>)>,
    copied: Cell<usize>,
    depth: usize,
}

impl<'s> Outline<'s> {
    /// Adds a file, and gives the names that it exports.
    pub fn file(&mut self, root: Node<'s>) -> Result<Scope<'s>, Error> {
        let exports = self.items(root, self.initial.clone());
        exports.map_err(|fault| root.file.locate(fault))
    }

    pub fn entity(&self, number: Number) -> &Entity<'s> {
        &self.entities[number.0 as usize]
    }

    pub fn definition_of(&self, number: Number) -> &Definition<'s> {
        &self.definitions[self.entity(number).definition]
    }

    pub fn add_module(&mut self, names: Scope<'s>) -> Meaning {
        self.modules.push(names);
        Meaning::Module(self.modules.len() - 1)
    }

    pub fn find(&self, scope: &Scope<'s>, space: Space, path: &Path<'s>) -> Meaning {
        let mut scope = scope;
        for name in &path.modules {
            scope = match scope.get(Space::Module, name) {
                Meaning::Module(at) => &self.modules[at],
                Meaning::Refused(refusal) => return Meaning::Refused(refusal),
                _ => return Meaning::Refused(Refusal::Needs(super::refusals::FUNCTORS)),
            };
        }
        scope.get(space, path.name)
    }

    /// What the path at this node means.
    pub fn meaning(&self, scope: &Scope<'s>, space: Space, node: Node<'s>) -> Meaning {
        match node.path() {
            Ok(path) => self.find(scope, space, &path),
            Err(_) => Meaning::Refused(Refusal::Needs(super::refusals::FUNCTORS)),
        }
    }

    /// Adds the names of a module that is opened or included at this node.
    pub fn open(&self, scope: &mut Scope<'s>, module: &Meaning, node: Node) -> Result<(), Fault> {
        match *module {
            Meaning::Module(at) => {
                self.count_copies(&self.modules[at], node.span())?;
                scope.open(&self.modules[at]);
            }
            _ => *scope = Scope::unknown(node.line()),
        }
        Ok(())
    }

    fn count_copies(&self, names: &Scope, span: Span) -> Result<(), Fault> {
        self.copied.set(self.copied.get() + 1 + names.size());
        if self.copied.get() > COPIED_NAMES {
            return Err(span.fault(format!(
                "the modules that are opened, included and exported have more than the limit of {COPIED_NAMES} names in all"
            )));
        }
        Ok(())
    }

    /// Starts a definition. The entities that are added next are its own.
    fn define(&mut self, node: Node<'s>, scope: &Scope<'s>) -> Result<usize, Fault> {
        let (next, limit) = (self.entities.len() as u32, limits::EXPR_DEPTH);
        if self.definitions.len() >= limit {
            let cause = format!("the files have more than the limit of {limit} definitions");
            return Err(node.span().fault(cause));
        }
        self.definitions.push(Definition {
            node,
            scope: scope.clone(),
            group: None,
            entities: next..next,
            seal: None,
        });
        Ok(self.definitions.len() - 1)
    }

    /// A definition that is needed whatever is asked.
    fn define_acting(&mut self, node: Node<'s>, scope: &Scope<'s>) -> Result<(), Fault> {
        let definition = self.define(node, scope)?;
        self.acting.push(definition);
        Ok(())
    }

    fn add_entity(&mut self, name: &'s str, arity: usize, fields: Vec<&'s str>) -> Number {
        let definition = self.definitions.len() - 1;
        self.definitions[definition].entities.end += 1;
        self.entities.push(Entity {
            name,
            definition,
            arity,
            fields,
        });
        Number(self.entities.len() as u32 - 1)
    }

    /// Runs one level of a recursion over modules.
    fn deeper<T>(
        &mut self,
        node: Node,
        level: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let limit = limits::SHAPE_DEPTH;
        if self.depth > limit {
            let cause = format!("modules nest deeper than the limit of {limit} levels here");
            return Err(node.span().fault(cause));
        }
        self.count_copies(&Scope::default(), node.span())?;
        self.depth += 1;
        let result = limits::with_stack(|| level(self));
        self.depth -= 1;
        result
    }
}
