//! Runs the prover and the refuter side by side. The first sound answer wins.

use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::time::Duration;

use crate::budget::Budget;
use crate::lts::Code;
use crate::prove::{self, are_identical, prove};
use crate::question::Question;
use crate::refute::{Ending, refute};
use crate::syntax::Program;
use crate::verdict::{Outcome, Proof, Stats, Verdict, Witness};
use crate::witness::context;
use crate::worker;

/// How hard to try.
#[derive(Clone, Debug)]
pub struct Settings {
    /// A hard limit for each question.
    pub timeout: Duration,
    /// Stop at the first witness, without minimising.
    pub first: bool,
    /// Prefer a proof that has a certificate, and write the certificate.
    pub certify: bool,
}

enum Message {
    Proved(Proof),
    ProverGaveUp,
    Witness(Witness),
    RefuterEnded(Ending),
}

/// Answers each question about a program of two terms, in the order given.
pub fn check(program: &Arc<Program>, questions: &[Question], settings: &Settings) -> Vec<Outcome> {
    let code = Arc::new(Code::new(program));
    let mut outcomes: Vec<Outcome> = Vec::new();
    for &question in questions {
        let outcome = implied(&outcomes, question)
            .unwrap_or_else(|| race(program, &code, question, settings));
        outcomes.push(outcome);
    }
    outcomes
}

/// The question as Horn clauses, whatever its answer.
pub fn unsolved_clauses(
    program: &Arc<Program>,
    question: Question,
    timeout: Duration,
) -> Option<String> {
    let (program, budget) = (program.clone(), Budget::new(timeout));
    worker::within(timeout, move || {
        prove::unsolved_clauses(&Code::new(&program), question, &budget)
    })?
}

/// The outcome, if an earlier proof settles the question too.
fn implied(earlier: &[Outcome], question: Question) -> Option<Outcome> {
    earlier
        .iter()
        .filter(|outcome| outcome.question.implies(question))
        .find_map(|outcome| {
            let Verdict::Proved(_) = outcome.verdict else {
                return None;
            };
            Some(Outcome {
                question,
                verdict: outcome.verdict.clone(),
                stats: Stats::default(),
            })
        })
}

/// The workers are never joined, so the time limit holds even if one is stuck inside Z3.
fn race(
    program: &Arc<Program>,
    code: &Arc<Code>,
    question: Question,
    settings: &Settings,
) -> Outcome {
    let budget = Budget::new(settings.timeout);
    let (prover, refuter) = (budget.for_worker(), budget.for_worker());
    let (sender, messages) = mpsc::channel();
    spawn(&sender, {
        let (program, code, budget) = (program.clone(), code.clone(), prover.clone());
        let certify = settings.certify;
        move |sender| {
            if are_identical(&program) {
                let proof =
                    Proof::by("the terms differ only in the names of bound variables".into());
                sender
                    .send(Message::Proved(proof))
                    .ok()
                    .filter(|()| certify)?;
            }
            Some(
                prove(&code, question, certify, budget)
                    .ok()?
                    .map_or(Message::ProverGaveUp, Message::Proved),
            )
        }
    });
    spawn(&sender, {
        let (program, code, budget, first) = (
            program.clone(),
            code.clone(),
            refuter.clone(),
            settings.first,
        );
        move |sender| {
            let mut report = reporter(&program, question, budget.clone(), sender);
            Some(Message::RefuterEnded(refute(
                &program,
                &code,
                question,
                first,
                budget,
                &mut report,
            )))
        }
    });
    drop(sender);

    let mut verdict = None;
    let (mut prover_says, mut refuter_says) = (
        "the prover had methods left to try",
        "the search had not ended",
    );
    while let Ok(message) = messages.recv_timeout(budget.left()) {
        let proof = match message {
            Message::Witness(witness) => {
                prover.cancel();
                // If the time ends now, a witness with its context is worth more than a smaller one.
                let has_context =
                    matches!(&verdict, Some(Verdict::Refuted(old)) if old.context.is_some());
                if witness.context.is_some() || !has_context {
                    verdict = Some(Verdict::Refuted(witness));
                }
                continue;
            }
            Message::ProverGaveUp => {
                prover_says = "the prover tried all its methods";
                continue;
            }
            Message::RefuterEnded(Ending::GaveUp(reason)) => {
                refuter_says = reason;
                continue;
            }
            Message::RefuterEnded(Ending::Found) => break,
            Message::RefuterEnded(Ending::Exhausted) => exhaustive(&budget),
            Message::Proved(proof) => proof,
        };
        // A witness has been replayed, so nothing overrules it.
        if matches!(verdict, Some(Verdict::Refuted(_))) {
            break;
        }
        let settled = proof.certificate.is_some() || !settings.certify;
        verdict = Some(Verdict::Proved(proof));
        refuter.cancel();
        if settled {
            break;
        }
    }
    prover.cancel();
    refuter.cancel();

    let tally = &budget.tally;
    let verdict = verdict.unwrap_or_else(|| {
        let time = if budget.left().is_zero() { format!("the time limit of {:?} was reached; ", settings.timeout) } else { String::new() };
        Verdict::Unknown(format!(
            "{time}{prover_says} ({} shapes); {refuter_says} ({} positions, traces of up to {} actions)",
            tally.shapes.get(),
            tally.positions.get(),
            tally.longest.get(),
        ))
    });
    let stats = Stats {
        time: budget.spent(),
        states: tally.positions.get() + tally.shapes.get(),
        z3_calls: tally.z3_calls.get(),
        egg_settled: tally.egg_settled.get(),
    };
    Outcome {
        question,
        verdict,
        stats,
    }
}

/// Sends each witness at once, and again with its context, so that building one costs no verdict.
fn reporter(
    program: &Program,
    question: Question,
    budget: Budget,
    sender: &Sender<Message>,
) -> impl FnMut(Witness) {
    let mut last: Option<Witness> = None;
    move |mut witness| {
        let send = |witness: &Witness| drop(sender.send(Message::Witness(witness.clone())));
        witness.context = match last.take() {
            // A witness comes a second time when it is found to be minimal.
            Some(last) if last.side == witness.side && last.trace == witness.trace => last.context,
            _ => {
                send(&witness);
                context(program, question.observe, &witness, &budget)
            }
        };
        send(&witness);
        last = Some(witness);
    }
}

fn spawn(
    sender: &Sender<Message>,
    work: impl FnOnce(&Sender<Message>) -> Option<Message> + Send + 'static,
) {
    let sender = sender.clone();
    worker::spawn(move || drop(work(&sender).map(|message| sender.send(message))));
}

fn exhaustive(budget: &Budget) -> Proof {
    Proof::by(format!(
        "exhaustive search: every trace stays among {} symbolic positions",
        budget.tally.positions.get()
    ))
}
