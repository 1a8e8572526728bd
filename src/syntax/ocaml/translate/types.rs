//! Types, their definitions, and the names of their members.

use super::{Translator, unusable};
use crate::syntax::Label;
use crate::syntax::error::{Fault, Span};
use crate::syntax::limits::with_stack;
use crate::syntax::ocaml::grammar::{Node, Role};
use crate::syntax::ocaml::refusals::OPEN_TYPES;
use crate::syntax::ocaml::scope::{Meaning, Refusal, Space};
use crate::syntax::types::Head;
use crate::syntax::written::{
    Meant, Member, Number, TypeBody, TypeDefinition, TypeKind, Word, WrittenType,
};

impl<'s> Translator<'s> {
    pub(super) fn written_type(&mut self, node: Node<'s>) -> Result<WrittenType<'s>, Fault> {
        let node = node.bare();
        let leaf = |kind| Ok(WrittenType::leaf(kind, node.span()));
        with_stack(|| match node.kind() {
            "any_type" => leaf(TypeKind::Any),
            "type_variable" => leaf(TypeKind::Variable(node.text())),
            "type_constructor_path" => self.named_type(node, Vec::new()),
            "constructed_type" => {
                let mut parts = node.parts();
                let name = parts.pop().ok_or_else(|| node.unsupported())?;
                let arguments = self.written_types(parts)?;
                self.named_type(name, arguments)
            }
            "tuple_type" => WrittenType::tuple(self.written_types(node.flat_parts())?),
            "function_type" => {
                let (mut from, mut label) = (node.field("domain")?, Label::None);
                if let Some(name) = from.part("label_name") {
                    label = Label::new(name.text(), from.has("?"));
                    from = from.field("type")?;
                }
                let mut from = self.written_type(from)?;
                if label.is_optional() {
                    from = option_of(from)?;
                }
                WrittenType::labelled(label, from, self.written_type(node.field("codomain")?)?)
            }
            _ => Err(node.unsupported()),
        })
    }

    fn written_types(&mut self, nodes: Vec<Node<'s>>) -> Result<Vec<WrittenType<'s>>, Fault> {
        nodes
            .into_iter()
            .map(|node| self.written_type(node))
            .collect()
    }

    /// The type of a value, which may start with `'a.` or `type a.`. Inference finds as much.
    pub(super) fn annotation(&mut self, mut node: Node<'s>) -> Result<WrittenType<'s>, Fault> {
        if node.kind() == "polymorphic_type" {
            node.parts_of_kind("abstract_type")
                .for_each(|it| self.bind_types(it));
            node = node.field("type")?;
        }
        self.written_type(node)
    }

    /// The annotation directly under this node, if there is one.
    pub(super) fn annotation_of(
        &mut self,
        node: Node<'s>,
    ) -> Result<Option<WrittenType<'s>>, Fault> {
        if let Some(coercion) = node.optional("coercion") {
            return Err(coercion.refuse("coercions"));
        }
        node.optional("type")
            .map(|ty| self.annotation(ty))
            .transpose()
    }

    /// `type a b`.
    pub(super) fn bind_types(&mut self, node: Node<'s>) {
        for name in node.parts() {
            self.scope
                .add(Space::Type, name.text(), Meaning::TypeVariable);
        }
    }

    fn named_type(
        &mut self,
        node: Node<'s>,
        arguments: Vec<WrittenType<'s>>,
    ) -> Result<WrittenType<'s>, Fault> {
        let mut word = Word::new(node.path()?.name, node.span());
        let leaf = |kind| Ok(WrittenType::leaf(kind, node.span()));
        match self.meaning(Space::Type, node) {
            Meaning::Defined(number) => word.meant.ty = self.marked(number, word.span),
            Meaning::BuiltIn if word.text == "char" => return leaf(TypeKind::BuiltIn(Head::Char)),
            Meaning::BuiltIn => {}
            Meaning::TypeVariable => return leaf(TypeKind::Variable(word.text)),
            other => return Err(unusable(&other, node.text(), node.span())),
        }
        WrittenType::named(word, arguments)
    }

    fn marked(&mut self, number: Number, span: Span) -> Option<Number> {
        self.mark(number, span);
        Some(number)
    }

    /// The type with this number, and then the records that its constructors hold.
    pub(super) fn type_definition(
        &mut self,
        node: Node<'s>,
        number: Number,
    ) -> Result<Vec<TypeDefinition<'s>>, Fault> {
        for (kind, what) in [
            ("private", "private types"),
            ("type_constraint", "constraints on types"),
            ("..", OPEN_TYPES),
        ] {
            if node.has(kind) {
                return Err(node.refuse(what));
            }
        }
        let parameters = node
            .parts()
            .into_iter()
            .take_while(|it| it.kind() == "type_variable");
        let parameters = Vec::from_iter(parameters.map(|it| Word::new(it.text(), it.span())));
        let (name, mut inline) = (
            type_name(self.outline.entity(number).name, node, number),
            Vec::new(),
        );
        // With two equations, the second only repeats the members.
        let body = match ["synonym", "body", "equation"]
            .into_iter()
            .find_map(|it| node.optional(it))
        {
            None => TypeBody::Abstract,
            Some(body) if body.kind() == "record_declaration" => self.record_definition(body)?,
            Some(body) if body.kind() == "variant_declaration" => {
                let each = body
                    .parts()
                    .into_iter()
                    .map(|it| self.constructor_definition(it, &parameters, &mut inline));
                let members: Vec<_> = each.collect::<Result<_, _>>()?;
                if members.is_empty() {
                    return Err(body.refuse("empty types"));
                }
                TypeBody::Variant(members)
            }
            Some(body) => TypeBody::Alias(self.written_type(body)?),
        };
        inline.insert(
            0,
            TypeDefinition {
                name,
                parameters,
                body,
            },
        );
        Ok(inline)
    }

