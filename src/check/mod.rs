//! Runs the prover and the refuter side by side. The first sound answer wins.
//!
//! Each works by counted steps, and so does the same on every run. The clock decides only how far
//! they get, and which proof is reported when both find one.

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
use crate::prove::{self, agrees, are_identical, diverges, prove};
use crate::refute::{Ending, Prover, refute};
use crate::syntax::Program;
use crate::witness::{Flaw, context, without_failed_starts};

/// How long cancelled workers get to give their memory back, before the next question.
const RECOVERY: Duration = Duration::from_secs(2);
const NO_CONTEXT: &str =
    "a separating trace was found, but no context made from it was run to the end";
const TOO_LATE: &str = "a separating trace was found, too late to be written out";

/// What a worker tells the thread that waits for the verdict.
enum Message {
    Proved(Proof),
    ProverGaveUp,
    /// A witness has been replayed. It is a verdict only once its context has been run too.
    Replayed,
    /// The last one that was replayed was turned down.
    Flawed(Flaw),
    Refuted(Box<Refutation>),
    RefuterEnded(Ending),
}

/// Answers each question about a program of two terms, in the order given.
pub fn check(program: &Arc<Program>, questions: &[Question], settings: &Settings) -> Vec<Outcome> {
    let (code, memory) = (Arc::default(), MemoryLimit::above_now(settings.memory));
    let program = without_failed_starts(program).map_or_else(|| program.clone(), Arc::new);
    let mut outcomes: Vec<Outcome> = Vec::new();
    for &question in questions {
        let start = Instant::now();
        while !outcomes.is_empty() && memory.is_passed() && start.elapsed() < RECOVERY {
            std::thread::sleep(limits::POLL);
        }
        let race = Race {
            program: program.clone(),
            code: Arc::clone(&code),
            question,
            settings: settings.clone(),
        };
        outcomes.push(implied(&outcomes, question).unwrap_or_else(|| race.run(memory)));
    }
    outcomes
}

/// The question as Horn clauses, whatever its answer.
pub fn unsolved_clauses(
    program: &Arc<Program>,
    question: Question,
    settings: &Settings,
) -> Option<String> {
    let program = without_failed_starts(program).map_or_else(|| program.clone(), Arc::new);
    let work = move |budget| prove::unsolved_clauses(&Code::new(&program), question, &budget);
    let memory = MemoryLimit::above_now(settings.memory);
    limits::within(&Budget::of(settings), memory, work).ok()?
}

fn explain(flaw: Flaw) -> &'static str {
    match flaw {
        Flaw::Untried => NO_CONTEXT,
        Flaw::TooLong => "a separating trace was found, but its client is too long to run",
        Flaw::Overflow => {
            "a separating trace was found, but it needs an integer outside OCaml's 63 bits"
        }
        Flaw::Character => {
            "a separating trace was found, but it needs a character whose code is outside 0 to 255"
        }
        Flaw::TooDeep => {
            "a separating trace was found, but what its client does depends on the size of OCaml's stack"
        }
    }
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
struct Race {
    program: Arc<Program>,
    /// Compiled by the first worker to need it, so that compiling is within the limits too.
    code: Arc<OnceLock<Code>>,
    question: Question,
    settings: Settings,
}

