//! The symbolic machine: P's internal steps, from an O-action to the next P-action.

use std::mem::take;
use std::rc::Rc;

use super::code::{Code, Instr, Operand};
use super::{Heap, Tag, Value, data};
use crate::logic::{Cond, Constructor, Path, Solver, Sort, Split, Term};
use crate::model::Side;
use crate::syntax::{BinaryOp, UnaryOp};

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
                Some(Tag::Frame(_) | Tag::Continuation(_))
            )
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

/// Why the machine stopped, in a state `S` that holds a [`Pair`].
pub enum Event<S> {
    /// The task is no longer busy.
    Settled,
    /// The task is about to call a closure or to throw, and pauses were asked for.
    Paused,
    /// The path has split. The state holds one branch, and this is the other.
    Forked(Box<S>),
    OutOfFuel,
    /// The machine needs something forgotten, or a number too large to hold.
    Stuck,
}

/// The end of a stretch of straight running.
enum Exit {
    Task(Task),
    /// The instruction needs to know this, and can be run again once the path says.
    Test(Cond),
    OutOfFuel,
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
    pub(super) fn run<S: Clone + AsMut<Pair>>(
        &self,
        solver: &mut Solver,
        state: &mut S,
        side: Side,
        fuel: &mut u64,
        pause: bool,
    ) -> Event<S> {
        let pair = state.as_mut();
        let at = side.index();
        let mut decided = None;
        loop {
            if !pair.tasks[at].is_busy() {
                return Event::Settled;
            }
            let task = take(&mut pair.tasks[at]);
            let Phase::Runs {
                mut place,
                mut registers,
            } = task.phase
            else {
                match self.enter(task, &mut pair.depth[at]) {
                    Some(entered) => pair.tasks[at] = entered,
                    None => return Event::Stuck,
                }
                continue;
            };
            let mut stack = task.stack;
            let mut run = Run {
                code: self,
                pair,
                at,
                registers: &mut registers,
                decided: decided.take(),
            };
            let exit = run.stretch(&mut place, &mut stack, fuel, pause);
            let running = || Task::run(place, registers, stack);
            match exit {
                None => return Event::Stuck,
                Some(Exit::Task(task)) => {
                    let pauses = pause
                        && task.is_busy()
                        && (task.throws() || matches!(task.target.tag(), Some(Tag::Closure(_))));
                    pair.tasks[at] = task;
                    if pauses {
                        return Event::Paused;
                    }
                }
                Some(Exit::OutOfFuel) => {
                    pair.tasks[at] = running();
                    return Event::OutOfFuel;
                }
                Some(Exit::Test(cond)) => {
                    pair.tasks[at] = running();
                    *fuel = fuel.saturating_sub(TEST_FUEL);
                    match solver.split(&pair.path, cond) {
                        Split::Decided(truth) => decided = Some(truth),
                        Split::Both { holds, fails } => {
                            pair.path = holds;
                            let mut other = state.clone();
                            other.as_mut().path = fails;
                            return Event::Forked(Box::new(other));
                        }
                    }
                }
            }
        }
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
            Tag::Tuple | Tag::Cons | Tag::Nil => return None,
        };
        Some(task)
    }
}

/// One activation of a function. Its methods give `None` when the machine is stuck.
struct Run<'a> {
    code: &'a Code,
    pair: &'a mut Pair,
    at: usize,
    registers: &'a mut Vec<Value>,
    /// The truth of the test that the first instruction stopped at.
    decided: Option<bool>,
}

