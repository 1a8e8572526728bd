//! Runs the most general call with one key along all its paths. Recursive calls give unknowns.

use std::iter::zip;

use indexmap::IndexMap;

use super::key::{Ending, Invocation, Key};
use super::outcomes::{Outcome, Outcomes};
use super::{Library, Status};
use crate::induct::Descent;
use crate::limits::Interrupted;
use crate::logic::{Atom, Cond, Solver, Term};
use crate::lts::{Code, Driver, Event, Heap, Host, Loc, Pair, Phase, Tag, Value};
use crate::model::Side;
use crate::prove::activations::Activations;

/// A function with more paths than this has a definition that no proof gets through.
const MOST_PATHS: usize = 200;
/// The times that the machine may stop on one path.
const MOST_STOPS: u32 = 400;
/// What the machine is charged for each stop, as measured.
const STEPS_PER_STOP: u64 = 6;
/// The call runs as the left task of a pair, whichever term it is from.
const SIDE: Side = Side::Left;

pub enum Obstacle {
    /// The call may involve O, use control, or end in more ways than one.
    Opaque,
    /// Another function has turned out to be recursive.
    NewRecursion,
    Interrupted,
}

impl From<Interrupted> for Obstacle {
    fn from(_: Interrupted) -> Self {
        Self::Interrupted
    }
}

/// A call on a key that is not settled yet.
#[derive(Clone)]
pub struct Recall {
    pub descent: Descent,
    /// The unknown for each scalar that it gives, unless that is a copy.
    pub results: Vec<Option<Atom>>,
    outputs: Vec<Term>,
}

impl Recall {
    /// Its arguments, and then all that it gives.
    pub fn values(&self) -> Vec<Term> {
        [&self.descent.args[..], &self.outputs].concat()
    }
}

/// A path that ends.
pub struct Return {
    pub conds: Vec<Cond>,
    pub calls: Vec<Recall>,
    pub outputs: Vec<Term>,
}

/// What has been found of the calls with one key.
#[derive(Default)]
pub struct Draft {
    /// Until a path has returned, calls on the key are not followed.
    pub outcomes: Option<Outcomes>,
    /// For each scalar of their row, the parameter or constant that it has been on every path so far.
    pub copies: Vec<Option<Term>>,
    /// A result that is a chain, if the others are to be read as such too.
    chain: Option<Value>,
    pub returns: Vec<Return>,
    pub descents: Vec<Descent>,
    pub failures: Vec<Vec<Cond>>,
    /// Whether one of the failures is a raise.
    pub fails_by_raising: bool,
}

impl Draft {
    pub fn callees(&self) -> impl Iterator<Item = usize> {
        self.descents.iter().map(|descent| descent.callee)
    }
}

/// One path.
#[derive(Clone)]
struct Run {
    pair: Pair,
    active: Activations,
    calls: Vec<Recall>,
    variables: u32,
    stops: u32,
}

impl AsMut<Pair> for Run {
    fn as_mut(&mut self) -> &mut Pair {
        &mut self.pair
    }
}

impl Host for Run {}

impl Run {
    fn has_raised(&self) -> bool {
        self.pair.tasks[0].value.raised().is_some()
    }

    /// The run after its call has ended with this row, once for each way that it can.
    fn after(
        self,
        solver: &mut Solver,
        call: &Invocation,
        outcomes: &Outcomes,
        row: &[Term],
    ) -> Vec<Self> {
        let path = &self.pair.path;
        let ended = |(raises, path)| {
            let mut run = self.clone();
            run.pair.path = path;
            outcomes.finish(call, (row, raises), &mut run.pair, SIDE);
            run
        };
        let cases = solver.split(path, outcomes.raises(row)).cases(path);
        cases.into_iter().map(ended).collect()
    }
}

