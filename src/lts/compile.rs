//! Turns core terms into [`Code`].

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::code::{Binding, Code, Function, Instr, Operand, Reg};
use crate::limits::with_stack;
use crate::model::Side;
use crate::syntax::{BinaryOp, Expr, ExprId, Pattern, Program, UnaryOp, VarId};

impl Code {
    /// Compiles each of the terms.
    pub fn new(program: &Program) -> Self {
        let mut code = Self::default();
        let free: Option<Vec<_>> = program
            .free
            .iter()
            .map(|(_, ty)| code.boundary.add(ty))
            .collect();
        code.ty = code.boundary.add(&program.ty).filter(|_| free.is_some());
        code.free = free.unwrap_or_default();
        let free = Pattern::Tuple(program.free.iter().map(|f| Pattern::Var(f.0)).collect());
        for (&term, side) in program.terms.iter().zip(Side::BOTH) {
            let (number, _) = Builder::new(program, &mut code, side).function(None, &free, term);
            code.terms.push(number);
        }
        code
    }
}

/// Where an expression's value goes: to a register, or, in tail position, to the caller.
type Target = Option<Reg>;

/// Builds one function. Registers are handed out and taken back like a stack.
struct Builder<'a> {
    program: &'a Program,
    code: &'a mut Code,
    side: Side,
    instrs: Vec<Instr>,
    places: FxHashMap<VarId, Operand>,
    captured: Vec<VarId>,
    bindings: Vec<Binding>,
    /// The bindings still in scope, by their place in `bindings`.
    open: Vec<usize>,
    next: Reg,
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
            captured: Vec::new(),
            bindings: Vec::new(),
            open: Vec::new(),
            next: 2,
            registers: 2,
        }
    }

    /// Returns the function's number and the variables it captures.
    fn function(mut self, name: Option<VarId>, param: &Pattern, body: ExprId) -> (u32, Vec<VarId>) {
        if let Some(name) = name {
            self.bind(&Pattern::Var(name), 0);
        }
        self.bind(param, 1);
        self.expr(body, None);

        let start = self.code.instrs.len() as u32;
        let end = start + self.here();
        for instr in &mut self.instrs {
            if let Instr::Jump(to)
            | Instr::Branch { otherwise: to, .. }
            | Instr::Match { otherwise: to, .. } = instr
            {
                *to += start;
            }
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

    fn here(&self) -> u32 {
        self.instrs.len() as u32
    }

    fn register(&mut self) -> Reg {
        self.next += 1;
        self.registers = self.registers.max(self.next);
        self.next - 1
    }

    fn bind(&mut self, pattern: &Pattern, reg: Reg) {
        match pattern {
            Pattern::Ignore => {}
            Pattern::Bool(_)
            | Pattern::Int(_)
            | Pattern::String(_)
            | Pattern::Nil
            | Pattern::Cons(_)
            | Pattern::Variant(..)
            | Pattern::Content(_)
            | Pattern::Or(_)
            | Pattern::As(..) => todo!(),
            Pattern::Var(var) => {
                self.places.insert(*var, Operand::Reg(reg));
                self.open.push(self.bindings.len());
                let name = self.program.name(*var).to_owned();
                self.bindings.push(Binding {
                    name,
                    reg,
                    scope: self.here()..u32::MAX,
                });
            }
            Pattern::Tuple(parts) => {
                for (at, part) in parts
                    .iter()
                    .enumerate()
                    .filter(|(_, part)| !matches!(part, Pattern::Ignore))
                {
                    let to = self.register();
                    self.instrs
                        .push(Instr::Unary(to, UnaryOp::Project(at), Operand::Reg(reg)));
                    self.bind(part, to);
                }
            }
        }
    }

    fn variable(&mut self, var: VarId) -> Operand {
        let capture = || {
            self.captured.push(var);
            Operand::Captured(self.captured.len() as u32 - 1)
        };
        self.places.entry(var).or_insert_with(capture).clone()
    }

    fn immediate(&mut self, id: ExprId) -> Option<Operand> {
        Some(match self.program.expr(id) {
            Expr::Unit => Operand::Unit,
            Expr::Nil(ty) => Operand::Nil(ty.as_ref().and_then(|ty| self.code.boundary.add(ty))),
            Expr::Bool(truth) => Operand::Bool(*truth),
            Expr::Int(n) => Operand::Int(n.clone()),
            Expr::Var(var) => self.variable(*var),
            Expr::Diverge
            | Expr::Fun { .. }
            | Expr::Let(..)
            | Expr::If(..)
            | Expr::Match(..)
            | Expr::String(_)
            | Expr::Variant { .. }
            | Expr::Record { .. }
            | Expr::Recursive(..)
            | Expr::Tuple(_)
            | Expr::Unary(..)
            | Expr::Binary(..) => return None,
        })
    }

    fn operand(&mut self, id: ExprId) -> Operand {
        self.immediate(id).unwrap_or_else(|| {
            let reg = self.register();
            self.expr(id, Some(reg));
            Operand::Reg(reg)
        })
    }

    fn expr(&mut self, id: ExprId, target: Target) {
        let (next, open) = (self.next, self.open.len());
        with_stack(|| self.compound(id, target));
        let end = self.here();
        for at in self.open.drain(open..) {
            self.bindings[at].scope.end = end;
        }
        self.next = next;
    }

    fn compound(&mut self, id: ExprId, target: Target) {
        let program = self.program;
        match program.expr(id) {
            Expr::Unit | Expr::Nil(_) | Expr::Bool(_) | Expr::Int(_) | Expr::Var(_) => {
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
                let reg = match (pattern, self.immediate(*bound)) {
                    (Pattern::Tuple(_), Some(Operand::Reg(reg))) => reg,
                    _ => {
                        let reg = self.register();
                        self.expr(*bound, Some(reg));
                        self.next -= Reg::from(matches!(pattern, Pattern::Ignore));
                        reg
                    }
                };
                self.bind(pattern, reg);
                self.expr(*body, target);
            }
            Expr::If(test, yes, no) => {
                let next = self.next;
                let test = self.operand(*test);
                self.next = next;
                self.instrs.push(Instr::Branch { test, otherwise: 0 });
                self.arms(self.instrs.len() - 1, *yes, *no, target);
            }
            Expr::String(_) | Expr::Variant { .. } | Expr::Record { .. } | Expr::Recursive(..) => {
                todo!()
            }
            Expr::Match(list, arms) => {
                let [
                    super::super::syntax::Arm {
                        pattern: Pattern::Nil,
                        body: nil,
                        ..
                    },
                    super::super::syntax::Arm {
                        pattern: Pattern::Cons(parts),
                        body: cons,
                        ..
                    },
                ] = &arms[..]
                else {
                    todo!()
                };
                let [head, tail] = &**parts;
                let list = self.operand(*list);
                let (parts, rest) = (self.register(), self.register());
                let test = self.instrs.len();
                self.instrs.push(Instr::Match {
                    list,
                    parts,
                    otherwise: 0,
                });
                self.bind(head, parts);
                self.bind(tail, rest);
                self.arms(test, *cons, *nil, target);
            }
            Expr::Tuple(parts) => {
                let parts = parts.iter().map(|&part| self.operand(part)).collect();
                self.compute(target, |to| Instr::Tuple(to, parts));
            }
            Expr::Unary(UnaryOp::Callcc, function) => {
                self.code.uses_callcc = true;
                let function = self.operand(*function);
                self.instrs.push(Instr::Call {
                    to: target,
                    function,
                    argument: None,
                });
            }
            Expr::Unary(op, operand) => {
                let operand = self.operand(*operand);
                self.compute(target, |to| Instr::Unary(to, *op, operand));
            }
            Expr::Binary(op, left, right) => {
                match (op, self.operand(*left), self.operand(*right)) {
                    (BinaryOp::Apply, function, argument) => {
                        self.instrs.push(Instr::Call {
                            to: target,
                            function,
                            argument: Some(argument),
                        });
                    }
                    (BinaryOp::Throw, value, continuation) => {
                        self.instrs.push(Instr::Call {
                            to: None,
                            function: continuation,
                            argument: Some(value),
                        });
                    }
                    (_, left, right) => {
                        self.compute(target, |to| Instr::Binary(to, *op, [left, right]))
                    }
                }
            }
        }
    }

    fn compute(&mut self, target: Target, instr: impl FnOnce(Reg) -> Instr) {
        let to = target.unwrap_or_else(|| self.register());
        self.instrs.push(instr(to));
        if target.is_none() {
            self.instrs.push(Instr::Return(Operand::Reg(to)));
        }
    }

    /// Lays out the two arms of the branch or match at `test`.
    fn arms(&mut self, test: usize, first: ExprId, second: ExprId, target: Target) {
        self.expr(first, target);
        let jump = target.map(|_| self.instrs.len());
        self.instrs.extend(jump.map(|_| Instr::Jump(0)));
        let here = self.here();
        if let Instr::Branch { otherwise, .. } | Instr::Match { otherwise, .. } =
            &mut self.instrs[test]
        {
            *otherwise = here;
        }
        self.expr(second, target);
        if let Some(jump) = jump {
            self.instrs[jump] = Instr::Jump(self.here());
        }
    }
}
