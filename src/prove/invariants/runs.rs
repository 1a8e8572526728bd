//! Runs the clauses on random data, for points that say what the functions have to do with the slots.

use std::iter::zip;

use indexmap::IndexSet;

use super::Samples;
use super::mine::LEAST_POINTS;
use super::scaled::scaled_down;
use crate::induct::random_value;
use crate::limits::Interrupted;
use crate::logic::{Answer, Atom, Cond, Model, Solver, Subst, Term};
use crate::prove::clauses::{Application, Clause, Predicate, Role, System};

/// The runs from the start, and the most moves of O in each.
const RUNS: usize = 24;
const MOVES: usize = 10;
/// The most points that one run may reach.
const POINTS_PER_RUN: usize = 60;
/// A premise is looked for among this many of the latest points of its predicate.
const LATEST: usize = 40;

struct Runs<'a> {
    solver: Solver,
    system: &'a System,
    random: fastrand::Rng,
    /// The largest of O's values in this run.
    scale: usize,
    points: Vec<IndexSet<Vec<Term>>>,
    /// The values with which this run has made summarised calls, each after the caller's predicate.
    calls: Vec<(usize, Model)>,
}

/// Points to guess facts from. `None` if a goal is reached.
pub fn run(solver: &Solver, system: &System) -> Result<Option<Samples>, Interrupted> {
    let Some(mut samples) = reached(solver, system)? else {
        return Ok(None);
    };
    let is_scarce = |points: &Vec<Model>| points.len() < LEAST_POINTS;
    if samples.iter().any(is_scarce)
        && let Some(scaled) = scaled_down(system)
        && let Some(others) = reached(solver, &scaled)?
    {
        for (own, others) in zip(&mut samples, others).filter(|(own, _)| is_scarce(own)) {
            own.extend(others);
        }
    }
    Ok(Some(samples))
}

/// Points that the predicates hold at. `None` if a goal is reached.
fn reached(solver: &Solver, system: &System) -> Result<Option<Samples>, Interrupted> {
    let mut runs = Runs {
        solver: solver.without_products(),
        system,
        random: fastrand::Rng::with_seed(1),
        scale: 0,
        points: vec![IndexSet::new(); system.predicates.len()],
        calls: Vec::new(),
    };
    for number in 0..RUNS {
        runs.scale = 3 + number % 6;
        if !runs.run_once()? {
            return Ok(None);
        }
    }
    let models = |(points, predicate): (IndexSet<Vec<Term>>, &Predicate)| {
        let model = |values| zip(predicate.params.iter().copied(), values).collect();
        points.into_iter().map(model).collect()
    };
    Ok(Some(
        zip(runs.points, &system.predicates).map(models).collect(),
    ))
}

