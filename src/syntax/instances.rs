//! Decides which types could cross the boundary, and tables the declared ones among them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::zip;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::declared::{Declared, Sort};
use super::ground::{Ground, Grounds};
use super::infer::Inference;
use super::types::Head;
use super::{DeclarationId, Instance, InstanceId, Type, limits};

/// The work after which no further type is looked into. No file's own text needs nearly this much.
const STEPS: usize = 8_000_000;

/// Why a type cannot cross the boundary.
#[derive(Clone, Copy)]
pub enum Flaw {
    /// It differs from one use of a polymorphic value to the next.
    Varies,
    TooDeep,
    TooLarge,
    /// Its declarations lead to types without end, or to ones past a limit.
    Endless,
    /// This constructor or field has no value within the limit.
    NoValue(DeclarationId, usize),
}

/// A type that could cross the boundary.
struct Crossing {
    /// What a value of it is made of. For a declared type, those are its members' types.
    parts: Vec<Ground>,
    /// The number of parts in its smallest value.
    least: usize,
}

/// Types that are being looked into, each with [`Crossing::parts`].
type Found = IndexMap<Ground, Vec<Ground>, FxBuildHasher>;

/// The types that have been asked about, and the table that results.
pub struct Instances<'g> {
    pub grounds: Grounds<'g>,
    declared: &'g Declared<'g>,
    verdicts: FxHashMap<Ground, Result<Crossing, Flaw>>,
    types: FxHashMap<Ground, Type>,
    steps: usize,
    pub table: Vec<Instance>,
    /// Each instance's arguments.
    pub arguments: Vec<Vec<Type>>,
    /// Each abstract type's declaration and arguments.
    pub abstract_types: Vec<(DeclarationId, Vec<Type>)>,
}

impl<'g> Instances<'g> {
    pub fn new(inference: &'g Inference<'g>) -> Self {
        Instances {
            grounds: Grounds::new(&inference.graph),
            declared: &inference.declared,
            verdicts: FxHashMap::default(),
            types: FxHashMap::default(),
            steps: 0,
            table: Vec::new(),
            arguments: Vec::new(),
            abstract_types: Vec::new(),
        }
    }

    /// The type, if it could cross the boundary. Every instance that it leads to is then tabled.
    pub fn crossing(&mut self, ground: Ground) -> Result<Type, Flaw> {
        let extent = self.grounds.extent(ground);
        if extent.size > limits::BOUNDARY_SIZE {
            return Err(Flaw::TooLarge);
        } else if extent.depth > limits::SHAPE_DEPTH {
            return Err(Flaw::TooDeep);
        }
        if !self.verdicts.contains_key(&ground)
            && let Err(flaw) = self.explore(ground).and_then(|found| self.admit(found))
        {
            self.verdicts.insert(ground, Err(flaw));
        }
        self.verdicts[&ground].as_ref().map_err(|flaw| *flaw)?;
        Ok(self.ty(ground))
    }

    /// The types one step from one that could cross: its arguments, and its members' types.
    pub fn successors(&self, ground: Ground) -> Vec<Ground> {
        let parts = self.verdicts[&ground]
            .iter()
            .flat_map(|crossing| &crossing.parts);
        parts.chain(self.grounds.split(ground).1).copied().collect()
    }

    /// The new types that this one leads to. Depth first, so that an endless one soon gets too deep.
    fn explore(&mut self, root: Ground) -> Result<Found, Flaw> {
        let (mut found, mut instances) = (Found::default(), 0);
        let mut path = vec![(root, vec![root])];
        while let Some((_, successors)) = path.last_mut() {
            let Some(next) = successors.pop() else {
                path.pop();
                continue;
            };
            let parts = match self.verdicts.get(&next) {
                Some(Err(flaw)) => Err(*flaw),
                Some(Ok(_)) => continue,
                None if found.contains_key(&next) => continue,
                None => self.parts(next),
            };
            let parts = parts.inspect_err(|&flaw| {
                self.verdicts
                    .extend(path.iter().map(|step| (step.0, Err(flaw))));
            })?;
            let mut successors = parts.clone();
            if let (Head::Data(_), arguments) = self.grounds.split(next) {
                successors.extend(arguments);
                instances += 1;
            }
            self.steps += 1 + successors.len();
            if instances > limits::INSTANCES || self.steps > STEPS {
                return Err(Flaw::Endless);
            }
            successors.reverse();
            path.push((next, successors));
            found.insert(next, parts);
        }
        Ok(found)
    }

    fn parts(&mut self, ground: Ground) -> Result<Vec<Ground>, Flaw> {
        let extent = self.grounds.extent(ground);
        match self.grounds.split(ground) {
            (Head::Unknown(_), _) => Err(Flaw::Varies),
            _ if extent.size > limits::BOUNDARY_SIZE
                || extent.depth > limits::SHAPE_DEPTH
                || self.steps > STEPS =>
            {
                Err(Flaw::Endless)
            }
            (Head::Data(id), arguments) => {
                let data = self.declared.data(id);
                let meanings: Vec<_> = zip(&data.parameters, arguments)
                    .map(|(&p, &a)| (p, a))
                    .collect();
                let before = self.grounds.steps;
                self.grounds.assign(&meanings);
                let parts = data
                    .parts
                    .iter()
                    .map(|&part| self.grounds.of(part))
                    .collect();
                self.grounds.unassign(&meanings);
                self.steps += self.grounds.steps - before;
                Ok(parts)
            }
            (_, parts) => Ok(parts.to_vec()),
        }
    }

