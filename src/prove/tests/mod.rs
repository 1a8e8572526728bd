//! What users cannot reach from outside. `tests/rules/` has the rules of docs/proofs.md.

mod divergence;
mod lightness;
mod limits;