    fn record_definition(&mut self, node: Node<'s>) -> Result<TypeBody<'s>, Fault> {
        let field = |field: Node<'s>| {
            Ok(Member {
                name: Word::new(field.first()?.text(), field.span()),
                ty: Some(self.written_type(field.field("type")?)?),
                is_mutable: field.has("mutable"),
            })
        };
        node.parts()
            .into_iter()
            .map(field)
            .collect::<Result<_, _>>()
            .map(TypeBody::Record)
    }

    /// A record that the constructor holds becomes a type of its own, and is added to `inline`.
    fn constructor_definition(
        &mut self,
        node: Node<'s>,
        parameters: &[Word<'s>],
        inline: &mut Vec<TypeDefinition<'s>>,
    ) -> Result<Member<'s>, Fault> {
        let name = node.first()?;
        if node.has(":") {
            return Err(node.refuse("generalised algebraic types"));
        } else if !name.text().starts_with(char::is_uppercase) {
            return Err(name.refuse("new meanings for `[]`, `::`, `()`, `true` and `false`"));
        }
        let ty = match node.parts()[1..] {
            [] => None,
            [record] if record.kind() == "record_declaration" => {
                if node.file.role == Role::Interface {
                    return Err(record.refuse("inline records in an interface"));
                }
                let name = type_name(name.text(), record, self.fresh(name.text()));
                let (parameters, body) = (parameters.to_vec(), self.record_definition(record)?);
                let variable =
                    |it: &Word<'s>| WrittenType::leaf(TypeKind::Variable(it.text), it.span);
                let ty = WrittenType::named(name, parameters.iter().map(variable).collect())?;
                inline.push(TypeDefinition {
                    name,
                    parameters,
                    body,
                });
                Some(ty)
            }
            [only] => Some(self.written_type(only)?),
            ref several => Some(WrittenType::tuple(self.written_types(several.to_vec())?)?),
        };
        let (name, is_mutable) = (Word::new(name.text(), name.span()), false);
        Ok(Member {
            name,
            ty,
            is_mutable,
        })
    }

