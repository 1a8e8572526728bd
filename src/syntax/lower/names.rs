//! What a variable's name stands for: a binder in scope, a primitive, or a function of the prelude.

use std::mem;

use rustc_hash::FxHashMap;

use super::{Lowering, Scheme};
use crate::syntax::error::{Place, quote, suggest};
use crate::syntax::infer::Comparison;
use crate::syntax::prelude::{self, PRELUDE};
use crate::syntax::surface::{Kind, NodeId};
use crate::syntax::term::Language;
use crate::syntax::types::Head;
use crate::syntax::unify::Ty;
use crate::syntax::written::Name;
use crate::syntax::{Error, Expr, ExprId, HOLE, Pattern, UnaryOp, VarId, unsupported};

#[derive(Clone, Copy)]
pub struct Binder {
    pub var: VarId,
    pub ty: Ty,
    /// Its `let`, if that is polymorphic.
    pub scheme: Option<Scheme>,
}

#[derive(Default)]
pub struct Scope<'s> {
    /// Each name's binders, the innermost last.
    binders: FxHashMap<Name<'s>, Vec<Binder>>,
    /// The names in scope, in the order they were bound.
    bound: Vec<Name<'s>>,
}

impl<'s> Scope<'s> {
    pub fn add(&mut self, name: Name<'s>, binder: Binder) {
        self.binders.entry(name).or_default().push(binder);
        self.bound.push(name);
    }

    pub fn size(&self) -> usize {
        self.bound.len()
    }

    /// Forgets what was added since the scope had this size.
    pub fn truncate(&mut self, size: usize) {
        for name in self.bound.drain(size..) {
            self.binders.entry(name).or_default().pop();
        }
    }

    /// The names that were added since the scope had this size.
    pub fn since(&self, size: usize) -> &[Name<'s>] {
        &self.bound[size..]
    }

    pub fn get(&self, name: Name<'s>) -> Option<Binder> {
        self.binders.get(&name)?.last().copied()
    }
}

