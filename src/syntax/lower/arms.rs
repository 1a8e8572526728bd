//! The arms of a `match` or a handler.

use super::Lowering;
use super::failures::Subject;
use super::order::Effect;
use crate::syntax::coverage::Shape;
use crate::syntax::surface::{self, NodeId};
use crate::syntax::types::Head;
use crate::syntax::unify::Ty;
use crate::syntax::{Arm, Error, Expr, Pattern, Semantics};

/// OCaml may read the field before the guard runs, or after.
const GUARDED_READ: &str = "a pattern that reads a mutable field is not supported after a guard that may write to it; read the field with `.` instead";

fn reads_cell(pattern: &Pattern) -> bool {
    matches!(pattern, Pattern::Content(inner) if !matches!(**inner, Pattern::Ignore))
        || pattern.parts().iter().any(reads_cell)
}

impl<'s> Lowering<'_, 's> {
    #[inline(never)]
    pub(super) fn matching(
        &mut self,
        node: NodeId,
        subject: NodeId,
        written: &[surface::Arm<'s>],
        expected: Ty,
    ) -> Result<Expr, Error> {
        // A simply typed `match` blames a subject that is no list, and not its patterns.
        let ty = match self.input.language.is_simply_typed() {
            true => self.container(Head::List).0,
            false => self.unknown(),
        };
        let subject = self.as_subject(subject, |own| own.check(subject, ty))?;
        let (mut arms, shapes) = self.arms(written, ty, expected)?;
        let (has_guards, span) = (shapes.len() < arms.len(), self.input.tree[node].span);
        if self.raises_unless_covered(&shapes, Subject::Match { has_guards }, span) {
            arms.push(self.failing_arm());
        }
        Ok(Expr::Match(subject, arms))
    }

    /// The arms for a subject of type `ty`, and what those without a guard cover.
    pub(super) fn arms(
        &mut self,
        written: &[surface::Arm<'s>],
        ty: Ty,
        expected: Ty,
    ) -> Result<(Vec<Arm>, Vec<Shape>), Error> {
        let (mut arms, mut shapes, outer) = (Vec::new(), Vec::new(), self.scope.size());
        let mut has_acting_guard = false;
        for arm in written {
            let (pattern, shape) = self.bind_pattern(&arm.pattern, ty)?;
            let guard = arm
                .guard
                .map(|guard| self.check(guard, Ty::BOOL))
                .transpose()?;
            let body = self.check(arm.body, expected)?;
            self.scope.truncate(outer);
            if has_acting_guard && reads_cell(&pattern) {
                return Err(self.error(arm.pattern.span, GUARDED_READ));
            }
            has_acting_guard |= self.semantics == Semantics::Ocaml
                && guard.is_some_and(|guard| self.effect(guard) == Effect::Acts);
            shapes.extend(guard.is_none().then_some(shape));
            arms.push(Arm {
                pattern,
                guard,
                body,
            });
        }
        Ok((arms, shapes))
    }
}
