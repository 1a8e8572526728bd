//! Patterns: their types, the variables that they bind, and the values that they miss.

use std::iter::zip;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowering;
use super::aliases::Narrowed;
use super::names::{Binder, Scope};
use super::variants::{Made, Maker};
use crate::syntax::coverage::{Shape, Tag};
use crate::syntax::error::{Span, quote};
use crate::syntax::infer::Reason;
use crate::syntax::limits::with_stack;
use crate::syntax::term::Language;
use crate::syntax::types::Head;
use crate::syntax::unify::Ty;
use crate::syntax::written::{self, Name, PatternKind, Word};
use crate::syntax::{Error, Pattern, VarId};

/// The variables of one pattern, or of those of one `let … and`.
#[derive(Default)]
pub struct Binders<'s> {
    names: Vec<Name<'s>>,
    binders: Vec<Binder>,
    places: FxHashMap<Name<'s>, usize>,
    /// The places of those bound so far, leaving out the earlier alternatives of each `|`.
    active: IndexSet<usize>,
}

impl<'s> Binders<'s> {
    pub fn count(&self) -> usize {
        self.binders.len()
    }

    pub fn since(&mut self, first: usize) -> &mut [Binder] {
        &mut self.binders[first..]
    }

    pub fn add_to(&self, scope: &mut Scope<'s>) {
        zip(&self.names, &self.binders).for_each(|(&name, &binder)| scope.add(name, binder));
    }
}

/// A pattern of the core, and the values that it covers.
type Lowered = (Pattern, Shape);

