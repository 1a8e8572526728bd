//! An abstract machine that runs a term until it next needs its context.

use super::env::Env;
use super::leap::unpile;
use super::operators;
use super::pattern::matches;
use super::shared::{List, Shared};
use super::value::{Continuation, Frame, Value, ill_typed};
use crate::model::{Kind, Name};
use crate::syntax::{Arm, BinaryOp, Expr, ExprId, Pattern, Program, UnaryOp, VarId};

/// Why a term made no action.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// It reached `diverge`, divided by zero or failed to match.
    Diverges,
    /// It took too many steps or built too large an integer. This says nothing about the term.
    OutOfFuel,
    /// It came to an integer that OCaml does not have, in a run that looks out for those.
    Overflow,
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
    Raise(Value),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Step {
    /// The term acts.
    Exit,
    /// It applies a closure of its own, throws, or returns into a pile of frames.
    Call,
    Other,
}

/// The term hands a value to one of O's names. If that is a call, it waits at a continuation.
pub type Exit = (Name, Value, Kind<Continuation>);

#[derive(Clone)]
pub struct Machine<'p> {
    pub program: &'p Program,
    pub heap: Vec<Value>,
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
                    None => return Ok((self.continuation.root, value, Kind::Answer)),
                },
                Control::Raise(value) => match self.continuation.frames.next() {
                    Some(frame) => self.unwind(frame, value)?,
                    None => return Ok((self.continuation.root, value, Kind::Raise)),
                },
                Control::Apply(Value::Name(name), argument) => {
                    return Ok((name, argument, Kind::Question(self.continuation.clone())));
                }
                Control::Apply(function, argument) => self.enter(function, argument)?,
            };
        }
    }

    /// What the next step does, for those who take one at a time.
    pub fn next_step(&self, control: &Control) -> Step {
        match (control, self.continuation.frames.split()) {
            (Control::Apply(Value::Name(_), _), _)
            | (Control::Return(_) | Control::Raise(_), None) => Step::Exit,
            (Control::Apply(..), _) | (Control::Return(_), Some((Frame::Pile(_), _))) => Step::Call,
            (Control::Raise(_), Some((pile @ Frame::Pile(_), _))) if self.handles(pile) => {
                Step::Call
            }
            (Control::Return(_), Some((Frame::Second(expr, _), _)))
                if matches!(self.program.expr(*expr), Expr::Binary(BinaryOp::Throw, ..)) =>
            {
                Step::Call
            }
            _ => Step::Other,
        }
    }

    /// Takes one step, unless that would be an exit.
    pub fn step(&mut self, control: Control) -> Result<Control, Halt> {
        self.fuel.spend()?;
        match control {
            Control::Evaluate(expr, env) => self.evaluate(expr, env),
            Control::Return(value) => match self.continuation.frames.next() {
                Some(frame) => self.resume(frame, value),
                None => Ok(Control::Return(value)),
            },
            Control::Raise(value) => match self.continuation.frames.next() {
                Some(frame) => self.unwind(frame, value),
                None => Ok(Control::Raise(value)),
            },
            Control::Apply(Value::Name(_), _) => Ok(control),
            Control::Apply(function, argument) => self.enter(function, argument),
        }
    }

    #[inline(always)]
    fn evaluate(&mut self, expr: ExprId, env: Env) -> Result<Control, Halt> {
        let value = match self.program.expr(expr) {
            Expr::Diverge => return Err(Halt::Diverges),
            Expr::Unit => Value::Unit,
            Expr::Bool(b) => Value::Bool(*b),
            Expr::Int(n) => Value::Int(n.clone()),
            Expr::Nil(_) => Value::List(List::EMPTY),
            Expr::Var(var) => env.get(*var).clone(),
            Expr::Fun { .. } => Value::Closure(Shared::new((expr, env))),
            Expr::String(text) => Value::String(text.as_str().into()),
            Expr::Variant {
                constructor,
                argument: None,
                ..
            } => Value::Variant(*constructor, None),
            Expr::Tuple(_) | Expr::Record { .. } => {
                return Ok(self.next_component(expr, env, 0, List::EMPTY));
            }
            Expr::Recursive(_, body) => {
                return Ok(Control::Evaluate(
                    *body,
                    self.members(&Shared::new((expr, env))),
                ));
            }
            Expr::Let(_, first, _)
            | Expr::If(first, ..)
            | Expr::Match(first, _)
            | Expr::Try(first, ..)
            | Expr::Exception(_, first)
            | Expr::Variant {
                argument: Some(first),
                ..
            }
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

    #[inline(always)]
    fn resume(&mut self, frame: Frame, value: Value) -> Result<Control, Halt> {
        match frame {
            Frame::First(expr, env) => self.after_first(expr, env, value),
            Frame::Guard(expr, arm, held) => {
                let (subject, outer, inner) = (*held).clone();
                match value {
                    Value::Bool(true) => Ok(Control::Evaluate(self.arms(expr)[arm].body, inner)),
                    _ => self.try_arms(expr, arm + 1, subject, outer),
                }
            }
            Frame::Second(expr, left) => match self.program.expr(expr) {
                Expr::Binary(op, ..) => self.binary(*op, left, value),
                _ => ill_typed(),
            },
            Frame::Component(expr, env, count, mut done) => {
                done.push(value);
                Ok(self.next_component(expr, env, count + 1, done))
            }
            Frame::Pile(pile) => {
                unpile(&pile.0, &pile.1, &mut self.continuation.frames).ok_or(Halt::OutOfFuel)?;
                Ok(Control::Return(value))
            }
        }
    }

    fn after_first(&mut self, expr: ExprId, mut env: Env, value: Value) -> Result<Control, Halt> {
        let next = match (self.program.expr(expr), value) {
            (Expr::Unary(op, _), value) => return Ok(self.unary(*op, value)),
            (Expr::Binary(_, _, right), value) => {
                self.push(Frame::Second(expr, value));
                right
            }
            (Expr::Let(pattern, _, body), value) => {
                self.bind(pattern, value, &mut env)?;
                body
            }
            (Expr::If(_, then, _), Value::Bool(true)) => then,
            (Expr::If(_, _, otherwise), Value::Bool(false)) => otherwise,
            (Expr::Match(..), subject) => return self.try_arms(expr, 0, subject, env),
            (Expr::Try(..), value) => return Ok(Control::Return(value)),
            (Expr::Exception(var, _), argument) => {
                let held = Shared::new((env.get(*var).place(), argument));
                return Ok(Control::Return(Value::Exception(*var, held)));
            }
            (Expr::Variant { constructor, .. }, argument) => {
                let argument = Some(Shared::new(argument));
                return Ok(Control::Return(Value::Variant(*constructor, argument)));
            }
            _ => ill_typed(),
        };
        Ok(Control::Evaluate(*next, env))
    }

    fn bind(&self, pattern: &Pattern, value: Value, env: &mut Env) -> Result<(), Halt> {
        let fits = matches(pattern, value, &self.heap, env);
        fits.then_some(()).ok_or(Halt::Diverges)
    }

    fn arms(&self, matching: ExprId) -> &'p [Arm] {
        let Expr::Match(_, arms) = self.program.expr(matching) else {
            ill_typed()
        };
        arms
    }

    /// Goes to the first arm that matches, from `first` on.
    fn try_arms(
        &mut self,
        matching: ExprId,
        first: usize,
        subject: Value,
        outer: Env,
    ) -> Result<Control, Halt> {
        for (at, arm) in self.arms(matching).iter().enumerate().skip(first) {
            let mut inner = outer.clone();
            if matches(&arm.pattern, subject.clone(), &self.heap, &mut inner) {
                if arm.guard.is_some() {
                    let held = Shared::new((subject, outer, inner.clone()));
                    self.push(Frame::Guard(matching, at, held));
                }
                return Ok(Control::Evaluate(arm.guard.unwrap_or(arm.body), inner));
            }
        }
        Err(Halt::Diverges)
    }

    fn functions(&self, group: ExprId) -> &'p [(VarId, ExprId)] {
        let Expr::Recursive(functions, _) = self.program.expr(group) else {
            ill_typed()
        };
        functions
    }

    /// The environment of a `let rec … and`, with its functions.
    fn members(&self, group: &Shared<(ExprId, Env)>) -> Env {
        let mut env = group.1.clone();
        for (at, (var, _)) in self.functions(group.0).iter().enumerate() {
            env.insert(*var, Value::Member(group.clone(), at));
        }
        env
    }

    fn next_component(
        &mut self,
        tuple: ExprId,
        env: Env,
        count: usize,
        done: List<Value>,
    ) -> Control {
        let (record, components) = match self.program.expr(tuple) {
            Expr::Tuple(components) => (None, components),
            Expr::Record {
                declaration,
                fields,
                ..
            } => (Some(*declaration), fields),
            _ => ill_typed(),
        };
        if let Some(&next) = components.get(count) {
            self.push(Frame::Component(tuple, env.clone(), count, done));
            return Control::Evaluate(next, env);
        }
        let mut items: Vec<_> = done.collect();
        items.reverse();
        Control::Return(Value::Tuple(record, Shared::new(items)))
    }

    /// Pushes no frame, so a tail call takes no room.
    fn enter(&self, function: Value, argument: Value) -> Result<Control, Halt> {
        let (code, mut env) = match &function {
            Value::Closure(closure) => (**closure).clone(),
            Value::Member(group, at) => (self.functions(group.0)[*at].1, self.members(group)),
            _ => ill_typed(),
        };
        let Expr::Fun { name, param, body } = self.program.expr(code) else {
            ill_typed()
        };
        if let Some(name) = name {
            env.insert(*name, function);
        }
        self.bind(param, argument, &mut env)?;
        Ok(Control::Evaluate(*body, env))
    }

    fn unary(&mut self, op: UnaryOp, operand: Value) -> Control {
        Control::Return(match (op, operand) {
            (UnaryOp::Callcc, function) => {
                return Control::Apply(function, Value::Continuation(self.continuation.clone()));
            }
            (UnaryOp::Raise, exception) => return Control::Raise(exception),
            (UnaryOp::Neg, Value::Int(n)) => Value::Int(-n),
            (UnaryOp::Not, Value::Bool(b)) => Value::Bool(!b),
            (UnaryOp::Project(index), Value::Tuple(_, items)) => items[index].clone(),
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
