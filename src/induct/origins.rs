//! What it takes to turn a proof on the e-graph into one about the claim's own terms.

use std::cell::RefCell;
use std::rc::Rc;

use indexmap::IndexSet;

use super::claim::Claim;
use crate::logic::{Atom, Cond, Constructor, Sort, Subst, Term};

/// The graph's own variables have indices from here up. Those of the claim lie below.
const FIRST_UNKNOWN: u32 = 1 << 20;

/// All the cases of an attempt share this.
#[derive(Clone, Default)]
pub struct Origins {
    /// What each of the graph's variables stands for, in terms of earlier ones.
    unknowns: Rc<RefCell<Vec<(Atom, Term)>>>,
    identities: Rc<RefCell<IndexSet<Claim>>>,
}

impl Origins {
    /// An unknown for the term. Tuples and records get one for each field.
    pub fn unknown(&self, term: &Term, sort: Sort) -> Term {
        if let Some(built) = sort
            .datatype()
            .and_then(|datatype| datatype.only_constructor())
        {
            return self.opened(term, built);
        }
        let var = Atom::var(FIRST_UNKNOWN + self.unknowns.borrow().len() as u32, sort);
        self.unknowns.borrow_mut().push((var, term.clone()));
        var.into()
    }

    pub fn opened(&self, term: &Term, built: Constructor) -> Term {
        let (selected, sorts) = (built.select(term), built.fields());
        let fields = selected.iter().zip(&*sorts);
        built.apply(&Vec::from_iter(
            fields.map(|(field, &sort)| self.unknown(field, sort)),
        ))
    }

    /// Turns values into terms over the claim's variables.
    pub fn meanings(&self) -> Subst {
        let mut subst = Subst::default();
        for (var, origin) in self.unknowns.borrow().iter() {
            let meaning = subst.term(origin);
            subst.insert(*var, meaning);
        }
        subst
    }

    /// Takes note that a value has been put for a variable in some products.
    pub fn note_rewritten(&self, products: &[Atom], var: Atom, value: &Term) {
        let (premise, mut subst) = (
            Cond::equal(&var.into(), value),
            Subst::single(var, value.clone()),
        );
        let identity = |&product: &Atom| {
            let denial = !Cond::equal(&product.into(), &subst.term(&product.into()));
            Claim {
                denied: vec![premise, denial],
            }
        };
        self.identities
            .borrow_mut()
            .extend(products.iter().map(identity));
    }

    /// Such as that `x * x = y * y + 2 * y + 1` if `x = y + 1`. Given these, a solver can take each
    /// product for an unknown, where it would otherwise get lost.
    pub fn identities(&self) -> Vec<Claim> {
        self.identities.borrow().iter().cloned().collect()
    }

    /// Whether the variable was made for the result of a call.
    pub fn is_result(&self, var: Atom) -> bool {
        let origin = |at: u32| self.unknowns.borrow()[at as usize].1.as_atom()?.as_call();
        var.index()
            .and_then(|index| index.checked_sub(FIRST_UNKNOWN))
            .and_then(origin)
            .is_some()
    }
}
