//! The answer to a question, with its evidence.

use std::time::Duration;

use dashu_int::IBig;

use crate::model::folded::Folded;
use crate::model::{Action, Question, Side, Trace, Value};

/// The time kept for each part of a value in a witness. Text or JSON takes under a third of this,
/// and text with a diagram, of a trace that does not repeat, nearly all of it in a debug build.
const REPORT_TIME_PER_PART: Duration = Duration::from_micros(5);

#[derive(Clone, Debug)]
pub struct Outcome {
    pub question: Question,
    pub verdict: Verdict,
    pub stats: Stats,
}

#[derive(Clone, Debug)]
pub enum Verdict {
    Proved(Proof),
    Refuted(Box<Refutation>),
    /// What was exhausted, and how far the search got.
    Unknown(String),
}

#[derive(Clone, Debug, Default)]
pub struct Proof {
    /// A sentence that says how the proof goes.
    pub method: String,
    pub invariants: Vec<Invariant>,
    /// What was proved about the terms' functions. Each may rest on those before it.
    pub lemmas: Vec<Lemma>,
    /// The ranking functions of the recursions that had to be shown to end.
    pub rankings: Vec<Invariant>,
    /// Present if it was asked for, and the proof has obligations to write down.
    pub certificate: Option<Certificate>,
}

/// A proof in SMT-LIB 2.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    /// Queries, all unsatisfiable, that check the invariants and the ranking functions.
    pub obligations: String,
    /// The Horn clauses that the invariants solve, in the format of CHC-COMP, unless they mention
    /// functions, which that format lacks.
    pub clauses: Option<String>,
}

impl Proof {
    /// A proof that needs no invariants, and so leaves another solver nothing to check.
    pub(crate) fn by(method: String) -> Self {
        Self {
            method: method + " (no certificate)",
            ..Self::default()
        }
    }
}

/// A formula or a ranking function over the program's own variables.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Invariant {
    /// Where it holds, such as "between calls".
    pub place: String,
    /// Such as "left.x = -right.x".
    pub formula: String,
}

/// A statement about the program's own functions, for all values of its variables.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lemma {
    /// Such as "rev (rev l) = l".
    pub statement: String,
    /// Such as "by induction on length l".
    pub method: String,
}

/// A trace that one term has and the other lacks.
#[derive(Clone, Debug)]
pub struct Witness {
    /// The term that has the trace.
    pub side: Side,
    pub trace: Trace,
    /// The place in the trace of the first action that the other term does not make.
    pub parting: usize,
    /// What the other term does there, or `None` if it diverges.
    pub instead: Option<Action>,
    pub minimal: bool,
    /// Present if the witness has a block or a long loop. If it is also abridged, `trace` has
    /// only the assignment, and `parting` and `instead` say nothing.
    pub folded: Option<Folded>,
}

impl Witness {
    /// A witness of more actions than this is not written out.
    pub const MOST_ACTIONS: usize = 1_000_000;

    /// The folded trace, if that is all there is.
    pub fn abridged(&self) -> Option<&Folded> {
        self.folded
            .as_ref()
            .filter(|_| self.trace.actions.is_empty())
    }

    /// The proof of its closed forms, if it rests on any.
    pub fn obligations(&self) -> Option<&String> {
        self.folded.as_ref().map(|folded| &folded.obligations)
    }

    /// The number of actions, and the weight.
    pub fn size(&self) -> (IBig, IBig) {
        match self.abridged() {
            Some(folded) => (folded.length(), folded.weight.clone()),
            None => (self.trace.actions.len().into(), self.trace.weight()),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Refutation {
    pub witness: Witness,
    /// The witness as a program context, which was run on both terms and tells them apart.
    pub context: String,
}

impl Refutation {
    /// The time to keep for writing it out, since the time limit covers the report.
    pub fn report_time(&self) -> Duration {
        let Witness { trace, instead, .. } = &self.witness;
        let played = trace.actions.iter().chain(instead).flat_map(Action::values);
        let parts: usize = played.chain(&trace.assignment).map(Value::size).sum();
        REPORT_TIME_PER_PART * u32::try_from(parts).unwrap_or(u32::MAX)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Stats {
    pub time: Duration,
    /// Positions that the refuter expanded, and shapes that the prover did.
    pub states: u64,
    pub z3_calls: u64,
    /// Comparisons that egg settled, so that Z3 was not asked.
    pub egg_settled: u64,
}
