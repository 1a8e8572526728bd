//! The symbolic machine: P's internal steps, from an O-action to the next P-action.

use std::mem::take;
use std::rc::Rc;

use super::activation::{Activation, Exit, Test};
use super::data::{construct, unpack};
use super::instruction::Instr;
use super::{Code, Disclosure, Heap, Tag, Value};
use crate::logic::{Constructor, Path, Solver, Split, Term};
use crate::model::Side;

/// A test that goes to the solver takes about as long as this many calls.
const TEST_FUEL: u64 = 20;

/// What one term is doing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Task {
    pub phase: Phase,
    pub target: Value,
    pub value: Value,
    pub stack: Value,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Phase {
    /// About to pass `value` to `target`, a function or a continuation.
    Calls {
        tail: bool,
    },
    Runs {
        place: u32,
        registers: Vec<Value>,
    },
    /// Passes `value` to `target`, one of O's names. For a question, `stack` awaits the answer.
    Acts,
    /// Has given `value` to a [`Tag::Caller`].
    Returns,
    /// Diverges, or has already parted from the trace.
    #[default]
    Out,
}

impl Task {
    /// About to call a function, with a stack that awaits the result.
    pub fn call(target: Value, value: Value, stack: Value) -> Self {
        Self {
            phase: Phase::Calls { tail: false },
            target,
            value,
            stack,
        }
    }

    /// About to give a value to a stack, or to one of O's continuations.
    pub fn resume(continuation: Value, value: Value) -> Self {
        Self::call(continuation, value, Value::Unit)
    }

    fn run(place: u32, registers: Vec<Value>, stack: Value) -> Self {
        Self {
            phase: Phase::Runs { place, registers },
            stack,
            ..Self::default()
        }
    }

    pub fn is_out(&self) -> bool {
        self.phase == Phase::Out
    }

    /// Whether the term itself is about to throw to a continuation that it captured.
    pub fn throws(&self) -> bool {
        self.phase == Phase::Calls { tail: true }
            && matches!(
                self.target.tag(),
                Some(Tag::Frame(_) | Tag::Rounds | Tag::Continuation(_))
            )
    }

    /// Whether it is about to call a closure, to throw, or to go into a chain or into rounds.
    pub fn enters(&self) -> bool {
        let is_own = matches!(
            self.target.tag(),
            Some(Tag::Closure(_) | Tag::Chain(_) | Tag::Rounds)
        );
        self.is_busy() && is_own || self.throws()
    }

    /// Whether it has internal steps left to take.
    pub fn is_busy(&self) -> bool {
        matches!(self.phase, Phase::Calls { .. } | Phase::Runs { .. })
    }
}

/// Both terms on one path.
#[derive(Clone, Debug, Default)]
pub struct Pair {
    pub tasks: [Task; 2],
    pub heap: Heap,
    pub path: Path,
    /// Frames pushed less frames popped, on each side.
    pub depth: [i64; 2],
}

impl AsMut<Self> for Pair {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}

/// A state that the machine runs in. It is copied when the path forks.
pub trait Host: Clone + AsMut<Pair> {
    /// Whether P looks at every function in the data that it discloses, so that each gets a name.
    const NAMES_EVERY_FUNCTION: bool = false;

