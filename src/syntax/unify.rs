//! Unification on a graph of types, in almost linear time.
//!
//! Equal types are merged in a union-find, so shared parts are compared once. There is no occurs
//! check at each step, which would be quadratic: one search for cycles follows all the equations,
//! and until then every walk must allow for them. Generalisation goes by levels, as in OCaml.

use std::cell::RefCell;
use std::iter::zip;
use std::ops::Range;

use ena::unify::{InPlaceUnificationTable, UnifyKey};
use petgraph::algo::toposort;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::limits;
use super::types::Head;

/// A node of a [`TypeGraph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ty(u32);

impl Ty {
    pub const UNIT: Ty = Ty(0);
    pub const INT: Ty = Ty(1);
    pub const BOOL: Ty = Ty(2);
    pub const STRING: Ty = Ty(3);
}

impl UnifyKey for Ty {
    type Value = ();

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Self {
        Ty(index)
    }

    fn tag() -> &'static str {
        "Ty"
    }
}

/// The first equation that cannot hold together with those before it.
pub struct Conflict {
    pub equation: usize,
    /// Whether it makes a type contain itself, as against equating different constructors.
    pub is_cycle: bool,
}

/// The level of a polymorphic type's variables, and of the nodes above them.
const GENERIC: u32 = u32::MAX;

/// How many changes of level cost as much as one new node.
const VISITS_PER_COPY: usize = 16;

struct Node {
    head: Head,
    /// Its places in [`TypeGraph::parts`].
    parts: Range<u32>,
    /// No unknown under this node belongs to a `let` that is deeper than this.
    level: u32,
    /// Whether `=` is used on this type.
    is_compared: bool,
    /// Whether it has been looked up in [`TypeGraph::shared`].
    is_shared: bool,
    /// If this node is its class's key, the member that says most about the class.
    best: Ty,
}

/// Types that may share parts and hold unknowns.
pub struct TypeGraph {
    nodes: Vec<Node>,
    parts: Vec<Ty>,
    classes: RefCell<InPlaceUnificationTable<Ty>>,
    /// The nodes of the types that `let`s have generalised, by their heads and parts.
    shared: FxHashMap<(Head, Vec<Ty>), Ty>,
    /// How many `let`s that may be generalised are being inferred.
    pub level: u32,
    /// For each declared type, the parameters whose values `=` looks at.
    pub compared_parameters: Vec<Vec<usize>>,
    /// The work that polymorphism has taken, in visits.
    spent: usize,
}

impl Default for TypeGraph {
    fn default() -> Self {
        let mut graph = TypeGraph {
            nodes: Vec::new(),
            parts: Vec::new(),
            classes: RefCell::default(),
            shared: FxHashMap::default(),
            level: 0,
            compared_parameters: Vec::new(),
            spent: 0,
        };
        for head in [Head::Unit, Head::Int, Head::Bool, Head::String] {
            graph.add(head, &[]);
        }
        graph
    }
}

impl TypeGraph {
    pub fn add(&mut self, head: Head, parts: &[Ty]) -> Ty {
        self.push(head, parts, self.deepest(parts))
    }

    pub fn unknown(&mut self) -> Ty {
        self.variable(self.level)
    }

    /// A parameter of a declared type.
    pub fn parameter(&mut self) -> Ty {
        self.variable(GENERIC)
    }

    fn variable(&mut self, level: u32) -> Ty {
        self.push(Head::Unknown(self.nodes.len() as u32), &[], level)
    }

    fn push(&mut self, head: Head, parts: &[Ty], level: u32) -> Ty {
        let (best, start) = (self.classes.get_mut().new_key(()), self.parts.len() as u32);
        self.parts.extend(parts);
        let parts = start..self.parts.len() as u32;
        self.nodes.push(Node {
            head,
            parts,
            level,
            is_compared: false,
            is_shared: false,
            best,
        });
        best
    }

    pub fn size(&self) -> usize {
        self.nodes.len() + self.parts.len()
    }

    /// Changes the outermost constructor of every node, to one with as many parts.
    pub fn rename_heads(&mut self, rename: impl Fn(Head) -> Head) {
        for node in &mut self.nodes {
            node.head = rename(node.head);
        }
    }

    /// The node that stands for all those equal to `ty`.
    pub fn root(&self, ty: Ty) -> Ty {
        self.nodes[self.classes.borrow_mut().find(ty).0 as usize].best
    }

