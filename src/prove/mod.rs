//! The prover: shapes give Horn clauses, and invariants and ranking functions discharge them.
//!
//! docs/proofs.md has the soundness argument for each rule.

// A catch-all arm would answer for a kind of value that the language gains later.
#![warn(clippy::wildcard_enum_match_arm)]

mod activations;
mod backwards;
mod certificate;
mod clauses;
mod divergence;
mod explain;
mod functions;
mod horn;
mod invariants;
mod last_turn;
mod lightness;
mod plan;
mod ranking;
mod reflexivity;
mod schedule;
mod shapes;
mod solution;
#[cfg(test)]
mod tests;

pub use divergence::diverges;
pub use last_turn::agrees;
pub use reflexivity::are_identical;

use self::invariants::Problem;
use self::shapes::Start;
use crate::limits::{Budget, Interrupted};
use crate::logic::Solver;
use crate::lts::Code;
use crate::model::{Proof, Question};
use crate::syntax::Program;

/// `None` if every method has been tried. With `certify`, the proof comes with its certificate.
pub fn prove(
    program: &Program,
    code: &Code,
    question: Question,
    certify: bool,
    budget: Budget,
) -> Result<Option<Proof>, Interrupted> {
    let backwards = backwards::backwards(program).map(|turned| Code::new(&turned));
    schedule::Schedule::new(code, backwards.as_ref(), question, certify, budget).run()
}

/// Clauses for another solver to try: those of the likeliest plan that has no plain counterexample,
/// or else of the likeliest that gives any.
pub fn unsolved_clauses(code: &Code, question: Question, budget: &Budget) -> Option<String> {
    /// Plans past this many are variations that seldom differ.
    const MOST_PLANS: usize = 12;
    let mut plans = plan::plans(code, question);
    // Horn solvers know no defined functions.
    plans.retain(|(_, plan)| !plan.symbols);
    plans.sort_by_key(|(rank, _)| *rank);
    let mut first = None;
    for (_, plan) in plans.into_iter().take(MOST_PLANS) {
        let mut solver = Solver::new(budget.slice(budget.steps_in_timeout() / 4));
        let Ok(system) = shapes::clauses(
            code,
            &mut solver,
            &mut Default::default(),
            plan,
            question,
            &Start::Terms,
        ) else {
            continue;
        };
        let mut problem = Problem::new(system);
        if problem.may_be_safe(&solver) != Ok(false) {
            return Some(horn::script(&problem.system, None));
        }
        first.get_or_insert(problem.system);
    }
    first.map(|system| horn::script(&system, None))
}
