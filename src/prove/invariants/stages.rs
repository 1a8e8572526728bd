//! Facts about functions are tried in stages, since the plainest are found and sifted many times as quickly.

use super::check::Checker;
use super::functions::{Candidates, candidates, solve};
use super::refine::Miner;
use super::{Finding, Samples, Source, keys, runs};
use crate::limits::Interrupted;
use crate::logic::Solver;
use crate::prove::clauses::System;

/// The source of the linear facts, and the most operators in a term that a slot may equal:
/// `append front (rev_append back [])` has three. The first stage does without runs of the clauses.
const STAGES: [(Source, usize); 3] = [
    (Source::Equations, 2),
    (Source::Bounds, 2),
    (Source::Bounds, 3),
];

enum Stage {
    Mining(Box<Miner>),
    /// Its facts pass all the tests, and lack only their proofs.
    Proving(Candidates),
    Failed,
}

#[derive(Default)]
pub struct Stages {
    opened: Vec<Stage>,
    /// What the runs have reached, once they have been made.
    points: Option<Samples>,
}

impl Stages {
    pub fn is_promising(&self) -> bool {
        self.opened.iter().any(|it| matches!(it, Stage::Proving(_)))
    }

    /// Goes on with each stage that may yet give invariants. `runnable` is the system without keys.
    pub fn solve(
        &mut self,
        checker: &mut Checker,
        system: &System,
        runnable: &System,
    ) -> Result<Finding, Interrupted> {
        let (mut outcome, mut has_mined) = (Ok(Finding::Nothing), false);
        for (at, &limits) in STAGES.iter().enumerate() {
            if at == self.opened.len() {
                // The tests may miss that a later stage is needed, so each turn opens one more.
                if has_mined && outcome.is_err() {
                    break;
                }
                if at > 0 && self.points.is_none() {
                    let Some(mut points) = runs::run(checker.solver, runnable)? else {
                        return Ok(Finding::Unsafe);
                    };
                    keys::draw_keys(system, &mut points);
                    self.points = Some(points);
                }
                let none = || vec![Vec::new(); system.predicates.len()];
                let points = self.points.clone().unwrap_or_else(none);
                let miner = Miner::new(checker.solver, system, points, limits)?;
                self.opened.push(Stage::Mining(miner.into()));
            }
            let stage = &mut self.opened[at];
            if let Stage::Mining(miner) = stage {
                has_mined = true;
                miner.run(checker, system)?;
                *stage = candidates(checker, system, miner)?.map_or(Stage::Failed, Stage::Proving);
            }
            let Stage::Proving(own) = stage else { continue };
            // The search for lemmas may never end, so it leaves steps for the stages after it.
            let is_last = has_mined || at + 1 == STAGES.len();
            let (budget, parts) = (&checker.solver.budget, if is_last { 1 } else { 2 });
            let solver = &mut Solver::new(budget.slice(budget.steps_left() / parts));
            solver.query_steps = checker.solver.query_steps;
            let theory = &mut *checker.theory;
            match solve(&mut Checker { solver, theory }, system, own) {
                Ok(Some(invariants)) => return Ok(Finding::Safe(invariants)),
                Ok(None) => *stage = Stage::Failed,
                Err(Interrupted) => outcome = Err(Interrupted),
            }
        }
        outcome
    }
}
