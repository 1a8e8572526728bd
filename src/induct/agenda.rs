//! The search for lemmas: conjectures wait their turn, the smallest and nearest to the goal first.
//!
//! A claim is attempted only with lemmas that have been proved already, so no two can rest on each
//! other.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::attempt::{Outcome, Reach, attempt};
use super::claim::{Claim, size};
use super::division;
use super::generalise::{Stuck, generalisations, parts};
use super::matching::Rewrite;
use super::samples::Samples;
use super::steps::{Instance, Source, Step, StepId, Steps};
use super::synthesis::Vocabulary;
use crate::limits::Interrupted;
use crate::logic::{Answer, Atom, Call, Cond, Function, Solver, Symbol, Term, calls_in};
use crate::model::Method;

const REACH: Reach = Reach {
    splits: 7,
    cases: 60,
};
/// The inductions that are tried for one claim.
const MOST_MEASURES: usize = 3;
/// What each level of lemmas for lemmas adds to the cost of a conjecture, in symbols.
const COST_PER_LEVEL: usize = 3;
/// What each failure adds.
const COST_PER_FAILURE: usize = 2;
/// What it adds that a target repeats a variable or has a constant.
const COST_OF_SPECIAL: usize = 1;
/// The operators in the terms that a call is compared with, with what that adds to its cost.
const SEARCHES: [(usize, usize); 3] = [(2, 1), (3, 3), (4, 14)];

/// How hard to try.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// One induction, with the lemmas that there are.
    Direct,
    /// New lemmas too, for as long as the budget lasts.
    Full,
}

/// What has been proved so far, and what has been tried.
#[derive(Default)]
pub struct Theory {
    steps: Steps,
    lemmas: Vec<(StepId, Rewrite)>,
    /// Whether the laws of division are among the lemmas.
    knows_division: bool,
    samples: Samples,
    proved: FxHashMap<Claim, StepId>,
    /// The search for each goal that is still open, so that a larger budget can go on with it.
    agendas: FxHashMap<Claim, Agenda>,
}

#[derive(Default)]
struct Agenda {
    /// The goal comes first.
    conjectures: IndexMap<Claim, Conjecture>,
    targets: IndexSet<Term>,
    /// By cost, then age.
    waiting: BinaryHeap<Reverse<(usize, usize)>>,
    tasks: Vec<Task>,
}

struct Conjecture {
    /// The conjecture that it is meant to help with.
    parent: usize,
    level: usize,
    failures: usize,
    /// How many lemmas there were when it last failed, unless it is waiting for its turn.
    failed_with: Option<usize>,
}

#[derive(Clone)]
enum Task {
    Attempt(usize),
    /// For the sake of a conjecture, as are the others.
    Generalise(usize, Option<Rc<Stuck>>),
    /// A target, and the most operators in the terms to compare it with.
    Synthesise(usize, usize, usize),
}

impl Agenda {
    fn push(&mut self, cost: usize, task: Task) {
        self.waiting.push(Reverse((cost, self.tasks.len())));
        self.tasks.push(task);
    }

    /// Adds a conjecture, or brings one that is still waiting to a nearer level.
    fn conjecture(&mut self, claim: Claim, parent: usize, level: usize) {
        let new = Conjecture {
            parent,
            level: usize::MAX,
            failures: 0,
            failed_with: None,
        };
        let entry = self.conjectures.entry(claim);
        let (number, own) = (entry.index(), entry.or_insert(new));
        if level < own.level && own.failures == 0 {
            own.level = level;
            self.push(self.cost(number), Task::Attempt(number));
        }
    }

    fn cost(&self, number: usize) -> usize {
        let (claim, own) = (&self.conjectures.keys()[number], &self.conjectures[number]);
        match own.level {
            0 => 0,
            level => claim.size() + COST_PER_LEVEL * (level - 1) + COST_PER_FAILURE * own.failures,
        }
    }

    fn add_target(&mut self, target: Term, parent: usize, cost: usize) {
        let cost = cost + target.atoms().map(size).sum::<usize>();
        if let (at, true) = self.targets.insert_full(target) {
            self.push(cost + SEARCHES[0].1, Task::Synthesise(parent, at, 0));
        }
    }

