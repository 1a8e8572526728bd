//! Turns the definitions that are needed, and no others, into surface trees.
//!
//! Every name becomes a number here, so the result has no modules, and its definitions may be moved.

mod calls;
mod expressions;
mod functions;
mod laziness;
mod lets;
mod literals;
mod output;
mod patterns;
mod types;

use std::collections::BTreeMap;
use std::mem;

use super::grammar::{Node, Path, Role};
use super::outline::{Definition, Outline};
use super::scope::{Meaning, Refusal, Scope, Space};
use crate::syntax::Error;
use crate::syntax::error::{Fault, Place, Span};
use crate::syntax::surface::{Binding, NodeId, Tree};
use crate::syntax::written::{
    Member, Name, Number, Pattern, PatternKind, TypeDefinition, WrittenType,
};
pub use output::{Output, Step};
use patterns::Binders;

/// A definition in the surface language.
enum Translation<'s> {
    /// The type, and then the records that its constructors hold.
    Types(Vec<TypeDefinition<'s>>),
    Exception(Member<'s>),
    Binding(Binding<'s>),
    /// The type of a `val`.
    Specification(WrittenType<'s>),
}

/// Why a definition is needed.
#[derive(Clone, Copy)]
pub struct Need<'s> {
    /// The latest mention on the way to it that is not in the library.
    pub place: Place<'s>,
    /// Whether it is only for what the module does when it starts.
    is_at_start: bool,
}

/// The nodes of each file, by its [`Role`].
type Trees<'s> = [Tree<'s>; Role::Client as usize + 1];

pub struct Translator<'s> {
    outline: &'s Outline<'s>,
    pub needed: BTreeMap<usize, Need<'s>>,
    done: BTreeMap<usize, Translation<'s>>,
    trees: Trees<'s>,
    pending: Vec<usize>,
    /// The file that is being translated, which has lent its tree.
    root: Node<'s>,
    tree: Tree<'s>,
    need: Need<'s>,
    scope: Scope<'s>,
    /// The name of each local thing. Their numbers follow those of the entities.
    locals: Vec<&'s str>,
    ranged_characters: usize,
    depth: usize,
}

impl<'s> Translator<'s> {
    pub fn new(outline: &'s Outline<'s>, root: Node<'s>) -> Self {
        Self {
            outline,
            needed: BTreeMap::new(),
            done: BTreeMap::new(),
            trees: Trees::default(),
            pending: Vec::new(),
            root,
            tree: Tree::default(),
            need: Need {
                place: root.place(),
                is_at_start: false,
            },
            scope: Scope::default(),
            locals: Vec::new(),
            ranged_characters: 0,
            depth: 0,
        }
    }

    /// Translates the definition of this entity, and all that it needs.
    pub fn demand(&mut self, number: Number) -> Result<(), Error> {
        self.mark(number, Span::new(0, 0));
        self.translate_pending()
    }

    pub fn is_needed(&self, number: Number) -> bool {
        self.needed
            .contains_key(&self.outline.entity(number).definition)
    }

    /// The same for the definitions that may have an effect.
    pub fn demand_effects(&mut self) -> Result<(), Error> {
        for &at in &self.outline.acting {
            let place = self.outline.definitions[at].node.place();
            self.mark_definition(
                at,
                Need {
                    place,
                    is_at_start: true,
                },
            );
            self.translate_pending()?;
        }
        Ok(())
    }

    /// A use of a value, as if it were written at this node. Its definition is translated too.
    pub fn demand_value(
        &mut self,
        meaning: Meaning,
        path: &Path,
        node: Node<'s>,
    ) -> Result<NodeId, Error> {
        self.need.is_at_start = false;
        let value = self.in_file(node, |own| own.value(meaning, &path.text(), node.span()));
        let value = value.map_err(|fault| node.file.locate(fault))?;
        self.translate_pending()?;
        Ok(value)
    }

