//! Writes a plan as `.hosc` text. A name is bound only if some code turned out to use it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Block, Code, Statement};
use super::plan::{Move, Plan, any_data};
use super::reaction::{Reaction, Test};
use super::script::Script;
use crate::limits::with_stack;
use crate::model::{Name, Observe, Value};
use crate::syntax::{self, HOLE, Type};

pub fn text(plan: &Plan) -> String {
    let script = plan.script;
    let free = syntax::captured_names(script.program);
    let mut writer = Writer {
        plan,
        script,
        reserved: free.iter().flatten().cloned().collect(),
        bound: FxHashMap::default(),
        counters: Vec::new(),
        repeats: false,
        escapes: false,
    };
    let mut block = writer.await_result(Code::atom(HOLE), Name(0));
    let assignment = free.into_iter().zip(&script.witness.trace.assignment);
    for (name, value) in assignment.rev() {
        if let Some(name) = name {
            block = block.after(Statement::Let(name, writer.value(value)));
        }
    }
    writer.declare(block).into_code().into_text()
}

struct Writer<'a> {
    plan: &'a Plan<'a>,
    script: &'a Script<'a>,
    /// The terms' free variables, which would hide a name of the context's own.
    reserved: FxHashSet<String>,
    /// The variables in use, by O's name and the leaf of its argument.
    bound: FxHashMap<(Name, usize), String>,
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
        let mut declarations = Vec::new();
        let mut declare = |name: String, value: &str| {
            declarations.push(Statement::Let(name, Code::atom(value)));
        };
        if self.script.observe == Observe::Err && self.reserved.contains("err") {
            declare(self.own("err"), "err");
        }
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
        rest.after(match pattern.as_str() {
            "()" => Statement::Do(code),
            _ => Statement::Let(pattern, code),
        })
    }

    /// The code for one of O's names, and the pattern for its argument.
    fn receive(&mut self, name: Name) -> (String, Block) {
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
        let pattern = self.pattern(name, self.script.name(name).argument, &mut 0);
        (pattern, block)
    }

    fn react(&mut self, name: Name, reaction: &Reaction, counter: &str) -> Block {
        let returns = self.script.returns(name);
        // A program that ends has not called `err`.
        let may_end = returns.is_none() && self.script.observe == Observe::Err;
        let (test, yes, no) = match reaction {
            // Each turn is written inside the one before.
            Reaction::Play(visit) => return with_stack(|| self.turn(visit.turn)),
            Reaction::Reject if !may_end => return Code::atom("diverge").into(),
            Reaction::Reject | Reaction::Idle => return any(returns).into(),
            Reaction::If(test, yes, no) => (test, yes, no),
        };
        let [holds, fails] = self.test(name, test, counter);
        let unless = |test: &str| {
            let stop = Code::conditional(test, Code::atom("diverge"), Code::atom("()"));
            Statement::Do(stop)
        };
        match (&**yes, &**no) {
            (rest, Reaction::Reject) if !may_end => {
                self.react(name, rest, counter).after(unless(&fails))
            }
            (Reaction::Reject, rest) if !may_end => {
                self.react(name, rest, counter).after(unless(&holds))
            }
            (yes, no) => {
                let [yes, no] = [yes, no].map(|branch| {
                    let block = self.react(name, branch, counter);
                    self.close(block)
                });
                if yes.is_unit() {
                    Code::conditional(&fails, no, yes).into()
                } else {
                    Code::conditional(&holds, yes, no).into()
                }
            }
        }
    }

    /// The test and its negation.
    fn test(&mut self, name: Name, test: &Test, counter: &str) -> [String; 2] {
        match *test {
            Test::Count(n) => ["=", "<>"].map(|op| format!("!{counter} {op} {n}")),
            Test::CountAtMost(n) => ["<=", ">"].map(|op| format!("!{counter} {op} {n}")),
            Test::Parted => ["!", "not !"].map(|op| format!("{op}{}", self.own("seen"))),
            Test::Leaf(leaf, own, other) => {
                let variable = match self.script.name(name).argument {
                    Type::Tuple(_) => format!("x{}", leaf + 1),
                    _ => "x".into(),
                };
                let variable = self.own(&variable);
                self.bound.insert((name, leaf), variable.clone());
                comparison(&variable, own, other)
            }
        }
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
                Block::from(any(returns)).after(Statement::Do(jump))
            }
            Move::Err => {
                let call = Code::apply(&self.own("err"), Code::atom("()"));
                Block::from(any(returns)).after(Statement::Do(call))
            }
            Move::Escape => {
                self.escapes = true;
                Code::throw(Code::atom("()"), &self.own("exit")).into()
            }
            Move::Finish => any(returns).into(),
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
        match self.plan.captures(turn) {
            Some(cont) => {
                let body = Code::function(&self.variable(cont), self.close(block));
                Code::apply("callcc", body).into()
            }
            None => block,
        }
    }

    fn close(&mut self, mut block: Block) -> Code {
        self.repeats |= block.fold_repeats(&self.own("repeat"));
        block.into_code()
    }

    fn value(&mut self, value: &Value) -> Code {
        match value {
            Value::Fun(name) => {
                let (pattern, body) = self.receive(*name);
                Code::function(&pattern, self.close(body))
            }
            Value::Tuple(items) => Code::tuple(items.iter().map(|item| self.value(item)).collect()),
            Value::Int(n) if *n < 0.into() => Code::phrase(n.to_string()),
            other => Code::atom(other.to_string()),
        }
    }

    fn pattern(&self, name: Name, ty: &Type, leaf: &mut usize) -> String {
        let Type::Tuple(types) = ty else {
            let unused = if *ty == Type::Unit { "()" } else { "_" };
            let variable = self.bound.get(&(name, *leaf));
            *leaf += 1;
            return variable.map_or(unused, String::as_str).into();
        };
        let parts: Vec<_> = types
            .iter()
            .map(|ty| self.pattern(name, ty, leaf))
            .collect();
        if parts.iter().all(|part| part == "_" || part == "()") {
            return "_".into();
        }
        format!("({})", parts.join(", "))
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
        let receiver = self.script.turns[turn].heard.name;
        self.bound.entry((receiver, leaf)).or_insert(shown).clone()
    }

    fn cell(&self, name: Name) -> String {
        self.own(&format!("saved_{}", self.script.spelling.get(name)))
    }

    /// A name that no free variable hides.
    fn own(&self, name: &str) -> String {
        let mut name = name.to_owned();
        while self.reserved.contains(&name) {
            name.push('\'');
        }
        name
    }
}

