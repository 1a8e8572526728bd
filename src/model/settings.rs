//! How hard to try, and with what.

use std::time::Duration;

use clap::ValueEnum;

/// A part of the engine that can be switched off, to see what it contributes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Method {
    /// The prover. Exhaustive search can still give proofs.
    Prover,
    /// The search for witnesses.
    Refuter,
    /// egg, as a way to settle comparisons and to reason about functions.
    Egg,
    /// Linear equations in invariants.
    Equations,
    /// Bounds in invariants.
    Bounds,
    /// Congruences, and invariants by cases.
    Cases,
    /// Polynomial equations in invariants.
    Polynomials,
    /// Invariants from Z3's Horn solver.
    Spacer,
    /// Recursive functions as symbols, and so all that rests on them.
    Functions,
    /// The search for lemmas. Single inductions are still tried.
    Lemmas,
    /// The search among whole families of traces, and its lower bounds.
    Families,
}

/// The limits and switches of a check. Start from [`Settings::default`] and change fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// A hard limit for each question.
    pub timeout: Duration,
    /// How many megabytes the process may grow by before the answer is unknown.
    pub memory: u64,
    /// Stop at the first witness, without minimising.
    pub first: bool,
    /// Prefer a proof that has a certificate, and write the certificate.
    pub certify: bool,
    /// The methods not to use.
    pub without: Vec<Method>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            timeout: Duration::from_secs(10),
            memory: 2048,
            first: false,
            certify: false,
            without: Vec::new(),
        }
    }
}
