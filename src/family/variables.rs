//! Variables that no position has: counts, indices, and what a cycle loses track of.

use std::cell::Cell;

use crate::logic::{Atom, Sort, Term};

/// A position numbers its unknowns from 0, and never gets this far.
const FIRST_FRESH: u32 = 1 << 22;
const FIRST_LOST: u32 = 1 << 29;

thread_local! {
    static MADE: Cell<u32> = const { Cell::new(0) };
}

/// A variable that has not been used on this thread.
pub fn fresh(sort: Sort) -> Atom {
    Atom::var(FIRST_FRESH + MADE.replace(MADE.get() + 1), sort)
}

/// Stands for a value that has no closed form. It may be copied, but nothing may depend on it.
pub fn lost(sort: Sort) -> Term {
    Atom::var(FIRST_LOST + MADE.replace(MADE.get() + 1), sort).into()
}

pub fn any_lost(vars: &[Atom]) -> bool {
    vars.iter().any(|var| var.index() >= Some(FIRST_LOST))
}

pub fn terms(vars: &[Atom]) -> Vec<Term> {
    vars.iter().map(|&var| var.into()).collect()
}