    pub(super) fn exception(
        &mut self,
        node: Node<'s>,
        number: Number,
    ) -> Result<Member<'s>, Fault> {
        if let Some(record) = node.part("record_declaration") {
            return Err(record.refuse("inline records in exceptions"));
        }
        let mut member = self.constructor_definition(node, &[], &mut Vec::new())?;
        member.name.meant.exception = Some(number);
        Ok(member)
    }

    /// The constructor or exception with this path. One that is not in scope may still be found in
    /// the type expected.
    pub(super) fn constructor(&mut self, node: Node<'s>) -> Result<Word<'s>, Fault> {
        let mut word = Word::new(node.path()?.name, node.span());
        match self.meaning(Space::Constructor, node) {
            Meaning::Defined(ty) => word.meant.ty = self.marked(ty, word.span),
            Meaning::Exception(_) | Meaning::Refused(Refusal::Undefined) => {}
            other => return Err(unusable(&other, node.text(), word.span)),
        }
        if let Meaning::Exception(number) = self.meaning(Space::Exception, node) {
            word.meant.exception = self.marked(number, word.span);
        }
        Ok(word)
    }

    /// One that a derived form uses.
    pub(super) fn library_constructor(&mut self, text: &'s str, span: Span) -> Word<'s> {
        let ty = self.outline.library.get(Space::Constructor, text).number();
        let (ty, exception) = (ty.and_then(|ty| self.marked(ty, span)), None);
        Word {
            text,
            span,
            meant: Meant { ty, exception },
        }
    }

    /// Whether it is the library's `Match_failure` or `Assert_failure`, whose argument is dropped.
    pub(super) fn holds_place(&self, constructor: Word) -> bool {
        let is_meant = |name| {
            self.outline.library.get(Space::Exception, name).number() == constructor.meant.exception
        };
        constructor.meant.ty.is_none()
            && ["Match_failure", "Assert_failure"]
                .into_iter()
                .any(is_meant)
    }

    /// The fields with these paths, or `None` for the one of a reference. They are of the latest
    /// record that has them all, and no others if they are to be `complete`.
    pub(super) fn fields(
        &mut self,
        paths: &[Node<'s>],
        complete: bool,
    ) -> Result<Option<Vec<Word<'s>>>, Fault> {
        let word = |path: &Node<'s>| Ok(Word::new(path.path()?.name, path.span()));
        let mut words: Vec<_> = paths.iter().map(word).collect::<Result<_, Fault>>()?;
        // One field's module goes for them all.
        let leader = *paths
            .iter()
            .find(|it| it.has("module_path"))
            .unwrap_or(&paths[0]);
        let records = match self.meaning(Space::Field, leader) {
            Meaning::Field(records) => records,
            Meaning::BuiltIn if words.len() == 1 => return Ok(None),
            Meaning::BuiltIn | Meaning::Refused(Refusal::Undefined) => Vec::new(),
            other => return Err(unusable(&other, leader.text(), leader.span())),
        };
        let given = rustc_hash::FxHashSet::from_iter(words.iter().map(|word| word.text));
        let fit = |&record: &Number| {
            let fields = &self.outline.entity(record).fields;
            let has_all = fields.iter().filter(|it| given.contains(*it)).count() == given.len();
            (has_all, has_all && complete && fields.len() == given.len())
        };
        if let Some(record) = records.into_iter().max_by_key(fit) {
            words[0].meant.ty = self.marked(record, leader.span());
        }
        Ok(Some(words))
    }
}

fn type_name<'s>(text: &'s str, node: Node, number: Number) -> Word<'s> {
    let mut word = Word::new(text, node.span());
    word.meant.ty = Some(number);
    word
}

pub fn option_of(ty: WrittenType) -> Result<WrittenType, Fault> {
    WrittenType::named(Word::new("option", ty.span), vec![ty])
}
