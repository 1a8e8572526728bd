//! What a question about some values needs of the interface and of each module.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Question;
use super::steps::library_exceptions;
use crate::syntax::error::{Place, quote};
use crate::syntax::ocaml::grammar::{Node, Role};
use crate::syntax::ocaml::outline::{Export, Seal};
use crate::syntax::ocaml::refusals::OPEN_TYPES;
use crate::syntax::ocaml::scope::{Meaning, Refusal, Space};
use crate::syntax::ocaml::translate::Translator;
use crate::syntax::surface::NodeId;
use crate::syntax::written::Number;
use crate::syntax::{Error, SUBJECT};

pub const SEALED: &str =
    "this is in a module whose signature hides or narrows types; give an interface, in a .mli file";

pub struct Value<'s> {
    pub name: String,
    /// Its `val`, if there is a signature.
    pub specified: Option<Number>,
    /// A mention of it for each module. They are in the signature's tree, or else in the module's.
    pub uses: [NodeId; 2],
    pub place: Place<'s>,
}

/// A type or an exception that a client can name.
pub struct Shared<'s> {
    pub export: &'s Export<'s>,
    /// In the signature, or without one, in the left module.
    pub shown: Number,
    /// In each module.
    pub defined: [Number; 2],
    pub place: Place<'s>,
}

#[derive(Default)]
pub struct Needs<'s> {
    pub values: Vec<Value<'s>>,
    pub types: Vec<Shared<'s>>,
    pub exceptions: Vec<Shared<'s>>,
    /// The name in traces of each exception that clients can name, in any file.
    pub exception_names: FxHashMap<Number, String>,
    /// Without a signature, a definition that one in its module may have made less polymorphic.
    pub constrained: Option<Place<'s>>,
}

impl<'s> Question<'s> {
    /// Translates it all.
    pub(super) fn needs(
        &'s self,
        translator: &mut Translator<'s>,
        values: &[String],
    ) -> Result<Needs<'s>, Error> {
        let (mut needs, asked) = (Needs::default(), FxHashSet::from_iter(values));
        for export in self
            .compared()
            .filter(|export| asked.contains(&export.path.text()))
        {
            needs.values.push(self.value(translator, export)?);
        }
        translator.demand_effects()?;

