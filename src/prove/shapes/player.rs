//! P's actions: what they show to other footprints, and where they leave their own.

use std::mem::take;

use super::effects::Kind;
use super::footprint::{Level, Snapshot, Stage};
use super::remembering::Burden;
use super::state::State;
use super::{Explored, Explorer, Failure};
use crate::logic::{Cond, Term};
use crate::lts::{Phase, Tag, Task, Token, TypeId, Value, replies};
use crate::model::Side;
use crate::prove::plan::Discipline;

/// Chains longer than this come from disclosure in a loop, and would never stop growing.
const LONGEST_CHAIN: usize = 8;

/// Past this, a recursion that calls back is not being cut.
const DEEPEST_STACK: usize = 48;

impl Explorer<'_> {
    /// Compares the actions that the sides have settled on.
    pub(super) fn compare(&mut self, state: &State) -> Explored {
        let Some(replies) = replies(self.code, self.solver, &state.pair) else {
            self.forbid(state, "an action holds a forgotten value")?;
            return Ok(());
        };
        for reply in replies {
            let side = reply.speaker();
            let parts = !reply.is_joint() && state.footprint.lone.is_none();
            if parts && (!self.watched[side.index()] || state.burden == Burden::Excused) {
                continue;
            }
            let asks = self
                .code
                .boundary
                .is_function(state.pair.tasks[side.index()].target.tag());
            if self
                .last_turn
                .is_some_and(|answers_only| !parts || answers_only && asks)
            {
                continue;
            }
            let mut next = state.clone();
            next.pair.path = reply.path;
            if parts && !self.plan.completion {
                return self.forbid(&next, "the terms part");
            }
            if parts {
                next.footprint.part(side);
                next.pair.tasks[side.other().index()] = Task::default();
            }
            next.progress.note_action()?;
            self.act(next, side)?;
        }
        Ok(())
    }

    /// Makes the action of the sides that are left, of which this is one.
    fn act(&mut self, mut state: State, side: Side) -> Explored {
        let target = state.pair.tasks[side.index()].target.clone();
        let signature = target
            .tag()
            .and_then(|tag| self.code.boundary.signature(tag));
        let (Some((_, result)), Some(identity)) = (signature, target.identity()) else {
            return self.forbid(&state, "an action uses a forgotten name");
        };
        let old_cells = self.shared_locations(&state);
        let Some(level) = self.disclosed(&mut state, result) else {
            return self.forbid(&state, "an action discloses what the plan cannot follow");
        };
        if !self.keep_cells_apart(&mut state, &old_cells) {
            return Ok(());
        }
        for (mut state, level) in self.remembering(state, level) {
            if !self.release_guest(&mut state, &level, result.is_some())? {
                self.forbid(&state, "two abstract values come to share a cell")?;
            } else if let (Some(Tag::Named { sight, .. }), Some(result)) = (target.tag(), result) {
                self.ask(state, level, result, sight.into())?;
            } else {
                self.answer(state, level, identity)?;
            }
        }
        Ok(())
    }

    fn answer(&mut self, state: State, level: Level, continuation: &Term) -> Explored {
        let Some(call) = &state.footprint.call else {
            return self.finish_call(state, level, false);
        };
        let initial = Cond::zero(continuation);
        let own = match call.own.term() {
            None => initial,
            // No invariant need say that a call's own continuation is not the initial one.
            Some(own) if own == continuation => Cond::TRUE,
            Some(own) => Cond::all([Cond::equal(continuation, own), !initial]),
        };
        let path = &state.pair.path;
        for (returns, path) in self.solver.split(path, own).cases(path) {
            let mut next = state.clone();
            next.pair.path = path;
            // A throw to the initial continuation abandons every pending call, which is harmless
            // unless visibility or completion are being relied on.
            let may_abort = self.plan.discipline == Discipline::Bracketed && !self.plan.completion;
            if !returns {
                let aborts = Cond::all([may_abort.into(), initial]);
                self.forbid_if(&next, !aborts, "an answer is out of turn")?;
            }
            if returns || may_abort {
                self.finish_call(next, level.clone(), returns)?;
            }
        }
        Ok(())
    }

    /// With `returns`, the answer is the one that completes O's call.
    fn finish_call(&mut self, mut state: State, level: Level, returns: bool) -> Explored {
        let opened = state.footprint.call.iter().flat_map(|call| &call.opened);
        for loc in opened.filter_map(Value::loc) {
            state.pair.heap.set(loc, Value::boolean(Cond::FALSE));
        }
        let length = state.footprint.chain.len();
        let now = self.publish(&mut state, length)?;
        if let Some(call) = state.footprint.call.as_ref().filter(|_| returns) {
            self.summarise_call(&state, &now);
            if call.parted {
                // While an earlier call is pending the trace is not complete, and that call is
                // followed in its turn.
                let levels = state.footprint.chain[..call.entry.len()].iter();
                let open =
                    levels.filter_map(|level| state.pair.heap.cell(level.open.loc()?).value.term());
                let pending = Cond::any(open.map(Cond::holds));
                self.forbid_if(&state, !pending, "a side that parted may complete")?;
            }
        }
        self.disclose_apart(state, level, &now)
    }

    fn forbid_if(&mut self, state: &State, cond: Cond, why: &str) -> Explored {
        let Some(path) = self.solver.assume(&state.pair.path, cond) else {
            return Ok(());
        };
        let mut state = state.clone();
        state.pair.path = path;
        self.forbid(&state, why)
    }

    fn ask(&mut self, mut state: State, level: Level, result: TypeId, sight: usize) -> Explored {
        let discipline = self.plan.discipline;
        // A function in the answer, or in an exception, can bring the continuation back into view.
        let boundary = &self.code.boundary;
        let mut replies = boundary
            .exn
            .into_iter()
            .filter(|_| boundary.has_exceptions)
            .chain([result]);
        let brings_names = replies.any(|ty| boundary.has_names(ty));
        let repeatable = discipline == Discipline::Escaping && brings_names;
        let length = state.footprint.chain.len();
        let hides = discipline.uses_visibility() && level.names.is_empty() && !repeatable;
        let now = self.publish(&mut state, if hides { sight.min(length) } else { length })?;
        self.extend_chain(&mut state, level, &now)?;
        if state.footprint.chain.len() > LONGEST_CHAIN {
            return self.forbid(&state, "the chain of levels is too long");
        }

        if repeatable && !self.freeze(&mut state)? {
            return self.forbid(&state, "O could resume private cells twice");
        }

        for task in state.pair.tasks.iter_mut().filter(|task| !task.is_out()) {
            *task = Task {
                phase: Phase::Acts,
                stack: take(&mut task.stack),
                ..Task::default()
            };
        }
        if let Some(call) = &mut state.footprint.call {
            call.called_back = !call.entry.is_empty();
        }
        if let Some(procedure) = &mut state.footprint.procedure {
            procedure.called_back = true;
        }
        let visible = state.footprint.chain.len() - state.footprint.since.len();
        state.footprint.stage = Stage::Waiting {
            ty: result,
            visible,
            loose: discipline == Discipline::Free || repeatable,
            expires: discipline.uses_visibility()
                && state.footprint.chain.len() > length
                && !brings_names,
        };
        if visible == 0 {
            // Nothing can interfere, so the path goes on unabstracted.
            return self.wait(state);
        }
        let is_too_deep = |task: &Task| task.stack.frames().nth(DEEPEST_STACK).is_some();
        if state.pair.tasks.iter().any(is_too_deep) {
            return Err(Failure::Unbounded);
        }
        self.reach(&state)
    }

    /// Bars the rest of the call from changing its chain. False if it may have other cells.
    fn freeze(&mut self, state: &mut State) -> Explored<bool> {
        let length = state.footprint.chain.len();
        if let Some(call) = &mut state.footprint.call {
            call.frozen = length;
        }
        let shared = self.prefix(state, length)?.cells;
        Ok(state.footprint.procedure.is_none() && self.keeps_only(state, &shared)?)
    }

    /// Shows other footprints what has happened to the first `visible` levels, and returns their
    /// snapshots. Only the hidden levels stay in `since`.
    fn publish(&mut self, state: &mut State, visible: usize) -> Explored<Vec<Snapshot>> {
        let mut prefixes = Vec::new();
        let since: Vec<Snapshot> = state.footprint.since.drain(..visible).collect();
        for (level, before) in since.iter().enumerate() {
            let now = self.prefix(state, level + 1)?;
            if now != *before {
                let sees_level = |token: &Token| match *token {
                    Token::Node(Tag::Named { ty, sight }, _) => {
                        usize::from(sight) > level && self.code.boundary.content(ty).is_none()
                    }
                    Token::Slot(sort) => sort.has_names(),
                    Token::Unit
                    | Token::Cell(_)
                    | Token::Seen(_)
                    | Token::Node(..)
                    | Token::Forgotten
                    | Token::Lost => false,
                };
                if self.plan.discipline.uses_visibility()
                    && self.shapes.get(now.shape).tokens.iter().any(sees_level)
                {
                    self.forbid(state, "a stored function may reveal hidden names")?;
                }
                if matches!(&state.footprint.call, Some(call) if level < call.frozen) {
                    self.forbid(state, "a repeatable step changes shared cells")?;
                }
                if let Some(call) = &mut state.footprint.call {
                    call.changed = call.changed.max(call.entry.len().saturating_sub(level));
                }
                self.publish_level(state, level, before, &now);
            }
            prefixes.push(now);
        }
        Ok(prefixes)
    }

    /// Shows other footprints a change to the prefix that ends with this level.
    pub(super) fn publish_level(
        &mut self,
        state: &mut State,
        level: usize,
        before: &Snapshot,
        now: &Snapshot,
    ) {
        // Footprints that share no more than this prefix may each still hold such a cell.
        let dropped = before.cells.iter().filter(|cell| !now.cells.contains(cell));
        for loc in dropped.filter_map(Value::loc) {
            state.pair.heap.lose(loc);
        }
        self.add_effect(state, Kind::Step, before, now);
        if !state.footprint.chain[level].names.is_empty() {
            self.reach_snapshot(state, now);
        }
    }

    /// Records the effect of O's call so far on each prefix that the call itself has changed.
    pub(super) fn summarise_call(&mut self, state: &State, now: &[Snapshot]) {
        let Some(call) = &state.footprint.call else {
            return;
        };
        let unchanged = call.entry.len() - call.changed;
        for (entry, now) in call.entry.iter().zip(now).skip(unchanged) {
            self.add_effect(state, Kind::Call, entry, now);
        }
    }
}