impl Library {
    /// Works out one draft anew, from the endings of all. True if others may now change.
    pub(super) fn explore(
        &mut self,
        code: &Code,
        solver: &mut Solver,
        drafts: &mut IndexMap<Key, Draft>,
        at: usize,
    ) -> Result<bool, Obstacle> {
        let (params, (pair, cells)) = (drafts.keys()[at].params(), drafts.keys()[at].call());
        let first = Run {
            pair,
            active: Activations::default(),
            calls: Vec::new(),
            variables: params.len() as u32,
            stops: 0,
        };
        let (mut waiting, mut paths) = (vec![first], 1);
        let (mut new, mut ended) = (Draft::default(), Vec::new());
        let may_raise = self.raising.contains(&drafts.keys()[at]);
        while let Some(mut run) = waiting.pop() {
            solver.budget.charge(STEPS_PER_STOP);
            solver.budget.check()?;
            run.stops += 1;
            run.active.enter(&run.pair.tasks[0], run.pair.depth[0]);
            let driver = Driver::of_side(code, SIDE, MOST_STOPS.into()).pausing(true);
            match (
                driver.advance(solver, &mut run).event,
                &run.pair.tasks[0].phase,
            ) {
                _ if run.stops > MOST_STOPS || paths > MOST_PATHS => return Err(Obstacle::Opaque),
                (Event::Settled, Phase::Returns) if may_raise || !run.has_raised() => {
                    ended.push(run)
                }
                (Event::Settled, Phase::Out | Phase::Returns) => {
                    new.fails_by_raising |= !may_raise && run.has_raised();
                    new.failures.push(run.pair.path.conds().to_vec())
                }
                (Event::Forked(other, _), _) => {
                    paths += 1;
                    waiting.extend([*other, run]);
                }
                (Event::Paused, _) if !run.pair.tasks[0].throws() => {
                    let next = self.follow_call(code, solver, run, drafts, &mut new)?;
                    paths += next.len().saturating_sub(1);
                    waiting.extend(next);
                }
                _ => return Err(Obstacle::Opaque),
            }
        }
        let old = &drafts[at];
        new.conclude(code, old, ended, (&cells, &params))
            .ok_or(Obstacle::Opaque)?;
        let changed = (&new.outcomes, &new.copies) != (&old.outcomes, &old.copies);
        drafts[at] = new;
        Ok(changed)
    }

    /// Deals with the call that the run has paused at. No run comes of one that cannot be followed yet.
    fn follow_call(
        &mut self,
        code: &Code,
        solver: &mut Solver,
        mut run: Run,
        drafts: &mut IndexMap<Key, Draft>,
        own: &mut Draft,
    ) -> Result<Vec<Run>, Obstacle> {
        let task = &run.pair.tasks[0];
        let recurs = run
            .active
            .recurrence(code, task, run.pair.depth[0])
            .is_some();
        if recurs && self.note_recursive(task) {
            return Err(Obstacle::NewRecursion);
        }
        if !self.is_recursive(task) {
            return Ok(vec![run]);
        }
        let call = Invocation::new(code, &run.pair, SIDE).ok_or(Obstacle::Opaque)?;
        let conds = run.pair.path.conds().to_vec();
        match self.known.get(&call.key) {
            Some(Status::Opaque) if recurs => return Err(Obstacle::Opaque),
            Some(Status::Opaque | Status::Finite) => return Ok(vec![run]),
            Some(Status::Symbols(summary)) => {
                let outside = Some(!summary.domain(&call)).filter(|&cond| cond != Cond::FALSE);
                own.failures
                    .extend(outside.map(|cond| [conds, vec![cond]].concat()));
                return Ok(run.after(solver, &call, &summary.outcomes, &summary.row(&call)));
            }
            None => {}
        }
        let entry = drafts.entry(call.key.clone());
        let descent = Descent {
            conds,
            callee: entry.index(),
            args: call.args.clone(),
            earlier: run.calls.iter().map(Recall::values).collect(),
        };
        own.descents.push(descent.clone());
        let Draft {
            outcomes: Some(outcomes),
            copies,
            ..
        } = entry.or_default()
        else {
            return Ok(Vec::new());
        };
        let (mut results, mut outputs) = (Vec::new(), Vec::new());
        for (sort, copy) in zip(outcomes.sorts(), &*copies) {
            let unknown = Atom::var(run.variables, sort);
            run.variables += 1;
            results.push(copy.is_none().then_some(unknown));
            outputs.push(
                copy.as_ref()
                    .map_or(unknown.into(), |copy| call.binding().term(copy)),
            );
        }
        run.calls.push(Recall {
            descent,
            results,
            outputs: outputs.clone(),
        });
        Ok(run.after(solver, &call, outcomes, &outputs))
    }
}