    fn translate_pending(&mut self) -> Result<(), Error> {
        while let Some(at) = self.pending.pop() {
            let definition = &self.outline.definitions[at];
            (self.need, self.scope) = (self.needed[&at], definition.scope.clone());
            let translation = self.in_file(definition.node, |own| own.definition(definition));
            let translation = translation.map_err(|mut fault| {
                if self.need.is_at_start {
                    fault.cause +=
                        "; this is needed because it may have an effect when the module starts";
                }
                definition.node.file.locate(fault)
            })?;
            self.done.insert(at, translation);
        }
        Ok(())
    }

    fn in_file<T>(&mut self, node: Node<'s>, work: impl FnOnce(&mut Self) -> T) -> T {
        let role = node.file.role as usize;
        (self.root, self.tree) = (node.file.root(), mem::take(&mut self.trees[role]));
        let result = work(self);
        self.trees[role] = mem::take(&mut self.tree);
        result
    }

    fn definition(&mut self, definition: &Definition<'s>) -> Result<Translation<'s>, Fault> {
        let (node, first) = (definition.node, Number(definition.entities.start));
        Ok(match node.kind() {
            "let_binding" => {
                let numbers = definition.entities.clone().map(Number);
                let mut binders =
                    Binders::from_iter(numbers.map(|it| (self.outline.entity(it).name, it)));
                Translation::Binding(self.binding(
                    node,
                    definition.group.is_some(),
                    &mut binders,
                )?)
            }
            "expression_item" => Translation::Binding(Binding {
                pattern: Pattern::leaf(PatternKind::Wildcard, node.span()),
                value: self.expression(node.first()?)?,
            }),
            "type_binding" | "constrain_type" => {
                Translation::Types(self.type_definition(node, first)?)
            }
            "constructor_declaration" => Translation::Exception(self.exception(node, first)?),
            "value_specification" | "external" if node.file.role == Role::Interface => {
                Translation::Specification(self.annotation(node.field("type")?)?)
            }
            _ => return Err(node.unsupported()),
        })
    }

    /// Takes note that something is mentioned here, in case it is an entity.
    fn mark(&mut self, number: Number, span: Span) {
        let mut need = self.need;
        if self.root.file.role != Role::Library {
            need.place = Place {
                span,
                ..self.root.place()
            };
        }
        if let Some(entity) = self.outline.entities.get(number.0 as usize) {
            self.mark_definition(entity.definition, need);
        }
    }

    fn mark_definition(&mut self, at: usize, need: Need<'s>) {
        self.needed.entry(at).or_insert_with(|| {
            self.pending.push(at);
            need
        });
    }

    fn fresh(&mut self, name: &'s str) -> Number {
        self.locals.push(name);
        Number((self.outline.entities.len() + self.locals.len() - 1) as u32)
    }

    fn name_of(&self, number: Number) -> &'s str {
        match (number.0 as usize).checked_sub(self.outline.entities.len()) {
            Some(at) => self.locals[at],
            None => self.outline.entity(number).name,
        }
    }

    /// A variable that no text can mention.
    fn temporary(&mut self, text: &'s str) -> Name<'s> {
        Name::Numbered(text, self.fresh(text))
    }

    fn meaning(&self, space: Space, node: Node<'s>) -> Meaning {
        self.outline.meaning(&self.scope, space, node)
    }

    /// Opens the module with this path, until the expression or pattern ends.
    fn open(&mut self, path: Node<'s>) -> Result<(), Fault> {
        let module = self.named_module(path)?;
        self.outline.open(&mut self.scope, &module, path)
    }

    fn named_module(&self, path: Node<'s>) -> Result<Meaning, Fault> {
        let path = path.bare();
        match path.kind() {
            "module_path" | "extended_module_path" => match self.meaning(Space::Module, path) {
                module @ Meaning::Module(_) => Ok(module),
                other => Err(unusable(&other, path.text(), path.span())),
            },
            "structure" | "typed_module_expression" => Err(path.refuse("local structures")),
            _ => Err(path.unsupported()),
        }
    }
}

/// The error for a name whose meaning is of no use where it is.
fn unusable(meaning: &Meaning, name: &str, span: Span) -> Fault {
    let refusal = match *meaning {
        Meaning::Refused(refusal) => refusal,
        Meaning::Functor { .. } => Refusal::Needs(super::refusals::FUNCTORS),
        _ => Refusal::Undefined,
    };
    span.fault(refusal.explain(name))
}
