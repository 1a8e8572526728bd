//! Types and patterns as they are written. Their depth is checked as they are built, so that
//! everything else may recurse on them.

use std::sync::Arc;

use super::error::{Fault, Span, quote};
use super::{Type, limits};

/// The depth of a `what` whose deepest part has depth `parts`.
fn deeper(parts: usize, span: Span, what: &str) -> Result<usize, Fault> {
    let limit = limits::SHAPE_DEPTH;
    if parts >= limit {
        return Err(span.fault(format!(
            "this {what} nests deeper than the limit of {limit} levels"
        )));
    }
    Ok(parts + 1)
}

pub struct WrittenType {
    pub ty: Type,
    pub span: Span,
    depth: usize,
}

impl WrittenType {
    pub fn base(name: &str, span: Span) -> Result<Self, Fault> {
        let ty = match name {
            "unit" => Type::Unit,
            "int" => Type::Int,
            "bool" => Type::Bool,
            _ => {
                let name = quote(name);
                return Err(span.fault(format!(
                    "unknown type {name}; expected `unit`, `int` or `bool`"
                )));
            }
        };
        Ok(WrittenType { ty, span, depth: 0 })
    }

    /// This type followed by `constructor`, which is written at `span`.
    pub fn apply(self, constructor: &str, span: Span) -> Result<Self, Fault> {
        let wrap = match constructor {
            "list" => Type::List,
            "ref" => Type::Ref,
            "cont" => Type::Cont,
            _ => {
                let name = quote(constructor);
                return Err(span.fault(format!(
                    "unexpected {name} after a type; only `list`, `ref` and `cont` apply to one"
                )));
            }
        };
        Self::compound(wrap(Arc::new(self.ty)), self.span.to(span), self.depth)
    }

    pub fn function(from: Self, to: Self) -> Result<Self, Fault> {
        let ty = Type::Fun(Arc::new(from.ty), Arc::new(to.ty));
        Self::compound(ty, from.span.to(to.span), from.depth.max(to.depth))
    }

    pub fn tuple(parts: Vec<Self>) -> Result<Self, Fault> {
        let span = parts[0].span.to(parts[parts.len() - 1].span);
        let depth = parts.iter().map(|part| part.depth).fold(0, usize::max);
        Self::compound(
            Type::Tuple(parts.into_iter().map(|part| part.ty).collect()),
            span,
            depth,
        )
    }

    fn compound(ty: Type, span: Span, parts: usize) -> Result<Self, Fault> {
        let depth = deeper(parts, span, "type")?;
        Ok(WrittenType { ty, span, depth })
    }
}

/// Hobbit's language keeps locations and variables apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Name<'s> {
    Variable(&'s str),
    Location(&'s str),
}

impl<'s> Name<'s> {
    pub fn text(self) -> &'s str {
        let (Name::Variable(text) | Name::Location(text)) = self;
        text
    }
}

pub struct Pattern<'s> {
    pub kind: PatternKind<'s>,
    pub span: Span,
    depth: usize,
}

pub enum PatternKind<'s> {
    Wildcard,
    Unit,
    Name(Name<'s>),
    Tuple(Vec<Pattern<'s>>),
    Annotated(Box<Pattern<'s>>, Type),
}

impl<'s> Pattern<'s> {
    pub fn wildcard(span: Span) -> Self {
        Self::leaf(PatternKind::Wildcard, span)
    }

    pub fn unit(span: Span) -> Self {
        Self::leaf(PatternKind::Unit, span)
    }

    pub fn name(name: Name<'s>, span: Span) -> Self {
        Self::leaf(PatternKind::Name(name), span)
    }

    pub fn tuple(parts: Vec<Self>) -> Result<Self, Fault> {
        let span = parts[0].span.to(parts[parts.len() - 1].span);
        let depth = parts.iter().map(|part| part.depth).fold(0, usize::max);
        Self::compound(PatternKind::Tuple(parts), span, depth)
    }

    pub fn annotate(self, written: WrittenType) -> Result<Self, Fault> {
        let (span, depth) = (self.span.to(written.span), self.depth);
        Self::compound(
            PatternKind::Annotated(Box::new(self), written.ty),
            span,
            depth,
        )
    }

    /// The name that this pattern gives a function, which is none for `_`.
    pub fn function_name(&self) -> Result<Option<Name<'s>>, Fault> {
        match self.kind {
            PatternKind::Name(name) => Ok(Some(name)),
            PatternKind::Wildcard => Ok(None),
            _ => Err(self
                .span
                .fault("expected the function's name here, not a pattern")),
        }
    }

    fn leaf(kind: PatternKind<'s>, span: Span) -> Self {
        Pattern {
            kind,
            span,
            depth: 0,
        }
    }

    fn compound(kind: PatternKind<'s>, span: Span, parts: usize) -> Result<Self, Fault> {
        let depth = deeper(parts, span, "pattern")?;
        Ok(Pattern { kind, span, depth })
    }
}
