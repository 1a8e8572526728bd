//! Shares the prover's steps among plans and sources of invariants, the likeliest first.
//!
//! The order depends on counted steps alone, so the same input gets the same proof.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::mem::replace;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::certificate::certificate;
use super::clauses::{Predicate, Role, System};
use super::explain::explain;
use super::functions::Library;
use super::horn;
use super::invariants::{Checker, Finding, Problem, Source};
use super::plan::{Plan, Recursion, plans};
use super::shapes::{self, Failure, Start};
use super::solution::Solution;
use crate::limits::{Budget, Interrupted};
use crate::logic::{Cond, Solver, calls_in};
use crate::lts::Code;
use crate::model::{Certificate, Method, Proof, Question};

/// Each source, with what it adds to the rank of a plan.
const SOURCES: [(u32, Source); 6] = [
    (0, Source::Equations),
    (1, Source::Bounds),
    (3, Source::Polynomials(2)),
    (3, Source::Cases),
    (7, Source::Polynomials(3)),
    (8, Source::Spacer),
];

/// The same for clauses that mention functions, which Spacer does not know.
const SOURCES_FOR_CALLS: [(u32, Source); 3] = [
    (0, Source::Functions),
    (4, Source::Cases),
    (5, Source::Polynomials(2)),
];
/// Clauses without calls may still need a function on their data, such as the length of a list.
const FOR_DATA: (u32, Source) = (2, Source::Functions);
const FOR_KEYS: (u32, Source) = (1, Source::Functions);

/// The steps that a job gets at first. Nearly every job that succeeds needs fewer.
const FIRST_SLICE: u64 = 150_000;
/// Pairing two recursions is either quick or hopeless, so at first it holds up the symbols for only
/// this many.
const PROBE: u64 = 15_000;
/// A job that runs out comes back with this many times as many, so little work is done twice.
const GROWTH: u64 = 4;
/// It comes back this many ranks later, behind the cheap sources of the next few plans.
const DEMOTION: u32 = 4;
/// The same, once or twice, for a job that is likely to get somewhere.
const SLIGHT_DEMOTION: u32 = 1;
/// One query to Z3 may take this fraction of a slice, so a job survives a few hard ones.
const QUERIES_PER_SLICE: u64 = 4;

#[derive(Clone, Copy, Debug)]
enum Job {
    Explore(Plan),
    /// A problem, by its number.
    Solve(usize, Source),
}

/// What one plan has made of the question.
struct Attempt {
    plan: Plan,
    problem: Problem,
    /// The branches found impossible, if a certificate is wanted.
    pruned: Vec<Vec<Cond>>,
    /// Whether one of its jobs has come back early.
    was_favoured: bool,
}

#[derive(Default)]
struct Lane {
    /// Each job with its slice, by rank, then whether it explores, then age.
    jobs: BTreeMap<(u32, bool, usize), (Job, u64)>,
    /// The steps that its jobs have taken.
    spent: u64,
}

pub struct Schedule<'a> {
    code: &'a Code,
    /// The code with its counting loops read backwards, if it has any.
    backwards: Option<&'a Code>,
    question: Question,
    start: Start,
    certify: bool,
    budget: Budget,
    /// The jobs of plans without symbols, and those of plans with them.
    lanes: [Lane; 2],
    added: usize,
    /// `None` once a problem is known to have no solution.
    problems: Vec<Option<Attempt>>,
    /// Hashes of their clauses. Plans often differ only in what the terms never do.
    seen: FxHashSet<u64>,
    library: Library,
}

impl<'a> Schedule<'a> {
    pub fn new(
        code: &'a Code,
        backwards: Option<&'a Code>,
        question: Question,
        certify: bool,
        budget: Budget,
    ) -> Self {
        let mut schedule = Self {
            code,
            backwards,
            question,
            start: Start::Terms,
            certify,
            budget,
            lanes: Default::default(),
            added: 0,
            problems: Vec::new(),
            seen: FxHashSet::default(),
            library: Library::default(),
        };
        let allows_symbols = schedule.budget.allows(Method::Functions);
        let allowed = |(_, plan): &(u32, Plan)| allows_symbols || !plan.symbols;
        let has_data = code.takes_data_apart();
        for (rank, plan) in plans(code, question).into_iter().filter(allowed) {
            let is_probe = plan.recursion == Recursion::Pair([1, 1]) && !plan.symbols && has_data;
            let slice = if is_probe { PROBE } else { FIRST_SLICE };
            schedule.add(rank, Job::Explore(plan), slice);
            if let Some((later, turned)) = backwards.and(plan.turned()) {
                schedule.add(rank + later, Job::Explore(turned), FIRST_SLICE);
            }
        }
        schedule
    }

