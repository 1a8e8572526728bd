//! Turns guessed invariants into a checked proof.

use super::clauses::{Clause, Predicate, System};
use super::invariants::{Invariant, holds};
use super::ranking::{Termination, rank};
use crate::logic::Solver;

/// Trimming is for the reader's sake only, so it stops after this many checks of a clause.
const MOST_TRIMMING: usize = 400;

/// Invariants that satisfy every clause, and measures for every lone recursion.
pub struct Solution {
    pub invariants: Vec<Invariant>,
    pub termination: Termination,
}

impl Solution {
    /// `None` unless every obligation was shown to hold. With `trim`, facts that none needs go.
    pub fn check(
        solver: &mut Solver,
        system: &System,
        invariants: Vec<Invariant>,
        trim: bool,
    ) -> Option<Self> {
        // Any other variable would be captured by a clause's own.
        let closed = |(predicate, invariant): (&Predicate, &Invariant)| {
            invariant
                .formula()
                .vars()
                .iter()
                .all(|var| predicate.params.contains(var))
        };
        if !system.predicates.iter().zip(&invariants).all(closed) {
            return None;
        }
        let termination = rank(solver, system, &invariants)?;
        let mut solution = Self {
            invariants,
            termination,
        };
        if trim {
            solution.trim(solver, system);
        }
        let valid = solution
            .obligations(system)
            .all(|clause| holds(solver, system, clause, &solution.invariants));
        valid.then_some(solution)
    }

    pub fn obligations<'a>(&'a self, system: &'a System) -> impl Iterator<Item = &'a Clause> {
        system.clauses.iter().chain(&self.termination.goals)
    }

    /// Drops the facts that no clause needs.
    fn trim(&mut self, solver: &mut Solver, system: &System) {
        let mut checks = 0;
        for predicate in (0..system.predicates.len()).rev() {
            let uses = |clause: &&Clause| {
                clause
                    .body
                    .iter()
                    .any(|application| application.predicate == predicate)
            };
            let users: Vec<&Clause> = self
                .termination
                .goals
                .iter()
                .chain(&system.clauses)
                .filter(uses)
                .collect();
            for region in 0..self.invariants[predicate].0.len() {
                for at in (0..self.invariants[predicate].0[region].facts.len()).rev() {
                    let fact = self.invariants[predicate].0[region].facts.remove(at);
                    let mut survives = |clause: &&Clause| {
                        checks += 1;
                        checks <= MOST_TRIMMING && holds(solver, system, clause, &self.invariants)
                    };
                    if !users.iter().all(&mut survives) {
                        self.invariants[predicate].0[region].facts.insert(at, fact);
                    }
                }
            }
        }
    }
}