    fn node(&self, ty: Ty) -> &Node {
        &self.nodes[self.root(ty).0 as usize]
    }

    fn node_mut(&mut self, ty: Ty) -> &mut Node {
        let root = self.root(ty);
        &mut self.nodes[root.0 as usize]
    }

    fn parts_of(&self, node: &Node) -> &[Ty] {
        &self.parts[node.parts.start as usize..node.parts.end as usize]
    }

    /// What is known of `ty`.
    pub fn split(&self, ty: Ty) -> (Head, &[Ty]) {
        let node = self.node(ty);
        (node.head, self.parts_of(node))
    }

    fn deepest(&self, types: &[Ty]) -> u32 {
        types
            .iter()
            .map(|&ty| self.node(ty).level)
            .max()
            .unwrap_or(0)
    }

    pub fn is_generic(&self, ty: Ty) -> bool {
        self.node(ty).level == GENERIC
    }

    /// Whether this is an unknown that no `let` at the current level or above has a share in.
    pub fn could_generalise(&self, ty: Ty) -> bool {
        let node = self.node(ty);
        matches!(node.head, Head::Unknown(_)) && node.level > self.level
    }

    pub fn is_compared(&self, ty: Ty) -> bool {
        self.node(ty).is_compared
    }

    /// Whether polymorphism has taken more than its limit allows.
    pub fn is_spent(&self) -> bool {
        self.spent > limits::COPIED_TYPE_PARTS * VISITS_PER_COPY
    }

    /// Whether the types could be made equal. If not, only [`Self::first_conflict`] makes sense.
    pub fn unify(&mut self, a: Ty, b: Ty) -> bool {
        let (mut next, mut pending) = (Some((a, b)), Vec::new());
        while let Some((a, b)) = next.take().or_else(|| pending.pop()) {
            let [a, b] = [a, b].map(|ty| self.root(ty));
            let (kept, other) = match (self.split(a), self.split(b)) {
                _ if a == b => continue,
                ((Head::Unknown(_), _), _) => (b, a),
                (_, (Head::Unknown(_), _)) => (a, b),
                ((f, xs), (g, ys)) if f == g && xs.len() == ys.len() => {
                    pending.extend(zip(xs, ys).map(|(&x, &y)| (x, y)));
                    (b, a)
                }
                _ => return false,
            };
            self.lower(kept, self.node(other).level);
            if self.is_compared(other) {
                self.mark_compared(kept);
            }
            let classes = self.classes.get_mut();
            classes.union(a, b);
            self.nodes[classes.find(a).0 as usize].best = kept;
        }
        true
    }

    /// Keeps any `let` deeper than this level from generalising the type's unknowns.
    pub fn lower(&mut self, ty: Ty, level: u32) {
        let (mut next, mut pending) = (Some(ty), Vec::new());
        while let Some(ty) = next.take().or_else(|| pending.pop()) {
            if self.node(ty).level > level {
                self.node_mut(ty).level = level;
                pending.extend(self.split(ty).1);
                self.spent += 1 + self.split(ty).1.len();
            }
        }
    }

    /// Notes that `=` is used on this type, and so on whatever its unknowns turn out to be.
    pub fn mark_compared(&mut self, ty: Ty) {
        let mut pending = vec![ty];
        while let Some(ty) = pending.pop() {
            if !std::mem::replace(&mut self.node_mut(ty).is_compared, true) {
                pending.extend(self.compared_parts(ty));
            }
        }
    }

