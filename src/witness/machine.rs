//! An abstract machine that runs a term until it next needs its context.

use super::env::Env;
use super::operators;
use super::shared::{List, Shared};
use super::value::{Continuation, Frame, Value, ill_typed};
use crate::model::Name;
use crate::syntax::{BinaryOp, Expr, ExprId, Program, UnaryOp};

/// Why a term made no action.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// It reached `diverge` or divided by zero.
    Diverges,
    /// It took too many steps or built too large an integer. This says nothing about the term.
    OutOfFuel,
}

/// The steps that a run may still take.
#[derive(Clone)]
pub struct Fuel(pub u64);

impl Fuel {
    pub fn spend(&mut self) -> Result<(), Halt> {
        self.0 = self.0.checked_sub(1).ok_or(Halt::OutOfFuel)?;
        Ok(())
    }
}

/// What the machine does next.
#[derive(Clone)]
pub enum Control {
    Evaluate(ExprId, Env),
    Return(Value),
    Apply(Value, Value),
}

/// The term hands a value to one of O's names and, if that is a call, waits at a continuation.
pub type Exit = (Name, Value, Option<Continuation>);

#[derive(Clone)]
pub struct Machine<'p> {
    program: &'p Program,
    heap: Vec<Value>,
    pub continuation: Continuation,
    pub fuel: Fuel,
}

impl<'p> Machine<'p> {
    /// A machine with an empty heap, whose result goes to `root`.
    pub fn new(program: &'p Program, root: Name) -> Self {
        Self {
            program,
            heap: Vec::new(),
            continuation: Continuation::to(root),
            fuel: Fuel(0),
        }
    }

    /// Takes at most `fuel` steps.
    pub fn run(&mut self, mut control: Control, fuel: u64) -> Result<Exit, Halt> {
        self.fuel = Fuel(fuel);
        loop {
            self.fuel.spend()?;
            control = match control {
                Control::Evaluate(expr, env) => self.evaluate(expr, env)?,
                Control::Return(value) => match self.continuation.frames.next() {
                    Some(frame) => self.resume(frame, value)?,
                    None => return Ok((self.continuation.root, value, None)),
                },
                Control::Apply(Value::Name(name), argument) => {
                    return Ok((name, argument, Some(self.continuation.clone())));
                }
                Control::Apply(function, argument) => self.enter(function, argument),
            };
        }
    }

    fn evaluate(&mut self, expr: ExprId, env: Env) -> Result<Control, Halt> {
        let value = match self.program.expr(expr) {
            Expr::Diverge => return Err(Halt::Diverges),
            Expr::Unit => Value::Unit,
            Expr::Bool(b) => Value::Bool(*b),
            Expr::Int(n) => Value::Int(n.clone()),
            Expr::Nil(_) => Value::List(List::EMPTY),
            Expr::Var(var) => env.get(*var).clone(),
            Expr::Fun { .. } => Value::Closure(Shared::new((expr, env))),
            Expr::Tuple(_) => return Ok(self.next_component(expr, env, 0, List::EMPTY)),
            Expr::Let(_, first, _)
            | Expr::If(first, ..)
            | Expr::Match { list: first, .. }
            | Expr::Unary(_, first)
            | Expr::Binary(_, first, _) => {
                self.push(Frame::First(expr, env.clone()));
                return Ok(Control::Evaluate(*first, env));
            }
        };
        Ok(Control::Return(value))
    }

    fn push(&mut self, frame: Frame) {
        self.continuation.frames.push(frame);
    }

    fn resume(&mut self, frame: Frame, value: Value) -> Result<Control, Halt> {
        match frame {
            Frame::First(expr, env) => Ok(self.after_first(expr, env, value)),
            Frame::Second(expr, left) => match self.program.expr(expr) {
                Expr::Binary(op, ..) => self.binary(*op, left, value),
                _ => ill_typed(),
            },
            Frame::Component(expr, env, count, mut done) => {
                done.push(value);
                Ok(self.next_component(expr, env, count + 1, done))
            }
        }
    }

    fn after_first(&mut self, expr: ExprId, mut env: Env, value: Value) -> Control {
        let next = match (self.program.expr(expr), value) {
            (Expr::Unary(op, _), value) => return self.unary(*op, value),
            (Expr::Binary(_, _, right), value) => {
                self.push(Frame::Second(expr, value));
                right
            }
            (Expr::Let(pattern, _, body), value) => {
                env.bind(pattern, value);
                body
            }
            (Expr::If(_, then, _), Value::Bool(true)) => then,
            (Expr::If(_, _, otherwise), Value::Bool(false)) => otherwise,
            (
                Expr::Match {
                    nil,
                    head,
                    tail,
                    cons,
                    ..
                },
                Value::List(mut list),
            ) => match list.next() {
                None => nil,
                Some(first) => {
                    env.bind(head, first);
                    env.bind(tail, Value::List(list));
                    cons
                }
            },
            _ => ill_typed(),
        };
        Control::Evaluate(*next, env)
    }

    fn next_component(
        &mut self,
        tuple: ExprId,
        env: Env,
        count: usize,
        done: List<Value>,
    ) -> Control {
        let Expr::Tuple(components) = self.program.expr(tuple) else {
            ill_typed()
        };
        if let Some(&next) = components.get(count) {
            self.push(Frame::Component(tuple, env.clone(), count, done));
            return Control::Evaluate(next, env);
        }
        let mut items: Vec<_> = done.collect();
        items.reverse();
        Control::Return(Value::Tuple(Shared::new(items)))
    }

    /// Pushes no frame, so a tail call takes no room.
    fn enter(&self, function: Value, argument: Value) -> Control {
        let Value::Closure(closure) = &function else {
            ill_typed()
        };
        let (code, mut env) = (**closure).clone();
        let Expr::Fun { name, param, body } = self.program.expr(code) else {
            ill_typed()
        };
        if let Some(name) = name {
            env.insert(*name, function);
        }
        env.bind(param, argument);
        Control::Evaluate(*body, env)
    }

    fn unary(&mut self, op: UnaryOp, operand: Value) -> Control {
        Control::Return(match (op, operand) {
            (UnaryOp::Callcc, function) => {
                return Control::Apply(function, Value::Continuation(self.continuation.clone()));
            }
            (UnaryOp::Neg, Value::Int(n)) => Value::Int(-n),
            (UnaryOp::Not, Value::Bool(b)) => Value::Bool(!b),
            (UnaryOp::Project(index), Value::Tuple(items)) => items[index].clone(),
            (UnaryOp::Deref, Value::Location(place)) => self.heap[place].clone(),
            (UnaryOp::Ref, content) => {
                self.heap.push(content);
                Value::Location(self.heap.len() - 1)
            }
            _ => ill_typed(),
        })
    }

    fn binary(&mut self, op: BinaryOp, left: Value, right: Value) -> Result<Control, Halt> {
        Ok(Control::Return(match (op, left, right) {
            (BinaryOp::Apply, function, argument) => return Ok(Control::Apply(function, argument)),
            (BinaryOp::Throw, value, Value::Continuation(target)) => {
                self.continuation = target;
                value
            }
            (BinaryOp::Assign, Value::Location(place), content) => {
                self.heap[place] = content;
                Value::Unit
            }
            (op, left, right) => operators::binary(op, left, right, &mut self.fuel)?,
        }))
    }
}
