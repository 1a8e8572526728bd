//! Names for shapes and their slots, in the terms' own variables.

use std::rc::Rc;
use std::slice::Iter;

use rustc_hash::FxHashMap;

use super::view::{GHOST, Moment, Root, ShapeId, Shapes, Stage};
use crate::arith::Term;
use crate::lts::{Code, Tag, Token};
use crate::prove::clauses::Slot;
use crate::question::Side;

#[derive(Default)]
struct Labels {
    /// Each slot's label, and whether it is a ghost.
    slots: Vec<(String, bool)>,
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
        let slots = labels
            .slots
            .iter()
            .zip(self.shapes.get(shape).sorts())
            .zip(pattern);
        slots
            .map(|(((label, ghost), sort), value)| Slot {
                label: label.clone(),
                sort,
                ghost: *ghost,
                value: value.clone(),
            })
            .collect()
    }

    pub fn place(&mut self, shape: ShapeId) -> String {
        let view = &self.shapes.get(shape).view;
        let callees = match (view.stage, &view.procedure) {
            (Stage::Returned { .. }, Some(procedure)) => procedure.entry.shape,
            _ => shape,
        };
        let callees = self.labels(callees).callees.join(" and ");
        let place = match view.stage {
            Stage::Idle => "between calls".into(),
            Stage::Waiting { .. } => "during a callback".into(),
            Stage::Running if callees.is_empty() => "in a loop".into(),
            Stage::Running => format!("at each round of {callees}"),
            Stage::Entered => format!("on entry to {callees}"),
            Stage::Returned { .. } => format!("on return from {callees}"),
        };
        match view.lone {
            Some(side) => format!("{place}, with the {side} term alone"),
            None => place,
        }
    }

    fn labels(&mut self, id: ShapeId) -> Rc<Labels> {
        if let Some(labels) = self.known.get(&id) {
            return labels.clone();
        }
        let shape = self.shapes.get(id);
        let mut walk = Walk {
            code: self.code,
            tokens: shape.tokens.iter(),
            labels: Labels::default(),
            uses: FxHashMap::default(),
        };
        let mut callee = None;
        shape
            .view
            .clone()
            .visit(&mut shape.tasks.clone(), |root, _| match root {
                Root::Target(side) => {
                    callee = walk.closure();
                    let name =
                        callee.map(|callee| self.code.function_name(callee).unwrap_or("fun"));
                    walk.labels
                        .callees
                        .extend(name.map(|name| format!("{side}.{name}")));
                    walk.value(&format!("{side}.callee"));
                }
                Root::Argument(side) => walk.argument(side, callee),
                Root::Disclosed(side) | Root::Stack(side) => walk.value(&format!("{side}.value")),
                Root::Cell => walk.value("cell"),
                Root::Own => walk.value("caller"),
                Root::Earlier(moment, earlier, at) => {
                    let moment = match moment {
                        Moment::LastAction => "last",
                        Moment::Call => "old",
                        Moment::Recursion => "entry",
                    };
                    walk.tokens.next();
                    let earlier = self.labels(earlier);
                    walk.labels
                        .slots
                        .push((format!("{moment}({})", earlier.slots[at].0), true));
                }
            });
        self.known.entry(id).or_insert(Rc::new(walk.labels)).clone()
    }
}

/// Reads a shape's tokens, calling each slot after the nearest variable that holds it.
struct Walk<'a> {
    code: &'a Code,
    tokens: Iter<'a, Token>,
    labels: Labels,
    uses: FxHashMap<String, usize>,
}

impl Walk<'_> {
    /// The function of the next value, if it is a closure.
    fn closure(&self) -> Option<u32> {
        match self.tokens.as_slice().first() {
            Some(Token::Node(Tag::Closure(function), _)) => Some(*function),
            _ => None,
        }
    }

    fn argument(&mut self, side: Side, callee: Option<u32>) {
        let code = self.code;
        let name = |component| {
            Some(format!(
                "{side}.{}",
                code.parameter_name(callee?, component)?
            ))
        };
        let whole = name(None).unwrap_or_else(|| {
            format!(
                "{side}.{}",
                if callee.is_some() {
                    "argument"
                } else {
                    "result"
                }
            )
        });
        let Some(&Token::Node(Tag::Tuple, length)) = self.tokens.as_slice().first() else {
            return self.value(&whole);
        };
        self.tokens.next();
        for at in 0..length as usize {
            self.value(&name(Some(at)).unwrap_or_else(|| format!("{whole}.{}", at + 1)));
        }
    }

    fn value(&mut self, name: &str) {
        let code = self.code;
        let local = |function, name| format!("{}.{name}", code.side_of(function));
        match self.tokens.next() {
            Some(Token::Slot(_)) => {
                let uses = self.uses.entry(name.to_owned()).or_default();
                *uses += 1;
                let label = if *uses == 1 {
                    name.to_owned()
                } else {
                    format!("{name}#{uses}")
                };
                self.labels.slots.push((label, false));
            }
            Some(Token::Cell(GHOST)) => self.value("pending"),
            Some(&Token::Cell(origin)) => {
                let own = code
                    .result_name(origin)
                    .map(|own| local(code.function_number(origin), own));
                self.value(own.as_deref().unwrap_or(name));
            }
            Some(&Token::Node(tag, length)) => {
                for at in 0..length as usize {
                    let name = match tag {
                        Tag::Closure(function) => local(function, code.captured_name(function, at)),
                        Tag::Frame(place) => local(
                            code.function_number(place),
                            code.register_name(place, at).unwrap_or("operand"),
                        ),
                        Tag::Tuple | Tag::Cons => format!("{name}.{}", at + 1),
                        Tag::Function { .. } => name.to_owned(),
                        Tag::Continuation(_) | Tag::Caller => "continuation".to_owned(),
                    };
                    stacker::maybe_grow(64 << 10, 4 << 20, || self.value(&name));
                }
            }
            _ => {}
        }
    }
}
