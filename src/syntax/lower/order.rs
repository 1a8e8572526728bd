//! The order of evaluation. The core goes from left to right, so OCaml's order is spelt out with
//! `let`, but only where it can matter.

use rustc_hash::FxHashMap;

use super::Lowering;
use crate::syntax::limits::with_stack;
use crate::syntax::surface::NodeId;
use crate::syntax::{BinaryOp, Dialect, Expr, ExprId, Pattern, Semantics, UnaryOp, VarId};

/// The most that an expression may do. To make a cell is nothing: nobody sees when that happens.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    None,
    Reads,
    /// It may write, call O, raise or diverge.
    Acts,
}

/// What is known of the draft's effects.
#[derive(Default)]
pub struct Effects {
    pub known: FxHashMap<ExprId, Effect>,
    /// The tuples that are being matched on as soon as they are made.
    pub subjects: Vec<NodeId>,
    /// For a function's variable, how many arguments it takes before it does anything.
    arities: FxHashMap<VarId, usize>,
}

/// Values that are evaluated in this order, each with the variable that then stands for it.
pub type Lets = Vec<(VarId, ExprId)>;

impl Lowering<'_, '_> {
    /// Adds an expression, whose operands are evaluated in the order that the semantics has.
    pub(super) fn add_in_order(&mut self, mut expr: Expr) -> ExprId {
        let lets = match &mut expr {
            Expr::Tuple(parts) => self.reorder(parts),
            Expr::Binary(_, left, right) => {
                let mut operands = [*left, *right];
                let lets = self.reorder(&mut operands);
                [*left, *right] = operands;
                lets
            }
            _ => Lets::new(),
        };
        let id = self.add(expr);
        self.under(lets, id)
    }

    /// Sets aside the operands that must be evaluated before one to their left.
    pub(super) fn reorder(&mut self, operands: &mut [ExprId]) -> Lets {
        let mut lets = Lets::new();
        if self.is_reversed(operands) {
            let mut active = Vec::from_iter(
                (0..operands.len()).filter(|&at| self.effect(operands[at]) > Effect::None),
            );
            for at in active.drain(1..).rev() {
                let var = self.set_aside("operand", operands[at], &mut lets);
                operands[at] = self.add(Expr::Var(var));
            }
        }
        lets
    }

    /// Whether the order of these operands may matter, and is from right to left. The prelude is
    /// written for the paper's order, and then does as OCaml's library does.
    pub(super) fn is_reversed(&mut self, operands: &[ExprId]) -> bool {
        let is_paper = self.semantics == Semantics::Paper;
        if self.is_in_prelude() || (is_paper && !self.looks_for_difference()) {
            return false;
        }
        let effects = Vec::from_iter(operands.iter().map(|&operand| self.effect(operand)));
        let active = effects.iter().filter(|&&effect| effect > Effect::None);
        let matters = effects.contains(&Effect::Acts) && active.count() > 1;
        if matters && is_paper {
            self.note_difference();
        }
        matters && !is_paper
    }

    /// Takes note that OCaml might run the input in another way.
    pub(super) fn note_difference(&mut self) {
        self.draft.may_differ_in_ocaml |= self.looks_for_difference();
    }

    fn looks_for_difference(&self) -> bool {
        !self.draft.may_differ_in_ocaml && self.input.source.dialect == Dialect::Hosc
    }

    /// Lowers what a `match` looks at. OCaml never builds a tuple that is written there, and
    /// evaluates its parts from left to right.
    pub(super) fn as_subject<T>(
        &mut self,
        subject: NodeId,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        // The prelude has nodes with the same numbers, but no tuple whose order matters.
        self.effects.subjects.push(self.input.tree.bare(subject));
        let lowered = lower(self);
        self.effects.subjects.pop();
        lowered
    }

    /// Takes note that the variable stands for what this node is, which may be a function.
    pub(super) fn note_arity(&mut self, var: VarId, value: NodeId) {
        let mut arity = 0;
        for (_, pattern) in self.input.tree.parameters(value) {
            arity += 1;
            if !pattern.is_simple() {
                break;
            }
        }
        if arity > 1 {
            self.effects.arities.insert(var, arity);
        }
    }

    pub(super) fn set_aside(&mut self, name: &str, value: ExprId, lets: &mut Lets) -> VarId {
        let var = self.variable(name);
        lets.push((var, value));
        var
    }

    pub(super) fn under(&mut self, lets: Lets, body: ExprId) -> ExprId {
        lets.into_iter().rfold(body, |body, (var, value)| {
            self.add(Expr::Let(Pattern::Var(var), value, body))
        })
    }

    pub(super) fn effect(&mut self, id: ExprId) -> Effect {
        if let Some(&known) = self.effects.known.get(&id) {
            return known;
        }
        let (mut effect, parts) = self.own_effect(id);
        for part in parts {
            if effect < Effect::Acts {
                effect = effect.max(with_stack(|| self.effect(part)));
            }
        }
        self.effects.known.insert(id, effect);
        effect
    }

    /// What the expression does itself, and the parts that it may evaluate.
    fn own_effect(&self, id: ExprId) -> (Effect, Vec<ExprId>) {
        use BinaryOp::{Apply, Assign, Div, Mod, Throw};
        match &self.draft.exprs[id.0 as usize] {
            Expr::Unit
            | Expr::Bool(_)
            | Expr::Int(_)
            | Expr::String(_)
            | Expr::Nil(_)
            | Expr::Var(_)
            | Expr::Fun { .. } => (Effect::None, Vec::new()),
            Expr::Variant { argument, .. } => (Effect::None, Vec::from_iter(*argument)),
            Expr::Record { fields: parts, .. } | Expr::Tuple(parts) => {
                (Effect::None, parts.clone())
            }
            &Expr::Unary(UnaryOp::Deref, cell) => (Effect::Reads, vec![cell]),
            &Expr::Binary(Apply, function, argument) if self.is_partial(function) => {
                (Effect::None, vec![function, argument])
            }
            // Under OCaml's semantics a test for zero comes first.
            &Expr::Binary(Div | Mod, left, right) if self.semantics == Semantics::Ocaml => {
                (Effect::None, vec![left, right])
            }
            Expr::Unary(UnaryOp::Callcc | UnaryOp::Raise, _)
            | Expr::Binary(Apply | Assign | Div | Mod | Throw, ..) => (Effect::Acts, Vec::new()),
            &Expr::Unary(_, operand) | &Expr::Exception(_, operand) => {
                (Effect::None, vec![operand])
            }
            &Expr::Binary(_, left, right)
            | &Expr::Let(Pattern::Var(_) | Pattern::Ignore, left, right) => {
                (Effect::None, vec![left, right])
            }
            &Expr::If(test, yes, no) => (Effect::None, vec![test, yes, no]),
            Expr::Diverge
            | Expr::Let(..)
            | Expr::Recursive(..)
            | Expr::Match(..)
            | Expr::Try(..) => (Effect::Acts, Vec::new()),
        }
    }

    /// Whether the function is known to wait for more after its next argument.
    fn is_partial(&self, mut function: ExprId) -> bool {
        let mut given = 1;
        loop {
            match self.draft.exprs[function.0 as usize] {
                Expr::Binary(BinaryOp::Apply, inner, _) => (function, given) = (inner, given + 1),
                Expr::Var(var) => {
                    return self
                        .effects
                        .arities
                        .get(&var)
                        .is_some_and(|&arity| arity > given);
                }
                _ => return false,
            }
        }
    }
}
