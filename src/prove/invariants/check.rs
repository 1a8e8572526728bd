//! Checks invariants against one clause at a time, with plain satisfiability queries.

use crate::induct::{Effort, StepId, Theory};
use crate::limits::Interrupted;
use crate::logic::{Answer, Cond, Model, Path, Solved, Solver, Subst, Term, calls_in};
use crate::prove::clauses::{Clause, System};

/// One disjunct of an invariant. The guard tells which disjunct a state has to satisfy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    pub guard: Cond,
    pub facts: Vec<Cond>,
}

/// A formula over a predicate's parameters. Without regions, it is false.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Invariant(pub Vec<Region>);

impl Invariant {
    pub fn of(facts: Vec<Cond>) -> Self {
        Self(vec![Region {
            guard: Cond::TRUE,
            facts,
        }])
    }

    pub fn formula(&self) -> Cond {
        Cond::any(
            self.0
                .iter()
                .map(|region| Cond::all(region.facts.iter().copied().chain([region.guard]))),
        )
    }
}

/// Each invariant with some more facts.
pub fn strengthened(invariants: &[Invariant], facts: &[Vec<Cond>]) -> Vec<Invariant> {
    let mut invariants = invariants.to_vec();
    for (invariant, facts) in invariants.iter_mut().zip(facts) {
        for region in &mut invariant.0 {
            region.facts.extend(facts);
        }
    }
    invariants
}

/// A way in which a clause may fail to hold.
pub struct Breach {
    /// The fact that may fail, with its region. `None` if no region may apply at all.
    pub fact: Option<(usize, Cond)>,
    /// Values of the head's parameters at which it does fail, if the solver found any.
    pub point: Option<Model>,
}

/// A solver, and a theory for the clauses that mention functions.
pub struct Checker<'a> {
    pub solver: &'a mut Solver,
    pub theory: &'a mut Theory,
}

impl Checker<'_> {
    /// Whether the clause was shown to hold under the invariants.
    pub fn holds(&mut self, system: &System, clause: &Clause, invariants: &[Invariant]) -> bool {
        self.justify(system, clause, invariants).is_some()
    }

    /// The steps, as yet unconfirmed, that make the clause hold. It needs none if it has no calls.
    pub fn justify(
        &mut self,
        system: &System,
        clause: &Clause,
        invariants: &[Invariant],
    ) -> Option<Vec<StepId>> {
        let regions = clause
            .applications()
            .flat_map(|each| &invariants[each.predicate].0);
        let facts = regions
            .flat_map(|region| &region.facts)
            .map(|fact| fact.atom());
        if calls_in(clause.atoms().chain(facts)).is_empty() {
            return breaches(self.solver, system, clause, invariants, true)
                .is_empty()
                .then(Vec::new);
        }
        let head = clause
            .head
            .as_ref()
            .map_or(Cond::FALSE, |head| invariants[head.predicate].formula());
        let refute = |denied: &Vec<Cond>| {
            self.theory
                .refute(self.solver, denied, Effort::Direct)
                .ok()?
        };
        denials(system, clause, invariants, &head.conjuncts())
            .iter()
            .map(refute)
            .collect()
    }

    /// Whether the theory refutes the conditions, within one of so many parts of the steps left.
    pub fn refutes_within(
        &mut self,
        denied: &[Cond],
        effort: Effort,
        parts: u64,
    ) -> Result<bool, Interrupted> {
        let budget = &self.solver.budget;
        let mut solver = Solver::new(budget.slice(budget.steps_left() / parts));
        solver.query_steps = self.solver.query_steps;
        Ok(self.theory.refute(&mut solver, denied, effort)?.is_some())
    }
}

/// The ways in which the clause's premises could hold while one of some facts about its head fails.
pub fn denials(
    system: &System,
    clause: &Clause,
    invariants: &[Invariant],
    facts: &[Cond],
) -> Vec<Vec<Cond>> {
    let mut binding = clause
        .head
        .as_ref()
        .map(|head| system.binding(head))
        .unwrap_or_default();
    let facts = binding.conds(facts);
    let deny = |premise: Vec<Cond>| {
        Vec::from_iter(
            facts
                .iter()
                .map(|&fact| [&premise[..], &(!fact).conjuncts()].concat()),
        )
    };
    premises(system, clause, invariants)
        .into_iter()
        .flat_map(deny)
        .collect()
}

/// Empty only if the clause was shown to hold. With `first`, stops at one breach.
pub fn breaches(
    solver: &mut Solver,
    system: &System,
    clause: &Clause,
    invariants: &[Invariant],
    first: bool,
) -> Vec<Breach> {
    let head = clause.head.as_ref();
    let regions = head.map_or(&[][..], |head| &invariants[head.predicate].0);
    if matches!(regions, [Region { guard: Cond::TRUE, facts }] if facts.is_empty()) {
        return Vec::new();
    }
    for premise in premises(system, clause, invariants) {
        let Solved { mut subst, rest } = Solved::new(premise);
        let params = head.map_or(&[][..], |head| &system.predicates[head.predicate].params);
        let args: Vec<Term> = clause.results().map(|arg| subst.term(arg)).collect();
        let mut binding: Subst = params.iter().copied().zip(args.iter().cloned()).collect();
        let point = |path: &Path| {
            let value = |(&param, arg)| Some((param, path.model()?.value(arg)?));
            params.iter().zip(&args).map(value).collect()
        };
        let path = match solver.decide(&rest) {
            Answer::Unsat => continue,
            Answer::Sat(model) => Path::new(rest, Some(model)),
            Answer::Unknown => Path::new(rest, None),
        };

        let covered = binding.cond(Cond::any(regions.iter().map(|region| region.guard)));
        if let Some(outside) = solver.assume(&path, !covered) {
            return vec![Breach {
                fact: None,
                point: point(&outside),
            }];
        }
        let mut breaches: Vec<Breach> = Vec::new();
        for (number, region) in regions.iter().enumerate() {
            let Some(inside) = solver.assume(&path, binding.cond(region.guard)) else {
                continue;
            };
            for &fact in &region.facts {
                let known = |point: &Model| point.cond(fact) == Some(false);
                if breaches
                    .iter()
                    .any(|breach| breach.point.as_ref().is_some_and(known))
                {
                    continue;
                }
                if let Some(counterexample) = solver.refute(&inside, binding.cond(fact)) {
                    breaches.push(Breach {
                        fact: Some((number, fact)),
                        point: point(&counterexample),
                    });
                    if first {
                        return breaches;
                    }
                }
            }
        }
        if !breaches.is_empty() {
            return breaches;
        }
    }
    Vec::new()
}

/// The clause's premises, once for each choice of regions in its body.
fn premises(system: &System, clause: &Clause, invariants: &[Invariant]) -> Vec<Vec<Cond>> {
    let mut premises = vec![clause.constraint.clone()];
    for application in &clause.body {
        let mut binding = system.binding(application);
        let mut extended = Vec::new();
        for region in &invariants[application.predicate].0 {
            let conds: Vec<Cond> = region
                .facts
                .iter()
                .chain([&region.guard])
                .flat_map(|&cond| binding.cond(cond).conjuncts())
                .collect();
            let compatible = |premise: &&Vec<Cond>| {
                conds
                    .iter()
                    .all(|&cond| cond != Cond::FALSE && !premise.contains(&!cond))
            };
            extended.extend(
                premises
                    .iter()
                    .filter(compatible)
                    .map(|premise| [&premise[..], &conds].concat()),
            );
        }
        premises = extended;
    }
    premises
}
