//! Writes a graph as text.

mod hearing;
mod variables;

use std::collections::BTreeSet;

use super::clock::Choice;
use super::flow::{Flow, Move};
use super::graph::{Graph, Node, Piece, ROOT, Variable};
use super::outline::Outline;
use crate::limits::with_stack;
use crate::model::{Formula, Kind, Name, Observe};
use crate::syntax::{HOLE, Type};
use crate::witness::context::code::{Block, Code, Statement};
use crate::witness::context::data;
use crate::witness::context::pattern::Pattern;
use crate::witness::context::records::record;
use crate::witness::context::wording::Wording;
use crate::witness::context::words::Words;

/// The variables that are bound at some place. Code that needs another is never run.
type Scope = BTreeSet<Variable>;

pub fn text(graph: &Graph, words: &Words) -> String {
    let outline = graph.flow.outline;
    let heard = outline.sites.iter().step_by(2).map(|site| site.action);
    let calls_back = (heard.chain(&outline.folded.instead)).any(|it| it.kind.cont().is_some());
    let writer = Writer {
        graph,
        flow: graph.flow,
        outline,
        wording: Wording::general(outline.program, calls_back),
        words,
    };
    writer.declare(writer.whole())
}

struct Writer<'a> {
    graph: &'a Graph<'a>,
    flow: &'a Flow<'a>,
    outline: &'a Outline<'a>,
    words: &'a Words<'a>,
    wording: Wording,
}

