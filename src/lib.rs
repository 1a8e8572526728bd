//! Decides whether any program context can tell two higher-order, stateful programs apart.

mod arith;
mod budget;
mod check;
mod cli;
#[cfg(test)]
mod differential;
mod explore;
mod lts;
mod prove;
mod question;
mod refute;
mod report;
mod settings;
mod syntax;
mod trace;
mod verdict;
mod witness;
mod worker;

#[doc(hidden)]
pub use cli::main;