impl<'s> Lowering<'_, 's> {
    /// A variable that is not in scope.
    pub fn variable(&mut self, name: &str) -> VarId {
        self.draft.variables.push(name.to_owned());
        VarId(self.draft.variables.len() as u32 - 1)
    }

    /// Brings a new variable, which is not polymorphic, into scope.
    pub fn bind(&mut self, name: Name<'s>, ty: Ty) -> VarId {
        let var = self.variable(name.text());
        self.scope.add(
            name,
            Binder {
                var,
                ty,
                scheme: None,
            },
        );
        var
    }

    /// The type of the innermost binder of this name.
    pub fn type_of(&self, name: &'s str) -> Option<Ty> {
        Some(self.scope.get(Name::Variable(name))?.ty)
    }

    /// A use of this name, at `node`.
    #[inline(never)]
    pub fn mention(&mut self, name: Name<'s>, node: NodeId, expected: Ty) -> Result<ExprId, Error> {
        if let Some(hole) = self.hole.take_if(|_| name.text() == HOLE) {
            return self.fill(hole, node, expected);
        } else if let Some(op) = self.primitive(name) {
            return self.primitive_function(op, node, expected);
        }
        let member = name
            .text()
            .split_once('.')
            .map(|(module, value)| Name::Member(module, value));
        let binder = match member
            .and_then(|it| self.scope.get(it))
            .or(self.scope.get(name))
        {
            Some(binder) => binder,
            None => self
                .prelude_function(name)?
                .ok_or_else(|| self.unbound(name, node))?,
        };
        let used = self.use_binder(binder, name.text(), self.place(node));
        let (id, ty) = self.widen(binder.var, used, self.place(node))?;
        self.expect(node, ty, expected)?;
        Ok(id)
    }

    /// A use of the binder's variable under this name, and its type there.
    pub(super) fn use_binder(
        &mut self,
        binder: Binder,
        name: &'s str,
        place: Place<'s>,
    ) -> (ExprId, Ty) {
        let id = self.add(Expr::Var(binder.var));
        let Some(scheme) = binder.scheme else {
            return (id, binder.ty);
        };
        let (ty, variables) = self.inference.graph.instantiate(binder.ty);
        for &(variable, ty) in &variables {
            if self.inference.graph.is_compared(variable) {
                let through = Some(name);
                self.inference.compare(Comparison { ty, place, through });
            }
        }
        self.draft.uses.insert(id, (scheme, variables));
        (id, ty)
    }

    /// The operator that this node names, if any.
    pub(super) fn primitive_at(&self, node: NodeId) -> Option<UnaryOp> {
        match self.input.tree[node].kind {
            Kind::Name(name) => self.primitive(name),
            _ => None,
        }
    }

    fn primitive(&self, name: Name<'s>) -> Option<UnaryOp> {
        let op = prelude::primitive(name.text())?;
        (self.input.language == Language::Current && self.scope.get(name).is_none()).then_some(op)
    }

    fn primitive_function(
        &mut self,
        op: UnaryOp,
        node: NodeId,
        expected: Ty,
    ) -> Result<ExprId, Error> {
        let (from, to) = self.unary_type(op);
        let ty = self.compound(Head::Fun, &[from, to]);
        self.expect(node, ty, expected)?;
        let var = self.variable("a");
        let operand = self.add(Expr::Var(var));
        let (param, body) = (Pattern::Var(var), self.add(Expr::Unary(op, operand)));
        Ok(self.add(Expr::Fun {
            name: None,
            param,
            body,
        }))
    }

    /// Lowers the function the first time that it is needed, with nothing else in scope.
    fn prelude_function(&mut self, name: Name<'s>) -> Result<Option<Binder>, Error> {
        let (Name::Variable(text), Language::Current) = (name, self.input.language) else {
            return Ok(None);
        };
        if let Some((_, binder, _)) = self.prelude.iter().find(|known| known.0 == text) {
            return Ok(Some(*binder));
        }
        let Some((_, node)) = prelude::definitions().find(|entry| entry.0 == text) else {
            return Ok(None);
        };
        let outer = (
            mem::replace(&mut self.input, &PRELUDE),
            mem::take(&mut self.scope),
            mem::take(&mut self.inference.graph.level),
            mem::take(&mut self.depth),
        );
        let definitions = match &PRELUDE.tree[node].kind {
            Kind::Let(bindings, _) => self.define(bindings, false),
            Kind::Recursive(bindings, _) => self.define(bindings, true),
            _ => unreachable!("the prelude is a chain of `let`s"),
        };
        let binder = self.scope.get(name);
        (
            self.input,
            self.scope,
            self.inference.graph.level,
            self.depth,
        ) = outer;
        let entries = binder.into_iter().zip(definitions?);
        self.prelude
            .extend(entries.map(|(binder, definition)| (text, binder, definition)));
        Ok(binder)
    }

    pub(super) fn is_in_prelude(&self) -> bool {
        prelude::is_source(self.input.source)
    }

    /// The term under the prelude's functions that any term so far has needed.
    pub fn under_prelude(&mut self, term: ExprId) -> ExprId {
        let definitions: Vec<_> = self.prelude.iter().map(|entry| entry.2.clone()).collect();
        self.around(definitions, term)
    }

    fn unbound(&self, name: Name<'s>, node: NodeId) -> Error {
        let (text, language) = (name.text(), self.input.language);
        let (quoted, is_current) = (quote(text), language == Language::Current);
        let cause = match name {
            Name::Variable(_) if self.scope.get(Name::Location(text)).is_some() => {
                format!("{quoted} is a location, not a variable; read it with `!`")
            }
            Name::Location(_) => {
                format!("the location {quoted} is not defined; make one with `ref NAME = ... in`")
            }
            Name::Variable("_bot_") => {
                format!("{quoted} is not defined; outside .bils files, type `diverge`")
            }
            _ => match unsupported::value(text).filter(|_| is_current) {
                Some(reason) => format!("{quoted} is not defined: {reason}"),
                None if language == Language::Released => format!("{quoted} is not defined"),
                None => {
                    let mut names: Vec<_> = self
                        .scope
                        .bound
                        .iter()
                        .filter(|name| matches!(name, Name::Variable(_)))
                        .map(|name| name.text())
                        .collect();
                    if is_current {
                        names.extend(prelude::PRIMITIVES.map(|entry| entry.0));
                        names.extend(prelude::definitions().map(|entry| -> &str { entry.0 }));
                    }
                    suggest(format!("{quoted} is not defined"), text, names.into_iter())
                }
            },
        };
        self.place(node).error(cause)
    }
}
