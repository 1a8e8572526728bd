//! Patterns.

use super::{Parse, Parser};
use crate::syntax::lexer::Token;
use crate::syntax::written::{Name, Pattern, PatternKind, Word};
use crate::syntax::{literal, unsupported};

impl<'s> Parser<'_, 's> {
    pub(super) fn pattern(&mut self) -> Parse<Pattern<'s>> {
        self.nested(|parser| {
            let first = parser.constructed_pattern()?;
            let mut pattern = parser.alternatives(first)?;
            // `as` takes all that comes before it, and the result may be an operand again.
            while parser.eat(Token::Reserved("as")) {
                let name = parser.binder()?;
                let named = pattern.alias(Name::Variable(name.text), name.span)?;
                pattern = parser.alternatives(named)?;
            }
            Ok(pattern)
        })
    }

    /// This and the next two are given their first operand.
    fn alternatives(&mut self, first: Pattern<'s>) -> Parse<Pattern<'s>> {
        let mut all = vec![self.tuple_pattern(first)?];
        while self.eat_bar() {
            let next = self.constructed_pattern()?;
            all.push(self.tuple_pattern(next)?);
        }
        match all.len() {
            1 => Ok(all.remove(0)),
            _ => Pattern::or(all),
        }
    }

    fn tuple_pattern(&mut self, first: Pattern<'s>) -> Parse<Pattern<'s>> {
        let mut parts = vec![self.cons_pattern(first)?];
        while self.eat(Token::Comma) {
            let next = self.constructed_pattern()?;
            parts.push(self.cons_pattern(next)?);
        }
        match parts.len() {
            1 => Ok(parts.remove(0)),
            _ => Pattern::tuple(parts),
        }
    }

    fn cons_pattern(&mut self, first: Pattern<'s>) -> Parse<Pattern<'s>> {
        let (mut heads, mut last) = (Vec::new(), first);
        while self.eat(Token::Cons) {
            heads.push(last);
            last = self.constructed_pattern()?;
        }
        prepend(heads, last)
    }

    fn constructed_pattern(&mut self) -> Parse<Pattern<'s>> {
        if !matches!(self.peek(), Some(Token::Constructor(_))) {
            return self.atomic_pattern();
        }
        let name = self.take();
        match self.sees_pattern() {
            true => Pattern::constructor(name, self.nested(Self::constructed_pattern)?),
            false => Ok(Pattern::leaf(
                PatternKind::Constructor(name, None),
                name.span,
            )),
        }
    }

    pub(super) fn sees_pattern(&self) -> bool {
        use Token::*;
        matches!(
            self.peek(),
            Some(
                Name(_)
                    | Constructor(_)
                    | Int(_)
                    | String(_)
                    | True
                    | False
                    | Minus
                    | Underscore
                    | OpenParen
                    | OpenBracket
                    | Reserved("{")
            )
        )
    }

    pub(super) fn atomic_pattern(&mut self) -> Parse<Pattern<'s>> {
        let start = self.span().start;
        let Some(token) = self.peek().filter(|_| self.sees_pattern()) else {
            return Err(self.unexpected("a pattern"));
        };
        let word = self.take();
        let kind = match token {
            Token::Name(_) => return Ok(self.variable_pattern(word)),
            Token::Constructor(_) => PatternKind::Constructor(word, None),
            Token::Underscore => PatternKind::Wildcard,
            Token::True | Token::False => PatternKind::Bool(token == Token::True),
            Token::String(text) => PatternKind::String(literal::string(text, start)?),
            Token::Int(digits) => PatternKind::Int(literal::value(digits)),
            Token::Minus => match self.peek() {
                Some(Token::Int(_)) => PatternKind::Int(-literal::value(self.take().text)),
                _ => return Err(self.unexpected("an integer")),
            },
            Token::OpenParen if self.eat(Token::CloseParen) => PatternKind::Unit,
            Token::OpenParen => return self.enclosed_pattern(),
            Token::OpenBracket if self.eat(Token::CloseBracket) => PatternKind::Nil,
            Token::OpenBracket => {
                let items = self.closed_by(Token::CloseBracket, "`;` or `]`", Self::pattern)?;
                let mut list = prepend(items, Pattern::leaf(PatternKind::Nil, self.since(start)))?;
                list.span = self.since(start);
                return Ok(list);
            }
            _ => return self.record_pattern(start),
        };
        Ok(Pattern::leaf(kind, self.since(start)))
    }

    fn variable_pattern(&mut self, name: Word<'s>) -> Pattern<'s> {
        self.reclaim(name);
        Pattern::name(Name::Variable(name.text), name.span)
    }

    fn enclosed_pattern(&mut self) -> Parse<Pattern<'s>> {
        let refuse = |cause| Err(self.span().fault(cause));
        if self.sees_operator_value() {
            return refuse("defining an operator is not supported; give the function a name");
        } else if self.sees(Token::Reserved("type")) {
            return refuse("locally abstract types are not supported");
        } else if let (Some(Token::Name("lazy")), Some(Token::Name(_) | Token::OpenParen)) =
            (self.peek(), self.peek_at(1))
        {
            return refuse(unsupported::LAZY);
        }
        let mut pattern = self.pattern()?;
        if let Some(ty) = self.annotation()? {
            pattern = pattern.annotate(ty)?;
        }
        self.expect(Token::CloseParen, "`)`")?;
        Ok(pattern)
    }

    fn record_pattern(&mut self, start: usize) -> Parse<Pattern<'s>> {
        let (mut fields, mut parts) = (Vec::new(), Vec::new());
        self.closed_by(Token::Reserved("}"), "`;` or `}`", |parser| {
            if !fields.is_empty() && parser.eat(Token::Underscore) {
                return Ok(());
            }
            let field = parser.name("a field's name")?;
            let ty = parser.annotation()?;
            let part = parser.after(Token::Equal, Self::pattern)?;
            let part = part.unwrap_or_else(|| parser.variable_pattern(field));
            fields.push(field);
            parts.push(match ty {
                Some(ty) => part.annotate(ty)?,
                None => part,
            });
            Ok(())
        })?;
        Pattern::record(fields, parts, self.since(start))
    }
}

fn prepend<'s>(heads: Vec<Pattern<'s>>, tail: Pattern<'s>) -> Parse<Pattern<'s>> {
    heads
        .into_iter()
        .try_rfold(tail, |tail, head| Pattern::cons(head, tail))
}
