//! Proofs by induction about defined functions, with lemmas found on the way.
//!
//! [`Theory::refute`] shows that some conditions, which may call functions, contradict each other.
//! It turns them into a *claim*, such as `rev (rev l) = l`, and makes an *attempt* at it on an
//! e-graph. Where that gets stuck, it conjectures lemmas, such as `rev (a @ b) = rev b @ rev a`,
//! tests them, and attempts those.
//!
//! That search is not trusted. What it leaves is a list of [`Step`]s, each a query without
//! quantifiers, and [`Theory::confirm`] has Z3 check those. docs/lemmas.md has the argument.

mod agenda;
mod attempt;
mod claim;
mod closed;
mod division;
mod generalise;
mod graph;
mod laws;
mod lists;
mod loops;
mod matching;
mod origins;
mod recursion;
mod regions;
mod regression;
mod results;
mod samples;
mod size_change;
mod steps;
mod synthesis;
mod termination;
#[cfg(test)]
mod tests;
mod theory;

pub use lists::{for_all, joins};
pub use recursion::{Descent, Exit, Recursion};
pub use samples::{Samples, random_value};
pub use steps::{Source, Step, StepId};
pub use synthesis::Vocabulary;
pub use termination::{Totality, show_total};
pub use theory::{Effort, Theory};