    /// The same work, for runs that start elsewhere.
    pub fn starting(self, start: Start) -> Self {
        Self { start, ..self }
    }

    fn add(&mut self, rank: u32, job: Job, slice: u64) {
        let plan = match job {
            Job::Explore(plan) => Some(plan),
            Job::Solve(number, _) => self.problems[number].as_ref().map(|attempt| attempt.plan),
        };
        let lane = &mut self.lanes[usize::from(plan.is_some_and(|plan| plan.symbols))];
        // Among equals, solving goes before exploring: the earlier plan is the likelier.
        self.added += 1;
        let explores = matches!(job, Job::Explore(_));
        lane.jobs.insert((rank, explores, self.added), (job, slice));
    }

    /// Symbols wait for their rank at first. From then on they get half of the steps: the search for
    /// lemmas may never end, and nor may the other plans where lemmas are needed.
    fn next_lane(&self) -> usize {
        let [plain, symbols] = &self.lanes;
        usize::from(match [plain, symbols].map(|lane| lane.jobs.keys().next()) {
            [Some(other), Some(own)] if symbols.spent == 0 => own < other,
            [Some(_), Some(_)] => symbols.spent <= plain.spent,
            [other, _] => other.is_none(),
        })
    }

    /// `None` if every job has failed.
    pub fn run(mut self) -> Result<Option<Proof>, Interrupted> {
        while !self.is_done() {
            if let Some(proof) = self.work()? {
                return Ok(Some(proof));
            }
        }
        Ok(None)
    }

    pub fn is_done(&self) -> bool {
        self.lanes.iter().all(|lane| lane.jobs.is_empty())
    }

    /// Does the next job, which may give a proof.
    pub fn work(&mut self) -> Result<Option<Proof>, Interrupted> {
        let lane = self.next_lane();
        let Some(((rank, ..), (job, slice))) = self.lanes[lane].jobs.pop_first() else {
            return Ok(None);
        };
        self.budget.check()?;
        let before = self.budget.steps_left();
        let mut solver = Solver::new(self.budget.slice(slice));
        solver.query_steps = slice.max(FIRST_SLICE) / QUERIES_PER_SLICE;
        let result = match job {
            Job::Explore(plan) => self.explore(&mut solver, plan, rank).map(|()| None),
            Job::Solve(number, source) => self.solve(&mut solver, number, source, (rank, slice)),
        };
        self.lanes[lane].spent += before - self.budget.steps_left();
        tracing::debug!(?job, outcome = ?result.as_ref().map(Option::is_some));
        match result {
            Ok(proof) => return Ok(proof),
            Err(Interrupted) if slice == PROBE => self.add(rank + 1, job, FIRST_SLICE),
            Err(Interrupted) => {
                let later = self.demotion(job, slice);
                self.add(rank + later, job, slice.saturating_mul(GROWTH));
            }
        }
        Ok(None)
    }

    /// How many ranks later a job that has run out comes back.
    fn demotion(&mut self, job: Job, slice: u64) -> u32 {
        let is_favoured = match job {
            // It follows only calls that are in step, so its shapes seldom run away.
            Job::Explore(plan) => {
                plan.recursion == Recursion::EveryCall && slice <= FIRST_SLICE * GROWTH
            }
            Job::Solve(number, source) => self.problems[number].as_mut().is_some_and(|attempt| {
                attempt.problem.is_promising(source) && !replace(&mut attempt.was_favoured, true)
            }),
        };
        if is_favoured {
            SLIGHT_DEMOTION
        } else {
            DEMOTION
        }
    }

