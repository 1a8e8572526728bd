//! In OCaml, the `e` of `Error _ as e` has every type that its constructor allows, and not only
//! that of the value matched. Values of the core have one type, so each use builds it anew.

use std::iter::zip;

use super::Lowering;
use crate::syntax::error::Place;
use crate::syntax::infer::Reason;
use crate::syntax::types::Head;
use crate::syntax::unify::Ty;
use crate::syntax::{Arm, ConstructorId, Error, Expr, ExprId, Pattern, VarId};

/// What an alias is known to hold.
#[derive(Clone)]
pub enum Narrowed {
    Nil,
    OneOf(Vec<ConstructorId>),
}

impl Narrowed {
    pub fn of(pattern: &Pattern) -> Option<Self> {
        let constructor = |pattern: &Pattern| match pattern {
            Pattern::Variant(constructor, _) => Some(*constructor),
            _ => None,
        };
        match pattern {
            Pattern::Nil => Some(Self::Nil),
            Pattern::Or(all) => all
                .iter()
                .map(constructor)
                .collect::<Option<_>>()
                .map(Self::OneOf),
            _ => Some(Self::OneOf(vec![constructor(pattern)?])),
        }
    }
}

impl<'s> Lowering<'_, 's> {
    /// Given a use of the variable and its type there, the same at the most general type.
    pub(super) fn widen(
        &mut self,
        var: VarId,
        (value, ty): (ExprId, Ty),
        place: Place<'s>,
    ) -> Result<(ExprId, Ty), Error> {
        let (head, old) = self.inference.graph.split(ty);
        let old = old.to_vec();
        let (id, constructors) = match (self.narrowed.get(&var).cloned().flatten(), head) {
            (Some(Narrowed::OneOf(constructors)), Head::Data(id)) => (id, constructors),
            (Some(Narrowed::Nil), _) => {
                let (list, _) = self.container(Head::List);
                return Ok((self.add_typed(Expr::Nil(None), list), list));
            }
            _ => return Ok((value, ty)),
        };
        let (whole, new) = self.instance(id);
        for constructor in &constructors {
            let [old, new] =
                [&old, &new].map(|it| self.member_type(id, constructor.number as usize, it));
            self.inference.equate(old, new, place, Reason::Expression)?;
        }
        let graph = &self.inference.graph;
        if zip(old, new).all(|(old, new)| graph.root(old) == graph.root(new)) {
            return Ok((value, ty));
        }
        let arms = constructors
            .into_iter()
            .map(|constructor| self.rebuilding(constructor, whole))
            .collect();
        Ok((self.add(Expr::Match(value, arms)), whole))
    }

    fn rebuilding(&mut self, constructor: ConstructorId, ty: Ty) -> Arm {
        let members = &self
            .inference
            .declared
            .data(constructor.declaration)
            .members;
        let var = (members[constructor.number as usize].arity > 0).then(|| self.variable("arg"));
        let (instance, argument) = (None, var.map(|var| self.add(Expr::Var(var))));
        let body = self.add_typed(
            Expr::Variant {
                constructor,
                instance,
                argument,
            },
            ty,
        );
        Arm::new(
            Pattern::Variant(constructor, var.map(|var| Pattern::Var(var).into())),
            body,
        )
    }
}
