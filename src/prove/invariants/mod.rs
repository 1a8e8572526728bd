//! Solves Horn clauses. Everything here but `check` only guesses.

mod check;
mod hull;
mod infer;
mod spacer;
mod templates;
mod unfold;

pub use check::{Invariant, holds};
pub use templates::inverse;

use self::unfold::Unfolding;
use super::clauses::System;
use crate::arith::{Model, Solver};
use crate::budget::Interrupted;

/// A source of invariants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// Linear equations.
    Equations,
    /// Those, with bounds.
    Bounds,
    /// Those, with congruences, for each case of the conditions that the terms test.
    Cases,
    /// Equations up to this degree, with bounds.
    Polynomials(usize),
    /// Z3's Horn solver.
    Spacer,
}

pub enum Finding {
    /// Invariants that seem to be inductive and to exclude the goals.
    Safe(Vec<Invariant>),
    Nothing,
    /// A goal is reachable, so no source can succeed.
    Unsafe,
}

/// A system, with what earlier sources have learnt of it.
pub struct Problem {
    pub system: System,
    /// Inductive, but perhaps too weak.
    lemmas: Vec<Invariant>,
    samples: Option<Vec<Vec<Model>>>,
}

impl Problem {
    pub fn new(system: System) -> Self {
        Self {
            lemmas: vec![Invariant::of(Vec::new()); system.predicates.len()],
            system,
            samples: None,
        }
    }

    pub fn solve(&mut self, solver: &mut Solver, source: Source) -> Result<Finding, Interrupted> {
        let system = &self.system;
        let samples = match (source, &self.samples) {
            (Source::Equations, _) => vec![Vec::new(); system.predicates.len()],
            (Source::Polynomials(_), _) | (_, None) => {
                let mut unfolding = Unfolding::new(solver, system);
                let (rounds, points) = if let Source::Polynomials(degree) = source {
                    (12 * degree, 2 * degree)
                } else {
                    (8, 2)
                };
                if matches!(source, Source::Polynomials(_)) {
                    unfolding.open_entries(&self.lemmas);
                }
                if !unfolding.run(rounds, points)? {
                    return Ok(Finding::Unsafe);
                }
                self.samples
                    .get_or_insert_with(|| unfolding.samples.clone());
                unfolding.samples
            }
            (_, Some(samples)) => samples.clone(),
        };
        if source == Source::Spacer {
            return Ok(spacer::solve(solver, system, &self.lemmas)?
                .map_or(Finding::Nothing, Finding::Safe));
        }
        let templates = templates::templates(system, source, &samples);
        let hurry = source != Source::Equations;
        let (invariants, safe) = infer::infer(solver, system, &templates, &samples, hurry)?;
        if safe || !hurry {
            self.lemmas.clone_from(&invariants);
        }
        Ok(if safe {
            Finding::Safe(invariants)
        } else {
            Finding::Nothing
        })
    }
}
