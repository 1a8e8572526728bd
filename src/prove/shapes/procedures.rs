//! Recursive calls that are summarised apart from their callers, so that stacks stay short.

use std::mem::take;

use super::effects::Kind;
use super::footprint::{Footprint, Procedure, Snapshot, Stage};
use super::state::State;
use super::{Explored, Explorer};
use crate::lts::{Phase, Tag, Task, Value};
use crate::model::Side;
use crate::prove::plan::{Discipline, Recursion};

impl State {
    /// Whether a side has left the summarised call that it was in, by a return or a throw.
    pub(super) fn has_exited(&self, side: Side) -> bool {
        let task = &self.pair.tasks[side.index()];
        self.footprint.procedure.is_some() && (task.phase == Phase::Returns || task.throws())
    }
}

impl Explorer<'_> {
    /// Starts the calls that the held sides are about to make, and waits for their summaries.
    pub(super) fn call_procedure(&mut self, caller: State) -> Explored {
        let mut callee = caller.clone();
        for (task, progress) in callee.pair.tasks.iter_mut().zip(&caller.progress.sides) {
            if progress.held.is_some() {
                task.stack = Value::node(Tag::Caller, Vec::new());
            } else if !task.is_out() {
                // A side that makes no call counts as having returned already.
                *task = Task {
                    phase: Phase::Returns,
                    ..Task::default()
                };
            }
        }
        (callee.footprint.stage, callee.footprint.procedure) = (Stage::Entered, None);
        let entry = self.snapshot(&callee)?;
        self.expose(&caller, std::slice::from_ref(&entry), Kind::Recursion);
        callee.footprint.procedure = Some(Procedure {
            entry,
            called_back: false,
        });
        self.reach(&callee)
    }

    /// Ends a summarised call that a side has returned from or thrown out of.
    pub(super) fn leave_procedure(&mut self, mut state: State) -> Explored {
        let acts = |task: &Task| task.phase == Phase::Acts;
        if state.pair.tasks.iter().any(acts) {
            return self.forbid(&state, "a side acts in a call that the other left");
        }
        // Where every call is summarised, a predicate for each path would multiply at each of them.
        let keeps_paths_apart = self.plan.recursion != Recursion::EveryCall;
        state.footprint.stage = Stage::Returned {
            trail: if keeps_paths_apart {
                state.progress.trail
            } else {
                0
            },
        };
        self.reach(&state)
    }

    /// Offers the effect of a call that has ended to every caller that it fits.
    pub(super) fn summarise(&mut self, state: &State) -> Explored {
        let after = self.snapshot(state)?;
        if let Some(procedure) = &state.footprint.procedure {
            self.add_effect(state, Kind::Recursion, &procedure.entry, &after);
        }
        Ok(())
    }

    /// Resumes a caller whose call began as `entry` and has ended in `footprint` and `tasks`.
    pub(super) fn return_to(
        &mut self,
        mut caller: State,
        entry: &Snapshot,
        footprint: Footprint,
        tasks: [Task; 2],
    ) -> Explored {
        let called_back = matches!(&footprint.procedure, Some(callee) if callee.called_back);
        let repeatable = called_back && self.plan.discipline == Discipline::Free;
        if repeatable && !self.keeps_only(&caller, &entry.cells)? {
            return self.forbid(&caller, "O could return twice to private cells");
        }
        let procedure = caller.footprint.procedure.take().map(|own| Procedure {
            called_back: own.called_back || called_back,
            ..own
        });
        caller.progress.paired = caller.progress.sides.iter().all(|side| side.held.is_some());
        caller.footprint = Footprint {
            stage: Stage::Running,
            procedure,
            ..footprint
        };
        caller.pair.heap.shared = take(&mut caller.footprint.shared);
        for (result, side) in tasks.into_iter().zip(Side::BOTH) {
            let task = &mut caller.pair.tasks[side.index()];
            let progress = &mut caller.progress.sides[side.index()];
            match (progress.held.take(), &result.phase) {
                (Some(_), Phase::Returns) => {
                    *task = Task::resume(take(&mut task.stack), result.value)
                }
                (Some(_), _) => *task = result,
                (None, _) => {}
            }
            progress.recursions = 0;
        }
        self.running.push(caller);
        Ok(())
    }
}
