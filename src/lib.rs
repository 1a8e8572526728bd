//! Decides whether any program context can tell two higher-order, stateful programs apart.

mod check;
mod question;
mod syntax;
mod trace;
mod verdict;
mod witness;
