//! The library's public face. Its types are frozen copies of the model's, made by conversion and
//! used nowhere in the crate, so that the model is free to change.

mod action;
mod modules;
mod semantics;
mod value;

use std::fmt;
use std::sync::Arc;

use crate::explore::{self, Limits, Listing};
use crate::limits::{Budget, GRACE, MemoryLimit, within};
use crate::model::{self, Contexts, Invariant, Lemma, Question, Settings, Side};
use crate::report::{self, Spelled};
use crate::syntax::{self, Error, Program};
pub use action::{Action, Segment};
use action::{actions, segment};
pub use modules::Modules;
pub use semantics::Semantics;
use value::bindings;
pub use value::{Inner, Value};

/// Two terms with the same type and free variables.
#[derive(Clone, Debug)]
pub struct Pair(Arc<Program>);

/// One term.
#[derive(Clone, Debug)]
pub struct Term {
    program: Arc<Program>,
    side: Side,
}

/// The answer to a question. It displays as the report that `ctxeq check` prints.
#[derive(Clone, Debug)]
pub struct Outcome {
    program: Arc<Program>,
    outcome: model::Outcome,
}

/// What was shown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The relation holds for all integers, all trace lengths and all contexts of the class.
    Proved(Proof),
    /// One term has a trace that the other lacks.
    Refuted(Witness),
    /// Neither, for this reason.
    Unknown(String),
}

/// How a relation was proved.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proof {
    /// A sentence that says how the proof goes.
    pub method: String,
    /// What holds at each kind of state.
    pub invariants: Vec<Invariant>,
    /// What was proved about the terms' functions. Each may rest on those before it.
    pub lemmas: Vec<Lemma>,
    /// The measures of the recursions that had to be shown to end.
    pub rankings: Vec<Invariant>,
    /// The proof as SMT-LIB 2, if [`Settings::certify`] asked for it and the proof has one.
    pub certificate: Option<String>,
}

/// A trace that separates two terms. Its values are all constants.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// The term that has the trace.
    pub side: Side,
    /// A value for each free variable.
    pub assignment: Vec<(String, Value)>,
    /// The cells that the assignment shares, with their contents.
    pub heap: Vec<(String, Value)>,
    /// The term's actions and the context's, in turn. Empty if there are more than a million.
    pub trace: Vec<Action>,
    /// Those actions with what repeats written once, if the witness has a round or a loop that was leapt over. One of
    /// more than a million always is.
    pub segments: Vec<Segment>,
    /// The number of actions, in decimal.
    pub actions: String,
    /// The sum of |n| over the integers that the context supplies, in decimal.
    pub weight: String,
    /// The index of the first action that the other term does not make, up to `usize::MAX`.
    pub parting: usize,
    /// Whether it was shown that no smaller witness exists.
    pub minimal: bool,
    /// A program context that was run on both terms and tells them apart.
    pub context: String,
    /// The proof of the closed forms that the witness rests on, if any, as SMT-LIB 2.
    pub certificate: Option<String>,
}

/// A term's longest traces within some length. Every other is a prefix of one of them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traces {
    /// The traces found.
    pub traces: Vec<Trace>,
    /// Some families of longer traces, which can be written in as many actions.
    pub families: Vec<Family>,
    /// False if a limit, or a turn that would not end, left some out.
    pub exhaustive: bool,
    /// If the class of contexts does not apply to the term, the reason. Nothing is listed then.
    pub inapplicable: Option<String>,
}

/// Stands for one concrete trace for each choice of unknowns that meets the constraints.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trace {
    /// The term's actions and the context's, in turn.
    pub actions: Vec<Action>,
    /// Conditions on the unknowns, in the input language's syntax.
    pub constraints: Vec<String>,
}

/// Stands for one concrete trace for each choice of counts and unknowns that meets the constraints.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Family {
    /// The actions, with what repeats written once.
    pub segments: Vec<Segment>,
    /// Conditions on the counts and unknowns, in the input language's syntax.
    pub constraints: Vec<String>,
}

impl Pair {
    /// Reads two terms separated by `|||`. Errors call the source `name`, and a name that ends in
    /// `.bils` selects Hobbit's language.
    pub fn parse(name: &str, source: impl AsRef<[u8]>) -> Result<Self, Error> {
        Self::parse_with(name, source, Semantics::Paper)
    }

    /// As [`Pair::parse`], with the meaning that `--semantics` gives.
    pub fn parse_with(
        name: &str,
        source: impl AsRef<[u8]>,
        semantics: Semantics,
    ) -> Result<Self, Error> {
        let source = semantics.source(name, source.as_ref())?;
        Ok(Self(Arc::new(syntax::parse_pair(&source)?)))
    }

    /// The same terms, for contexts that may raise and handle exceptions whatever the terms do.
    #[must_use]
    pub fn with_exceptions(mut self) -> Self {
        Arc::make_mut(&mut self.0).has_exceptions = true;
        self
    }

    /// Whether contexts may raise and handle exceptions.
    pub fn has_exceptions(&self) -> bool {
        self.0.has_exceptions
    }

    /// Runs the prover and the refuter, each on a thread of its own, and returns within the limits.
    /// The threads are told to stop then, but are not waited for. If no context of the class could
    /// have the terms' types, the verdict is [`Verdict::Unknown`] and the reason names the type.
    pub fn check(&self, question: Question, settings: &Settings) -> Outcome {
        let outcome = match report::inapplicable(&self.0, question.contexts) {
            None => crate::check::check(&self.0, &[question], settings).remove(0),
            Some(reason) => model::Outcome {
                question,
                verdict: model::Verdict::Unknown(reason),
                stats: model::Stats::default(),
            },
        };
        Outcome {
            program: self.0.clone(),
            outcome,
        }
    }

