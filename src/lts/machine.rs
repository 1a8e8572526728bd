//! The symbolic machine: P's internal steps, from an O-action to the next P-action.

use std::mem::take;
use std::rc::Rc;

use super::activation::{Activation, Exit, Test};
use super::data::{construct, unpack};
use super::instruction::Instr;
use super::outgoing::{Hindrance, Outgoing};
use super::{Code, Disclosure, Pair, Phase, Position, Tag, Task, TypeId, Value};
use crate::logic::{Constructor, Datatype, Path, Solver, Split, Term};
use crate::model::Side;

/// A test that goes to the solver takes about as long as this many calls.
const TEST_FUEL: u64 = 20;

/// A state that the machine runs in. It is copied when the path forks.
pub trait Host: Clone + AsMut<Pair> {
    /// The position in the state, if there is one. It gives a name to everything that passes.
    fn position(&mut self) -> Option<&mut Position> {
        None
    }

    /// What O wrote to a shared cell that the heap has not heard of, if the state can tell.
    fn content(&mut self, _code: &Code, _ty: TypeId) -> Option<Value> {
        None
    }
}

/// Takes note that the path has shown which constructor built some unknown data.
///
/// Outside a position, the fields are selectors of the unknown, and data of a recursive type stays one term.
fn open(state: &mut impl Host, unknown: &Value, built: Constructor) {
    if let Some(position) = state.position() {
        position.open(unknown, built);
    } else if let Some(term) = unknown.datum().filter(|_| !built.datatype.is_recursive())
        && let Some(atom) = term.as_atom()
    {
        state
            .as_mut()
            .heap
            .open(atom, construct(built, unpack(built, term)));
    }
}

impl Host for Pair {}

/// Why the machine stopped, in a state `S` that holds a [`Pair`].
pub enum Event<S> {
    /// The task is no longer busy.
    Settled,
    /// The task is about to call a closure or to throw, and pauses were asked for.
    Paused,
    /// The path has split, and the state holds one branch. This is the other, which differs from
    /// the state before the fork in nothing but what [`Before`] restores.
    Forked(Box<S>, Before),
    OutOfFuel,
    /// The machine needs something forgotten, or a number too large to hold.
    Stuck,
}

/// What a fork has changed in its second branch.
pub struct Before {
    path: Path,
    passed_over: usize,
}

impl Before {
    pub(super) fn restore(&self, pair: &mut Pair) {
        (pair.path, pair.passed_over) = (self.path.clone(), self.passed_over);
    }
}

impl<S: Host> Event<S> {
    /// Splits a state on a condition, and leaves it on the path where that holds.
    pub(super) fn fork(state: &mut S, holds: Path, fails: Path) -> Self {
        let path = std::mem::replace(&mut state.as_mut().path, fails);
        let other = Box::new(state.clone());
        state.as_mut().path = holds;
        Self::Forked(
            other,
            Before {
                path,
                passed_over: 0,
            },
        )
    }
}

/// What a task needs before it can go on.
enum Need {
    Nothing,
    Test(Test),
    /// A shared cell, by its name.
    Cell(Value),
}

impl Code {
    /// Starts each term, with these values for the free variables and this initial continuation.
    pub fn start(&self, free: Vec<Value>, identity: Term) -> [Task; 2] {
        let free = Value::node(Tag::Tuple, free);
        let stack = self.ty.map_or(Value::Forgotten, |ty| {
            Value::name(Tag::Continuation(ty), identity)
        });
        let task = |&term| {
            Task::call(
                Value::node(Tag::Closure(term), Vec::new()),
                free.clone(),
                stack.clone(),
            )
        };
        Side::BOTH.map(|side| self.terms.get(side.index()).map(task).unwrap_or_default())
    }

