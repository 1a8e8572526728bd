//! Turns core terms into [`Code`].

use std::rc::Rc;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::code::{Binding, Code, Function};
use super::handlers::Handler;
use super::instruction::{Instr, Maker, Operand, Reg};
use crate::limits::with_stack;
use crate::logic::Constructor;
use crate::model::Side;
use crate::syntax::{
    BinaryOp, DeclarationId, Expr, ExprId, InstanceId, Pattern, Program, Type, UnaryOp, VarId,
};

impl Code {
    /// Compiles each of the terms.
    pub fn new(program: &Program) -> Self {
        let mut code = Self::default();
        if let Some((free, ty)) = code.boundary.open(program) {
            (code.free, code.ty) = (free, Some(ty));
        }
        code.has_control = code.boundary.has_continuations;
        let free = Pattern::Tuple(program.free.iter().map(|f| Pattern::Var(f.0)).collect());
        for (&term, side) in program.terms.iter().zip(Side::BOTH) {
            let (number, _) = Builder::new(program, &mut code, side).function(None, &free, term);
            code.terms.push(number);
        }
        code
    }
}

/// Where an expression's value goes: to a register, or, in tail position, to the caller.
pub(super) type Target = Option<Reg>;

/// Builds one function. Registers are handed out and taken back like a stack.
pub(super) struct Builder<'a> {
    pub program: &'a Program,
    code: &'a mut Code,
    side: Side,
    pub instrs: Vec<Instr>,
    places: FxHashMap<VarId, Operand>,
    /// The functions of its own `let rec … and`, with their places in `Code::members`.
    members: Rc<FxHashMap<VarId, u32>>,
    captured: Vec<VarId>,
    bindings: Vec<Binding>,
    /// The bindings still in scope, by their place in `bindings`.
    open: Vec<usize>,
    /// The innermost `try` of this function around the code being built.
    pub handler: Option<Handler>,
    pub next: Reg,
    registers: Reg,
}

impl<'a> Builder<'a> {
    fn new(program: &'a Program, code: &'a mut Code, side: Side) -> Self {
        Self {
            program,
            code,
            side,
            instrs: Vec::new(),
            places: FxHashMap::default(),
            members: Rc::default(),
            captured: Vec::new(),
            bindings: Vec::new(),
            open: Vec::new(),
            handler: None,
            next: 2,
            registers: 2,
        }
    }

    /// Returns the function's number and the variables it captures.
    fn function(mut self, name: Option<VarId>, param: &Pattern, body: ExprId) -> (u32, Vec<VarId>) {
        if let Some(name) = name {
            self.define(name, 0);
        }
        self.bind_or_diverge(param, 1);
        self.expr(body, None);

        let start = self.code.instrs.len() as u32;
        let end = start + self.here();
        for to in self.instrs.iter_mut().filter_map(Instr::target_mut) {
            *to += start;
        }
        for Binding { scope, .. } in &mut self.bindings {
            *scope = start + scope.start..scope.end.saturating_add(start).min(end);
        }
        self.code.instrs.append(&mut self.instrs);
        self.code.functions.push(Function {
            side: self.side,
            name: name.map(|name| self.program.name(name).to_owned()),
            code: start..end,
            registers: self.registers as usize + self.captured.len(),
            captured: self
                .captured
                .iter()
                .map(|&var| self.program.name(var).to_owned())
                .collect(),
            bindings: self.bindings,
            live: OnceLock::new(),
        });
        (self.code.functions.len() as u32 - 1, self.captured)
    }

    pub fn here(&self) -> u32 {
        self.instrs.len() as u32
    }

    pub fn register(&mut self) -> Reg {
        self.next += 1;
        self.registers = self.registers.max(self.next);
        self.next - 1
    }

    /// Brings a variable into scope, in a register.
    pub fn define(&mut self, var: VarId, reg: Reg) {
        self.places.insert(var, Operand::Reg(reg));
        self.open.push(self.bindings.len());
        self.bindings.push(Binding {
            name: self.program.name(var).to_owned(),
            reg,
            scope: self.here()..u32::MAX,
        });
    }

    /// Takes back the registers and the variables of some work, once it is done.
    pub fn scoped(&mut self, work: impl FnOnce(&mut Self)) {
        let (next, open) = (self.next, self.open.len());
        with_stack(|| work(self));
        let end = self.here();
        for at in self.open.drain(open..) {
            self.bindings[at].scope.end = end;
        }
        self.next = next;
    }

    /// Adds an instruction that may jump, and returns its place for [`Self::land`].
    pub fn jump(&mut self, instr: Instr) -> usize {
        self.instrs.push(instr);
        self.instrs.len() - 1
    }

