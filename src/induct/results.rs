//! Lemmas about what a recursion gives if it returns. A call on the result of another needs them
//! to be shown to end.

use std::iter::zip;

use indexmap::IndexSet;

use super::recursion::{Descent, Recursion};
use super::steps::StepId;
use super::theory::{Effort, Theory};
use crate::limits::Interrupted;
use crate::logic::{Answer, Atom, Case, Cond, Solver, Sort, Subst, Term};

/// Three integers can be ordered in 13 ways, and four in 75.
const MOST_ORDERED: usize = 3;

/// What holds of the parameters and the results of every call that returns.
pub struct Results {
    /// The parameters, then the results.
    vars: Vec<Atom>,
    facts: Vec<Cond>,
    pub steps: Vec<StepId>,
}

impl Results {
    /// The most guesses that each path keeps, given that its recursive calls do.
    pub fn find(
        theory: &mut Theory,
        solver: &mut Solver,
        function: &Recursion,
    ) -> Result<Option<Self>, Interrupted> {
        let mut found = Self {
            vars: [&function.params[..], &function.results].concat(),
            facts: guesses(function),
            steps: Vec::new(),
        };
        let mut waiting = function.exits.iter();
        while let Some(exit) = waiting.next() {
            let params = function.params.iter().map(|&param| Term::from(param));
            let claims = found.at(&Vec::from_iter(params.chain(exit.outputs.clone())));
            let mut denied = found.given(&exit.conds, &exit.earlier);
            denied.push(!Cond::all(claims.iter().copied()));
            if let Answer::Sat(model) = solver.decide(&denied) {
                let mut survives = claims.iter().map(|&claim| model.satisfies(&[claim]));
                found.facts.retain(|_| survives.next() == Some(true));
                found.steps.clear();
                waiting = function.exits.iter();
            } else if let Some(step) = theory.refute(solver, &denied, Effort::Direct)? {
                found.steps.push(step);
            } else {
                return Ok(None);
            }
        }
        Ok(Some(found))
    }

    fn at(&self, values: &[Term]) -> Vec<Cond> {
        Subst::instance(zip(self.vars.iter().copied(), values.iter().cloned())).conds(&self.facts)
    }

    fn given(&self, conds: &[Cond], earlier: &[Vec<Term>]) -> Vec<Cond> {
        let facts = earlier.iter().flat_map(|call| self.at(call));
        conds.iter().copied().chain(facts).collect()
    }

    /// The call, with what is known of the results before it.
    pub fn inform(&self, call: &Descent) -> Descent {
        Descent {
            conds: self.given(&call.conds, &call.earlier),
            ..call.clone()
        }
    }

    /// The only result in each order of the parameters, if the facts give them all.
    pub fn closed_form(&self, function: &Recursion) -> Option<Vec<Case>> {
        let ([result], integers) = (&function.results[..], function.integers(MOST_ORDERED)) else {
            return None;
        };
        let case = |order: Cond| {
            let is_known = |value: &&Term| self.facts.contains(&selects(order, *result, value));
            Some(Case {
                guards: order.conjuncts(),
                result: integers.iter().find(is_known)?.clone(),
            })
        };
        orders(&integers).into_iter().map(case).collect()
    }
}

fn selects(order: Cond, result: Atom, value: &Term) -> Cond {
    order.implies(Cond::equal(&result.into(), value))
}

/// That a result is bounded by a parameter or by what a base case gives, or is the parameter that
/// their order selects.
fn guesses(function: &Recursion) -> Vec<Cond> {
    let (integers, mut guesses) = (function.integers(MOST_ORDERED), IndexSet::new());
    for (at, &result) in function.results.iter().enumerate() {
        let is_sized = result.sort().is_recursive();
        if result.sort() != Sort::Int && !is_sized {
            continue;
        }
        let bases = function.exits.iter().filter(|exit| exit.earlier.is_empty());
        let alike = function
            .params
            .iter()
            .filter(|param| param.sort() == result.sort());
        let own = Term::from(result).measure();
        for bound in bases
            .map(|exit| exit.outputs[at].measure())
            .chain(alike.map(|&param| Term::from(param).measure()))
        {
            guesses.extend([Cond::at_most(&own, &bound), Cond::at_most(&bound, &own)]);
        }
        for order in orders(&integers).into_iter().filter(|_| !is_sized) {
            guesses.extend(integers.iter().map(|value| selects(order, result, value)));
        }
    }
    guesses.into_iter().collect()
}

/// Each way in which the terms can be ordered, with ties. Exactly one of them holds.
fn orders(terms: &[Term]) -> Vec<Cond> {
    let pairs =
        (0..terms.len()).flat_map(|at| (0..at).map(move |other| (&terms[other], &terms[at])));
    let mut orders = pairs.fold(vec![Cond::TRUE], |orders, (a, b)| {
        let ways = [Cond::less(a, b), Cond::equal(a, b), Cond::less(b, a)];
        orders
            .iter()
            .flat_map(|&order| ways.map(|way| Cond::all([order, way])))
            .collect()
    });
    orders.retain(|order| !Solver::plainly_refutes(&order.conjuncts()));
    orders
}
