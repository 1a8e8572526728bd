//! Turns guessed invariants into a checked proof.

use super::clauses::{Clause, Predicate, System};
use super::invariants::{Checker, Invariant};
use super::ranking::{Termination, rank};
use crate::induct::StepId;

/// Trimming is for the reader's sake only, so it stops after this many checks of a clause.
const MOST_TRIMMING: usize = 400;

/// Invariants that satisfy every clause, and measures for every lone recursion.
pub struct Solution {
    pub invariants: Vec<Invariant>,
    pub termination: Termination,
    /// For each obligation, the steps about functions that it follows from.
    pub reasons: Vec<Vec<StepId>>,
    /// Those steps and all that they rest on, the earliest first.
    pub steps: Vec<StepId>,
}

impl Solution {
    /// `None` unless every obligation was shown to hold. `totality` has those that the symbols in
    /// the clauses rest on. With `trim`, facts that no obligation needs go.
    pub fn check(
        checker: &mut Checker,
        system: &System,
        invariants: Vec<Invariant>,
        totality: &[StepId],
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
        let termination = rank(checker, system, &invariants)?;
        let mut solution = Self {
            invariants,
            termination,
            reasons: Vec::new(),
            steps: Vec::new(),
        };
        if trim {
            solution.trim(checker, system);
        }
        let justify = |clause| checker.justify(system, clause, &solution.invariants);
        solution.reasons = solution
            .obligations(system)
            .map(justify)
            .collect::<Option<_>>()?;
        let roots = [totality, &solution.reasons.concat()].concat();
        solution.steps = checker.theory.confirm(checker.solver, &roots)?;
        Some(solution)
    }

    pub fn obligations<'a>(&'a self, system: &'a System) -> impl Iterator<Item = &'a Clause> {
        system.clauses.iter().chain(&self.termination.goals)
    }

    /// Drops the facts that no clause needs.
    fn trim(&mut self, checker: &mut Checker, system: &System) {
        let mut checks = 0;
        for predicate in (0..system.predicates.len()).rev() {
            let uses = |clause: &&Clause| clause.rests_on(predicate);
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
                        checks <= MOST_TRIMMING && checker.holds(system, clause, &self.invariants)
                    };
                    if !users.iter().all(&mut survives) {
                        self.invariants[predicate].0[region].facts.insert(at, fact);
                    }
                }
            }
        }
    }
}
