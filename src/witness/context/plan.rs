//! Decides what each turn does, what it must keep for later, and which turns can share their code.

use dashu_int::IBig;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::dummy::{Body, Dummy, dummy};
use super::reaction::{Instead, Reaction, Visit};
use super::script::Script;
use crate::model::{Kind, Name, Observe, Value};
use crate::syntax::Type;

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
    /// P's names that are used out of their scope, and so are kept in references.
    pub stored: FxHashSet<Name>,
    /// P's continuations that are thrown to.
    captured: FxHashSet<Name>,
    reactions: FxHashMap<Name, Reaction<'a>>,
    /// Whether the turn at the parting must leave a mark.
    pub marks_parting: bool,
    /// Each turn's class, found from the last turn to the first.
    classes: Vec<usize>,
    /// Describes code up to the names of its bound variables, and numbers it.
    known: IndexSet<String, FxBuildHasher>,
}

impl<'a> Plan<'a> {
    /// Fails if the shortcuts leave out a turn that brings a name which is still needed.
    pub fn new(script: &'a Script<'a>, shortcuts: &'a [Shortcut]) -> Option<Self> {
        let count = script.turns.len();
        let mut plan = Self {
            script,
            shortcuts,
            stored: FxHashSet::default(),
            captured: FxHashSet::default(),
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
        plan.decide(Name(0));
        for value in &script.witness.trace.assignment {
            plan.describe_value(value);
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
        if script.witness.instead.is_some() {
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

    pub fn reaction(&self, name: Name) -> &Reaction<'a> {
        self.reactions.get(&name).unwrap_or(&Reaction::Idle)
    }

    pub fn move_in(&self, turn: usize) -> Move<'a> {
        let turn = &self.script.turns[turn];
        match turn.reply {
            Some(reply) => match reply.kind {
                Kind::Question(cont) => Move::Call(reply.name, &reply.value, cont),
                Kind::Answer if turn.top == Some(reply.name) => Move::Return(&reply.value),
                Kind::Answer => Move::Throw(reply.name, &reply.value),
                Kind::Raise => todo!(),
            },
            None if self.script.observe == Observe::Err => Move::Err,
            None if turn.top.is_none() || self.shortcuts.contains(&Shortcut::CarryOn) => {
                Move::Finish
            }
            None => Move::Escape,
        }
    }

    /// The names that P introduces in this turn and that go into references.
    pub fn stores(&self, turn: usize) -> impl Iterator<Item = Name> {
        let heard = self.script.turns[turn].heard;
        let names = heard.value.functions().chain(heard.kind.cont()).copied();
        names.filter(|name| self.stored.contains(name))
    }

    /// The continuation that P introduces in this turn, if it is thrown to.
    pub fn captures(&self, turn: usize) -> Option<Name> {
        let cont = self.script.turns[turn].heard.kind.cont().copied();
        cont.filter(|cont| self.captured.contains(cont))
    }

    fn keeps(&self, turn: usize) -> bool {
        let name = self.script.turns[turn].heard.name;
        let replaces =
            |s: &Shortcut| matches!(*s, Shortcut::Always(n, t) if n == name && t != turn);
        !self.shortcuts.iter().any(replaces)
    }

    fn note_needs(&mut self, turn: usize, written: &[bool]) -> Option<()> {
        let target = match self.move_in(turn) {
            Move::Call(function, ..) => function,
            Move::Throw(continuation, _) => {
                self.captured.insert(continuation);
                continuation
            }
            _ => return Some(()),
        };
        if !self.script.sees(turn, target) {
            self.stored.insert(target);
        }
        written[self.script.name(target).turn?].then_some(())
    }

    fn instead_at(&self, name: Name) -> Option<Instead<'a>> {
        let instead = self.script.witness.instead.as_ref()?;
        let watched = instead.name == name && !self.shortcuts.contains(&Shortcut::Unwatched);
        watched.then_some(Instead {
            turn: self.script.parting(),
            value: &instead.value,
        })
    }

    /// Settles the reaction of one of O's names, whose turns have their classes, and gives its own.
    fn decide(&mut self, name: Name) -> usize {
        let script = self.script;
        let turns = script.name(name).visits.iter().copied();
        let visits: Vec<_> = turns
            .filter(|&turn| self.keeps(turn))
            .map(|turn| Visit {
                turn,
                value: &script.turns[turn].heard.value,
                class: self.classes[turn],
            })
            .collect();
        let reaction = Reaction::new(&visits, self.instead_at(name));
        self.marks_parting |= reaction.asks_if_parted();
        let class = match &reaction {
            Reaction::Play(visit) => visit.class,
            Reaction::Idle => self.idle(script.returns(name)),
            Reaction::Reject | Reaction::If(..) => self.number(format!("only {}", name.0)),
        };
        self.reactions.insert(name, reaction);
        class
    }

    fn describe_turn(&mut self, turn: usize) -> String {
        let script = self.script;
        let heard = script.turns[turn].heard;
        let mut text = match self.move_in(turn) {
            Move::Call(function, value, cont) => {
                let (function, value) = (self.path(turn, function), self.describe_value(value));
                format!("call {function} {value} {}", self.decide(cont))
            }
            Move::Return(value) => self.describe_value(value),
            Move::Throw(continuation, value) => {
                let target = self.path(turn, continuation);
                format!("throw {target} {}", self.describe_value(value))
            }
            Move::Err => "err".into(),
            Move::Escape => "escape".into(),
            Move::Finish => {
                self.describe_any(dummy(script.program, script.returns(heard.name)).as_ref())
            }
        };
        if self.captures(turn).is_some() {
            text += " callcc";
        }
        if self.stores(turn).next().is_some() || (turn == script.parting() && self.may_mark()) {
            text += &format!(" only {turn}");
        }
        text
    }

    /// Whether the other term strays to a name that the trace visits after the parting.
    fn may_mark(&self) -> bool {
        let (script, parting) = (self.script, self.script.parting());
        script.witness.instead.as_ref().is_some_and(|instead| {
            self.instead_at(instead.name).is_some()
                && instead.name != script.turns[parting].heard.name
                && script.name(instead.name).visits.last() > Some(&parting)
        })
    }

    /// How a turn reaches one of P's names.
    fn path(&self, turn: usize, name: Name) -> String {
        let named = self.script.name(name);
        match named.turn.filter(|_| self.script.sees(turn, name)) {
            Some(origin) => {
                let depth = self.script.turns[origin].depth;
                format!("{depth}.{:?}.{:?}", named.leaf, named.route)
            }
            None => format!("!{}", name.0),
        }
    }

    /// Also decides the functions in one of O's values.
    fn describe_value(&mut self, value: &Value) -> String {
        describe(value, |name| self.decide(*name))
    }

    /// The value that is returned when any will do.
    fn describe_any(&mut self, value: Option<&Dummy>) -> String {
        let class = |Body(result): &Body| {
            let description = self.describe_any(result.as_deref());
            self.number(description)
        };
        value.map_or("diverge".into(), |value| describe(value, class))
    }

    fn idle(&mut self, returns: Option<&Type>) -> usize {
        let description = self.describe_any(dummy(self.script.program, returns).as_ref());
        self.number(description)
    }

    fn number(&mut self, description: String) -> usize {
        self.known.insert_full(description).0
    }
}

/// Tells apart the values of one type, with each function described by its class.
fn describe<N>(value: &Value<bool, IBig, N>, mut class: impl FnMut(&N) -> usize) -> String {
    let head = |part: &Value<bool, IBig, N>| match part {
        Value::Unit | Value::Tuple(_) | Value::Record(_) => ",".into(),
        Value::Bool(truth) => format!("{truth},"),
        Value::Int(n) => format!("{n},"),
        Value::String(text) => format!("{text:?},"),
        Value::Fun(name) => format!("fun {},", class(name)),
        Value::List(items, _) => format!("[{}],", items.len()),
        Value::Variant(name, _) => format!("{name},"),
        Value::Data(never) => match *never {},
        Value::Cont(_) | Value::Ref(_) | Value::Abstract(_) => todo!(),
    };
    value.parts().map(head).collect()
}
