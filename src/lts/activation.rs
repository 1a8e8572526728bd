//! Straight running inside one function: what each instruction does.

use std::mem::take;

use super::instruction::{Instr, Maker, Operand};
use super::sharing::Referent;
use super::{Code, Family, Pair, Phase, Tag, Task, Value, data};
use crate::logic::{Cond, Constructor, Sort, Term};
use crate::syntax::{BinaryOp, UnaryOp};

/// The end of a stretch of straight running.
pub enum Exit {
    Task(Task),
    /// The instruction needs to know this, and can be run again once the path says.
    Test(Test),
    /// The instruction needs this shared cell, and can be run again once the heap has it.
    Seek(Value),
    OutOfFuel,
}

/// A question for the path.
pub struct Test {
    pub cond: Cond,
    /// The unknown data that it asks about, and the constructor that built that if the answer is yes.
    pub opens: Option<(Value, Constructor)>,
}

impl From<Cond> for Test {
    fn from(cond: Cond) -> Self {
        Self { cond, opens: None }
    }
}

impl Test {
    /// Whether the constructor with this number built data that is a term.
    pub fn of_constructor(data: Value, number: u32) -> Option<Self> {
        let term = data.datum()?;
        let built = term.datatype()?.constructor(number);
        Some(Self {
            cond: built.builds(term),
            opens: Some((data, built)),
        })
    }
}

/// One activation of a function. Its methods give `None` when the machine is stuck.
pub struct Activation<'a> {
    pub code: &'a Code,
    pub pair: &'a mut Pair,
    pub at: usize,
    pub registers: &'a mut Vec<Value>,
    /// The truth of the test that the first instruction stopped at.
    pub decided: Option<bool>,
}

