//! A witness as calls with all their arguments, where the trace passes one argument at a time.

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use crate::model::folded::TextSegment;
use crate::model::{Binding, Kind, Player, TextAction, TextValue, Value};
use crate::report::cells::is_news;
use crate::witness::Told;

/// An action, or a call after those that only gave it its earlier arguments.
pub struct Step {
    pub by: Player,
    /// The function that is running, or none while the module starts or between the client's calls.
    pub actor: Option<String>,
    pub deed: Deed,
    /// The shared cells whose contents are news.
    pub cells: Vec<Binding>,
}

#[derive(PartialEq)]
pub enum Deed {
    /// The function, and each argument with its label.
    Call(String, Vec<(String, TextValue)>),
    Return(TextValue),
    Raise(TextValue),
}

pub enum Item {
    Step(Step),
    /// What the module with the trace does, and what the other does unless it diverges.
    Parting(Step, Option<Step>),
    /// The count, the index and one round.
    Block(IBig, String, Vec<Item>),
}

impl Item {
    /// The step in the trace, unless it is a block.
    pub fn step(&self) -> Option<&Step> {
        match self {
            Self::Step(step) | Self::Parting(step, _) => Some(step),
            Self::Block(..) => None,
        }
    }
}

pub fn items(told: &Told) -> Vec<Item> {
    let mut reader = Reader::default();
    reader.count(&told.segments);
    let parting = (told.parting, told.instead.as_ref());
    reader.items(&told.segments, Some(parting))
}

#[derive(Default)]
struct Reader<'t> {
    /// How many actions there are on each name.
    uses: FxHashMap<&'t str, usize>,
    /// For each continuation, the function that waits there and the one that it called.
    calls: FxHashMap<&'t str, [Option<String>; 2]>,
    running: Option<String>,
    heap: &'t [Binding],
}

impl<'t> Reader<'t> {
    fn count(&mut self, segments: &'t [TextSegment]) {
        for segment in segments {
            match segment {
                TextSegment::Action(_, action) => *self.uses.entry(&action.name).or_default() += 1,
                TextSegment::Block { round, .. } => self.count(round),
            }
        }
    }

    fn items(
        &mut self,
        segments: &'t [TextSegment],
        parting: Option<(usize, Option<&'t TextAction>)>,
    ) -> Vec<Item> {
        let (mut items, mut at, mut partial) = (Vec::new(), 0, None);
        let instead = |at| parting.filter(|it| it.0 == at).map(|it| it.1);
        while let Some(segment) = segments.get(at) {
            match segment {
                TextSegment::Block {
                    count,
                    index,
                    round,
                } => {
                    let count = count.parse().unwrap_or_default();
                    items.push(Item::Block(count, index.clone(), self.items(round, None)));
                }
                TextSegment::Action(by, action) => {
                    let earlier = partial.take();
                    let step = |action, other| self.step(*by, action, earlier.as_ref(), other);
                    let own = step(action, instead(at).flatten());
                    let other = instead(at).map(|it| it.map(|it| step(it, Some(action))));
                    // Both modules must go on to the next argument.
                    let is_common = |name: &&str| {
                        instead(at + 1).is_none()
                            && instead(at + 2)
                                .is_none_or(|it| it.is_some_and(|it| it.name == *name))
                    };
                    if other.is_none()
                        && self
                            .applied_next(&segments[at..])
                            .filter(is_common)
                            .is_some()
                    {
                        (partial, at) = (Some(own), at + 2);
                        self.heap = &action.heap;
                        continue;
                    }
                    self.follow(action, &own);
                    items.push(match other {
                        Some(other) => Item::Parting(own, other),
                        None => Item::Step(own),
                    });
                }
            }
            at += 1;
        }
        items
    }

    /// The function that the first action's call returns, if all that happens to it is to be called
    /// at once.
    fn applied_next(&self, segments: &'t [TextSegment]) -> Option<&'t str> {
        let [
            TextSegment::Action(_, call),
            TextSegment::Action(_, answer),
            TextSegment::Action(_, next),
            ..,
        ] = segments
        else {
            return None;
        };
        let is_quiet = |old, new| self.news(old, new, None).is_empty();
        let is_applied = call.kind.cont() == Some(&answer.name)
            && answer.kind == Kind::Answer
            && matches!(&answer.value, Value::Fun(name) if *name == next.name)
            && self.uses.get(&*next.name) == Some(&1)
            && is_quiet(&call.heap, &answer.heap)
            && is_quiet(
                &answer.heap,
                &next.heap[..answer.heap.len().min(next.heap.len())],
            );
        is_applied.then_some(&next.name)
    }

    /// `earlier` is the call that returned the action's function.
    fn step(
        &self,
        by: Player,
        action: &TextAction,
        earlier: Option<&Step>,
        other: Option<&TextAction>,
    ) -> Step {
        let mut cells = earlier.map_or(Vec::new(), |it| it.cells.clone());
        cells.extend(self.news(self.heap, &action.heap, other));
        let called = || self.calls.get(&*action.name).map_or(&None, |it| &it[1]);
        let (actor, deed) = match &action.kind {
            Kind::Answer => (called(), Deed::Return(action.value.clone())),
            Kind::Raise => (called(), Deed::Raise(action.value.clone())),
            Kind::Question(_) => {
                let (function, mut arguments) = match earlier.map(|it| &it.deed) {
                    Some(Deed::Call(function, arguments)) => (function.clone(), arguments.clone()),
                    _ => (action.name.clone(), Vec::new()),
                };
                if let Value::Variant(label, Some(argument)) = &action.value {
                    arguments.push((label.clone(), (**argument).clone()));
                }
                (&self.running, Deed::Call(function, arguments))
            }
        };
        let actor = actor.clone();
        Step {
            by,
            actor,
            deed,
            cells,
        }
    }

    fn follow(&mut self, action: &'t TextAction, step: &Step) {
        self.heap = &action.heap;
        self.running = match (&step.deed, action.kind.cont()) {
            (Deed::Call(function, _), Some(cont)) => {
                let called = Some(function.clone());
                self.calls
                    .insert(cont, [self.running.take(), called.clone()]);
                called
            }
            _ => self.calls.get(&*action.name).and_then(|it| it[0].clone()),
        };
    }

    /// The cells that have changed, and those in which the other module's action differs.
    fn news(&self, old: &[Binding], new: &[Binding], other: Option<&TextAction>) -> Vec<Binding> {
        let is_shown = |&(at, (_, content)): &(usize, &Binding)| {
            let is_used = |name: &String| self.uses.contains_key(&**name);
            let differs_from =
                |heap: &[Binding]| is_news(heap.get(at).map(|it| &it.1), content, is_used);
            differs_from(old)
                || other.is_some_and(|it| at < it.heap.len() && differs_from(&it.heap))
        };
        new.iter()
            .enumerate()
            .filter(is_shown)
            .map(|it| it.1.clone())
            .collect()
    }
}
