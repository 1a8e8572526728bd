//! Module expressions and module types.

use super::{Definition, Outline, Seal};
use crate::syntax::error::Fault;
use crate::syntax::ocaml::grammar::Node;
use crate::syntax::ocaml::primitives::Primitive;
use crate::syntax::ocaml::refusals::FUNCTORS;
use crate::syntax::ocaml::scope::{Meaning, Refusal, Scope, Space};
use crate::syntax::written::Number;

/// The library's functors. None has an effect.
const INERT_FUNCTORS: [&str; 4] = ["Map.Make", "Set.Make", "Hashtbl.Make", "Weak.Make"];

const fn needs(what: &'static str) -> Meaning {
    Meaning::Refused(Refusal::Needs(what))
}

impl<'s> Outline<'s> {
    /// Each module that `module … and …` defines or specifies.
    pub(super) fn module_definition(
        &mut self,
        item: Node<'s>,
        scope: &Scope<'s>,
    ) -> Result<Vec<(&'s str, Meaning)>, Fault> {
        let mut modules = Vec::new();
        for binding in item.parts_of_kind("module_binding") {
            let module = if item.has("rec") {
                // Any name in it may be of a module that is defined with it.
                if !self.is_inert_body(binding, &Scope::unknown(item.line()))? {
                    self.define_acting(binding, scope)?;
                }
                needs("recursive modules")
            } else if binding.has("module_parameter") {
                let is_inert = self.is_inert_body(binding, scope)?;
                Meaning::Functor { is_inert }
            } else {
                self.constrained(binding, binding.optional("body"), scope)?
            };
            modules.push((binding.first()?.text(), module));
        }
        modules.retain(|module| module.0 != "_");
        Ok(modules)
    }

    pub(super) fn signature_definition(&mut self, item: Node<'s>, scope: &Scope<'s>) -> Meaning {
        let Some(body) = item.optional("body") else {
            return needs("abstract module types");
        };
        self.signatures.push((body, scope.clone()));
        Meaning::Signature(self.signatures.len() - 1)
    }

    pub(super) fn module(&mut self, node: Node<'s>, scope: &Scope<'s>) -> Result<Meaning, Fault> {
        let node = node.bare();
        self.deeper(node, |own| match node.kind() {
            "module_path" | "extended_module_path" => Ok(own.meaning(scope, Space::Module, node)),
            "structure" => own
                .items(node, scope.clone())
                .map(|names| own.add_module(names)),
            "typed_module_expression" => own.constrained(node, node.optional("module"), scope),
            "functor" => own
                .is_inert_body(node, scope)
                .map(|is_inert| Meaning::Functor { is_inert }),
            "module_application" => own.application(node, scope),
            _ => own
                .define_acting(node, scope)
                .map(|()| needs("first-class modules")),
        })
    }

    fn application(&mut self, node: Node<'s>, scope: &Scope<'s>) -> Result<Meaning, Fault> {
        let functor = node.field("functor")?;
        let is_inert = self.module(functor, scope)? == Meaning::Functor { is_inert: true }
            || (self.library_path(functor, Space::Module, scope))
                .is_some_and(|path| INERT_FUNCTORS.contains(&&*path));
        if let Some(argument) = node.optional("argument") {
            self.module(argument, scope)?;
        }
        if !is_inert {
            self.define_acting(node, scope)?;
        }
        // If it has more parameters, its body was looked at with them all.
        Ok(Meaning::Functor { is_inert })
    }

    /// Whether the body of this functor has no effect, whatever its parameters are.
    fn is_inert_body(&mut self, functor: Node<'s>, scope: &Scope<'s>) -> Result<bool, Fault> {
        let (mut scope, before) = (scope.clone(), self.acting.len());
        for parameter in functor.parts_of_kind("module_parameter") {
            if let Some(name) = parameter.part("module_name") {
                scope.add(Space::Module, name.text(), needs(FUNCTORS));
            }
        }
        let result = functor
            .optional("body")
            .map(|body| self.module(body, &scope));
        let may_act = result.transpose()? == Some(Meaning::Functor { is_inert: false });
        Ok(self.acting.split_off(before).is_empty() && !may_act)
    }

