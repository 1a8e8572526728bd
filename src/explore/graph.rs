//! Looks for a finite set of states that is closed under O's moves and P's replies.
//!
//! A state is an outline in which each scalar is a constant or a register. Nothing is forgotten: a
//! register holds exactly the scalar that an edge assigns to it, and guards test it.

use std::iter::zip;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::turn::{Branch, act, is_doubtful, turn};
use super::ways::ways;
use super::{Cut, moves};
use crate::logic::{Atom, Solver, Term};
use crate::lts::{Code, Meaning, Move, Outline, Outlined, Position, Tag};
use crate::model::{Contexts, Name, Side};

/// A picture of more states could not be read.
const MOST_STATES: usize = 200;
/// How many more names a state may remember than the first one does.
const MOST_NEW_NAMES: u32 = 64;
/// How many constants a slot may take before it becomes a register, in each attempt. Few make a
/// small picture, more can bound a nesting or a recursion, and none spare their combinations.
const CONSTANTS: [usize; 3] = [4, 16, 0];
/// How often an attempt may start again with more registers after it met too many states.
const MOST_OVERFLOWS: usize = 3;
/// Closures nested deeper than this are taken to grow without end.
const MOST_NESTING: usize = 16;
/// A count that reaches this among too many states is taken for their cause.
const GROWN: usize = 4;

/// Why no finite automaton was found. One may exist all the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoAutomaton {
    /// O can nest calls ever deeper.
    Calls,
    /// O can collect ever more names.
    Names,
    /// O can collect ever more abstract values.
    Values,
    /// The term's heap or closures keep growing.
    Heap,
    /// There are too many states, though none is large.
    States,
    /// The boundary has cells, which no state keeps.
    Cells,
    Cut(Cut),
}

pub struct Node {
    pub outline: Rc<Outline>,
    /// Each is a constant, or the variable that is numbered as its slot.
    pub scalars: Vec<Term>,
    position: Position,
}

pub struct Step {
    /// `None` for P's first move.
    pub from: Option<usize>,
    /// Its actions and its path are those of this step alone.
    pub position: Position,
    /// `None` if P diverges.
    pub to: Option<Arrival>,
}

pub struct Arrival {
    pub node: usize,
    /// What the step gives to each of the node's names and slots.
    pub names: Vec<Name>,
    pub scalars: Vec<Term>,
    /// The new names that were dropped, each with the name in view that it is a copy of.
    pub copies: Vec<(Name, Name)>,
}

/// Nodes are in the order in which the steps first reach them.
#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub steps: Vec<Step>,
}

/// The graph of the first attempt that closes, or why the first did not.
pub fn graph(code: &Code, solver: &mut Solver, contexts: Contexts) -> Result<Graph, NoAutomaton> {
    if code.boundary.has_cells {
        return Err(NoAutomaton::Cells);
    }
    let [first, others @ ..] = CONSTANTS;
    attempt(code, solver, contexts, first).or_else(|reason| {
        let retry = |constants| attempt(code, solver, contexts, constants).ok();
        others.into_iter().find_map(retry).ok_or(reason)
    })
}

fn attempt(
    code: &Code,
    solver: &mut Solver,
    contexts: Contexts,
    constants: usize,
) -> Result<Graph, NoAutomaton> {
    let (mut registers, mut overflows) = (FxHashMap::default(), 0);
    loop {
        let mut pass = Pass {
            code,
            solver,
            constants,
            registers: &mut registers,
            seen: FxHashMap::default(),
            numbers: FxHashMap::default(),
            graph: Graph::default(),
            stale: false,
        };
        let closed = pass.close(contexts)?;
        overflows += usize::from(!closed);
        if closed && !pass.stale {
            return Ok(pass.graph);
        }
        if !pass.stale || overflows > MOST_OVERFLOWS {
            return Err(growth(code, &pass.graph));
        }
    }
}

struct Pass<'a> {
    code: &'a Code,
    solver: &'a mut Solver,
    constants: usize,
    /// Which slots of each outline are registers. It only grows, from one pass to the next.
    registers: &'a mut FxHashMap<Rc<Outline>, Vec<bool>>,
    /// The constants that each slot has held.
    seen: FxHashMap<Rc<Outline>, Vec<FxHashSet<Term>>>,
    numbers: FxHashMap<(Rc<Outline>, Vec<Term>), usize>,
    graph: Graph,
    /// Whether some node has a constant where there is now a register.
    stale: bool,
}

