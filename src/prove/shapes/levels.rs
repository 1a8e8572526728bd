//! The level that an action of P's discloses, and its place in the chain.

use std::mem::take;

use super::footprint::{GHOST, Level, Snapshot};
use super::opponent::Opponent;
use super::state::State;
use super::{Explored, Explorer, Failure};
use crate::logic::{Cond, Sort};
use crate::lts::{FULL_SIGHT, Passing, Spoken, TypeId, Value};
use crate::prove::plan::Discipline;

impl Explorer<'_> {
    /// The action's level. Its cells become shared, and all shared cells are left to O.
    /// A question has the type of its result.
    pub(super) fn disclosed(&self, state: &mut State, result: Option<TypeId>) -> Option<Level> {
        let (boundary, mut names) = (&self.code.boundary, Vec::new());
        let action = Spoken::new(boundary, &state.pair, None)?;
        let mut opponent = Opponent {
            state,
            sight: FULL_SIGHT,
        };
        for disclosure in action.disclosures {
            names.extend(disclosure.with_any_functions(boundary, &mut opponent));
        }
        for (ty, values) in action.named {
            if boundary.is_abstract(ty) {
                names.push((ty, values));
            } else {
                let name = Value::named(ty, state.fresh(Sort::Name));
                state.pair.heap.share(&values, &name);
            }
        }
        state.pair.heap.shared.clear();
        // To throw to the continuation that waits for the answer is just to answer, unless an
        // abstract type keeps O from answering with the same values.
        let awaits = result.map(Passing::Continuation);
        let stacks = state.pair.tasks.each_ref().map(|task| task.stack.clone());
        names.retain(|(ty, values)| !(boundary.passing(*ty) == awaits && *values == stacks));
        // O already has the abstract values of a guest, and a second name adds nothing.
        let guests = state.footprint.guest.iter().flat_map(|guest| &guest.levels);
        let known = guests.flat_map(|level| &level.names);
        names.retain(|name| {
            !known
                .clone()
                .any(|old| old == name && boundary.is_abstract(old.0))
        });
        let is_followed = |(ty, _): &(TypeId, _)| match self.plan.discipline {
            Discipline::Free => true,
            _ if boundary.is_continuation(*ty) => false,
            Discipline::Bracketed if !self.plan.completion => true,
            Discipline::Bracketed | Discipline::BracketedInView | Discipline::Escaping => {
                !boundary.is_abstract(*ty)
            }
        };
        names.iter().all(is_followed).then(|| Level {
            names,
            is_first: take(&mut state.footprint.is_opening),
            ..Level::default()
        })
    }

    /// Discloses a level that the running call, if it goes on, shares no new cell with.
    pub(super) fn disclose_apart(
        &mut self,
        mut state: State,
        level: Level,
        now: &[Snapshot],
    ) -> Explored {
        if level.names.is_empty() {
            return Ok(());
        }
        let reached = self.reach_of(&state, level.values())?;
        let needed = self.levels_needed(&reached, now);
        state.footprint.chain.truncate(needed);
        self.disclose(&mut state, level)
    }

    fn disclose(&mut self, state: &mut State, level: Level) -> Explored {
        let callable = !level.names.is_empty();
        state.footprint.chain.push(level);
        if callable {
            let idle = self.prefix(state, state.footprint.chain.len())?;
            self.reach_snapshot(state, &idle);
        }
        Ok(())
    }

    /// Adds a question's level to the chain, if it owns cells that the continuation may share.
    pub(super) fn extend_chain(
        &mut self,
        state: &mut State,
        mut level: Level,
        now: &[Snapshot],
    ) -> Explored {
        let free = self.plan.discipline == Discipline::Free;
        if self.plan.discipline.uses_visibility() && level.names.is_empty() {
            return Ok(());
        }
        let is_new = |cell: &Value| now.last().is_none_or(|prefix| !prefix.cells.contains(cell));
        let disclosed = self.reach_of(state, level.values())?;
        let kept = self.reach_of_continuation(state)?;
        if free {
            level.held = kept.iter().filter(|cell| is_new(cell)).cloned().collect();
        }
        let opens = self.plan.completion && !level.names.is_empty();
        if let Some(call) = state.footprint.call.as_mut().filter(|_| opens) {
            level.open = Value::Loc(state.pair.heap.alloc(GHOST, Value::boolean(Cond::TRUE)));
            call.opened.push(level.open.clone());
        }
        // The caller of a summarised call may need levels that the call does not.
        if state.footprint.procedure.is_none() {
            let call = state.footprint.call.as_ref();
            let entry = call.map_or(0, |call| call.entry.len());
            let needed = self.levels_needed(&[&disclosed[..], &kept].concat(), now);
            state.footprint.chain.truncate(needed.max(entry));
        }
        if disclosed.iter().any(is_new)
            || !level.held.is_empty()
            || level.open != Value::Unit
            || level.memory != Value::Unit
        {
            return self.disclose(state, level);
        }
        self.disclose_apart(state.clone(), level, now)
    }

    /// The length of the shortest prefix that has all of the chain's cells among `reached`.
    fn levels_needed(&self, reached: &[Value], now: &[Snapshot]) -> usize {
        // Sights and open calls are tied to places in the chain.
        if self.plan.discipline.uses_visibility() || self.plan.completion {
            return now.len();
        }
        let owner = |cell: &Value| now.iter().position(|prefix| prefix.cells.contains(cell));
        let last = reached.iter().filter_map(owner).max();
        // An abstract value is often described by a module's cells, which it does not reach.
        let first = now
            .first()
            .filter(|it| self.shapes.get(it.shape).footprint.chain[0].is_first);
        last.or(first.map(|_| 0)).map_or(0, |level| level + 1)
    }

    pub(super) fn reach_of<'v>(
        &self,
        state: &State,
        values: impl IntoIterator<Item = &'v Value>,
    ) -> Explored<Vec<Value>> {
        self.shapes
            .reach(values, &state.pair.heap)
            .ok_or(Failure::Unbounded)
    }

    /// Whether the continuation reaches no cell but these.
    pub(super) fn keeps_only(&self, state: &State, cells: &[Value]) -> Explored<bool> {
        let kept = self.reach_of_continuation(state)?;
        Ok(kept.iter().all(|cell| cells.contains(cell)))
    }

    /// The cells that the stacks reach, with those that a summarised call has from its caller.
    pub(super) fn reach_of_continuation(&self, state: &State) -> Explored<Vec<Value>> {
        let procedure = state.footprint.procedure.iter();
        let callers = procedure.flat_map(|procedure| &procedure.entry.cells);
        let stacks = state.pair.tasks.iter().map(|task| &task.stack);
        self.reach_of(state, stacks.chain(callers))
    }
}
