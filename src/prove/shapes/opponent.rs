//! O's moves: the start, calls of disclosed functions, and answers to callbacks.

use super::effects::Kind;
use super::footprint::{Call, Stage};
use super::state::State;
use super::{Explored, Explorer};
use crate::logic::{Cond, Sort, Term};
use crate::lts::{Choices, FULL_SIGHT, Supply, Tag, Task, TypeId, Value};
use crate::model::Side;
use crate::prove::plan::Discipline;

/// O, as it supplies values whose functions have this sight.
pub struct Opponent<'a> {
    pub state: &'a mut State,
    pub sight: u8,
}

impl<'a> Opponent<'a> {
    /// Under visibility, a function's sight is the number of levels that there are now: those that
    /// come later are out of its view.
    pub fn new(state: &'a mut State, discipline: Discipline) -> Self {
        let levels = state.footprint.chain.len() as u8;
        let sight = if discipline.uses_visibility() {
            levels
        } else {
            FULL_SIGHT
        };
        Self { state, sight }
    }
}

impl Supply for Opponent<'_> {
    fn unknown(&mut self, sort: Sort) -> Value {
        Value::Scalar(sort, self.state.fresh(sort))
    }

    fn fresh_name(&mut self, ty: TypeId) -> Value {
        let sight = self.sight;
        Value::name(Tag::Named { ty, sight }, self.state.fresh(Sort::Name))
    }
}

impl Explorer<'_> {
    /// O gives the free variables their values.
    pub(super) fn start(&mut self) -> Explored {
        let mut state = State::default();
        let free = self
            .code
            .free
            .iter()
            .map(|&ty| self.supply(&mut state, ty))
            .collect();
        state.pair.tasks = self.code.start(free, Term::default());
        state.footprint.is_opening = self.code.boundary.has_abstract_values;
        self.receive(state)
    }

    /// The most general value from O, with its abstract values yet to be chosen.
    fn supply(&self, state: &mut State, ty: TypeId) -> Value {
        let mut opponent = Opponent::new(state, self.plan.discipline);
        self.code
            .boundary
            .offer(&mut opponent, ty, Choices::AbstractValues)
    }

    /// Lets P run after O's move. If the footprint is still idle, that move was a call.
    pub(super) fn begin_turn(&mut self, mut state: State) {
        if state.footprint.stage == Stage::Idle && self.plan.discipline != Discipline::Free {
            let mut continuations = state
                .pair
                .tasks
                .iter()
                .filter_map(|task| task.stack.identity());
            let own = continuations.find(|identity| !identity.is_literal());
            state.footprint.call = Some(Call {
                own: own.map_or(Value::Unit, |own| Value::Scalar(Sort::Name, own.clone())),
                entry: state.footprint.since.clone(),
                ..Call::default()
            });
        }
        state.footprint.stage = Stage::Running;
        self.running.push(state);
    }

    /// O uses each name of an idle footprint, or changes the footprint from elsewhere.
    pub(super) fn call_each(&mut self, idle: &State) -> Explored {
        let mut caller = idle.clone();
        caller.footprint.since = self.prefixes(idle, idle.footprint.chain.len())?;
        let Some((whole, shared)) = caller.footprint.since.split_last() else {
            return Ok(());
        };
        self.expose(idle, shared, Kind::Step);
        self.offer_values(idle)?;
        // A level without cells of its own has nothing to share with the levels after it.
        if whole.cells.len() == shared.last().map_or(0, |prefix| prefix.cells.len()) {
            caller.footprint.chain.pop();
            caller.footprint.since.pop();
        }
        for (ty, functions) in idle
            .footprint
            .chain
            .last()
            .iter()
            .flat_map(|level| &level.names)
        {
            let Some((from, to)) = self.code.boundary.signature(Tag::named(*ty)) else {
                continue;
            };
            let mut state = caller.clone();
            let argument = self.supply(&mut state, from);
            // Without callcc, both sides always answer the continuation of the call they are in.
            let own = self.code.has_control.then(|| state.fresh(Sort::Name));
            let stack = to.map(|to| Value::name(Tag::Continuation(to), own.unwrap_or_default()));
            for side in Side::BOTH
                .into_iter()
                .filter(|&side| idle.footprint.has(side))
            {
                state.pair.tasks[side.index()] = Task::call(
                    functions[side.index()].clone(),
                    argument.clone(),
                    stack.clone().unwrap_or_default(),
                );
            }
            self.receive(state)?;
        }
        Ok(())
    }

    /// O answers a callback, or first makes other moves.
    pub(super) fn wait(&mut self, mut state: State) -> Explored {
        let Stage::Waiting {
            ty,
            visible,
            loose,
            expires,
        } = state.footprint.stage
        else {
            return Ok(());
        };
        let now = self.prefixes(&state, visible)?;
        self.expose(&state, &now, if loose { Kind::Step } else { Kind::Call });
        if let Some(awaited) = state.footprint.awaited.take() {
            // O's call can end only once its steps have had the outcome that its summary gives.
            let Some(prefix) = now.iter().find(|prefix| prefix.shape == awaited.shape) else {
                return Ok(());
            };
            let arrived = Cond::all(
                prefix
                    .terms()
                    .zip(awaited.terms())
                    .map(|(a, b)| Cond::equal(a, b)),
            );
            let Some(path) = self.solver.assume(&state.pair.path, arrived) else {
                return Ok(());
            };
            (state.pair.path, state.footprint.stage) = (
                path,
                Stage::Waiting {
                    ty,
                    visible,
                    loose: false,
                    expires,
                },
            );
            return self.reach(&state);
        }
        if self.plan.discipline == Discipline::Escaping {
            // From here O may answer an outer callback, and never come back to this one.
            self.summarise_call(&state, &now);
        }
        state.footprint.since.splice(..0, now);
        if expires {
            state.footprint.chain.pop();
            state.footprint.since.pop();
        }
        state.footprint.stage = Stage::Running;
        let boundary = &self.code.boundary;
        if let Some(exn) = boundary.exn.filter(|_| boundary.has_exceptions) {
            let mut state = state.clone();
            let exception = self.supply(&mut state, exn);
            self.resume(state, &Value::raise(exception))?;
        }
        let answer = self.supply(&mut state, ty);
        self.resume(state, &answer)
    }

    fn resume(&mut self, mut state: State, answer: &Value) -> Explored {
        for task in state.pair.tasks.iter_mut().filter(|task| !task.is_out()) {
            *task = Task::resume(std::mem::take(&mut task.stack), answer.clone());
        }
        self.receive(state)
    }
}
