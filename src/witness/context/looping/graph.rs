//! The pieces of a context's code, and which holds which.
//!
//! A piece that several others hold becomes a recursive function. It is defined in the innermost
//! piece that every way to it goes through, and takes as parameters what changes on those ways.

use std::collections::BTreeSet;

use petgraph::algo::dominators::{Dominators, simple_fast};
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashMap;

use super::clock::{Branch, Choice, Clock};
use super::flow::{Flow, Move, Within};
use crate::limits::with_stack;

pub const ROOT: usize = 0;

pub struct Graph<'a> {
    pub flow: &'a Flow<'a>,
    pub clock: Clock<'a>,
    pub nodes: Vec<Node>,
    /// The registers that are references.
    pub stored: BTreeSet<usize>,
}

pub struct Node {
    pub piece: Piece,
    pub children: Vec<usize>,
    pub binds: BTreeSet<Variable>,
    /// The variables that it or its children need from outside.
    needs: BTreeSet<Variable>,
    /// If it is a function of its own.
    pub parameters: Option<Vec<Variable>>,
    /// The functions that are defined in it, after what it binds.
    pub definitions: Vec<usize>,
}

pub enum Piece {
    /// The whole. Its children are the initial slots.
    Root,
    /// The code of one of O's slots. Its children are the branches.
    Slot(usize, Option<Choice>),
    /// One of that choice. Its child is the next move.
    Branch,
    /// Its children are the action's slots, or a loop's body and what follows the loop.
    Move(Move),
    Body,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variable {
    Register(usize),
    /// That of the `for` loop at this depth.
    Index(usize),
    /// The count when the instance of the confused slot was introduced.
    Birth,
}

impl<'a> Graph<'a> {
    pub fn new(flow: &'a Flow<'a>) -> Self {
        // Which slots have a choice does not depend on what is counted.
        let draft = Builder::nodes(flow, &Clock::new(flow, BTreeSet::new()));
        let choosing = draft.iter().filter_map(|node| match node.piece {
            Piece::Slot(slot, Some(Choice::Below(..))) => Some(slot),
            _ => None,
        });
        let clock = Clock::new(flow, choosing.collect());
        let mut graph = Self {
            flow,
            nodes: Builder::nodes(flow, &clock),
            clock,
            stored: BTreeSet::new(),
        };
        graph.spread_needs();
        if flow.style.stores {
            graph.store();
        }
        graph.define_functions();
        graph
    }

    fn spread_needs(&mut self) {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for at in (0..self.nodes.len()).rev() {
                let node = &self.nodes[at];
                let inner = node
                    .children
                    .iter()
                    .flat_map(|&child| &self.nodes[child].needs);
                let outer = Vec::from_iter(inner.filter(|it| !node.binds.contains(it)).copied());
                for variable in outer {
                    has_grown |= self.nodes[at].needs.insert(variable);
                }
            }
        }
    }

    /// Makes references of all registers but the constants that are in scope wherever they are used.
    fn store(&mut self) {
        let registers = &self.flow.registers;
        let is_lost = |register| {
            self.nodes[ROOT]
                .needs
                .contains(&Variable::Register(register))
        };
        let stored = (0..registers.count()).filter(|&it| !registers[it].is_constant || is_lost(it));
        self.stored = stored.collect();
        for node in &mut self.nodes {
            for &register in &self.stored {
                node.needs.remove(&Variable::Register(register));
            }
        }
    }

    fn define_functions(&mut self) {
        let (mut edges, mut holders) = (DiGraphMap::<usize, ()>::new(), vec![0; self.nodes.len()]);
        for (at, node) in self.nodes.iter().enumerate() {
            for &child in &node.children {
                edges.add_edge(at, child, ());
                holders[child] += 1;
            }
        }
        let dominators: Dominators<usize> = simple_fast(&edges, ROOT);
        // By node: what is bound further in.
        let mut changing = vec![BTreeSet::<Variable>::new(); self.nodes.len()];
        for (at, node) in self.nodes.iter().enumerate() {
            for outer in dominators.strict_dominators(at).into_iter().flatten() {
                changing[outer].extend(&node.binds);
            }
        }
        for (at, holders) in holders.into_iter().enumerate() {
            let node = &mut self.nodes[at];
            if let Some(home) = dominators.immediate_dominator(at)
                && holders > 1
                && !node.children.is_empty()
            {
                node.parameters = Some(node.needs.intersection(&changing[home]).copied().collect());
                self.nodes[home].definitions.push(at);
            }
        }
    }
}

