//! Types and patterns as they are written. Their depth is checked as they are built, so that
//! everything else may recurse on them.

use dashu_int::IBig;

use super::error::{Fault, Span, quote};
use super::types::Head;
use super::{Label, limits};

/// A type or a pattern, with its place.
pub struct Written<Form> {
    pub form: Form,
    pub span: Span,
    depth: usize,
}

pub type WrittenType<'s> = Written<TypeKind<'s>>;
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

/// The name of a type, a constructor or a field, with its place.
#[derive(Clone, Copy)]
pub struct Word<'s> {
    pub text: &'s str,
    pub span: Span,
    pub meant: Meant,
}

impl<'s> Word<'s> {
    /// One whose text says what it means.
    pub fn new(text: &'s str, span: Span) -> Self {
        let meant = Meant::default();
        Self { text, span, meant }
    }
}

/// Tells apart the things that OCaml modules define. Their reader resolves every name to one, so
/// nothing after it knows of paths, `open` or shadowing.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Number(pub u32);

/// What a word of an OCaml module stands for, unless the type expected says otherwise.
#[derive(Clone, Copy, Default)]
pub struct Meant {
    /// The type itself, or the one that has this member.
    pub ty: Option<Number>,
    /// The exception of this name. If there is a type too, its constructor is the later.
    pub exception: Option<Number>,
}

pub enum TypeKind<'s> {
    /// `_`, which inference fills in.
    Any,
    Variable(&'s str),
    /// Whatever a declaration may have done to the name `bool` or `int`.
    BuiltIn(Head),
    /// A name after its arguments.
    Named(Word<'s>, Vec<WrittenType<'s>>),
    Tuple(Vec<WrittenType<'s>>),
    Fun(Label<&'s str>, Box<[WrittenType<'s>; 2]>),
}

impl<'s> WrittenType<'s> {
    /// One of the names that the simply typed languages have.
    pub fn base(name: &str, span: Span) -> Result<Self, Fault> {
        const BASES: &str = "expected `unit`, `int` or `bool`";
        let head = match name {
            "unit" => Head::Unit,
            "int" => Head::Int,
            "bool" => Head::Bool,
            _ => return Err(span.fault(format!("unknown type {}; {BASES}", quote(name)))),
        };
        Ok(Self::leaf(TypeKind::BuiltIn(head), span))
    }

    /// This type followed by a constructor of the simply typed languages, written at `span`.
    pub fn apply(self, text: &'s str, span: Span) -> Result<Self, Fault> {
        if !matches!(text, "list" | "ref" | "cont") {
            let name = quote(text);
            return Err(span.fault(format!(
                "unexpected {name} after a type; only `list`, `ref` and `cont` apply to one"
            )));
        }
        Self::named(Word::new(text, span), vec![self])
    }

    pub fn named(name: Word<'s>, arguments: Vec<Self>) -> Result<Self, Fault> {
        if arguments.is_empty() {
            return Ok(Self::leaf(TypeKind::Named(name, arguments), name.span));
        }
        let (span, depth) = Self::extent(&arguments);
        let kind = TypeKind::Named(name, arguments);
        Self::compound(kind, (span.to(name.span), depth), "type")
    }

    pub fn function(from: Self, to: Self) -> Result<Self, Fault> {
        Self::labelled(Label::None, from, to)
    }

    pub fn labelled(label: Label<&'s str>, from: Self, to: Self) -> Result<Self, Fault> {
        let parts = [from, to];
        let extent = Self::extent(&parts);
        Self::compound(TypeKind::Fun(label, parts.into()), extent, "type")
    }

    pub fn tuple(parts: Vec<Self>) -> Result<Self, Fault> {
        let extent = Self::extent(&parts);
        Self::compound(TypeKind::Tuple(parts), extent, "type")
    }

    /// The types directly under this one.
    pub fn parts(&self) -> &[Self] {
        match &self.form {
            TypeKind::Any | TypeKind::Variable(_) | TypeKind::BuiltIn(_) => &[],
            TypeKind::Named(_, parts) | TypeKind::Tuple(parts) => parts,
            TypeKind::Fun(_, parts) => &parts[..],
        }
    }
}

/// `type … and …`, or `exception …`.
pub struct TypeGroup<'s> {
    pub definitions: Vec<TypeDefinition<'s>>,
    pub span: Span,
    /// Its tokens' texts, by which a repeat in another file is known.
    pub tokens: Vec<&'s str>,
}

pub struct TypeDefinition<'s> {
    pub name: Word<'s>,
    pub parameters: Vec<Word<'s>>,
    pub body: TypeBody<'s>,
}

