//! Waits for the term, or for a call of one of its functions, to return or to raise.

use super::Writer;
use crate::model::Name;
use crate::syntax::HOLE;
use crate::witness::context::code::{Block, Code, Statement};
use crate::witness::context::reaction::Reaction;

impl Writer<'_> {
    /// Runs the term in the hole, and goes on as the initial continuation does.
    pub(super) fn await_term(&mut self) -> Block {
        if !self.script.program.is_module {
            return self.await_result(Code::atom(HOLE), Name(0));
        }
        let module = self.own("M");
        // The values of an OCaml module go by their whole paths.
        let prefix = if self.wording.is_ocaml() {
            String::new()
        } else {
            format!("{module}.")
        };
        self.name_members(&prefix);
        let rest = self.reaction(Name(0));
        let rest = self.open_members(&prefix, rest);
        if self.wording.is_ocaml() {
            return rest;
        }
        let opening = Statement::Declare(format!("module {module} = {HOLE}"));
        self.with_handler(Name(0), opening, rest)
    }

    /// Runs the code, and goes on as O's continuation does, or its handler.
    pub(super) fn await_result(&mut self, mut code: Code, continuation: Name) -> Block {
        let script = self.script;
        let handler = script
            .handler(continuation)
            .map(|it| self.plan.reaction(it));
        // An exception that ends the program is not observed anyway.
        let origin = script.name(continuation).turn;
        if matches!(handler, Some(Reaction::Reject))
            && origin.is_some_and(|turn| !script.turns[turn].is_outermost)
        {
            code = code.never_raising();
        }
        let (pattern, rest) = self.receive(continuation);
        self.with_handler(continuation, pattern.binding(code), rest)
    }

    /// The statement and the rest, with a handler for the statement if the trace has it raise.
    fn with_handler(&mut self, continuation: Name, statement: Statement, rest: Block) -> Block {
        let plays = |name| !matches!(self.plan.reaction(name), Reaction::Idle | Reaction::Reject);
        let Some(handler) = self.script.handler(continuation).filter(|&it| plays(it)) else {
            return rest.after(statement);
        };
        // If the trace goes on after a result too, that code must run outside the handler.
        let is_delayed = plays(continuation);
        let (pattern, handling) = self.receive(handler);
        let [rest, handling] = [rest, handling].map(|block| match is_delayed {
            true => Code::function("()", self.close(block)),
            false => self.close(block),
        });
        let body = Block::from(rest).after(statement).into_code();
        let whole = body.handling(pattern.text, pattern.can_fail, handling);
        Block::from(if is_delayed { whole.forced() } else { whole })
    }
}
