//! Handlers, and the exceptions that a term declares for itself.

use super::Lowering;
use super::definitions::Definition;
use super::names::Binder;
use super::variants::{Made, Maker};
use crate::syntax::coverage::Shape;
use crate::syntax::declared::EXN;
use crate::syntax::infer::Inference;
use crate::syntax::surface::{self, NodeId};
use crate::syntax::unify::Ty;
use crate::syntax::written::{Member, Name, Word};
use crate::syntax::{Arm, Error, Expr, ExprId, Pattern, UnaryOp};

/// What is known of a local exception, beside its binder.
#[derive(Clone, Copy)]
pub(super) struct LocalException {
    arity: usize,
    /// How many types had a constructor of its name when it was declared. A later one hides it.
    rivals: usize,
}

impl<'s> Lowering<'_, 's> {
    /// `try body with arms`.
    #[inline(never)]
    pub(super) fn handling(
        &mut self,
        body: NodeId,
        written: &[surface::Arm<'s>],
        expected: Ty,
    ) -> Result<Expr, Error> {
        let (body, var) = (self.check(body, expected)?, self.variable("exception"));
        let (mut arms, shapes) = self.arms(written, self.inference.declared.exn(), expected)?;
        if !shapes.iter().any(Shape::is_any) {
            let exception = self.add(Expr::Var(var));
            let again = self.add(Expr::Unary(UnaryOp::Raise, exception));
            arms.push(Arm::new(Pattern::Ignore, again));
        }
        let subject = self.add(Expr::Var(var));
        Ok(Expr::Try(body, var, self.add(Expr::Match(subject, arms))))
    }

    #[inline(never)]
    pub(super) fn let_exception(
        &mut self,
        written: &Member<'s>,
        body: NodeId,
        expected: Ty,
    ) -> Result<ExprId, Error> {
        let definition = self.declare_exception(written)?;
        let body = self.check(body, expected)?;
        Ok(self.around(vec![definition], body))
    }

    /// Brings a local exception into scope, and defines the cell that identifies it.
    pub fn declare_exception(&mut self, written: &Member<'s>) -> Result<Definition, Error> {
        let (arity, ty) = self.exception_argument(written)?;
        let (var, unit) = (
            self.bind(Name::Exception(written.name.text), ty),
            self.add(Expr::Unit),
        );
        let rivals = self.inference.declared.owners(written.name.text).len();
        self.local_exceptions
            .insert(var, LocalException { arity, rivals });
        self.number_exception(written, Made::Local(var), arity, ty);
        Ok(Definition::of(
            Pattern::Var(var),
            self.add(Expr::Unary(UnaryOp::Ref, unit)),
        ))
    }

    /// Declares an OCaml module's exception as the one that its clients know by this name, and gives
    /// its arity and its argument's type.
    pub fn share_exception(
        &mut self,
        written: &Member<'s>,
        name: &'s str,
    ) -> Result<(usize, Ty), Error> {
        let (arity, ty) = self.exception_argument(written)?;
        let constructor = self.inference.declared.shared_exception(name, arity, ty);
        self.number_exception(written, Made::Variant(constructor), arity, ty);
        Ok((arity, ty))
    }

    fn exception_argument(&mut self, written: &Member<'s>) -> Result<(usize, Ty), Error> {
        let Inference {
            graph, declared, ..
        } = &mut self.inference;
        (declared.local_exception(graph, written)).map_err(|fault| self.locate(fault))
    }

    fn number_exception(&mut self, written: &Member, meaning: Made, arity: usize, part: Ty) {
        let whole = self.inference.declared.exn();
        let maker = Maker {
            meaning,
            arity,
            whole,
            part,
        };
        self.numbered_exceptions
            .extend(written.name.meant.exception.map(|number| (number, maker)));
    }

    /// The local exception that a constructor's name stands for, if any, with its arity. The
    /// binder's type is the argument's.
    pub(super) fn local_exception(&self, name: Word<'s>, expected: Ty) -> Option<(Binder, usize)> {
        let binder = self.scope.get(Name::Exception(name.text))?;
        let LocalException { arity, rivals } = self.local_exceptions[&binder.var];
        let is_latest = self.inference.declared.owners(name.text).len() == rivals;
        let is_meant = self
            .known(expected, false)
            .map_or(is_latest, |id| id == EXN);
        is_meant.then_some((binder, arity))
    }
}
