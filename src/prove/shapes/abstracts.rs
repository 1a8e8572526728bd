//! Abstract values that O passes back.
//!
//! Each is part of the level that disclosed it, so the predicate of that level's shape is its
//! representation invariant. To use one, the running footprint is joined to the value's chain.

use super::effects::Kind;
use super::footprint::{Guest, Level, Snapshot};
use super::opponent::Opponent;
use super::state::State;
use super::{Explored, Explorer, Failure};
use crate::lts::{Choices, TypeId, Value};

/// Data of O's with more choices than this is of a recursive type, and has no end.
const MOST_CHOICES: u32 = 12;

impl Explorer<'_> {
    /// Makes the choices in the value that O has given to the tasks, and then lets P run.
    pub(super) fn receive(&mut self, mut state: State) -> Explored {
        let boundary = &self.code.boundary;
        let Some(ty) = state.offer().wanted() else {
            for (at, task) in state.pair.tasks.iter_mut().enumerate() {
                task.value = task.value.as_seen_by(at);
            }
            state.choices = 0;
            self.begin_turn(state);
            return Ok(());
        };
        state.choices += 1;
        if state.choices > MOST_CHOICES {
            return Err(Failure::Unbounded);
        }
        let is_abstract = boundary.is_abstract(ty);
        if let Some(ty) = boundary.local_exceptions(ty).or(is_abstract.then_some(ty)) {
            let prefixes = self.prefixes_from_none(&state)?;
            self.expose(&state, &prefixes, Kind::Value(ty));
        }
        for build in boundary.builds(ty, Choices::AbstractValues) {
            let mut next = state.clone();
            let mut opponent = Opponent::new(&mut next, self.plan.discipline);
            let choice = boundary.build(&mut opponent, ty, build, Choices::AbstractValues);
            next.choose(choice);
            self.receive(next)?;
        }
        Ok(())
    }

    /// Lets every state that wants one have the abstract values of an idle footprint's last level.
    pub(super) fn offer_values(&mut self, idle: &State) -> Explored {
        let mut types = Vec::from_iter(
            idle.footprint
                .chain
                .last()
                .iter()
                .flat_map(|level| &level.names)
                .map(|it| it.0),
        );
        types.retain(|&ty| self.code.boundary.is_abstract(ty));
        types.dedup();
        if types.is_empty() {
            return Ok(());
        }
        let prefixes = self.prefixes_from_none(idle)?;
        let whole = &prefixes[prefixes.len() - 1];
        for ty in types {
            for prefix in &prefixes {
                self.add_effect(idle, Kind::Value(ty), prefix, whole);
            }
        }
        Ok(())
    }

    /// Every prefix that two chains could have in common, the empty one first.
    fn prefixes_from_none(&mut self, state: &State) -> Explored<Vec<Snapshot>> {
        (0..=state.footprint.chain.len())
            .map(|length| self.prefix(state, length))
            .collect()
    }

    /// Goes on with each value of the type in the last level of a chain, whose cells are now in the
    /// state's heap. It has just the prefix `common` in common with the state's own chain.
    pub(super) fn join(
        &mut self,
        state: State,
        ty: TypeId,
        common: &Snapshot,
        chain: Vec<Level>,
    ) -> Explored {
        let shared = self.shapes.get(common.shape).footprint.chain.len();
        // Two chains that have the first level, or the remembered one, have it in common.
        let unique: [fn(&Level) -> bool; 2] =
            [|level| level.is_first, |level| level.remembered.is_some()];
        let rests = [&chain[shared..], &state.footprint.chain[shared..]];
        if unique
            .iter()
            .any(|is| rests.iter().all(|rest| rest.iter().any(is)))
        {
            return Ok(());
        }
        let names = chain.last().into_iter().flat_map(|level| &level.names);
        for (at, (_, values)) in names.enumerate().filter(|(_, name)| name.0 == ty) {
            let mut next = state.clone();
            next.burden = state.burden.after(&chain, at);
            let reached = self.reach_of(&next, values)?;
            let has_cells = !reached.iter().all(|cell| common.cells.contains(cell));
            if has_cells && !self.take_in(&mut next, shared, chain.clone(), &reached)? {
                self.forbid(
                    &next,
                    "an abstract value brings cells that the call cannot follow",
                )?;
                continue;
            }
            next.choose(Value::chosen(values.clone(), Value::Unit));
            self.receive(next)?;
        }
        Ok(())
    }

    /// Adds another chain, which owns these cells, to the footprint. False if it cannot be.
    fn take_in(
        &mut self,
        state: &mut State,
        shared: usize,
        chain: Vec<Level>,
        cells: &[Value],
    ) -> Explored<bool> {
        // The summary of a call that is under way starts from the chain that it began with.
        let is_summarised = state.footprint.call.is_some();
        if is_summarised || state.footprint.procedure.is_some() || state.footprint.guest.is_some() {
            return Ok(false);
        }
        let own = std::mem::replace(&mut state.footprint.chain, chain);
        let mut since = self.prefixes(state, state.footprint.chain.len())?;
        let owns_all = |prefix: &Snapshot| cells.iter().all(|cell| prefix.cells.contains(cell));
        let Some(last) = since.iter().position(owns_all) else {
            return Ok(false);
        };
        if shared == own.len() {
            since.truncate(last + 1);
            state.footprint.chain.truncate(last + 1);
            state.footprint.since = since;
        } else {
            let levels = std::mem::replace(&mut state.footprint.chain, own).split_off(shared);
            let since = since.split_off(shared);
            state.footprint.guest = Some(Guest {
                shared,
                levels,
                since,
            });
        }
        Ok(true)
    }

    /// At P's action, shows other footprints what became of the guest, which then leaves. False if a
    /// cell has passed between it and the call, other than through their common prefix.
    pub(super) fn release_guest(
        &mut self,
        state: &mut State,
        disclosed: &Level,
        asks: bool,
    ) -> Explored<bool> {
        let Some(Guest {
            shared,
            levels,
            since,
        }) = state.footprint.guest.take()
        else {
            return Ok(true);
        };
        let mut guest = state.clone();
        guest.footprint.chain.truncate(shared);
        guest.footprint.chain.extend(levels);
        let (now, before) = (self.prefixes_from_none(&guest)?, &state.footprint.since);
        let own = self.prefix(state, before.len())?;
        let cells = |both: [Option<&Snapshot>; 2]| {
            Vec::from_iter(both.into_iter().flatten().flat_map(|it| it.cells.clone()))
        };
        let ours = [
            cells([before.last(), Some(&own)]),
            self.reach_of(state, disclosed.values())?,
            self.reach_of_continuation(state)?,
        ];
        let is_ours = |cell: &Value| ours.iter().any(|cells| cells.contains(cell));
        let theirs = cells([since.last(), now.last()]);
        if theirs
            .iter()
            .any(|cell| is_ours(cell) && !now[shared].cells.contains(cell))
        {
            return Ok(false);
        }
        for (level, before) in (shared..).zip(&since) {
            let now = self.prefix(&guest, level + 1)?;
            if now == *before {
                continue;
            }
            match state.footprint.call {
                // The call would owe the guest's chain a summary when it ends.
                Some(_) if asks => return Ok(false),
                Some(_) => self.add_effect(&guest, Kind::Call, before, &now),
                None => {}
            }
            self.publish_level(&mut guest, level, before, &now);
        }
        Ok(true)
    }
}

impl State {
    /// The value that O is giving to the tasks.
    fn offer(&self) -> &Value {
        &self.pair.tasks[usize::from(self.pair.tasks[0].is_out())].value
    }

    fn choose(&mut self, choice: Value) {
        let offer = self.offer().with_choice(choice);
        for task in self.pair.tasks.iter_mut().filter(|task| !task.is_out()) {
            task.value = offer.clone();
        }
    }
}