impl Run<'_> {
    fn stretch(
        &mut self,
        place: &mut u32,
        stack: &mut Value,
        fuel: &mut u64,
        pause: bool,
    ) -> Option<Exit> {
        loop {
            let instr = &self.code.instrs[*place as usize];
            let test = self.test(instr)?;
            let truth = match (test, self.decided.take()) {
                (Cond::TRUE, _) => true,
                (Cond::FALSE, _) => false,
                (_, Some(truth)) => truth,
                (_, None) if *fuel == 0 => return Some(Exit::OutOfFuel),
                (_, None) => return Some(Exit::Test(test)),
            };
            let (to, value) = match instr {
                Instr::Branch { otherwise, .. } | Instr::Match { otherwise, .. } if !truth => {
                    *place = *otherwise;
                    continue;
                }
                Instr::Branch { .. } => {
                    *place += 1;
                    continue;
                }
                Instr::Jump(to) => {
                    *place = *to;
                    continue;
                }
                Instr::Binary(..) if !truth => return Some(Exit::Task(Task::default())),
                Instr::Diverge => return Some(Exit::Task(Task::default())),
                Instr::Return(value) => {
                    return Some(Exit::Task(Task::resume(take(stack), self.get(value))));
                }
                Instr::Call { .. } if *fuel == 0 => return Some(Exit::OutOfFuel),
                Instr::Call {
                    to,
                    function,
                    argument,
                } => {
                    *fuel -= 1;
                    let target = self.get(function);
                    let value = argument.as_ref().map(|argument| self.get(argument));
                    let mut stack = take(stack);
                    if to.is_some() {
                        self.registers.push(stack);
                        stack = Value::node(Tag::Frame(*place), take(self.registers));
                        self.pair.depth[self.at] += 1;
                    }
                    // The whole continuation is not at hand inside a summarised call.
                    if value.is_none() && pause && stack.bottom().tag() == Some(Tag::Caller) {
                        return None;
                    }
                    let value = value.unwrap_or_else(|| stack.clone());
                    return Some(Exit::Task(Task {
                        phase: Phase::Calls { tail: to.is_none() },
                        target,
                        value,
                        stack,
                    }));
                }
                Instr::Match { list, parts, .. } => {
                    let list = self.get(list);
                    let fields = match list.term() {
                        Some(term) => data::unpack(cons_of(term)?, term),
                        None => list.items().to_vec(),
                    };
                    let [head, tail] = fields.try_into().ok()?;
                    self.registers[*parts as usize + 1] = tail;
                    (parts, head)
                }
                Instr::Move(to, value) => (to, self.get(value)),
                Instr::Unary(to, op, operand) => (to, self.unary(*op, self.get(operand), *place)?),
                Instr::Binary(to, op, [left, right]) => {
                    (to, self.binary(*op, self.get(left), self.get(right))?)
                }
                Instr::Tuple(to, parts) => (to, self.node(Tag::Tuple, parts)),
                Instr::Closure(to, number, captured) => {
                    (to, self.node(Tag::Closure(*number), captured))
                }
            };
            self.registers[*to as usize] = value;
            *place += 1;
        }
    }

    /// The condition under which an instruction takes its first way.
    fn test(&self, instr: &Instr) -> Option<Cond> {
        Some(match instr {
            Instr::Branch { test, .. } => Cond::holds(self.get(test).term()?),
            Instr::Match { list, .. } => match self.get(list) {
                Value::Scalar(_, list) => cons_of(&list)?.builds(&list),
                Value::Node(spine) => (spine.tag == Tag::Cons).into(),
                Value::Forgotten | Value::Unit | Value::Loc(_) => return None,
            },
            Instr::Binary(_, BinaryOp::Div | BinaryOp::Mod, [_, divisor]) => {
                !Cond::zero(self.get(divisor).term()?)
            }
            Instr::Move(..)
            | Instr::Unary(..)
            | Instr::Binary(..)
            | Instr::Tuple(..)
            | Instr::Closure(..)
            | Instr::Jump(_)
            | Instr::Call { .. }
            | Instr::Return(_)
            | Instr::Diverge => Cond::TRUE,
        })
    }

    fn get(&self, operand: &Operand) -> Value {
        match operand {
            Operand::Reg(reg) => self.registers[*reg as usize].clone(),
            Operand::Captured(at) => {
                self.registers[self.registers.len() - 1 - *at as usize].clone()
            }
            Operand::Unit => Value::Unit,
            Operand::Nil(ty) => self.code.boundary.nil(*ty),
            Operand::Bool(truth) => Value::boolean((*truth).into()),
            Operand::Int(n) => Value::Scalar(Sort::Int, n.clone().into()),
        }
    }

    fn node(&self, tag: Tag, items: &[Operand]) -> Value {
        Value::node(tag, items.iter().map(|item| self.get(item)).collect())
    }

    fn unary(&mut self, op: UnaryOp, operand: Value, place: u32) -> Option<Value> {
        Some(match (op, operand) {
            (UnaryOp::Ref, value) => Value::Loc(self.pair.heap.alloc(place, value)),
            (UnaryOp::Deref, Value::Loc(loc)) => self.pair.heap.cell(loc).value.clone(),
            (UnaryOp::Project(at), tuple) => tuple.items().get(at)?.clone(),
            (UnaryOp::Neg, n) => Value::Scalar(Sort::Int, n.term().map(|n| -n)?),
            (UnaryOp::Not, truth) => Value::boolean(!Cond::holds(truth.term()?)),
            (UnaryOp::Deref | UnaryOp::Callcc, _) => return None,
        })
    }

    fn binary(&mut self, op: BinaryOp, left: Value, right: Value) -> Option<Value> {
        let heap = &mut self.pair.heap;
        let (a, b) = (left.term(), right.term());
        let int = |term| Value::Scalar(Sort::Int, term);
        let truths = || Some([Cond::holds(a?), Cond::holds(b?)]);
        Some(match op {
            BinaryOp::Assign => {
                heap.set(left.loc()?, right);
                Value::Unit
            }
            BinaryOp::Cons => Value::node(Tag::Cons, vec![left, right]),
            BinaryOp::Update(at) => {
                let mut items = left.items().to_vec();
                *items.get_mut(at)? = right;
                Value::node(Tag::Tuple, items)
            }
            BinaryOp::Equal => Value::boolean(data::equal(heap, &left, &right)?),
            BinaryOp::NotEqual => Value::boolean(!data::equal(heap, &left, &right)?),
            BinaryOp::Add => int(a? + b?),
            BinaryOp::Sub => int(a? - b?),
            BinaryOp::Mul => int(a.filter(|a| !a.is_huge())? * b.filter(|b| !b.is_huge())?),
            BinaryOp::Div => int(a?.div(b?)),
            BinaryOp::Mod => int(a?.modulo(b?)),
            BinaryOp::Less => Value::boolean(Cond::less(a?, b?)),
            BinaryOp::LessEq => Value::boolean(Cond::at_most(a?, b?)),
            BinaryOp::Greater => Value::boolean(Cond::less(b?, a?)),
            BinaryOp::GreaterEq => Value::boolean(Cond::at_most(b?, a?)),
            BinaryOp::And => Value::boolean(Cond::all(truths()?)),
            BinaryOp::Or => Value::boolean(Cond::any(truths()?)),
            BinaryOp::Implies => Value::boolean(Cond::holds(a?).implies(Cond::holds(b?))),
            // These are compiled to calls.
            BinaryOp::Apply | BinaryOp::Throw => return None,
        })
    }
}

/// The `::` of a list's datatype.
fn cons_of(list: &Term) -> Option<Constructor> {
    Some(list.datatype()?.constructor(Constructor::CONS))
}
