//! `let` and `let rec`, which are polymorphic where they bind a value.

use std::iter::zip;
use std::mem;

use super::failures::Subject;
use super::names::Binder;
use super::patterns::Binders;
use super::{Lowering, Scheme};
use crate::syntax::surface::{Binding, NodeId};
use crate::syntax::unify::Ty;
use crate::syntax::{Error, Expr, ExprId, Pattern, VarId};

/// A `let` without its body.
#[derive(Clone)]
pub struct Definition {
    bound: Bound,
    scheme: Option<Scheme>,
}

#[derive(Clone)]
enum Bound {
    Value(Pattern, ExprId),
    /// It raises if the pattern does not match.
    Refutable(Pattern, ExprId),
    Functions(Vec<(VarId, ExprId)>),
}

impl Definition {
    /// One that is not polymorphic.
    pub(super) fn of(pattern: Pattern, value: ExprId) -> Self {
        Self {
            bound: Bound::Value(pattern, value),
            scheme: None,
        }
    }
}

/// What to restore after a `let` that may be generalised.
struct Outer {
    type_variables: usize,
    made_cell: bool,
}

impl<'s> Lowering<'_, 's> {
    #[inline(never)]
    pub(super) fn let_in(
        &mut self,
        bindings: &[Binding<'s>],
        is_recursive: bool,
        body: NodeId,
        expected: Ty,
    ) -> Result<ExprId, Error> {
        let definitions = match bindings {
            // OCaml takes this for a `match`.
            [only] if only.pattern.has_constructor() => {
                self.as_subject(only.value, |own| own.define(bindings, is_recursive))?
            }
            _ => self.define(bindings, is_recursive)?,
        };
        let body = self.check(body, expected)?;
        Ok(self.around(definitions, body))
    }

    /// The body under these definitions, of which the first is outermost.
    pub fn around(&mut self, definitions: Vec<Definition>, body: ExprId) -> ExprId {
        definitions.into_iter().rfold(body, |body, definition| {
            let expr = match definition.bound {
                Bound::Value(pattern, value) => Expr::Let(pattern, value, body),
                Bound::Refutable(pattern, value) => self.match_or_raise(value, pattern, body),
                Bound::Functions(functions) => Expr::Recursive(functions, body),
            };
            let id = self.add(expr);
            self.draft
                .schemes
                .extend(definition.scheme.map(|scheme| (id, scheme)));
            id
        })
    }

    /// Lowers the values, and brings the names into scope.
    #[inline(never)]
    pub fn define(
        &mut self,
        bindings: &[Binding<'s>],
        is_recursive: bool,
    ) -> Result<Vec<Definition>, Error> {
        let mut binders = Binders::default();
        let definitions = match is_recursive {
            true => vec![self.functions(bindings, &mut binders)?],
            false => bindings
                .iter()
                .map(|binding| self.value(binding, &mut binders))
                .collect::<Result<_, _>>()?,
        };
        binders.add_to(&mut self.scope);
        Ok(definitions)
    }

    fn value(
        &mut self,
        binding: &Binding<'s>,
        binders: &mut Binders<'s>,
    ) -> Result<Definition, Error> {
        let is_value =
            !self.input.language.is_simply_typed() && self.input.tree[binding.value].is_value;
        let (outer, first) = (is_value.then(|| self.enter()), binders.count());
        let ty = self.unknown();
        let value = self.check(binding.value, ty)?;
        let (pattern, shape) = self.pattern(&binding.pattern, ty, binders)?;
        let may_raise =
            self.raises_unless_covered(&[shape], Subject::Pattern, binding.pattern.span);
        // It becomes a `match`, which is not copied for each type.
        self.makes_cell |= may_raise;
        let scheme = outer.and_then(|outer| self.leave(outer, binders.since(first)));
        if let Pattern::Var(var) = pattern {
            self.note_arity(var, binding.value);
        }
        let bound = match may_raise {
            true => Bound::Refutable(pattern, value),
            false => Bound::Value(pattern, value),
        };
        Ok(Definition { bound, scheme })
    }

    fn functions(
        &mut self,
        bindings: &[Binding<'s>],
        binders: &mut Binders<'s>,
    ) -> Result<Definition, Error> {
        let (outer, size) = (self.enter(), self.scope.size());
        for binding in bindings {
            let ty = self.outline_of(binding.value);
            if let (Pattern::Var(var), _) = self.pattern(&binding.pattern, ty, binders)? {
                self.note_arity(var, binding.value);
            }
        }
        binders.add_to(&mut self.scope);
        let mut functions = Vec::new();
        for (binding, binder) in zip(bindings, binders.since(0)) {
            functions.push((binder.var, self.check(binding.value, binder.ty)?));
        }
        self.scope.truncate(size);
        let bound = match functions[..] {
            // A lone function calls itself by a name of its own, and the body has another.
            [(own, function)] => {
                if let Expr::Fun { name, .. } = &mut self.draft.exprs[function.0 as usize] {
                    *name = Some(own);
                }
                let var = self.variable(&self.draft.variables[own.0 as usize].clone());
                binders.since(0)[0].var = var;
                self.note_arity(var, bindings[0].value);
                Bound::Value(Pattern::Var(var), function)
            }
            _ => Bound::Functions(functions),
        };
        let scheme = self.leave(outer, binders.since(0));
        Ok(Definition { bound, scheme })
    }

    fn enter(&mut self) -> Outer {
        self.inference.graph.level += 1;
        Outer {
            type_variables: self.type_variables.len(),
            made_cell: mem::take(&mut self.makes_cell),
        }
    }

    /// Generalises the binders' types. A type variable that was first written here ends here.
    fn leave(&mut self, outer: Outer, binders: &mut [Binder]) -> Option<Scheme> {
        let is_in_prelude = self.is_in_prelude();
        let graph = &mut self.inference.graph;
        graph.level -= 1;
        self.type_variables.truncate(outer.type_variables);
        for binder in binders.iter() {
            match self.makes_cell {
                true => graph.lower(binder.ty, graph.level),
                false => graph.generalise(binder.ty),
            }
        }
        self.makes_cell |= outer.made_cell;
        // With a scheme, a function of the prelude is left out of a term that does not use it.
        if !is_in_prelude && !binders.iter().any(|binder| graph.is_generic(binder.ty)) {
            return None;
        }
        self.schemes += 1;
        let scheme = Some(Scheme {
            number: self.schemes,
            is_in_prelude,
        });
        binders.iter_mut().for_each(|binder| binder.scheme = scheme);
        scheme
    }
}
