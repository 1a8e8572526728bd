//! The plain types that the layers share: what is asked, what is played, and what is answered.

pub mod folded;
mod formula;
mod notation;
mod question;
mod settings;
mod spelling;
mod trace;
mod value;
mod verdict;

pub use formula::Formula;
pub use question::{Contexts, Observe, Question, Relation, Side};
pub use settings::{Method, Settings};
pub use spelling::{Spelling, passes_for_name};
pub use trace::{Action, Binding, Kind, Player, TextAction, TextTrace, Trace};
pub use value::{Name, TextValue, Value};
pub use verdict::{
    Certificate, Invariant, Lemma, Outcome, Proof, Refutation, Stats, Verdict, Witness,
};