impl Draft {
    /// Takes in the paths that have ended. `None` if they do not end alike.
    fn conclude(
        &mut self,
        code: &Code,
        old: &Self,
        ended: Vec<Run>,
        (cells, params): (&[Loc], &[Atom]),
    ) -> Option<()> {
        // A function that has only raised so far is taken for one that has not ended.
        if ended.iter().all(Run::has_raised) {
            return Some(());
        }
        self.chain = old.chain.clone().or_else(|| chain_among(code, &ended));
        let outcome = |run: &Run| {
            let (heap, result) = (&run.pair.heap, &run.pair.tasks[0].value);
            let raises = run.has_raised();
            let result = match self.chain.as_ref().filter(|_| !raises) {
                Some(chain) => as_chain(code, heap, result, chain, params)?,
                None => result.clone(),
            };
            let (ending, scalars) = Ending::new(code, heap, cells, &result)?;
            Some(Outcome {
                raises,
                ending,
                scalars,
            })
        };
        let paths: Vec<Outcome> = ended.iter().map(outcome).collect::<Option<_>>()?;
        let outcomes = Outcomes::of(&paths)?;
        self.copies = outcomes.copies(&paths, params);
        // A copy that has failed once stays so, or the drafts might never settle.
        if old.outcomes.as_ref() == Some(&outcomes) {
            for (new, old) in zip(&mut self.copies, &old.copies) {
                new.take_if(|new| Some(&*new) != old.as_ref());
            }
        }
        let path = |(run, outcome): (Run, &Outcome)| Return {
            conds: run.pair.path.conds().to_vec(),
            calls: run.calls,
            outputs: outcomes.row(outcome, &self.copies),
        };
        self.returns = zip(ended, &paths).map(path).collect();
        self.outcomes = Some(outcomes);
        Some(())
    }
}

/// A result that is a closure round another result of a different function, as a chain of one link.
fn chain_among(code: &Code, runs: &[Run]) -> Option<Value> {
    let is_base = |run: &&Run| run.calls.is_empty() && !run.has_raised();
    let base = runs.iter().find(is_base)?.pair.tasks[0].value.tag();
    let is_function = |tag| matches!(tag, Some(Tag::Closure(_) | Tag::Named { .. }));
    runs.iter().filter(|_| is_function(base)).find_map(|run| {
        let result = &run.pair.tasks[0].value;
        let is_link = matches!(result.tag(), Some(Tag::Closure(_))) && result.tag() != base;
        let next = result
            .items()
            .iter()
            .position(|item| is_link && item.tag() == base)?;
        code.fold_at(&run.pair.heap, result, next, true)
    })
}

/// The value as a chain with the links of another.
fn as_chain(
    code: &Code,
    heap: &Heap,
    value: &Value,
    model: &Value,
    params: &[Atom],
) -> Option<Value> {
    let Some(Tag::Chain(next)) = model.tag() else {
        return None;
    };
    if value.tag() == model.link_tag() {
        code.fold_at(heap, value, next as usize, true)
    } else if value.link_tag() == model.link_tag() {
        Some(value.clone())
    } else {
        model.as_chain()?.empty_on(value, params)
    }
}
