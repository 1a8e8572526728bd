//! P's action in a position: the names that it discloses, and the scope that it leaves to O.

use std::rc::Rc;

use super::position::kind;
use super::{
    Boundary, Code, Meaning, Payload, Played, Position, Reply, SharedCell, Spoken, Supply, Tag,
    Task, Value,
};
use crate::model::Name;

impl Position {
    /// P makes the action that the settled tasks hold. It is then O's turn.
    pub fn reply(&self, code: &Code, reply: Reply) -> Option<Self> {
        let mut next = self.clone();
        for at in (0..2).filter(|&at| !reply.sides[at]) {
            next.pair.tasks[at] = Task::default();
        }
        let first = i64::from(self.next_name().0);
        let action = Spoken::new(
            &code.boundary,
            &next.pair,
            Some(&|at| (first + at as i64).into()),
        )?;
        let tasks = std::mem::take(&mut next.pair.tasks);
        let spoken = &tasks[reply.speaker().index()];
        let name = Self::name_of(spoken.target.identity()?)?;
        let (_, result) = code.boundary.signature(spoken.target.tag()?)?;
        let Meaning::O(earlier) = self.meaning(name) else {
            return None;
        };
        (next.sides, next.pair.path) = (reply.sides, reply.path);

        let mut new = Vec::new();
        let (value, heap) = next.disclose(&code.boundary, action, &mut new)?;
        let stacks = tasks.each_ref().map(|task| task.stack.clone());
        let cont =
            result.map(|result| next.introduce(Meaning::P(Tag::Continuation(result), stacks)));
        if self.contexts.visible() {
            next.scope.view = earlier.view.clone();
        }
        // Under bracketing the top continuation is always in view, and no other is of use.
        new.extend(cont.filter(|_| !self.contexts.bracketed()));
        if !new.is_empty() {
            Rc::make_mut(&mut next.scope.view).extend(new);
        }
        (next.scope.top, next.scope.pending) = match cont {
            None => (earlier.top, earlier.pending),
            Some(_) if self.contexts.bracketed() => (cont, self.pending_below(&spoken.stack) + 1),
            Some(_) => (None, 0),
        };
        next.actions.push_back(Rc::new(Played {
            name,
            value,
            kind: kind(cont, spoken.value.raised().is_some()),
            heap,
        }));
        Some(next)
    }

    /// Gives names to what P's action discloses, and adds those that O may use to `new`. Returns the
    /// action's value and heap.
    fn disclose(
        &mut self,
        boundary: &Boundary,
        action: Spoken,
        new: &mut Vec<Name>,
    ) -> Option<(Payload, Vec<(Name, Payload)>)> {
        for (ty, values) in action.named {
            if boundary.is_abstract(ty) {
                new.push(self.introduce(Meaning::P(Tag::named(ty), values)));
            } else {
                let name = self.fresh_name(ty);
                self.pair.heap.share(&values, &name);
            }
        }
        self.records
            .extend(action.shown.records.into_iter().map(Rc::new));
        let mut payloads = Vec::new();
        for ((ty, value), disclosure) in action.shown.row.into_iter().zip(action.disclosures) {
            let (sort, first_name) = (boundary.sort(ty), self.next_name());
            disclosure.unopened.is_empty().then_some(())?;
            for (ty, values) in disclosure.functions {
                new.push(self.introduce(Meaning::P(Tag::named(ty), values)));
            }
            payloads.push(Payload {
                sort,
                value,
                first_name,
            });
        }
        let mut payloads = payloads.into_iter();
        let (value, cells) = (payloads.next()?, self.pair.heap.shared.iter());
        let name = |cell: &SharedCell| Self::name_of(cell.name.identity()?);
        Some((value, cells.filter_map(name).zip(payloads).collect()))
    }

    fn pending_below(&self, stack: &Value) -> usize {
        let answered = stack.bottom().identity().and_then(Self::name_of);
        match answered.map(|name| self.meaning(name)) {
            Some(Meaning::O(scope)) => scope.pending,
            _ => 0,
        }
    }
}
