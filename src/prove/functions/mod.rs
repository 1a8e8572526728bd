//! Recursive functions that keep to themselves and always end, as symbols of the logic.
//!
//! A call is taken apart into a *key*, which is the structure of the closure, its argument and the
//! cells that they reach, and the scalars in that. If every call with that key ends without
//! involving O, then each scalar of the result and of the cells afterwards is a function of those
//! scalars. docs/lemmas.md has the argument.

mod definitions;
mod key;
mod outcomes;
mod paths;

use std::rc::Rc;

use indexmap::IndexMap;
use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::key::Invocation;
use self::key::Key;
use self::outcomes::Outcomes;
use self::paths::{Draft, Obstacle};
use super::activations::{Activations, callee};
use crate::induct::{StepId, Theory};
use crate::limits::Interrupted;
use crate::logic::{Cond, Solver, Term};
use crate::lts::{Code, Pair, Tag, Task};
use crate::model::{Invariant, Side};

/// The keys that one function may lead to before any of them is settled.
const MOST_KEYS: usize = 24;

/// What a call gives, in terms of the scalars of its key.
pub struct Summary {
    /// Where it is known to end.
    domain: Cond,
    outcomes: Outcomes,
    /// Each scalar of their row.
    outputs: Vec<Term>,
}

/// What is known of the calls with one key.
#[derive(Clone)]
pub enum Status {
    Symbols(Rc<Summary>),
    /// They never lead to the same key again, and so can just be run.
    Finite,
    /// They are left to the other rules.
    Opaque,
}

/// The functions found so far in one pair of terms, and what has been proved about them.
#[derive(Default)]
pub struct Library {
    /// The functions in the code that have been seen to recur.
    recursive: FxHashSet<u32>,
    /// The functions that have been seen on the way from a call to its recurrence.
    pub on_cycles: FxHashSet<u32>,
    known: FxHashMap<Key, Status>,
    /// The keys for which a raise is a way to end. For the others it lies outside the domain, which
    /// makes for fewer symbols.
    raising: FxHashSet<Key>,
    pub theory: Theory,
    /// Why the functions return: the steps, the measures for users, and the branches ruled out.
    pub totality: Vec<StepId>,
    pub rankings: Vec<Invariant>,
    pub pruned: Vec<Vec<Cond>>,
}

impl Library {
    /// Takes note that the task's call is recursive. False if its function was known to be so.
    pub fn note_recursive(&mut self, task: &Task) -> bool {
        matches!(task.target.link_tag(), Some(Tag::Closure(function)) if self.recursive.insert(function))
    }

    pub fn count_recursive(&self) -> usize {
        self.recursive.len()
    }

    /// Whether the task is about to call a function that has been seen to recur.
    pub fn is_recursive(&self, task: &Task) -> bool {
        callee(task).is_some_and(|function| self.recursive.contains(&function))
    }

    /// Whether the task's call is made from within another recursive function.
    pub fn is_inner(&self, task: &Task, active: &Activations) -> bool {
        let mut others = active.functions().filter(|&it| Some(it) != callee(task));
        others.any(|function| self.recursive.contains(&function))
    }

    /// What is known of the calls with this one's key, which is worked out the first time.
    pub fn status(
        &mut self,
        code: &Code,
        solver: &mut Solver,
        call: &Invocation,
    ) -> Result<Status, Interrupted> {
        loop {
            if let Some(status) = self.known.get(&call.key) {
                return Ok(status.clone());
            }
            let mut own = Solver::new(solver.budget.clone());
            (own.query_steps, own.contradictions) = (solver.query_steps, Some(Default::default()));
            self.settle_some(code, &mut own, &call.key)?;
        }
    }

    /// Settles the key, or some that it leads to, or else finds another recursive function, or
    /// one that has to be allowed to raise.
    fn settle_some(
        &mut self,
        code: &Code,
        solver: &mut Solver,
        root: &Key,
    ) -> Result<(), Interrupted> {
        let mut drafts = IndexMap::from([(root.clone(), Draft::default())]);
        let mut is_stable = false;
        while !std::mem::replace(&mut is_stable, true) {
            for at in 0..MOST_KEYS {
                let Some((key, _)) = drafts.get_index(at) else {
                    break;
                };
                let key = key.clone();
                match self.explore(code, solver, &mut drafts, at) {
                    Ok(changed) if drafts.len() <= MOST_KEYS => is_stable &= !changed,
                    Ok(_) => {
                        self.known.insert(root.clone(), Status::Opaque);
                        return Ok(());
                    }
                    Err(Obstacle::Opaque) => {
                        self.known.insert(key, Status::Opaque);
                        return Ok(());
                    }
                    Err(Obstacle::NewRecursion) => return Ok(()),
                    Err(Obstacle::Interrupted) => return Err(Interrupted),
                }
            }
        }
        let mut calls = DiGraphMap::<usize, ()>::new();
        for (caller, draft) in drafts.values().enumerate() {
            calls.add_node(caller);
            for callee in draft.callees() {
                calls.add_edge(caller, callee, ());
            }
        }
        // The first group calls no other. Those that call it are explored again, with its symbols.
        let mut group = tarjan_scc(&calls).swap_remove(0);
        group.sort_unstable();
        let statuses = match group[..] {
            [only] if !calls.contains_edge(only, only) => vec![Status::Finite],
            _ => {
                let pruned = solver.contradictions.take().into_iter().flatten();
                let summaries = self.define(code, solver, &drafts, &group)?;
                if summaries.is_none() && group.iter().any(|&at| drafts[at].fails_by_raising) {
                    let keys = group.iter().map(|&at| drafts.keys()[at].clone());
                    self.raising.extend(keys);
                    return Ok(());
                }
                self.pruned.extend(pruned.filter(|_| summaries.is_some()));
                let symbols = |all: Vec<Summary>| {
                    all.into_iter()
                        .map(|each| Status::Symbols(each.into()))
                        .collect()
                };
                summaries.map_or(vec![Status::Opaque; group.len()], symbols)
            }
        };
        self.known.extend(
            group
                .iter()
                .map(|&at| drafts.keys()[at].clone())
                .zip(statuses),
        );
        Ok(())
    }
}

impl Summary {
    /// The condition under which this call is known to end.
    pub fn domain(&self, call: &Invocation) -> Cond {
        call.binding().cond(self.domain)
    }

    fn row(&self, call: &Invocation) -> Vec<Term> {
        call.binding().terms(&self.outputs)
    }

    /// The condition under which the call raises, if it is within the domain.
    pub fn raises(&self, call: &Invocation) -> Cond {
        self.outcomes.raises(&self.row(call))
    }

    /// Makes the call in one step, given whether it raises. It must be within the domain.
    pub fn apply(&self, call: &Invocation, raises: bool, pair: &mut Pair, side: Side) {
        let row = self.row(call);
        self.outcomes.finish(call, (&row, raises), pair, side);
    }
}