    /// Gives another turn to what has failed with fewer lemmas: at once, if a lemma was meant for it.
    fn retry(&mut self, lemmas: &[(StepId, Rewrite)], helped: usize) {
        for number in (0..self.conjectures.len()).rev() {
            let Some(count) = self.conjectures[number].failed_with else {
                continue;
            };
            let own = Function::reached_from(self.conjectures.keys()[number].atoms());
            let bears = |(_, lemma): &(StepId, Rewrite)| {
                calls_in(lemma.claim.atoms())
                    .iter()
                    .any(|call| own.contains(&call.function))
            };
            if lemmas[count..].iter().any(bears) {
                self.conjectures[number].failed_with = None;
                self.push(
                    if number == helped {
                        0
                    } else {
                        self.cost(number)
                    },
                    Task::Attempt(number),
                );
            }
        }
    }

    fn note_failure(&mut self, number: usize, lemmas: usize, cases: Vec<(usize, Stuck)>) {
        let own = &mut self.conjectures[number];
        (own.failures, own.failed_with) = (own.failures + 1, Some(lemmas));
        let (level, failures) = (own.level, own.failures);
        if (level, failures) == (0, 1) {
            self.push(1, Task::Generalise(number, None));
            // Those that are called come first, as lemmas about their callers may need them.
            for function in Function::reached_from(self.conjectures.keys()[0].atoms())
                .into_iter()
                .rev()
            {
                self.add_target(function.call(), number, 0);
            }
        }
        for (splits, case) in cases {
            for (target, is_special) in case.targets() {
                self.add_target(
                    target,
                    number,
                    level + splits / 2 + COST_OF_SPECIAL * usize::from(is_special),
                );
            }
            if splits > 0 {
                let cost = COST_PER_LEVEL * level + 2 * splits + failures;
                self.push(cost, Task::Generalise(number, Some(case.into())));
            }
        }
    }
}

impl Theory {
    pub fn step(&self, id: StepId) -> &Step {
        self.steps.get(id)
    }

    /// Has Z3 check the steps and all that they rest on, and returns those, the earliest first.
    /// No step counts before this.
    pub fn confirm(&mut self, solver: &mut Solver, roots: &[StepId]) -> Option<Vec<StepId>> {
        self.steps.confirm(solver, roots)
    }

    /// Whether the step is a claim that was attempted, and not just a use of one.
    pub fn is_lemma(&self, id: StepId) -> bool {
        self.lemmas.iter().any(|lemma| lemma.0 == id)
    }

    /// Whether a test finds values that satisfy the conditions.
    pub fn finds_example(&mut self, conds: &[Cond]) -> bool {
        let (claim, _) = Claim::new(conds);
        let found = !self.samples.never(&claim.denied);
        tracing::trace!(claim = claim.text(), found, "looking for an example");
        found
    }

    /// A step that shows that the conditions contradict each other.
    pub fn refute(
        &mut self,
        solver: &mut Solver,
        conds: &[Cond],
        effort: Effort,
    ) -> Result<Option<StepId>, Interrupted> {
        let claim = Claim {
            denied: conds.to_vec(),
        };
        if let Some(&known) = self.proved.get(&claim) {
            return Ok(Some(known));
        }
        let mut instances = Vec::new();
        let is_checked = matches!(solver.decide(conds), Answer::Unsat);
        if !is_checked {
            solver.budget.check()?;
            tracing::trace!(claim = claim.text(), "a goal");
            if calls_in(claim.atoms()).is_empty() || !solver.budget.allows(Method::Egg) {
                return Ok(None);
            }
            let mut goals: Vec<_> = parts(conds).iter().map(|part| Claim::new(part)).collect();
            if !goals
                .iter()
                .all(|(goal, _)| self.proved.contains_key(goal) || self.samples.never(&goal.denied))
            {
                return Ok(None);
            }
            for (goal, binding) in &mut goals {
                let Some(step) = self.search(solver, goal, effort)? else {
                    return Ok(None);
                };
                instances.push(Instance {
                    source: Source::Lemma(step),
                    formula: binding.cond(goal.formula()),
                });
            }
        }
        let step = self.steps.add(Step {
            is_checked,
            ..Step::new(claim.clone(), instances, None)
        });
        Ok(Some(*self.proved.entry(claim).or_insert(step)))
    }

