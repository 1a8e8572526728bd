//! Without a signature, the left module's values give the types, and the right one's must agree.

use std::iter::zip;

use rustc_hash::FxHashMap;

use super::needs::{Needs, Shared};
use super::steps::Linker;
use super::{Linked, SIDES};
use crate::syntax::Error;
use crate::syntax::infer::{Inference, Reason};
use crate::syntax::ocaml::grammar::Role;
use crate::syntax::types::Head;

impl<'s> Linker<'_, 's> {
    pub(super) fn inferred<'a>(&mut self, needs: &'a Needs<'s>) -> Result<Linked<'a, 's>, Error> {
        let mut linked = Linked::default();
        linked
            .types
            .resize_with(needs.values.len(), || self.lowering.unknown());
        for (side, role) in SIDES.into_iter().enumerate() {
            let (definitions, mut values) = (self.run(role)?, Vec::new());
            if role == Role::Right {
                linked.named = self.identify_types(&needs.types);
                self.equate_exceptions(needs)?;
            }
            self.enter(role);
            for (value, &ty) in zip(&needs.values, &linked.types) {
                values.push(self.lowering.check_whole(
                    value.uses[side],
                    ty,
                    Reason::OtherModule,
                )?);
            }
            linked.modules.push((definitions, values));
        }
        Ok(linked)
    }

    /// Makes one type of each two that have the same members, and gives those.
    fn identify_types<'a>(&mut self, types: &'a [Shared<'s>]) -> Vec<&'a Shared<'s>> {
        let Inference {
            graph, declared, ..
        } = &mut self.lowering.inference;
        let (twins, mut lefts, mut named) =
            (declared.twins(graph), FxHashMap::default(), Vec::new());
        for ty in types {
            if let [Some(left), Some(right)] = ty.defined.map(|it| declared.declared_by(it))
                && twins[left.0 as usize] == twins[right.0 as usize]
            {
                lefts.insert(right, left);
                named.push(ty);
            }
        }
        graph.rename_heads(|head| match head {
            Head::Data(id) => Head::Data(*lefts.get(&id).unwrap_or(&id)),
            _ => head,
        });
        named
    }

    /// Checks that the exceptions of one path hold the same.
    fn equate_exceptions(&mut self, needs: &Needs<'s>) -> Result<(), Error> {
        for exception in &needs.exceptions {
            let [left, right] = exception.defined.map(|number| self.arguments[&number]);
            if left.0 != right.0 || !self.lowering.inference.graph.unify(left.1, right.1) {
                return Err(exception
                    .place
                    .error("the other module has this exception with another argument"));
            }
        }
        Ok(())
    }
}
