//! OCaml's concrete syntax, as tree-sitter parses it.

use tree_sitter::{Parser, Tree};
use tree_sitter_ocaml::{LANGUAGE_OCAML, LANGUAGE_OCAML_INTERFACE};

use super::refusals;
use crate::syntax::characters::complaint;
use crate::syntax::error::{Fault, Place, Span, quote};
use crate::syntax::source::check_size;
use crate::syntax::term::Language;
use crate::syntax::{Error, Source};

/// What a file is to the question. Definitions are lowered in this order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Library,
    Interface,
    Left,
    Right,
    Client,
}

/// A source that has no syntax error.
pub struct File<'s> {
    pub source: &'s Source,
    pub role: Role,
    tree: Tree,
}

impl<'s> File<'s> {
    pub fn parse(source: &'s Source, role: Role) -> Result<Self, Error> {
        check_size(&source.name, source.text.len())?;
        let language = match role {
            Role::Interface => LANGUAGE_OCAML_INTERFACE,
            _ => LANGUAGE_OCAML,
        };
        let (mut parser, stack) = (Parser::new(), scanner_stack(source)?);
        let tree = (parser.set_language(&language.into()).ok())
            .and_then(|()| stacker::maybe_grow(stack, stack, || parser.parse(&source.text, None)))
            .ok_or_else(|| Error::in_file(&source.name, "OCaml's grammar cannot be loaded"))?;
        let file = File { source, role, tree };
        match file.root().inner.has_error() {
            true => Err(file.root().syntax_error()),
            false => Ok(file),
        }
    }

    pub fn locate(&self, Fault { span, cause }: Fault) -> Error {
        let source = self.source;
        Place { source, span }.error(cause)
    }

    pub fn root(&self) -> Node<'_> {
        let inner = self.tree.root_node();
        Node { inner, file: self }
    }
}

/// The stack that the grammar's scanner may need, provided that the text is within what it can take.
/// It recurses on nested comments, and keeps the `id` of `{id|…|id}` in a buffer of a fixed size.
fn scanner_stack(source: &Source) -> Result<usize, Error> {
    const COMMENTS: usize = 100_000;
    const FRAME: usize = 512;
    const ID_LENGTH: usize = 200;
    let refuse = |at, cause: String| {
        Err(Place {
            source,
            span: Span::new(at, at + 1),
        }
        .error(cause))
    };
    let comments = source.text.match_indices("(*");
    if let Some((at, _)) = comments.clone().nth(COMMENTS) {
        return refuse(
            at,
            format!("the file has more than the limit of {COMMENTS} comments"),
        );
    }
    for (at, _) in source.text.match_indices('|') {
        let is_letter = |&c: &char| c.is_ascii_lowercase() || c == '_' || !c.is_ascii();
        if source.text[..at]
            .chars()
            .rev()
            .take_while(is_letter)
            .nth(ID_LENGTH)
            .is_some()
        {
            return refuse(
                at,
                format!("the word before this `|` is longer than the limit of {ID_LENGTH} letters"),
            );
        }
    }
    Ok((1 << 20) + FRAME * comments.count())
}

/// A piece of a file.
#[derive(Clone, Copy)]
pub struct Node<'s> {
    inner: tree_sitter::Node<'s>,
    pub file: &'s File<'s>,
}