    /// Makes these instructions jump to the next one.
    pub fn land(&mut self, jumps: impl IntoIterator<Item = usize>) {
        let here = self.here();
        for at in jumps {
            self.instrs[at]
                .target_mut()
                .into_iter()
                .for_each(|to| *to = here);
        }
    }

    pub fn variable(&mut self, var: VarId) -> Operand {
        if let Some(&member) = self.members.get(&var) {
            return Operand::Member(member);
        }
        let capture = || {
            self.captured.push(var);
            Operand::Captured(self.captured.len() as u32 - 1)
        };
        self.places.entry(var).or_insert_with(capture).clone()
    }

    fn immediate(&mut self, id: ExprId) -> Option<Operand> {
        Some(match self.program.expr(id) {
            Expr::Unit => Operand::Unit,
            Expr::Bool(truth) => Operand::Bool(*truth),
            Expr::Int(n) => Operand::Int(n.clone()),
            Expr::String(text) => Operand::String(text.clone()),
            Expr::Var(var) => self.variable(*var),
            Expr::Nil(_)
            | Expr::Variant { .. }
            | Expr::Record { .. }
            | Expr::Diverge
            | Expr::Fun { .. }
            | Expr::Let(..)
            | Expr::Recursive(..)
            | Expr::If(..)
            | Expr::Match(..)
            | Expr::Tuple(_)
            | Expr::Unary(..)
            | Expr::Binary(..)
            | Expr::Exception(..)
            | Expr::Try(..) => return None,
        })
    }

    fn operands(&mut self, ids: &[ExprId]) -> Vec<Operand> {
        ids.iter().map(|&id| self.operand(id)).collect()
    }

    /// The register that holds an expression's value, which may be a variable's own.
    pub fn in_register(&mut self, id: ExprId) -> Reg {
        if let Some(Operand::Reg(reg)) = self.immediate(id) {
            return reg;
        }
        let reg = self.register();
        self.expr(id, Some(reg));
        reg
    }

    pub fn operand(&mut self, id: ExprId) -> Operand {
        self.immediate(id).unwrap_or_else(|| {
            let reg = self.register();
            self.expr(id, Some(reg));
            Operand::Reg(reg)
        })
    }

    pub fn expr(&mut self, id: ExprId, target: Target) {
        self.scoped(|this| this.compound(id, target));
    }

    fn compound(&mut self, id: ExprId, target: Target) {
        let program = self.program;
        match program.expr(id) {
            Expr::Unit | Expr::Bool(_) | Expr::Int(_) | Expr::String(_) | Expr::Var(_) => {
                let value = self.operand(id);
                self.instrs.push(match target {
                    Some(to) => Instr::Move(to, value),
                    None => Instr::Return(value),
                });
            }
            Expr::Diverge => self.instrs.push(Instr::Diverge),
            Expr::Fun { name, param, body } => {
                let (number, captured) =
                    Builder::new(program, self.code, self.side).function(*name, param, *body);
                let captured = captured.into_iter().map(|var| self.variable(var)).collect();
                self.compute(target, |to| Instr::Closure(to, number, captured));
            }
            Expr::Let(pattern, bound, body) => {
                // Taking a parameter apart in place lets its components keep their names.
                let reg = if let Pattern::Tuple(_) = pattern {
                    self.in_register(*bound)
                } else {
                    let reg = self.register();
                    self.expr(*bound, Some(reg));
                    self.next -= Reg::from(matches!(pattern, Pattern::Ignore));
                    reg
                };
                self.bind_or_diverge(pattern, reg);
                self.expr(*body, target);
            }
            Expr::Recursive(functions, body) => {
                self.recursive(functions);
                self.expr(*body, target);
            }
            Expr::If(test, yes, no) => {
                let otherwise = self.branch(*test);
                self.expr(*yes, target);
                let done = target.map(|_| self.jump(Instr::Jump(0)));
                self.land([otherwise]);
                self.expr(*no, target);
                self.land(done);
            }
            Expr::Match(subject, arms) => self.matching(*subject, arms, target),
            Expr::Tuple(parts) => {
                let parts = self.operands(parts);
                self.compute(target, |to| Instr::Tuple(to, parts));
            }
            Expr::Nil(ty) => {
                let maker = Maker {
                    declaration: None,
                    ty: ty
                        .as_ref()
                        .and_then(|ty| self.code.boundary.add(program, ty)),
                    number: Constructor::NIL,
                };
                self.compute(target, |to| Instr::Construct(to, maker, Vec::new()));
            }
            Expr::Variant {
                constructor,
                instance,
                argument,
            } => {
                let maker = self.maker(constructor.declaration, *instance, constructor.number);
                let fields = argument
                    .map(|argument| self.fields(argument, program.constructor(*constructor).arity));
                self.compute(target, |to| {
                    Instr::Construct(to, maker, fields.unwrap_or_default())
                });
            }
            Expr::Record {
                declaration,
                instance,
                fields,
            } => {
                let (maker, fields) = (
                    self.maker(*declaration, *instance, 0),
                    self.operands(fields),
                );
                self.compute(target, |to| Instr::Construct(to, maker, fields));
            }
            Expr::Unary(UnaryOp::Callcc, function) => {
                self.code.has_control = true;
                let function = self.operand(*function);
                self.call(target, function, None);
            }
            Expr::Unary(UnaryOp::Raise, exception) => {
                let exception = self.operand(*exception);
                self.raise(exception);
            }
            Expr::Unary(op, operand) => {
                let operand = self.operand(*operand);
                self.compute(target, |to| Instr::Unary(to, *op, operand));
            }
            Expr::Binary(op, left, right) => {
                match (op, self.operand(*left), self.operand(*right)) {
                    (BinaryOp::Apply, function, argument) => {
                        self.call(target, function, Some(argument))
                    }
                    (BinaryOp::Throw, value, continuation) => {
                        self.call(None, continuation, Some(value))
                    }
                    (_, left, right) => {
                        self.compute(target, |to| Instr::Binary(to, *op, [left, right]))
                    }
                }
            }
            Expr::Exception(identity, argument) => {
                let parts = vec![self.variable(*identity), self.operand(*argument)];
                self.compute(target, |to| Instr::Local(to, parts));
            }
            Expr::Try(body, var, handler) => self.handling(*body, *var, *handler, target),
        }
    }

