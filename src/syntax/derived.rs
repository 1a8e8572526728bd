//! The forms that `.hosc` and OCaml share, and that stand for others.

use super::BinaryOp;
use super::error::Span;
use super::surface::{Arm, Binding, Kind, NodeId, Tree};
use super::types::Head;
use super::written::{Name, Pattern, PatternKind};

/// `for index = first to last do body done`, or `downto`.
pub struct ForLoop<'s> {
    pub index: Name<'s>,
    pub first: NodeId,
    pub last: NodeId,
    pub is_upward: bool,
    pub body: NodeId,
}

impl<'s> Tree<'s> {
    pub fn apply(&mut self, function: NodeId, argument: NodeId, span: Span) -> NodeId {
        self.add(span, Kind::Binary(BinaryOp::Apply, function, argument))
    }

    pub fn mention(&mut self, name: Name<'s>, span: Span) -> NodeId {
        self.add(span, Kind::Name(name))
    }

    /// `let name = value in body`, for a form that is written at `span`.
    pub fn define(&mut self, name: Name<'s>, value: NodeId, body: NodeId, span: Span) -> NodeId {
        let pattern = Pattern::name(name, self[value].span);
        self.add(span, Kind::Let(vec![Binding { pattern, value }], body))
    }

    /// `function arms`.
    pub fn matching_function(&mut self, arms: Vec<Arm<'s>>, span: Span) -> NodeId {
        let name = Name::Hidden("arg");
        let subject = self.mention(name, span);
        let body = self.add(span, Kind::Match(subject, arms));
        self.function(span.start, None, vec![Pattern::name(name, span)], body)
    }

    /// `assert false` has every type.
    pub fn assertion(&mut self, test: NodeId, span: Span) -> NodeId {
        let failure = self.add(span, Kind::AssertionFailure);
        if matches!(self[test].kind, Kind::Bool(false)) {
            return failure;
        }
        let unit = self.add(span, Kind::Unit);
        self.add(span, Kind::If(test, unit, Some(failure)))
    }

    /// A recursive function of the index, which is called once both bounds are known.
    pub fn for_loop(&mut self, written: ForLoop<'s>, span: Span) -> NodeId {
        let names = ["for", "first", "last"].map(Name::Hidden);
        let [itself, first, last] = names.map(|name| self.mention(name, span));
        let (within, step) = match written.is_upward {
            true => (BinaryOp::LessEq, BinaryOp::Add),
            false => (BinaryOp::GreaterEq, BinaryOp::Sub),
        };
        let (index, one) = (
            self.mention(written.index, span),
            self.add(span, Kind::Int("1")),
        );
        let (test, next) = (
            self.binary(within, index, last),
            self.binary(step, index, one),
        );
        let again = self.apply(itself, next, span);
        let ignored = Pattern::leaf(PatternKind::Wildcard, span);
        let turn = self.bind(span.start, ignored, written.body, again);
        let body = self.add(span, Kind::If(test, turn, None));
        let params = vec![Pattern::name(written.index, span)];
        let function = self.function(span.start, Some(names[0]), params, body);
        let mut whole = self.apply(function, first, span);
        for (name, bound) in [(names[2], written.last), (names[1], written.first)] {
            let bound = self.demand(bound, Head::Int);
            whole = self.define(name, bound, whole, span);
        }
        whole
    }
}