impl<'s> Node<'s> {
    /// The name of its rule in the grammar.
    pub fn kind(self) -> &'s str {
        self.inner.kind()
    }

    pub fn span(self) -> Span {
        let text = &self.file.source.text;
        let boundary = |at: usize| (0..=at).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        Span::new(
            boundary(self.inner.start_byte()),
            boundary(self.inner.end_byte()),
        )
    }

    pub fn text(self) -> &'s str {
        let Span { start, end } = self.span();
        &self.file.source.text[start..end]
    }

    pub fn line(self) -> usize {
        self.inner.start_position().row + 1
    }

    pub fn place(self) -> Place<'s> {
        let (source, span) = (self.file.source, self.span());
        Place { source, span }
    }

    /// Everything directly under it, with the keywords and comments.
    fn children(self) -> Vec<Self> {
        let mut cursor = self.inner.walk();
        let children = self.inner.children(&mut cursor);
        children.map(|inner| Self { inner, ..self }).collect()
    }

    /// What is directly under it, without keywords, comments and attributes.
    pub fn parts(self) -> Vec<Self> {
        let mut parts = self.children();
        parts.retain(|Self { inner, .. }| {
            inner.is_named() && !inner.is_extra() && inner.kind() != "item_attribute"
        });
        parts
    }

    pub fn parts_of_kind(self, kind: &str) -> impl Iterator<Item = Self> {
        self.parts().into_iter().filter(move |it| it.kind() == kind)
    }

    pub fn part(self, kind: &str) -> Option<Self> {
        self.parts_of_kind(kind).next()
    }

    pub fn first(self) -> Result<Self, Fault> {
        self.parts()
            .first()
            .copied()
            .ok_or_else(|| self.unsupported())
    }

    /// The part that the grammar gives this name.
    pub fn optional(self, field: &str) -> Option<Self> {
        let inner = self.inner.child_by_field_name(field)?;
        Some(Self { inner, ..self })
    }

    /// Like [`Self::optional`], for a part that every supported form has.
    pub fn field(self, field: &str) -> Result<Self, Fault> {
        self.optional(field).ok_or_else(|| self.unsupported())
    }

    /// Whether this keyword, or a part of this kind, is directly under it.
    pub fn has(self, kind: &str) -> bool {
        self.children().iter().any(|child| child.kind() == kind)
    }

    /// Whether a preprocessor is to rewrite it, as in `let%test`.
    pub fn is_extended(self) -> bool {
        self.has("attribute_id") && self.kind() != "floating_attribute"
    }

    /// What is inside any parentheses, or `begin` and `end`.
    pub fn bare(mut self) -> Self {
        while self.kind().starts_with("parenthesized_")
            && let [inner] = self.parts()[..]
            && self.kind() != "parenthesized_operator"
        {
            self = inner;
        }
        self
    }

    /// The parts of a tuple or of `p | q`, however the grammar nests them.
    pub fn flat_parts(self) -> Vec<Self> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(next) = pending.pop() {
            match next.kind() == self.kind() {
                true => pending.extend(next.parts().into_iter().rev()),
                false => found.push(next),
            }
        }
        found
    }

    /// The name that it is, without the parentheses of an operator.
    pub fn name(self) -> &'s str {
        match self.parts()[..] {
            [operator] if operator.kind() != "indexing_operator" => operator.text(),
            _ => self.text(),
        }
    }

    /// The name that it is or ends with, and the modules before that.
    pub fn path(self) -> Result<Path<'s>, Fault> {
        let (mut names, mut rest) = (Vec::new(), Some(self));
        while let Some(node) = rest.take() {
            match node.parts()[..] {
                _ if !node.kind().ends_with("_path") => names.push(node.name()),
                [last] => rest = Some(last),
                [modules, last] if last.kind() != "extended_module_path" => {
                    names.push(last.name());
                    rest = Some(modules);
                }
                _ => return Err(node.refuse(refusals::FUNCTORS)),
            }
        }
        let name = names.remove(0);
        names.reverse();
        Ok(Path {
            modules: names,
            name,
        })
    }

    /// The error for a use of `what`, which is a plural.
    pub fn refuse(self, what: &str) -> Fault {
        self.span().fault(format!("{what} are not supported"))
    }

    /// The error for a construct of this kind.
    pub fn unsupported(self) -> Fault {
        match refusals::construct(self.kind()) {
            _ if self.is_extended() => self.refuse(refusals::EXTENSIONS),
            Some(what) => self.refuse(what),
            None => {
                let what = self.kind().replace('_', " ");
                self.span().fault(format!("this {what} is not supported"))
            }
        }
    }

    /// For the first fault under this node, which has one.
    fn syntax_error(mut self) -> Error {
        while let Some(inner) = self.children().into_iter().find(|it| it.inner.has_error()) {
            self = inner;
        }
        if let Some(c) = self.text().chars().next().filter(|c| !c.is_ascii_graphic()) {
            return self.place().error(complaint(c, Language::Ocaml));
        }
        let first = self.text().split_whitespace().next();
        self.place().error(match first {
            _ if self.inner.is_missing() => {
                format!(
                    "syntax error: expected {}",
                    quote(self.kind().trim_matches('_'))
                )
            }
            Some(word) => format!("syntax error at or after {}", quote(word)),
            None => "syntax error".to_owned(),
        })
    }
}

/// Such as `Inner.name`.
#[derive(Clone)]
pub struct Path<'s> {
    pub modules: Vec<&'s str>,
    pub name: &'s str,
}

impl<'s> Path<'s> {
    /// From its text, whose last part is no operator.
    pub fn of(text: &'s str) -> Self {
        let mut modules = Vec::from_iter(text.split('.'));
        let name = modules.pop().unwrap_or_default();
        Self { modules, name }
    }

    /// The modules, each with its dot.
    pub fn prefix(&self) -> String {
        self.modules.iter().flat_map(|name| [name, "."]).collect()
    }

    pub fn text(&self) -> String {
        self.prefix() + self.name
    }
}
