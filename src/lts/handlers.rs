//! Exceptions in the register code.
//!
//! To raise is to return a [`Tag::Raised`]. A frame that gets one goes on at its call's handler, or
//! else passes it to the stack below. So a raise leaves a call, a summary or the term just as an
//! answer does.

use super::compile::{Builder, Target};
use super::instruction::{Instr, Operand, Reg};
use super::{Tag, Value};
use crate::syntax::{ExprId, VarId};

/// A `try` whose body is being compiled.
pub(super) struct Handler {
    /// Where the exception goes.
    caught: Reg,
    /// The calls in the body, and the jumps that its own raises make.
    calls: Vec<usize>,
    raises: Vec<usize>,
}

impl Builder<'_> {
    pub fn handling(&mut self, body: ExprId, var: VarId, handler: ExprId, target: Target) {
        // No call in the body is a tail call.
        let result = target.unwrap_or_else(|| self.register());
        let caught = self.register();
        let outer = self.handler.replace(Handler {
            caught,
            calls: Vec::new(),
            raises: Vec::new(),
        });
        self.expr(body, Some(result));
        let own = std::mem::replace(&mut self.handler, outer);
        let done =
            self.jump(target.map_or(Instr::Return(Operand::Reg(result)), |_| Instr::Jump(0)));
        if let Some(Handler { calls, raises, .. }) = own {
            self.land(calls);
            self.instrs.push(Instr::Catch(caught));
            self.land(raises);
        }
        self.define(var, caught);
        self.expr(handler, target);
        self.land([done]);
    }

    pub fn raise(&mut self, exception: Operand) {
        let Some(handler) = &mut self.handler else {
            return self.instrs.push(Instr::Raise(exception));
        };
        self.instrs.push(Instr::Move(handler.caught, exception));
        handler.raises.push(self.instrs.len());
        self.instrs.push(Instr::Jump(0));
    }

    /// A call, a throw or a callcc, as in [`Instr::Call`].
    pub fn call(&mut self, to: Target, function: Operand, argument: Option<Operand>) {
        let handler = self.handler.as_mut().filter(|_| to.is_some());
        let handler = handler.map(|handler| {
            handler.calls.push(self.instrs.len());
            0
        });
        self.instrs.push(Instr::Call {
            to,
            function,
            argument,
            handler,
        });
    }
}

impl Value {
    /// What a stack gets in place of a result, when this exception is raised.
    pub fn raise(exception: Self) -> Self {
        Self::node(Tag::Raised, vec![exception])
    }

    /// The exception, if one is being raised.
    pub fn raised(&self) -> Option<&Self> {
        self.items()
            .first()
            .filter(|_| self.tag() == Some(Tag::Raised))
    }
}
