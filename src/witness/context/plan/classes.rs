//! Describes the code of each turn up to the names of its bound variables, so that like turns share it.

use dashu_int::IBig;

use super::{Move, Plan};
use crate::model::{Name, Value};
use crate::syntax::Type;
use crate::witness::context::dummy::{Body, Dummy, dummy};
use crate::witness::context::naming::Sort;
use crate::witness::context::reaction::{Instead, Reaction, Visit};

impl Plan<'_> {
    pub(super) fn describe_turn(&mut self, turn: usize) -> String {
        let (script, here) = (self.script, Some(turn));
        let mut text = self.describe_setting(here);
        text += &match self.move_in(turn) {
            Move::Call(function, value, cont) => {
                let (function, value) =
                    (self.path(here, function), self.describe_value(here, value));
                format!("call {function} {value} {}", self.describe_wait(cont))
            }
            Move::Return(value) => self.describe_value(here, value),
            Move::Raise(value) => format!("raise {}", self.describe_value(here, value)),
            Move::Throw(continuation, value) => {
                let target = self.path(here, continuation);
                format!("throw {target} {}", self.describe_value(here, value))
            }
            Move::Err => "err".into(),
            Move::Escape => "escape".into(),
            Move::Finish => {
                let returns = script.returns(script.turns[turn].receiver);
                self.describe_any(dummy(&script.words, returns).as_ref())
            }
        };
        if let Some((_, handler)) = self.captures(turn) {
            text += if handler.is_some() {
                " callcc raise"
            } else {
                " callcc"
            };
        }
        let binds_for_itself = |name| self.stored.contains(&name) || self.read.contains(&name);
        if script.disclosed(turn).any(binds_for_itself)
            || !script.setting(here).made.is_empty()
            || self.check_in(turn).is_some()
            || (turn == script.parting() && self.may_mark())
        {
            text += &format!(" only {turn}");
        }
        text
    }

    /// Also decides the continuation of a call, and its handler.
    pub(super) fn describe_wait(&mut self, continuation: Name) -> String {
        let handler = self.script.handler(continuation).map(|it| self.decide(it));
        format!("{} {handler:?}", self.decide(continuation))
    }

    /// Also decides the code that goes into the cells.
    pub(super) fn describe_setting(&mut self, turn: Option<usize>) -> String {
        let setting = self.script.setting(turn);
        let cells = setting
            .writes
            .iter()
            .map(|write| self.path(turn, write.0) + " := ");
        let cells: String = cells.collect();
        let contents = setting
            .values()
            .map(|value| self.describe_value(turn, value));
        cells + &contents.collect::<String>()
    }

    /// Also decides the code in one of O's values.
    pub(super) fn describe_value(&mut self, turn: Option<usize>, value: &Value) -> String {
        describe(value, |&name| match self.script.name(name).is_code() {
            true => self.decide(name).to_string(),
            false => self.path(turn, name),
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
                leaves: &script.turns[turn].leaves,
                class: self.classes[turn],
            })
            .collect();
        let stray = self.watched().filter(|stray| stray.receiver == name);
        let instead = stray.map(|stray| Instead {
            turn: script.parting(),
            leaves: &stray.leaves,
            is_checked: stray.difference.is_some(),
        });
        let reaction = Reaction::new(&visits, instead);
        self.marks_parting |= reaction.asks_if_parted();
        let class = match &reaction {
            Reaction::Play(visit) => visit.class,
            Reaction::Idle => self.idle(script.returns(name)),
            Reaction::Reject | Reaction::If(..) => self.number(format!("only {}", name.0)),
        };
        self.reactions.insert(name, reaction);
        class
    }

    /// Whether the other term strays to a name that the trace visits after the parting.
    fn may_mark(&self) -> bool {
        let (script, parting) = (self.script, self.script.parting());
        self.watched().is_some_and(|stray| {
            stray.receiver != script.turns[parting].receiver
                && script.name(stray.receiver).visits.last() > Some(&parting)
        })
    }

    /// How a turn reaches one of P's names, or a shared cell.
    fn path(&self, turn: Option<usize>, name: Name) -> String {
        let (script, owner) = (self.script, self.script.owner(name));
        let named = script.name(name);
        // Only names from an action's own value are bound by code that turns may share.
        let is_parameter = named.holder.is_none()
            && turn.is_some_and(|turn| script.sees(turn, owner))
            && !script.setting(named.turn).starts.contains_key(&name);
        match named.turn.filter(|_| is_parameter) {
            Some(origin) => {
                let (depth, raises) = (
                    script.turns[origin].depth,
                    matches!(named.sort, Sort::Handler(_)),
                );
                format!("{depth}.{:?}.{:?}.{raises}", named.leaf, named.route)
            }
            None => format!("!{}", name.0),
        }
    }

    /// The value that is returned when any will do.
    fn describe_any(&mut self, value: Option<&Dummy>) -> String {
        let class = |Body(result, _): &Body| {
            let description = self.describe_any(result.as_deref());
            self.number(description).to_string()
        };
        value.map_or("diverge".into(), |value| describe(value, class))
    }

    fn idle(&mut self, returns: Option<&Type>) -> usize {
        let description = self.describe_any(dummy(&self.script.words, returns).as_ref());
        self.number(description)
    }

    pub(super) fn number(&mut self, description: String) -> usize {
        self.known.insert_full(description).0
    }
}

/// Tells apart the values of one type, given a description of each name.
fn describe<N>(value: &Value<bool, IBig, N>, mut name: impl FnMut(&N) -> String) -> String {
    let head = |part: &Value<bool, IBig, N>| match part {
        Value::Unit | Value::Tuple(_) | Value::Record(_) => ",".into(),
        Value::Bool(truth) => format!("{truth},"),
        Value::Int(n) => format!("{n},"),
        Value::String(text) => format!("{text:?},"),
        Value::Fun(it) | Value::Cont(it) | Value::Ref(it) | Value::Abstract(it) => {
            format!("name {},", name(it))
        }
        Value::List(items, _) => format!("[{}],", items.len()),
        Value::Variant(name, _) => format!("{name},"),
        Value::Data(never) => match *never {},
    };
    value.parts().map(head).collect()
}