impl Activation<'_> {
    pub fn stretch(
        &mut self,
        place: &mut u32,
        stack: &mut Value,
        fuel: &mut u64,
        pause: bool,
    ) -> Option<Exit> {
        loop {
            let instr = &self.code.instrs[*place as usize];
            let test = self.test(instr)?;
            let truth = match (test.cond, self.decided.take()) {
                (Cond::TRUE, _) => true,
                (Cond::FALSE, _) => false,
                (_, Some(truth)) => truth,
                (_, None) if *fuel == 0 => return Some(Exit::OutOfFuel),
                (_, None) => return Some(Exit::Test(test)),
            };
            if let Some(name) = self.missing_cell(instr) {
                return Some(Exit::Seek(name));
            }
            let (to, value) = match instr {
                Instr::Branch { otherwise, .. }
                | Instr::Match { otherwise, .. }
                | Instr::MatchLocal { otherwise, .. }
                    if !truth =>
                {
                    *place = *otherwise;
                    continue;
                }
                Instr::Branch { .. } | Instr::Catch(_) => {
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
                Instr::Raise(exception) => {
                    let raised = Value::raise(self.get(exception));
                    return Some(Exit::Task(Task::resume(take(stack), raised)));
                }
                Instr::Call { .. } if *fuel == 0 => return Some(Exit::OutOfFuel),
                Instr::Call {
                    to,
                    function,
                    argument,
                    ..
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
                Instr::Match {
                    subject,
                    constructor,
                    fields,
                    ..
                } => {
                    let subject = self.look_at(subject);
                    let items = match subject.datum() {
                        Some(term) => {
                            &data::unpack(term.datatype()?.constructor(*constructor), term)
                        }
                        None => subject.items(),
                    };
                    for (to, item) in fields.clone().zip(items) {
                        self.registers[to as usize] = item.clone();
                    }
                    *place += 1;
                    continue;
                }
                Instr::MatchLocal { subject, to, .. } => {
                    (to, self.get(subject).items().get(1)?.clone())
                }
                Instr::Local(to, parts) => (to, self.node(Tag::Local, parts)),
                Instr::Move(to, value) => (to, self.get(value)),
                Instr::Unary(to, op, operand) => (to, self.unary(*op, self.get(operand), *place)?),
                Instr::Binary(to, op, [left, right]) => {
                    (to, self.binary(*op, self.get(left), self.get(right))?)
                }
                Instr::Is(to, subject, constructor) => (
                    to,
                    Value::boolean(self.test_constructor(subject, *constructor)?.cond),
                ),
                Instr::Tuple(to, parts) => (to, self.node(Tag::Tuple, parts)),
                Instr::Construct(to, maker, fields) => (to, self.node(self.tag(*maker), fields)),
                Instr::Closure(to, number, captured) => {
                    (to, self.node(Tag::Closure(*number), captured))
                }
            };
            self.registers[*to as usize] = value;
            *place += 1;
        }
    }

    /// The condition under which an instruction takes its first way.
    fn test(&self, instr: &Instr) -> Option<Test> {
        let cond = match instr {
            Instr::Branch { test, .. } => Cond::holds(self.look_at(test).term()?),
            Instr::Match {
                subject,
                constructor,
                ..
            } => return self.test_constructor(subject, *constructor),
            Instr::MatchLocal {
                subject, identity, ..
            } => {
                let subject = self.get(subject);
                match subject.tag() {
                    Some(Tag::Local) => self
                        .pair
                        .heap
                        .same_cell(&subject.items()[0], &self.get(identity))?,
                    Some(Tag::Data(..)) => Cond::FALSE,
                    // No term stands for a local exception.
                    _ => subject.datum().map(|_| Cond::FALSE)?,
                }
            }
            Instr::Binary(_, BinaryOp::Div | BinaryOp::Mod, [_, divisor]) => {
                !Cond::zero(self.get(divisor).term()?)
            }
            Instr::Move(..)
            | Instr::Unary(..)
            | Instr::Binary(..)
            | Instr::Is(..)
            | Instr::Tuple(..)
            | Instr::Construct(..)
            | Instr::Closure(..)
            | Instr::Jump(_)
            | Instr::Call { .. }
            | Instr::Return(_)
            | Instr::Raise(_)
            | Instr::Catch(_)
            | Instr::Local(..)
            | Instr::Diverge => Cond::TRUE,
        };
        Some(cond.into())
    }

    fn test_constructor(&self, subject: &Operand, constructor: u32) -> Option<Test> {
        let subject = self.look_at(subject);
        if subject.tag() == Some(Tag::Local) {
            return Some(Cond::FALSE.into());
        }
        let Some(Tag::Data(_, number)) = subject.tag() else {
            return Test::of_constructor(subject, constructor);
        };
        Some(Cond::from(number == constructor).into())
    }

    /// The shared cell that the instruction reads or writes, if the heap has yet to hear of it.
    fn missing_cell(&self, instr: &Instr) -> Option<Value> {
        let (Instr::Unary(_, UnaryOp::Deref, cell) | Instr::Binary(_, BinaryOp::Assign, [cell, _])) =
            instr
        else {
            return None;
        };
        let (cell, heap) = (
            self.code.boundary.has_cells.then(|| self.get(cell))?,
            &self.pair.heap,
        );
        let Referent::Shared(name) = heap.referent(&cell)? else {
            return None;
        };
        heap.find_shared(name).is_none().then(|| name.clone())
    }

    fn read(&self, cell: &Value) -> Option<Value> {
        let heap = &self.pair.heap;
        Some(match heap.referent(cell)? {
            Referent::Private(loc) => heap.cell(loc).value.clone(),
            Referent::Shared(name) => {
                heap.shared[heap.find_shared(name)?].contents[self.at].clone()
            }
        })
    }

    fn write(&mut self, cell: &Value, value: Value) -> Option<()> {
        let heap = &mut self.pair.heap;
        match heap.referent(cell)? {
            // It may have been shared, and then O would see the write.
            Referent::Private(loc) if self.code.boundary.has_cells && heap.is_lost(loc) => {
                return None;
            }
            Referent::Private(loc) => heap.set(loc, value),
            Referent::Shared(name) => {
                let place = heap.find_shared(name)?;
                heap.shared[place].contents[self.at] = value;
            }
        }
        Some(())
    }

    fn look_at(&self, operand: &Operand) -> Value {
        self.pair.heap.resolve(&self.get(operand)).into_owned()
    }

    fn tag(&self, maker: Maker) -> Tag {
        let datatype = maker
            .ty
            .and_then(|ty| self.code.boundary.sort(ty).datatype());
        Tag::Data(
            datatype.map_or(Family::Unsorted(maker.declaration), Family::Sorted),
            maker.number,
        )
    }

    fn get(&self, operand: &Operand) -> Value {
        match operand {
            Operand::Reg(reg) => self.registers[*reg as usize].clone(),
            Operand::Captured(at) => {
                self.registers[self.registers.len() - 1 - *at as usize].clone()
            }
            Operand::Unit => Value::Unit,
            Operand::Member(at) => self.own_closure().map_or(Value::Forgotten, |own| {
                let function = Tag::Closure(self.code.members[*at as usize]);
                Value::node(function, own.items().to_vec())
            }),
            Operand::String(text) => Value::string(text),
            Operand::Bool(truth) => Value::boolean((*truth).into()),
            Operand::Int(n) => Value::Scalar(Sort::Int, n.clone().into()),
        }
    }

    /// The closure that is running, unless it has been forgotten. While its frame waited, it may have
    /// become a chain, and is then the first link.
    fn own_closure(&self) -> Option<Value> {
        let own = &self.registers[0];
        let own = own
            .as_chain()
            .map_or(Some(own.clone()), |chain| chain.open(true))?;
        matches!(own.tag(), Some(Tag::Closure(_))).then_some(own)
    }

    fn node(&self, tag: Tag, items: &[Operand]) -> Value {
        Value::node(tag, items.iter().map(|item| self.get(item)).collect())
    }

    fn unary(&mut self, op: UnaryOp, operand: Value, place: u32) -> Option<Value> {
        Some(match (op, operand) {
            (UnaryOp::Ref, value) => Value::Loc(self.pair.heap.alloc(place, value)),
            (UnaryOp::Deref, cell) => self.read(&cell)?,
            (UnaryOp::Project(at), tuple) => tuple.items().get(at)?.clone(),
            (UnaryOp::Neg, n) => Value::Scalar(Sort::Int, n.term().map(|n| -n)?),
            (UnaryOp::Not, truth) => Value::boolean(!Cond::holds(truth.term()?)),
            // These have instructions of their own.
            (UnaryOp::Callcc | UnaryOp::Raise, _) => return None,
        })
    }

    fn binary(&mut self, op: BinaryOp, left: Value, right: Value) -> Option<Value> {
        let equal = || data::equal(&self.code.boundary, &self.pair.heap, &left, &right);
        let (a, b) = (left.term(), right.term());
        let int = |term| Value::Scalar(Sort::Int, term);
        let truths = || Some([Cond::holds(a?), Cond::holds(b?)]);
        Some(match op {
            BinaryOp::Assign => {
                self.write(&left, right)?;
                Value::Unit
            }
            BinaryOp::Cons => {
                let family = match (right.tag(), right.datum().and_then(Term::datatype)) {
                    (Some(Tag::Data(family, _)), _) => family,
                    (_, datatype) => datatype.map_or(Family::Unsorted(None), Family::Sorted),
                };
                Value::node(Tag::Data(family, Constructor::CONS), vec![left, right])
            }
            BinaryOp::Update(at) => {
                let mut items = left.items().to_vec();
                *items.get_mut(at)? = right;
                Value::node(Tag::Tuple, items)
            }
            BinaryOp::Equal => Value::boolean(equal()?),
            BinaryOp::NotEqual => Value::boolean(!equal()?),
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
