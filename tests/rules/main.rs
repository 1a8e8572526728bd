//! For each rule of docs/proofs.md, docs/lemmas.md and docs/boundary.md, a pair that it proves and a near miss that it must not.
//!
//! The prover runs on its own here, since in a race a quick witness would hide a false proof.

mod abstracts;
mod callbacks;
mod cells;
mod chains;
mod completion;
mod continuations;
mod data;
mod exceptions;
mod exhaustion;
mod footprints;
mod forgetting;
mod functions;
mod invariants;
mod lemmas;
mod lists;
mod recursion;
mod termination;

use std::time::{Duration, Instant};

use ctxeq::{Contexts, Method, Observe, Pair, Proof, Question, Relation, Settings, Verdict};

/// For work that has to succeed, however busy the machine is.
const AMPLE: Duration = Duration::from_secs(120);
/// For work that has to fail. A rule without its side condition gives a false proof well within it.
const BRIEF: Duration = Duration::from_millis(200);

const HOSC: Question = equivalence(Contexts::Hosc, Observe::Ter);
const GOSC: Question = equivalence(Contexts::Gosc, Observe::Ter);
const HOS: Question = equivalence(Contexts::Hos, Observe::Ter);
const HOS_ERR: Question = equivalence(Contexts::Hos, Observe::Err);
const GOS_ERR: Question = equivalence(Contexts::Gos, Observe::Err);

const fn equivalence(contexts: Contexts, observe: Observe) -> Question {
    Question {
        contexts,
        observe,
        relation: Relation::Eq,
    }
}

fn le(question: Question) -> Question {
    Question {
        relation: Relation::Le,
        ..question
    }
}

fn ge(question: Question) -> Question {
    Question {
        relation: Relation::Ge,
        ..question
    }
}

/// Puts a phrase in place of each `@`, the spot where a pair and its near miss differ.
fn fill(text: &str, phrase: &str) -> String {
    text.replace('@', phrase)
}

fn verdict_without(method: Method, timeout: Duration, question: Question, pair: &str) -> Verdict {
    let mut settings = Settings::default();
    (settings.without, settings.timeout, settings.first) = (vec![method], timeout, true);
    let pair = Pair::parse("test.hosc", pair).unwrap_or_else(|error| panic!("{error}"));
    pair.check(question, &settings).verdict()
}

#[track_caller]
fn proved(question: Question, pair: &str) {
    let verdict = verdict_without(Method::Refuter, AMPLE, question, pair);
    assert!(
        matches!(verdict, Verdict::Proved(_)),
        "no proof of {question:?} for {pair}\n{verdict:?}"
    );
}

#[track_caller]
fn not_proved(question: Question, pair: &str) {
    if let Verdict::Proved(proof) = verdict_without(Method::Refuter, BRIEF, question, pair) {
        panic!("a false proof of {question:?} for {pair}\n{proof:#?}");
    }
}

/// The pair has a witness, and the prover finds no proof.
#[track_caller]
fn near_miss(question: Question, pair: &str) {
    let verdict = verdict_without(Method::Prover, AMPLE, question, pair);
    assert!(
        matches!(verdict, Verdict::Refuted(_)),
        "no witness against {question:?} for {pair}\n{verdict:?}"
    );
    not_proved(question, pair);
}

/// The pair is proved with the first phrase for each `@`, and is a near miss with the second.
#[track_caller]
fn holds_only_with(question: Question, text: &str, [right, wrong]: [&str; 2]) {
    proved(question, &fill(text, right));
    near_miss(question, &fill(text, wrong));
}

/// Proves the pair with the first phrase for each `?`, and must not with the second. Lemmas take
/// time, so that one gets twice as long as the proof took.
#[track_caller]
fn twins(question: Question, text: &str, [right, wrong]: [&str; 2]) -> Proof {
    let verdict = |timeout, phrase| {
        verdict_without(
            Method::Refuter,
            timeout,
            question,
            &text.replace('?', phrase),
        )
    };
    let start = Instant::now();
    let Verdict::Proved(proof) = verdict(AMPLE, right) else {
        panic!("no proof of {question:?} with {right}");
    };
    match verdict(BRIEF.max(2 * start.elapsed()), wrong) {
        Verdict::Unknown(reason) if !reason.contains("failed") => proof,
        other => panic!("{question:?} with {wrong} gave {other:#?}"),
    }
}

/// As [`twins`] under HOSC, for a proof whose method or evidence has these words.
#[track_caller]
fn twins_by(words: &str, text: &str, phrases: [&str; 2]) {
    let proof = format!("{:#?}", twins(HOSC, text, phrases));
    assert!(proof.contains(words), "{proof}");
}
