//! The forms of today's `.hosc` that stand for others.

use super::operators::Operator;
use crate::syntax::error::Span;
use crate::syntax::surface::{Arm, Binding, Kind, NodeId, Tree};
use crate::syntax::types::Head;
use crate::syntax::written::{Name, Pattern, PatternKind};
use crate::syntax::{BinaryOp, UnaryOp};

/// `for index = first to last do body done`, or `downto`.
pub(super) struct ForLoop<'s> {
    pub index: Name<'s>,
    pub first: NodeId,
    pub last: NodeId,
    pub is_upward: bool,
    pub body: NodeId,
}

impl<'s> Tree<'s> {
    fn apply(&mut self, function: NodeId, argument: NodeId, span: Span) -> NodeId {
        self.add(span, Kind::Binary(BinaryOp::Apply, function, argument))
    }

    fn mention(&mut self, name: Name<'s>, span: Span) -> NodeId {
        self.add(span, Kind::Name(name))
    }

    /// `let name = value in body`, for a form that is written at `span`.
    fn define(&mut self, name: Name<'s>, value: NodeId, body: NodeId, span: Span) -> NodeId {
        let pattern = Pattern::name(name, self[value].span);
        self.add(span, Kind::Let(vec![Binding { pattern, value }], body))
    }

    pub(super) fn operate(&mut self, operator: Operator, left: NodeId, right: NodeId) -> NodeId {
        let span = self[left].span.to(self[right].span);
        match operator {
            Operator::Strict(op) => self.binary(op, left, right),
            Operator::Identity(op) => self.add(span, Kind::Identity(op, left, right)),
            Operator::AndThen => self.and_then(left, right),
            Operator::OrElse => self.or_else(left, right),
            Operator::Append => {
                let append = self.mention(Name::Variable("List.append"), span);
                let partial = self.apply(append, left, span);
                self.apply(partial, right, span)
            }
            Operator::Pipe if matches!(self[right].kind, Kind::Name(_)) && self[right].is_value => {
                self.apply(right, left, span)
            }
            // The argument is written first, so it is evaluated first.
            Operator::Pipe => {
                let name = Name::Hidden("piped");
                let argument = self.mention(name, self[left].span);
                let call = self.apply(right, argument, span);
                self.define(name, left, call, span)
            }
        }
    }

    /// The function that a binary operator stands for, or without one, `( ! )`.
    pub(super) fn operator_function(&mut self, operator: Option<Operator>, span: Span) -> NodeId {
        let names = ["a", "b"].map(Name::Hidden);
        let [a, b] = names.map(|name| self.mention(name, span));
        let (body, names) = match operator {
            Some(operator) => (self.operate(operator, a, b), &names[..]),
            None => (self.unary(span.start, UnaryOp::Deref, a), &names[..1]),
        };
        let params = names.iter().map(|&name| Pattern::name(name, span));
        self.function(span.start, None, params.collect(), body)
    }

    /// `function arms`.
    pub(super) fn matching_function(&mut self, arms: Vec<Arm<'s>>, span: Span) -> NodeId {
        let name = Name::Hidden("arg");
        let subject = self.mention(name, span);
        let body = self.add(span, Kind::Match(subject, arms));
        self.function(span.start, None, vec![Pattern::name(name, span)], body)
    }

    /// `assert false` has every type.
    pub(super) fn assertion(&mut self, test: NodeId, span: Span) -> NodeId {
        let failure = self.add(span, Kind::Diverge);
        if matches!(self[test].kind, Kind::Bool(false)) {
            return failure;
        }
        let unit = self.add(span, Kind::Unit);
        self.add(span, Kind::If(test, unit, Some(failure)))
    }

    /// A recursive function of the index, which is called once both bounds are known.
    pub(super) fn for_loop(&mut self, written: ForLoop<'s>, span: Span) -> NodeId {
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