impl Runs<'_> {
    /// False if it reaches a goal. Where O is to move it makes one move, and elsewhere all steps.
    fn run_once(&mut self) -> Result<bool, Interrupted> {
        let system = self.system;
        self.calls.clear();
        let (mut waiting, mut seen) = (vec![(None, 0)], IndexSet::new());
        while let Some((from, moves)) = waiting.pop().filter(|_| seen.len() < POINTS_PER_RUN) {
            self.solver.budget.check()?;
            let from: Option<(usize, Vec<Term>)> = from;
            let role = from
                .as_ref()
                .map(|(predicate, _)| system.predicates[*predicate].role);
            let is_o = matches!(role, Some(Role::Idle | Role::Callback));
            let mut clauses = Vec::from_iter(&system.clauses);
            self.random.shuffle(&mut clauses);
            let mut has_moved = is_o && moves >= MOVES;
            for clause in clauses {
                let place = |(predicate, _): &(usize, _)| {
                    clause
                        .body
                        .iter()
                        .rposition(|each| each.predicate == *predicate)
                };
                let fixed = from.as_ref().and_then(|from| Some((place(from)?, &from.1)));
                let applies = if from.is_some() {
                    fixed.is_some()
                } else {
                    clause.body.is_empty()
                };
                let stays = clause.edge().is_some_and(|(from, to)| from == to);
                if !applies || has_moved && (stays || moves >= MOVES) {
                    continue;
                }
                let model = fixed.and_then(|fixed| self.return_to_caller(clause, fixed));
                let Some(model) = model.or_else(|| self.join(clause, 0, fixed, &Model::default()))
                else {
                    continue;
                };
                let Some(head) = &clause.head else {
                    return Ok(false);
                };
                let values: Option<Vec<Term>> =
                    head.args.iter().map(|arg| model.value(arg)).collect();
                if let Some(point) = values
                    .map(|values| (head.predicate, values))
                    .filter(|point| seen.insert(point.clone()))
                {
                    if let Some((caller, _)) = clause.edge()
                        && system.predicates[point.0].role == Role::Entry
                    {
                        self.calls.push((caller, model));
                    }
                    self.points[point.0].shift_remove(&point.1);
                    self.points[point.0].insert(point.1.clone());
                    waiting.push((Some(point), moves + usize::from(is_o)));
                    has_moved |= is_o && stays;
                }
            }
        }
        Ok(true)
    }

    /// Values for a clause that uses the fixed point as a summary, which extend those that the call
    /// was made with. What O had answered before the call can seldom be worked out from its arguments.
    fn return_to_caller(&mut self, clause: &Clause, fixed: (usize, &Vec<Term>)) -> Option<Model> {
        let (caller, summary) = (clause.body[0].predicate, &clause.body[fixed.0]);
        if fixed.0 == 0 || self.system.predicates[summary.predicate].role != Role::Exit {
            return None;
        }
        let calls = self.calls.iter().rev().filter(|call| call.0 == caller);
        let models = Vec::from_iter(calls.filter_map(|call| fitted(&call.1, summary, fixed.1)));
        models
            .iter()
            .find_map(|model| self.join(clause, 0, Some(fixed), model))
    }

    /// Values that satisfy the clause's premises from the one at `at` on. One premise has a fixed point.
    fn join(
        &mut self,
        clause: &Clause,
        at: usize,
        fixed: Option<(usize, &Vec<Term>)>,
        known: &Model,
    ) -> Option<Model> {
        let Some(premise) = clause.body.get(at) else {
            return self.complete(clause, known);
        };
        let fits = |point: &Vec<Term>| fitted(known, premise, point);
        let models: Vec<Model> = match fixed.filter(|fixed| fixed.0 == at) {
            Some((_, point)) => Vec::from_iter(fits(point)),
            None => self.points[premise.predicate]
                .iter()
                .rev()
                .take(LATEST)
                .filter_map(fits)
                .collect(),
        };
        models.iter().find_map(|model| {
            self.solver.budget.check().ok()?;
            self.join(clause, at + 1, fixed, model)
        })
    }

    /// Gives the other variables random values, as near as the constraint allows.
    fn complete(&mut self, clause: &Clause, known: &Model) -> Option<Model> {
        let is_known = |var: &Atom| known.get(*var).is_some();
        let (closed, open): (Vec<Cond>, Vec<Cond>) = clause
            .constraint
            .iter()
            .partition(|cond| cond.vars().iter().all(is_known));
        if !known.satisfies(&closed) {
            return None;
        }
        let vars =
            IndexSet::<Atom>::from_iter(clause.atoms().flat_map(|atom| atom.vars().to_vec()));
        let random = |&var: &Atom| (var, random_value(&mut self.random, var.sort(), self.scale));
        let mut model = Model::from_iter(vars.iter().map(random)).join(known);
        if !model.satisfies(&open) {
            let values = vars
                .iter()
                .filter_map(|&var| Some((var, known.get(var)?.clone())));
            let Answer::Sat(rest) = self
                .solver
                .decide_near(&Subst::from_iter(values).conds(&open), &model)
            else {
                return None;
            };
            model = model.join(&rest);
        }
        let is_reached = |premise: &Application| {
            let values: Option<Vec<Term>> =
                premise.args.iter().map(|arg| model.value(arg)).collect();
            values.is_some_and(|values| self.points[premise.predicate].contains(&values))
        };
        (model.satisfies(&open) && clause.body.iter().all(is_reached)).then_some(model)
    }
}

/// The known values, with those that put the premise at the point.
fn fitted(known: &Model, premise: &Application, point: &[Term]) -> Option<Model> {
    let mut model = known.clone();
    zip(&premise.args, point)
        .all(|(arg, value)| bind(&mut model, arg, value))
        .then_some(model)
}

/// Gives variables the values that make the term this constant. False if it plainly cannot be.
fn bind(model: &mut Model, term: &Term, value: &Term) -> bool {
    let mut open = term.vars();
    open.retain(|&var| model.get(var).is_none());
    match (&open[..], term.as_constructed().zip(value.as_constructed())) {
        ([], _) => model.value(term).as_ref() == Some(value),
        (_, Some(((own, fields), (built, values)))) => {
            own == built && zip(&fields, &values).all(|(field, value)| bind(model, field, value))
        }
        (&[var, ..], None) => {
            let solution = match term.as_var() {
                Some(_) => Some(value.clone()),
                None if open.len() > 1 || term.datatype().is_some() => None,
                None => (term - value)
                    .solve_for(var)
                    .and_then(|rest| model.value(&rest)),
            };
            model.extend(solution.map(|solution| (var, solution)));
            true
        }
    }
}
