//! The typing rule of each form of expression.

use std::iter::zip;

use super::Lowering;
use super::failures::Subject;
use crate::syntax::comparisons::Relation;
use crate::syntax::declared::Failure;
use crate::syntax::infer::{Comparison, Reason};
use crate::syntax::surface::{Kind, NodeId};
use crate::syntax::term::Language;
use crate::syntax::types::Head;
use crate::syntax::unify::Ty;
use crate::syntax::written::{self, Name};
use crate::syntax::{BinaryOp, Error, Expr, ExprId, Label, Pattern, Semantics, UnaryOp, literal};

impl<'s> Lowering<'_, 's> {
    /// Whatever this binds stays in scope until it returns.
    pub(super) fn lower(&mut self, node: NodeId, expected: Ty) -> Result<ExprId, Error> {
        let (expr, found) = match &self.input.tree[node].kind {
            Kind::Unit => (Expr::Unit, Ty::UNIT),
            Kind::Bool(value) => (Expr::Bool(*value), Ty::BOOL),
            Kind::Int(digits) => (Expr::Int(literal::value(digits)), Ty::INT),
            Kind::String(text) => (Expr::String(text.clone()), Ty::STRING),
            &Kind::Char(code) => (Expr::Int(code.into()), self.char()),
            Kind::Diverge => (Expr::Diverge, expected),
            Kind::AssertionFailure => return Ok(self.failure(Failure::Assertion)),
            Kind::Call(function, arguments) => {
                return self.call(node, *function, arguments, expected);
            }
            &Kind::Piped(value, function) => {
                let from = self.unknown();
                let (value, ty) = (
                    self.check(value, from)?,
                    self.compound(Head::Fun, &[from, expected]),
                );
                (
                    Expr::Binary(BinaryOp::Apply, self.check(function, ty)?, value),
                    expected,
                )
            }
            &Kind::Retyped(inner) => {
                let ty = self.unknown();
                return self.check(inner, ty);
            }
            &Kind::Compare(left, right) => {
                return self.comparison(node, Relation::Order, [left, right], expected);
            }
            &Kind::Same(left, right) => {
                return self.comparison(node, Relation::Same, [left, right], expected);
            }
            Kind::ByConstant(op, left, right) => {
                let (left, right) = (
                    self.check(*left, Ty::INT)?,
                    self.add(Expr::Int(right.clone())),
                );
                (Expr::Binary(*op, left, right), Ty::INT)
            }
            &Kind::Identity(op, left, right) if self.input.language == Language::Ocaml => {
                return self.comparison(node, Relation::Identity(op), [left, right], expected);
            }
            &Kind::Binary(op, left, right) if self.goes_by_type(op) => {
                return self.comparison(node, Relation::Structure(op), [left, right], expected);
            }
            Kind::Nil => {
                let (ty, _) = self.container(Head::List);
                self.expect(node, ty, expected)?;
                return Ok(self.add_typed(Expr::Nil(None), ty));
            }
            Kind::Name(name) => return self.mention(*name, node, expected),
            Kind::Fun {
                name,
                label,
                param,
                body,
            } => (
                self.fun(node, *name, *label, param, *body, expected)?,
                expected,
            ),
            Kind::Let(bindings, body) => return self.let_in(bindings, false, *body, expected),
            Kind::Recursive(bindings, body) => return self.let_in(bindings, true, *body, expected),
            Kind::Sequence(first, rest) => {
                let first = self.check_whole(*first, Ty::UNIT, Reason::Statement)?;
                let rest = self.check(*rest, expected)?;
                (Expr::Let(Pattern::Ignore, first, rest), expected)
            }
            Kind::If(test, yes, Some(no)) => {
                let test = self.check(*test, Ty::BOOL)?;
                let yes = self.check(*yes, expected)?;
                (Expr::If(test, yes, self.check(*no, expected)?), expected)
            }
            Kind::If(test, yes, None) => {
                let test = self.check(*test, Ty::BOOL)?;
                let yes = self.check_whole(*yes, Ty::UNIT, Reason::MissingElse)?;
                (Expr::If(test, yes, self.add(Expr::Unit)), Ty::UNIT)
            }
            Kind::Match(subject, arms) => {
                (self.matching(node, *subject, arms, expected)?, expected)
            }
            Kind::Tuple(parts) => {
                let (ty, types) = self.tuple(parts.len());
                self.expect(node, ty, expected)?;
                let parts = zip(parts, types).map(|(&part, ty)| self.check(part, ty));
                let tuple = Expr::Tuple(parts.collect::<Result<_, _>>()?);
                if self.effects.subjects.last() == Some(&node) {
                    return Ok(self.add(tuple));
                }
                (tuple, expected)
            }
            &Kind::Component {
                tuple,
                index,
                width,
                value,
            } => {
                let (ty, types) = self.tuple(width);
                let tuple = self.check(tuple, ty)?;
                let (expr, found) = match value {
                    None => (Expr::Unary(UnaryOp::Project(index), tuple), types[index]),
                    Some(value) => {
                        let value = self.check(value, types[index])?;
                        (Expr::Binary(BinaryOp::Update(index), tuple, value), ty)
                    }
                };
                self.expect(node, found, expected)?;
                let id = self.add(expr);
                self.draft.widths.insert(id, width);
                return Ok(id);
            }
            &Kind::Unary(op, operand) => self.unary(op, operand)?,
            &Kind::Binary(op, left, right) => match self.primitive_at(left) {
                Some(primitive) if op == BinaryOp::Apply => self.unary(primitive, right)?,
                _ => return self.binary(node, op, left, right, expected),
            },
            &Kind::Identity(op, left, right) => {
                let (ty, _) = self.container(Head::Ref);
                let left = self.check_whole(left, ty, Reason::Identity)?;
                (Expr::Binary(op, left, self.check(right, ty)?), Ty::BOOL)
            }
            Kind::Annotated(inner, written) => {
                let ty = self.annotation(written)?;
                let inner = self.check_with_defaults(*inner, ty)?;
                self.expect(node, ty, expected)?;
                return Ok(inner);
            }
            Kind::Constructor(name, argument) => {
                return self.variant(node, *name, *argument, expected);
            }
            Kind::Record {
                base,
                fields,
                values,
            } => return self.record(node, *base, fields, values, expected),
            Kind::Field(record, field, value) => self.field(*record, *field, *value)?,
            Kind::Try(body, arms) => (self.handling(*body, arms, expected)?, expected),
            Kind::LetException(written, body) => {
                return self.let_exception(written, *body, expected);
            }
            Kind::Module(module) => return self.module(node, module, expected),
            &Kind::LetModule(name, module, body) => {
                (self.let_module(name, module, body, expected)?, expected)
            }
        };
        self.expect(node, found, expected)?;
        Ok(self.add_in_order(expr))
    }

    #[inline(never)] // Here and elsewhere, to keep the frame of `lower` small.
    fn fun(
        &mut self,
        node: NodeId,
        name: Option<Name<'s>>,
        label: Label<&'s str>,
        param: &written::Pattern<'s>,
        body: NodeId,
        expected: Ty,
    ) -> Result<Expr, Error> {
        let (ty, from, to) = self.function(label);
        self.expect(node, ty, expected)?;
        let name = name.map(|name| self.bind(name, ty));
        let (span, (param, shape)) = (param.span, self.bind_pattern(param, from)?);
        let may_raise = self.raises_unless_covered(&[shape], Subject::Pattern, span);
        let made_cell = self.makes_cell;
        let body = self.check(body, to)?;
        self.makes_cell = made_cell;
        if !may_raise {
            return Ok(Expr::Fun { name, param, body });
        }
        let var = self.variable("arg");
        let subject = self.add(Expr::Var(var));
        let matching = self.match_or_raise(subject, param, body);
        let (param, body) = (Pattern::Var(var), self.add(matching));
        Ok(Expr::Fun { name, param, body })
    }

    fn unary(&mut self, op: UnaryOp, operand: NodeId) -> Result<(Expr, Ty), Error> {
        let (ty, result) = self.unary_type(op);
        Ok((Expr::Unary(op, self.check(operand, ty)?), result))
    }

    /// The types of the operand and the result.
    pub(super) fn unary_type(&mut self, op: UnaryOp) -> (Ty, Ty) {
        match op {
            UnaryOp::Neg => (Ty::INT, Ty::INT),
            UnaryOp::Not => (Ty::BOOL, Ty::BOOL),
            UnaryOp::Deref => self.container(Head::Ref),
            UnaryOp::Ref => {
                let (reference, content) = self.container(Head::Ref);
                (content, reference)
            }
            UnaryOp::Callcc => {
                let (continuation, result) = self.container(Head::Cont);
                (self.compound(Head::Fun, &[continuation, result]), result)
            }
            UnaryOp::Project(index) => {
                let (pair, parts) = self.tuple(2);
                (pair, parts[index])
            }
            UnaryOp::Raise => (self.inference.declared.exn(), self.unknown()),
        }
    }

    #[inline(never)]
    fn binary(
        &mut self,
        node: NodeId,
        op: BinaryOp,
        left: NodeId,
        right: NodeId,
        expected: Ty,
    ) -> Result<ExprId, Error> {
        let (left_type, right_type, result) = self.binary_type(op, node);
        if op == BinaryOp::Cons {
            // Settled first, so that the item that differs is blamed and not the whole tail.
            self.expect(node, result, expected)?;
        }
        let left = match op {
            BinaryOp::Apply => self.check_whole(left, left_type, Reason::Applied)?,
            _ => self.check(left, left_type)?,
        };
        let right = self.check(right, right_type)?;
        self.expect(node, result, expected)?;
        if matches!(op, BinaryOp::Div | BinaryOp::Mod) {
            match self.semantics {
                Semantics::Ocaml => return Ok(self.truncating(op, left, right)),
                Semantics::Paper => self.note_difference(),
            }
        }
        let id = self.add_in_order(Expr::Binary(op, left, right));
        if matches!(op, BinaryOp::Equal | BinaryOp::NotEqual)
            && self.input.language == Language::Bils
        {
            self.draft.comparisons.insert(id, left_type);
        }
        Ok(id)
    }

    /// The types of the two operands and the result.
    fn binary_type(&mut self, op: BinaryOp, node: NodeId) -> (Ty, Ty, Ty) {
        use BinaryOp::*;
        match op {
            Add | Sub | Mul | Div | Mod => (Ty::INT, Ty::INT, Ty::INT),
            Less | LessEq | Greater | GreaterEq => (Ty::INT, Ty::INT, Ty::BOOL),
            And | Or | Implies => (Ty::BOOL, Ty::BOOL, Ty::BOOL),
            Equal | NotEqual => {
                let (ty, place) = (self.unknown(), self.place(node));
                self.inference.compare(Comparison {
                    ty,
                    place,
                    through: None,
                });
                (ty, ty, Ty::BOOL)
            }
            Cons => {
                let (list, item) = self.container(Head::List);
                (item, list, list)
            }
            Assign => {
                let (reference, content) = self.container(Head::Ref);
                (reference, content, Ty::UNIT)
            }
            Apply => self.function(Label::None),
            Throw => {
                let (continuation, value) = self.container(Head::Cont);
                (value, continuation, self.unknown())
            }
            Update(_) => unreachable!("an update is parsed as a component, which has its width"),
        }
    }
}
