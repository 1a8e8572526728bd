//! Invariants from Spacer, which is given what is already known as lemmas.

use rustc_hash::FxHashMap;

use super::check::Invariant;
use crate::limits::Interrupted;
use crate::logic::{Cond, Solver, Term, smtlib};
use crate::prove::clauses::System;
use crate::prove::horn;

pub fn solve(
    solver: &mut Solver,
    system: &System,
    lemmas: &[Invariant],
) -> Result<Option<Vec<Invariant>>, Interrupted> {
    let relevant = system.relevant();
    let mut strengthened = system.clone();
    strengthened.clauses.retain(|clause| {
        clause
            .head
            .as_ref()
            .is_none_or(|head| relevant[head.predicate])
    });
    for clause in &mut strengthened.clauses {
        let lemma = |application: &_| {
            system
                .binding(application)
                .cond(lemmas[application.predicate].formula())
        };
        clause.constraint.extend(clause.body.iter().map(lemma));
    }
    let answer = solver.solve_horn(horn::assertions(&strengthened));
    solver.budget.check()?;
    Ok(answer.and_then(|answer| read(system, lemmas, &relevant, &answer)))
}

fn read(
    system: &System,
    lemmas: &[Invariant],
    relevant: &[bool],
    answer: &str,
) -> Option<Vec<Invariant>> {
    let definitions = smtlib::parse(answer)?;
    let mut invariants = Vec::new();
    for (number, predicate) in system.predicates.iter().enumerate() {
        let name = horn::predicate_name(number);
        let mut facts = lemmas[number].formula().conjuncts();
        let definition = definitions
            .iter()
            .filter_map(smtlib::items)
            .find(|items| items.first().and_then(smtlib::word) == Some(&name));
        if let Some([_, formula]) = definition.filter(|_| relevant[number]) {
            let scope: FxHashMap<String, Term> = predicate
                .params
                .iter()
                .enumerate()
                .map(|(at, &param)| (format!("x{at}"), param.into()))
                .collect();
            facts.extend(Cond::holds(&smtlib::read(formula, &scope)?).conjuncts());
        }
        invariants.push(Invariant::of(facts));
    }
    Some(invariants)
}
