//! The forms that stand for others, which the languages share.

use super::error::{Fault, Span};
use super::surface::{Arm, Binding, Kind, NodeId, Tree};
use super::types::Head;
use super::written::{Name, Pattern, PatternKind};
use super::{BinaryOp, Label};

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

    /// `left && right`, which may skip `right`.
    pub fn and_then(&mut self, left: NodeId, right: NodeId) -> NodeId {
        // Without the annotation, a `right` of another type would be blamed on the `false`.
        let right = self.demand(right, Head::Bool);
        let no = self.add(self[left].span, Kind::Bool(false));
        self.add_between(left, right, Kind::If(left, right, Some(no)))
    }

    /// `left || right`, which may skip `right`.
    pub fn or_else(&mut self, left: NodeId, right: NodeId) -> NodeId {
        let yes = self.add(self[left].span.to(self[right].span), Kind::Bool(true));
        self.add_between(left, right, Kind::If(left, yes, Some(right)))
    }

    /// A recursive function that is called at once. Its name is a keyword, so it captures nothing.
    pub fn while_loop(&mut self, test: NodeId, body: NodeId, span: Span) -> NodeId {
        let name = Name::Variable("while");
        let itself = self.add(span, Kind::Name(name));
        let again = self.call(itself, span);
        let ignored = Pattern::leaf(PatternKind::Wildcard, span);
        let turn = self.bind(span.start, ignored, body, again);
        let step = self.add(span, Kind::If(test, turn, None));
        let params = vec![Pattern::leaf(PatternKind::Unit, span)];
        let function = self.function(span.start, Some(name), params, step);
        self.call(function, span)
    }

    fn call(&mut self, function: NodeId, span: Span) -> NodeId {
        let unit = self.add(span, Kind::Unit);
        self.binary(BinaryOp::Apply, function, unit)
    }

    /// A curried function, which its body may call by `name`.
    pub fn function(
        &mut self,
        start: usize,
        name: Option<Name<'s>>,
        params: Vec<Pattern<'s>>,
        body: NodeId,
    ) -> NodeId {
        let mut function = body;
        for (position, param) in params.into_iter().enumerate().rev() {
            let (start, name) = match position {
                0 => (start, name),
                _ => (param.span.start, None),
            };
            let (param, body) = (Box::new(param), function);
            function = self.add_from(
                start,
                body,
                Kind::Fun {
                    name,
                    label: Label::None,
                    param,
                    body,
                },
            );
        }
        function
    }

    /// Hobbit's `fun x -> e` and `fun f x -> e`.
    pub fn named_function(
        &mut self,
        start: usize,
        mut params: Vec<Pattern<'s>>,
        body: NodeId,
    ) -> Result<NodeId, Fault> {
        let name = match params.len() {
            1 => None,
            2 => params.remove(0).function_name()?,
            _ => {
                let cause = "in a .bils file `fun` takes one parameter, after the function's own name if it is recursive";
                return Err(params[2].span.fault(cause));
            }
        };
        Ok(self.function(start, name, params, body))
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
