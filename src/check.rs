//! Runs the prover and the refuter side by side.

use std::sync::Arc;
use std::time::Duration;

use crate::question::Question;
use crate::syntax::Program;
use crate::verdict::{Outcome, Stats, Verdict};

/// How hard to try.
#[derive(Clone, Debug)]
pub struct Settings {
    /// A hard limit for each question.
    pub timeout: Duration,
    /// Stop at the first witness, without minimising.
    pub first: bool,
}

/// Answers each question about a program of two terms, in the order given.
pub fn check(
    _program: &Arc<Program>,
    questions: &[Question],
    _settings: &Settings,
) -> Vec<Outcome> {
    let unknown = |&question| Outcome {
        question,
        verdict: Verdict::Unknown("no engine is built in".into()),
        stats: Stats::default(),
    };
    questions.iter().map(unknown).collect()
}
