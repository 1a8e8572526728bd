//! Finds the cycles at the end of a family, and lets them repeat.

use std::iter::zip;
use std::rc::Rc;

use dashu_int::IBig;

use super::cycle::Cycle;
use super::members::{Family, Link};
use super::moves::Move;
use super::optimum::lowest;
use super::stretch::{Stretch, binding};
use super::system::COUNTERS;
use super::variables::terms;
use crate::logic::{Atom, Cond, Model, Solver, Sort, Subst, Term};

/// The most stretches in a round.
const LONGEST_ROUND: usize = 8;
/// Fewer rounds than this are better taken one by one.
const FEWEST_ROUNDS: i64 = 3;
/// The most unknowns of a round that are tried at their extremes.
const MOST_CHOICES: usize = 3;
/// The most cases of one family that each get a cycle of their own.
const MOST_CASES: usize = 3;

/// A family that repeats the last stretches of another.
pub struct Repeated {
    pub family: Family,
    /// How many stretches its round has.
    pub length: usize,
    /// Whether its round has a block whose count was chosen among many.
    pub is_arbitrary: bool,
}

/// The families that repeat this one's last stretches, and the part of it whose states neither those
/// nor the earlier ones have, if any.
pub fn repeat(
    solver: &mut Solver,
    mut family: Family,
    state: &[Atom],
) -> (Vec<Repeated>, Option<Family>) {
    let mut found = Vec::new();
    for _ in 0..MOST_CASES {
        let Some(covered) = repeat_sample(solver, &family, state, &mut found) else {
            break;
        };
        if family.narrow(solver, !covered).is_none() {
            return (found, None);
        }
    }
    (found, Some(family))
}

/// Adds the families for the cycles that the model's trace ends in, up to one that has all of this
/// family's states wherever some condition holds. That is then given.
fn repeat_sample(
    solver: &mut Solver,
    family: &Family,
    state: &[Atom],
    found: &mut Vec<Repeated>,
) -> Option<Cond> {
    let links = Vec::from_iter(family.links().take(LONGEST_ROUND));
    for length in 1..=links.len() {
        let (links, before) = (&links[..length], &links[length - 1].before);
        if before.at != family.at || length == 1 && links[0].cycle.is_some() {
            continue;
        }
        let round = Round::new(links, state);
        if let Some(model) = family.path.model()
            && let Some(hugging) = round.hugging(before, links, model)
            && let Some((round, cycle)) = hugging.repeatable(before, links, model)
            && is_new(before, &cycle)
        {
            found.extend(
                worthwhile(solver, before, &round, cycle).map(|family| Repeated {
                    family,
                    length,
                    is_arbitrary: false,
                }),
            );
        }
        let free = round.choices(family, links);
        let is_arbitrary = free.iter().any(|var| family.open_counts.contains(var));
        for model in choose(solver, family, &free) {
            let Some((round, cycle)) = round.repeatable(before, links, &model) else {
                continue;
            };
            let entry = binding(state, &before.state).cond(Cond::all(cycle.entry.clone()));
            let is_whole = free.is_empty() && cycle.is_closed() && model.cond(entry) == Some(true);
            if is_new(before, &cycle) {
                let Some(family) = worthwhile(solver, before, &round, cycle) else {
                    continue;
                };
                found.extend((!family.stutters()).then_some(Repeated {
                    family,
                    length,
                    is_arbitrary,
                }));
            }
            if is_whole {
                return Some(entry);
            }
        }
    }
    None
}

/// Whether the family does not end in a block of this cycle already.
fn is_new(family: &Family, cycle: &Cycle) -> bool {
    family
        .last
        .as_ref()
        .is_none_or(|link| link.cycle.as_ref() != Some(cycle))
}

fn worthwhile(
    solver: &mut Solver,
    before: &Rc<Family>,
    round: &Stretch<Move>,
    cycle: Cycle,
) -> Option<Family> {
    let several = Cond::all(cycle.guard(&FEWEST_ROUNDS.into()));
    let several = binding(&round.params, &before.state).cond(several);
    solver.assume(&before.path, several)?;
    before.repeat(solver, round, cycle)
}