    fn search(
        &mut self,
        solver: &mut Solver,
        goal: &Claim,
        effort: Effort,
    ) -> Result<Option<StepId>, Interrupted> {
        if division::divides(goal) && !std::mem::replace(&mut self.knows_division, true) {
            for law in division::laws() {
                let step = self
                    .steps
                    .add(Step::new(law.claim.clone(), Vec::new(), None));
                self.lemmas.push((step, law));
            }
        }
        let mut agenda = self.agendas.remove(goal).unwrap_or_default();
        agenda.conjecture(goal.clone(), 0, 0);
        agenda.retry(&self.lemmas, 0);
        let result = self.work(solver, &mut agenda, effort);
        let step = self.proved.get(goal).copied();
        if step.is_none() {
            self.agendas.insert(goal.clone(), agenda);
        }
        result.map(|()| step)
    }

    /// Does tasks until the goal is proved or none is left. One that is interrupted stays.
    fn work(
        &mut self,
        solver: &mut Solver,
        agenda: &mut Agenda,
        effort: Effort,
    ) -> Result<(), Interrupted> {
        while let Some(&Reverse((cost, age))) = agenda.waiting.peek() {
            let task = agenda.tasks[age].clone();
            let is_direct = matches!(task, Task::Attempt(0));
            let may_conjecture = effort == Effort::Full && solver.budget.allows(Method::Lemmas);
            if self.proved.contains_key(&agenda.conjectures.keys()[0])
                || !is_direct && !may_conjecture
            {
                break;
            }
            agenda.waiting.pop();
            let done = solver
                .budget
                .check()
                .and_then(|()| self.perform(solver, agenda, task, cost));
            done.inspect_err(|_| agenda.waiting.push(Reverse((cost, age))))?;
        }
        Ok(())
    }

    fn perform(
        &mut self,
        solver: &mut Solver,
        agenda: &mut Agenda,
        task: Task,
        cost: usize,
    ) -> Result<(), Interrupted> {
        let (Task::Attempt(number) | Task::Generalise(number, _) | Task::Synthesise(number, ..)) =
            task;
        let claim = agenda.conjectures.keys()[number].clone();
        let is_proved = self.proved.contains_key(&claim);
        // A law of a few functions is as likely to be of use, whichever conjecture suggested it.
        let level = match task {
            Task::Synthesise(..) => 1,
            _ => agenda.conjectures[number].level + 1,
        };
        let claims = match task {
            Task::Attempt(_) if agenda.conjectures[number].failed_with.is_some() => Vec::new(),
            Task::Attempt(_) | Task::Generalise(..) if is_proved => Vec::new(),
            Task::Attempt(_) => {
                let started = std::time::Instant::now();
                let result = self.attempt(solver, &claim)?;
                tracing::debug!(cost, claim = claim.text(), proved = result.is_none(), time = ?started.elapsed());
                match result {
                    None => agenda.retry(&self.lemmas, agenda.conjectures[number].parent),
                    Some(cases) => agenda.note_failure(number, self.lemmas.len(), cases),
                }
                Vec::new()
            }
            Task::Generalise(_, None) => generalisations(&mut self.samples, &claim.denied),
            Task::Generalise(_, Some(case)) => {
                Vec::from_iter(case.generalisations(&mut self.samples))
            }
            Task::Synthesise(_, target, search) => {
                let functions = Function::reached_from(
                    agenda.conjectures.keys()[0]
                        .atoms()
                        .chain(agenda.targets[target].atoms()),
                );
                let found = self.synthesise(
                    solver,
                    &agenda.targets[target],
                    functions,
                    SEARCHES[search].0,
                )?;
                if let Some(next) = SEARCHES.get(search + 1).filter(|_| found.is_empty()) {
                    agenda.push(
                        cost - SEARCHES[search].1 + next.1,
                        Task::Synthesise(number, target, search + 1),
                    );
                }
                found
            }
        };
        claims
            .into_iter()
            .for_each(|claim| agenda.conjecture(claim, number, level));
        Ok(())
    }

