//! Interference: how a change that one footprint makes reaches the footprints that share cells with it.

use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::footprint::{Footprint, ShapeId, Snapshot, Stage};
use super::state::State;
use super::{Explored, Explorer};
use crate::logic::{Atom, Cond, Subst, Term};
use crate::lts::{Task, TypeId, Value};
use crate::prove::clauses::Application;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// From an O-action to the next P-action.
    Step,
    /// A whole call by O.
    Call,
    /// A summarised recursive call.
    Recursion,
    /// O passes an abstract value of this type. That extends a prefix to the value's chain.
    Value(TypeId),
}

/// A change from one snapshot to another, with the premises under which it can happen.
struct Effect {
    body: Vec<Application>,
    constraint: Vec<Cond>,
    before: Vec<Term>,
    after: (ShapeId, Vec<Term>),
    /// For each cell before, its number after, unless it is lost.
    cells: Vec<Option<u32>>,
    variables: BTreeSet<Atom>,
    called_back: bool,
}

/// A state with a part that effects can change.
struct Target {
    state: State,
    part: Snapshot,
    kind: Kind,
}

/// Every effect meets every target of its kind and shape, whichever comes first.
#[derive(Default)]
pub struct Interference {
    met: FxHashMap<(Kind, ShapeId), Met>,
    waiting: VecDeque<(Rc<Target>, Rc<Effect>)>,
}

#[derive(Default)]
struct Met {
    targets: Vec<Rc<Target>>,
    effects: Vec<Rc<Effect>>,
}

impl Explorer<'_> {
    /// Records that the state can be reached by a change from one snapshot to another.
    pub(super) fn add_effect(
        &mut self,
        state: &State,
        kind: Kind,
        before: &Snapshot,
        after: &Snapshot,
    ) {
        let constraint = state.pair.path.conds().to_vec();
        let args = state.body.iter().flat_map(|application| &application.args);
        let terms = args.chain(before.terms()).chain(after.terms());
        let mut variables: BTreeSet<Atom> = terms.flat_map(Term::vars).collect();
        variables.extend(state.pair.path.vars());
        let number = |cell| Some(after.cells.iter().position(|other| other == cell)? as u32);
        let effect = Rc::new(Effect {
            body: state.body.clone(),
            constraint,
            before: before.terms().cloned().collect(),
            after: (after.shape, after.terms().cloned().collect()),
            cells: before.cells.iter().map(number).collect(),
            variables,
            called_back: matches!(&state.footprint.call, Some(call) if call.called_back),
        });
        let key = (kind, before.shape);
        let met = self.interference.met.entry(key).or_default();
        let pairs = met.targets.iter().map(|t| (t.clone(), effect.clone()));
        self.interference.waiting.extend(pairs);
        met.effects.push(effect);
    }

    /// Subjects each of these parts of the state to every effect of a kind, past and future.
    pub(super) fn expose(&mut self, state: &State, parts: &[Snapshot], kind: Kind) {
        for part in parts {
            let target = Rc::new(Target {
                state: state.clone(),
                part: part.clone(),
                kind,
            });
            let met = self.interference.met.entry((kind, part.shape)).or_default();
            let pairs = met.effects.iter().map(|e| (target.clone(), e.clone()));
            self.interference.waiting.extend(pairs);
            met.targets.push(target);
        }
    }

    /// Applies one effect to one target. False if there are none left.
    pub(super) fn interfere(&mut self) -> Explored<bool> {
        let Some((target, effect)) = self.interference.waiting.pop_front() else {
            return Ok(false);
        };
        if !self.is_live(&target.state.body) || !self.is_live(&effect.body) {
            return Ok(true);
        }
        let Some((mut state, mut renaming)) = self.glue(&target, &effect) else {
            return Ok(true);
        };
        let shared = self.shapes.get(target.part.shape).footprint.chain.len();
        if let Stage::Waiting { visible, loose, .. } = &mut state.footprint.stage
            && target.kind == Kind::Call
            && effect.called_back
            && shared < *visible
        {
            // The summary is silent on what O did to our other levels during its callbacks.
            *loose = true;
            let (shape, slots) = &effect.after;
            let slots = self
                .shapes
                .get(*shape)
                .sorts()
                .zip(slots)
                .map(|(sort, slot)| Value::Scalar(sort, renaming.term(slot)));
            state.footprint.awaited = Some(Snapshot {
                shape: *shape,
                slots: slots.collect(),
                cells: Vec::new(),
            });
            self.reach(&state)?;
            return Ok(true);
        }
        let (after, tasks) = self.apply(&mut state, &target.part, &effect, &mut renaming);
        if target.kind == Kind::Recursion {
            self.return_to(state, &target.part, after, tasks)?;
            return Ok(true);
        }
        if let Kind::Value(ty) = target.kind {
            self.join(state, ty, &target.part, after.chain)?;
            return Ok(true);
        }
        if let Some(side) = after.lone.filter(|_| state.footprint.lone.is_none()) {
            state.footprint.part(side);
            state.pair.tasks[side.other().index()] = Task::default();
        }
        state.footprint.chain.splice(..shared, after.chain);
        self.reach(&state)?;
        Ok(true)
    }

    /// The target's state, given that the effect starts from its part. Also returns the effect's
    /// variables in terms of that state's.
    fn glue(&mut self, target: &Target, effect: &Effect) -> Option<(State, Subst)> {
        let mut images: FxHashMap<Atom, Term> = FxHashMap::default();
        let mut equal = Vec::new();
        for (theirs, ours) in effect.before.iter().zip(target.part.terms()) {
            match theirs.as_var().filter(|var| !images.contains_key(var)) {
                Some(variable) => drop(images.insert(variable, ours.clone())),
                None if theirs.is_literal() && ours.is_literal() && theirs != ours => return None,
                None => equal.push((theirs, ours)),
            }
        }
        let mut state = target.state.clone();
        for &variable in &effect.variables {
            images
                .entry(variable)
                .or_insert_with(|| state.fresh(variable.sort()));
        }
        let mut renaming: Subst = images.into_iter().collect();
        let mut conds: Vec<Cond> = equal
            .iter()
            .map(|(theirs, ours)| Cond::equal(&renaming.term(theirs), ours))
            .collect();
        conds.extend(renaming.conds(&effect.constraint));
        state.pair.path = self.solver.assume(&state.pair.path, Cond::all(conds))?;
        for Application { predicate, args } in &effect.body {
            let application = Application {
                predicate: *predicate,
                args: args.iter().map(|arg| renaming.term(arg)).collect(),
            };
            if !state.body.contains(&application) {
                state.body.push(application);
            }
        }
        Some((state, renaming))
    }

    /// Writes the effect's outcome to the state's heap, and returns the footprint that it ends in.
    fn apply(
        &self,
        state: &mut State,
        part: &Snapshot,
        effect: &Effect,
        renaming: &mut Subst,
    ) -> (Footprint, [Task; 2]) {
        let mut places = FxHashMap::default();
        for (cell, number) in part.cells.iter().zip(&effect.cells) {
            let Value::Loc(loc) = *cell else { continue };
            match number {
                Some(number) => drop(places.insert(*number, loc)),
                None => state.pair.heap.lose(loc),
            }
        }
        let (shape, slots) = &effect.after;
        let slots: Vec<Term> = slots.iter().map(|slot| renaming.term(slot)).collect();
        self.shapes
            .get(*shape)
            .fill(&slots, &mut state.pair.heap, places)
    }
}
