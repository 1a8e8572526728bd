//! Comparisons with OCaml's meaning. Their code is written later, once their types are known.

use super::Lowering;
use super::order::Effect;
use crate::syntax::comparisons::{Compared, Relation};
use crate::syntax::infer::Comparison;
use crate::syntax::surface::NodeId;
use crate::syntax::term::Language;
use crate::syntax::unify::Ty;
use crate::syntax::{Arm, BinaryOp, Error, Expr, ExprId, Pattern, Semantics};

/// How deep a constant may be, to be taken for a pattern.
const CONSTANT_DEPTH: usize = 8;

impl Lowering<'_, '_> {
    pub(super) fn goes_by_type(&self, op: BinaryOp) -> bool {
        use BinaryOp::*;
        match op {
            Equal | NotEqual => self.semantics == Semantics::Ocaml,
            Less | LessEq | Greater | GreaterEq => self.input.language == Language::Ocaml,
            _ => false,
        }
    }

    #[inline(never)]
    pub(super) fn comparison(
        &mut self,
        node: NodeId,
        relation: Relation,
        [left, right]: [NodeId; 2],
        expected: Ty,
    ) -> Result<ExprId, Error> {
        let (ty, place) = (self.unknown(), self.place(node));
        if self.input.language != Language::Ocaml {
            let through = None;
            self.inference.compare(Comparison { ty, place, through });
        }
        let mut operands = [self.check(left, ty)?, self.check(right, ty)?];
        let result = if relation == Relation::Order {
            Ty::INT
        } else {
            Ty::BOOL
        };
        self.expect(node, result, expected)?;
        if let Some(test) = self.test_for_constant(relation, operands) {
            return Ok(test);
        }
        let lets = self.reorder(&mut operands);
        let effect = operands
            .map(|operand| self.effect(operand))
            .into_iter()
            .fold(Effect::Reads, Effect::max);
        let id = self.add_typed(Expr::Tuple(operands.into()), ty);
        self.effects.known.insert(id, effect);
        self.compared_at.insert(
            id,
            Compared {
                relation,
                ty,
                place,
            },
        );
        Ok(self.under(lets, id))
    }

    /// `list = []` or `e = Not_found`, as a match. That works at every type, even with functions.
    fn test_for_constant(
        &mut self,
        relation: Relation,
        [left, right]: [ExprId; 2],
    ) -> Option<ExprId> {
        use BinaryOp::{Equal, NotEqual};
        let (op, depth) = match relation {
            Relation::Structure(op @ (Equal | NotEqual)) => (op, CONSTANT_DEPTH),
            // A constructor without an argument is the same wherever it is written.
            Relation::Identity(op) => (op, 0),
            Relation::Structure(_) | Relation::Order | Relation::Same => return None,
        };
        let (subject, pattern) =
            [(left, right), (right, left)]
                .into_iter()
                .find_map(|(subject, constant)| {
                    let pattern = self.as_pattern(constant, depth)?;
                    let is_data = matches!(
                        pattern,
                        Pattern::Nil | Pattern::Variant(..) | Pattern::Exception(..)
                    );
                    is_data.then_some((subject, pattern))
                })?;
        let [same, other] = [Equal, NotEqual].map(|answer| self.add(Expr::Bool(op == answer)));
        let arms = vec![Arm::new(pattern, same), Arm::new(Pattern::Ignore, other)];
        let (effect, id) = (self.effect(subject), self.add(Expr::Match(subject, arms)));
        self.effects.known.insert(id, effect);
        Some(id)
    }

    fn as_pattern(&self, constant: ExprId, depth: usize) -> Option<Pattern> {
        let inner = |part: ExprId| self.as_pattern(part, depth.checked_sub(1)?);
        Some(match &self.draft.exprs[constant.0 as usize] {
            Expr::Unit => Pattern::Ignore,
            Expr::Bool(value) => Pattern::Bool(*value),
            Expr::Int(n) => Pattern::Int(n.clone()),
            Expr::String(text) => Pattern::String(text.clone()),
            Expr::Nil(_) => Pattern::Nil,
            &Expr::Variant {
                constructor,
                argument: None,
                ..
            } => Pattern::Variant(constructor, None),
            &Expr::Variant {
                constructor,
                argument: Some(argument),
                ..
            } => Pattern::Variant(constructor, Some(inner(argument)?.into())),
            &Expr::Exception(var, argument) => Pattern::Exception(var, inner(argument)?.into()),
            _ => return None,
        })
    }
}
