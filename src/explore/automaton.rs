//! The finite symbolic automaton of all of a term's traces, as plain data.

use std::iter::zip;
use std::time::Duration;

use super::graph::{Arrival, Node, Step, graph};
use super::lexicon::Lexicon;
use super::turn::constraints;
use super::ways::ways;
use super::{Cut, NoAutomaton, compile, is_complete};
use crate::limits::Budget;
use crate::logic::Solver;
use crate::lts::{Code, Position};
use crate::model::{Binding, Contexts, Player, Side, TextAction, passes_for_name};
use crate::syntax::Program;

/// The letter of the one kind of name that no action shows: the scope of unknown data with functions.
const SCOPE: char = 'u';

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Automaton {
    /// Each free variable with its most general value, which the first edges may mention.
    pub assignment: Vec<Binding>,
    pub states: Vec<State>,
    pub edges: Vec<Edge>,
}

/// A point at which O is to move.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    /// The names that the state remembers.
    pub names: Vec<String>,
    pub registers: Vec<String>,
    /// The variables whose value is part of the state, with that value.
    pub constants: Vec<(String, String)>,
    /// Whether a trace that ends here is complete. Never so for contexts with control.
    pub complete: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    /// `None` for the start.
    pub from: Option<usize>,
    /// `None` if the term diverges.
    pub to: Option<usize>,
    /// O's move, unless this is the start.
    pub prompt: Option<TextAction>,
    /// P's reply, unless it diverges.
    pub reply: Option<TextAction>,
    pub guard: Vec<String>,
    /// Simultaneous assignments to the registers and names of `to`. The others keep their values.
    pub updates: Vec<(String, String)>,
    /// New names of P's, each with an older one that it behaves exactly like.
    pub copies: Vec<(String, String)>,
}

/// The automaton that has exactly the traces of one term of the program, against these contexts.
pub fn automaton(
    program: &Program,
    side: Side,
    contexts: Contexts,
    timeout: Duration,
) -> Result<Automaton, NoAutomaton> {
    let code = compile(program, side);
    let mut solver = Solver::new(Budget::new(timeout));
    let graph = graph(&code, &mut solver, contexts)?;
    let blank = Lexicon::new(program, &code);
    let mut start = blank.clone();
    // Without cells, O has one way at most to give the free variables their values.
    let initial = ways(&code, Position::initial(&code, contexts)).positions;
    let assignment = (initial.first()).map_or(Vec::new(), |it| start.start(it).assignment);
    let (mut states, mut edges) = (Vec::new(), Vec::new());
    let mut lexicons: Vec<Lexicon> = Vec::new();
    for step in &graph.steps {
        (solver.budget.check()).map_err(|_| NoAutomaton::Cut(Cut::Time))?;
        let mut lexicon = step.from.map_or(&start, |from| &lexicons[from]).clone();
        let mut edge = edge(&solver, &mut lexicon, step);
        if let Some(arrival) = &step.to {
            let node = &graph.nodes[arrival.node];
            if arrival.node == states.len() {
                // A state calls its names what the first edge to reach it does.
                let names = arrival.names.iter().map(|&name| lexicon.spell(name, SCOPE));
                let (mut own, complete) = (blank.clone(), is_complete(&step.position));
                states.push(state(&code, &mut own, node, names.collect(), complete));
                lexicons.push(own);
            }
            edge.updates = updates(&mut lexicon, arrival, node, &states[arrival.node]);
        }
        edges.push(edge);
    }
    Ok(Automaton {
        assignment,
        states,
        edges,
    })
}

/// The state of a node, whose names and registers the blank lexicon learns.
fn state(
    code: &Code,
    lexicon: &mut Lexicon,
    node: &Node,
    names: Vec<String>,
    complete: bool,
) -> State {
    lexicon.rename(&names);
    let (mut registers, mut constants) = (Vec::new(), Vec::new());
    let slots = zip(node.outline.labels(code), node.outline.sorts());
    for ((mut label, sort), scalar) in slots.zip(&node.scalars) {
        while passes_for_name(&label) || names.contains(&label) || registers.contains(&label) {
            label.push('\'');
        }
        match scalar.as_var() {
            Some(register) => {
                lexicon.call(register, &label);
                registers.push(label);
            }
            None => constants.push((label, lexicon.term(scalar, sort, &[]))),
        }
    }
    State {
        names,
        registers,
        constants,
        complete,
    }
}

/// The edge of a step, but for its updates.
fn edge(solver: &Solver, lexicon: &mut Lexicon, step: &Step) -> Edge {
    let known = constraints(solver, &step.position.pair.path);
    let mut actions = step.position.actions.iter();
    let heap = &step.position.pair.heap;
    let mut guard = lexicon.openings(heap);
    let mut next = |by| Some(lexicon.action(by, actions.next()?, heap, &known));
    let (prompt, reply) = (step.from.and_then(|_| next(Player::O)), next(Player::P));
    guard.extend(lexicon.conds(&known));
    let copies = step.to.iter().flat_map(|arrival| &arrival.copies);
    Edge {
        from: step.from,
        to: step.to.as_ref().map(|arrival| arrival.node),
        prompt,
        reply,
        guard,
        updates: Vec::new(),
        copies: copies
            .map(|&(copy, original)| (lexicon.spell(copy, 'g'), lexicon.spell(original, 'g')))
            .collect(),
    }
}

fn updates(
    lexicon: &mut Lexicon,
    arrival: &Arrival,
    node: &Node,
    state: &State,
) -> Vec<(String, String)> {
    let given = zip(&arrival.scalars, node.outline.sorts());
    let mut values: Vec<String> = zip(&node.scalars, given)
        .filter(|(slot, _)| !slot.is_literal())
        .map(|(_, (scalar, sort))| lexicon.term(scalar, sort, &[]))
        .collect();
    values.extend(arrival.names.iter().map(|&name| lexicon.spell(name, SCOPE)));
    let targets = state.registers.iter().chain(&state.names).cloned();
    targets
        .zip(values)
        .filter(|(target, value)| target != value)
        .collect()
}
