//! Goes through a system's families, those that are quickest to tell first.

use std::collections::BTreeMap;
use std::rc::Rc;

use dashu_int::IBig;

use super::members::Family;
use super::optimum::{Least, least};
use super::rounds::repeat;
use super::system::{LENGTH, System, Target, WEIGHT};
use crate::logic::{Answer, Cond, Model, Solver, Term, abs};

/// The number of actions, then the weight.
pub type Size = (IBig, IBig);

/// A block whose inner counts were chosen at will is seldom of use, and waits this much longer.
const ARBITRARY_DELAY: usize = 2;
/// What a family costs besides its work on terms.
const FAMILY_STEPS: u64 = 10;
/// More than these would crowd the memory.
const MOST_FAMILIES: usize = 100_000;

pub struct Search<'a> {
    system: System<'a>,
    /// By depth, which is about the number of their stretches, and then in the order found.
    waiting: BTreeMap<(usize, usize), Family>,
    found: usize,
}

impl<'a> Search<'a> {
    pub fn new(system: System<'a>) -> Self {
        Self {
            system,
            waiting: BTreeMap::from([((0, 0), Family::start())]),
            found: 0,
        }
    }

    pub fn has_ended(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Finds the moves that the next family needs. If the budget ends first, they are kept as far as
    /// they go only if that was the `last` try. Tells whether they are there.
    pub fn explore(&mut self, solver: &mut Solver, last: bool) -> bool {
        let Some(Target::Node(node)) = self.waiting.values().next().map(|it| it.at) else {
            return true;
        };
        if self.system.nodes[node].edges.is_none() {
            self.system.explore(solver, node);
            self.system.nodes[node]
                .edges
                .take_if(|_| !last && solver.budget.check().is_err());
        }
        self.system.nodes[node].edges.is_some()
    }

    /// Takes the next family, and queues those that go on from it in at most so many actions.
    pub fn next(&mut self, solver: &mut Solver, longest: Option<&IBig>) -> Option<Rc<Family>> {
        let ((depth, _), family) = self.waiting.pop_first()?;
        let family = Rc::new(family);
        let Target::Node(node) = family.at else {
            return Some(family);
        };
        let is_short = |longest: &IBig| Cond::less(&family.state[LENGTH], &longest.clone().into());
        if longest.is_some_and(|it| solver.assume(&family.path, is_short(it)).is_none()) {
            return Some(family);
        }
        let mut next = Vec::new();
        for edge in self.system.nodes[node].edges.iter().flatten() {
            solver.budget.charge(FAMILY_STEPS);
            if solver.budget.check().is_err() {
                break;
            }
            let taken = (edge.to != Target::Unknown).then(|| family.take(solver, edge));
            let Some(taken) = taken.flatten() else {
                continue;
            };
            let Target::Node(to) = edge.to else {
                next.push((0, taken));
                continue;
            };
            if taken.stutters() {
                continue;
            }
            let (repeated, rest) = repeat(solver, taken, &self.system.nodes[to].state);
            for it in repeated {
                // A long round counts for less than its stretches, but always for something.
                let saved = it.length / 2;
                let delay = if it.is_arbitrary {
                    ARBITRARY_DELAY + saved
                } else {
                    0
                };
                next.push(((depth + 1 + delay).saturating_sub(saved), it.family));
            }
            next.extend(rest.map(|rest| (depth + 1, rest)));
        }
        for (depth, family) in next
            .into_iter()
            .take(MOST_FAMILIES.saturating_sub(self.found))
        {
            self.found += 1;
            self.waiting.insert((depth, self.found), family);
        }
        Some(family)
    }
}

/// The counts and values of the family's smallest trace that was found, if it is smaller than `best`.
pub fn smallest(solver: &mut Solver, family: &Family, best: Option<&Size>) -> Option<Model> {
    let (length, weight) = (&family.state[LENGTH], &family.state[WEIGHT]);
    let mut path = family.path.clone();
    if let Some((longest, _)) = best {
        path = solver.assume(&path, Cond::at_most(length, &longest.clone().into()))?;
    }
    let mut conds = path.conds().to_vec();
    let from = |model| Least {
        bound: IBig::ZERO,
        model,
    };
    let mut model = least(solver, &conds, length, from(path.model()?.clone()))?.model;
    let shortest = model.number(length)?;
    conds.push(Cond::equal(length, &shortest.clone().into()));
    for &(input, size) in family.links().flat_map(|link| &link.inputs) {
        conds.extend(bounds_size(&input.into(), &size.into()));
        model.extend([(size, abs(&model.number(&input.into())?).into())]);
    }
    if let Some((_, lightest)) = best.filter(|best| best.0 == shortest) {
        conds.push(Cond::less(weight, &lightest.clone().into()));
        let Answer::Sat(lighter) = solver.decide(&conds) else {
            return None;
        };
        model = lighter;
    }
    Some(least(solver, &conds, weight, from(model))?.model)
}

/// That `size` is at least the absolute value of `input`.
pub fn bounds_size(input: &Term, size: &Term) -> [Cond; 2] {
    [Cond::at_most(input, size), Cond::at_most(&-input, size)]
}
