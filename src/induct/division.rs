//! Division by an unknown, as repeated subtraction. Solvers get lost in the products without this.

use super::claim::Claim;
use super::matching::Rewrite;
use crate::logic::{Atom, Cond, Node, Sort, Term, atoms_of};

/// The dividend and the divisor, if the atom is a quotient or a remainder by an unknown.
pub fn operands(atom: Atom) -> Option<[Term; 2]> {
    match &*atom.node() {
        Node::Div(a, b) | Node::Mod(a, b) if b.as_constant().is_none() => {
            Some([a.clone(), b.clone()])
        }
        _ => None,
    }
}

pub fn divides(claim: &Claim) -> bool {
    atoms_of(claim.atoms())
        .into_iter()
        .any(|atom| operands(atom).is_some())
}

/// Lemmas that rest on nothing. Z3 checks them like any other.
pub fn laws() -> [Rewrite; 4] {
    let [a, b] = [0, 1].map(|index| Term::from(Atom::var(index, Sort::Int)));
    let (below, less) = ([Cond::non_negative(&a), Cond::less(&a, &b)], &a - &b);
    let above = [Cond::holds(&b), Cond::at_most(&b, &a)];
    [
        (below, a.div(&b), 0.into()),
        (below, a.modulo(&b), a.clone()),
        (above, a.div(&b), &less.div(&b) + &1.into()),
        (above, a.modulo(&b), less.modulo(&b)),
    ]
    .map(|([first, second], term, value)| {
        let denied = vec![first, second, !Cond::equal(&term, &value)];
        // Both divisions must be there already, or each instance would give rise to the next.
        let trigger = term
            .atoms()
            .chain(value.atoms())
            .filter(|&atom| operands(atom).is_some());
        Rewrite::at_terms(Claim { denied }, trigger.map(Term::from).collect())
    })
}
