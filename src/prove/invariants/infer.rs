//! Finds the strongest inductive invariants that fit the templates. It starts from false, and
//! each counterexample to a clause weakens the clause's head just enough.

use std::collections::BTreeSet;

use super::check::{Breach, Invariant, Region, breaches};
use super::hull::Hull;
use super::templates::Template;
use crate::limits::Interrupted;
use crate::logic::{Cond, Model, Solver};
use crate::prove::clauses::System;

/// The regions found so far for one predicate. A region without a hull says nothing.
#[derive(Default)]
struct Guess(Vec<(Cond, Option<Hull>)>);

impl Guess {
    fn add(&mut self, template: &Template, point: &Model) {
        let guard = Cond::all(
            template
                .guards
                .iter()
                .map(|&guard| guard.negate_if(point.cond(guard) == Some(false))),
        );
        match self.0.iter_mut().find(|region| region.0 == guard) {
            Some((_, hull)) => hull.iter_mut().for_each(|hull| hull.add(template, point)),
            None => self.0.push((guard, Some(Hull::new(template, point)))),
        }
    }

    /// Gives up what a breach is about.
    fn concede(&mut self, breach: &Breach) {
        match breach.fact {
            Some((region, fact)) => self.0[region]
                .1
                .iter_mut()
                .for_each(|hull| hull.dropped.extend([fact])),
            None => self
                .0
                .push((!Cond::any(self.0.iter().map(|region| region.0)), None)),
        }
    }

    fn invariant(&self, template: &Template) -> Invariant {
        let region = |(guard, hull): &(Cond, Option<Hull>)| Region {
            guard: *guard,
            facts: hull
                .as_ref()
                .map_or_else(Vec::new, |hull| hull.facts(template)),
        };
        Invariant(self.0.iter().map(region).collect())
    }

    /// Weakens the guess so that it differs from `invariant`, and returns the result.
    fn weaken(
        &mut self,
        template: &Template,
        invariant: &Invariant,
        breaches: &[Breach],
    ) -> Invariant {
        for breach in breaches {
            match &breach.point {
                Some(point) => self.add(template, point),
                None => self.concede(breach),
            }
        }
        let weaker = self.invariant(template);
        if weaker != *invariant {
            return weaker;
        }
        // A point at which a fact has no value, as one too large, shows nothing new.
        breaches.iter().for_each(|breach| self.concede(breach));
        self.invariant(template)
    }
}

/// Invariants that satisfy every clause but the goals. With `hurry`, `None` as soon as it is clear
/// that they would not exclude the goals.
pub fn infer(
    solver: &mut Solver,
    system: &System,
    templates: &[Template],
    samples: &[Vec<Model>],
    hurry: bool,
) -> Result<Option<Vec<Invariant>>, Interrupted> {
    let relevant = system.relevant();
    let mut guesses: Vec<Guess> = relevant
        .iter()
        .map(|&relevant| {
            Guess(if relevant {
                Vec::new()
            } else {
                vec![(Cond::TRUE, None)]
            })
        })
        .collect();
    let mut invariants = Vec::new();
    for (predicate, guess) in guesses.iter_mut().enumerate() {
        for sample in samples[predicate].iter().filter(|_| relevant[predicate]) {
            solver.budget.check()?;
            guess.add(&templates[predicate], sample);
        }
        invariants.push(guess.invariant(&templates[predicate]));
    }
    let mut users = vec![Vec::new(); system.predicates.len()];
    for (number, clause) in system.clauses.iter().enumerate() {
        clause
            .body
            .iter()
            .for_each(|application| users[application.predicate].push(number));
    }

    // The clauses are swept in order, again and again, so each sees many changes at once.
    let mut waiting: BTreeSet<usize> = (0..system.clauses.len()).collect();
    let mut next = 0;
    while let Some(&number) = waiting.range(next..).next().or(waiting.first()) {
        waiting.remove(&number);
        next = number + 1;
        let clause = &system.clauses[number];
        if clause.head.is_none() && !hurry {
            continue;
        }
        let breaches = breaches(solver, system, clause, &invariants, false);
        solver.budget.check()?;
        match clause.head.as_ref().map(|head| head.predicate) {
            None if breaches.iter().any(|breach| breach.point.is_some()) => return Ok(None),
            Some(head) if !breaches.is_empty() => {
                invariants[head] =
                    guesses[head].weaken(&templates[head], &invariants[head], &breaches);
                waiting.extend(users[head].iter().chain([&number]));
            }
            _ => {}
        }
    }
    Ok(Some(invariants))
}
