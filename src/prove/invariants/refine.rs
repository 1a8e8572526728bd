//! Mines facts for each predicate, and again wherever a test of a clause leads to a point that breaks one.
//!
//! So a predicate that no run reaches gets facts too, and an accident of few points gives way to
//! the fact that it hid.

use std::collections::BTreeSet;
use std::iter::zip;

use indexmap::IndexSet;

use super::check::{Checker, Invariant, denials, strengthened};
use super::hull::Hull;
use super::infer::infer;
use super::mine::{Terms, mine};
use super::templates::{Template, templates};
use super::{Samples, Source};
use crate::limits::{Budget, Interrupted};
use crate::logic::{Atom, Cond, Function, Model, Solver, Sort, Term};
use crate::prove::clauses::System;

/// The times that one predicate is mined again. After that, facts are only dropped.
const MOST_ROUNDS: usize = 8;
/// The points that are taken for a fact that is broken, and for the clause as a whole.
const POINTS_PER_FACT: usize = 3;
const POINTS_PER_CLAUSE: usize = 12;

/// It keeps its work when it is interrupted.
pub struct Miner {
    /// Linear invariants that are inductive already.
    pub base: Vec<Invariant>,
    pub facts: Vec<Vec<Cond>>,
    templates: Vec<Template>,
    functions: IndexSet<Function>,
    operators: usize,
    samples: Samples,
    /// How often each predicate has been mined again.
    rounds: Vec<usize>,
    /// The predicates whose facts are yet to be tested.
    due: BTreeSet<usize>,
}

impl Miner {
    /// Linear facts come from the source, and the others have up to so many operators.
    pub fn new(
        solver: &Solver,
        system: &System,
        samples: Samples,
        (linear, operators): (Source, usize),
    ) -> Result<Self, Interrupted> {
        let templates = templates(system, linear, &samples, &solver.budget);
        let base = infer(
            &mut solver.without_products(),
            system,
            &templates,
            &samples,
            false,
        )?;
        Ok(Self {
            base: base.unwrap_or_default(),
            facts: Vec::new(),
            templates,
            functions: Function::reached_from(system.atoms()),
            operators,
            rounds: vec![0; samples.len()],
            due: (0..samples.len()).collect(),
            samples,
        })
    }

    /// Finds facts for each predicate that hold at its points, and at those that the tests add.
    pub fn run(&mut self, checker: &mut Checker, system: &System) -> Result<(), Interrupted> {
        let (budget, relevant) = (checker.solver.budget.clone(), system.relevant());
        for (predicate, is_relevant) in relevant.into_iter().enumerate().skip(self.facts.len()) {
            let mined = is_relevant.then(|| self.mine(&budget, system, predicate));
            self.facts.push(mined.transpose()?.unwrap_or_default());
        }
        // The earliest first, so that a predicate has mostly settled before others build on it.
        while let Some(&predicate) = self.due.first() {
            let (old, points) = (
                &self.facts[predicate],
                self.new_points(checker, system, predicate)?,
            );
            let holds = |fact: &Cond| points.iter().all(|point| point.cond(*fact) != Some(false));
            if old.iter().all(holds) {
                self.due.remove(&predicate);
                continue;
            }
            let mut facts = IndexSet::<Cond>::from_iter(old.iter().copied().filter(holds));
            self.samples[predicate].extend(points);
            if self.rounds[predicate] < MOST_ROUNDS {
                facts.extend(self.mine(&budget, system, predicate)?);
                self.rounds[predicate] += 1;
            }
            self.facts[predicate] = facts.into_iter().collect();
            let users = system.clauses.iter().filter(|it| it.rests_on(predicate));
            self.due
                .extend(users.filter_map(|clause| Some(clause.edge()?.1)));
        }
        Ok(())
    }

    /// Points of the predicate, from the clauses that a test shows to break one of its facts.
    fn new_points(
        &self,
        checker: &mut Checker,
        system: &System,
        predicate: usize,
    ) -> Result<Vec<Model>, Interrupted> {
        let (invariants, mut rows) = (strengthened(&self.base, &self.facts), IndexSet::new());
        for clause in &system.clauses {
            let Some(head) = clause.head.as_ref().filter(|it| it.predicate == predicate) else {
                continue;
            };
            checker.solver.budget.check()?;
            let mut breaking = |facts: &[Cond], most| {
                let denials = denials(system, clause, &invariants, facts);
                let examples =
                    |denied: &Vec<Cond>| checker.theory.examples(denied, &head.args, most);
                Vec::from_iter(denials.iter().flat_map(examples))
            };
            let broken = breaking(&self.facts[predicate], POINTS_PER_FACT);
            if !broken.is_empty() {
                rows.extend(broken);
                rows.extend(breaking(&[Cond::FALSE], POINTS_PER_CLAUSE));
            }
        }
        let params = &system.predicates[predicate].params;
        let point = |row: Vec<Term>| zip(params.iter().copied(), row).collect();
        Ok(rows.into_iter().map(point).collect())
    }

    fn mine(
        &self,
        budget: &Budget,
        system: &System,
        predicate: usize,
    ) -> Result<Vec<Cond>, Interrupted> {
        let (params, points) = (
            &system.predicates[predicate].params,
            &self.samples[predicate],
        );
        // A linear fact that is not inductive alone may be so beside the others.
        let Some(linear) = Hull::facts_at(&self.templates[predicate], points) else {
            return Ok(vec![Cond::FALSE]);
        };
        let terms = Terms {
            functions: &self.functions,
            operators: self.operators,
        };
        let mut facts = IndexSet::<Cond>::from_iter(mine(budget, terms, params, points)?);
        facts.extend(linear.into_iter().chain(signs(params, points)));
        let known = self.base[predicate].formula().conjuncts();
        facts.retain(|fact| !known.contains(fact));
        Ok(facts.into_iter().collect())
    }
}

/// That an integer is not negative, which is the bound that is most often needed.
fn signs(params: &[Atom], points: &[Model]) -> impl Iterator<Item = Cond> {
    let integers = params.iter().filter(|param| param.sort() == Sort::Int);
    let signs = integers.map(|&param| Cond::non_negative(&param.into()));
    signs.filter(|&sign| points.iter().all(|point| point.satisfies(&[sign])))
}