/// The family's model, and those in which one of the variables is as small or as large as can be.
fn choose(solver: &mut Solver, family: &Family, vars: &[Atom]) -> Vec<Model> {
    let mut models = Vec::from_iter(family.path.model().cloned());
    let ends = vars.iter().take(MOST_CHOICES).map(|&var| Term::from(var));
    for term in ends.flat_map(|var| [-&var, var]) {
        let least =
            (models.first()).and_then(|usual| lowest(solver, family.path.conds(), &term, usual));
        let values = |model: &Model| Vec::from_iter(terms(vars).iter().map(|var| model.value(var)));
        let is_new = |new: &Model| models.iter().all(|old| values(old) != values(new));
        let new = least.map(|least| least.model).filter(is_new);
        models.extend(new);
    }
    models
}

/// Some stretches in a row, from a general state.
struct Round {
    stretch: Stretch<Move>,
    /// Each of O's integers, in terms of the state where the guard says, and the variable for its size.
    inputs: Vec<(Term, Atom)>,
}

impl Round {
    /// The links are given last first.
    fn new(links: &[&Link], state: &[Atom]) -> Self {
        let (mut stretch, mut inputs) = (Stretch::empty(state), Vec::<(Term, Atom)>::new());
        for link in links.iter().rev() {
            stretch.extend(&link.stretch, &terms(&link.own));
            inputs.extend(
                link.inputs
                    .iter()
                    .map(|&(input, size)| (input.into(), size)),
            );
        }
        let round = Self { stretch, inputs };
        round.solved(links, Cond::as_equation).unwrap_or(round)
    }

    /// The round with a term for each of O's integers that one of these zeros gives. `None` if none does.
    fn solved(&self, links: &[&Link], zero: impl Fn(Cond) -> Option<Term>) -> Option<Self> {
        let mut solved: Option<Self> = None;
        for &(input, _) in links.iter().flat_map(|link| &link.inputs) {
            let Self { stretch, inputs } = solved.as_ref().unwrap_or(self);
            if let Some(value) = stretch
                .guard
                .iter()
                .find_map(|&it| zero(it)?.solve_for(input))
            {
                let subst = &mut Subst::single(input, value);
                solved = Some(Self {
                    stretch: stretch.substitute(subst),
                    inputs: inputs.iter().map(|it| (subst.term(&it.0), it.1)).collect(),
                });
            }
        }
        solved
    }

    /// The round in which O's integers keep to each bound of the state's that they meet in the model,
    /// as a timestamp does that must exceed the last.
    fn hugging(&self, before: &Family, links: &[&Link], model: &Model) -> Option<Self> {
        let sample = model.clone().join(&self.sample(before, model)?);
        let is_met = |row: &Term| {
            let is_of_state = row
                .vars()
                .iter()
                .any(|var| self.stretch.params.contains(var));
            is_of_state && sample.number(row).is_some_and(|n| n.is_zero())
        };
        self.solved(links, |cond| cond.as_inequality().filter(is_met))
    }

    /// The state before the round, in the model.
    fn sample(&self, before: &Family, model: &Model) -> Option<Model> {
        let values: Option<Vec<Term>> = before.state.iter().map(|it| model.value(it)).collect();
        Some(zip(self.stretch.params.clone(), values?).collect())
    }

    /// The round's unknowns that are not settled, and bear on the state after it.
    fn choices(&self, family: &Family, links: &[&Link]) -> Vec<Atom> {
        let used = Vec::from_iter(self.stretch.next[COUNTERS..].iter().flat_map(Term::vars));
        let is_free = |link: &Link, var: &Atom| match link.cycle {
            Some(_) => family.open_counts.contains(var),
            None => var.sort() == Sort::Int && used.contains(var),
        };
        let free = |link: &&Link| {
            Vec::from_iter(link.own.iter().copied().filter(|var| is_free(link, var)))
        };
        links.iter().flat_map(free).collect()
    }

    /// The round with the model's values for its unknowns, and its cycle.
    fn repeatable(
        &self,
        before: &Family,
        links: &[&Link],
        model: &Model,
    ) -> Option<(Stretch<Move>, Cycle)> {
        let sample = self.sample(before, model)?;
        let value = |&var: &Atom| Some((var, model.value(&var.into())?));
        let own = links.iter().flat_map(|link| &link.own);
        let mut subst: Subst = own.map(value).collect::<Option<_>>()?;
        let mut signs = Vec::new();
        for (input, size) in &self.inputs {
            let input = subst.term(input);
            let is_negative = sample.number(&input)? < IBig::ZERO;
            let magnitude = if is_negative { -&input } else { input };
            signs.push(Cond::non_negative(&magnitude));
            subst.insert(*size, magnitude);
        }
        let mut round = self.stretch.substitute(&mut subst);
        round.guard.append(&mut signs);
        let cycle = Cycle::new(&round, &sample)?;
        Some((round, cycle))
    }
}
