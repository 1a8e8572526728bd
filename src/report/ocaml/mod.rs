//! What a report says of two OCaml modules, in their own words.
//!
//! `steps` makes the calls of a witness whole again, `sentences` words each one, `summary` says in
//! one sentence where the modules part, and `account` lays all that out. `vacuity` finds what a proof
//! leaves out, and `script` puts a client after a module.

mod account;
mod script;
mod sentences;
mod steps;
mod summary;
mod vacuity;

pub use account::Account;
pub use script::script;
pub use vacuity::Vacuity;