impl Writer<'_> {
    fn whole(&self) -> Block {
        let (root, scope) = (&self.graph.nodes[ROOT], &Scope::new());
        let mut block = match self.wording {
            Wording::Hosc => self.await_result(self.term(), root.children[0], scope),
            Wording::Assert | Wording::Flag => self.open_module(root.children[0], scope),
        };
        for (name, value) in self.words.free.iter().zip(self.outline.assignment).rev() {
            if let Some(name) = name {
                let mut function =
                    |name: &Name| self.function(root.children[name.0 as usize], scope);
                let value =
                    data::expression(value, &self.words.stem, &data::integer, &mut function);
                block = block.after(Statement::Let(name.clone(), value));
            }
        }
        self.define(root, scope, block)
    }

    /// The hole. A module's values are taken as a tuple, since their record has no type to match.
    fn term(&self) -> Code {
        let (program, module) = (self.outline.program, self.words.own("M"));
        if !program.is_module {
            return Code::atom(HOLE);
        }
        let labels = record(program, &program.ty).unwrap_or_default().0.iter();
        let values = labels.map(|label| Code::atom(format!("{module}.{label}")));
        let opening = Statement::Declare(format!("module {module} = {HOLE}"));
        let values = Block::from(Code::tuple(values.collect()));
        values.after(opening).into_code().parenthesised()
    }

    /// The code for the values of an OCaml module. Those that are functions go by their paths.
    fn open_module(&self, at: usize, scope: &Scope) -> Block {
        let (program, (pattern, rest)) = (self.outline.program, self.slot(at, scope));
        if pattern.text == "_" {
            return rest;
        }
        let paths = record(program, &program.ty).unwrap_or_default().0.iter();
        rest.after(pattern.binding(Code::tuple(paths.map(Code::atom).collect())))
    }

    /// What stands before the argument of a slot's function.
    fn label(&self, slot: usize) -> &str {
        self.words.labels.before(self.outline.slots[slot].argument)
    }

    /// The text of the block, after what all of it shares.
    fn declare(&self, mut block: Block) -> String {
        let own = |name| self.words.own(name);
        if self.flow.escapes() {
            block = Code::apply(
                "callcc",
                Code::function(&own(self.wording.escape()), block.into_code()),
            )
            .into();
        }
        let mut declarations = Vec::from_iter(self.words.saved_err(self.flow.observe));
        let mut declare =
            |name, value: &str| declarations.push(Statement::Let(name, Code::atom(value)));
        if self.flow.style.looks_up {
            let head = format!("{} table key item k", own("extend"));
            declare(head, "if k = key then item else table k");
        }
        if !self.graph.clock.counted.is_empty() {
            declare(own("n"), "ref 0");
        }
        for &register in &self.graph.stored {
            declare(
                self.name(Variable::Register(register)),
                &format!("ref {}", self.stand_in(register)),
            );
        }
        self.wording.text(declarations, block, self.flow.observe)
    }

    /// The block, after the functions that are defined in the node.
    fn define(&self, node: &Node, scope: &Scope, block: Block) -> Block {
        let definition = |&at: &usize| {
            let parameters = self.graph.nodes[at].parameters.iter().flatten().copied();
            let scope = scope.iter().copied().chain(parameters).collect();
            let body = match self.graph.nodes[at].piece {
                Piece::Slot(..) => self.function_itself(at, &scope),
                _ => self.move_itself(at, &scope).into_code(),
            };
            (self.mention(at, |variable| self.name(variable)), body)
        };
        match Vec::from_iter(node.definitions.iter().map(definition)) {
            none if none.is_empty() => block,
            definitions => block.after(Statement::Recursive(definitions)),
        }
    }

    /// The name of a node that is a function of its own, and a word for each parameter.
    fn mention(&self, at: usize, word: impl Fn(Variable) -> String) -> String {
        let nodes = &self.graph.nodes;
        let parameters = nodes[at].parameters.iter().flatten();
        let parameters = parameters.filter(|it| self.path(**it).is_none());
        let mut words = Vec::from_iter(parameters.map(|it| word(*it)));
        let name = if let Piece::Slot(slot, _) = nodes[at].piece {
            self.outline.spelled(slot).to_owned()
        } else {
            words.extend(words.is_empty().then(|| "()".into()));
            let is_step =
                |it: &&Node| it.parameters.is_some() && matches!(it.piece, Piece::Move(_));
            format!("step{}", nodes[..=at].iter().filter(is_step).count())
        };
        words.insert(0, self.words.own(&name));
        words.join(" ")
    }

    /// A use of the node, if it is a function of its own.
    fn call(&self, at: usize, scope: &Scope) -> Option<Code> {
        self.graph.nodes[at].parameters.as_ref()?;
        let text = self.mention(at, |variable| self.read(variable, scope));
        Some(if text.contains(' ') {
            Code::phrase(text)
        } else {
            Code::atom(text)
        })
    }

    fn function(&self, at: usize, scope: &Scope) -> Code {
        (self.call(at, scope)).unwrap_or_else(|| self.function_itself(at, scope))
    }

    fn function_itself(&self, at: usize, scope: &Scope) -> Code {
        let (pattern, body) = self.slot(at, scope);
        let label = match self.graph.nodes[at].piece {
            Piece::Slot(slot, _) => self.label(slot),
            _ => "",
        };
        pattern.function(label, body.into_code())
    }

    /// Runs the code, and goes on as the node of O's continuation does: with the exception if the
    /// trace has one there, and else with the result.
    fn await_result(&self, code: Code, at: usize, scope: &Scope) -> Block {
        let code = match self.graph.nodes[at].piece {
            Piece::Slot(slot, _) if self.flow.raises_to(slot) && self.wording.is_ocaml() => {
                let stop = |pattern: &str| (pattern.to_owned(), Code::stop());
                let mut arms = vec![stop("_")];
                if self.outline.folded.instead.is_none() {
                    arms.push(stop("exception Stack_overflow"));
                }
                arms.push(("exception e".into(), Code::atom("e")));
                Code::matching_all(code, arms).parenthesised()
            }
            Piece::Slot(slot, _) if self.flow.raises_to(slot) => {
                let attempt = diverge()
                    .after(Statement::Let("_".into(), code))
                    .into_code();
                (attempt.handling("e".into(), false, Code::atom("e"))).parenthesised()
            }
            Piece::Slot(slot, _)
                if self.flow.strays_by_raising(slot) && self.wording != Wording::Assert =>
            {
                code.never_raising()
            }
            _ => code,
        };
        let (pattern, rest) = self.slot(at, scope);
        rest.after(pattern.binding(code))
    }

    /// The code of a slot, and the pattern for its argument.
    fn slot(&self, at: usize, scope: &Scope) -> (Pattern, Block) {
        let node = &self.graph.nodes[at];
        let Piece::Slot(slot, choice) = &node.piece else {
            return (Pattern::word("_"), diverge());
        };
        let is_unit =
            *self.outline.slots[*slot].argument == Type::Unit && !self.flow.raises_to(*slot);
        let unused = Pattern::word(if is_unit { "()" } else { "_" });
        let Some(choice) = choice else {
            return (unused, diverge());
        };
        let (pattern, block) = with_stack(|| self.hear(choice, &node.children, scope));
        let mut block = self.define(node, scope, block);
        let only_rejects = matches!(choice, Choice::Branch(only) if only.next == Move::Reject);
        if self.graph.clock.counted.contains(slot) && !only_rejects {
            let count = format!("{0} := !{0} + 1", self.words.own("n"));
            block = block.after(Statement::Do(Code::phrase(count)));
        }
        (pattern.unwrap_or(unused), block)
    }

    fn next(&self, at: usize, scope: &Scope) -> Block {
        (self.call(at, scope)).map_or_else(|| self.move_itself(at, scope), Block::from)
    }

    fn move_itself(&self, at: usize, scope: &Scope) -> Block {
        let (node, own) = (&self.graph.nodes[at], |name| self.words.own(name));
        let unit = || Code::atom("()");
        match node.piece {
            Piece::Move(Move::Act(site)) => self.act(node, site, scope),
            Piece::Move(Move::Loop(block)) => {
                let (block, body) = (
                    &self.outline.blocks[block],
                    &self.graph.nodes[node.children[0]],
                );
                let inside = scope | &body.binds;
                let round = self.define(body, &inside, self.next(body.children[0], &inside));
                let index = self.name(Variable::Index(block.depth));
                let repeat = Code::for_loop(&index, &block.count, round.into_code());
                let rest = with_stack(|| self.next(node.children[1], scope));
                self.define(node, scope, rest.after(Statement::Do(repeat)))
            }
            Piece::Move(Move::Observe) if self.flow.observe == Observe::Err => {
                diverge().after(self.wording.call_err(&own("err")))
            }
            Piece::Move(Move::Observe) if self.flow.escapes() => self
                .wording
                .throw(unit(), &own(self.wording.escape()))
                .into(),
            Piece::Move(Move::Observe | Move::EndRound(_)) => unit().into(),
            _ => diverge(),
        }
    }

    /// O's action at the site, and what follows it if it is a call.
    fn act(&self, node: &Node, at: usize, scope: &Scope) -> Block {
        let (site, scope) = (&self.outline.sites[at], &(scope | &node.binds));
        let child = |slot: usize| node.children[slot - site.slots.start];
        let mut function = |slot: &usize| self.function(child(*slot), scope);
        let integer = |formula: &Formula| self.integer(formula);
        let value = data::expression(&site.value, &self.words.stem, &integer, &mut function);
        let (in_loops, told): (Vec<_>, Vec<_>) = (self.flow.indices(at).into_iter())
            .partition(|&depth| self.flow.is_loop[site.blocks[depth]]);
        if !(in_loops.into_iter()).all(|depth| scope.contains(&Variable::Index(depth))) {
            return diverge();
        }
        let block = match (self.flow.registers.read_at(at), site.cont()) {
            (None, _) if site.action.kind == Kind::Raise => Code::apply("raise", value).into(),
            (None, _) => value.into(),
            (Some(register), Some(cont)) => {
                let label = self.label(self.flow.registers[register].slots[0]).into();
                let call = Code::call(&self.target(register, at, scope), vec![(label, value)]);
                self.await_result(call, child(cont), scope)
            }
            (Some(register), None) => self.throw(value, register, at, scope),
        };
        let mut block = self.define(node, scope, block);
        if node.binds.contains(&Variable::Birth) {
            let count = self.on_clock(&Formula::Index(0));
            block = block.after(Statement::Let(
                self.name(Variable::Birth),
                Code::atom(count),
            ));
        }
        self.tell_indices(at, told, block)
    }

    /// The block, after working out the indices at these depths around the site.
    fn tell_indices(&self, site: usize, depths: Vec<usize>, block: Block) -> Block {
        depths.into_iter().rfold(block, |block, depth| {
            let index = Code::phrase(self.on_clock(&self.graph.clock.index(site, depth)));
            block.after(Statement::Let(self.name(Variable::Index(depth)), index))
        })
    }

    fn on_clock(&self, formula: &Formula) -> String {
        formula.text(&|_| format!("!{}", self.words.own("n")))
    }

    fn in_indices(&self, formula: &Formula) -> String {
        formula.text(&|depth| self.name(Variable::Index(depth)))
    }

    fn integer(&self, formula: &Formula) -> Code {
        match formula {
            Formula::Constant(n) => data::integer(n),
            Formula::Index(_) => Code::atom(self.in_indices(formula)),
            _ => Code::phrase(self.in_indices(formula)),
        }
    }
}

fn diverge() -> Block {
    Code::stop().into()
}
