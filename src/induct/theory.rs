//! What has been proved about the functions, and the work of proving more.
//!
//! A claim is attempted only with lemmas that have been proved already, so no two can rest on each
//! other.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::agenda::{Agenda, GOAL, Task};
use super::attempt::{Outcome, attempt};
use super::claim::Claim;
use super::closed::closed_forms;
use super::division;
use super::generalise::{Stuck, generalisations, parts};
use super::laws::usual_laws;
use super::loops::last_rounds;
use super::matching::Rewrite;
use super::regions::{apart, regions};
use super::samples::Samples;
use super::steps::{Instance, Source, Step, StepId, Steps};
use super::synthesis::Vocabulary;
use crate::limits::Interrupted;
use crate::logic::{Answer, Atom, Call, Cond, Function, Solved, Solver, Symbol, Term, calls_in};
use crate::model::Method;

/// The inductions that are tried for one claim.
const MOST_MEASURES: usize = 3;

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
    /// The laws found for a term, by the functions and the number of operators that they may have.
    synthesised: FxHashMap<(Term, Vec<Function>, usize), Vec<Claim>>,
    /// The search for each goal that is still open, so that a larger budget can go on with it.
    agendas: FxHashMap<Claim, Agenda>,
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

    /// The values of the terms at each test that satisfies the conditions.
    pub fn examples(&mut self, conds: &[Cond], terms: &[Term], most: usize) -> Vec<Vec<Term>> {
        let Solved { mut subst, rest } = Solved::new(conds.iter().copied());
        let points = Vec::from_iter(self.samples.satisfying(&rest).take(most));
        let terms = subst.terms(terms);
        let values = |at: usize| {
            let value = |term| self.samples.column(term, &[at]).pop()?;
            terms.iter().map(value).collect()
        };
        points.into_iter().filter_map(values).collect()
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
        let has_calls = !calls_in(claim.atoms()).is_empty();
        // With calls left as unknowns, Z3 would spend all the steps on a search for values.
        let plain = if has_calls {
            solver.without_products().decide(conds)
        } else {
            solver.decide(conds)
        };
        let is_checked = matches!(plain, Answer::Unsat);
        if !is_checked {
            solver.budget.check()?;
            tracing::trace!(claim = claim.text(), "a goal");
            if !has_calls || !solver.budget.allows(Method::Egg) {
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
            self.lemmas.extend(division::laws(&mut self.steps));
        }
        let mut agenda = (self.agendas.remove(goal)).unwrap_or_else(|| Agenda::new(goal.clone()));
        agenda.retry(&self.lemmas, GOAL);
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
        let may_conjecture = effort == Effort::Full && solver.budget.allows(Method::Lemmas);
        while !self.proved.contains_key(agenda.claim(GOAL))
            && let Some(turn) = agenda.next(may_conjecture)
        {
            let (budget, task) = (solver.budget.check(), agenda.task(turn));
            let done = budget.and_then(|()| self.perform(solver, agenda, task));
            done.inspect_err(|_| agenda.put_back(turn))?;
        }
        Ok(())
    }

    fn perform(
        &mut self,
        solver: &mut Solver,
        agenda: &mut Agenda,
        task: Task,
    ) -> Result<(), Interrupted> {
        match task {
            Task::Attempt(number) | Task::Generalise(number, _)
                if self.proved.contains_key(agenda.claim(number)) => {}
            Task::Attempt(number) if agenda.has_failed(number) => {}
            Task::Attempt(number) => {
                let open = self.attempt(solver, agenda.claim(number))?;
                tracing::debug!(claim = agenda.claim(number).text(), proved = open.is_none());
                match open {
                    None => agenda.retry(&self.lemmas, number),
                    Some(cases) => agenda.note_failure(number, self.lemmas.len(), cases),
                }
            }
            Task::Generalise(number, case) => {
                let claims = match case {
                    Some(case) => Vec::from_iter(case.generalisations(&mut self.samples)),
                    None => generalisations(&mut self.samples, &agenda.claim(number).denied),
                };
                agenda.add_generalisations(number, claims);
            }
            Task::Close(function) => match closed_forms(function) {
                forms if forms.is_empty() => {
                    let mut laws = last_rounds(function);
                    laws.retain(|law| self.samples.never(&law.denied));
                    agenda.add_generalisations(GOAL, laws);
                    let mut laws = usual_laws(function);
                    laws.retain(|law| self.samples.never(&law.denied));
                    agenda.add_first(laws);
                }
                forms => agenda.add_first(forms),
            },
            Task::Synthesise(search) => {
                let target = agenda.target(search);
                let functions =
                    Function::reached_from(agenda.claim(GOAL).atoms().chain(target.atoms()));
                let key = (
                    target.clone(),
                    Vec::from_iter(functions.clone()),
                    search.operators(),
                );
                let laws = match self.synthesised.get(&key) {
                    Some(known) => known.clone(),
                    None => self.synthesise(solver, target, functions, search.operators())?,
                };
                self.synthesised.insert(key, laws.clone());
                agenda.add_laws(search, laws);
            }
        }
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
            match attempt(solver, &self.lemmas, claim, measures.get(at))? {
                Outcome::Failed(cases) => stuck.extend(cases.into_iter().enumerate()),
                Outcome::Proved {
                    mut instances,
                    identities,
                    is_news,
                } => {
                    for (identity, formula) in identities {
                        let source =
                            Source::Lemma(self.steps.add(Step::new(identity, Vec::new(), None)));
                        instances.push(Instance { source, formula });
                    }
                    let measure = measures.get(at).cloned();
                    let step = self.steps.add(Step::new(claim.clone(), instances, measure));
                    self.proved.insert(claim.clone(), step);
                    // What rewriting shows already would only slow it down.
                    if is_news {
                        self.lemmas.push((step, Rewrite::lemma(claim.clone())));
                    }
                    return Ok(None);
                }
            }
        }
        Ok(Some(stuck))
    }

    /// Claims that the target equals some other term: everywhere, where its function recurs,
    /// or where its arguments differ.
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
        for regions in [vec![Cond::TRUE], regions(&call), apart(&call)] {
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
