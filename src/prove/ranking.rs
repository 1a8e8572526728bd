//! Lexicographic ranking functions, for the recursions that one side runs on its own.

use dashu_int::IBig;

use super::clauses::{Application, Clause, Slot, System, cycles};
use super::invariants::{Checker, Invariant, inverse};
use crate::logic::{Cond, Subst, Term};
use crate::model::Side;

/// Each measure costs two queries for each step, and the likely ones come first.
const MOST_CANDIDATES: usize = 40;

/// A linear function of slots, in which data counts by its size. Going by labels lets one function
/// serve several predicates.
#[derive(Clone, PartialEq, Eq)]
pub struct Measure {
    pub offset: IBig,
    pub parts: Vec<(String, IBig)>,
}

#[derive(Default)]
pub struct Termination {
    /// Each measure, with a predicate at which it falls. Those of one recursion come in order.
    pub measures: Vec<(usize, Measure)>,
    /// Goals that say a measure grows, or fails to fall where it should.
    pub goals: Vec<Clause>,
}

impl Measure {
    fn at(&self, system: &System, application: &Application) -> Option<Term> {
        let slots = &system.predicates[application.predicate].slots;
        let mut sum = Term::from(self.offset.clone());
        for (label, k) in &self.parts {
            let slot = slots.iter().find(|slot| slot.label == *label)?;
            sum = sum.plus(k, &slot.value.measure());
        }
        Some(system.binding(application).term(&sum))
    }

    /// The goals that the step makes the measure grow, and that it does not make it fall from
    /// zero or above.
    fn goals(&self, system: &System, step: &Clause) -> Option<[Clause; 2]> {
        let (before, after) = (
            self.at(system, step.body.first()?)?,
            self.at(system, step.head.as_ref()?)?,
        );
        let falls = Cond::all([Cond::less(&after, &before), Cond::non_negative(&before)]);
        let goal = |cond: Cond| Clause {
            body: step.body.clone(),
            constraint: [&step.constraint[..], &[cond]].concat(),
            head: None,
            alone: None,
        };
        Some([goal(Cond::less(&before, &after)), goal(!falls)])
    }
}

/// Shows that neither side can run alone for ever.
pub fn rank(
    checker: &mut Checker,
    system: &System,
    invariants: &[Invariant],
) -> Option<Termination> {
    let mut termination = Termination::default();
    for side in Side::BOTH {
        let mut steps = system.lone_steps(side);
        if cycles(&steps).is_empty() {
            continue;
        }
        steps.retain(|step| {
            let never = Clause {
                head: None,
                alone: None,
                ..Clause::clone(step)
            };
            let impossible = checker.holds(system, &never, invariants);
            termination.goals.extend(impossible.then_some(never));
            !impossible
        });
        let mut components = cycles(&steps);
        while let Some(steps) = components.pop() {
            let attempt = |measure| {
                try_measure(
                    checker,
                    system,
                    invariants,
                    &steps,
                    measure,
                    &mut termination,
                )
            };
            let rest = candidates(system, &steps).into_iter().find_map(attempt)?;
            components.extend(cycles(&rest));
        }
    }
    Some(termination)
}

/// If no step makes the measure grow and some make it fall, returns the others.
fn try_measure<'a>(
    checker: &mut Checker,
    system: &System,
    invariants: &[Invariant],
    steps: &[&'a Clause],
    measure: Measure,
    termination: &mut Termination,
) -> Option<Vec<&'a Clause>> {
    let (mut goals, mut rest, mut falls_at) = (Vec::new(), Vec::new(), None);
    for &step in steps {
        let [grows, stays] = measure.goals(system, step)?;
        if checker.holds(system, &stays, invariants) {
            goals.push(stays);
            falls_at = step.edge();
        } else if checker.holds(system, &grows, invariants) {
            goals.push(grows);
            rest.push(step);
        } else {
            return None;
        }
    }
    termination.measures.push((falls_at?.0, measure));
    termination.goals.extend(goals);
    Some(rest)
}

/// What the steps test to be above zero or other than zero, and the data that they take apart.
/// Then sums of two such.
fn candidates(system: &System, steps: &[&Clause]) -> Vec<Measure> {
    let mut measures: Vec<Measure> = Vec::new();
    for (step, source) in steps
        .iter()
        .filter_map(|step| Some((step, step.body.first()?)))
    {
        let images = inverse(system, source);
        let mut renaming: Subst = images.clone().into_iter().collect();
        let slots = &system.predicates[source.predicate].slots;
        for &cond in step
            .constraint
            .iter()
            .filter(|cond| cond.vars().iter().all(|var| images.contains_key(var)))
        {
            let nonzero = (!cond)
                .as_equation()
                .into_iter()
                .flat_map(|term| [-&term, term]);
            let size = cond.tested().map(|(_, data)| data.measure());
            for term in cond.as_inequality().into_iter().chain(nonzero).chain(size) {
                let term = renaming.term(&term);
                let part = |(atom, k): &(_, IBig)| {
                    let measures = |slot: &&Slot| slot.value.measure().as_atom() == Some(*atom);
                    Some((slots.iter().find(measures)?.label.clone(), k.clone()))
                };
                let parts: Option<_> = term.parts().iter().map(part).collect();
                let offset = term.offset().clone();
                let measure = parts.map(|parts| Measure { offset, parts });
                if let Some(measure) = measure.filter(|measure| !measures.contains(measure)) {
                    measures.push(measure);
                }
            }
        }
    }
    let sum = |a: &Measure, b: &Measure| Measure {
        offset: &a.offset + &b.offset,
        parts: [&a.parts[..], &b.parts].concat(),
    };
    let sums: Vec<Measure> = measures
        .iter()
        .enumerate()
        .flat_map(|(at, a)| measures[..at].iter().map(move |b| sum(a, b)))
        .take(MOST_CANDIDATES)
        .collect();
    measures.extend(sums);
    measures.truncate(MOST_CANDIDATES);
    measures
}
