//! Patterns, and the arms that they start.

use indexmap::IndexMap;

use super::laziness::under_lazy;
use super::{Translator, literals};
use crate::syntax::UnaryOp;
use crate::syntax::error::Fault;
use crate::syntax::limits::with_stack;
use crate::syntax::ocaml::grammar::Node;
use crate::syntax::ocaml::scope::{Meaning, Space};
use crate::syntax::surface::{Arm, Kind, NodeId};
use crate::syntax::written::{Name, Number, Pattern, PatternKind};

/// How many characters all ranges may have, since each is spelt out.
const RANGED_CHARACTERS: usize = 200_000;

/// The number of each variable in a pattern. The alternatives of `|` share them.
pub type Binders<'s> = IndexMap<&'s str, Number>;

impl<'s> Translator<'s> {
    /// Brings the pattern's variables into scope.
    pub(super) fn bind_pattern(&mut self, node: Node<'s>) -> Result<Pattern<'s>, Fault> {
        let mut binders = Binders::new();
        let pattern = self.pattern(node, &mut binders)?;
        self.bind(&binders);
        Ok(pattern)
    }

    pub(super) fn bind(&mut self, binders: &Binders<'s>) {
        for (name, &number) in binders {
            self.scope.add(Space::Value, name, Meaning::Defined(number));
        }
    }

    pub(super) fn binder(&mut self, text: &'s str, binders: &mut Binders<'s>) -> Name<'s> {
        Name::Numbered(
            text,
            *binders.entry(text).or_insert_with(|| self.fresh(text)),
        )
    }

