//! Writes a plan as text. A name is bound only if some code turned out to use it.

mod arguments;
mod branches;
mod calls;
mod cells;
mod checks;
mod client;

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Block, Code, Statement};
use super::data;
use super::dummy::dummy;
use super::naming::Sort;
use super::pattern::Pattern;
use super::plan::{Move, Plan};
use super::script::Script;
use super::wording::Wording;
use super::words::holds_own_exception;
use crate::model::{Name, Value};
use crate::syntax::Type;

pub fn text(plan: &Plan) -> String {
    let script = plan.script;
    let mut writer = Writer {
        plan,
        script,
        wording: plan.wording(),
        picked: FxHashSet::default(),
        matched_once: FxHashMap::default(),
        bound: FxHashMap::default(),
        counters: Vec::new(),
        repeats: false,
        escapes: false,
        makes_continuations: false,
        members: FxHashMap::default(),
    };
    let mut block = writer.await_term();
    let assignment = script
        .words
        .free
        .iter()
        .zip(&script.witness.trace.assignment);
    for (name, value) in assignment.rev() {
        if let Some(name) = name {
            block = block.after(Statement::Let(name.clone(), writer.value(None, value)));
        }
    }
    block = writer.set_cells(None, block);
    writer.declare(block)
}

struct Writer<'a> {
    plan: &'a Plan<'a>,
    script: &'a Script<'a>,
    wording: Wording,
    /// The variables in use, by O's name and the leaf of its argument.
    bound: FxHashMap<(Name, usize), String>,
    /// The pattern for such a variable, if matching that is its only use.
    matched_once: FxHashMap<(Name, usize), Pattern>,
    /// The expression for each leaf that is a value of the module in the hole.
    members: FxHashMap<usize, String>,
    /// P's names that some code uses, and that a pattern must pick out of their leaves.
    picked: FxHashSet<Name>,
    counters: Vec<String>,
    repeats: bool,
    escapes: bool,
    makes_continuations: bool,
}

impl<'a> Writer<'a> {
    /// The text of the block, after what it turned out to need.
    fn declare(&mut self, mut block: Block) -> String {
        self.fold_repeats(&mut block);
        if self.escapes {
            let body = Code::function(&self.own(self.wording.escape()), block.into_code());
            block = Code::apply("callcc", body).into();
        }
        let mut declarations = Vec::from_iter(self.script.words.saved_err(self.script.observe));
        let mut declare = |name: String, value: &str| {
            declarations.push(Statement::Let(name, Code::atom(value)));
        };
        let script = self.script;
        if self.repeats {
            let repeat = self.own("repeat");
            let body = format!("if n > 0 then (f (); {repeat} (n - 1) f)");
            declare(format!("rec {repeat} n f"), &body);
        }
        if self.makes_continuations {
            declare(
                format!("{} f", self.own("cont")),
                &self.wording.continuation_maker(),
            );
        }
        for counter in &self.counters {
            declare(counter.clone(), "ref 0");
        }
        if self.plan.marks_parting {
            declare(self.own("seen"), "ref false");
        }
        let stored = Vec::from_iter(script.names().filter(|it| self.plan.stored.contains(it)));
        if !self.wording.is_ocaml() && stored.iter().any(|&name| !script.name(name).is_code()) {
            let body = "match !saved with [x] -> x | _ -> diverge";
            declare(format!("{} saved", self.own("get")), body);
        }
        for name in stored {
            let empty = match (script.name(name).is_code(), self.wording) {
                (true, _) => self.wording.stand_in(self.label(name)),
                (false, Wording::Hosc) => "[]".into(),
                (false, Wording::Assert | Wording::Flag) => "None".into(),
            };
            declare(self.saved(name), &format!("ref {empty}"));
        }
        if script.witness.trace.supplied().any(holds_own_exception) {
            let own = format!("exception {} of int", script.words.own_exception);
            declarations.insert(0, Statement::Declare(own));
        }
        self.wording.text(declarations, block, script.observe)
    }

    /// The code for one of O's names, and the pattern for its argument.
    fn receive(&mut self, name: Name) -> (Pattern, Block) {
        let block = self.reaction(name);
        self.parameter(name, block)
    }

    /// That code alone.
    fn reaction(&mut self, name: Name) -> Block {
        let reaction = self.plan.reaction(name);
        if !reaction.counts() {
            return self.react(name, reaction, "");
        }
        let counter = self.own(&format!("n{}", self.counters.len() + 1));
        self.counters.push(counter.clone());
        let count = Code::phrase(format!("{counter} := !{counter} + 1"));
        self.react(name, reaction, &counter)
            .after(Statement::Do(count))
    }

    /// The code of a turn. It is built from its end, so that each part knows which names are used.
    fn turn(&mut self, turn: usize) -> Block {
        let block = self.make_move(turn);
        let mut block = self.set_cells(Some(turn), block);
        if self.plan.marks_parting && turn == self.script.parting() {
            let mark = format!("{} := true", self.own("seen"));
            block = block.after(Statement::Do(Code::phrase(mark)));
        }
        if let Some(difference) = self.plan.check_in(turn) {
            block = self.check(turn, difference, block);
        }
        for name in self.plan.stores(turn) {
            block = block.after(self.store(name));
        }
        block = self.read_cells(turn, block);
        if let Some((cont, handler)) = self.plan.captures(turn) {
            let (cont, mut body) = (self.variable(cont), self.close(block));
            if let Some(handler) = handler {
                let answering =
                    Code::function(&self.variable(handler), self.wording.throw(body, &cont));
                body = Code::apply("raise", Code::apply("callcc", answering));
            }
            block = Code::apply("callcc", Code::function(&cont, body)).into();
        }
        self.pick_names(turn, block)
    }

