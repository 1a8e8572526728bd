//! Checks that a module has what the interface says, and takes its values at those types.
//!
//! The interface is read once as a client sees it, and then once for each module, with each of its
//! types standing for the module's own.

use std::iter::zip;

use rustc_hash::{FxHashMap, FxHashSet};

use super::needs::{Needs, Shared};
use super::steps::Linker;
use super::{Linked, SIDES};
use crate::syntax::boundary::unknowns;
use crate::syntax::error::quote;
use crate::syntax::infer::Reason;
use crate::syntax::ocaml::grammar::Role;
use crate::syntax::surface::Item;
use crate::syntax::types::Head;
use crate::syntax::unify::Ty;
use crate::syntax::written::{Member, TypeBody, TypeDefinition};
use crate::syntax::{Error, ExprId};

impl<'s> Linker<'_, 's> {
    pub(super) fn specified<'a>(&mut self, needs: &'a Needs<'s>) -> Result<Linked<'a, 's>, Error> {
        self.run(Role::Interface)?;
        let (types, mut modules) = (self.specified_types(needs)?, Vec::new());
        for (side, role) in SIDES.into_iter().enumerate() {
            modules.push((self.run(role)?, self.fit(needs, side)?));
        }
        let named = needs.types.iter().collect();
        Ok(Linked {
            types,
            modules,
            named,
        })
    }

    /// The type of each value, with unknowns for its variables.
    fn specified_types(&mut self, needs: &Needs<'s>) -> Result<Vec<Ty>, Error> {
        let specified = needs.values.iter().filter_map(|value| value.specified);
        let resolve = |number| {
            self.enter(Role::Interface);
            self.lowering
                .annotation(&self.output.specifications[&number])
        };
        specified.map(resolve).collect()
    }

    /// The values of the module on this side, with `int` for each type variable.
    fn fit(&mut self, needs: &Needs<'s>, side: usize) -> Result<Vec<ExprId>, Error> {
        let file = &self.output.input(SIDES[side]).source.name;
        let differs = |shared: &Shared| {
            shared.place.error(format!(
                "{file} defines {} in another way",
                quote(shared.export.path.name)
            ))
        };
        if let Some(ty) = (needs.types.iter()).find(|ty| {
            !self
                .lowering
                .inference
                .declared
                .read_as(ty.shown, ty.defined[side])
        }) {
            return Err(differs(ty));
        }
        let shared = needs.types.iter().chain(&needs.exceptions);
        let shared = FxHashMap::from_iter(shared.map(|it| (Some(it.shown), it)));
        for step in self
            .output
            .steps
            .iter()
            .filter(|step| step.role == Role::Interface)
        {
            match &step.item {
                Item::Types(group) => {
                    for written in &group.definitions {
                        let ty = shared[&written.name.meant.ty];
                        self.has_type(written, ty, side)?
                            .then_some(())
                            .ok_or_else(|| differs(ty))?;
                    }
                }
                Item::Exception(written) => {
                    let exception = shared[&written.name.meant.exception];
                    let (arity, ty) = self.arguments[&exception.defined[side]];
                    self.enter(Role::Interface);
                    if arity != self.arguments[&exception.shown].0
                        || !self.has_member(written, ty)?
                    {
                        return Err(differs(exception));
                    }
                }
                Item::Values { .. } => {}
            }
        }

        let reason = Reason::Interface { is_left: side == 0 };
        let (mut fields, mut variables) = (Vec::new(), Vec::new());
        for (value, ty) in zip(&needs.values, self.specified_types(needs)?) {
            let own = unknowns(&self.lowering.inference.graph, [ty]);
            fields.push(self.lowering.check_whole(value.uses[side], ty, reason)?);
            if !self.are_general(&own) {
                let name = quote(&value.name);
                return Err(value
                    .place
                    .error(format!("in {file}, {name} is not as polymorphic as this")));
            }
            variables.extend(own.into_iter().map(|variable| (variable, value.place)));
        }
        for (variable, place) in variables {
            self.lowering
                .inference
                .equate(variable, Ty::INT, place, reason)?;
        }
        Ok(fields)
    }

    /// Whether the module on this side defines the type as the interface does.
    fn has_type(
        &mut self,
        written: &TypeDefinition<'s>,
        ty: &Shared,
        side: usize,
    ) -> Result<bool, Error> {
        self.enter(Role::Interface);
        let lowering = &mut self.lowering;
        let parameters = Vec::from_iter(written.parameters.iter().map(|_| lowering.unknown()));
        (lowering.type_variables)
            .extend(zip(&written.parameters, &parameters).map(|(word, &ty)| (word.text, ty)));
        let inference = &mut lowering.inference;
        let own = inference
            .declared
            .applied(&mut inference.graph, ty.defined[side], &parameters);
        let fits = match &written.body {
            TypeBody::Abstract | TypeBody::Exception(_) => true,
            TypeBody::Alias(body) => {
                let body = lowering.annotation(body)?;
                lowering.inference.graph.unify(body, own)
            }
            TypeBody::Variant(members) | TypeBody::Record(members) => {
                self.has_members(members, ty, own)?
            }
        };
        Ok(fits && self.are_general(&parameters))
    }

    fn has_members(&mut self, members: &[Member<'s>], ty: &Shared, own: Ty) -> Result<bool, Error> {
        let inference = &mut self.lowering.inference;
        let (Head::Data(id), arguments) = inference.graph.split(own) else {
            return Ok(false);
        };
        let (data, arguments) = (inference.declared.data(id), arguments.to_vec());
        let shown = inference.declared.declared_by(ty.shown);
        if shown.map(|id| inference.declared.data(id).written_as) != Some(data.written_as) {
            return Ok(false);
        }
        let parts = data.parts.iter().map(|&part| {
            inference
                .graph
                .substitute(part, &data.parameters, &arguments)
        });
        for (written, part) in zip(members, Vec::from_iter(parts)) {
            if !self.has_member(written, part)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the constructor or field has this type, which for a mutable one is a reference.
    fn has_member(&mut self, written: &Member<'s>, part: Ty) -> Result<bool, Error> {
        let mut ty = written
            .ty
            .as_ref()
            .map_or(Ok(Ty::UNIT), |ty| self.lowering.annotation(ty))?;
        if written.is_mutable {
            ty = self.lowering.compound(Head::Ref, &[ty]);
        }
        Ok(self.lowering.inference.graph.unify(ty, part))
    }

    /// Whether these are still unknown, and all different.
    fn are_general(&self, variables: &[Ty]) -> bool {
        let (graph, mut seen) = (&self.lowering.inference.graph, FxHashSet::default());
        variables
            .iter()
            .all(|&it| matches!(graph.split(it).0, Head::Unknown(_)) && seen.insert(graph.root(it)))
    }
}
