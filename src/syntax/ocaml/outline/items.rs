//! The items of a structure or a signature.

use super::Outline;
use super::effects::{arity, bound_names};
use crate::syntax::error::Fault;
use crate::syntax::ocaml::grammar::{Node, Role};
use crate::syntax::ocaml::primitives::Primitive;
use crate::syntax::ocaml::refusals::{OBJECTS, OPEN_TYPES};
use crate::syntax::ocaml::scope::{Meaning, Refusal, Scope, Space};

/// A structure or a signature, as far as it has been read.
struct Frame<'s> {
    visible: Scope<'s>,
    exported: Scope<'s>,
}

impl<'s> Frame<'s> {
    fn add(&mut self, space: Space, name: &'s str, meaning: Meaning) {
        self.visible.add(space, name, meaning.clone());
        self.exported.add(space, name, meaning);
    }

    fn add_exception(&mut self, name: &'s str, meaning: Meaning) {
        self.visible.add_exception(name, meaning.clone());
        self.exported.add_exception(name, meaning);
    }
}

impl<'s> Outline<'s> {
    /// The names that the items under this node export.
    pub(super) fn items(&mut self, node: Node<'s>, visible: Scope<'s>) -> Result<Scope<'s>, Fault> {
        let exported = Scope::default();
        let mut frame = Frame { visible, exported };
        for item in node.parts() {
            self.item(item, &mut frame)?;
        }
        Ok(frame.exported)
    }

    fn item(&mut self, item: Node<'s>, frame: &mut Frame<'s>) -> Result<(), Fault> {
        match item.kind() {
            _ if item.is_extended() => self.unknown_item(item, frame)?,
            "value_definition" if !item.has("let_operator") => self.values(item, frame)?,
            "expression_item" if self.is_inert(item, &frame.visible) => {}
            "expression_item" => self.define_acting(item, &frame.visible)?,
            "external" if item.file.role == Role::Library => {
                let name = item.part("string").map_or("", Node::text).trim_matches('"');
                let primitive = Primitive::named(name).ok_or_else(|| item.unsupported())?;
                frame.add(
                    Space::Value,
                    item.first()?.name(),
                    Meaning::Primitive(primitive),
                );
            }
            "external" | "value_specification" => {
                let name = item.first()?.name();
                self.define(item, &frame.visible)?;
                frame.add(
                    Space::Value,
                    name,
                    Meaning::Defined(self.add_entity(name, 0, Vec::new())),
                );
            }
            "type_definition" => self.types(item, frame)?,
            "exception_definition" => self.exception(item.first()?, frame)?,
            "module_definition" => {
                for (name, module) in self.module_definition(item, &frame.visible)? {
                    frame.add(Space::Module, name, module);
                }
            }
            "module_type_definition" => {
                let signature = self.signature_definition(item, &frame.visible);
                frame.add(Space::Signature, item.first()?.text(), signature);
            }
            "open_module" | "open_module_signature" => {
                let module = self.module(item.field("module")?, &frame.visible)?;
                self.open(&mut frame.visible, &module, item)?;
            }
            "include_module" | "include_module_type" => {
                let module = match item.optional("module") {
                    Some(module) => self.module(module, &frame.visible)?,
                    None => self.signature(item.field("module_type")?, &frame.visible)?,
                };
                self.open(&mut frame.visible, &module, item)?;
                self.open(&mut frame.exported, &module, item)?;
            }
            "class_definition" | "class_type_definition" => self.classes(item, frame)?,
            "floating_attribute" | "shebang" => {}
            _ => self.unknown_item(item, frame)?,
        }
        Ok(())
    }

    /// It may do and define anything.
    fn unknown_item(&mut self, item: Node<'s>, frame: &mut Frame<'s>) -> Result<(), Fault> {
        if item.file.role != Role::Interface {
            return self.define_acting(item, &frame.visible);
        }
        frame.visible = Scope::unknown(item.line());
        frame.exported = frame.visible.clone();
        Ok(())
    }

    fn values(&mut self, item: Node<'s>, frame: &mut Frame<'s>) -> Result<(), Fault> {
        let (before, first) = (frame.visible.clone(), self.definitions.len());
        for binding in item.parts_of_kind("let_binding") {
            self.define(binding, &before)?;
            let arity = arity(binding);
            for name in bound_names(binding.first()?) {
                let number = self.add_entity(name, arity, Vec::new());
                frame.add(Space::Value, name, Meaning::Defined(number));
            }
        }
        if item.has("rec") {
            self.group(first, &frame.visible);
        }
        for at in first..self.definitions.len() {
            if !self.is_inert(self.definitions[at].node, &self.definitions[at].scope) {
                self.acting.push(at);
            }
        }
        Ok(())
    }

    /// Lets the definitions from `first` on use one another.
    fn group(&mut self, first: usize, after: &Scope<'s>) {
        for definition in &mut self.definitions[first..] {
            (definition.group, definition.scope) = (Some(first), after.clone());
        }
    }

    fn types(&mut self, item: Node<'s>, frame: &mut Frame<'s>) -> Result<(), Fault> {
        let (before, first) = (frame.visible.clone(), self.definitions.len());
        for binding in item.parts_of_kind("type_binding") {
            let members = |kind| {
                let declared = binding
                    .optional("body")
                    .map(Node::parts)
                    .unwrap_or_default();
                let declared = declared.into_iter().filter(move |it| it.kind() == kind);
                Result::<Vec<_>, Fault>::from_iter(declared.map(|it| Ok(it.first()?.text())))
            };
            let (constructors, fields) = (
                members("constructor_declaration")?,
                members("field_declaration")?,
            );
            let name = binding.field("name")?.text();
            if binding.has("+=") {
                for constructor in constructors {
                    frame.add_exception(constructor, Meaning::Refused(Refusal::Needs(OPEN_TYPES)));
                }
                continue;
            } else if binding.has(":=") {
                let refusal = Refusal::Needs("substitutions in signatures");
                frame
                    .visible
                    .add(Space::Type, name, Meaning::Refused(refusal));
                continue;
            }
            self.define(binding, &before)?;
            let number = self.add_entity(name, 0, fields.clone());
            frame.add(Space::Type, name, Meaning::Defined(number));
            for constructor in constructors {
                frame.add(Space::Constructor, constructor, Meaning::Defined(number));
            }
            for field in fields {
                frame.add(Space::Field, field, Meaning::Field(vec![number]));
            }
        }
        if !item.has("nonrec") {
            self.group(first, &frame.visible);
        }
        Ok(())
    }

    fn exception(&mut self, declaration: Node<'s>, frame: &mut Frame<'s>) -> Result<(), Fault> {
        let name = declaration.first()?.text();
        let meaning = match declaration.part("constructor_path") {
            Some(other) => self.meaning(&frame.visible, Space::Exception, other),
            None => {
                self.define(declaration, &frame.visible)?;
                Meaning::Exception(self.add_entity(name, 0, Vec::new()))
            }
        };
        frame.add_exception(name, meaning);
        Ok(())
    }

    fn classes(&mut self, item: Node<'s>, frame: &mut Frame<'s>) -> Result<(), Fault> {
        let refused = Meaning::Refused(Refusal::Needs(OBJECTS));
        for binding in item.parts() {
            let Some(name) = binding
                .part("class_name")
                .or(binding.part("class_type_name"))
            else {
                continue;
            };
            frame.add(Space::Type, name.text(), refused.clone());
            if binding.kind() == "class_binding" {
                // A client could use it, so it counts among the interface's values.
                frame
                    .exported
                    .add(Space::Value, name.text(), refused.clone());
                let runs = |body: Node| body.kind() != "object_expression";
                if !binding.has("parameter") && binding.optional("body").is_some_and(runs) {
                    self.define_acting(binding, &frame.visible)?;
                }
            }
        }
        Ok(())
    }
}
