//! The terms as an integer transition system: outlines of positions, and the moves between them.
//!
//! It is found as it is needed. A scalar is taken for a constant until it has had a second value, and
//! the moves from its node are then found again. The old ones stay true, since their guards say so.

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

/// An outline, and the values of those of its scalars that tell nodes apart. The start has neither.
type Key = Option<(Outline, Vec<Option<Term>>)>;

pub struct System<'a> {
    mover: Mover<'a>,
    contexts: Contexts,
    /// The places of the integers that tell nodes apart, as booleans do.
    modes: Vec<usize>,
    pub nodes: IndexMap<Key, Node, FxBuildHasher>,
}

pub struct Node {
    /// The counters, and a variable for each scalar, whose index is the scalar's place.
    pub state: Vec<Atom>,
    /// For each scalar, its only value so far or else its variable.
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

impl<'a> System<'a> {
    /// Without a question, the code is one term's, and no trace is a witness.
    pub fn new(code: &'a Code, contexts: Contexts, question: Option<Question>) -> Self {
        let start = Node {
            state: vec![fresh(Sort::Int), fresh(Sort::Int)],
            scalars: Vec::new(),
            edges: None,
        };
        Self {
            mover: Mover {
                code,
                question,
                kinds: Default::default(),
            },
            contexts,
            modes: Vec::new(),
            nodes: IndexMap::from_iter([(None, start)]),
        }
    }

    /// A new system with a node for each value of the integers that this one only sets to constants.
    /// `None` if there are no such integers, or this one has such nodes already.
    pub fn by_modes(&self) -> Option<Self> {
        self.modes.is_empty().then_some(())?;
        let scalars = self.nodes.values().flat_map(|node| &node.scalars);
        let integers = scalars
            .filter_map(Term::as_var)
            .filter(|var| var.sort() == Sort::Int);
        let is_mode = |var: &Atom| {
            let place = COUNTERS + var.index().unwrap_or_default() as usize;
            let values = self
                .edges()
                .filter_map(|(_, edge)| edge.step.next.get(place));
            values
                .into_iter()
                .all(|value| value.is_literal() || value.as_var() == Some(*var))
        };
        let places = integers.filter(is_mode).filter_map(Atom::index);
        let modes = Vec::from_iter(places.map(|place| place as usize));
        let fresh = Self::new(self.mover.code, self.contexts, self.mover.question);
        (!modes.is_empty()).then_some(Self { modes, ..fresh })
    }

    /// Each edge that has been found, after the number of its node.
    pub fn edges(&self) -> impl Iterator<Item = (usize, &Edge)> {
        let nodes = self.nodes.values().enumerate();
        nodes.flat_map(|(at, node)| node.edges.iter().flatten().map(move |edge| (at, edge)))
    }

    /// Finds the moves from a node, unless they are known.
    pub fn explore(&mut self, solver: &mut Solver, at: usize) {
        while let Some((key, node)) = self.nodes.get_index(at).filter(|it| it.1.edges.is_none()) {
            let (state, scalars) = (node.state.clone(), node.scalars.clone());
            let position = match key {
                None => Position::initial(self.mover.code, self.contexts),
                Some((outline, _)) => outline.position(self.contexts, &scalars),
            };
            let moves = self.mover.moves(solver, &position, &state[COUNTERS..]);
            let edges = moves
                .into_iter()
                .map(|it| self.edge(at, &scalars, it))
                .collect();
            // Moves that have changed one of the node's constants were found in too narrow a state.
            if self.nodes[at].scalars == scalars {
                self.nodes[at].edges = Some(edges);
            }
        }
    }

    /// The edge for a move from a node that had these scalars.
    fn edge(&mut self, from: usize, scalars: &[Term], found: (Move, Vec<Cond>, After)) -> Edge {
        let ((made, mut guard, after), state) = (found, self.nodes[from].state.clone());
        let (mut next, vars) = (terms(&state[..COUNTERS]), terms(&state[COUNTERS..]));
        next[LENGTH] = &next[LENGTH] + &Term::from(if from == START { 1 } else { 2 });
        for (_, size) in &made.inputs {
            next[WEIGHT] = &next[WEIGHT] + &(*size).into();
        }
        let constants = zip(&vars, scalars).filter(|(var, scalar)| var != scalar);
        guard.extend(constants.map(|(var, scalar)| Cond::equal(var, scalar)));
        let to = match after {
            After::Witness => Target::Witness,
            After::Unknown => Target::Unknown,
            After::Position(outlined) => {
                let to = self.arrive(&outlined);
                for (at, value) in outlined.scalars.into_iter().enumerate() {
                    let is_kept = scalars.get(at) == Some(&value)
                        && state[COUNTERS + at] == self.nodes[to].state[COUNTERS + at];
                    next.push(if is_kept { vars[at].clone() } else { value });
                }
                Target::Node(to)
            }
        };
        let mut own = made.supplied.clone();
        own.extend(guard.iter().flat_map(|cond| cond.vars().to_vec()));
        own.extend(next.iter().flat_map(Term::vars));
        own.retain(|var| !state.contains(var));
        own.sort_unstable();
        own.dedup();
        let step = Rc::new(Step {
            params: [state, own].concat(),
            guard,
            next,
            does: made,
        });
        Edge {
            to,
            stretch: Rc::new(Stretch::once(step.clone())),
            step,
        }
    }

    /// The node for a position, made general enough for it.
    fn arrive(&mut self, next: &Outlined) -> usize {
        let sorted = || zip(next.outline.sorts(), &next.scalars).enumerate();
        let telling = |(at, (sort, term)): (usize, (Sort, &Term))| {
            let tells = sort == Sort::Bool || self.modes.contains(&at) && term.is_literal();
            tells.then(|| term.clone())
        };
        let key = Some((next.outline.clone(), sorted().map(telling).collect()));
        let vars = Vec::from_iter(sorted().map(|(at, (sort, _))| Atom::var(at as u32, sort)));
        let state = [&self.nodes[START].state[..], &vars].concat();
        let entry = self.nodes.entry(key);
        let to = entry.index();
        let node = entry.or_insert_with(|| Node {
            state,
            scalars: next.scalars.clone(),
            edges: None,
        });
        for (own, (var, term)) in zip(&mut node.scalars, zip(terms(&vars), &next.scalars)) {
            if *own != var && (own != term || !term.is_literal()) {
                (*own, node.edges) = (var, None);
            }
        }
        to
    }
}