/// The simplest value of the type. The whole program has type unit.
fn any(ty: Option<&Type>) -> Code {
    match ty.unwrap_or(&Type::Unit) {
        Type::Fun(_, result) => Code::function("_", any(Some(result))),
        Type::Tuple(parts) => Code::tuple(parts.iter().map(|part| any(Some(part))).collect()),
        other => Code::atom(any_data(other).to_string()),
    }
}

/// A test that holds of `own` and not of `other`, and its negation. `=` does not work on lists or
/// tuples, so those are taken apart as far as their first difference.
fn comparison(x: &str, own: &Value, other: Option<&Value>) -> [String; 2] {
    use Value::{Bool, List, Tuple};
    match (own, other) {
        (Bool(true), _) => [x.into(), format!("not {x}")],
        (Bool(false), _) => [format!("not {x}"), x.into()],
        (Tuple(own), Some(Tuple(other))) => {
            let index = own.iter().zip(other).take_while(|(a, b)| a == b).count();
            let slots: Vec<_> = (0..own.len())
                .map(|i| if i == index { x } else { "_" })
                .collect();
            comparison(x, &own[index], other.get(index))
                .map(|test| format!("(let ({}) = {x} in {test})", slots.join(", ")))
        }
        (List(own, _), Some(List(other, _))) => {
            let index = own.iter().zip(other).take_while(|(a, b)| a == b).count();
            let arms = |nil: bool, head: &str, cons: &str| {
                let skip = format!("match {x} with [] -> {nil} | _ :: {x} -> ").repeat(index);
                format!("({skip}match {x} with [] -> {nil} | {head} :: _ -> {cons})")
            };
            match (own.get(index), other.get(index)) {
                (Some(own), other @ Some(_)) => {
                    let [holds, fails] = comparison(x, own, other);
                    [arms(false, x, &holds), arms(true, x, &fails)]
                }
                (own, _) => {
                    [own.is_none(), own.is_some()].map(|nil| arms(nil, "_", &(!nil).to_string()))
                }
            }
        }
        _ => ["=", "<>"].map(|op| format!("{x} {op} {own}")),
    }
}
