//! The forms that bind variables, and loops.

use super::{Parse, Parser};
use crate::syntax::characters::TYPED_PARAMETER;
use crate::syntax::derived::ForLoop;
use crate::syntax::lexer::Token;
use crate::syntax::surface::{Arm, Binding, Kind, NodeId};
use crate::syntax::unsupported;
use crate::syntax::written::{Name, Pattern, PatternKind};

impl<'s> Parser<'_, 's> {
    pub(super) fn let_in(&mut self) -> Parse<NodeId> {
        let start = self.take().span.start;
        match self.peek() {
            Some(Token::Reserved("exception")) => return self.let_exception(start),
            Some(Token::Reserved("module")) => return self.let_module(start),
            _ => {}
        }
        let (is_recursive, bindings) = self.bindings()?;
        self.expect_in(start)?;
        let body = self.sequence()?;
        let kind = match is_recursive {
            true => Kind::Recursive(bindings, body),
            false => Kind::Let(bindings, body),
        };
        Ok(self.tree.add_from(start, body, kind))
    }

    #[inline(never)]
    fn let_exception(&mut self, start: usize) -> Parse<NodeId> {
        let exception = self.exception()?;
        self.expect_in(start)?;
        let body = self.sequence()?;
        Ok(self
            .tree
            .add_from(start, body, Kind::LetException(exception.into(), body)))
    }

    /// Takes the `in` of the `let` at `start`.
    #[inline(never)]
    fn expect_in(&mut self, start: usize) -> Parse<()> {
        if !self.eat(Token::In) {
            let mut fault = self.unexpected("`in` or an operator");
            if let None | Some(Token::Let | Token::Separator | Token::Reserved(";;")) = self.peek()
            {
                let line = self.text[..start].matches('\n').count() + 1;
                fault = self.unexpected(&format!(
                    "`in` for the `let` on line {line}, since top-level definitions are not supported"
                ));
            }
            return Err(fault);
        }
        Ok(())
    }

    /// What comes between `let` and `in`, and whether it has `rec`.
    #[inline(never)] // Its frame would otherwise stay on the stack under the body.
    pub(super) fn bindings(&mut self) -> Parse<(bool, Vec<Binding<'s>>)> {
        match (self.peek(), self.peek_at(1)) {
            (Some(Token::Name("open")), Some(Token::Constructor(_) | Token::Bang)) => {
                return Err(self.span().fault(unsupported::MODULES));
            }
            (Some(Token::Star | Token::Plus), _) => {
                return Err(self.span().fault("binding operators are not supported"));
            }
            _ => {}
        }
        let is_recursive = self.eat(Token::Rec);
        let mut bindings = self.separated(Token::Reserved("and"), Self::binding)?;
        let is_plain = |binding: &Binding| {
            matches!(
                binding.pattern.bare(),
                PatternKind::Name(_) | PatternKind::Wildcard | PatternKind::Unit
            )
        };
        if is_recursive {
            bindings
                .iter()
                .try_for_each(|binding| self.check_recursive(binding))?;
        } else if !bindings.iter().rev().skip(1).all(is_plain) {
            // A pattern may fail or read a field, so all the values must come before it.
            let (patterns, mut values): (_, Vec<_>) =
                bindings.into_iter().map(|b| (b.pattern, b.value)).unzip();
            let last = values.remove(values.len() - 1);
            let (pattern, value) = (Pattern::tuple(patterns)?, self.tree.tuple(values, last));
            bindings = vec![Binding { pattern, value }];
        }
        Ok((is_recursive, bindings))
    }

    fn binding(&mut self) -> Parse<Binding<'s>> {
        let (pattern, params) = (self.pattern()?, self.parameters()?);
        let result = self.annotation()?;
        self.expect(Token::Equal, "`=`")?;
        let body = self.sequence()?;
        let value = self
            .tree
            .definition(false, &pattern, params, result, body)?;
        Ok(Binding { pattern, value })
    }

    fn check_recursive(&self, binding: &Binding) -> Parse<()> {
        if !matches!(binding.pattern.bare(), PatternKind::Name(_)) {
            return Err(binding
                .pattern
                .span
                .fault("expected the function's name here, not a pattern"));
        }
        let mut value = &self.tree[binding.value];
        while let Kind::Annotated(inner, _) = value.kind {
            value = &self.tree[inner];
        }
        match value.kind {
            Kind::Fun { .. } => Ok(()),
            _ => Err(value.span.fault("`let rec` must define a function")),
        }
    }

    fn parameters(&mut self) -> Parse<Vec<Pattern<'s>>> {
        let mut params = Vec::new();
        while self.sees_pattern() {
            params.push(self.atomic_pattern()?);
        }
        Ok(params)
    }

    pub(super) fn fun(&mut self) -> Parse<NodeId> {
        let start = self.take().span.start;
        let params = self.parameters()?;
        if params.is_empty() {
            return Err(self.unexpected("a pattern"));
        }
        let after = self.span();
        let result = self.after(Token::Colon, Self::applied_type)?;
        // The dot is for `λx. e`.
        let is_closed = self.eat(Token::Arrow) || (result.is_none() && self.eat(Token::Dot));
        if !is_closed {
            return Err(match &self.text[after.start..after.end] {
                mark @ (":" | "^") => {
                    after.fault(format!("unexpected `{mark}`; {TYPED_PARAMETER}"))
                }
                _ => self.unexpected("`->` or a pattern"),
            });
        }
        let body = self.sequence()?;
        let body = self.tree.annotate(body, result);
        Ok(self.tree.function(start, None, params, body))
    }

    pub(super) fn function(&mut self) -> Parse<NodeId> {
        let start = self.take().span.start;
        let arms = self.arms()?;
        Ok(self.tree.matching_function(arms, self.since(start)))
    }

    pub(super) fn matching(&mut self) -> Parse<NodeId> {
        let start = self.take().span.start;
        let subject = self.sequence()?;
        self.expect(Token::With, "`with` or an operator")?;
        let arms = self.arms()?;
        Ok(self.tree.add(self.since(start), Kind::Match(subject, arms)))
    }

    pub(super) fn handling(&mut self) -> Parse<NodeId> {
        let start = self.take().span.start;
        let body = self.sequence()?;
        self.expect(Token::With, "`with` or an operator")?;
        let arms = self.arms()?;
        Ok(self.tree.add(self.since(start), Kind::Try(body, arms)))
    }

    fn arms(&mut self) -> Parse<Vec<Arm<'s>>> {
        let mut arms = Vec::new();
        while self.eat_bar() || arms.is_empty() {
            let pattern = self.pattern()?;
            let guard = self.after(Token::Reserved("when"), Self::sequence)?;
            self.expect(Token::Arrow, "`->`")?;
            let body = self.sequence()?;
            arms.push(Arm {
                pattern,
                guard,
                body,
            });
        }
        Ok(arms)
    }

    pub(super) fn while_loop(&mut self) -> Parse<NodeId> {
        let start = self.take().span.start;
        let (test, body) = (self.sequence()?, self.loop_body()?);
        Ok(self.tree.while_loop(test, body, self.since(start)))
    }

    pub(super) fn for_loop(&mut self) -> Parse<NodeId> {
        let start = self.take().span.start;
        let index = match self.eat(Token::Underscore) {
            true => Name::Hidden("i"),
            false => Name::Variable(self.binder()?.text),
        };
        self.expect(Token::Equal, "`=`")?;
        let first = self.sequence()?;
        let is_upward = self.eat(Token::To);
        if !is_upward {
            self.expect(Token::Reserved("downto"), "`to`, `downto` or an operator")?;
        }
        let (last, body) = (self.sequence()?, self.loop_body()?);
        let written = ForLoop {
            index,
            first,
            last,
            is_upward,
            body,
        };
        Ok(self.tree.for_loop(written, self.since(start)))
    }

    fn loop_body(&mut self) -> Parse<NodeId> {
        self.expect(Token::Do, "`do` or an operator")?;
        let body = self.sequence()?;
        self.expect(Token::Done, "`done` or an operator")?;
        Ok(body)
    }
}
