//! The plain types that the layers share: what is asked, what is played, and what is answered.

mod question;
mod settings;
mod trace;
mod verdict;

pub use question::{Contexts, Observe, Question, Relation, Side};
pub use settings::{Method, Settings};
pub use trace::{AbstractValue, Action, Name, Trace};
pub use verdict::{Certificate, Invariant, Outcome, Proof, Refutation, Stats, Verdict, Witness};