    /// Runs one side. A call that the task is already about to make is never a pause.
    pub(super) fn run<S: Host>(
        &self,
        solver: &mut Solver,
        state: &mut S,
        side: Side,
        fuel: &mut u64,
        pause: bool,
    ) -> Event<S> {
        if let Some(fork) = self.choose(state) {
            return fork;
        }
        let (at, mut decided, mut misses) = (side.index(), None, 0);
        let names_everything = state.position().is_some();
        loop {
            let pair = state.as_mut();
            let need = match pair.tasks[at].phase {
                Phase::Calls { .. } | Phase::Runs { .. } => {
                    self.step(pair, at, fuel, pause, decided.take())
                }
                Phase::Acts => {
                    misses = if decided.take() == Some(false) {
                        misses + 1
                    } else {
                        0
                    };
                    self.look_at_action(pair, at, names_everything, misses)
                        .map(Need::Test)
                }
                Phase::Returns | Phase::Out => Err(Event::Settled),
            };
            let Test { cond, opens } = match need {
                Ok(Need::Test(test)) => test,
                Ok(Need::Nothing) => continue,
                Ok(Need::Cell(name)) => match self.seek(solver, state, &name) {
                    Ok(()) => continue,
                    Err(event) => return event,
                },
                Err(event) => return event,
            };
            *fuel = fuel.saturating_sub(TEST_FUEL);
            let (truth, fork) = match solver.split(&pair.path, cond) {
                Split::Decided(truth) => (truth, None),
                Split::Both { holds, fails } => (true, Some(Event::fork(state, holds, fails))),
            };
            decided = Some(truth);
            if let Some((unknown, built)) = opens.filter(|_| truth) {
                open(state, &unknown, built);
            }
            if let Some(fork) = fork {
                return fork;
            }
        }
    }

    /// Makes the choices that O's move has left open, up to the first that can be made in several ways.
    fn choose<S: Host>(&self, state: &mut S) -> Option<Event<S>> {
        loop {
            let (ty, choices) = state.position()?.choices(&self.boundary)?;
            let passed_over = take(&mut state.as_mut().passed_over);
            let Some(choice) = choices.get(passed_over) else {
                return Some(Event::Stuck);
            };
            let fork = (passed_over + 1 < choices.len()).then(|| {
                let mut other = Box::new(state.clone());
                S::as_mut(&mut other).passed_over = passed_over + 1;
                let path = state.as_mut().path.clone();
                Event::Forked(other, Before { path, passed_over })
            });
            state.position()?.choose(&self.boundary, ty, choice);
            if fork.is_some() {
                return fork;
            }
        }
    }

    /// Takes a busy task to its next call, or to a test. `decided` is the truth of the last test.
    fn step<S>(
        &self,
        pair: &mut Pair,
        at: usize,
        fuel: &mut u64,
        pause: bool,
        decided: Option<bool>,
    ) -> Result<Need, Event<S>> {
        if let Some(chain) = pair.tasks[at].target.as_chain() {
            let Some(has_link) = decided else {
                return chain.test().map(Need::Test).ok_or(Event::Stuck);
            };
            pair.tasks[at].target = chain.open(has_link).ok_or(Event::Stuck)?;
            return Ok(Need::Nothing);
        }
        let task = take(&mut pair.tasks[at]);
        let Phase::Runs {
            mut place,
            mut registers,
        } = task.phase
        else {
            pair.tasks[at] = self.enter(task, &mut pair.depth[at]).ok_or(Event::Stuck)?;
            // An exception passes through a chain of frames without running any.
            let unwinds_chain = pause && pair.tasks[at].target.as_chain().is_some();
            return if unwinds_chain {
                Err(Event::Paused)
            } else {
                Ok(Need::Nothing)
            };
        };
        let mut stack = task.stack;
        let mut activation = Activation {
            code: self,
            pair,
            at,
            registers: &mut registers,
            decided,
        };
        let exit = activation.stretch(&mut place, &mut stack, fuel, pause);
        let (task, outcome) = match exit.ok_or(Event::Stuck)? {
            Exit::Task(task) => {
                let pauses = pause && task.enters();
                (
                    task,
                    if pauses {
                        Err(Event::Paused)
                    } else {
                        Ok(Need::Nothing)
                    },
                )
            }
            Exit::OutOfFuel => (Task::run(place, registers, stack), Err(Event::OutOfFuel)),
            Exit::Test(test) => (Task::run(place, registers, stack), Ok(Need::Test(test))),
            Exit::Seek(name) => (Task::run(place, registers, stack), Ok(Need::Cell(name))),
        };
        pair.tasks[at] = task;
        outcome
    }