impl Race {
    fn run(&self, memory: MemoryLimit) -> Outcome {
        let budget = Budget::of(&self.settings);
        let (sender, messages) = mpsc::channel();
        let start = |method, work: fn(&Self, Budget, &Sender<Message>) -> Option<Message>| {
            let (race, own, sender) = (self.clone(), budget.for_worker(), sender.clone());
            let handle = own.clone();
            if budget.allows(method) {
                limits::spawn(move || {
                    if let Some(last) = work(&race, own, &sender) {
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
        let verdict = self.await_verdict(&messages, &budget, memory, &workers);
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

    /// Returns the prover's last message. Identical terms need it only for a certificate.
    fn prove(&self, budget: Budget, sender: &Sender<Message>) -> Option<Message> {
        let certify = self.settings.certify;
        if are_identical(&self.program) {
            let proof = Proof::by("the terms differ only in the names of bound variables".into());
            sender
                .send(Message::Proved(proof))
                .ok()
                .filter(|()| certify)?;
        }
        let proof = prove(&self.program, self.code(), self.question, certify, budget).ok()?;
        Some(proof.map_or(Message::ProverGaveUp, Message::Proved))
    }

    /// Reports each witness with its context, and returns the refuter's last message.
    fn refute(&self, budget: Budget, sender: &Sender<Message>) -> Option<Message> {
        let (program, question, first) = (&*self.program, self.question, self.settings.first);
        let mut last: Option<Refutation> = None;
        let mut report = |witness: Witness| {
            let send = |context: &str| {
                let (witness, context) = (witness.clone(), context.into());
                drop(sender.send(Message::Refuted(Refutation { witness, context }.into())));
            };
            // Each witness is smaller than the last, but one that is found to be minimal comes again.
            let same = |old: &Witness| old.size() == witness.size();
            if let Some(last) = last.as_ref().filter(|last| same(&last.witness)) {
                send(&last.context);
                return true;
            }
            drop(sender.send(Message::Replayed));
            match context(program, question, &witness, &budget, send) {
                Ok(context) => last = Some(Refutation { witness, context }),
                Err(Flaw::Untried) if program.interface.is_none() => {}
                // OCaml may allow another witness.
                Err(flaw) => {
                    drop(sender.send(Message::Flawed(flaw)));
                    return false;
                }
            }
            true
        };
        let (code, own) = (self.code(), budget.clone());
        let prover = Prover { diverges, agrees };
        let ending = refute(program, code, question, first, own, prover, &mut report);
        Some(Message::RefuterEnded(ending))
    }

    /// Listens to the workers until nothing better can come.
    fn await_verdict(
        &self,
        messages: &Receiver<Message>,
        budget: &Budget,
        memory: MemoryLimit,
        [prover, refuter]: &[Budget; 2],
    ) -> Verdict {
        let (mut proof, mut refutation, mut replayed) = (None::<Proof>, None, false);
        // Why each worker has no verdict, once it has said.
        let off = |method, words| (!budget.allows(method)).then_some(words);
        let mut prover_says = off(Method::Prover, "the prover was off");
        let mut refuter_says = off(Method::Refuter, "the search was off");
        let (mut until_report, mut flaw) = (budget.clone(), None);
        let stopped = loop {
            match limits::receive(messages, &until_report, memory) {
                Err(stopped) => break stopped,
                Ok(Message::Replayed) => {
                    prover.cancel();
                    replayed = true;
                    prover_says = Some("the prover was not needed");
                    refuter_says = Some(NO_CONTEXT);
                }
                Ok(Message::Flawed(found)) => drop(flaw.get_or_insert(found)),
                Ok(Message::Refuted(better)) => {
                    if let Some(spare) = budget.time_left().checked_sub(better.report_time()) {
                        (until_report, refutation) = (budget.at_most(spare), Some(better));
                    } else {
                        refuter_says = Some(TOO_LATE);
                    }
                }
                Ok(Message::Proved(found)) => proof = Some(found),
                Ok(Message::ProverGaveUp) => prover_says = Some("the prover tried all its methods"),
                Ok(Message::RefuterEnded(Ending::GaveUp(reason))) => refuter_says = Some(reason),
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
        let refuter_says = flaw.map(explain).or(refuter_says);
        // Nothing overrules a witness that has been replayed.
        let proof = proof.filter(|_| !replayed);
        if let Some(reason) = proof.as_ref().and_then(|_| self.missing_clients()) {
            return Verdict::Unknown(reason);
        }
        let verdict = refutation
            .map(Verdict::Refuted)
            .or(proof.map(Verdict::Proved));
        verdict.unwrap_or_else(|| self.unknown(budget, stopped, [prover_says, refuter_says]))
    }

    /// Why a proof would not cover every client of two OCaml modules.
    fn missing_clients(&self) -> Option<String> {
        let [first, second] = self.program.interface.as_ref()?.two_instances.as_ref()?;
        (!are_identical(&self.program)).then(|| {
            format!(
                "no difference shows with each type variable taken as int, but a client could use \
                 one value at both `{first}` and `{second}`"
            )
        })
    }

    /// Says what stopped the work, and how far each worker had got.
    fn unknown(&self, budget: &Budget, stopped: Stopped, said: [Option<&str>; 2]) -> Verdict {
        let tally = &budget.tally;
        let refusal = tally.refused_thread.get().cloned().map(Stopped::NoThread);
        let limit = Some(stopped).filter(|stopped| *stopped != Stopped::Ended);
        let silent = match limit {
            Some(_) => [
                "the prover had methods left to try",
                "the search had not ended",
            ],
            None => ["the prover failed", "the search failed"],
        };
        let [prover, refuter] = [0, 1].map(|worker| said[worker].unwrap_or(silent[worker]));
        let causes = refusal.iter().chain(&limit);
        let causes: String = causes
            .map(|cause| cause.reason(self.settings.timeout) + "; ")
            .collect();
        let [shapes, positions, longest] =
            [&tally.shapes, &tally.positions, &tally.longest].map(|n| n.get());
        Verdict::Unknown(format!(
            "{causes}{prover} ({shapes} shapes); \
             {refuter} ({positions} positions, traces of up to {longest} actions)"
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Contexts, Observe};
    use crate::witness::testing::{equivalence, program};

    fn race() -> Race {
        Race {
            program: Arc::new(program("1 ||| 2")),
            code: Arc::default(),
            question: equivalence(Contexts::Hosc, Observe::Ter),
            settings: Settings::default(),
        }
    }

    /// The verdict when the workers say this and no more.
    fn verdict_after(time: Duration, said: impl IntoIterator<Item = Message>) -> Verdict {
        let (sender, messages) = mpsc::channel();
        said.into_iter()
            .for_each(move |message| sender.send(message).unwrap());
        let (budget, memory) = (Budget::new(time), MemoryLimit::above_now(u64::MAX));
        let workers = [budget.for_worker(), budget.for_worker()];
        race().await_verdict(&messages, &budget, memory, &workers)
    }

    fn is_unknown(verdict: Verdict, words: &str) -> bool {
        matches!(verdict, Verdict::Unknown(reason) if reason.contains(words))
    }

    #[test]
    fn a_worker_that_ends_without_a_word_has_failed() {
        assert!(is_unknown(
            verdict_after(Duration::MAX, []),
            "prover failed"
        ));
    }

    #[test]
    fn a_witness_is_taken_only_if_there_is_time_to_report_it() {
        let Verdict::Refuted(found) = race().run(MemoryLimit::above_now(u64::MAX)).verdict else {
            panic!("not refuted");
        };
        let verdict = |time| verdict_after(time, [Message::Refuted(found.clone())]);
        assert!(matches!(verdict(Duration::MAX), Verdict::Refuted(_)));
        assert!(is_unknown(verdict(found.report_time() / 2), TOO_LATE));
    }

    #[test]
    fn a_witness_without_its_context_is_no_verdict_and_no_proof_overrules_it() {
        let proof = || Message::Proved(Proof::by("a faulty rule".into()));
        let verdict = |said| verdict_after(Duration::MAX, said);
        assert!(matches!(verdict(vec![proof()]), Verdict::Proved(_)));
        assert!(is_unknown(verdict(vec![Message::Replayed]), NO_CONTEXT));
        assert!(is_unknown(
            verdict(vec![Message::Replayed, proof()]),
            NO_CONTEXT
        ));
    }
}