impl Pass<'_> {
    /// False if the states grow too many or too large.
    fn close(&mut self, contexts: Contexts) -> Result<bool, NoAutomaton> {
        self.follow(None, Position::initial(self.code, contexts))?;
        let mut from = 0;
        while let Some(node) = self.graph.nodes.get(from) {
            let position = node.position.clone();
            for made in moves(self.code, &position) {
                let played = position
                    .play(self.code, made)
                    .ok_or(NoAutomaton::Cut(Cut::Size))?;
                self.follow(Some(from), played)?;
                if self.overflows() {
                    return Ok(false);
                }
            }
            from += 1;
        }
        Ok(true)
    }

    fn overflows(&self) -> bool {
        let nodes = &self.graph.nodes;
        let names = |node: Option<&Node>| node.map_or(0, |node| node.position.next_name().0);
        nodes.len() > MOST_STATES || names(nodes.last()) > names(nodes.first()) + MOST_NEW_NAMES
    }

    fn follow(&mut self, from: Option<usize>, played: Position) -> Result<(), NoAutomaton> {
        let found = ways(self.code, played);
        if !found.are_all {
            return Err(NoAutomaton::Cut(Cut::Choices));
        }
        (found.positions.into_iter()).try_for_each(|chosen| self.reply(from, chosen))
    }

    fn reply(&mut self, from: Option<usize>, played: Position) -> Result<(), NoAutomaton> {
        for Branch { position, cut } in turn(self.code, self.solver, played, Side::Left) {
            if let Some(cut) = cut {
                return Err(NoAutomaton::Cut(cut));
            }
            if is_doubtful(self.solver, &position.pair.path).is_none() {
                continue;
            }
            let (to, position) = match act(self.code, &position, Side::Left) {
                Some(mut next) => (Some(self.arrive(&mut next, position.next_name())?), next),
                None => (None, position),
            };
            self.graph.steps.push(Step { from, position, to });
        }
        Ok(())
    }

    fn arrive(&mut self, position: &mut Position, first_new: Name) -> Result<Arrival, NoAutomaton> {
        let copies = drop_copies(position, first_new);
        let outlined = Outlined::new(self.code, position, Some(MOST_NESTING))
            .filter(|outlined| outlined.outline.is_exact())
            .ok_or(NoAutomaton::Heap)?;
        let outline = Rc::new(outlined.outline);
        let general = self.generalise(&outline, &outlined.scalars);
        let nodes = &mut self.graph.nodes;
        let node = *self
            .numbers
            .entry((outline.clone(), general.clone()))
            .or_insert_with(|| {
                nodes.push(Node {
                    position: outline.position(position.contexts, &general),
                    outline,
                    scalars: general,
                });
                nodes.len() - 1
            });
        Ok(Arrival {
            node,
            names: outlined.names,
            scalars: outlined.scalars,
            copies,
        })
    }

    /// Puts a register in each slot that has held an unknown, or too many constants.
    fn generalise(&mut self, outline: &Rc<Outline>, scalars: &[Term]) -> Vec<Term> {
        let registers = self.registers.entry(outline.clone()).or_default();
        let seen = self.seen.entry(outline.clone()).or_default();
        registers.resize(scalars.len(), false);
        seen.resize(scalars.len(), FxHashSet::default());
        let slot = |(at, (scalar, sort)): (usize, (&Term, _))| {
            if !registers[at] {
                let seen = &mut seen[at];
                seen.insert(scalar.clone());
                if scalar.is_literal() && seen.len() <= self.constants {
                    return scalar.clone();
                }
                registers[at] = true;
                self.stale |= seen.len() > 1;
            }
            Atom::var(at as u32, sort).into()
        };
        let slots = zip(scalars, outline.sorts());
        slots.enumerate().map(slot).collect()
    }
}

/// Takes out of view each new name that is a copy of an earlier one in view.
fn drop_copies(position: &mut Position, first_new: Name) -> Vec<(Name, Name)> {
    let (mut view, mut copies) = (Vec::new(), Vec::new());
    for &name in position.scope.view.iter() {
        let is_original = |other: &&Name| name >= first_new && position.is_copy(name, **other);
        match view.iter().find(is_original) {
            Some(&original) => copies.push((name, original)),
            None => view.push(name),
        }
    }
    position.scope.view = Rc::new(view);
    copies
}

/// What has grown most in a graph that did not close.
fn growth(code: &Code, graph: &Graph) -> NoAutomaton {
    let counts = |node: &Node| {
        let position = &node.position;
        let names = (0..position.next_name().0).map(|name| position.meaning(Name(name)));
        let is_call = |meaning: &&Meaning| {
            position.contexts.bracketed() && matches!(meaning, Meaning::P(Tag::Continuation(_), _))
        };
        let is_value = |name: &&Name| position.takes(code, Move::from(**name)).is_none();
        let values = position.scope.view.iter().filter(is_value).count();
        [
            (node.outline.cells(), NoAutomaton::Heap),
            (names.filter(is_call).count(), NoAutomaton::Calls),
            (position.scope.view.len() - values, NoAutomaton::Names),
            (values, NoAutomaton::Values),
        ]
    };
    (graph.nodes.iter())
        .flat_map(|node| zip(counts(node), counts(&graph.nodes[0])))
        .map(|((count, reason), (at_first, _))| (count.saturating_sub(at_first), reason))
        .filter(|&(gain, _)| gain >= GROWN)
        .max_by_key(|&(gain, _)| gain)
        .map_or(NoAutomaton::States, |(_, reason)| reason)
}
