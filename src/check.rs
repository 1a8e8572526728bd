//! Runs the prover and the refuter side by side. The first sound answer wins.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::budget::Budget;
use crate::lts::Code;
use crate::prove::{self, are_identical, prove};
use crate::question::Question;
use crate::refute::{Ending, refute};
use crate::settings::{Method, Settings};
use crate::syntax::Program;
use crate::verdict::{Outcome, Proof, Stats, Verdict, Witness};
use crate::witness::context;
use crate::worker::{self, Ceiling, Silence};

/// How long cancelled workers get to give their memory back, before the next question.
const RECOVERY: Duration = Duration::from_secs(2);

enum Message {
    Proved(Proof),
    ProverGaveUp,
    Witness(Witness),
    RefuterEnded(Ending),
}

/// Answers each question about a program of two terms, in the order given.
pub fn check(program: &Arc<Program>, questions: &[Question], settings: &Settings) -> Vec<Outcome> {
    let (code, ceiling) = (Arc::default(), Ceiling::above_now(settings.memory));
    let mut outcomes: Vec<Outcome> = Vec::new();
    for &question in questions {
        let start = Instant::now();
        while !outcomes.is_empty() && ceiling.is_passed() && start.elapsed() < RECOVERY {
            std::thread::sleep(RECOVERY / 100);
        }
        let task = Task {
            program: program.clone(),
            code: Arc::clone(&code),
            question,
            settings: settings.clone(),
        };
        outcomes.push(implied(&outcomes, question).unwrap_or_else(|| task.race(ceiling)));
    }
    outcomes
}

/// The question as Horn clauses, whatever its answer.
pub fn unsolved_clauses(
    program: &Arc<Program>,
    question: Question,
    settings: &Settings,
) -> Option<String> {
    let program = program.clone();
    let work = move |budget| prove::unsolved_clauses(&Code::new(&program), question, &budget);
    Ceiling::above_now(settings.memory)
        .within(&Budget::of(settings), work)
        .ok()?
}

/// The outcome, if an earlier proof settles the question too.
fn implied(earlier: &[Outcome], question: Question) -> Option<Outcome> {
    let settles = |outcome: &&Outcome| {
        outcome.question.implies(question) && matches!(outcome.verdict, Verdict::Proved(_))
    };
    let verdict = earlier.iter().find(settles)?.verdict.clone();
    Some(Outcome {
        question,
        verdict,
        stats: Stats::default(),
    })
}

/// One question, as each worker holds it.
#[derive(Clone)]
struct Task {
    program: Arc<Program>,
    /// Compiled by the first worker to need it, so that compiling is within the limits too.
    code: Arc<OnceLock<Code>>,
    question: Question,
    settings: Settings,
}

impl Task {
    fn race(&self, ceiling: Ceiling) -> Outcome {
        let budget = Budget::of(&self.settings);
        let (sender, messages) = mpsc::channel();
        let start = |method, work: fn(&Self, Budget, &Sender<Message>) -> Option<Message>| {
            let (task, own, sender) = (self.clone(), budget.for_worker(), sender.clone());
            let handle = own.clone();
            if budget.allows(method) {
                worker::spawn(move || {
                    if let Some(last) = work(&task, own, &sender) {
                        drop(sender.send(last));
                    }
                });
            }
            handle
        };
        let workers = [
            start(Method::Prover, Self::prove),
            start(Method::Refuter, Self::refute),
        ];
        drop(sender);
        let verdict = self.judge(&messages, &budget, ceiling, &workers);
        workers.iter().for_each(Budget::cancel);

        let tally = &budget.tally;
        let stats = Stats {
            time: budget.spent(),
            states: tally.positions.get() + tally.shapes.get(),
            z3_calls: tally.z3_calls.get(),
            egg_settled: tally.egg_settled.get(),
        };
        Outcome {
            question: self.question,
            verdict,
            stats,
        }
    }

    fn code(&self) -> &Code {
        self.code.get_or_init(|| Code::new(&self.program))
    }