pub enum TypeBody<'s> {
    Abstract,
    Alias(WrittenType<'s>),
    Variant(Vec<Member<'s>>),
    Record(Vec<Member<'s>>),
    /// It defines no type, but adds to `exn`.
    Exception(Member<'s>),
}

/// A constructor or a field. Only a constructor may lack a type, and only a field be mutable.
pub struct Member<'s> {
    pub name: Word<'s>,
    pub ty: Option<WrittenType<'s>>,
    pub is_mutable: bool,
}

/// Hobbit's language keeps locations and variables apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Name<'s> {
    Variable(&'s str),
    Location(&'s str),
    /// One that a derived form binds, and no text can mention.
    Hidden(&'s str),
    /// A local exception.
    Exception(&'s str),
    /// A module's name, and one of its values.
    Member(&'s str, &'s str),
    /// A variable of an OCaml module.
    Numbered(&'s str, Number),
}

impl<'s> Name<'s> {
    pub fn text(self) -> &'s str {
        let (Name::Variable(text)
        | Name::Location(text)
        | Name::Hidden(text)
        | Name::Exception(text)
        | Name::Member(_, text)
        | Name::Numbered(text, _)) = self;
        text
    }
}

pub enum PatternKind<'s> {
    Wildcard,
    Unit,
    Name(Name<'s>),
    Tuple(Vec<Pattern<'s>>),
    Annotated(Box<Pattern<'s>>, Box<WrittenType<'s>>),
    Bool(bool),
    Int(IBig),
    Char(u8),
    String(String),
    Nil,
    Cons(Box<[Pattern<'s>; 2]>),
    Constructor(Word<'s>, Option<Box<Pattern<'s>>>),
    Record(Vec<Word<'s>>, Vec<Pattern<'s>>),
    /// OCaml's `{ contents = pattern }`.
    Contents(Box<Pattern<'s>>),
    Or(Vec<Pattern<'s>>),
    /// With the name's place.
    As(Box<Pattern<'s>>, Name<'s>, Span),
}

impl<'s> Pattern<'s> {
    pub fn tuple(parts: Vec<Self>) -> Result<Self, Fault> {
        let extent = Self::extent(&parts);
        Self::compound(PatternKind::Tuple(parts), extent, "pattern")
    }

    pub fn annotate(self, written: WrittenType<'s>) -> Result<Self, Fault> {
        let end = self.span.end.max(written.span.end);
        let extent = (Span::new(self.span.start, end), self.depth);
        let kind = PatternKind::Annotated(Box::new(self), Box::new(written));
        Self::compound(kind, extent, "pattern")
    }

    pub fn cons(head: Self, tail: Self) -> Result<Self, Fault> {
        let parts = [head, tail];
        let extent = Self::extent(&parts);
        Self::compound(PatternKind::Cons(parts.into()), extent, "pattern")
    }

    /// The only arm of a simply typed `match` that is not `[]`. It is no deeper than its parts.
    pub fn list_case(head: Self, tail: Self) -> Self {
        let span = head.span.to(tail.span);
        Self::leaf(PatternKind::Cons([head, tail].into()), span)
    }

    pub fn constructor(name: Word<'s>, argument: Self) -> Result<Self, Fault> {
        let extent = (name.span.to(argument.span), argument.depth);
        let kind = PatternKind::Constructor(name, Some(Box::new(argument)));
        Self::compound(kind, extent, "pattern")
    }

    pub fn record(fields: Vec<Word<'s>>, parts: Vec<Self>, span: Span) -> Result<Self, Fault> {
        let (_, depth) = Self::extent(&parts);
        Self::compound(PatternKind::Record(fields, parts), (span, depth), "pattern")
    }

    pub fn contents(self, span: Span) -> Result<Self, Fault> {
        let extent = (span, self.depth);
        Self::compound(PatternKind::Contents(Box::new(self)), extent, "pattern")
    }

    pub fn or(alternatives: Vec<Self>) -> Result<Self, Fault> {
        let extent = Self::extent(&alternatives);
        Self::compound(PatternKind::Or(alternatives), extent, "pattern")
    }

    pub fn alias(self, name: Name<'s>, span: Span) -> Result<Self, Fault> {
        let extent = (self.span.to(span), self.depth);
        Self::compound(
            PatternKind::As(Box::new(self), name, span),
            extent,
            "pattern",
        )
    }

    pub fn name(name: Name<'s>, span: Span) -> Self {
        Self::leaf(PatternKind::Name(name), span)
    }

    /// The pattern under any annotations.
    pub fn bare(&self) -> &PatternKind<'s> {
        match &self.form {
            PatternKind::Annotated(inner, _) => inner.bare(),
            form => form,
        }
    }

    /// Whether it matches every value, and reads no cell.
    pub fn is_simple(&self) -> bool {
        match self.bare() {
            PatternKind::Wildcard | PatternKind::Unit | PatternKind::Name(_) => true,
            PatternKind::Tuple(parts) => parts.iter().all(Self::is_simple),
            _ => false,
        }
    }

    /// Whether it has what OCaml calls a constructor, as `()`, `true` and `[]` are too.
    pub fn has_constructor(&self) -> bool {
        use PatternKind::*;
        match &self.form {
            Unit | Bool(_) | Nil | Cons(_) | Constructor(..) => true,
            Wildcard | Name(_) | Int(_) | Char(_) | String(_) => false,
            Annotated(inner, _) | As(inner, ..) | Contents(inner) => inner.has_constructor(),
            Tuple(parts) | Record(_, parts) | Or(parts) => parts.iter().any(Self::has_constructor),
        }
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
