//! Decides whether any program context can tell two higher-order, stateful programs apart.
//!
//! [`Pair::parse`] reads two terms, and [`Pair::check`] answers a [`Question`] about them with a
//! [`Proof`], a [`Witness`], or the reason why it found neither. [`Term::traces`] lists what one
//! term can do. [`Modules`] makes a pair of two OCaml modules.
//!
//! ```
//! use ctxeq::{Contexts, Observe, Pair, Question, Relation, Settings, Verdict};
//!
//! let question = Question { contexts: Contexts::Hosc, observe: Observe::Ter, relation: Relation::Eq };
//! let check = |text| Pair::parse("pair.hosc", text).map(|pair| pair.check(question, &Settings::default()));
//!
//! let counters = "let x = ref 0 in fun () -> x := !x + 1; !x ||| let y = ref 0 in fun () -> y := !y - 1; - !y";
//! let Verdict::Proved(proof) = check(counters)?.verdict() else { panic!() };
//! assert_eq!(proof.invariants[0].formula, "left.x = -right.y");
//!
//! let Verdict::Refuted(witness) = check("fun n -> n > 41 ||| fun n -> false")?.verdict() else { panic!() };
//! assert_eq!(witness.trace[1].to_string(), "g1(42, c1)");
//! # Ok::<(), ctxeq::Error>(())
//! ```

#![warn(missing_docs)]

mod api;

mod check;
mod cli;
mod explore;
mod family;
mod induct;
mod limits;
mod logic;
mod lts;
mod model;
mod prove;
mod refute;
mod report;
mod syntax;
mod witness;

#[doc(hidden)]
pub use cli::main;

pub use api::{
    Action, Family, Inner, Modules, Outcome, Pair, Proof, Segment, Semantics, Term, Trace, Traces,
    Value, Verdict, Witness,
};
pub use model::{
    Contexts, Invariant, Lemma, Method, Observe, Player, Question, Relation, Settings, Side,
};
pub use syntax::Error;
