//! Laws that so many proofs need that each function is tested for them at once.

use super::claim::Claim;
use crate::logic::{Atom, Cond, Function, Sort, Term};

/// What might hold of the function. None of it has been tested yet.
pub fn usual_laws(function: Function) -> Vec<Claim> {
    let laws = sign(function).into_iter().chain(associativity(function));
    laws.map(|law| Claim::new(&[!law]).0).collect()
}

/// A function of data is never negative, as a count is. Without that, no induction can tell that
/// it is zero only on an empty list.
fn sign(function: Function) -> Option<Cond> {
    let on_data = function.params().any(|param| param.sort().is_recursive());
    (on_data && function.sort() == Sort::Int).then(|| Cond::non_negative(&function.call()))
}

/// A way to join two pieces of data is associative.
fn associativity(function: Function) -> Option<Cond> {
    let sort = function.sort();
    let joins = sort.is_recursive() && function.params().map(Atom::sort).eq([sort; 2]);
    let join = |a: &Term, b: &Term| function.apply(&[a.clone(), b.clone()]);
    let [a, b, c] = [0, 1, 2].map(|at| Term::from(Atom::var(at, sort)));
    joins.then(|| Cond::equal(&join(&join(&a, &b), &c), &join(&a, &join(&b, &c))))
}
