//! Sequences and operators, by precedence climbing.

use super::{Parse, Parser};
use crate::syntax::lexer::Token;
use crate::syntax::surface::{Kind, NodeId};
use crate::syntax::{BinaryOp, UnaryOp};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Assign,
    Comma,
    Or,
    And,
    Compare,
    Append,
    Cons,
    Sum,
    Product,
    Operand,
}

#[derive(Clone, Copy)]
pub(super) enum Operator {
    Strict(BinaryOp),
    Identity(BinaryOp),
    AndThen,
    OrElse,
    Append,
    Pipe,
}

/// The operator, its level, and the loosest level that its right operand may have.
fn infix(token: Token) -> Option<(Operator, Level, Level)> {
    use Operator::{Identity, Strict};
    let comparison = |operator| (operator, Level::Compare, Level::Append);
    Some(match token {
        Token::Assign => (Strict(BinaryOp::Assign), Level::Assign, Level::Assign),
        Token::Or => (Operator::OrElse, Level::Or, Level::Or),
        Token::And => (Operator::AndThen, Level::And, Level::And),
        Token::Equal => comparison(Strict(BinaryOp::Equal)),
        Token::NotEqual => comparison(Strict(BinaryOp::NotEqual)),
        Token::Less => comparison(Strict(BinaryOp::Less)),
        Token::LessEq => comparison(Strict(BinaryOp::LessEq)),
        Token::Greater => comparison(Strict(BinaryOp::Greater)),
        Token::GreaterEq => comparison(Strict(BinaryOp::GreaterEq)),
        Token::DoubleEqual => comparison(Identity(BinaryOp::Equal)),
        Token::BangEqual => comparison(Identity(BinaryOp::NotEqual)),
        Token::Reserved("|>") => comparison(Operator::Pipe),
        Token::Reserved("@") => (Operator::Append, Level::Append, Level::Append),
        Token::Cons => (Strict(BinaryOp::Cons), Level::Cons, Level::Cons),
        Token::Plus => (Strict(BinaryOp::Add), Level::Sum, Level::Product),
        Token::Minus => (Strict(BinaryOp::Sub), Level::Sum, Level::Product),
        Token::Star => (Strict(BinaryOp::Mul), Level::Product, Level::Operand),
        Token::Slash => (Strict(BinaryOp::Div), Level::Product, Level::Operand),
        Token::Mod => (Strict(BinaryOp::Mod), Level::Product, Level::Operand),
        _ => return None,
    })
}

impl Parser<'_, '_> {
    /// Expressions with `;` between them, and perhaps after the last.
    pub(super) fn sequence(&mut self) -> Parse<NodeId> {
        let (mut earlier, mut last) = (Vec::new(), self.expr()?);
        while self.eat(Token::Semicolon) && self.sees_expr() {
            earlier.push(last);
            last = self.expr()?;
        }
        Ok(earlier
            .into_iter()
            .rfold(last, |rest, first| self.tree.sequence(first, rest)))
    }

    fn sees_expr(&self) -> bool {
        use Token::*;
        self.sees_atom()
            || matches!(
                self.peek(),
                Some(
                    Let | Fun
                        | If
                        | Match
                        | While
                        | Throw
                        | Minus
                        | Reserved("function" | "for" | "assert" | "try")
                )
            )
    }

    /// An expression that stops at a `;`, unless it ends in a form that takes one in.
    pub(super) fn expr(&mut self) -> Parse<NodeId> {
        self.operators(Level::Assign)
    }

    fn operators(&mut self, loosest: Level) -> Parse<NodeId> {
        self.nested(|parser| {
            let mut left = parser.operand()?;
            loop {
                left = match parser.peek().and_then(infix) {
                    Some((operator, level, right)) if level >= loosest => {
                        parser.take();
                        let right = parser.operators(right)?;
                        parser.tree.operate(operator, left, right)
                    }
                    None if loosest <= Level::Comma && parser.sees(Token::Comma) => {
                        parser.tuple(left)?
                    }
                    _ => return Ok(left),
                };
            }
        })
    }

    fn tuple(&mut self, first: NodeId) -> Parse<NodeId> {
        let (mut parts, mut last) = (Vec::new(), first);
        while self.eat(Token::Comma) {
            parts.push(last);
            last = self.operators(Level::Or)?;
        }
        Ok(self.tree.tuple(parts, last))
    }

    fn operand(&mut self) -> Parse<NodeId> {
        let form = match self.peek().filter(|_| self.ready.is_none()) {
            Some(Token::Let) => Self::let_in,
            Some(Token::Fun) => Self::fun,
            Some(Token::Reserved("function")) => Self::function,
            Some(Token::Match) => Self::matching,
            Some(Token::Reserved("try")) => Self::handling,
            Some(Token::If) => Self::conditional,
            Some(Token::While) => Self::while_loop,
            Some(Token::Reserved("for")) => Self::for_loop,
            Some(Token::Throw) => Self::throw,
            Some(Token::Reserved("assert")) => Self::assertion,
            Some(Token::Minus) => Self::negation,
            _ => Self::application,
        };
        form(self)
    }

    fn negation(&mut self) -> Parse<NodeId> {
        let start = self.take().span.start;
        let operand = self.operators(Level::Operand)?;
        Ok(self.tree.unary(start, UnaryOp::Neg, operand))
    }

    fn conditional(&mut self) -> Parse<NodeId> {
        let start = self.take().span.start;
        let test = self.sequence()?;
        self.expect(Token::Then, "`then` or an operator")?;
        let yes = self.expr()?;
        let no = self.after(Token::Else, Self::expr)?;
        Ok(self.tree.add(self.since(start), Kind::If(test, yes, no)))
    }

    fn throw(&mut self) -> Parse<NodeId> {
        let start = self.take().span.start;
        let value = self.expr()?;
        self.expect(Token::To, "`to` or an operator")?;
        let kind = Kind::Binary(BinaryOp::Throw, value, self.atom()?);
        Ok(self.tree.add(self.since(start), kind))
    }

    fn assertion(&mut self) -> Parse<NodeId> {
        let start = self.take().span.start;
        let test = self.atom()?;
        Ok(self.tree.assertion(test, self.since(start)))
    }

    /// Whether an operator and a `)` come next.
    pub(super) fn sees_operator_value(&self) -> bool {
        let is_operator = |token| token == Token::Bang || infix(token).is_some();
        self.peek().is_some_and(is_operator) && self.peek_at(1) == Some(Token::CloseParen)
    }

    /// The rest of `( + )` or the like, whose parenthesis is at `start`.
    pub(super) fn operator_value(&mut self, start: usize) -> NodeId {
        let operator = self.peek().and_then(infix);
        self.at += 2;
        self.tree
            .operator_function(operator.map(|found| found.0), self.since(start))
    }
}
