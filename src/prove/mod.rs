//! The prover: shapes give Horn clauses, and invariants and ranking functions discharge them.
//!
//! docs/proofs.md has the soundness argument for each rule.

mod clauses;
mod divergence;
mod explain;
mod export;
mod invariants;
mod plan;
mod ranking;
mod reflexivity;
mod schedule;
mod shapes;
mod solution;
#[cfg(test)]
mod tests;

pub use divergence::diverges;
pub use reflexivity::are_identical;

use crate::budget::{Budget, Interrupted};
use crate::lts::Code;
use crate::question::Question;
use crate::verdict::Proof;

/// `None` if every method has been tried.
pub fn prove(
    code: &Code,
    question: Question,
    budget: Budget,
) -> Result<Option<Proof>, Interrupted> {
    schedule::Schedule::new(code, question, budget).run()
}