    pub(super) fn pattern(
        &mut self,
        node: Node<'s>,
        binders: &mut Binders<'s>,
    ) -> Result<Pattern<'s>, Fault> {
        with_stack(|| self.pattern_form(node.bare(), binders))
    }

    fn patterns(
        &mut self,
        nodes: Vec<Node<'s>>,
        binders: &mut Binders<'s>,
    ) -> Result<Vec<Pattern<'s>>, Fault> {
        nodes
            .into_iter()
            .map(|node| self.pattern(node, binders))
            .collect()
    }

    fn pattern_form(
        &mut self,
        node: Node<'s>,
        binders: &mut Binders<'s>,
    ) -> Result<Pattern<'s>, Fault> {
        let (span, text) = (node.span(), node.text());
        let leaf = match node.kind() {
            "any_pattern" => PatternKind::Wildcard,
            "unit" => PatternKind::Unit,
            "boolean" => PatternKind::Bool(text == "true"),
            "empty_list" => PatternKind::Nil,
            "number" | "signed_number" => {
                let digits = text.trim_start_matches(['+', '-']).trim_start();
                PatternKind::Int(literals::integer(node, digits, text.starts_with('-'))?)
            }
            "character" => PatternKind::Char(literals::character(node)?),
            "string" | "quoted_string" => PatternKind::String(literals::string(node)?),
            "value_name" | "value_pattern" | "parenthesized_operator" => {
                PatternKind::Name(self.binder(node.name(), binders))
            }
            "constructor_path" => PatternKind::Constructor(self.constructor(node)?, None),
            "constructor_pattern" => return self.constructor_pattern(node, binders),
            "record_pattern" => return self.record_pattern(node, binders),
            "range_pattern" => return self.range(node),
            "tuple_pattern" => return Pattern::tuple(self.patterns(node.flat_parts(), binders)?),
            "or_pattern" => return Pattern::or(self.patterns(node.flat_parts(), binders)?),
            "cons_pattern" => {
                let head = self.pattern(node.field("left")?, binders)?;
                return Pattern::cons(head, self.pattern(node.field("right")?, binders)?);
            }
            "list_pattern" => {
                let (items, nil) = (
                    self.patterns(node.parts(), binders)?,
                    Pattern::leaf(PatternKind::Nil, span),
                );
                return items
                    .into_iter()
                    .try_rfold(nil, |tail, head| Pattern::cons(head, tail));
            }
            "typed_pattern" => {
                let inner = self.pattern(node.field("pattern")?, binders)?;
                return self.annotated_pattern(inner, node);
            }
            "alias_pattern" => {
                let (inner, alias) = (
                    self.pattern(node.field("pattern")?, binders)?,
                    node.field("alias")?,
                );
                return inner.alias(self.binder(alias.name(), binders), alias.span());
            }
            "local_open_pattern" => {
                let outer = self.scope.clone();
                self.open(node.first()?)?;
                let inner = self.pattern(node.field("pattern")?, binders);
                self.scope = outer;
                return inner;
            }
            _ => return Err(node.unsupported()),
        };
        Ok(Pattern::leaf(leaf, span))
    }

    /// The pattern with the annotation that is directly under this node, if there is one.
    pub(super) fn annotated_pattern(
        &mut self,
        pattern: Pattern<'s>,
        node: Node<'s>,
    ) -> Result<Pattern<'s>, Fault> {
        match self.annotation_of(node)? {
            Some(ty) => pattern.annotate(ty),
            None => Ok(pattern),
        }
    }

    fn range(&mut self, node: Node<'s>) -> Result<Pattern<'s>, Fault> {
        let [a, b] = ["left", "right"].map(|end| literals::character(node.field(end)?));
        let (span, (a, b)) = (node.span(), (a?, b?));
        let codes = a.min(b)..=a.max(b);
        self.ranged_characters += codes.len();
        if self.ranged_characters > RANGED_CHARACTERS {
            return Err(span.fault(format!(
                "the ranges of characters have more than the limit of {RANGED_CHARACTERS} in all"
            )));
        }
        Pattern::or(
            codes
                .map(|code| Pattern::leaf(PatternKind::Char(code), span))
                .collect(),
        )
    }

    fn constructor_pattern(
        &mut self,
        node: Node<'s>,
        binders: &mut Binders<'s>,
    ) -> Result<Pattern<'s>, Fault> {
        let (name, argument) = (self.constructor(node.first()?)?, node.field("pattern")?);
        let mut pattern = self.pattern(argument, binders)?;
        if self.holds_place(name) {
            let is_any = |pattern: &Pattern| matches!(pattern.form, PatternKind::Wildcard);
            match &pattern.form {
                PatternKind::Wildcard => {}
                PatternKind::Tuple(parts) if parts.iter().all(is_any) => {
                    pattern = Pattern::leaf(PatternKind::Wildcard, pattern.span)
                }
                _ => return Err(argument.refuse("patterns that look at the place of a failure")),
            }
        }
        Pattern::constructor(name, pattern)
    }

    fn record_pattern(
        &mut self,
        node: Node<'s>,
        binders: &mut Binders<'s>,
    ) -> Result<Pattern<'s>, Fault> {
        let (mut paths, mut parts) = (Vec::new(), Vec::new());
        for field in node.parts_of_kind("field_pattern") {
            let path = field.first()?;
            let part = match field.optional("pattern") {
                Some(part) => self.pattern(part, binders)?,
                None => Pattern::name(self.binder(path.path()?.name, binders), path.span()),
            };
            parts.push(self.annotated_pattern(part, field)?);
            paths.push(path);
        }
        match self.fields(&paths, false)? {
            Some(fields) => Pattern::record(fields, parts, node.span()),
            None => parts.remove(0).contents(node.span()),
        }
    }

    /// The arms under this node.
    pub(super) fn arms(&mut self, node: Node<'s>) -> Result<Vec<Arm<'s>>, Fault> {
        let arm =
            |case: Node<'s>| self.arm(case, |own, pattern, binders| own.pattern(pattern, binders));
        node.parts_of_kind("match_case").map(arm).collect()
    }

    /// Matches with the arms under this node. If all are for `lazy`, the subject is forced first.
    pub(super) fn match_on(&mut self, subject: NodeId, node: Node<'s>) -> Result<NodeId, Fault> {
        let forced = |case: Node<'s>| Some((case, under_lazy(case.optional("pattern")?)?));
        let kind = match Option::<Vec<_>>::from_iter(node.parts_of_kind("match_case").map(forced)) {
            Some(cases) => {
                let subject = self.force(subject)?;
                let arm =
                    |(case, inner)| self.arm(case, |own, _, binders| own.pattern(inner, binders));
                Kind::Match(
                    subject,
                    cases.into_iter().map(arm).collect::<Result<_, _>>()?,
                )
            }
            None => Kind::Match(subject, self.arms(node)?),
        };
        Ok(self.tree.add(node.span(), kind))
    }

    fn arm(
        &mut self,
        case: Node<'s>,
        read: impl FnOnce(&mut Self, Node<'s>, &mut Binders<'s>) -> Result<Pattern<'s>, Fault>,
    ) -> Result<Arm<'s>, Fault> {
        let (outer, mut binders) = (self.scope.clone(), Binders::new());
        let pattern = read(self, case.field("pattern")?, &mut binders)?;
        self.bind(&binders);
        let guard = case
            .part("guard")
            .map(|guard| self.expression(guard.first()?))
            .transpose()?;
        let body = self.expression(case.field("body")?)?;
        self.scope = outer;
        Ok(Arm {
            pattern,
            guard,
            body,
        })
    }

    /// With an `exception` arm, the subject's outcome is matched as a `result`. So no arm runs
    /// inside the handler.
    pub(super) fn matching(&mut self, node: Node<'s>) -> Result<NodeId, Fault> {
        let (span, subject) = (node.span(), self.expression(node.field("expression")?)?);
        let cases = Vec::from_iter(node.parts_of_kind("match_case"));
        let patterns = cases.iter().filter_map(|case| case.optional("pattern"));
        if !patterns
            .flat_map(alternatives)
            .any(|it| it.kind() == "exception_pattern")
        {
            return self.match_on(subject, node);
        }
        let mut arms = Vec::new();
        for case in cases {
            arms.push(self.arm(case, Self::outcome_pattern)?);
        }
        let [ok, error] = ["Ok", "Error"].map(|name| self.library_constructor(name, span));
        let name = self.temporary("exception");
        let raised = self.tree.mention(name, span);
        let [returned, caught, again] = [
            Kind::Constructor(ok, Some(subject)),
            Kind::Constructor(error, Some(raised)),
            Kind::Unary(UnaryOp::Raise, raised),
        ]
        .map(|kind| self.tree.add(span, kind));
        arms.push(Arm::new(
            Pattern::constructor(error, Pattern::name(name, span))?,
            again,
        ));
        let outcome = self.tree.add(
            span,
            Kind::Try(returned, vec![Arm::new(Pattern::name(name, span), caught)]),
        );
        Ok(self.tree.add(span, Kind::Match(outcome, arms)))
    }

    fn outcome_pattern(
        &mut self,
        node: Node<'s>,
        binders: &mut Binders<'s>,
    ) -> Result<Pattern<'s>, Fault> {
        let mut patterns = Vec::new();
        for alternative in alternatives(node) {
            let (name, inner) = match alternative.kind() {
                "exception_pattern" => ("Error", alternative.field("pattern")?),
                _ => ("Ok", alternative),
            };
            let name = self.library_constructor(name, alternative.span());
            patterns.push(Pattern::constructor(name, self.pattern(inner, binders)?)?);
        }
        match patterns.len() {
            1 => Ok(patterns.remove(0)),
            _ => Pattern::or(patterns),
        }
    }
}

fn alternatives(pattern: Node) -> Vec<Node> {
    match pattern.bare().kind() {
        "or_pattern" => pattern
            .bare()
            .flat_parts()
            .into_iter()
            .map(Node::bare)
            .collect(),
        _ => vec![pattern.bare()],
    }
}
