//! Invariants from Spacer, which is given what is already known as lemmas.

use super::check::Invariant;
use crate::limits::Interrupted;
use crate::logic::smtlib::{Definitions, read_term};
use crate::logic::{Cond, Solver};
use crate::prove::clauses::System;
use crate::prove::horn;

/// Spacer's guess, joined to the lemmas. It is unchecked.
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
    definitions: &Definitions,
) -> Option<Vec<Invariant>> {
    let mut invariants = Vec::new();
    for (number, predicate) in system.predicates.iter().enumerate() {
        let mut facts = lemmas[number].formula().conjuncts();
        if let Some(formula) = definitions
            .get(&horn::predicate_name(number))
            .filter(|_| relevant[number])
        {
            facts.extend(Cond::holds(&read_term(formula, &predicate.params)?).conjuncts());
        }
        invariants.push(Invariant::of(facts));
    }
    Some(invariants)
}