impl<'s> Lowering<'_, 's> {
    /// Brings the pattern's names into scope.
    pub(super) fn bind_pattern(
        &mut self,
        pattern: &written::Pattern<'s>,
        expected: Ty,
    ) -> Result<Lowered, Error> {
        let mut binders = Binders::default();
        let lowered = self.pattern(pattern, expected, &mut binders)?;
        binders.add_to(&mut self.scope);
        Ok(lowered)
    }

    pub(super) fn pattern(
        &mut self,
        pattern: &written::Pattern<'s>,
        expected: Ty,
        binders: &mut Binders<'s>,
    ) -> Result<Lowered, Error> {
        with_stack(|| self.pattern_form(pattern, expected, binders))
    }

    fn pattern_form(
        &mut self,
        pattern: &written::Pattern<'s>,
        expected: Ty,
        binders: &mut Binders<'s>,
    ) -> Result<Lowered, Error> {
        let (span, case) = (pattern.span, |tag| Shape::new(tag, Vec::new()));
        let (lowered, found) = match &pattern.form {
            PatternKind::Wildcard => ((Pattern::Ignore, Shape::Any), expected),
            PatternKind::Name(name) => (
                (
                    Pattern::Var(self.binder(*name, span, expected, binders)?),
                    Shape::Any,
                ),
                expected,
            ),
            PatternKind::Unit => ((Pattern::Ignore, Shape::Any), Ty::UNIT),
            PatternKind::Bool(b) => ((Pattern::Bool(*b), case(Tag::Bool(*b))), Ty::BOOL),
            PatternKind::Int(n) => (
                (Pattern::Int(n.clone()), case(Tag::Int(n.clone()))),
                Ty::INT,
            ),
            &PatternKind::Char(code) => (
                (Pattern::Int(code.into()), case(Tag::Int(code.into()))),
                self.char(),
            ),
            PatternKind::String(s) => (
                (Pattern::String(s.clone()), case(Tag::String(s.clone()))),
                Ty::STRING,
            ),
            PatternKind::Nil => ((Pattern::Nil, case(Tag::Nil)), self.container(Head::List).0),
            PatternKind::Cons(parts) => {
                let (list, item) = self.container(Head::List);
                self.expect_pattern(span, list, expected)?;
                let (head, first) = self.pattern(&parts[0], item, binders)?;
                let (tail, rest) = self.pattern(&parts[1], list, binders)?;
                (
                    (
                        Pattern::Cons([head, tail].into()),
                        Shape::new(Tag::Cons, vec![first, rest]),
                    ),
                    expected,
                )
            }
            PatternKind::Tuple(parts) => {
                let (ty, types) = self.tuple(parts.len());
                self.expect_pattern(span, ty, expected)?;
                let parts = zip(parts, types).map(|(part, ty)| self.pattern(part, ty, binders));
                let (parts, shapes) = parts.collect::<Result<_, _>>()?;
                (
                    (Pattern::Tuple(parts), Shape::new(Tag::Tuple, shapes)),
                    expected,
                )
            }
            PatternKind::Contents(inner) => {
                let (reference, content) = self.container(Head::Ref);
                self.expect_pattern(span, reference, expected)?;
                let (inner, shape) = self.pattern(inner, content, binders)?;
                return Ok((Pattern::Content(inner.into()), shape));
            }
            PatternKind::Annotated(inner, written) => {
                let ty = self.annotation(written)?;
                self.expect_pattern(span, ty, expected)?;
                return self.pattern(inner, ty, binders);
            }
            PatternKind::As(inner, name, place) => {
                let (inner, shape) = self.pattern(inner, expected, binders)?;
                let var = self.binder(*name, *place, expected, binders)?;
                if self.input.language == Language::Ocaml {
                    self.narrowed
                        .entry(var)
                        .or_insert_with(|| Narrowed::of(&inner));
                }
                ((Pattern::As(inner.into(), var), shape), expected)
            }
            PatternKind::Or(alternatives) => {
                return self.alternatives(alternatives, expected, binders);
            }
            PatternKind::Constructor(name, argument) => {
                return self.variant_pattern(span, *name, argument.as_deref(), expected, binders);
            }
            PatternKind::Record(fields, parts) => {
                return self.record_pattern(span, fields, parts, expected, binders);
            }
        };
        self.expect_pattern(span, found, expected)?;
        Ok(lowered)
    }

    fn expect_pattern(&mut self, span: Span, found: Ty, expected: Ty) -> Result<(), Error> {
        self.inference
            .equate(found, expected, self.input.place(span), Reason::Pattern)
    }

    /// A new variable, or the one that an earlier alternative has for this name.
    fn binder(
        &mut self,
        name: Name<'s>,
        span: Span,
        ty: Ty,
        binders: &mut Binders<'s>,
    ) -> Result<VarId, Error> {
        // The simply typed languages have no `|`, and let a later variable hide an earlier one.
        if let Some(&at) = binders
            .places
            .get(&name)
            .filter(|_| !self.input.language.is_simply_typed())
        {
            if !binders.active.insert(at) {
                return Err(self.error(
                    span,
                    format!("the variable {} is bound twice here", quote(name.text())),
                ));
            }
            let first = binders.binders[at];
            self.inference
                .equate(ty, first.ty, self.input.place(span), Reason::Alternative)?;
            self.narrowed.insert(first.var, None);
            return Ok(first.var);
        }
        let var = self.variable(name.text());
        binders.places.insert(name, binders.count());
        binders.active.insert(binders.count());
        binders.names.push(name);
        binders.binders.push(Binder {
            var,
            ty,
            scheme: None,
        });
        Ok(var)
    }

    fn alternatives(
        &mut self,
        written: &[written::Pattern<'s>],
        expected: Ty,
        binders: &mut Binders<'s>,
    ) -> Result<Lowered, Error> {
        let (outer, mut first) = (binders.active.len(), None);
        let (mut patterns, mut shapes) = (Vec::new(), Vec::new());
        for alternative in written {
            binders.active.truncate(outer);
            let (pattern, shape) = self.pattern(alternative, expected, binders)?;
            let own: FxHashSet<usize> = binders.active[outer..].iter().copied().collect();
            let first = first.get_or_insert_with(|| own.clone());
            if let Some(&odd) = first.symmetric_difference(&own).min() {
                let name = quote(binders.names[odd].text());
                return Err(self.error(
                    alternative.span,
                    format!("the variable {name} must be bound on both sides of `|`"),
                ));
            }
            patterns.push(pattern);
            shapes.push(shape);
        }
        Ok((Pattern::Or(patterns), Shape::Or(shapes)))
    }

    fn variant_pattern(
        &mut self,
        span: Span,
        name: Word<'s>,
        argument: Option<&written::Pattern<'s>>,
        expected: Ty,
        binders: &mut Binders<'s>,
    ) -> Result<Lowered, Error> {
        let Maker {
            meaning,
            arity,
            whole,
            part,
        } = self.maker(name, expected)?;
        // `C _` matches a constructor with no argument too.
        let argument =
            argument.filter(|given| arity > 0 || !matches!(given.form, PatternKind::Wildcard));
        let given = argument.map_or(0, |given| match &given.form {
            PatternKind::Tuple(parts) => parts.len(),
            _ => 1,
        });
        self.check_arity(name, arity, given, span)?;
        self.expect_pattern(span, whole, expected)?;
        let argument = argument.map(|given| self.pattern(given, part, binders));
        let (argument, shape) = argument.transpose()?.unzip();
        Ok(match meaning {
            Made::Variant(id) => (
                Pattern::Variant(
                    self.inference.declared.written_as(id),
                    argument.map(Box::new),
                ),
                Shape::new(Tag::Constructor(id), Vec::from_iter(shape)),
            ),
            // There are always others, so it helps to cover nothing.
            Made::Local(var) => (
                Pattern::Exception(var, argument.unwrap_or(Pattern::Ignore).into()),
                Shape::Or(Vec::new()),
            ),
        })
    }

    fn record_pattern(
        &mut self,
        span: Span,
        fields: &[Word<'s>],
        written: &[written::Pattern<'s>],
        expected: Ty,
        binders: &mut Binders<'s>,
    ) -> Result<Lowered, Error> {
        let (id, places) = self.record_of(fields, expected, false)?;
        let (whole, arguments) = self.instance(id);
        self.expect_pattern(span, whole, expected)?;
        let count = self.omit_fields(id, fields.len(), span)?;
        let (mut parts, mut shapes) = (vec![Pattern::Ignore; count], vec![Shape::Any; count]);
        for (at, written) in zip(places, written) {
            let (ty, is_mutable) = self.field_type(id, at, &arguments);
            let (part, shape) = self.pattern(written, ty, binders)?;
            parts[at] = if is_mutable {
                Pattern::Content(part.into())
            } else {
                part
            };
            shapes[at] = shape;
        }
        Ok((Pattern::Tuple(parts), Shape::new(Tag::Record(id), shapes)))
    }
}