struct Builder<'a> {
    flow: &'a Flow<'a>,
    clock: &'a Clock<'a>,
    nodes: Vec<Node>,
    functions: FxHashMap<usize, usize>,
    moves: FxHashMap<(Move, Within<'a>), usize>,
}

impl<'a> Builder<'a> {
    fn nodes(flow: &'a Flow<'a>, clock: &'a Clock<'a>) -> Vec<Node> {
        let mut builder = Self {
            flow,
            clock,
            nodes: Vec::new(),
            functions: FxHashMap::default(),
            moves: FxHashMap::default(),
        };
        builder.add(Piece::Root, [], []);
        let initial = 0..flow.outline.sites[0].slots.start;
        let children = initial.map(|slot| builder.slot(slot, Within::Program));
        builder.nodes[ROOT].children = children.collect();
        builder.nodes
    }

    fn add(
        &mut self,
        piece: Piece,
        binds: impl IntoIterator<Item = Variable>,
        needs: impl IntoIterator<Item = Variable>,
    ) -> usize {
        self.nodes.push(Node {
            piece,
            children: Vec::new(),
            binds: binds.into_iter().collect(),
            needs: needs.into_iter().collect(),
            parameters: None,
            definitions: Vec::new(),
        });
        self.nodes.len() - 1
    }

    /// A continuation's code is in the same place as its call, and a function's in its own.
    fn slot(&mut self, slot: usize, around: Within<'a>) -> usize {
        if let Some(&known) = self.functions.get(&slot) {
            return known;
        }
        let result = self.flow.outline.slots[slot].result;
        let within = result.map_or(around, Within::Function);
        let choice = self.clock.choice(slot, within);
        let branches = choice.as_ref().map_or(Vec::new(), Choice::branches);
        let node = self.add(Piece::Slot(slot, choice), [], []);
        self.functions.extend(result.map(|_| (slot, node)));
        let children = branches
            .into_iter()
            .map(|it| with_stack(|| self.branch(it, within)));
        self.nodes[node].children = children.collect();
        node
    }

    fn branch(&mut self, branch: Branch, within: Within<'a>) -> usize {
        let flow = self.flow;
        let slots =
            (branch.heard.into_iter()).flat_map(|site| flow.outline.sites[site].slots.clone());
        let taken = Vec::from_iter(slots.flat_map(|slot| flow.registers.taking(slot)));
        let extended = taken
            .iter()
            .filter(|&&register| flow.registers[register].is_table);
        let is_confused =
            branch.heard == Some(flow.outline.parting) && flow.confused_slot().is_some();
        let needs = (extended.copied().map(Variable::Register))
            .chain(is_confused.then_some(Variable::Birth));
        let binds = taken.iter().copied().map(Variable::Register);
        let node = self.add(Piece::Branch, binds, needs);
        self.nodes[node].children = vec![self.next(branch.next, within)];
        node
    }

    fn next(&mut self, next: Move, within: Within<'a>) -> usize {
        if let Some(&known) = self.moves.get(&(next, within)) {
            return known;
        }
        let (flow, node) = (self.flow, self.add(Piece::Move(next), [], []));
        self.moves.insert((next, within), node);
        self.nodes[node].children = match next {
            Move::Act(at) => {
                let (site, own) = (&flow.outline.sites[at], &mut self.nodes[node]);
                let indices = flow.indices(at).into_iter();
                let in_scope = indices.filter(|&depth| flow.is_loop[site.blocks[depth]]);
                own.needs.extend(in_scope.map(Variable::Index));
                own.needs
                    .extend(flow.registers.read_at(at).map(Variable::Register));
                let is_confused = flow
                    .confused_slot()
                    .is_some_and(|slot| site.slots.contains(&slot));
                own.binds.extend(is_confused.then_some(Variable::Birth));
                site.slots
                    .clone()
                    .map(|slot| self.slot(slot, within))
                    .collect()
            }
            Move::Loop(at) => {
                let block = &flow.outline.blocks[at];
                let body = self.add(Piece::Body, [Variable::Index(block.depth)], []);
                let first = flow.entry(block.sites.start, block.depth + 1);
                self.nodes[body].children = vec![self.next(first, Within::Round(at))];
                // The code that holds the loop may be a copy for a place where it is never due.
                let after = flow.after(block.last_site(), block.depth);
                let after = if flow.fits(after, within) {
                    after
                } else {
                    Move::Reject
                };
                vec![body, self.next(after, within)]
            }
            Move::EndRound(_) | Move::Observe | Move::Reject => Vec::new(),
        };
        node
    }
}
