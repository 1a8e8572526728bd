//! Types with no unknowns, each kept once, so that equal ones have equal numbers.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::types::Head;
use super::unify::{Ty, TypeGraph};

/// A place in [`Grounds`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Ground(u32);

impl Ground {
    /// Stands for a variable of a polymorphic value that is shared between its uses.
    pub const VARYING: Ground = Ground(0);
    /// Also stands for whatever nothing determines.
    pub const UNIT: Ground = Ground(1);
}

/// How large a type is when it is written out.
#[derive(Clone, Copy)]
pub struct Extent {
    pub depth: usize,
    pub size: usize,
}

/// The ground types met so far, and what each type variable stands for at present.
pub struct Grounds<'g> {
    graph: &'g TypeGraph,
    table: IndexSet<(Head, Vec<Ground>), FxBuildHasher>,
    extents: Vec<Extent>,
    /// Each node's type and, if that rests on a variable, the epoch in which it held.
    known: FxHashMap<Ty, (Ground, Option<usize>)>,
    variables: FxHashMap<Ty, Ground>,
    /// What the other variables stand for.
    unset: Ground,
    /// How often a variable's meaning has changed.
    epoch: usize,
    /// The work done so far.
    pub steps: usize,
}

impl<'g> Grounds<'g> {
    /// The graph must have no cycle.
    pub fn new(graph: &'g TypeGraph) -> Self {
        let mut grounds = Grounds {
            graph,
            table: IndexSet::default(),
            extents: Vec::new(),
            known: FxHashMap::default(),
            variables: FxHashMap::default(),
            unset: Ground::UNIT,
            epoch: 0,
            steps: 0,
        };
        grounds.add(Head::Unknown(0), Vec::new());
        grounds.add(Head::Unit, Vec::new());
        grounds
    }

    fn add(&mut self, head: Head, parts: Vec<Ground>) -> Ground {
        let mut extent = Extent { depth: 0, size: 1 };
        for &part in &parts {
            let Extent { depth, size } = self.extent(part);
            extent.depth = extent.depth.max(depth + 1);
            extent.size = extent.size.saturating_add(size);
        }
        let (place, is_new) = self.table.insert_full((head, parts));
        self.extents.extend(is_new.then_some(extent));
        Ground(place as u32)
    }

    pub fn split(&self, ground: Ground) -> (Head, &[Ground]) {
        let (head, parts) = &self.table[ground.0 as usize];
        (*head, parts)
    }

    pub fn extent(&self, ground: Ground) -> Extent {
        self.extents[ground.0 as usize]
    }

    /// Forgets all variables, each of which then stands for `unset`.
    pub fn reset(&mut self, unset: Ground) {
        self.variables.clear();
        self.unset = unset;
        self.epoch += 1;
    }

    /// Gives these variables their meanings, until [`Self::unassign`].
    pub fn assign(&mut self, meanings: &[(Ty, Ground)]) {
        self.variables.extend(meanings.iter().copied());
        self.epoch += usize::from(!meanings.is_empty());
    }

    pub fn unassign(&mut self, meanings: &[(Ty, Ground)]) {
        for (variable, _) in meanings {
            self.variables.remove(variable);
        }
        self.epoch += usize::from(!meanings.is_empty());
    }

    fn current(&self, ty: Ty) -> Option<(Ground, Option<usize>)> {
        let known = self.known.get(&self.graph.root(ty)).copied();
        known.filter(|(_, epoch)| epoch.is_none_or(|epoch| epoch == self.epoch))
    }

    /// What the type is, with the variables' present meanings.
    pub fn of(&mut self, whole: Ty) -> Ground {
        let (graph, mut pending) = (self.graph, vec![whole]);
        loop {
            let Some(&ty) = pending.last() else {
                return self.known[&graph.root(whole)].0;
            };
            self.steps += 1;
            if self.current(ty).is_some() {
                pending.pop();
                continue;
            }
            let (root, (head, parts)) = (graph.root(ty), graph.split(ty));
            let found: Option<Vec<_>> = parts.iter().map(|&part| self.current(part)).collect();
            let entry = match (head, found) {
                (Head::Unknown(_), _) if graph.is_generic(ty) => (
                    *self.variables.get(&root).unwrap_or(&self.unset),
                    Some(self.epoch),
                ),
                (Head::Unknown(_), _) => (Ground::UNIT, None),
                (_, Some(found)) => {
                    self.steps += found.len();
                    let epoch = found.iter().find_map(|part| part.1);
                    (
                        self.add(head, found.iter().map(|part| part.0).collect()),
                        epoch,
                    )
                }
                (_, None) => {
                    pending.extend(parts);
                    continue;
                }
            };
            self.known.insert(root, entry);
        }
    }
}