    /// The next test that an action needs, if it has unknown data that holds abstract values, or with
    /// `names_everything`, functions. The path has ruled out `misses` constructors that seemed possible.
    fn look_at_action<S>(
        &self,
        pair: &Pair,
        at: usize,
        names_everything: bool,
        misses: usize,
    ) -> Result<Test, Event<S>> {
        let (boundary, heap) = (&self.boundary, &pair.heap);
        if self.ty.is_none() || !(names_everything || boundary.has_abstract_values) {
            return Err(Event::Settled);
        }
        let unknown = match Outgoing::new(boundary, pair, at, None) {
            Err(Hindrance::Stuck) => return Err(Event::Stuck),
            Err(Hindrance::Unopened(unknown)) => unknown,
            Ok(shown) => {
                let mut unopened = Vec::new();
                for (ty, value) in shown
                    .row
                    .iter()
                    .filter(|it| names_everything && boundary.has_names(it.0))
                {
                    let found = Disclosure::new(boundary, heap, *ty, [value, &Value::Unit]);
                    unopened.extend(found.ok_or(Event::Stuck)?.unopened);
                }
                let (_, [unknown, _]) = unopened.into_iter().next().ok_or(Event::Settled)?;
                unknown
            }
        };
        let can_open = |term: &&Term| {
            names_everything
                || term.as_atom().is_some() && term.datatype().is_some_and(|it| !it.is_recursive())
        };
        let term = unknown.datum().filter(can_open).ok_or(Event::Stuck)?;
        let all = term.datatype().into_iter().flat_map(Datatype::constructors);
        let built = pair
            .path
            .possible_constructor(term)
            .into_iter()
            .chain(all)
            .nth(misses);
        built
            .and_then(|built| Test::of_constructor(unknown, built.number))
            .ok_or(Event::Stuck)
    }

    /// Makes the call that a task is about to make.
    fn enter(&self, mut task: Task, depth: &mut i64) -> Option<Task> {
        task.phase = match task.target.tag()? {
            Tag::Closure(number) => {
                let (function, captured) = (&self.functions[number as usize], task.target.items());
                let mut registers = Vec::with_capacity(function.registers + 1);
                registers.resize(function.registers - captured.len(), Value::Unit);
                registers.extend(captured.iter().rev().cloned());
                (registers[0], registers[1]) = (task.target, task.value);
                return Some(Task::run(function.code.start, registers, task.stack));
            }
            Tag::Frame(place) => {
                let (
                    Value::Node(mut frame),
                    Instr::Call {
                        to: Some(to),
                        handler,
                        ..
                    },
                ) = (task.target, &self.instrs[place as usize])
                else {
                    return None;
                };
                let mut registers = match Rc::get_mut(&mut frame) {
                    Some(unshared) => take(&mut unshared.items),
                    None => frame.items.clone(),
                };
                let stack = registers.pop()?;
                *depth -= 1;
                let (place, to, value) = match (task.value.raised(), handler) {
                    (None, _) => (place, *to, task.value),
                    (Some(_), None) => return Some(Task::resume(stack, task.value)),
                    (Some(exception), &Some(catch)) => (
                        catch,
                        self.instrs[catch as usize].written().start,
                        exception.clone(),
                    ),
                };
                registers[to as usize] = value;
                return Some(Task::run(place + 1, registers, stack));
            }
            tag @ Tag::Named { .. } if self.boundary.is_function(Some(tag)) => Phase::Acts,
            Tag::Named { .. } | Tag::Continuation(_) => {
                task.stack = Value::Unit;
                Phase::Acts
            }
            Tag::Caller => {
                (task.target, task.stack) = Default::default();
                Phase::Returns
            }
            Tag::Tuple
            | Tag::Data(..)
            | Tag::Unknown
            | Tag::Chain(_)
            | Tag::Rounds
            | Tag::Pending
            | Tag::Hole
            | Tag::Raised
            | Tag::Local
            | Tag::Shared
            | Tag::Fresh(_)
            | Tag::Wanted(_)
            | Tag::Sides => {
                return None;
            }
        };
        Some(task)
    }
}
