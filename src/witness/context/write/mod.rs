//! Writes a plan as `.hosc` text. A name is bound only if some code turned out to use it.

mod arguments;
mod branches;

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Block, Code, Statement};
use super::data;
use super::dummy::dummy;
use super::pattern::Pattern;
use super::plan::{Move, Plan};
use super::script::Script;
use crate::model::{Name, Value};
use crate::syntax::{HOLE, Type};

pub fn text(plan: &Plan) -> String {
    let script = plan.script;
    let mut writer = Writer {
        plan,
        script,
        picked: FxHashSet::default(),
        matched_once: FxHashMap::default(),
        bound: FxHashMap::default(),
        counters: Vec::new(),
        repeats: false,
        escapes: false,
    };
    let mut block = writer.await_result(Code::atom(HOLE), Name(0));
    let assignment = script
        .words
        .free
        .iter()
        .zip(&script.witness.trace.assignment);
    for (name, value) in assignment.rev() {
        if let Some(name) = name {
            block = block.after(Statement::Let(name.clone(), writer.value(value)));
        }
    }
    writer.declare(block).into_code().into_text()
}

struct Writer<'a> {
    plan: &'a Plan<'a>,
    script: &'a Script<'a>,
    /// The variables in use, by O's name and the leaf of its argument.
    bound: FxHashMap<(Name, usize), String>,
    /// The pattern for such a variable, if matching that is its only use.
    matched_once: FxHashMap<(Name, usize), Pattern>,
    /// P's functions in lists and variants that some code uses.
    picked: FxHashSet<Name>,
    counters: Vec<String>,
    repeats: bool,
    escapes: bool,
}

impl Writer<'_> {
    /// Puts in front of the block what it turned out to need.
    fn declare(&mut self, mut block: Block) -> Block {
        self.repeats |= block.fold_repeats(&self.own("repeat"));
        if self.escapes {
            let body = Code::function(&self.own("exit"), block.into_code());
            block = Code::apply("callcc", body).into();
        }
        let mut declarations = Vec::from_iter(self.script.words.saved_err(self.script.observe));
        let mut declare = |name: String, value: &str| {
            declarations.push(Statement::Let(name, Code::atom(value)));
        };
        if self.repeats {
            let repeat = self.own("repeat");
            let body = format!("if n > 0 then (f (); {repeat} (n - 1) f)");
            declare(format!("rec {repeat} n f"), &body);
        }
        for counter in &self.counters {
            declare(counter.clone(), "ref 0");
        }
        if self.plan.marks_parting {
            declare(self.own("seen"), "ref false");
        }
        let stored = |name: &Name| self.plan.stored.contains(name);
        for name in self.script.names().filter(stored) {
            declare(self.cell(name), "ref (fun _ -> diverge)");
        }
        declarations.into_iter().rfold(block, Block::after)
    }

    /// Runs the code, and goes on as O's continuation does.
    fn await_result(&mut self, code: Code, continuation: Name) -> Block {
        let (pattern, rest) = self.receive(continuation);
        rest.after(pattern.binding(code))
    }

    /// The code for one of O's names, and the pattern for its argument.
    fn receive(&mut self, name: Name) -> (Pattern, Block) {
        let reaction = self.plan.reaction(name);
        let block = if reaction.counts() {
            let counter = self.own(&format!("n{}", self.counters.len() + 1));
            self.counters.push(counter.clone());
            let count = Code::phrase(format!("{counter} := !{counter} + 1"));
            self.react(name, reaction, &counter)
                .after(Statement::Do(count))
        } else {
            self.react(name, reaction, "")
        };
        self.parameter(name, block)
    }

    fn turn(&mut self, turn: usize) -> Block {
        let heard = self.script.turns[turn].heard;
        let returns = self.script.returns(heard.name);
        let mut block = match self.plan.move_in(turn) {
            Move::Call(function, value, continuation) => {
                let call = Code::apply(&self.reach(turn, function), self.value(value));
                self.await_result(call, continuation)
            }
            Move::Return(value) => self.value(value).into(),
            Move::Throw(target, value) if self.script.sees(turn, target) => {
                Code::throw(self.value(value), &self.variable(target)).into()
            }
            Move::Throw(target, value) => {
                let jump = Code::apply(&self.reach(turn, target), self.value(value));
                Block::from(self.any(returns)).after(Statement::Do(jump))
            }
            Move::Err => {
                let call = Code::apply(&self.own("err"), Code::atom("()"));
                Block::from(self.any(returns)).after(Statement::Do(call))
            }
            Move::Escape => {
                self.escapes = true;
                Code::throw(Code::atom("()"), &self.own("exit")).into()
            }
            Move::Finish => self.any(returns).into(),
        };
        if self.plan.marks_parting && turn == self.script.parting() {
            let mark = format!("{} := true", self.own("seen"));
            block = block.after(Statement::Do(Code::phrase(mark)));
        }
        for name in self.plan.stores(turn) {
            let (cell, variable) = (self.cell(name), self.variable(name));
            // No continuation is at hand to start the reference with, so it holds a function.
            let store = match self.script.name(name).leaf {
                Some(_) => format!("{cell} := {variable}"),
                None => format!("{cell} := (fun x -> throw x to {variable})"),
            };
            block = block.after(Statement::Do(Code::phrase(store)));
        }
        if let Some(cont) = self.plan.captures(turn) {
            let body = Code::function(&self.variable(cont), self.close(block));
            block = Code::apply("callcc", body).into();
        }
        self.pick_functions(heard, block)
    }

    fn close(&mut self, mut block: Block) -> Code {
        self.repeats |= block.fold_repeats(&self.own("repeat"));
        block.into_code()
    }

    fn value(&mut self, value: &Value) -> Code {
        data::expression(
            value,
            &self.script.words.stem,
            &data::integer,
            &mut |name| {
                let (pattern, body) = self.receive(*name);
                pattern.function(self.close(body))
            },
        )
    }

    fn any(&self, ty: Option<&Type>) -> Code {
        data::any(
            dummy(self.script.program, ty).as_ref(),
            &self.script.words.stem,
        )
    }

    /// An expression for one of P's names in this turn.
    fn reach(&mut self, turn: usize, name: Name) -> String {
        if self.script.sees(turn, name) {
            self.variable(name)
        } else {
            format!("!{}", self.cell(name))
        }
    }

    /// One of P's names as the trace shows it. Visits that share a pattern share its variables.
    fn variable(&mut self, name: Name) -> String {
        let named = self.script.name(name);
        let shown = self.own(self.script.spelling.get(name));
        let (Some(turn), Some(leaf)) = (named.turn, named.leaf) else {
            return shown;
        };
        if named.route.is_some() {
            self.picked.insert(name);
            return shown;
        }
        let receiver = self.script.turns[turn].heard.name;
        self.bound.entry((receiver, leaf)).or_insert(shown).clone()
    }

    fn cell(&self, name: Name) -> String {
        self.own(&format!("saved_{}", self.script.spelling.get(name)))
    }

    fn own(&self, name: &str) -> String {
        self.script.words.own(name)
    }
}
