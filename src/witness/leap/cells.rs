//! The heap across a leap. The cells that the skipped rounds allocate are made only when reached.

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::lockstep::{Lockstep, Places, polynomial};
use super::numbers::Numbers;
use super::{FIRST_ROUNDS, SAMPLES};
use crate::model::Name;
use crate::witness::names::Names;
use crate::witness::value::Value;

/// What the first rounds of a block did to the heap.
pub struct Cells {
    /// The size of the heap before the first round, and after each.
    sizes: Vec<usize>,
    /// The heap after each sampled round, from the place `kept_from` on.
    heaps: Vec<Vec<Value>>,
    kept_from: usize,
    /// Where the cells of skipped rounds have been put.
    made: FxHashMap<Identity, usize>,
}

#[derive(PartialEq, Eq, Hash)]
enum Identity {
    /// A round, and a place among the cells that it allocates.
    Allocated(IBig, usize),
    /// Where rounds allocate unevenly: the latest sample's cell, so many rounds on.
    Like(usize, IBig),
}

/// The state that a leap reads and adds to.
pub struct World<'a, 'p> {
    pub heap: &'a mut Vec<Value>,
    pub names: &'a mut Names<'p>,
    pub numbers: &'a mut Numbers,
}

/// The names and cells of one round after the samples.
pub struct Later<'a, 'p> {
    pub world: World<'a, 'p>,
    cells: &'a mut Cells,
    pub ahead: IBig,
    /// The cells whose contents are still to be worked out, each with its samples.
    unfilled: Vec<(usize, Vec<usize>)>,
}

impl Cells {
    pub fn new(heap: &[Value]) -> Self {
        Self {
            sizes: vec![heap.len()],
            heaps: Vec::new(),
            kept_from: 0,
            made: FxHashMap::default(),
        }
    }

    /// Notes the heap after one of the first rounds, and tells whether that round is a sample.
    pub fn note(&mut self, heap: &[Value]) -> bool {
        let is_sample = self.sizes.len() + SAMPLES > FIRST_ROUNDS;
        self.sizes.push(heap.len());
        if is_sample {
            self.heaps.push(heap.to_vec());
        }
        is_sample
    }

    /// Moves the heap this many rounds on, along with whatever `rest` moves.
    pub fn leap<T>(
        &mut self,
        world: World,
        ahead: IBig,
        rest: impl FnOnce(&mut Lockstep<Later>) -> T,
    ) -> T {
        let lasting = self.heaps.first().map_or(0, Vec::len);
        let moved = self.visit(world, ahead, |lockstep| {
            let cells = (0..lasting).map(|place| (place, vec![place; SAMPLES]));
            lockstep.places.unfilled.extend(cells);
            rest(lockstep)
        });
        // Later visits are only for the block's own cells.
        self.kept_from = self.sizes[0];
        for heap in &mut self.heaps {
            *heap = heap.split_off(self.kept_from);
        }
        moved
    }

    /// Makes something of the round this far after the samples, with the cells that it reaches.
    pub fn visit<T>(
        &mut self,
        world: World,
        ahead: IBig,
        make: impl FnOnce(&mut Lockstep<Later>) -> T,
    ) -> T {
        let later = Later {
            world,
            cells: self,
            ahead: ahead.clone(),
            unfilled: Vec::new(),
        };
        let mut lockstep = Lockstep::new(ahead, later);
        let made = make(&mut lockstep);
        while let Some((place, samples)) = lockstep.places.unfilled.pop() {
            let contents = lockstep.places.contents(&samples);
            lockstep.places.world.heap[place] = lockstep.value(&Vec::from_iter(&contents));
        }
        made
    }

    /// The round that allocated the cell, and its place among that round's.
    fn origin(&self, place: usize) -> Option<(usize, usize)> {
        let round = self.sizes.iter().position(|&size| place < size)?;
        Some((round, place - self.sizes[round.checked_sub(1)?]))
    }

    /// `None` if the samples are not each a cell of its own that the block has made.
    fn identity(&self, samples: &[usize], ahead: &IBig) -> Option<Identity> {
        let latest = *samples.last()?;
        if latest < self.sizes[0] || !samples.is_sorted_by(|a, b| a < b) {
            return None;
        }
        let is_even = |&(round, offset): &(usize, usize)| {
            let mut back = samples.iter().rev().enumerate();
            back.all(|(age, &place)| {
                self.origin(place) == round.checked_sub(age).map(|round| (round, offset))
            })
        };
        Some(match self.origin(latest).filter(is_even) {
            Some((round, offset)) => Identity::Allocated(ahead + round, offset),
            None => Identity::Like(latest, ahead.clone()),
        })
    }
}

impl Later<'_, '_> {
    /// What each sample's cell held in its round. One that was made since is as it was made.
    fn contents(&self, samples: &[usize]) -> Vec<Value> {
        let content = |(&place, heap): (&usize, &Vec<Value>)| {
            let then = (place.checked_sub(self.cells.kept_from)).and_then(|at| heap.get(at));
            then.unwrap_or(&self.world.heap[place]).clone()
        };
        samples.iter().zip(&self.cells.heaps).map(content).collect()
    }
}

impl Places for Later<'_, '_> {
    fn name(&mut self, samples: &[Name]) -> Option<Name> {
        let World { names, numbers, .. } = &mut self.world;
        let known = Vec::from_iter(samples.iter().map(|&name| numbers.of(name)));
        let name = numbers.name(&polynomial(&known, &self.ahead)?, names)?;
        let fits = names.get(name)?.has_type_of(names.get(*samples.last()?)?);
        fits.then_some(name)
    }

    fn cell(&mut self, samples: &[usize]) -> Option<usize> {
        let identity = self.cells.identity(samples, &self.ahead)?;
        Some(*self.cells.made.entry(identity).or_insert_with(|| {
            self.unfilled.push((self.world.heap.len(), samples.into()));
            self.world.heap.push(Value::Unit);
            self.world.heap.len() - 1
        }))
    }
}