    /// The module `body`, as the signature under `node` shows it. Either may be missing.
    fn constrained(
        &mut self,
        node: Node<'s>,
        body: Option<Node<'s>>,
        scope: &Scope<'s>,
    ) -> Result<Meaning, Fault> {
        let module = body.map(|body| self.module(body, scope)).transpose()?;
        let first = self.definitions.len();
        let signature = node
            .optional("module_type")
            .map(|it| self.signature(it, scope));
        match (module, signature.transpose()?) {
            (Some(module), Some(signature)) => {
                let hides = |Definition { node, .. }: &Definition| {
                    node.has("private") || (node.kind() == "type_binding" && !node.has("="))
                };
                let has_abstract = self.definitions[first..].iter().any(hides);
                self.seal(
                    module,
                    &signature,
                    node,
                    if has_abstract {
                        Seal::Abstract
                    } else {
                        Seal::Plain
                    },
                )
            }
            (module, signature) => module.or(signature).ok_or_else(|| node.unsupported()),
        }
    }

    /// A module that has what this module type specifies.
    pub(super) fn signature(
        &mut self,
        node: Node<'s>,
        scope: &Scope<'s>,
    ) -> Result<Meaning, Fault> {
        let node = node.bare();
        self.deeper(node, |own| match node.kind() {
            "signature" => own
                .items(node, scope.clone())
                .map(|names| own.add_module(names)),
            "module_type_path" => match own.meaning(scope, Space::Signature, node) {
                Meaning::Signature(at) => {
                    let (body, scope) = own.signatures[at].clone();
                    own.signature(body, &scope)
                }
                refused => Ok(refused),
            },
            "module_type_constraint" => own.with_types(node, scope),
            "functor_type" => Ok(needs(FUNCTORS)),
            _ => Ok(needs("module types of this kind")),
        })
    }

    /// `S with type t = …`. Each constraint takes the place of its type's definition.
    fn with_types(&mut self, node: Node<'s>, scope: &Scope<'s>) -> Result<Meaning, Fault> {
        let first = self.entities.len() as u32;
        let module = self.signature(node.field("module_type")?, scope)?;
        let Meaning::Module(at) = module else {
            return Ok(module);
        };
        for constraint in node.parts().into_iter().skip(1) {
            let name = constraint
                .part("type_constructor_path")
                .filter(|_| constraint.has("="));
            match name.map(|name| self.meaning(&self.modules[at], Space::Type, name)) {
                Some(Meaning::Defined(number)) if number.0 >= first => {
                    let definition = self.entity(number).definition;
                    let definition = &mut self.definitions[definition];
                    (definition.node, definition.scope) = (constraint, scope.clone());
                }
                _ => return Ok(needs("constraints other than `with type t = ...`")),
            }
        }
        Ok(module)
    }

    /// The module with only the names that the signature has. Its types stay as they are, which lets
    /// more programs through, and changes the meaning of none.
    pub fn seal(
        &mut self,
        module: Meaning,
        signature: &Meaning,
        node: Node,
        seal: Seal,
    ) -> Result<Meaning, Fault> {
        let (all, shown) = match (&module, signature) {
            (&Meaning::Module(all), &Meaning::Module(shown)) => {
                (self.modules[all].clone(), self.modules[shown].clone())
            }
            (Meaning::Module(_), _) => return Ok(signature.clone()),
            _ => return Ok(module),
        };
        self.count_copies(&shown, node.span())?;
        let mut names = shown.hidden_on.map_or_else(Scope::default, Scope::unknown);
        for (space, name, specified) in shown.entries() {
            let type_of = |&ty: &Number| all.get(Space::Type, self.entity(ty).name);
            let meaning = match (space, specified, all.get(space, name)) {
                (Space::Constructor, Meaning::Defined(ty), _) => type_of(ty),
                (Space::Constructor, ..) => all.get(Space::Exception, name),
                (_, Meaning::Field(records), _) => {
                    let defined = records.iter().filter_map(|ty| type_of(ty).number());
                    Meaning::Field(defined.collect())
                }
                (Space::Module, _, inner) => {
                    self.deeper(node, |own| own.seal(inner, specified, node, seal))?
                }
                // As a `val` it would evaluate both operands.
                (.., Meaning::Primitive(Primitive::AndThen | Primitive::OrElse)) => {
                    needs("signatures for `&&` and `||`")
                }
                (.., meaning) => meaning,
            };
            if let Some(number) = meaning.number() {
                let definition = self.entity(number).definition;
                let known = &mut self.definitions[definition].seal;
                *known = Some(seal).max(*known);
            }
            names.add(space, name, meaning);
        }
        Ok(self.add_module(names))
    }
}
