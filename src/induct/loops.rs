//! That a loop up to a bound is the loop up to one less, and then one more round.
//!
//! A loop unfolds at its first round and a recursion at its last, so this is what relates the two.

use super::claim::Claim;
use crate::logic::{Cond, Function, Subst, Term, abs};

/// Claims of that form, for each way of reading a measure as a counter and a bound. They are untested.
pub fn last_rounds(function: Function) -> Vec<Claim> {
    let (heading, mut claims) = (function.heading(), Vec::new());
    for measure in heading
        .measures
        .iter()
        .filter(|measure| measure.others.is_empty())
    {
        let [first, second] = measure.term.parts() else {
            continue;
        };
        for [(bound, step), (counter, _)] in [[first, second], [second, first]] {
            let Some(last) = measure
                .term
                .solve_for(*counter)
                .filter(|_| abs(step).is_one())
            else {
                continue;
            };
            let mut shorter = Subst::single(*bound, &Term::from(*bound) - &step.clone().into());
            let arg = |(param, name): &(_, String)| match final_value(function, name) {
                _ if param == counter => last.clone(),
                Some(value) if param != bound => shorter.term(&value),
                _ => Term::from(*param),
            };
            let round = function.apply(&Vec::from_iter(heading.params.iter().map(arg)));
            let denied = [
                heading.domain,
                Cond::non_negative(&measure.term),
                !Cond::equal(&function.call(), &round),
            ];
            claims.push(Claim::new(&denied).0);
        }
    }
    claims
}

/// What the parameter of this name is when the loop ends, as a call on the loop's parameters.
fn final_value(function: Function, name: &str) -> Option<Term> {
    let named = |function: Function, name: &str| {
        let heading = function.heading();
        Some(Term::from(
            heading.params.iter().find(|param| param.1 == name)?.0,
        ))
    };
    let returns_it = |other: &Function| {
        let own = named(*other, name);
        other
            .cases()
            .iter()
            .any(|case| Some(&case.result) == own.as_ref())
    };
    let other = function.group().iter().copied().find(returns_it)?;
    let heading = other.heading();
    let args = heading.params.iter().map(|(param, name)| {
        named(function, name).filter(|arg| arg.as_var().map(|var| var.sort()) == Some(param.sort()))
    });
    Some(other.apply(&args.collect::<Option<Vec<_>>>()?))
}
