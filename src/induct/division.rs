//! Division by an unknown, as repeated subtraction. Solvers get lost in the products without this.

use super::claim::Claim;
use super::matching::Rewrite;
use super::steps::{Instance, Source, Step, StepId, Steps};
use crate::logic::{Atom, Cond, Node, Sort, Subst, Term, atoms_of};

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

/// The quotient and the remainder where the dividend is below the divisor, and where it is not.
/// They are steps like any other, for Z3 to check.
pub fn laws(steps: &mut Steps) -> Vec<(StepId, Rewrite)> {
    let vars = [0, 1].map(|index| Atom::var(index, Sort::Int));
    let [a, b] = vars.map(Term::from);
    let (positive, less) = (Cond::holds(&b), &a - &b);
    let whole = &(&b * &a.div(&b)) + &a.modulo(&b);
    let in_range = [
        Cond::non_negative(&a.modulo(&b)),
        Cond::less(&a.modulo(&b), &b),
    ];
    // With these at hand, the rest is linear.
    let [euclid, growth] = [
        vec![
            positive,
            !Cond::all(in_range.into_iter().chain([Cond::equal(&a, &whole)])),
        ],
        vec![positive, Cond::holds(&a), Cond::less(&(&a * &b), &b)],
    ]
    .map(|denied| steps.add(Step::new(Claim { denied }, Vec::new(), None)));
    let instance = |steps: &Steps, step: StepId, value: &Term| Instance {
        source: Source::Lemma(step),
        formula: Subst::single(vars[0], value.clone()).cond(steps.get(step).claim.formula()),
    };
    let below = [Cond::non_negative(&a), Cond::less(&a, &b)];
    let above = [positive, Cond::at_most(&b, &a)];
    let mut laws = Vec::new();
    for (premises, quotient, remainder) in [
        (below, 0.into(), a.clone()),
        (above, &less.div(&b) + &1.into(), less.modulo(&b)),
    ] {
        let error = &a.div(&b) - &quotient;
        let uses = [
            (euclid, &a),
            (euclid, &less),
            (growth, &error),
            (growth, &-&error),
        ];
        let mut instances = Vec::from(uses.map(|(step, value)| instance(steps, step, value)));
        for (term, value) in [(a.div(&b), quotient.clone()), (a.modulo(&b), remainder)] {
            let denied = [&premises[..], &[!Cond::equal(&term, &value)]].concat();
            let claim = Claim { denied };
            let step = steps.add(Step::new(claim.clone(), instances.clone(), None));
            instances.push(instance(steps, step, &a));
            // Both divisions must be there already, or each instance would give rise to the next.
            let atoms = term.atoms().chain(value.atoms());
            let trigger = atoms
                .filter(|&atom| operands(atom).is_some())
                .map(Term::from);
            laws.push((step, Rewrite::at_terms(claim, trigger.collect())));
        }
    }
    laws
}
