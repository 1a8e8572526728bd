//! Modules. One becomes its definitions around a record of its signature's values. That record's
//! type has the abstract types, and everything inside has their representations.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowering;
use crate::syntax::declared::{Reading, Resolved, Sort};
use crate::syntax::error::quote;
use crate::syntax::infer::{Inference, Reason};
use crate::syntax::surface::{Item, Module, NodeId};
use crate::syntax::types::Head;
use crate::syntax::unify::Ty;
use crate::syntax::written::{Name, Word};
use crate::syntax::{DeclarationId, Error, Expr, ExprId, Pattern};

impl<'s> Lowering<'_, 's> {
    #[inline(never)]
    pub(super) fn module(
        &mut self,
        node: NodeId,
        module: &Module<'s>,
        expected: Ty,
    ) -> Result<ExprId, Error> {
        let (outer, first) = (self.inference.declared.scope(), self.scope.size());
        let mut definitions = Vec::new();
        for item in &module.items {
            match item {
                Item::Types(group) => {
                    let Inference {
                        graph, declared, ..
                    } = &mut self.inference;
                    declared
                        .declare_inside(graph, group)
                        .map_err(|fault| self.locate(fault))?;
                }
                Item::Exception(written) => definitions.push(self.declare_exception(written)?),
                Item::Values {
                    is_recursive,
                    bindings,
                } => definitions.extend(self.define(bindings, *is_recursive)?),
            }
        }
        let (inner, other) = (self.inference.declared.scope(), self.other_signature.take());
        // One level down, a type variable that meets a type which is not polymorphic shows it by rising.
        self.inference.graph.level += 1;
        let [concrete, hidden] =
            [Reading::Concrete(&inner), Reading::Abstract(other)].map(|reading| {
                let Inference {
                    graph, declared, ..
                } = &mut self.inference;
                declared.restore(outer.clone());
                declared.resolve_signature(graph, &module.signature, reading)
            });
        self.inference.graph.level -= 1;
        self.inference.declared.restore(outer);
        let concrete = concrete.map_err(|fault| self.locate(fault))?;
        let signature = self.signature(node, hidden.map_err(|fault| self.locate(fault))?, other)?;
        let fields = self.exports(signature, &concrete, first)?;
        self.expect(
            node,
            self.inference.declared.data(signature).whole,
            expected,
        )?;
        let record = self.add(Expr::Record {
            declaration: signature,
            instance: None,
            fields,
        });
        Ok(self.around(definitions, record))
    }

    /// The module's type, which is the other term's if that is a module too.
    fn signature(
        &mut self,
        node: NodeId,
        own: Resolved<'s>,
        other: Option<DeclarationId>,
    ) -> Result<DeclarationId, Error> {
        self.draft.has_type_variables |= own.has_type_variables;
        let mut seen = FxHashSet::default();
        if let Some((name, _)) = own.values.iter().find(|value| !seen.insert(value.0.text)) {
            return Err(self.error(
                name.span,
                format!("the value {} is declared twice", quote(name.text)),
            ));
        }
        let Inference {
            graph, declared, ..
        } = &mut self.inference;
        let Some(other) = other else {
            let values = own.values.iter().map(|(name, ty)| (name.text, *ty));
            return Ok(declared.add_signature(graph, values, own.abstract_types));
        };
        let data = declared.data(other);
        let mut theirs: IndexMap<_, _> = data
            .members
            .iter()
            .map(|it| it.name)
            .zip(data.parts.clone())
            .collect();
        for (name, ty) in own.values {
            let lacks = || {
                self.error(
                    name.span,
                    format!("the left term's signature lacks {}", quote(name.text)),
                )
            };
            let expected = theirs.swap_remove(name.text).ok_or_else(lacks)?;
            self.inference.equate(
                ty,
                expected,
                self.input.place(name.span),
                Reason::OtherSignature,
            )?;
        }
        match theirs.keys().next() {
            Some(name) => Err(self.place(node).error(format!(
                "this module's signature lacks {}, which the left term's has",
                quote(name)
            ))),
            None => Ok(other),
        }
    }

    /// Each of the signature's values, from the names that came into scope from `first` on.
    fn exports(
        &mut self,
        signature: DeclarationId,
        concrete: &Resolved<'s>,
        first: usize,
    ) -> Result<Vec<ExprId>, Error> {
        for &(name, [stated, defined]) in &concrete.aliases {
            self.inference.equate(
                defined,
                stated,
                self.input.place(name.span),
                Reason::Signature,
            )?;
        }
        let defined: FxHashSet<Name> = self.scope.since(first).iter().copied().collect();
        let mut fields = FxHashMap::default();
        for (&(word, ty), variables) in concrete.values.iter().zip(&concrete.variables) {
            let name = Name::Variable(word.text);
            let binder = self.scope.get(name).filter(|_| defined.contains(&name));
            let lacks = || {
                self.error(
                    word.span,
                    format!("the structure does not define {}", quote(word.text)),
                )
            };
            let (binder, place) = (binder.ok_or_else(lacks)?, self.input.place(word.span));
            self.inference.graph.level += 1;
            let (value, found) = self.use_binder(binder, word.text, place);
            self.inference.graph.level -= 1;
            self.inference.equate(found, ty, place, Reason::Signature)?;
            self.take_for_int(word, variables)?;
            fields.insert(word.text, value);
        }
        let members = &self.inference.declared.data(signature).members;
        Ok(members.iter().map(|member| fields[member.name]).collect())
    }

    /// Fixes the type variables of a `val`, provided that the structure's value has left them free.
    fn take_for_int(&mut self, name: Word, variables: &[Ty]) -> Result<(), Error> {
        let place = self.input.place(name.span);
        for &variable in variables {
            // Of two that the value makes equal, the second is `int` by now.
            if !self.inference.graph.could_generalise(variable) {
                let name = quote(name.text);
                return Err(place.error(format!(
                    "the structure's {name} is not as polymorphic as its `val`"
                )));
            }
            self.inference
                .equate(variable, Ty::INT, place, Reason::Signature)?;
        }
        Ok(())
    }

    /// `let module name = module in body`.
    #[inline(never)]
    pub(super) fn let_module(
        &mut self,
        name: Word<'s>,
        module: NodeId,
        body: NodeId,
        expected: Ty,
    ) -> Result<Expr, Error> {
        if !self.is_context {
            let cause = "`let module` is only for contexts; a module must be the whole term";
            return Err(self.error(name.span, cause));
        }
        let ty = self.unknown();
        let value = self.check(module, ty)?;
        let signature = self
            .signature_of(ty)
            .ok_or_else(|| self.place(module).error("this is not a module"))?;
        self.inference.declared.open(name.text, signature);
        let data = self.inference.declared.data(signature);
        let values = Vec::from_iter(
            data.members
                .iter()
                .map(|it| it.name)
                .zip(data.parts.clone()),
        );
        let parts = values
            .into_iter()
            .map(|(value, ty)| Pattern::Var(self.bind(Name::Member(name.text, value), ty)));
        Ok(Expr::Let(
            Pattern::Tuple(parts.collect()),
            value,
            self.check(body, expected)?,
        ))
    }

    /// The signature, if this is a module's type.
    pub fn signature_of(&self, ty: Ty) -> Option<DeclarationId> {
        let Head::Data(id) = self.inference.graph.split(ty).0 else {
            return None;
        };
        matches!(self.inference.declared.data(id).sort, Sort::Signature(_)).then_some(id)
    }
}