    /// Records a proof of the claim, or else returns the cases that stayed open, with their splits.
    fn attempt(
        &mut self,
        solver: &mut Solver,
        claim: &Claim,
    ) -> Result<Option<Vec<(usize, Stuck)>>, Interrupted> {
        let measures = claim.measures();
        let mut stuck = Vec::new();
        for at in 0..measures.len().clamp(1, MOST_MEASURES) {
            match attempt(solver, &self.lemmas, claim, measures.get(at), REACH)? {
                Outcome::Failed(cases) => stuck.extend(cases.into_iter().enumerate()),
                Outcome::Proved { instances, split } => {
                    let measure = measures.get(at).cloned();
                    let step = self.steps.add(Step::new(claim.clone(), instances, measure));
                    self.proved.insert(claim.clone(), step);
                    // What rewriting shows already would only slow it down.
                    if split {
                        self.lemmas.push((step, Rewrite::lemma(claim.clone())));
                    }
                    return Ok(None);
                }
            }
        }
        Ok(Some(stuck))
    }

    /// Claims that the target equals some other term: everywhere, or else where its function recurs.
    fn synthesise(
        &mut self,
        solver: &Solver,
        target: &Term,
        functions: IndexSet<Function>,
        most: usize,
    ) -> Result<Vec<Claim>, Interrupted> {
        let Some(call) = target.as_atom().and_then(Atom::as_call) else {
            return Ok(Vec::new());
        };
        let (vocabulary, mut claims) = (
            Vocabulary::new(functions.into_iter().map(Symbol::Defined)),
            Vec::new(),
        );
        let domain = |call: &Call| {
            call.function
                .binding(&call.args)
                .cond(call.function.heading().domain)
        };
        let defined = Cond::all(calls_in(target.atoms()).iter().map(domain));
        for regions in [vec![Cond::TRUE], regions(&call)] {
            for region in regions {
                let premises = Cond::all([defined, region]).conjuncts();
                let points = Vec::from_iter(self.samples.satisfying(&premises));
                let sorted = (target, call.function.sort());
                let found = vocabulary.equations(
                    &solver.budget,
                    &mut self.samples,
                    &points,
                    sorted,
                    &target.vars(),
                    most,
                )?;
                claims.extend(
                    found
                        .into_iter()
                        .map(|equation| Claim::new(&[&premises[..], &[!equation]].concat()).0),
                );
            }
            // A closed form is worth more than a law that mentions the function twice.
            let is_closed = |claim: &Claim| {
                calls_in(claim.atoms())
                    .iter()
                    .filter(|each| each.function == call.function)
                    .count()
                    == 1
            };
            if claims.iter().any(is_closed) {
                break;
            }
        }
        Ok(claims)
    }
}

/// Where a function on numbers recurs, divided by whether the functions that it calls do.
fn regions(call: &Call) -> Vec<Cond> {
    const MOST_INNER: usize = 2;
    let recurs = |call: &Call| {
        let own = call.function.heading().measures.first()?.clone();
        let own = own.substitute(&mut call.function.binding(&call.args));
        let is_plain = !own.absolute && calls_in(own.term.atoms()).is_empty();
        let on_numbers = own
            .term
            .vars()
            .iter()
            .all(|var| var.sort().datatype().is_none());
        (is_plain && on_numbers).then(|| Cond::non_negative(&own.term))
    };
    let mut regions = Vec::from_iter(recurs(call));
    let mut binding = call.function.binding(&call.args);
    let inner = calls_in(call.function.cases().iter().flat_map(|case| case.atoms()));
    let inner = inner
        .iter()
        .filter(|inner| inner.function != call.function)
        .filter_map(recurs);
    for cond in IndexSet::<Cond>::from_iter(inner)
        .into_iter()
        .take(MOST_INNER)
    {
        let cond = binding.cond(cond);
        regions = regions
            .iter()
            .flat_map(|&region| [cond, !cond].map(|case| Cond::all([region, case])))
            .collect();
    }
    regions
}