    fn explore(&mut self, solver: &mut Solver, plan: Plan, rank: u32) -> Result<(), Interrupted> {
        solver.contradictions = self.certify.then(Default::default);
        let code = self
            .backwards
            .filter(|_| plan.backwards)
            .unwrap_or(self.code);
        let system = match shapes::clauses(
            code,
            solver,
            &mut self.library,
            plan,
            self.question,
            &self.start,
        ) {
            Ok(system) => system,
            Err(Failure::NewRecursion) => return self.explore(solver, plan, rank),
            Err(Failure::Unbounded) => return Ok(()),
            Err(Failure::Interrupted) => return Err(Interrupted),
        };
        if self.seen.insert(FxBuildHasher.hash_one(&system.clauses)) {
            tracing::debug!(
                problem = self.problems.len(),
                predicates = system.predicates.len(),
                clauses = system.clauses.len()
            );
            let pruned = Vec::from_iter(solver.contradictions.take().into_iter().flatten());
            let (sources, problem) = (sources(&system, plan), Problem::new(system));
            let keyed = problem.with_keys().map(|keyed| (keyed, vec![FOR_KEYS]));
            for (problem, sources) in [(problem, sources)].into_iter().chain(keyed) {
                let (number, pruned) = (self.problems.len(), pruned.clone());
                self.problems.push(Some(Attempt {
                    plan,
                    problem,
                    pruned,
                    was_favoured: false,
                }));
                for (later, source) in sources {
                    self.add(rank + later, Job::Solve(number, source), FIRST_SLICE);
                }
            }
        }
        Ok(())
    }

    fn solve(
        &mut self,
        solver: &mut Solver,
        number: usize,
        source: Source,
        (rank, slice): (u32, u64),
    ) -> Result<Option<Proof>, Interrupted> {
        let Some(Attempt {
            plan,
            problem,
            pruned,
            ..
        }) = &mut self.problems[number]
        else {
            return Ok(None);
        };
        // Z3 is slow on products, so they wait for a job's second slice, or for the check.
        solver.asks_products = slice > FIRST_SLICE;
        let theory = &mut self.library.theory;
        match problem.solve(&mut Checker { solver, theory }, source)? {
            Finding::Safe(invariants) => {
                // Having come this far, the check gets a double slice of its own.
                solver.budget = self.budget.slice(slice.saturating_mul(2));
                solver.asks_products = true;
                let (system, trim) = (&problem.system, source != Source::Equations);
                // All plans share the lemmas, which may rest on any function being total.
                let has_names = plan.symbols || source == Source::Functions;
                let totality = if has_names {
                    &self.library.totality[..]
                } else {
                    &[]
                };
                let checker = &mut Checker { solver, theory };
                if let Some(solution) = Solution::check(checker, system, invariants, totality, trim)
                {
                    let mut proof =
                        explain(*plan, source, system, &solution, &self.library, solver);
                    if has_names {
                        pruned.extend_from_slice(&self.library.pruned);
                    }
                    let is_horn = solution.steps.is_empty();
                    proof.certificate = self.certify.then(|| Certificate {
                        obligations: certificate(
                            &proof,
                            system,
                            &solution,
                            &self.library.theory,
                            pruned,
                        ),
                        clauses: is_horn
                            .then(|| horn::script(system, Some(&solution.termination.goals))),
                    });
                    return Ok(Some(proof));
                }
                solver.budget.check()?;
            }
            Finding::Nothing
                if solver.passed_on_products && matches!(source, Source::Polynomials(_)) =>
            {
                return Err(Interrupted);
            }
            Finding::Nothing => {}
            Finding::Unsafe => {
                // The terms may really part, and then only completion can help.
                let plan = *plan;
                if !plan.completion && plan.discipline.allows_completion(self.question) {
                    self.add(
                        rank.saturating_sub(1),
                        Job::Explore(Plan {
                            completion: true,
                            ..plan
                        }),
                        FIRST_SLICE,
                    );
                }
                self.problems[number] = None;
            }
        }
        Ok(None)
    }
}

fn sources(system: &System, plan: Plan) -> Vec<(u32, Source)> {
    if !calls_in(system.atoms()).is_empty() {
        return SOURCES_FOR_CALLS.into();
    }
    let mut params = system
        .predicates
        .iter()
        .flat_map(|predicate| &predicate.params);
    let has_data = params.any(|param| param.sort().is_recursive());
    // Where a recursion is cut, the plan with symbols has the same clauses or better ones.
    let is_cut = |predicate: &Predicate| matches!(predicate.role, Role::Loop | Role::Entry);
    let has_data = has_data && (plan.symbols || !system.predicates.iter().any(is_cut));
    SOURCES
        .into_iter()
        .chain(has_data.then_some(FOR_DATA))
        .collect()
}
