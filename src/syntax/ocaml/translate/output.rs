//! What has been translated, put back in the order of its files.

use rustc_hash::FxHashMap;

use super::{Translation, Translator};
use crate::syntax::error::{Place, Span};
use crate::syntax::ocaml::grammar::{File, Role};
use crate::syntax::ocaml::library::LIBRARY;
use crate::syntax::parser::Parsed;
use crate::syntax::surface::{self, Item, Kind};
use crate::syntax::term::Language;
use crate::syntax::written::{Number, TypeGroup, WrittenType};

/// An item of a file, or of a module in it.
pub struct Step<'s> {
    pub role: Role,
    pub item: Item<'s>,
    /// As in [`super::Need::place`].
    pub needed_at: Place<'s>,
}

pub struct Output<'s> {
    inputs: Vec<Parsed<'s>>,
    pub steps: Vec<Step<'s>>,
    /// The type of each `val`.
    pub specifications: FxHashMap<Number, WrittenType<'s>>,
}

impl<'s> Output<'s> {
    pub fn input(&self, role: Role) -> &Parsed<'s> {
        &self.inputs[role as usize]
    }
}

impl<'s> Translator<'s> {
    /// The files are all but the library.
    pub fn finish(self, files: &[&'s File<'s>]) -> Output<'s> {
        let (mut steps, mut specifications) = (Vec::<Step>::new(), FxHashMap::default());
        let mut last_group = None;
        for (at, translation) in self.done {
            let definition = &self.outline.definitions[at];
            let item = match translation {
                Translation::Specification(ty) => {
                    specifications.insert(Number(definition.entities.start), ty);
                    continue;
                }
                Translation::Exception(exception) => Item::Exception(exception),
                Translation::Types(definitions) => Item::Types(TypeGroup {
                    definitions,
                    span: definition.node.span(),
                    tokens: Vec::new(),
                }),
                Translation::Binding(binding) => Item::Values {
                    is_recursive: definition.group.is_some(),
                    bindings: vec![binding],
                },
            };
            let joins = definition.group.is_some() && definition.group == last_group;
            last_group = definition.group;
            match (
                steps
                    .last_mut()
                    .filter(|_| joins)
                    .map(|last| &mut last.item),
                item,
            ) {
                (Some(Item::Types(group)), Item::Types(more)) => {
                    group.definitions.extend(more.definitions)
                }
                (Some(Item::Values { bindings, .. }), Item::Values { bindings: more, .. }) => {
                    bindings.extend(more)
                }
                (_, item) => steps.push(Step {
                    role: definition.node.file.role,
                    item,
                    needed_at: self.needed[&at].place,
                }),
            }
        }
        let input = |(role, mut tree): (usize, surface::Tree<'s>)| {
            let file = files.iter().find(|file| file.role as usize == role);
            let start = tree.add(Span::new(0, 0), Kind::Unit);
            Parsed {
                source: file.map_or(LIBRARY.source, |file| file.source),
                language: Language::Ocaml,
                tree,
                file: surface::File::new(Vec::new(), start, None),
            }
        };
        let inputs = self.trees.into_iter().enumerate().map(input).collect();
        Output {
            inputs,
            steps,
            specifications,
        }
    }
}
