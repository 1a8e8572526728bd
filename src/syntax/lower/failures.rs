//! What can fail: a match, an assertion or a division. It diverges in the paper, and raises in OCaml.

use super::Lowering;
use crate::syntax::coverage::Shape;
use crate::syntax::declared::Failure;
use crate::syntax::error::Span;
use crate::syntax::{Arm, BinaryOp, Expr, ExprId, Pattern, Semantics, UnaryOp, VarId};

/// Each warning takes time in proportion to the file, and nobody reads more than these.
const WARNINGS: usize = 20;

/// What may fail to match.
pub enum Subject {
    Pattern,
    Match { has_guards: bool },
}

impl Lowering<'_, '_> {
    pub(super) fn failure(&mut self, failure: Failure) -> ExprId {
        if self.semantics == Semantics::Paper {
            return self.add(Expr::Diverge);
        }
        let exception = Expr::Variant {
            constructor: failure.constructor(),
            instance: None,
            argument: None,
        };
        let exception = self.add_typed(exception, self.inference.declared.exn());
        self.add(Expr::Unary(UnaryOp::Raise, exception))
    }

    /// The last arm of a match that raises.
    pub(super) fn failing_arm(&mut self) -> Arm {
        Arm::new(Pattern::Ignore, self.failure(Failure::Match))
    }

    pub(super) fn match_or_raise(
        &mut self,
        subject: ExprId,
        pattern: Pattern,
        body: ExprId,
    ) -> Expr {
        Expr::Match(subject, vec![Arm::new(pattern, body), self.failing_arm()])
    }

    /// Whether a match with these shapes needs an arm that raises. One that would diverge instead
    /// gets a warning.
    pub(super) fn raises_unless_covered(
        &mut self,
        shapes: &[Shape],
        subject: Subject,
        span: Span,
    ) -> bool {
        if shapes.iter().any(Shape::is_any) {
            return false;
        } else if self.semantics == Semantics::Ocaml {
            return !self.coverage.is_complete(shapes, &self.inference.declared);
        }
        self.warn_unless_covered(shapes, subject, span);
        false
    }

    /// Warns at `span` if some value has none of these shapes.
    fn warn_unless_covered(&mut self, shapes: &[Shape], subject: Subject, span: Span) {
        if self.draft.warnings.len() >= WARNINGS {
            return;
        }
        let Some(case) = self.coverage.missing_case(shapes, &self.inference.declared) else {
            return;
        };
        let cause = match subject {
            Subject::Pattern => format!("this pattern is not exhaustive: it diverges on `{case}`"),
            Subject::Match { has_guards: false } => {
                format!("this match is not exhaustive: it diverges on `{case}`")
            }
            Subject::Match { has_guards: true } => {
                format!(
                    "this match is not exhaustive: it diverges on `{case}`, unless an arm with `when` takes that"
                )
            }
        };
        self.draft
            .warnings
            .push(self.input.place(span).warning(&cause));
    }

    /// OCaml's `/` or `mod`. On a dividend that is not negative they are the core's, and they are odd
    /// functions of it.
    pub(super) fn truncating(&mut self, op: BinaryOp, dividend: ExprId, divisor: ExprId) -> ExprId {
        let constant = match &self.draft.exprs[divisor.0 as usize] {
            Expr::Int(n) if !n.is_zero() => Some(n.clone()),
            _ => None,
        };
        let [a, b] = ["dividend", "divisor"].map(|name| self.variable(name));
        let by = constant.clone().map_or(Expr::Var(b), Expr::Int);
        let [plain, negated] = [a, a].map(|a| self.add(Expr::Var(a)));
        let negated = self.add(Expr::Unary(UnaryOp::Neg, negated));
        let [direct, mirrored] = [plain, negated].map(|a| {
            let by = self.add(by.clone());
            self.add(Expr::Binary(op, a, by))
        });
        let mirrored = self.add(Expr::Unary(UnaryOp::Neg, mirrored));
        let is_natural = self.against_zero(BinaryOp::GreaterEq, a);
        let mut whole = self.add(Expr::If(is_natural, direct, mirrored));
        let mut operands = vec![(a, dividend)];
        if constant.is_none() {
            let (is_zero, failure) = (
                self.against_zero(BinaryOp::Equal, b),
                self.failure(Failure::Division),
            );
            whole = self.add(Expr::If(is_zero, failure, whole));
            operands.insert(0, (b, divisor));
        }
        self.under(operands, whole)
    }

    fn against_zero(&mut self, op: BinaryOp, var: VarId) -> ExprId {
        let [value, zero] = [Expr::Var(var), Expr::Int(0.into())].map(|expr| self.add(expr));
        self.add(Expr::Binary(op, value, zero))
    }
}
