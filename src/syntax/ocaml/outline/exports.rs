//! What a client can name in a file.

use super::Outline;
use crate::syntax::error::{Fault, Span};
use crate::syntax::ocaml::grammar::Path;
use crate::syntax::ocaml::refusals::FUNCTORS;
use crate::syntax::ocaml::scope::{Meaning, Refusal, Scope, Space};

/// A value, a type or an exception, or a module that is not looked into.
pub struct Export<'s> {
    pub space: Space,
    pub path: Path<'s>,
    pub meaning: Meaning,
}

impl<'s> Outline<'s> {
    /// All that is in these names and their modules, in the order of its definitions. Of two paths to
    /// one thing the shorter is first. Other names for the library's modules are not entered.
    pub fn exports(&self, names: &Scope<'s>) -> Result<Vec<Export<'s>>, Fault> {
        let (mut exports, mut pending) = (Vec::new(), vec![(Vec::new(), names)]);
        while let Some((modules, names)) = pending.pop() {
            for _ in 0..=modules.len() {
                self.count_copies(names, Span::new(0, 0))?;
            }
            let mut add = |space, name, meaning| {
                let path = Path {
                    modules: modules.clone(),
                    name,
                };
                exports.push(Export {
                    space,
                    path,
                    meaning,
                });
            };
            if let Some(line) = names.hidden_on {
                add(
                    Space::Module,
                    "include",
                    Meaning::Refused(Refusal::Hidden(line)),
                );
            }
            for (space, name, meaning) in names.entries() {
                match (space, meaning) {
                    (Space::Constructor | Space::Field | Space::Signature, _) => {}
                    (_, &Meaning::Module(at)) if at < self.library_modules => {
                        add(space, name, meaning.clone())
                    }
                    (_, &Meaning::Module(at)) => {
                        pending.push(([&modules[..], &[name]].concat(), &self.modules[at]))
                    }
                    (_, Meaning::Functor { .. }) => {
                        add(space, name, Meaning::Refused(Refusal::Needs(FUNCTORS)))
                    }
                    _ => add(space, name, meaning.clone()),
                }
            }
        }
        exports.sort_by_key(|it| {
            (
                it.meaning.number().map_or(u32::MAX, |it| it.0),
                it.path.modules.len(),
            )
        });
        Ok(exports)
    }
}
