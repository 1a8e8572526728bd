//! The steps of a proof: queries without quantifiers, which Z3 checks and a certificate repeats.

use std::collections::BTreeSet;

use super::claim::Claim;
use crate::logic::{Atom, Cond, Function, Measure, Printer, Solver, Subst, Term, atoms_of};

/// A step's place among the [`Steps`]. A step rests only on earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StepId(usize);

/// Why an instance holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Definition(Function),
    Lemma(StepId),
    /// It is the step's own claim, on the condition that the measure is smaller.
    Hypothesis,
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub source: Source,
    pub formula: Cond,
}

impl Instance {
    /// One case of a definition, on these arguments.
    pub fn of_definition(function: Function, case: usize, args: &[Term]) -> Self {
        let case = &function.cases()[case];
        let equation = Cond::equal(&function.call(), &case.result);
        let law = Cond::all(case.guards.iter().copied()).implies(equation);
        Self {
            source: Source::Definition(function),
            formula: function.binding(args).cond(law),
        }
    }

    /// The claim on other values, provided that the measure is smaller there.
    pub(super) fn of_hypothesis(claim: &Claim, measure: &Measure, values: &mut Subst) -> Self {
        let falls = measure.falls_to(&measure.substitute(values));
        Self {
            source: Source::Hypothesis,
            formula: falls.implies(values.cond(claim.formula())),
        }
    }
}

/// The instances contradict what the claim denies, whatever the defined functions are.
#[derive(Clone, Debug)]
pub struct Step {
    pub claim: Claim,
    pub instances: Vec<Instance>,
    /// What the hypotheses go by, if there are any.
    pub measure: Option<Measure>,
    /// Whether a solver has shown that. Until then, it is only the search's word.
    pub(super) is_checked: bool,
    /// Whether it holds with an unknown for each product, which spares solvers a search.
    pub is_linear: bool,
}

impl Step {
    pub(super) fn new(claim: Claim, instances: Vec<Instance>, measure: Option<Measure>) -> Self {
        Self {
            claim,
            instances,
            measure,
            is_checked: false,
            is_linear: false,
        }
    }

    /// What it denies and its instances, as a solver gets them.
    pub fn query(&self) -> [Vec<Cond>; 2] {
        let instances = self.instances.iter().map(|instance| instance.formula);
        let query = [self.claim.denied.clone(), instances.collect()];
        let products = self.products().into_iter().filter(|_| self.is_linear);
        let mut unknowns = Subst::stand_ins(products);
        query.map(|conds| unknowns.conds(&conds))
    }

    fn products(&self) -> Vec<Atom> {
        let instances = self
            .instances
            .iter()
            .map(|instance| instance.formula.atom());
        let mut atoms = atoms_of(self.claim.atoms().chain(instances));
        atoms.retain(|atom| atom.node().is_non_linear());
        atoms
    }

    /// Has a solver check it, and keeps only the instances that it needs.
    fn check(&mut self, solver: &mut Solver) -> Option<()> {
        // Algebra, and the mere use of a lemma, need not wait for Z3.
        self.is_linear = false;
        if self.instances.len() <= 1 && Solver::plainly_refutes(&self.query().concat()) {
            return Some(());
        }
        let tries = if self.products().is_empty() {
            &[false][..]
        } else {
            &[true, false]
        };
        let core = tries.iter().find_map(|&is_linear| {
            self.is_linear = is_linear;
            let [denied, instances] = self.query();
            solver.core(&denied, &instances)
        })?;
        self.instances = core.iter().map(|&at| self.instances[at].clone()).collect();
        Some(())
    }

    /// How it goes, in the claim's own names.
    pub fn method(&self) -> String {
        let inducts = |instance: &Instance| instance.source == Source::Hypothesis;
        let Some(measure) = self
            .measure
            .as_ref()
            .filter(|_| self.instances.iter().any(inducts))
        else {
            return "by cases".into();
        };
        let names = self.claim.names();
        let name = |var| names.get(&var).cloned().unwrap_or_default();
        format!("by induction on {}", Printer::new(&name).measure(measure))
    }
}

#[derive(Default)]
pub struct Steps(Vec<Step>);

impl Steps {
    pub fn add(&mut self, step: Step) -> StepId {
        self.0.push(step);
        StepId(self.0.len() - 1)
    }

    pub fn get(&self, id: StepId) -> &Step {
        &self.0[id.0]
    }

    /// Checks the steps and all that they rest on, and returns those, the earliest first. Each keeps
    /// only the instances that it needs. `None` if one could not be checked.
    pub fn confirm(&mut self, solver: &mut Solver, roots: &[StepId]) -> Option<Vec<StepId>> {
        let (mut waiting, mut needed) = (roots.to_vec(), BTreeSet::new());
        while let Some(id) = waiting.pop() {
            if !needed.insert(id) {
                continue;
            }
            let step = &mut self.0[id.0];
            step.is_checked = step.is_checked || step.check(solver).is_some();
            if !step.is_checked {
                tracing::debug!(claim = step.claim.text(), "Z3 did not confirm a step");
                return None;
            }
            for instance in &step.instances {
                if let Source::Lemma(lemma) = instance.source {
                    waiting.push(lemma);
                }
            }
        }
        Some(needed.into_iter().collect())
    }
}
