//! Unification on a graph of types, in almost linear time.
//!
//! Equal types are merged in a union-find, so shared parts are compared once. There is no occurs
//! check at each step, which would be quadratic: one search for cycles follows all the equations.

use super::Type;
use super::type_text::Head;

/// A node of a [`TypeGraph`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Ty(usize);

impl Ty {
    pub const UNIT: Ty = Ty(0);
    pub const INT: Ty = Ty(1);
    pub const BOOL: Ty = Ty(2);
}

/// The first equation that cannot hold together with those before it.
pub struct Conflict {
    pub equation: usize,
    /// Whether it makes a type contain itself, as against equating different constructors.
    pub is_cycle: bool,
}

pub struct TypeGraph {
    nodes: Vec<(Head, Vec<Ty>)>,
    parents: Vec<Ty>,
}

impl TypeGraph {
    pub fn new() -> Self {
        let mut graph = TypeGraph {
            nodes: Vec::new(),
            parents: Vec::new(),
        };
        for head in [Head::Unit, Head::Int, Head::Bool] {
            graph.add(head, Vec::new());
        }
        graph
    }

    pub fn add(&mut self, head: Head, parts: Vec<Ty>) -> Ty {
        let ty = Ty(self.nodes.len());
        self.nodes.push((head, parts));
        self.parents.push(ty);
        ty
    }

    pub fn unknown(&mut self) -> Ty {
        self.add(Head::Unknown(self.nodes.len()), Vec::new())
    }

    pub fn import(&mut self, ty: &Type) -> Ty {
        let (head, parts) = ty.split();
        let parts = parts.into_iter().map(|part| self.import(part)).collect();
        self.add(head, parts)
    }

    /// The node that stands for all those equal to `ty`, after [`Self::solve`].
    pub fn root(&self, ty: Ty) -> Ty {
        self.parents[ty.0]
    }

    /// What is known of `ty`, after [`Self::solve`].
    pub fn split(&self, ty: Ty) -> (Head, &[Ty]) {
        let (head, parts) = &self.nodes[self.root(ty).0];
        (*head, parts)
    }

    /// On a conflict, the graph is left with the solution of the equations before it.
    pub fn solve(&mut self, equations: &[(Ty, Ty)]) -> Result<(), Conflict> {
        let clash = self.merge_all(equations);
        if clash.is_none() && !self.has_cycle() {
            return Ok(());
        }
        let consistent = clash.unwrap_or(equations.len());
        self.merge_all(&equations[..consistent]);
        if !self.has_cycle() {
            return Err(Conflict {
                equation: consistent,
                is_cycle: false,
            });
        }
        // More equations never undo a cycle, so bisection finds the one that closed it.
        let (mut acyclic, mut cyclic) = (0, consistent);
        while cyclic - acyclic > 1 {
            let middle = acyclic.midpoint(cyclic);
            self.merge_all(&equations[..middle]);
            *(if self.has_cycle() {
                &mut cyclic
            } else {
                &mut acyclic
            }) = middle;
        }
        self.merge_all(&equations[..acyclic]);
        Err(Conflict {
            equation: acyclic,
            is_cycle: true,
        })
    }

    /// Starts afresh, and gives the position of the first equation whose constructors clash.
    fn merge_all(&mut self, equations: &[(Ty, Ty)]) -> Option<usize> {
        self.parents = (0..self.nodes.len()).map(Ty).collect();
        let mut pending = Vec::new();
        let clash = equations.iter().position(|&equation| {
            pending.push(equation);
            !self.merge(&mut pending)
        });
        for node in 0..self.nodes.len() {
            self.parents[node] = self.find(Ty(node));
        }
        clash
    }

    fn merge(&mut self, pending: &mut Vec<(Ty, Ty)>) -> bool {
        while let Some((a, b)) = pending.pop() {
            let (a, b) = (self.find(a), self.find(b));
            match (&self.nodes[a.0], &self.nodes[b.0]) {
                _ if a == b => {}
                ((Head::Unknown(_), _), _) => self.parents[a.0] = b,
                (_, (Head::Unknown(_), _)) => self.parents[b.0] = a,
                ((head, parts), (other, others))
                    if head == other && parts.len() == others.len() =>
                {
                    self.parents[a.0] = b;
                    pending.extend(parts.iter().copied().zip(others.iter().copied()));
                }
                _ => return false,
            }
        }
        true
    }

    fn find(&mut self, mut ty: Ty) -> Ty {
        while self.parents[ty.0] != ty {
            self.parents[ty.0] = self.parents[self.parents[ty.0].0];
            ty = self.parents[ty.0];
        }
        ty
    }

    /// Removes types that nothing left contains, until none remain or only cycles hold the rest.
    fn has_cycle(&self) -> bool {
        let roots = || {
            (0..self.nodes.len())
                .map(Ty)
                .filter(|&ty| self.root(ty) == ty)
        };
        let mut uses = vec![0_usize; self.nodes.len()];
        for &part in roots().flat_map(|ty| self.split(ty).1) {
            uses[self.root(part).0] += 1;
        }
        let mut unused: Vec<Ty> = roots().filter(|ty| uses[ty.0] == 0).collect();
        while let Some(ty) = unused.pop() {
            for part in self.split(ty).1.iter().map(|&part| self.root(part)) {
                uses[part.0] -= 1;
                if uses[part.0] == 0 {
                    unused.push(part);
                }
            }
        }
        uses.iter().any(|&count| count > 0)
    }
}
