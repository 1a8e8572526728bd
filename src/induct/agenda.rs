//! The order of the search for lemmas: the smallest conjectures first, and those nearest the goal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use indexmap::IndexMap;

use super::claim::{Claim, size};
use super::generalise::Stuck;
use super::matching::Rewrite;
use super::steps::StepId;
use crate::logic::{Function, Term, calls_in};

/// The number of the conjecture that the search is for.
pub const GOAL: usize = 0;
/// What each level of lemmas for lemmas adds to the cost of a conjecture, in symbols.
const COST_PER_LEVEL: usize = 3;
/// What each failure adds.
const COST_PER_FAILURE: usize = 2;
/// The operators in the terms that a call is compared with, with what that adds to its cost.
const SEARCHES: [(usize, usize); 3] = [(2, 1), (3, 3), (4, 14)];

#[derive(Clone)]
pub enum Task {
    /// A conjecture, by its number.
    Attempt(usize),
    /// A conjecture as a whole, or a case of it that stayed open.
    Generalise(usize, Option<Rc<Stuck>>),
    /// Seek a closed form, or else the usual laws.
    Close(Function),
    Synthesise(Search),
}

/// A search for terms that equal a target.
#[derive(Clone, Copy)]
pub struct Search {
    target: usize,
    /// Its place among the [`SEARCHES`].
    stage: usize,
}

/// A task's place in the queue. Among equals, what is about fewer functions goes first, as lemmas
/// about their callers may need it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Turn {
    cost: usize,
    functions: usize,
    age: usize,
}

struct Conjecture {
    /// The conjectures that it is meant to help with.
    helps: Vec<usize>,
    level: usize,
    failures: usize,
    /// How many lemmas there were when it last failed, unless it is waiting for its turn.
    failed_with: Option<usize>,
}

/// A call that has blocked some conjectures.
struct Target {
    blocks: Vec<usize>,
    cost: usize,
    /// Whether it repeats a variable or has a constant, so that its laws are seldom of use.
    is_special: bool,
}

#[derive(Default)]
pub struct Agenda {
    conjectures: IndexMap<Claim, Conjecture>,
    targets: IndexMap<Term, Target>,
    waiting: BinaryHeap<Reverse<Turn>>,
    tasks: Vec<Task>,
}

impl Search {
    pub fn operators(self) -> usize {
        SEARCHES[self.stage].0
    }
}

impl Agenda {
    pub fn new(goal: Claim) -> Self {
        let mut agenda = Self::default();
        agenda.conjecture(goal, &[GOAL], 0);
        agenda
    }

    pub fn claim(&self, number: usize) -> &Claim {
        let (claim, _) = self
            .conjectures
            .get_index(number)
            .expect("conjectures stay");
        claim
    }

    pub fn target(&self, search: Search) -> &Term {
        let (term, _) = self.targets.get_index(search.target).expect("targets stay");
        term
    }

    pub fn task(&self, turn: Turn) -> Task {
        self.tasks[turn.age].clone()
    }

    /// Whether the conjecture has failed, and no lemma has come since that bears on it.
    pub fn has_failed(&self, number: usize) -> bool {
        self.conjectures[number].failed_with.is_some()
    }

    /// Takes the first turn. Without `may_conjecture`, it must be an attempt at the goal.
    pub fn next(&mut self, may_conjecture: bool) -> Option<Turn> {
        let Reverse(first) = self.waiting.peek()?;
        let is_allowed = may_conjecture || matches!(self.tasks[first.age], Task::Attempt(GOAL));
        is_allowed.then(|| self.waiting.pop())?.map(|turn| turn.0)
    }

    pub fn put_back(&mut self, turn: Turn) {
        self.waiting.push(Reverse(turn));
    }

    fn push(&mut self, cost: usize, task: Task) {
        let functions = match &task {
            Task::Attempt(number) | Task::Generalise(number, _) => {
                Function::reached_from(self.claim(*number).atoms())
            }
            Task::Close(function) => Function::reached_from(function.call().atoms()),
            Task::Synthesise(search) => Function::reached_from(self.target(*search).atoms()),
        };
        self.put_back(Turn {
            cost,
            functions: functions.len(),
            age: self.tasks.len(),
        });
        self.tasks.push(task);
    }

    fn cost(&self, number: usize) -> usize {
        let own = &self.conjectures[number];
        match own.level {
            0 if number == GOAL => 0,
            0 => COST_PER_FAILURE * own.failures,
            level => {
                self.claim(number).size()
                    + COST_PER_LEVEL * (level - 1)
                    + COST_PER_FAILURE * own.failures
            }
        }
    }