    /// The parts of this type whose values `=` looks at.
    pub fn compared_parts(&self, ty: Ty) -> Vec<Ty> {
        match self.split(ty) {
            (Head::Tuple | Head::List, parts) => parts.to_vec(),
            (Head::Data(id), parts) => {
                let compared = &self.compared_parameters[id.0 as usize];
                compared.iter().map(|&at| parts[at]).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Makes the type polymorphic in the unknowns that are deeper than the current level. Nodes with
    /// none get their exact level, so that no later `let` walks them again.
    pub fn generalise(&mut self, ty: Ty) {
        let mut pending = vec![(ty, false)];
        while let Some((ty, has_parts_done)) = pending.pop() {
            let (node, (head, parts)) = (self.node(ty), self.split(ty));
            let is_deeper = node.level > self.level && node.level != GENERIC;
            match head {
                _ if has_parts_done => self.share(ty),
                Head::Unknown(_) if is_deeper => self.node_mut(ty).level = GENERIC,
                Head::Unknown(_) => {}
                _ if is_deeper || !node.is_shared => {
                    pending.push((ty, true));
                    pending.extend(parts.iter().map(|&part| (part, false)));
                    let level = self.level;
                    let node = self.node_mut(ty);
                    (node.level, node.is_shared) = (level, true);
                }
                _ => {}
            }
        }
    }

    /// Gives the node its exact level, and merges it with one that has the same head and parts.
    /// Otherwise the type of `fun x -> f x, f x` would be twice the size of `f`'s.
    fn share(&mut self, ty: Ty) {
        let (head, parts) = self.split(ty);
        let (level, parts) = (
            self.deepest(parts),
            parts.iter().map(|&part| self.root(part)).collect(),
        );
        let twin = *self.shared.entry((head, parts)).or_insert(ty);
        for each in [ty, twin] {
            self.node_mut(each).level = level;
        }
        self.unify(ty, twin);
    }

    /// A copy of a polymorphic type, and each of its variables with the unknown that replaces it.
    pub fn instantiate(&mut self, ty: Ty) -> (Ty, Vec<(Ty, Ty)>) {
        let mut copies = FxHashMap::default();
        let copy = self.copy(ty, self.level, &mut copies);
        let is_variable = |pair: &(Ty, Ty)| matches!(self.split(pair.0).0, Head::Unknown(_));
        let mut variables: Vec<_> = copies.into_iter().filter(is_variable).collect();
        variables.sort_unstable();
        (copy, variables)
    }

    /// A type from a declaration, with these arguments for its parameters.
    pub fn substitute(&mut self, ty: Ty, parameters: &[Ty], arguments: &[Ty]) -> Ty {
        if !self.is_generic(ty) {
            return ty;
        }
        self.spent += parameters.len();
        let mut copies = zip(parameters, arguments).map(|(&p, &a)| (p, a)).collect();
        self.copy(ty, self.deepest(arguments), &mut copies)
    }

    /// Once the limit is passed this gives only unknowns, and the caller must see to the error.
    fn copy(&mut self, ty: Ty, level: u32, copies: &mut FxHashMap<Ty, Ty>) -> Ty {
        if self.is_spent() {
            return self.unknown();
        }
        // Each new node starts with the original's parts, and the loop replaces them in turn.
        let mut next = self.parts.len();
        let whole = self.copy_node(ty, level, copies);
        while let Some(&part) = self.parts.get(next) {
            self.parts[next] = self.copy_node(part, level, copies);
            self.spent += VISITS_PER_COPY;
            next += 1;
        }
        whole
    }

    fn copy_node(&mut self, ty: Ty, level: u32, copies: &mut FxHashMap<Ty, Ty>) -> Ty {
        if !self.is_generic(ty) {
            return ty;
        }
        *copies
            .entry(self.root(ty))
            .or_insert_with(|| match self.split(ty) {
                (Head::Unknown(_), _) => self.variable(level),
                (head, parts) => self.push(head, &Vec::from(parts), level),
            })
    }

    /// Given all the equations so far, which have a clash or a cycle. The graph is left with the
    /// solution of those before the conflict.
    pub fn first_conflict(&mut self, equations: &[(Ty, Ty)]) -> Conflict {
        let mut equation = self.replay(equations).unwrap_or(equations.len());
        let mut is_acyclic =
            |count| self.replay(&equations[..count]).is_none() && !self.has_cycle();
        let is_cycle = !is_acyclic(equation);
        if is_cycle {
            // More equations never undo a cycle, so bisection finds the one that closed it.
            equation = Vec::from_iter(1..equation).partition_point(|&count| is_acyclic(count));
            is_acyclic(equation);
        }
        Conflict { equation, is_cycle }
    }

    /// Starts afresh, and gives the position of the first equation whose constructors clash.
    fn replay(&mut self, equations: &[(Ty, Ty)]) -> Option<usize> {
        self.classes.get_mut().reset_unifications(|_| ());
        for (node, own) in zip(&mut self.nodes, 0..) {
            (node.best, node.level) = (Ty(own), 0);
        }
        equations.iter().position(|&(a, b)| !self.unify(a, b))
    }

    pub fn has_cycle(&self) -> bool {
        let edges = zip(&self.nodes, 0..).flat_map(|(node, own)| {
            let root = self.root(Ty(own));
            self.parts_of(node)
                .iter()
                .map(move |&part| (root.0, self.root(part).0))
        });
        toposort(&DiGraph::<(), ()>::from_edges(edges), None).is_err()
    }
}
