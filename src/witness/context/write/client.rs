//! Calls as an OCaml client makes them: with all their arguments at once, and with their labels.

use super::Writer;
use crate::model::{Name, Value};
use crate::syntax::SUBJECT;
use crate::witness::context::code::{Block, Code};
use crate::witness::context::pattern::Pattern;
use crate::witness::context::plan::Move;
use crate::witness::context::reaction::{Reaction, Test};
use crate::witness::context::wording::Wording;

/// A call in the trace: its turn, function, argument and continuation.
type Call<'a> = (usize, Name, &'a Value, Name);

impl<'a> Writer<'a> {
    /// Makes the call, and those that only give its result further arguments.
    pub(super) fn call_module(&mut self, first: Call<'a>) -> Block {
        let calls = std::iter::successors(Some(first), |call| self.next_argument(call));
        let (calls, words) = (Vec::from_iter(calls), &self.script.words);
        let function = self.reach(Some(first.0), first.1);
        let label = |call: &Call| words.labels.before(self.script.name(call.1).argument);
        let labels = Vec::from_iter(calls.iter().map(label));
        // OCaml fills in an optional argument only where it knows the function's type.
        let is_known = function.starts_with(SUBJECT);
        let mut arguments = Vec::new();
        for (at, &(turn, _, value, _)) in calls.iter().enumerate() {
            let optional = labels[at].strip_prefix('?').filter(|_| is_known);
            let (label, value) = match (optional, value) {
                (Some(name), Value::Variant(_, Some(given))) => (format!("~{name}"), &**given),
                (Some(_), _) if labels[at..].contains(&"") => continue,
                _ => (labels[at].into(), value),
            };
            arguments.push((label, self.value(Some(turn), value)));
        }
        let block = self.await_call(Code::call(&function, arguments), calls[calls.len() - 1].3);
        (calls[1..].iter()).rfold(block, |block, call| self.set_cells(Some(call.0), block))
    }

    /// The next call, if the turn after this one does nothing but apply its result.
    fn next_argument(&self, &(turn, _, _, cont): &Call) -> Option<Call<'a>> {
        let (script, plan, next) = (self.script, self.plan, turn + 1);
        let Value::Fun(result) = script.turns.get(next)?.heard.value else {
            return None;
        };
        let Move::Call(function, value, after) = plan.move_in(next) else {
            return None;
        };
        let is_kept = |name| plan.stored.contains(&name) || plan.read.contains(&name);
        let is_plain = matches!(plan.reaction(cont), Reaction::Play(only) if only.turn == next)
            && function == result
            && script.name(result).calls == 1
            && script.handler(cont).is_none()
            && script.setting(Some(next)).writes.is_empty()
            && plan.check_in(next).is_none()
            && !(plan.marks_parting && next == script.parting())
            && !script
                .disclosed(next)
                .any(|name| is_kept(name) && !self.is_made(next, name));
        is_plain.then_some((next, function, value, after))
    }

    fn is_made(&self, turn: usize, name: Name) -> bool {
        self.script.setting(Some(turn)).starts.contains_key(&name)
    }

    /// Runs the call, and goes on as O's continuation does, or its handler.
    fn await_call(&mut self, mut call: Code, cont: Name) -> Block {
        let (script, plan) = (self.script, self.plan);
        let handler = script.handler(cont);
        match handler.map(|name| (name, plan.reaction(name))) {
            None | Some((_, Reaction::Idle)) => {}
            Some((_, Reaction::Reject)) => {
                let is_inside = |turn: usize| !script.turns[turn].is_outermost;
                if self.wording == Wording::Flag && script.name(cont).turn.is_some_and(is_inside) {
                    call = call.never_raising();
                }
            }
            Some((handler, _)) => return self.await_either(call, cont, handler).into(),
        }
        let ty = script.name(cont).argument;
        if let Reaction::If(Test::Leaf(_, due, None), yes, no) = plan.reaction(cont)
            && let (Reaction::Play(visit), Reaction::Reject) = (&**yes, &**no)
            && std::ptr::eq(*due, &script.turns[visit.turn].heard.value)
            && script.program.is_ground(ty)
        {
            let rest = self.react(cont, yes, "");
            return rest.after(self.wording.check_result(call, due));
        }
        let (pattern, rest) = self.receive(cont);
        rest.after(pattern.binding(call))
    }

    /// A `match` on a call that may raise.
    fn await_either(&mut self, call: Code, cont: Name, handler: Name) -> Code {
        let [(result, rest), (mut raised, handling)] = [cont, handler].map(|it| self.receive(it));
        if let Some(named) = self.constructor_of(handler).filter(|_| raised.text == "_") {
            raised = named;
        }
        let stop = |pattern: &str| (pattern.to_owned(), Code::stop());
        // Any code would do where neither module returns, but this says what the client expects.
        let rest = match self.plan.reaction(cont) {
            Reaction::Idle if self.script.name(cont).visits.is_empty() => Code::stop(),
            _ => self.close(rest),
        };
        let mut arms = vec![(result.text, rest)];
        arms.extend(result.can_fail.then(|| stop("_")));
        // A module that diverges may well end by filling the stack.
        if !raised.can_fail && self.script.witness.instead.is_none() {
            arms.push(stop("exception Stack_overflow"));
        }
        arms.push((format!("exception {}", raised.text), self.close(handling)));
        if raised.can_fail && self.wording == Wording::Flag {
            arms.push(stop("exception _"));
        }
        Code::matching_all(call, arms)
    }

    /// The pattern for the constructor of the one exception that comes to the handler.
    fn constructor_of(&self, handler: Name) -> Option<Pattern> {
        let [turn] = self.script.name(handler).visits[..] else {
            return None;
        };
        let own @ Value::Variant(..) = &self.script.turns[turn].heard.value else {
            return None;
        };
        self.stages().telling(own, &Value::Unit)
    }
}
