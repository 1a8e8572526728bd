//! Unification on a graph of types, in almost linear time.
//!
//! Equal types are merged in a union-find, so shared parts are compared once. There is no occurs
//! check at each step, which would be quadratic: one search for cycles follows all the equations.

use ena::unify::{InPlaceUnificationTable, UnifyKey};
use petgraph::algo::toposort;
use petgraph::graph::DiGraph;

use super::Type;
use super::types::Head;

/// A node of a [`TypeGraph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ty(u32);

impl Ty {
    pub const UNIT: Ty = Ty(0);
    pub const INT: Ty = Ty(1);
    pub const BOOL: Ty = Ty(2);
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

/// Types that may share parts and hold unknowns.
pub struct TypeGraph {
    nodes: Vec<(Head, Vec<Ty>)>,
    /// For each node, the one that says most about the types that are equal to it.
    roots: Vec<Ty>,
}

impl Default for TypeGraph {
    fn default() -> Self {
        let bases = [Head::Unit, Head::Int, Head::Bool];
        let (nodes, roots) = (bases.map(|head| (head, Vec::new())).into(), Vec::new());
        TypeGraph { nodes, roots }
    }
}

impl TypeGraph {
    pub fn add(&mut self, head: Head, parts: Vec<Ty>) -> Ty {
        self.nodes.push((head, parts));
        Ty(self.nodes.len() as u32 - 1)
    }

    pub fn unknown(&mut self) -> Ty {
        self.add(Head::Unknown(self.nodes.len()), Vec::new())
    }

    /// Adds a type that is fully known.
    pub fn import(&mut self, ty: &Type) -> Ty {
        let (head, parts) = ty.split();
        let parts = parts.into_iter().map(|part| self.import(part)).collect();
        self.add(head, parts)
    }

    /// The node that stands for all those equal to `ty`, after [`Self::solve`].
    pub fn root(&self, ty: Ty) -> Ty {
        self.roots[ty.0 as usize]
    }

    /// What is known of `ty`, after [`Self::solve`].
    pub fn split(&self, ty: Ty) -> (Head, &[Ty]) {
        let (head, parts) = &self.nodes[self.root(ty).0 as usize];
        (*head, parts)
    }

    /// On a conflict, the graph is left with the solution of the equations before it.
    pub fn solve(&mut self, equations: &[(Ty, Ty)]) -> Result<(), Conflict> {
        let clash = self.merge(equations).err();
        if clash.is_none() && !self.has_cycle() {
            return Ok(());
        }
        let mut equation = clash.unwrap_or(equations.len());
        let mut is_acyclic = |count| self.merge(&equations[..count]).is_ok() && !self.has_cycle();
        let is_cycle = !is_acyclic(equation);
        if is_cycle {
            // More equations never undo a cycle, so bisection finds the one that closed it.
            equation = Vec::from_iter(1..equation).partition_point(|&count| is_acyclic(count));
            is_acyclic(equation);
        }
        Err(Conflict { equation, is_cycle })
    }

    /// Starts afresh, and fails with the position of the first equation whose constructors clash.
    fn merge(&mut self, equations: &[(Ty, Ty)]) -> Result<(), usize> {
        let mut classes = InPlaceUnificationTable::<Ty>::new();
        // By each class's key, a member with a constructor if it has one.
        let mut best: Vec<Ty> = self.nodes.iter().map(|_| classes.new_key(())).collect();
        let mut pending: Vec<_> = equations.iter().copied().enumerate().rev().collect();
        while let Some((position, (a, b))) = pending.pop() {
            let [a, b] = [a, b].map(|ty| best[classes.find(ty).0 as usize]);
            let kept = match (&self.nodes[a.0 as usize], &self.nodes[b.0 as usize]) {
                _ if a == b => continue,
                ((Head::Unknown(_), _), _) => b,
                (_, (Head::Unknown(_), _)) => a,
                ((f, xs), (g, ys)) if f == g && xs.len() == ys.len() => {
                    pending.extend(xs.iter().zip(ys).map(|(&x, &y)| (position, (x, y))));
                    b
                }
                _ => return Err(position),
            };
            classes.union(a, b);
            best[classes.find(a).0 as usize] = kept;
        }
        let root = |node| best[classes.find(Ty(node)).0 as usize];
        self.roots = (0..self.nodes.len() as u32).map(root).collect();
        Ok(())
    }

    fn has_cycle(&self) -> bool {
        let nodes = self.nodes.iter().zip(&self.roots);
        let edges = nodes.flat_map(|(node, root)| node.1.iter().map(|&p| (root.0, self.root(p).0)));
        toposort(&DiGraph::<(), ()>::from_edges(edges), None).is_err()
    }
}
