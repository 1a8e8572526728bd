//! Runs the most general call with one key along all its paths. Recursive calls give unknowns.

use std::iter::zip;

use indexmap::IndexMap;

use super::key::{Ending, Invocation, Key};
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

/// A path that returns.
pub struct Return {
    pub conds: Vec<Cond>,
    pub calls: Vec<Recall>,
    pub outputs: Vec<Term>,
}

/// What has been found of the calls with one key.
#[derive(Default)]
pub struct Draft {
    /// Until a path has returned, calls on the key are not followed.
    pub ending: Option<Ending>,
    /// For each scalar of the ending, the argument that it has been on every path so far.
    pub copies: Vec<Option<usize>>,
    /// A result that is a chain, if the others are to be read as such too.
    chain: Option<Value>,
    pub returns: Vec<Return>,
    pub descents: Vec<Descent>,
    pub failures: Vec<Vec<Cond>>,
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
        let (mut new, mut returned) = (Draft::default(), Vec::new());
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
                (Event::Settled, Phase::Returns) if run.pair.tasks[0].value.raised().is_none() => {
                    returned.push(run)
                }
                // A call that raises is outside the function's domain, like one that diverges.
                (Event::Settled, Phase::Out | Phase::Returns) => {
                    new.failures.push(run.pair.path.conds().to_vec())
                }
                (Event::Forked(other, _), _) => {
                    paths += 1;
                    waiting.extend([*other, run]);
                }
                (Event::Paused, _) if !run.pair.tasks[0].throws() => {
                    if self.follow_call(code, &mut run, drafts, &mut new)? {
                        waiting.push(run);
                    }
                }
                _ => return Err(Obstacle::Opaque),
            }
        }
        let old = &drafts[at];
        new.chain = old.chain.clone().or_else(|| chain_among(code, &returned));
        for run in returned {
            new.add_return(code, run, &cells, &params)
                .ok_or(Obstacle::Opaque)?;
        }
        // A copy that has failed once stays so, or the drafts might never settle.
        if new.ending == old.ending {
            zip(&mut new.copies, &old.copies)
                .for_each(|(new, old)| *new = new.filter(|_| new == old));
        }
        let changed = (&new.ending, &new.copies) != (&old.ending, &old.copies);
        drafts[at] = new;
        Ok(changed)
    }

    /// Deals with the call that the run has paused at. False if the path cannot be followed yet.
    fn follow_call(
        &mut self,
        code: &Code,
        run: &mut Run,
        drafts: &mut IndexMap<Key, Draft>,
        own: &mut Draft,
    ) -> Result<bool, Obstacle> {
        let task = &run.pair.tasks[0];
        let recurs = run
            .active
            .recurrence(code, task, run.pair.depth[0])
            .is_some();
        if recurs && self.note_recursive(task) {
            return Err(Obstacle::NewRecursion);
        }
        if !self.is_recursive(task) {
            return Ok(true);
        }
        let call = Invocation::new(code, &run.pair, SIDE).ok_or(Obstacle::Opaque)?;
        let conds = run.pair.path.conds().to_vec();
        match self.known.get(&call.key) {
            Some(Status::Opaque) if recurs => return Err(Obstacle::Opaque),
            Some(Status::Opaque | Status::Finite) => return Ok(true),
            Some(Status::Symbols(summary)) => {
                let outside = Some(!summary.domain(&call)).filter(|&cond| cond != Cond::FALSE);
                own.failures
                    .extend(outside.map(|cond| [conds, vec![cond]].concat()));
                summary.apply(&call, &mut run.pair, SIDE);
                return Ok(true);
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
            ending: Some(ending),
            copies,
            ..
        } = entry.or_default()
        else {
            return Ok(false);
        };
        let (mut results, mut outputs) = (Vec::new(), Vec::new());
        for (sort, copy) in zip(ending.sorts(), &*copies) {
            let unknown = Atom::var(run.variables, sort);
            run.variables += 1;
            results.push(copy.is_none().then_some(unknown));
            outputs.push(copy.map_or(unknown.into(), |at| call.args[at].clone()));
        }
        ending.finish(&call, &outputs, &mut run.pair, SIDE);
        run.calls.push(Recall {
            descent,
            results,
            outputs,
        });
        Ok(true)
    }
}

impl Draft {
    /// `None` if the path does not end as the others do.
    fn add_return(&mut self, code: &Code, run: Run, cells: &[Loc], params: &[Atom]) -> Option<()> {
        let (heap, result) = (&run.pair.heap, &run.pair.tasks[0].value);
        let result = self.chain.as_ref().map_or(Some(result.clone()), |chain| {
            as_chain(code, heap, result, chain, params)
        })?;
        let (ending, outputs) = Ending::new(code, heap, cells, &result)?;
        let copy = |output: &Term| {
            params
                .iter()
                .position(|&param| output.as_var() == Some(param))
        };
        if self.ending.is_none() {
            self.copies = outputs.iter().map(copy).collect();
        }
        if *self.ending.get_or_insert_with(|| ending.clone()) != ending {
            return None;
        }
        zip(&mut self.copies, &outputs)
            .for_each(|(old, output)| *old = old.filter(|_| *old == copy(output)));
        self.returns.push(Return {
            conds: run.pair.path.conds().to_vec(),
            calls: run.calls,
            outputs,
        });
        Some(())
    }
}

/// A result that is a closure round another result of a different function, as a chain of one link.
fn chain_among(code: &Code, runs: &[Run]) -> Option<Value> {
    let base = runs.iter().find(|run| run.calls.is_empty())?.pair.tasks[0]
        .value
        .tag();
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
