//! The terms as an integer transition system: outlines of positions, and the moves between them.

use std::iter::zip;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::moves::{After, Move, Mover};
use super::stretch::{Step, Stretch};
use super::variables::{fresh, terms};
use crate::logic::{Atom, Cond, Solver, Sort, Term};
use crate::lts::{Code, Outline, Outlined, Position};
use crate::model::{Contexts, Question};

/// Every state starts with two counters of the trace so far: its actions, and its weight.
pub const LENGTH: usize = 0;
pub const WEIGHT: usize = 1;
pub const COUNTERS: usize = 2;

/// The node before P's first action.
pub const START: usize = 0;

pub struct System {
    pub nodes: Vec<Node>,
}

pub struct Node {
    /// The counters, and a variable for each scalar that is no constant.
    pub state: Vec<Atom>,
    /// Each scalar of the outline.
    pub scalars: Vec<Term>,
    /// `None` if they have not been looked for.
    pub edges: Option<Vec<Edge>>,
}

pub struct Edge {
    pub to: Target,
    pub step: Rc<Step<Move>>,
    /// Just that step.
    pub stretch: Rc<Stretch<Move>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Node(usize),
    /// The trace refutes the question.
    Witness,
    /// The move was not followed, so anything may come of it.
    Unknown,
}

/// A system as it is being found.
pub struct Explorer<'a> {
    mover: Mover<'a>,
    contexts: Contexts,
    counters: [Atom; COUNTERS],
    /// By outline, and the truth of its booleans. The start has neither.
    nodes: IndexMap<Option<(Outline, Vec<Term>)>, Found, FxBuildHasher>,
}

#[derive(Default)]
struct Found {
    /// A constant for each scalar that has had only one value, and otherwise a variable.
    scalars: Vec<Term>,
    ways: Option<Vec<Way>>,
}

struct Way {
    made: Move,
    guard: Vec<Cond>,
    to: Target,
    scalars: Vec<Term>,
}

impl<'a> Explorer<'a> {
    /// Without a question, the code is one term's, and no trace is a witness.
    pub fn new(code: &'a Code, contexts: Contexts, question: Option<Question>) -> Self {
        let kinds = Default::default();
        Self {
            mover: Mover {
                code,
                question,
                kinds,
            },
            contexts,
            counters: [fresh(Sort::Int), fresh(Sort::Int)],
            nodes: IndexMap::from_iter([(None, Found::default())]),
        }
    }

    pub fn is_complete(&self) -> bool {
        self.nodes.values().all(|node| node.ways.is_some())
    }

    /// Finds the moves from the oldest node that lacks them.
    pub fn grow(&mut self, solver: &mut Solver) {
        let mut nodes = self.nodes.iter().enumerate();
        let Some((at, (key, node))) = nodes.find(|(_, (_, node))| node.ways.is_none()) else {
            return;
        };
        let (code, scalars) = (self.mover.code, node.scalars.clone());
        let position = match key {
            None => Position::initial(code, self.contexts),
            Some((outline, _)) => outline.position(self.contexts, &scalars),
        };
        let mut ways = Vec::new();
        for (made, guard, after) in self.mover.moves(solver, &position, &variables(&scalars)) {
            let (to, scalars) = match after {
                After::Position(next) => (self.arrive(&next), next.scalars),
                After::Witness => (Target::Witness, Vec::new()),
                After::Unknown => (Target::Unknown, Vec::new()),
            };
            ways.push(Way {
                made,
                guard,
                to,
                scalars,
            });
        }
        // Moves that have changed one of the node's constants were found in too narrow a state.
        if self.nodes[at].scalars == scalars {
            self.nodes[at].ways = Some(ways);
        }
    }

    /// The node for a position, made general enough for it.
    fn arrive(&mut self, next: &Outlined) -> Target {
        let sorted = || zip(next.outline.sorts(), &next.scalars);
        let truths = sorted().filter(|(sort, _)| *sort == Sort::Bool);
        let key = (
            next.outline.clone(),
            truths.map(|it| it.1.clone()).collect(),
        );
        let entry = self.nodes.entry(Some(key));
        let to = Target::Node(entry.index());
        let node = entry.or_insert_with(|| Found {
            scalars: next.scalars.clone(),
            ways: None,
        });
        for (slot, (own, (sort, term))) in zip(&mut node.scalars, sorted()).enumerate() {
            let var = Atom::var(slot as u32, sort).into();
            if *own != var && (own != term || !term.is_literal()) {
                (*own, node.ways) = (var, None);
            }
        }
        to
    }

    /// The system as far as it is known.
    pub fn system(&self) -> System {
        let node = |(at, found): (usize, &Found)| {
            let state = [&self.counters[..], &variables(&found.scalars)].concat();
            let edge = |way| self.edge(at, &state, way);
            Node {
                edges: (found.ways.as_ref()).map(|ways| ways.iter().map(edge).collect()),
                scalars: found.scalars.clone(),
                state,
            }
        };
        let nodes = self.nodes.values().enumerate().map(node).collect();
        System { nodes }
    }

    fn edge(&self, from: usize, state: &[Atom], way: &Way) -> Edge {
        let mut next = terms(&self.counters);
        next[LENGTH] = &next[LENGTH] + &Term::from(if from == START { 1 } else { 2 });
        for (_, size) in &way.made.inputs {
            next[WEIGHT] = &next[WEIGHT] + &(*size).into();
        }
        if let Target::Node(to) = way.to {
            let slots = zip(&self.nodes[to].scalars, &way.scalars);
            next.extend(slots.filter_map(|(own, term)| own.as_var().map(|_| term.clone())));
        }
        let mut own = way.made.supplied.clone();
        own.extend(way.guard.iter().flat_map(|cond| cond.vars().to_vec()));
        own.extend(next.iter().flat_map(Term::vars));
        own.retain(|var| !state.contains(var));
        own.sort_unstable();
        own.dedup();
        let step = Rc::new(Step {
            params: [state, &own].concat(),
            guard: way.guard.clone(),
            next,
            does: way.made.clone(),
        });
        Edge {
            to: way.to,
            stretch: Rc::new(Stretch::once(step.clone())),
            step,
        }
    }
}

fn variables(scalars: &[Term]) -> Vec<Atom> {
    scalars.iter().filter_map(Term::as_var).collect()
}