    /// Tables the types, if every member of each has a value that is small enough.
    fn admit(&mut self, found: Found) -> Result<(), Flaw> {
        let least = self.least_sizes(&found);
        let is_vast = |part: &Ground| {
            found
                .get_index_of(part)
                .is_some_and(|at| least[at] > limits::BOUNDARY_SIZE)
        };
        let mut data = Vec::new();
        for (&ground, parts) in &found {
            if let (Head::Data(id), _) = self.grounds.split(ground)
                && self.declared.data(id).sort != Sort::Abstract
            {
                if let Some(at) = parts.iter().position(is_vast) {
                    return Err(Flaw::NoValue(id, at));
                }
                data.push((ground, id, parts.clone()));
            }
        }
        if found.keys().any(is_vast) {
            return Err(Flaw::Endless);
        }
        for (at, (ground, ..)) in data.iter().enumerate() {
            let id = InstanceId((self.table.len() + at) as u32);
            self.types.insert(*ground, Type::Data(id));
        }
        for (ground, declaration, parts) in data {
            let (parts, arguments) = (
                self.all(parts),
                self.all(self.grounds.split(ground).1.to_vec()),
            );
            let members = &self.declared.data(declaration).members;
            self.table.push(Instance {
                mutable: (0..members.len())
                    .filter(|&at| members[at].is_mutable)
                    .collect(),
                declaration: self.declared.data(declaration).written_as,
                parts,
            });
            self.arguments.push(arguments);
        }
        let crossings = zip(found, least)
            .map(|((ground, parts), least)| (ground, Ok(Crossing { parts, least })));
        self.verdicts.extend(crossings);
        Ok(())
    }

    /// The size of each type's smallest value, or `usize::MAX` if it has none: Knuth's extension of
    /// Dijkstra's algorithm. A type is settled once all the parts that a value needs are.
    fn least_sizes(&self, found: &Found) -> Vec<usize> {
        let (mut needed, mut sums) = (Vec::new(), vec![1_usize; found.len()]);
        let mut users = vec![Vec::new(); found.len()];
        // Each entry offers a type one part, of this size.
        let mut offers = BinaryHeap::new();
        for (at, (&ground, parts)) in found.iter().enumerate() {
            let (parts, count) = match self.grounds.split(ground).0 {
                Head::Data(id) if self.declared.data(id).sort == Sort::Variant => (&parts[..], 1),
                Head::Data(_) | Head::Tuple | Head::Ref if !parts.is_empty() => {
                    (&parts[..], parts.len())
                }
                _ => {
                    offers.push(Reverse((0, at)));
                    (&[][..], 1)
                }
            };
            needed.push(count);
            for part in parts {
                match (found.get_index_of(part), self.verdicts.get(part)) {
                    (Some(part), _) => users[part].push(at),
                    (None, Some(Ok(known))) => offers.push(Reverse((known.least, at))),
                    (None, _) => {}
                }
            }
        }
        while let Some(Reverse((size, at))) = offers.pop() {
            if needed[at] > 0 {
                needed[at] -= 1;
                sums[at] = sums[at].saturating_add(size);
                if needed[at] == 0 {
                    offers.extend(users[at].iter().map(|&user| Reverse((sums[at], user))));
                }
            }
        }
        let settled = |(needed, sum)| if needed == 0 { sum } else { usize::MAX };
        zip(needed, sums).map(settled).collect()
    }

    fn all(&mut self, grounds: Vec<Ground>) -> Vec<Type> {
        grounds
            .into_iter()
            .map(|ground| limits::with_stack(|| self.ty(ground)))
            .collect()
    }

    /// For a type that could cross, whose instances have their numbers.
    fn ty(&mut self, ground: Ground) -> Type {
        if let Some(known) = self.types.get(&ground) {
            return known.clone();
        }
        let (head, parts) = self.grounds.split(ground);
        let parts = self.all(parts.to_vec());
        let part = |at: usize| Arc::new(parts[at].clone());
        let ty = match head {
            Head::Unit => Type::Unit,
            Head::Int | Head::Char => Type::Int,
            Head::Bool => Type::Bool,
            Head::String => Type::String,
            Head::Ref => Type::Ref(part(0)),
            Head::Cont => Type::Cont(part(0)),
            Head::List => Type::List(part(0)),
            Head::Fun | Head::Labelled(_) => Type::Fun(part(0), part(1)),
            Head::Tuple => Type::Tuple(parts.into()),
            // Every other declared type has been tabled.
            Head::Data(id) => {
                self.abstract_types.push((id, parts));
                Type::Abstract(self.abstract_types.len() as u32 - 1)
            }
            Head::Unknown(_) => unreachable!("the type could cross, so it is known"),
        };
        self.types.insert(ground, ty.clone());
        ty
    }
}