    /// Adds a conjecture, or brings one that is still waiting to a nearer level.
    fn conjecture(&mut self, claim: Claim, helps: &[usize], level: usize) {
        let mut lemmas = self.conjectures.keys().skip(1);
        if lemmas.any(|old| old.subsumes(&claim)) {
            return;
        }
        let new = Conjecture {
            helps: Vec::new(),
            level: usize::MAX,
            failures: 0,
            failed_with: None,
        };
        let entry = self.conjectures.entry(claim);
        let (number, own) = (entry.index(), entry.or_insert(new));
        own.helps.extend(helps);
        if level < own.level && own.failures == 0 {
            own.level = level;
            self.push(self.cost(number), Task::Attempt(number));
        }
    }

    pub fn add_generalisations(&mut self, number: usize, claims: Vec<Claim>) {
        for claim in claims {
            self.conjecture(claim, &[number], self.conjectures[number].level + 1);
        }
    }

    /// These go before all else: closed forms, which leave nothing more to be said of a function, and
    /// the laws that most other lemmas rest on.
    pub fn add_first(&mut self, claims: Vec<Claim>) {
        for claim in claims {
            self.conjecture(claim, &[GOAL], 0);
        }
    }

    /// A law of a few functions is as likely to be of use, whichever conjecture suggested it. If
    /// none gets rid of the target, a wider search follows.
    pub fn add_laws(&mut self, search: Search, laws: Vec<Claim>) {
        let (own, stage) = (&self.targets[search.target], search.stage + 1);
        let (blocks, level) = (own.blocks.clone(), 1 + usize::from(own.is_special));
        if let Some((_, more)) = SEARCHES
            .get(stage)
            .filter(|_| laws.iter().all(Claim::shuffles))
        {
            self.push(
                own.cost + more,
                Task::Synthesise(Search { stage, ..search }),
            );
        }
        for law in laws {
            self.conjecture(law, &blocks, level);
        }
    }

    fn add_target(&mut self, (term, is_special): (Term, bool), blocked: usize, distance: usize) {
        let cost = distance + usize::from(is_special) + term.atoms().map(size).sum::<usize>();
        let (known, entry) = (self.targets.len(), self.targets.entry(term));
        let target = entry.index();
        let own = entry.or_insert(Target {
            blocks: Vec::new(),
            cost,
            is_special,
        });
        if !own.blocks.contains(&blocked) {
            own.blocks.push(blocked);
        }
        if target == known {
            self.push(
                cost + SEARCHES[0].1,
                Task::Synthesise(Search { target, stage: 0 }),
            );
        }
    }

    /// Gives another turn to what has failed with fewer lemmas. What the conjecture that was just
    /// proved was meant for pays nothing for its failures.
    pub fn retry(&mut self, lemmas: &[(StepId, Rewrite)], proved: usize) {
        for number in (0..self.conjectures.len()).rev() {
            let own = &self.conjectures[number];
            let is_helped = self.conjectures[proved].helps.contains(&number);
            let functions = || Function::reached_from(self.claim(number).atoms());
            let has_news = |count: usize| {
                let (news, functions) = (
                    lemmas[count..]
                        .iter()
                        .flat_map(|lemma| lemma.1.claim.atoms()),
                    functions(),
                );
                calls_in(news)
                    .iter()
                    .any(|call| functions.contains(&call.function))
            };
            if own
                .failed_with
                .map_or(is_helped && own.failures > 0, has_news)
            {
                let relief =
                    usize::from(is_helped) * (COST_PER_FAILURE * own.failures + COST_PER_LEVEL);
                self.push(
                    self.cost(number).saturating_sub(relief),
                    Task::Attempt(number),
                );
                self.conjectures[number].failed_with = None;
            }
        }
    }

    /// `cases` has those that stayed open, each with the splits that led to it.
    pub fn note_failure(&mut self, number: usize, lemmas: usize, cases: Vec<(usize, Stuck)>) {
        let own = &mut self.conjectures[number];
        (own.failures, own.failed_with) = (own.failures + 1, Some(lemmas));
        let (level, failures) = (own.level, own.failures);
        if (number, failures) == (GOAL, 1) {
            self.push(1, Task::Generalise(GOAL, None));
            for function in Function::reached_from(self.claim(GOAL).atoms()) {
                self.push(1, Task::Close(function));
                self.add_target((function.call(), false), GOAL, 0);
            }
        }
        for (splits, case) in cases {
            for target in case.targets() {
                self.add_target(target, number, level + splits / 2);
            }
            if splits > 0 {
                let cost = COST_PER_LEVEL * level + 2 * splits + failures;
                self.push(cost, Task::Generalise(number, Some(case.into())));
            }
        }
    }
}