    fn compute(&mut self, target: Target, instr: impl FnOnce(Reg) -> Instr) {
        let to = target.unwrap_or_else(|| self.register());
        self.instrs.push(instr(to));
        if target.is_none() {
            self.instrs.push(Instr::Return(Operand::Reg(to)));
        }
    }

    /// Tests a boolean, and returns the jump that is taken if it is false.
    pub fn branch(&mut self, test: ExprId) -> usize {
        let next = self.next;
        let test = self.operand(test);
        self.next = next;
        self.jump(Instr::Branch { test, otherwise: 0 })
    }

    /// One component of the tuple in a register.
    pub fn project(&mut self, tuple: Reg, at: usize) -> Reg {
        let to = self.register();
        self.instrs
            .push(Instr::Unary(to, UnaryOp::Project(at), Operand::Reg(tuple)));
        to
    }

    fn maker(
        &mut self,
        declaration: DeclarationId,
        instance: Option<InstanceId>,
        number: u32,
    ) -> Maker {
        Maker {
            declaration: Some(declaration),
            ty: instance.and_then(|id| self.code.boundary.add(self.program, &Type::Data(id))),
            number,
        }
    }

    /// A constructor's argument as its fields.
    fn fields(&mut self, argument: ExprId, arity: usize) -> Vec<Operand> {
        if arity == 1 {
            return vec![self.operand(argument)];
        }
        if let Expr::Tuple(parts) = self.program.expr(argument) {
            return self.operands(parts);
        }
        let tuple = self.in_register(argument);
        (0..arity)
            .map(|at| Operand::Reg(self.project(tuple, at)))
            .collect()
    }

    /// Defines the functions of a `let rec … and`. Each captures all that any of them does, and so
    /// can make the closures of the others.
    fn recursive(&mut self, functions: &[(VarId, ExprId)]) {
        let (program, first) = (self.program, self.code.members.len());
        self.code.members.resize(first + functions.len(), 0);
        let members = Rc::new(
            functions
                .iter()
                .map(|function| function.0)
                .zip(first as u32..)
                .collect(),
        );
        let mut captured = Vec::new();
        for (&(name, function), member) in functions.iter().zip(first..) {
            let Expr::Fun { param, body, .. } = program.expr(function) else {
                unreachable!("`let rec` defines only functions");
            };
            let places = (0..)
                .zip(&captured)
                .map(|(at, &var)| (var, Operand::Captured(at)));
            let builder = Builder {
                members: Rc::clone(&members),
                places: places.collect(),
                captured,
                ..Builder::new(program, self.code, self.side)
            };
            (self.code.members[member], captured) = builder.function(Some(name), param, *body);
        }
        let operands: Vec<Operand> = captured.iter().map(|&var| self.variable(var)).collect();
        for (&(name, _), member) in functions.iter().zip(first..) {
            let (number, to) = (self.code.members[member], self.register());
            let function = &mut self.code.functions[number as usize];
            let later = &captured[function.captured.len()..];
            function.registers += later.len();
            function
                .captured
                .extend(later.iter().map(|&var| program.name(var).to_owned()));
            self.instrs
                .push(Instr::Closure(to, number, operands.clone()));
            self.define(name, to);
        }
    }
}