    fn make_move(&mut self, turn: usize) -> Block {
        let returns = self.script.returns(self.script.turns[turn].receiver);
        let here = Some(turn);
        match self.plan.move_in(turn) {
            Move::Call(function, value, continuation) if self.wording.is_ocaml() => {
                self.call_module((turn, function, value, continuation))
            }
            Move::Call(function, value, continuation) => {
                let call = Code::apply(&self.reach(here, function), self.value(here, value));
                self.await_result(call, continuation)
            }
            Move::Return(value) => self.value(here, value).into(),
            Move::Raise(value) => Code::apply("raise", self.value(here, value)).into(),
            Move::Throw(target, value) if self.script.sees(turn, target) => self
                .wording
                .throw(self.value(here, value), &self.variable(target))
                .into(),
            Move::Throw(target, value) => {
                let jump = Code::apply(&self.reach(here, target), self.value(here, value));
                Block::from(self.any(returns)).after(Statement::Do(jump))
            }
            Move::Err => {
                Block::from(self.any(returns)).after(self.wording.call_err(&self.own("err")))
            }
            Move::Escape => {
                self.escapes = true;
                self.wording
                    .throw(Code::atom("()"), &self.own(self.wording.escape()))
                    .into()
            }
            Move::Finish => self.any(returns).into(),
        }
    }

    fn close(&mut self, mut block: Block) -> Code {
        self.fold_repeats(&mut block);
        block.into_code()
    }

    fn fold_repeats(&mut self, block: &mut Block) {
        let repeat = (!self.wording.is_ocaml()).then(|| self.own("repeat"));
        self.repeats |= block.fold_repeats(repeat.as_deref());
    }

    /// What stands before the argument of a function.
    fn label(&self, name: Name) -> &'a str {
        self.script
            .words
            .labels
            .before(self.script.name(name).argument)
    }

    /// One of O's values, in a turn or before the first.
    fn value(&mut self, turn: Option<usize>, value: &Value) -> Code {
        self.value_with(turn, value, |writer, name| {
            let (pattern, body) = writer.receive(name);
            pattern.function(writer.label(name), writer.close(body))
        })
    }

    /// The same, with `code` for the function that each of O's new functions and continuations runs.
    fn value_with(
        &mut self,
        turn: Option<usize>,
        value: &Value,
        code: impl Fn(&mut Self, Name) -> Code,
    ) -> Code {
        let words = &self.script.words;
        let mut special = |part: &Value| match part {
            Value::Fun(name) => Some(code(self, *name)),
            Value::Cont(name) => {
                self.makes_continuations = true;
                Some(Code::apply(&self.own("cont"), code(self, *name)))
            }
            Value::Variant(name, Some(number)) if words.constructor(name) != name => {
                Some(Code::apply(&words.own_exception, self.value(turn, number)))
            }
            _ => (words.records.name_of(part)).map(|name| Code::atom(self.reach(turn, name))),
        };
        data::expression_with(value, &words.stem, &data::integer, &mut special)
    }

    fn any(&self, ty: Option<&Type>) -> Code {
        data::any(
            dummy(&self.script.words, ty).as_ref(),
            &self.script.words.stem,
        )
    }

    /// An expression for one of P's names, or a shared cell, in a turn or before the first.
    fn reach(&mut self, turn: Option<usize>, name: Name) -> String {
        if turn.is_none_or(|turn| self.script.sees(turn, name)) {
            self.variable(name)
        } else if self.script.name(name).is_code() {
            format!("!{}", self.saved(name))
        } else if self.wording.is_ocaml() {
            format!("(Option.get !{})", self.saved(name))
        } else {
            format!("({} {})", self.own("get"), self.saved(name))
        }
    }

    /// Such a name as the trace shows it. Visits that share a pattern share its variables.
    fn variable(&mut self, name: Name) -> String {
        let (named, shown) = (self.script.name(name), self.script.variable(name));
        let (Some(turn), Some(leaf), None) = (named.turn, named.leaf, named.holder) else {
            return shown;
        };
        let receiver = self.script.turns[turn].receiver;
        if self.script.setting(named.turn).starts.contains_key(&name) {
            return shown;
        }
        if let Some(member) = self
            .member(receiver, leaf)
            .filter(|_| named.route.is_none())
        {
            return member;
        }
        // Other leaves may also be tested, under a variable that inner code hides.
        if named.route.is_some() || !named.is_code() {
            self.picked.insert(name);
            return shown;
        }
        self.bound.entry((receiver, leaf)).or_insert(shown).clone()
    }

    /// Keeps a name for code that does not have it in scope.
    fn store(&mut self, name: Name) -> Statement {
        let (saved, variable) = (self.saved(name), self.variable(name));
        // The reference has to start with something: a function that diverges, or an empty list.
        Statement::Do(Code::phrase(match self.script.name(name).sort {
            Sort::Function => format!("{saved} := {variable}"),
            Sort::Return | Sort::Handler(_) | Sort::Captured => {
                format!("{saved} := {}", self.wording.thrower("x", &variable))
            }
            _ if self.wording.is_ocaml() => format!("{saved} := Some {variable}"),
            Sort::Abstract | Sort::Cell | Sort::Field(..) => format!("{saved} := [{variable}]"),
        }))
    }

    fn saved(&self, name: Name) -> String {
        self.own(&format!("saved_{}", self.script.spelled(name)))
    }

    fn own(&self, name: &str) -> String {
        self.script.words.own(name)
    }
}
