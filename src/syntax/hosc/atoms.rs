//! Applications, and the expressions that may be their arguments.

use super::{Parse, Parser};
use crate::syntax::error::quote;
use crate::syntax::lexer::Token;
use crate::syntax::surface::{Kind, NodeId};
use crate::syntax::written::{Name, Word};
use crate::syntax::{BinaryOp, UnaryOp, literal, unsupported};

impl<'s> Parser<'_, 's> {
    pub(super) fn application(&mut self) -> Parse<NodeId> {
        let is_constructor =
            self.ready.is_none() && matches!(self.peek(), Some(Token::Constructor(_)));
        let mut function = self.atom()?;
        match self.tree[function].kind {
            Kind::Constructor(name, None) if is_constructor && self.sees_atom() => {
                return self.constructed(name);
            }
            Kind::Field(record, field, None) if self.sees(Token::Reserved("<-")) => {
                self.take();
                let value = self.expr()?;
                return Ok(self.tree.add_between(
                    record,
                    value,
                    Kind::Field(record, field, Some(value)),
                ));
            }
            _ => {}
        }
        while self.sees_atom() {
            let argument = self.atom()?;
            function = self.tree.binary(BinaryOp::Apply, function, argument);
        }
        Ok(function)
    }

    fn constructed(&mut self, name: Word<'s>) -> Parse<NodeId> {
        let argument = self.atom()?;
        if self.sees_atom() {
            let second = self.atom()?;
            return Err(self.tree[second].span.fault(format!(
                "this is a second argument of the constructor {}; several are written as a tuple, as in `C (a, b)`",
                quote(name.text)
            )));
        }
        Ok(self.tree.add_from(
            name.span.start,
            argument,
            Kind::Constructor(name, Some(argument)),
        ))
    }

    /// What is unsupported counts, so that it is named wherever it stands.
    pub(super) fn sees_atom(&self) -> bool {
        use Token::*;
        matches!(
            self.peek(),
            Some(
                Name(_)
                    | Path(_)
                    | Constructor(_)
                    | Int(_)
                    | String(_)
                    | True
                    | False
                    | Diverge
                    | Bang
                    | OpenParen
                    | Begin
                    | OpenBracket
                    | Reserved("{")
                    | Unsupported(_)
            )
        )
    }

    /// `!r.f` is `(!r).f`.
    pub(super) fn atom(&mut self) -> Parse<NodeId> {
        let mut atom = match self.ready.take() {
            Some(atom) => atom,
            None => self.simple()?,
        };
        while self.sees(Token::Dot) && !matches!(self.tree[atom].kind, Kind::Constructor(..)) {
            let dot = self.take().span;
            let field = match self.peek() {
                Some(Token::OpenParen) => return Err(dot.fault(unsupported::ARRAYS)),
                Some(Token::OpenBracket) => return Err(dot.fault(unsupported::STRING_OPERATIONS)),
                _ => self.name("a field's name")?,
            };
            let span = self.tree[atom].span.to(field.span);
            atom = self.tree.add(span, Kind::Field(atom, field, None));
        }
        Ok(atom)
    }

    fn simple(&mut self) -> Parse<NodeId> {
        let start = self.span().start;
        let kind = match self.peek() {
            Some(Token::OpenParen | Token::Begin) => return self.enclosed(),
            Some(Token::OpenBracket) => return self.list(),
            Some(Token::Reserved("{")) => return self.record(),
            Some(Token::Bang) => {
                self.take();
                let operand = self.nested(Self::simple)?;
                return Ok(self.tree.unary(start, UnaryOp::Deref, operand));
            }
            Some(Token::Name(name) | Token::Path(name)) => match unsupported::keyword(name) {
                Some(cause) if !self.reclaimed.contains(name) => {
                    return Err(self.span().fault(cause));
                }
                _ => Kind::Name(Name::Variable(name)),
            },
            Some(Token::Constructor(text)) => Kind::Constructor(Word::new(text, self.span()), None),
            Some(Token::Int(digits)) => Kind::Int(digits),
            Some(Token::String(text)) => Kind::String(literal::string(text, start)?),
            Some(Token::True) => Kind::Bool(true),
            Some(Token::False) => Kind::Bool(false),
            Some(Token::Diverge) => Kind::Diverge,
            _ => return Err(self.unexpected("an expression")),
        };
        let span = self.take().span;
        Ok(self.tree.add(span, kind))
    }

    /// A run of opening brackets is taken at once, so that they cost no depth.
    fn enclosed(&mut self) -> Parse<NodeId> {
        let first = self.at;
        while self.eat(Token::OpenParen) || self.eat(Token::Begin) {}
        let mut inner = None;
        for opener in (first..self.at).rev() {
            self.ready = inner;
            inner = Some(self.rest_of_enclosed(opener)?);
        }
        Ok(inner.expect("an opening bracket came next"))
    }

    fn rest_of_enclosed(&mut self, opener: usize) -> Parse<NodeId> {
        let (start, opener, _) = self.lexemes[opener];
        let (closer, expected) = match opener {
            Token::Begin => (Token::End, "`end` or an operator"),
            _ => (Token::CloseParen, "`)` or an operator"),
        };
        if self.ready.is_none() {
            if self.eat(closer) {
                return Ok(self.tree.add(self.since(start), Kind::Unit));
            } else if opener == Token::OpenParen && self.sees_operator_value() {
                return Ok(self.operator_value(start));
            }
        }
        let inner = self.sequence()?;
        let ty = self.annotation()?;
        self.expect(closer, expected)?;
        let inner = self.tree.annotate(inner, ty);
        Ok(self.tree.enclose(inner, self.since(start)))
    }

    fn list(&mut self) -> Parse<NodeId> {
        let start = self.take().span.start;
        let items = match self.eat(Token::CloseBracket) {
            true => Vec::new(),
            false => self.closed_by(Token::CloseBracket, "`;`, `]` or an operator", Self::expr)?,
        };
        Ok(self.tree.list(items.into_iter(), self.since(start)))
    }

    fn record(&mut self) -> Parse<NodeId> {
        use Token::{Colon, Equal, Reserved, Semicolon};
        let start = self.take().span.start;
        let base = match (self.peek(), self.peek_at(1)) {
            (Some(Reserved("}")), _) | (_, Some(Equal | Colon | Semicolon | Reserved("}"))) => None,
            _ => {
                let base = self.nested(Self::application)?;
                self.expect(Token::With, "`=` or `with`")?;
                Some(base)
            }
        };
        let written = self.closed_by(Reserved("}"), "`;`, `}` or an operator", |parser| {
            let (field, ty) = (parser.name("a field's name")?, parser.annotation()?);
            let value = parser.after(Equal, Self::expr)?;
            let pun = Kind::Name(Name::Variable(field.text));
            let value = value.unwrap_or_else(|| parser.tree.add(field.span, pun));
            Ok((field, parser.tree.annotate(value, ty)))
        })?;
        let (fields, values) = written.into_iter().unzip();
        Ok(self.tree.add(
            self.since(start),
            Kind::Record {
                base,
                fields,
                values,
            },
        ))
    }
}