    /// What is suspect in the source but no error, such as a match that may fail. Each has its place.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    /// Whether the boundary has a type variable, which every answer takes as `int`.
    pub fn has_type_variables(&self) -> bool {
        self.0.has_type_variables
    }

    /// One of the two terms.
    pub fn term(&self, side: Side) -> Term {
        Term {
            program: self.0.clone(),
            side,
        }
    }
}

impl Term {
    /// Reads a term as [`Pair::parse`] reads two. Of a pair, it takes the left one.
    pub fn parse(name: &str, source: impl AsRef<[u8]>) -> Result<Self, Error> {
        Self::parse_with(name, source, Semantics::Paper)
    }

    /// As [`Pair::parse_with`].
    pub fn parse_with(
        name: &str,
        source: impl AsRef<[u8]>,
        semantics: Semantics,
    ) -> Result<Self, Error> {
        let program = Arc::new(syntax::parse(&semantics.source(name, source.as_ref())?)?);
        Ok(Self {
            program,
            side: Side::Left,
        })
    }

    /// As [`Pair::with_exceptions`].
    #[must_use]
    pub fn with_exceptions(mut self) -> Self {
        Arc::make_mut(&mut self.program).has_exceptions = true;
        self
    }

    /// As [`Pair::has_exceptions`].
    pub fn has_exceptions(&self) -> bool {
        self.program.has_exceptions
    }

    /// As [`Pair::warnings`], for the whole source that the term came from.
    pub fn warnings(&self) -> &[String] {
        &self.program.warnings
    }

    /// As [`Pair::has_type_variables`].
    pub fn has_type_variables(&self) -> bool {
        self.program.has_type_variables
    }

    /// Lists at most `count` traces of at most `depth` actions, within the settings' limits.
    ///
    /// ```
    /// use ctxeq::{Contexts, Settings, Term};
    ///
    /// let term = Term::parse("double.hosc", "fun n -> if n < 0 then 0 else n + n")?;
    /// let listed = term.traces(Contexts::Hos, 3, 100, &Settings::default());
    /// assert!(listed.exhaustive);
    /// assert_eq!(listed.traces[1].actions[2].to_string(), "c1(2 * n1)");
    /// assert_eq!(listed.traces[1].constraints, ["n1 >= 0"]);
    /// # Ok::<(), ctxeq::Error>(())
    /// ```
    pub fn traces(
        &self,
        contexts: Contexts,
        depth: usize,
        count: usize,
        settings: &Settings,
    ) -> Traces {
        let inapplicable = report::inapplicable(&self.program, contexts);
        if inapplicable.is_some() {
            return Traces {
                traces: Vec::new(),
                families: Vec::new(),
                exhaustive: false,
                inapplicable,
            };
        }
        let limits = Limits {
            depth,
            count,
            timeout: settings.timeout,
        };
        let term = self.clone();
        let budget = Budget::new(settings.timeout.saturating_add(GRACE));
        let list = move |_| explore::traces(&term.program, term.side, contexts, limits);
        let listing = within(&budget, MemoryLimit::above_now(settings.memory), list);
        let exhaustive = listing.as_ref().is_ok_and(Listing::is_exhaustive);
        let patterns = listing.iter().flat_map(|listing| &listing.families);
        let families = Vec::from_iter(patterns.map(|pattern| Family {
            segments: pattern.segments.iter().map(segment).collect(),
            constraints: pattern.constraints.clone(),
        }));
        let listed = listing.into_iter().flat_map(|listing| listing.traces);
        let traces = listed.map(|listed| Trace {
            actions: actions(listed.trace.actions),
            constraints: listed.constraints,
        });
        Traces {
            traces: traces.collect(),
            families,
            exhaustive,
            inapplicable,
        }
    }
}

impl Outcome {
    /// The verdict, with its evidence.
    pub fn verdict(&self) -> Verdict {
        match self.outcome.verdict.clone() {
            model::Verdict::Proved(proof) => Verdict::Proved(Proof {
                method: proof.method,
                invariants: proof.invariants,
                lemmas: proof.lemmas,
                rankings: proof.rankings,
                certificate: proof.certificate.map(|certificate| certificate.obligations),
            }),
            model::Verdict::Refuted(refutation) => {
                let model::Refutation { witness, context } = *refutation;
                let spelled = Spelled::new(&self.program, &witness);
                let (length, weight) = witness.size();
                Verdict::Refuted(Witness {
                    side: witness.side,
                    segments: spelled.segments.iter().map(segment).collect(),
                    actions: length.to_string(),
                    weight: weight.to_string(),
                    certificate: witness.obligations().cloned(),
                    trace: actions(spelled.actions()),
                    assignment: bindings(&spelled.assignment),
                    heap: bindings(&spelled.heap),
                    parting: spelled.parting.try_into().unwrap_or(usize::MAX),
                    minimal: witness.minimal,
                    context,
                })
            }
            model::Verdict::Unknown(reason) => Verdict::Unknown(reason),
        }
    }

    /// What `ctxeq check --format json` prints, statistics included.
    pub fn to_json(&self) -> String {
        report::json(&self.program, std::slice::from_ref(&self.outcome), &[])
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let outcomes = std::slice::from_ref(&self.outcome);
        f.write_str(&report::text(&self.program, outcomes, &[]))
    }
}
