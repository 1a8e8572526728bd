//! Runs the prover and the refuter side by side. The first sound answer wins.

#[cfg(test)]
mod differential;

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::limits::{self, Budget, MemoryLimit, Stopped};
use crate::lts::Code;
use crate::model::{
    Method, Outcome, Proof, Question, Refutation, Settings, Stats, Verdict, Witness,
};
use crate::prove::{self, are_identical, prove};
use crate::refute::{Ending, refute};
use crate::syntax::Program;
use crate::witness::context;

/// How long cancelled workers get to give their memory back, before the next question.
const RECOVERY: Duration = Duration::from_secs(2);

enum Message {
    Proved(Proof),
    ProverGaveUp,
    /// A witness has been replayed. It is a verdict only once its context has been run too.
    Replayed,
    Refuted(Refutation),
    RefuterEnded(Ending),
}

/// Answers each question about a program of two terms, in the order given.
pub fn check(program: &Arc<Program>, questions: &[Question], settings: &Settings) -> Vec<Outcome> {
    let (code, memory) = (Arc::default(), MemoryLimit::above_now(settings.memory));
    let mut outcomes: Vec<Outcome> = Vec::new();
    for &question in questions {
        let start = Instant::now();
        while !outcomes.is_empty() && memory.is_passed() && start.elapsed() < RECOVERY {
            std::thread::sleep(RECOVERY / 100);
        }
        let task = Task {
            program: program.clone(),
            code: Arc::clone(&code),
            question,
            settings: settings.clone(),
        };
        outcomes.push(implied(&outcomes, question).unwrap_or_else(|| task.race(memory)));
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
    let memory = MemoryLimit::above_now(settings.memory);
    limits::within(&Budget::of(settings), memory, work).ok()?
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
    fn race(&self, memory: MemoryLimit) -> Outcome {
        let budget = Budget::of(&self.settings);
        let (sender, messages) = mpsc::channel();
        let start = |method, work: fn(&Self, Budget, &Sender<Message>) -> Option<Message>| {
            let (task, own, sender) = (self.clone(), budget.for_worker(), sender.clone());
            let handle = own.clone();
            if budget.allows(method) {
                limits::spawn(move || {
                    if let Some(last) = work(&task, own, &sender) {
                        drop(sender.send(last));
                    }
                })
                .unwrap_or_else(|error| budget.note_refusal(error));
            }
            handle
        };
        let workers = [
            start(Method::Prover, Self::prove),
            start(Method::Refuter, Self::refute),
        ];
        drop(sender);
        let verdict = self.judge(&messages, &budget, memory, &workers);
        workers.iter().for_each(Budget::cancel);

        let tally = &budget.tally;
        let stats = Stats {
            time: budget.time_spent(),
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

    fn refute(&self, budget: Budget, sender: &Sender<Message>) -> Option<Message> {
        let mut last: Option<Refutation> = None;
        let mut report = |witness: Witness| {
            let send = |context: &str| {
                let (witness, context) = (witness.clone(), context.into());
                drop(sender.send(Message::Refuted(Refutation { witness, context })));
            };
            let built = match last.take() {
                // A witness comes a second time when it is found to be minimal.
                Some(last)
                    if last.witness.side == witness.side && last.witness.trace == witness.trace =>
                {
                    send(&last.context);
                    Some(last.context)
                }
                _ => {
                    drop(sender.send(Message::Replayed));
                    context(
                        &self.program,
                        self.question.observe,
                        &witness,
                        &budget,
                        send,
                    )
                }
            };
            last = built.map(|context| Refutation { witness, context });
        };
        let ending = refute(
            &self.program,
            self.code(),
            self.question,
            self.settings.first,
            budget.clone(),
            prove::diverges,
            &mut report,
        );
        Some(Message::RefuterEnded(ending))
    }

    /// Listens to the workers until nothing better can come.
    fn judge(
        &self,
        messages: &Receiver<Message>,
        budget: &Budget,
        memory: MemoryLimit,
        [prover, refuter]: &[Budget; 2],
    ) -> Verdict {
        let (mut proof, mut refutation, mut replayed) = (None::<Proof>, None, false);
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
        let mut until_report = budget.clone();
        let stopped = loop {
            match limits::receive(messages, &until_report, memory) {
                Err(stopped) => break stopped,
                Ok(Message::Replayed) => {
                    prover.cancel();
                    replayed = true;
                    prover_says = "the prover was not needed";
                    refuter_says = "a separating trace was found, but no context made from it was run to the end";
                }
                Ok(Message::Refuted(better)) => {
                    if let Some(spare) = budget.time_left().checked_sub(better.report_time()) {
                        (until_report, refutation) = (budget.at_most(spare), Some(better));
                    } else {
                        refuter_says = "a separating trace was found, too late to be written out";
                    }
                }
                Ok(Message::Proved(found)) => proof = Some(found),
                Ok(Message::ProverGaveUp) => prover_says = "the prover tried all its methods",
                Ok(Message::RefuterEnded(Ending::GaveUp(reason))) => refuter_says = reason,
                Ok(Message::RefuterEnded(Ending::Found)) => break Stopped::Ended,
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
                    break Stopped::Ended;
                }
            }
        };
        // Nothing overrules a witness that has been replayed.
        let proof = proof.filter(|_| !replayed);
        refutation.map(Verdict::Refuted).or(proof.map(Verdict::Proved)).unwrap_or_else(|| {
            let limit = match stopped {
                Stopped::Ended => String::new(),
                limit => limit.reason(self.settings.timeout) + "; ",
            };
            let tally = &budget.tally;
            let (shapes, positions, longest) = (tally.shapes.get(), tally.positions.get(), tally.longest.get());
            Verdict::Unknown(format!(
                "{limit}{prover_says} ({shapes} shapes); {refuter_says} ({positions} positions, traces of up to {longest} actions)"
            ))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Contexts, Observe};
    use crate::witness::testing::{equivalence, program};

    /// The verdict when the workers say this and no more.
    fn verdict_after(said: Vec<Message>) -> Verdict {
        verdict_within(Duration::MAX, said)
    }

    fn verdict_within(time: Duration, said: Vec<Message>) -> Verdict {
        let task = Task {
            program: Arc::new(program("1 ||| 2")),
            code: Arc::default(),
            question: equivalence(Contexts::Hosc, Observe::Ter),
            settings: Settings::default(),
        };
        let (sender, messages) = mpsc::channel();
        said.into_iter()
            .for_each(|message| sender.send(message).unwrap());
        drop(sender);
        let budget = Budget::new(time);
        let workers = [budget.for_worker(), budget.for_worker()];
        task.judge(
            &messages,
            &budget,
            MemoryLimit::above_now(u64::MAX),
            &workers,
        )
    }

    #[test]
    fn a_witness_whose_context_was_not_run_is_no_verdict() {
        let Verdict::Unknown(reason) = verdict_after(vec![Message::Replayed]) else {
            panic!("a verdict without a context");
        };
        assert!(reason.contains("a separating trace was found"), "{reason}");
    }

    #[test]
    fn a_witness_is_taken_only_if_there_is_time_to_report_it() {
        let (terms, question) = (
            program("1 ||| 2"),
            equivalence(Contexts::Hosc, Observe::Ter),
        );
        let found = check(&Arc::new(terms), &[question], &Settings::default()).remove(0);
        let Verdict::Refuted(found) = found.verdict else {
            panic!("not refuted");
        };
        let verdict = |time| verdict_within(time, vec![Message::Refuted(found.clone())]);
        assert!(matches!(verdict(Duration::MAX), Verdict::Refuted(_)));
        assert!(matches!(
            verdict(found.report_time() / 2),
            Verdict::Unknown(_)
        ));
    }

    #[test]
    fn no_proof_overrules_a_witness_that_was_replayed() {
        let proof = || Message::Proved(Proof::by("a faulty rule".into()));
        assert!(matches!(verdict_after(vec![proof()]), Verdict::Proved(_)));
        let verdict = verdict_after(vec![Message::Replayed, proof()]);
        assert!(matches!(verdict, Verdict::Unknown(_)));
    }
}
