//! Types and patterns as they are written. Their depth is checked as they are built, so that
//! everything else may recurse on them.

use super::error::{Fault, Span, quote};
use super::{Type, limits};

/// A type or a pattern, with its place.
pub struct Written<Form> {
    pub form: Form,
    pub span: Span,
    depth: usize,
}

pub type WrittenType = Written<Type>;
pub type Pattern<'s> = Written<PatternKind<'s>>;

impl<Form> Written<Form> {
    /// One with no parts.
    pub fn leaf(form: Form, span: Span) -> Self {
        let depth = 0;
        Written { form, span, depth }
    }

    /// One level deeper than its deepest part. `what` is its name in an error.
    fn compound(form: Form, (span, deepest): (Span, usize), what: &str) -> Result<Self, Fault> {
        let (depth, limit) = (deepest + 1, limits::SHAPE_DEPTH);
        if depth > limit {
            let cause = format!("this {what} nests deeper than the limit of {limit} levels");
            return Err(span.fault(cause));
        }
        Ok(Written { form, span, depth })
    }

    /// The span that these parts cover, and the depth of the deepest.
    fn extent(parts: &[Self]) -> (Span, usize) {
        let widen = |(span, depth): (Span, _), p: &Self| (span.to(p.span), p.depth.max(depth));
        parts.iter().fold((parts[0].span, 0), widen)
    }
}

impl WrittenType {
    pub fn base(name: &str, span: Span) -> Result<Self, Fault> {
        const BASES: &str = "expected `unit`, `int` or `bool`";
        let ty = match name {
            "unit" => Type::Unit,
            "int" => Type::Int,
            "bool" => Type::Bool,
            _ => return Err(span.fault(format!("unknown type {}; {BASES}", quote(name)))),
        };
        Ok(Self::leaf(ty, span))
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
        let extent = (self.span.to(span), self.depth);
        Self::compound(wrap(self.form.into()), extent, "type")
    }

    pub fn function(from: Self, to: Self) -> Result<Self, Fault> {
        let extent = (from.span.to(to.span), from.depth.max(to.depth));
        Self::compound(Type::Fun(from.form.into(), to.form.into()), extent, "type")
    }

    pub fn tuple(parts: Vec<Self>) -> Result<Self, Fault> {
        let extent = Self::extent(&parts);
        let ty = Type::Tuple(parts.into_iter().map(|part| part.form).collect());
        Self::compound(ty, extent, "type")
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

pub enum PatternKind<'s> {
    Wildcard,
    Unit,
    Name(Name<'s>),
    Tuple(Vec<Pattern<'s>>),
    Annotated(Box<Pattern<'s>>, Type),
}

impl<'s> Pattern<'s> {
    pub fn tuple(parts: Vec<Self>) -> Result<Self, Fault> {
        let extent = Self::extent(&parts);
        Self::compound(PatternKind::Tuple(parts), extent, "pattern")
    }

    pub fn annotate(self, written: WrittenType) -> Result<Self, Fault> {
        let extent = (self.span.to(written.span), self.depth);
        let kind = PatternKind::Annotated(Box::new(self), written.form);
        Self::compound(kind, extent, "pattern")
    }

    /// The name that this pattern gives a function, which is none for `_`.
    pub fn function_name(&self) -> Result<Option<Name<'s>>, Fault> {
        let cause = "expected the function's name here, not a pattern";
        match self.form {
            PatternKind::Name(name) => Ok(Some(name)),
            PatternKind::Wildcard => Ok(None),
            _ => Err(self.span.fault(cause)),
        }
    }
}