    fn prove(&self, budget: Budget, sender: &Sender<Message>) -> Option<Message> {
        let certify = self.settings.certify;
        if are_identical(&self.program) {
            let proof = Proof::by("the terms differ only in the names of bound variables".into());
            sender
                .send(Message::Proved(proof))
                .ok()
                .filter(|()| certify)?;
        }
        let proof = prove(self.code(), self.question, certify, budget).ok()?;
        Some(proof.map_or(Message::ProverGaveUp, Message::Proved))
    }

    /// Sends each witness at once, and again with its context, so that building one costs no verdict.
    fn refute(&self, budget: Budget, sender: &Sender<Message>) -> Option<Message> {
        let send = |witness: &Witness| drop(sender.send(Message::Witness(witness.clone())));
        let mut last: Option<Witness> = None;
        let mut report = |mut witness: Witness| {
            witness.context = match last.take() {
                // A witness comes a second time when it is found to be minimal.
                Some(last) if last.side == witness.side && last.trace == witness.trace => {
                    last.context
                }
                _ => {
                    send(&witness);
                    context(&self.program, self.question.observe, &witness, &budget)
                }
            };
            send(&witness);
            last = Some(witness);
        };
        let ending = refute(
            &self.program,
            self.code(),
            self.question,
            self.settings.first,
            budget.clone(),
            &mut report,
        );
        Some(Message::RefuterEnded(ending))
    }

    /// Listens to the workers until nothing better can come.
    fn judge(
        &self,
        messages: &Receiver<Message>,
        budget: &Budget,
        ceiling: Ceiling,
        [prover, refuter]: &[Budget; 2],
    ) -> Verdict {
        let (mut proof, mut witness): (Option<Proof>, Option<Witness>) = (None, None);
        let says = |method, running, off| if budget.allows(method) { running } else { off };
        let mut prover_says = says(
            Method::Prover,
            "the prover had methods left to try",
            "the prover was off",
        );
        let mut refuter_says = says(
            Method::Refuter,
            "the search had not ended",
            "the search was off",
        );
        let silence = loop {
            match ceiling.receive(messages, budget) {
                Err(silence) => break silence,
                Ok(Message::Witness(better)) => {
                    prover.cancel();
                    // If the time ends now, a witness with its context is worth more than a smaller one.
                    witness = witness
                        .filter(|old| old.context.is_some() && better.context.is_none())
                        .or(Some(better));
                }
                Ok(Message::Proved(found)) => proof = Some(found),
                Ok(Message::ProverGaveUp) => prover_says = "the prover tried all its methods",
                Ok(Message::RefuterEnded(Ending::GaveUp(reason))) => refuter_says = reason,
                Ok(Message::RefuterEnded(Ending::Found)) => break Silence::Done,
                Ok(Message::RefuterEnded(Ending::Exhausted)) => {
                    let positions = budget.tally.positions.get();
                    proof.get_or_insert(Proof::by(format!(
                        "exhaustive search: every trace stays among {positions} symbolic positions"
                    )));
                }
            }
            if let Some(proof) = &proof {
                refuter.cancel();
                if proof.certificate.is_some() || !self.settings.certify {
                    break Silence::Done;
                }
            }
        };
        // A witness has been replayed, so nothing overrules it.
        witness.map(Verdict::Refuted).or(proof.map(Verdict::Proved)).unwrap_or_else(|| {
            let limit = match silence {
                Silence::Done => String::new(),
                Silence::Time => format!("the time limit of {:?} was reached; ", self.settings.timeout),
                Silence::Memory => format!("the memory limit of {} MB was reached; ", self.settings.memory),
            };
            let tally = &budget.tally;
            let (shapes, positions, longest) = (tally.shapes.get(), tally.positions.get(), tally.longest.get());
            Verdict::Unknown(format!(
                "{limit}{prover_says} ({shapes} shapes); {refuter_says} ({positions} positions, traces of up to {longest} actions)"
            ))
        })
    }
}
