//! Decides what each turn does, what it must keep for later, and which turns can share their code.

mod classes;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::difference::Difference;
use super::naming::Sort;
use super::reaction::Reaction;
use super::script::{Script, Stray};
use super::wording::Wording;
use crate::model::{Kind, Name, Observe, Value};

/// Counters are worth removing one by one only from a context that someone will read.
const SHORT_TRACE: usize = 30;
const MOST_COUNTERS_TRIED: usize = 4;

/// A way to leave something out. Only a run can show that the context still works.
#[derive(Clone, Copy, PartialEq)]
pub enum Shortcut {
    /// At the end of the trace, return instead of escaping, and let the term finish.
    CarryOn,
    /// Do not watch for the other term's action.
    Unwatched,
    /// Treat each visit to the name as this turn.
    Always(Name, usize),
    /// In an OCaml client, fail by `assert` alone, which the module might catch.
    Assert,
}

impl Shortcut {
    /// Whether the context still plays the trace as far as the parting.
    pub fn keeps_common_actions(&self) -> bool {
        !matches!(self, Self::Always(..))
    }
}

/// What O does in a turn.
#[derive(Clone, Copy)]
pub enum Move<'a> {
    /// The function, its argument and the continuation that waits for it.
    Call(Name, &'a Value, Name),
    Return(&'a Value),
    Raise(&'a Value),
    /// To a continuation or a handler.
    Throw(Name, &'a Value),
    Err,
    /// Ends the program from inside a call.
    Escape,
    /// Returns any value.
    Finish,
}

pub struct Plan<'a> {
    pub script: &'a Script<'a>,
    shortcuts: &'a [Shortcut],
    /// The names that are used out of their scope, and so are kept in references.
    pub stored: FxHashSet<Name>,
    /// P's continuations and handlers that are thrown to.
    captured: FxHashSet<Name>,
    /// The names that are used, and that P first showed in a shared cell.
    pub read: FxHashSet<Name>,
    reactions: FxHashMap<Name, Reaction<'a>>,
    /// Whether the turn at the parting must leave a mark.
    pub marks_parting: bool,
    /// Each turn's class, found from the last turn to the first.
    classes: Vec<usize>,
    /// Describes code up to the names of its bound variables, and numbers it.
    known: IndexSet<String, FxBuildHasher>,
}

impl<'a> Plan<'a> {
    /// Fails if the shortcuts leave out a turn that brings a name which is still needed, or if
    /// the context would have to store what its references cannot hold.
    pub fn new(script: &'a Script<'a>, shortcuts: &'a [Shortcut]) -> Option<Self> {
        let count = script.turns.len();
        let mut plan = Self {
            script,
            shortcuts,
            stored: FxHashSet::default(),
            captured: FxHashSet::default(),
            read: FxHashSet::default(),
            reactions: FxHashMap::default(),
            marks_parting: false,
            classes: vec![0; count],
            known: IndexSet::default(),
        };
        let mut written: Vec<bool> = Vec::with_capacity(count);
        for turn in 0..count {
            written.push(plan.keeps(turn) && script.parent(turn).is_none_or(|p| written[p]));
            if written[turn] {
                plan.note_needs(turn, &written)?;
            }
        }
        for turn in (0..count).rev().filter(|&turn| written[turn]) {
            let description = plan.describe_turn(turn);
            plan.classes[turn] = plan.number(description);
        }
        plan.describe_wait(Name(0));
        plan.describe_setting(None);
        for value in &script.witness.trace.assignment {
            plan.describe_value(None, value);
        }
        Some(plan)
    }

    /// The shortcuts that might shorten this plan, the likeliest first.
    pub fn shortcuts(&self) -> Vec<Shortcut> {
        let script = self.script;
        let mut found = Vec::new();
        let last = script.turns.len().checked_sub(1);
        if last.is_some_and(|last| matches!(self.move_in(last), Move::Escape)) {
            found.push(Shortcut::CarryOn);
        }
        if self.wording() == Wording::Flag {
            found.push(Shortcut::Assert);
        }
        // A client reads better if it says what it expects.
        if script.witness.instead.is_some() && !self.wording().is_ocaml() {
            found.push(Shortcut::Unwatched);
        }
        if script.turns.len() <= SHORT_TRACE {
            let counted = script.names().filter(|&name| self.reaction(name).counts());
            for name in counted.take(MOST_COUNTERS_TRIED) {
                if let [first, .., last] = script.name(name).visits[..] {
                    found.extend([Shortcut::Always(name, first), Shortcut::Always(name, last)]);
                }
            }
        }
        found
    }

    pub fn wording(&self) -> Wording {
        if self.shortcuts.contains(&Shortcut::Assert) {
            return Wording::Assert;
        }
        let heard = self.script.turns.iter().map(|turn| turn.heard);
        let mut actions = heard.chain(&self.script.witness.instead);
        let calls_back = actions.any(|action| action.kind.cont().is_some());
        Wording::general(self.script.program, calls_back)
    }

    pub fn reaction(&self, name: Name) -> &Reaction<'a> {
        self.reactions.get(&name).unwrap_or(&Reaction::Idle)
    }

    pub fn move_in(&self, turn: usize) -> Move<'a> {
        let turn = &self.script.turns[turn];
        match turn.reply {
            Some(reply) => match reply.kind {
                Kind::Question(cont) => Move::Call(reply.name, &reply.value, cont),
                Kind::Answer if turn.top == Some(reply.name) => Move::Return(&reply.value),
                Kind::Raise if turn.top == Some(reply.name) => Move::Raise(&reply.value),
                Kind::Answer | Kind::Raise => {
                    Move::Throw(self.script.receiver(reply), &reply.value)
                }
            },
            None if self.script.observe == Observe::Err => Move::Err,
            None if turn.is_outermost || self.shortcuts.contains(&Shortcut::CarryOn) => {
                Move::Finish
            }
            None => Move::Escape,
        }
    }

    /// The names that P introduces in this turn and that go into references.
    pub fn stores(&self, turn: usize) -> impl Iterator<Item = Name> {
        (self.script.disclosed(turn)).filter(|name| self.stored.contains(name))
    }

    /// The continuation that P introduces in this turn and its handler, if either is thrown to.
    pub fn captures(&self, turn: usize) -> Option<(Name, Option<Name>)> {
        let cont = *self.script.turns[turn].heard.kind.cont()?;
        let handler = (self.script.handler(cont)).filter(|it| self.captured.contains(it));
        (self.captured.contains(&cont) || handler.is_some()).then_some((cont, handler))
    }

    /// What the turn's own code must check.
    pub fn check_in(&self, turn: usize) -> Option<&'a Difference<'a>> {
        let stray = self.watched().filter(|_| turn == self.script.parting())?;
        stray.difference.as_ref()
    }

    fn keeps(&self, turn: usize) -> bool {
        let name = self.script.turns[turn].receiver;
        let replaces =
            |s: &Shortcut| matches!(*s, Shortcut::Always(n, t) if n == name && t != turn);
        !self.shortcuts.iter().any(replaces)
    }

    fn note_needs(&mut self, turn: usize, written: &[bool]) -> Option<()> {
        let script = self.script;
        let target = match self.move_in(turn) {
            Move::Call(function, ..) => Some(function),
            Move::Throw(continuation, _) => {
                self.captured.insert(continuation);
                Some(continuation)
            }
            _ => None,
        };
        let setting = script.setting(Some(turn));
        let given = script.turns[turn].reply.map(|reply| &reply.value);
        let passed = (given.into_iter().chain(setting.values()))
            .flat_map(Value::names)
            .filter(|&&name| !script.name(name).is_code());
        let set = setting.writes.iter().map(|write| &write.0);
        let checked = self.check_in(turn).into_iter().flat_map(Difference::cells);
        (passed.chain(set).copied().chain(checked).chain(target))
            .try_for_each(|name| self.note_use(turn, name, written))
    }

    /// A name that was found in a shared cell needs that cell, in the turn that found it.
    fn note_use(&mut self, mut turn: usize, mut name: Name, written: &[bool]) -> Option<()> {
        let script = self.script;
        loop {
            name = script.owner(name);
            let named = script.name(name);
            if !script.sees(turn, name) {
                let is_ground = match named.sort {
                    Sort::Cell => script.program.is_ground(named.argument),
                    Sort::Field(_, _, record) => script.program.is_ground(record),
                    _ => false,
                };
                (is_ground || !script.is_ground).then(|| self.stored.insert(name))?;
            }
            let Some(origin) = named.turn else {
                return Some(());
            };
            written[origin].then_some(())?;
            let is_own = script.setting(named.turn).starts.contains_key(&name);
            match named.holder {
                Some(cell) if !is_own && self.read.insert(name) => (turn, name) = (origin, cell),
                _ => return Some(()),
            }
        }
    }

    /// The other term's action, unless the context is not to look out for it.
    fn watched(&self) -> Option<&'a Stray<'a>> {
        (self.script.stray.as_ref()).filter(|_| !self.shortcuts.contains(&Shortcut::Unwatched))
    }
}
