//! Names for shapes and their slots, in the terms' own variables.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::footprint::{GHOST, Moment, Root, ShapeId, Shapes, Stage};
use crate::logic::Term;
use crate::lts::{Code, Walk};
use crate::prove::clauses::Slot;

struct Labels {
    slots: Vec<String>,
    /// The numbers of the slots that only record an earlier value.
    ghosts: Vec<usize>,
    /// The names of the functions that the tasks are about to call.
    callees: Vec<String>,
}

pub struct Labeller<'a> {
    code: &'a Code,
    shapes: &'a Shapes<'a>,
    known: FxHashMap<ShapeId, Rc<Labels>>,
}

impl<'a> Labeller<'a> {
    pub fn new(code: &'a Code, shapes: &'a Shapes<'a>) -> Self {
        Self {
            code,
            shapes,
            known: FxHashMap::default(),
        }
    }

    pub fn slots(&mut self, shape: ShapeId, pattern: &[Term]) -> Vec<Slot> {
        let labels = self.labels(shape);
        let slot = |(at, sort)| Slot {
            label: String::clone(&labels.slots[at]),
            sort,
            ghost: labels.ghosts.contains(&at),
            value: Term::clone(&pattern[at]),
        };
        self.shapes
            .get(shape)
            .sorts()
            .enumerate()
            .map(slot)
            .collect()
    }

    /// Where the shape occurs, in words.
    pub fn place(&mut self, shape: ShapeId) -> String {
        let footprint = &self.shapes.get(shape).footprint;
        let callees = match (footprint.stage, &footprint.procedure) {
            (Stage::Returned { .. }, Some(procedure)) => procedure.entry.shape,
            _ => shape,
        };
        let callees = self.labels(callees).callees.join(" and ");
        let names = footprint
            .chain
            .last()
            .into_iter()
            .flat_map(|level| &level.names);
        let types: Option<Vec<_>> = names
            .map(|it| self.code.boundary.abstract_name(it.0))
            .collect();
        let place = match footprint.stage {
            Stage::Idle => match types.as_deref() {
                Some([ty, ..]) => format!("for each value of type {ty}"),
                Some([]) | None => "between calls".into(),
            },
            Stage::Waiting { .. } => "during a callback".into(),
            Stage::Running if callees.is_empty() => "in a loop".into(),
            Stage::Running => format!("at each round of {callees}"),
            Stage::Entered if callees.is_empty() => "on entry to a chain".into(),
            Stage::Returned { .. } if callees.is_empty() => "on return from a chain".into(),
            Stage::Entered => format!("on entry to {callees}"),
            Stage::Returned { .. } => format!("on return from {callees}"),
        };
        match footprint.lone {
            Some(side) => format!("{place}, with the {side} term alone"),
            None => place,
        }
    }

    fn labels(&mut self, id: ShapeId) -> Rc<Labels> {
        if let Some(labels) = self.known.get(&id) {
            return labels.clone();
        }
        let shape = self.shapes.get(id);
        let mut walk = Walk::of_pair(self.code, &shape.tokens, GHOST);
        let (mut callees, mut ghosts) = (Vec::new(), Vec::new());
        let mut callee = None;
        shape
            .footprint
            .clone()
            .visit(&mut shape.tasks.clone(), |root, _| match root {
                Root::Target(side) => {
                    callee = walk.closure();
                    let name =
                        callee.map(|callee| self.code.function_name(callee).unwrap_or("fun"));
                    callees.extend(name.map(|name| format!("{side}.{name}")));
                    walk.value(&format!("{side}.callee"));
                }
                Root::Argument(side) => walk.argument(side, callee),
                Root::Disclosed(side, ty) => {
                    let name = self
                        .code
                        .boundary
                        .abstract_name(ty)
                        .and_then(|it| it.rsplit(' ').next());
                    walk.value(&format!("{side}.{}", name.unwrap_or("value")));
                }
                Root::Shared => walk.value("shared"),
                Root::Content(side) => walk.value(&format!("{side}.shared")),
                Root::Stack(side) => walk.value(&format!("{side}.stack")),
                Root::Cell => walk.value("cell"),
                Root::Memory => walk.value("other"),
                Root::Own => walk.value("caller"),
                Root::Earlier(moment, earlier, at) => {
                    let moment = match moment {
                        Moment::LastAction => "last",
                        Moment::Call => "old",
                        Moment::Recursion => "entry",
                        Moment::CallEnd => "final",
                    };
                    ghosts.push(walk.labels.len());
                    walk.slot(format!("{moment}({})", self.labels(earlier).slots[at]));
                }
            });
        let labels = Labels {
            slots: walk.labels,
            ghosts,
            callees,
        };
        self.known.entry(id).or_insert(Rc::new(labels)).clone()
    }
}
