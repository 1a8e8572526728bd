//! Decides whether any program context can tell two higher-order, stateful programs apart.

mod check;
mod cli;
#[cfg(test)]
mod differential;
mod question;
mod report;
mod syntax;
mod trace;
mod verdict;
mod witness;

#[doc(hidden)]
pub use cli::main;
