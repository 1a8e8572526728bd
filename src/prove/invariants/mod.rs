//! Solves Horn clauses. Everything here but `check` only guesses.

mod check;
mod functions;
mod hull;
mod infer;
mod keys;
mod mine;
mod refine;
mod runs;
mod scaled;
mod spacer;
mod stages;
mod templates;
mod unfold;

pub use check::{Checker, Invariant};
pub use templates::inverse;

use self::stages::Stages;
use self::unfold::Unfolding;
use super::clauses::System;
use crate::limits::Interrupted;
use crate::logic::{Model, Solver};
use crate::model::Method;

/// A short run of the clauses, enough to meet the goals that a plain counterexample reaches: how
/// often it tries each clause, and how many points it takes of each fact.
const ROUNDS: usize = 8;
const POINTS: usize = 2;
/// Polynomials need more points than they have monomials, so they get this for each degree.
const ROUNDS_PER_DEGREE: usize = 12;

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
    /// Equations and properties that mention functions, with bounds.
    Functions,
}

impl Source {
    /// The switch that turns the source off. Without any, the first still finds what is unreachable.
    pub fn method(self) -> Option<Method> {
        match self {
            Self::Equations => None,
            Self::Bounds => Some(Method::Bounds),
            Self::Cases => Some(Method::Cases),
            Self::Polynomials(_) => Some(Method::Polynomials),
            Self::Spacer => Some(Method::Spacer),
            Self::Functions => Some(Method::Functions),
        }
    }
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
    /// Points that the predicates are known to hold at.
    samples: Option<Samples>,
    /// Linear invariants that are inductive, but too weak.
    lemmas: Option<Vec<Invariant>>,
    stages: Stages,
    /// If the system has keys, the one that it was made from. Only that can be run.
    without_keys: Option<System>,
}

/// The values of each predicate's parameters at some points.
type Samples = Vec<Vec<Model>>;

impl Problem {
    pub fn new(system: System) -> Self {
        Self {
            system,
            samples: None,
            lemmas: None,
            stages: Stages::default(),
            without_keys: None,
        }
    }

    /// The problem whose invariants may speak of every key, if that could help.
    pub fn with_keys(&self) -> Option<Self> {
        let keyed = Self::new(keys::with_keys(&self.system)?);
        Some(Self {
            without_keys: Some(self.system.clone()),
            ..keyed
        })
    }

    /// False if a short run of the clauses reaches a goal.
    pub fn may_be_safe(&mut self, solver: &Solver) -> Result<bool, Interrupted> {
        if self.samples.is_none() {
            self.samples = Unfolding::new(solver, &self.system).run(ROUNDS, POINTS)?;
        }
        Ok(self.samples.is_some())
    }

    /// Whether the source has a guess that more steps may prove.
    pub fn is_promising(&self, source: Source) -> bool {
        source == Source::Functions && self.stages.is_promising()
    }

    /// Asks one source for invariants.
    pub fn solve(&mut self, checker: &mut Checker, source: Source) -> Result<Finding, Interrupted> {
        let solver = &mut *checker.solver;
        if source
            .method()
            .is_some_and(|method| !solver.budget.allows(method))
        {
            return Ok(Finding::Nothing);
        }
        if source == Source::Functions {
            return self.solve_with_functions(checker);
        }
        if source != Source::Equations && !self.may_be_safe(solver)? {
            return Ok(Finding::Unsafe);
        }
        let none = vec![Vec::new(); self.system.predicates.len()];
        let (system, samples) = (&self.system, self.samples.as_ref().unwrap_or(&none));
        let infer = |solver: &mut Solver, source, samples: &Samples, hurry| {
            let templates = templates::templates(system, source, samples, &solver.budget);
            infer::infer(solver, system, &templates, samples, hurry)
        };
        if matches!(source, Source::Polynomials(_) | Source::Spacer) && self.lemmas.is_none() {
            self.lemmas = infer(
                &mut solver.without_products(),
                Source::Bounds,
                samples,
                false,
            )?;
        }
        let invariants = match (source, &self.lemmas) {
            (Source::Spacer, Some(lemmas)) => spacer::solve(solver, system, lemmas)?,
            (Source::Polynomials(degree), Some(lemmas)) => {
                let unfolding = Unfolding::new(solver, system).with_open_entries(lemmas);
                let Some(samples) = unfolding.run(ROUNDS_PER_DEGREE * degree, POINTS * degree)?
                else {
                    return Ok(Finding::Unsafe);
                };
                let invariants = infer(solver, source, &samples, true)?;
                solver.asks_products = true;
                invariants
            }
            _ => infer(solver, source, samples, true)?,
        };
        let mut goals = system.clauses.iter().filter(|clause| clause.head.is_none());
        let invariants = invariants
            .filter(|invariants| goals.all(|goal| checker.holds(system, goal, invariants)));
        checker.solver.budget.check()?;
        Ok(invariants.map_or(Finding::Nothing, Finding::Safe))
    }

    fn solve_with_functions(&mut self, checker: &mut Checker) -> Result<Finding, Interrupted> {
        let system = &self.system;
        let plain = match self.without_keys {
            None => functions::needs_none(checker, system),
            Some(_) => Ok(false),
        };
        if plain == Ok(true) {
            return Ok(Finding::Safe(vec![
                Invariant::of(Vec::new());
                system.predicates.len()
            ]));
        }
        let runnable = self.without_keys.as_ref().unwrap_or(system);
        match self.stages.solve(checker, system, runnable)? {
            Finding::Nothing => plain.map(|_| Finding::Nothing),
            finding @ (Finding::Safe(_) | Finding::Unsafe) => Ok(finding),
        }
    }
}
