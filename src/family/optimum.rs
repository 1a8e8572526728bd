//! The least value that some conditions allow a term.

use dashu_int::IBig;

use crate::logic::{Answer, Atom, Cond, Model, Path, Solver, Term};

/// A term that can be below minus two to this power is taken to have no least value.
const FARTHEST_BITS: usize = 200;

/// What is known of a term's least value.
pub struct Least {
    /// No model gives less.
    pub bound: IBig,
    /// The model that gave the least.
    pub model: Model,
}

/// Improves on a model of the conditions, under which the term is known to be at least `bound`.
pub fn least(solver: &mut Solver, conds: &[Cond], term: &Term, from: Least) -> Option<Least> {
    let (linked, _) = Path::new(conds.to_vec(), None).partition(term.vars());
    let vars = Vec::from_iter(linked.iter().flat_map(|cond| cond.vars().to_vec()));
    let (mut least, mut stride) = (from, IBig::ONE);
    loop {
        let value = least.model.number(term)?;
        if value <= least.bound || solver.budget.check().is_err() {
            return Some(least);
        }
        // The model is often the least or near it, so the steps grow before they halve the gap.
        let target = (&value - &stride).max((&least.bound + &value - IBig::ONE) >> 1);
        let lower = Cond::at_most(term, &target.clone().into());
        match solver.decide(&[&linked[..], &[lower]].concat()) {
            Answer::Sat(lower) => {
                let is_new = |var| vars.contains(&var) || term.vars().contains(&var);
                least.model.retain(|var| !is_new(var));
                least.model = least.model.join(&lower);
            }
            Answer::Unsat => least.bound = target + IBig::ONE,
            Answer::Unknown => return Some(least),
        }
        stride *= 4;
    }
}

/// As [`least`], if the conditions can be shown to bound the term from below at all.
pub fn lowest(solver: &mut Solver, conds: &[Cond], term: &Term, model: &Model) -> Option<Least> {
    let bound = -(IBig::ONE << FARTHEST_BITS);
    let (mut linked, _) = Path::new(conds.to_vec(), None).partition(term.vars());
    linked.push(Cond::less(term, &bound.clone().into()));
    let model = model.clone();
    matches!(solver.decide(&linked), Answer::Unsat)
        .then(|| least(solver, conds, term, Least { bound, model }))?
}

/// The variable's value, if the path allows it only one.
pub fn only_value(solver: &mut Solver, path: &Path, var: Atom) -> Option<Term> {
    let value = path.model()?.value(&var.into())?;
    let other = solver.assume(path, !Cond::equal(&var.into(), &value));
    other.is_none().then_some(value)
}