        self.share_exceptions(translator, &mut needs)?;
        let mut seen = FxHashSet::default();
        for export in self.shown(Space::Type) {
            let is_needed = |it: &Meaning| it.number().is_some_and(|it| translator.is_needed(it));
            let is_shared = match self.signature {
                Some(_) => {
                    is_needed(&export.meaning)
                        && self.role_of(&export.meaning) == Some(Role::Interface)
                }
                None => self.meanings(export).iter().all(is_needed),
            };
            if is_shared && seen.insert(export.meaning.number()) {
                needs.types.push(self.shared(translator, export)?);
            }
        }
        self.check_hidden(translator, &mut needs)?;
        Ok(needs)
    }

    fn meanings(&self, export: &Export<'s>) -> [Meaning; 2] {
        self.names
            .each_ref()
            .map(|names| self.outline.find(names, export.space, &export.path))
    }

    fn role_of(&self, meaning: &Meaning) -> Option<Role> {
        Some(self.outline.definition_of(meaning.number()?).node.file.role)
    }

    /// The definition of this, if it is in the file with this root, and otherwise the whole file.
    fn node_in(&self, root: Node<'s>, meaning: &Meaning) -> Node<'s> {
        let node = meaning
            .number()
            .map(|it| self.outline.definition_of(it).node);
        node.filter(|node| node.file.role == root.file.role)
            .unwrap_or(root)
    }

    fn node_of(&self, export: &Export) -> Node<'s> {
        self.node_in(self.signature.unwrap_or(self.roots[0]), &export.meaning)
    }

    /// Its meaning in each module, provided that it can be used.
    fn defined(&self, export: &Export<'s>) -> Result<[Meaning; 2], Error> {
        let (name, place, meanings) = (
            export.path.text(),
            self.node_of(export).place(),
            self.meanings(export),
        );
        if let Meaning::Refused(refusal) = export.meaning {
            return Err(place.error(refusal.explain(&name)));
        }
        for (meaning, root) in meanings.iter().zip(self.roots) {
            let file = &root.file.source.name;
            match meaning {
                Meaning::Refused(Refusal::Undefined | Refusal::UnknownModule) => {
                    return Err(place.error(format!("{file} does not define {}", quote(&name))));
                }
                Meaning::Refused(refusal) => {
                    return Err(place.error(format!("in {file}, {}", refusal.explain(&name))));
                }
                _ => {}
            }
        }
        Ok(meanings)
    }

    fn value(
        &self,
        translator: &mut Translator<'s>,
        export: &Export<'s>,
    ) -> Result<Value<'s>, Error> {
        let meanings = self.defined(export)?;
        if export.space == Space::Module {
            let name = quote(export.path.name);
            let cause = format!(
                "{name} is the library's module on only one side; give an interface that lists its values"
            );
            return Err(self.start().error(cause));
        }
        let mut mention = |side: usize| {
            let node = match self.signature {
                Some(_) => self.node_of(export),
                None => self.node_in(self.roots[side], &meanings[side]),
            };
            translator.demand_value(meanings[side].clone(), &export.path, node)
        };
        let uses = [mention(0)?, mention(1)?];
        let (name, place) = (export.path.text(), self.node_of(export).place());
        let specified = export
            .meaning
            .number()
            .filter(|_| self.role_of(&export.meaning) == Some(Role::Interface));
        match specified {
            Some(number) => translator.demand(number)?,
            None if self.signature.is_some() => {
                return Err(place.error(format!("{} has no `val`", quote(&name))));
            }
            None => {}
        }
        Ok(Value {
            name,
            specified,
            uses,
            place,
        })
    }

    fn shared(
        &self,
        translator: &mut Translator<'s>,
        export: &'s Export<'s>,
    ) -> Result<Shared<'s>, Error> {
        let (name, place) = (export.path.text(), self.node_of(export).place());
        let defined = self.defined(export)?.map(|meaning| meaning.number());
        let (Some(shown), [Some(left), Some(right)]) = (export.meaning.number(), defined) else {
            return Err(place.error(format!(
                "{} must be defined in each module itself",
                quote(&name)
            )));
        };
        for number in [shown, left, right] {
            translator.demand(number)?;
        }
        Ok(Shared {
            export,

            shown,
            defined: [left, right],
            place,
        })
    }

    /// Those that either module needs. A client can tell whether two exceptions are one, so the
    /// modules must agree on that for them all.
    fn share_exceptions(
        &'s self,
        translator: &mut Translator<'s>,
        needs: &mut Needs<'s>,
    ) -> Result<(), Error> {
        needs.exception_names = library_exceptions(&self.outline);
        let mut firsts = needs.exception_names.clone();
        for export in self.shown(Space::Exception) {
            if export.meaning == Meaning::Refused(Refusal::Needs(OPEN_TYPES)) {
                continue;
            }
            let defined = Vec::from_iter(self.defined(export)?.iter().filter_map(Meaning::number));
            match Vec::from_iter(defined.iter().map(|it| firsts.get(it)))[..] {
                [Some(left), Some(right)] if left == right => continue,
                [Some(other), _] | [_, Some(other)] => {
                    let cause = format!(
                        "this is another name for {} in only one of the modules, which is not supported",
                        quote(other)
                    );
                    return Err(self.node_of(export).place().error(cause));
                }
                _ => firsts.extend(defined.iter().map(|&it| (it, self.trace_name(export)))),
            }
            if defined.iter().any(|&it| translator.is_needed(it)) {
                let exception = self.shared(translator, export)?;
                let numbers = defined.into_iter().chain([exception.shown]);
                needs
                    .exception_names
                    .extend(numbers.map(|it| (it, self.trace_name(export))));
                needs.exceptions.push(exception);
            }
        }
        Ok(())
    }

    /// An exception's path, which must differ from those of the library's.
    fn trace_name(&self, export: &Export<'s>) -> String {
        match self
            .outline
            .find(&self.outline.library, export.space, &export.path)
        {
            Meaning::Exception(_) => format!("{SUBJECT}.{}", export.path.text()),
            _ => export.path.text(),
        }
    }

    /// Refuses a definition of which a client might know more or less than the question says.
    fn check_hidden(&self, translator: &Translator, needs: &mut Needs<'s>) -> Result<(), Error> {
        let has_gaps = self.shown(Space::Module).next().is_some() && self.signature.is_some();
        let types = FxHashSet::from_iter(needs.types.iter().map(|ty| ty.shown));
        for definition in translator
            .needed
            .keys()
            .map(|&at| &self.outline.definitions[at])
        {
            let (node, number) = (definition.node, Number(definition.entities.start));
            if self.signature.is_none() && definition.seal.is_some() {
                needs.constrained = Some(node.place());
            }
            let cause = match (node.file.role, node.kind()) {
                _ if self.signature.is_none() && definition.seal == Some(Seal::Abstract) => SEALED,
                (Role::Interface, "type_binding" | "constrain_type")
                    if !types.contains(&number) =>
                {
                    "types that the interface does not export are not supported in it"
                }
                (Role::Left | Role::Right, "constructor_declaration")
                    if has_gaps && !needs.exception_names.contains_key(&number) =>
                {
                    "a client may know this exception from a part of the interface that is not supported"
                }
                _ => continue,
            };
            return Err(node.place().error(cause));
        }
        Ok(())
    }
}
