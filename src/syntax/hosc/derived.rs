//! What the operators of today's `.hosc` stand for.

use super::operators::Operator;
use crate::syntax::UnaryOp;
use crate::syntax::error::Span;
use crate::syntax::surface::{Kind, NodeId, Tree};
use crate::syntax::written::{Name, Pattern};

impl Tree<'_> {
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
}