    /// Takes note that the path has shown which constructor built some unknown data.
    ///
    /// By default the fields are selectors of the unknown. Data of a recursive type stays one term.
    fn open(&mut self, unknown: &Value, built: Constructor) {
        if let Some(term) = unknown.datum().filter(|_| !built.datatype.is_recursive())
            && let Some(atom) = term.as_atom()
        {
            self.as_mut()
                .heap
                .open(atom, construct(built, unpack(built, term)));
        }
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
    /// the state before the fork in nothing but its path, and the path as it was.
    Forked(Box<S>, Path),
    OutOfFuel,
    /// The machine needs something forgotten, or a number too large to hold.
    Stuck,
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
        let (at, mut decided) = (side.index(), None);
        loop {
            let pair = state.as_mut();
            let test = match pair.tasks[at].phase {
                Phase::Calls { .. } | Phase::Runs { .. } => {
                    self.step(pair, at, fuel, pause, decided.take())
                }
                // The path has ruled out the constructor that seemed possible.
                Phase::Acts if decided == Some(false) => Err(Event::Stuck),
                Phase::Acts if S::NAMES_EVERY_FUNCTION => self.look_for_functions(pair, at),
                Phase::Acts | Phase::Returns | Phase::Out => Err(Event::Settled),
            };
            let Test { cond, opens } = match test {
                Ok(Some(test)) => test,
                Ok(None) => continue,
                Err(event) => return event,
            };
            *fuel = fuel.saturating_sub(TEST_FUEL);
            let mut fork = None;
            decided = Some(match solver.split(&pair.path, cond) {
                Split::Decided(truth) => truth,
                Split::Both { holds, fails } => {
                    let before = std::mem::replace(&mut pair.path, fails);
                    fork = Some(Event::Forked(Box::new(state.clone()), before));
                    state.as_mut().path = holds;
                    true
                }
            });
            if let Some((unknown, built)) = opens.filter(|_| decided == Some(true)) {
                state.open(&unknown, built);
            }
            if let Some(fork) = fork {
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
    ) -> Result<Option<Test>, Event<S>> {
        if let Some(chain) = pair.tasks[at].target.as_chain() {
            let Some(has_link) = decided else {
                return chain.test().map(Some).ok_or(Event::Stuck);
            };
            pair.tasks[at].target = chain.open(has_link).ok_or(Event::Stuck)?;
            return Ok(None);
        }
        let task = take(&mut pair.tasks[at]);
        let Phase::Runs {
            mut place,
            mut registers,
        } = task.phase
        else {
            pair.tasks[at] = self.enter(task, &mut pair.depth[at]).ok_or(Event::Stuck)?;
            return Ok(None);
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
                (task, if pauses { Err(Event::Paused) } else { Ok(None) })
            }
            Exit::OutOfFuel => (Task::run(place, registers, stack), Err(Event::OutOfFuel)),
            Exit::Test(test) => (Task::run(place, registers, stack), Ok(Some(test))),
        };
        pair.tasks[at] = task;
        outcome
    }

    /// The next test that an action's value needs, if it holds unknown data with functions.
    fn look_for_functions<S>(&self, pair: &Pair, at: usize) -> Result<Option<Test>, Event<S>> {
        let task = &pair.tasks[at];
        let signature = task
            .target
            .tag()
            .and_then(|tag| self.boundary.signature(tag));
        let sort = self.boundary.sort(signature.ok_or(Event::Settled)?.0);
        if !sort.has_functions() {
            return Err(Event::Settled);
        }
        let disclosure =
            Disclosure::new(&pair.heap, sort, [&task.value, &Value::Unit]).ok_or(Event::Stuck)?;
        let (_, [unknown, _]) = disclosure
            .unopened
            .into_iter()
            .next()
            .ok_or(Event::Settled)?;
        let built = unknown
            .datum()
            .and_then(|term| pair.path.possible_constructor(term));
        let test = built.and_then(|built| Test::of_constructor(unknown, built.number));
        test.map(Some).ok_or(Event::Stuck)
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
                let (Value::Node(mut frame), Instr::Call { to: Some(to), .. }) =
                    (task.target, &self.instrs[place as usize])
                else {
                    return None;
                };
                let mut registers = match Rc::get_mut(&mut frame) {
                    Some(unshared) => take(&mut unshared.items),
                    None => frame.items.clone(),
                };
                let stack = registers.pop()?;
                registers[*to as usize] = task.value;
                *depth -= 1;
                return Some(Task::run(place + 1, registers, stack));
            }
            Tag::Function { .. } => Phase::Acts,
            Tag::Continuation(_) => {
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
            | Tag::Hole => {
                return None;
            }
        };
        Some(task)
    }
}
