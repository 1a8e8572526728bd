//! O's moves: the start, calls of disclosed functions, and answers to callbacks.

use super::effects::Kind;
use super::footprint::{Call, Stage};
use super::state::State;
use super::{Explored, Explorer};
use crate::logic::{Cond, Sort, Term};
use crate::lts::{FULL_SIGHT, Supply, Tag, Task, TypeId, Value};
use crate::model::Side;
use crate::prove::plan::Discipline;

/// O, as it supplies values whose functions have this sight.
pub struct Opponent<'a> {
    pub state: &'a mut State,
    pub sight: u8,
}

impl Supply for Opponent<'_> {
    fn unknown(&mut self, sort: Sort) -> Value {
        Value::Scalar(sort, self.state.fresh(sort))
    }

    fn function(&mut self, ty: TypeId) -> Value {
        let sight = self.sight;
        Value::name(Tag::Function { ty, sight }, self.state.fresh(Sort::Name))
    }
}

impl Explorer<'_> {
    /// O gives the free variables their values.
    pub(super) fn start(&mut self) {
        let mut state = State::default();
        let free = self
            .code
            .free
            .iter()
            .map(|&ty| self.supply(&mut state, ty))
            .collect();
        state.pair.tasks = self.code.start(free, Term::default());
        self.begin_call(state, None);
    }

    /// The most general value from O. Under visibility, a function's sight is the number of levels
    /// that there are now: those that come later are out of its view.
    fn supply(&self, state: &mut State, ty: TypeId) -> Value {
        let levels = state.footprint.chain.len() as u8;
        let sight = if self.plan.discipline.uses_visibility() {
            levels
        } else {
            FULL_SIGHT
        };
        Opponent { state, sight }.supply(self.code.boundary.sort(ty))
    }

    fn begin_call(&mut self, mut state: State, own: Option<Term>) {
        if self.plan.discipline != Discipline::Free {
            let (own, entry) = (
                own.map_or(Value::Unit, |own| Value::Scalar(Sort::Name, own)),
                state.footprint.since.clone(),
            );
            state.footprint.call = Some(Call {
                own,
                entry,
                ..Call::default()
            });
        }
        state.footprint.stage = Stage::Running;
        self.running.push(state);
    }

    /// O calls each function of an idle footprint, or changes the footprint from elsewhere.
    pub(super) fn call_each(&mut self, idle: &State) -> Explored {
        let mut caller = idle.clone();
        caller.footprint.since = self.prefixes(idle, idle.footprint.chain.len())?;
        let Some((whole, shared)) = caller.footprint.since.split_last() else {
            return Ok(());
        };
        self.expose(idle, shared, Kind::Step);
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
            .flat_map(|level| &level.functions)
        {
            let Some((from, to)) = self.code.boundary.arrow(*ty) else {
                continue;
            };
            let mut state = caller.clone();
            let argument = self.supply(&mut state, from);
            // Without callcc, both sides always answer the continuation of the call they are in.
            let own = self.code.uses_callcc.then(|| state.fresh(Sort::Name));
            let stack = Value::name(Tag::Continuation(to), own.clone().unwrap_or_default());
            for side in Side::BOTH
                .into_iter()
                .filter(|&side| idle.footprint.has(side))
            {
                state.pair.tasks[side.index()] = Task::call(
                    functions[side.index()].clone(),
                    argument.clone(),
                    stack.clone(),
                );
            }
            self.begin_call(state, own);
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
        let answer = self.supply(&mut state, ty);
        for task in state.pair.tasks.iter_mut().filter(|task| !task.is_out()) {
            *task = Task::resume(std::mem::take(&mut task.stack), answer.clone());
        }
        state.footprint.stage = Stage::Running;
        self.running.push(state);
        Ok(())
    }
}
