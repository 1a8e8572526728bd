//! Premises under which a call may obey a law that it does not obey everywhere.

use indexmap::IndexSet;

use crate::logic::{Call, Cond, Term, calls_in};

/// Where a function on numbers recurs, divided by whether the functions that it calls do.
pub fn regions(call: &Call) -> Vec<Cond> {
    const MOST_INNER: usize = 2;
    let recurs = |call: &Call| {
        let own = call.function.heading().measures.first()?.clone();
        let own = own.substitute(&mut call.function.binding(&call.args));
        let is_plain = own.others.is_empty() && calls_in(own.term.atoms()).is_empty();
        let on_numbers = own
            .term
            .vars()
            .iter()
            .all(|var| var.sort().datatype().is_none());
        (is_plain && on_numbers).then(|| Cond::non_negative(&own.term))
    };
    let mut regions = Vec::from_iter(recurs(call));
    let mut binding = call.function.binding(&call.args);
    let inner = calls_in(call.function.cases().iter().flat_map(|case| case.atoms()));
    let inner = inner
        .iter()
        .filter(|inner| inner.function != call.function)
        .filter_map(recurs);
    for cond in IndexSet::<Cond>::from_iter(inner)
        .into_iter()
        .take(MOST_INNER)
    {
        let cond = binding.cond(cond);
        regions = regions
            .iter()
            .flat_map(|&region| [cond, !cond].map(|case| Cond::all([region, case])))
            .collect();
    }
    regions
}

/// That a variable of the call differs from one of a call inside it, as the key that is looked up
/// may differ from the one that was stored.
pub fn apart(call: &Call) -> Vec<Cond> {
    let inner = calls_in(call.args.iter().flat_map(Term::atoms));
    let theirs = Vec::from_iter(
        inner
            .iter()
            .flat_map(|inner| &inner.args)
            .filter_map(Term::as_var),
    );
    let own = call.args.iter().filter_map(Term::as_var);
    let pairs = own.filter_map(|var| {
        let other = theirs
            .iter()
            .find(|&&other| other != var && other.sort() == var.sort())?;
        Some(!Cond::equal(&var.into(), &(*other).into()))
    });
    pairs.collect()
}
