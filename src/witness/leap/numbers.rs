//! The replay's own names, and their numbers in the whole trace.
//!
//! A name that a skipped round introduces gets its meaning when an action needs it, from the names
//! that the sampled rounds have in its place.

use std::ops::Range;

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::cells::{Cells, Later, World};
use super::lockstep::{Lockstep, Places};
use super::{REACH, SAMPLES};
use crate::model::Name;
use crate::witness::names::{Meaning, Names, Scope};
use crate::witness::value::Value;

#[derive(Default)]
pub struct Numbers {
    /// By [`Name`].
    numbers: Vec<IBig>,
    names: FxHashMap<IBig, Name>,
    /// The number of the next name that the trace introduces.
    pub next: IBig,
    /// In the order of their numbers.
    gaps: Vec<Gap>,
}

/// The names of the rounds that one leap skipped.
struct Gap {
    numbers: Range<IBig>,
    per_round: IBig,
    /// Absent while it is in use.
    cells: Option<Cells>,
}

impl Gap {
    /// How many rounds after the last sampled one this number is introduced.
    fn ahead(&self, number: &IBig) -> IBig {
        (number - &self.numbers.start) / &self.per_round + IBig::ONE
    }
}

impl Numbers {
    /// The numbers of the first names, which the trace may lack, and how many it starts with.
    pub fn starting_with(first: &[Option<Name>], count: usize) -> Self {
        let mut numbers = Self::default();
        for name in first {
            numbers.add(name.map_or(IBig::NEG_ONE, |name| name.0.into()));
        }
        numbers.next = count.into();
        numbers
    }

    /// Numbers the names that the last action introduced.
    pub fn catch_up(&mut self, names: &Names) {
        while self.numbers.len() < names.fresh().0 as usize {
            self.add(self.next.clone());
            self.next += IBig::ONE;
        }
    }

    pub fn of(&self, name: Name) -> &IBig {
        &self.numbers[name.0 as usize]
    }

    /// The name that has this number, or that will if the next action introduces it.
    pub fn in_action(&self, number: &IBig) -> Option<Name> {
        if *number < self.next {
            return self.names.get(number).copied();
        }
        let place = number - &self.next + self.numbers.len();
        place.try_into().ok().map(Name)
    }

    /// Passes over some rounds that each introduce so many names, and gives the gap's place.
    pub fn skip(&mut self, rounds: &IBig, per_round: IBig) -> usize {
        let start = self.next.clone();
        self.next += rounds * &per_round;
        self.gaps.push(Gap {
            numbers: start..self.next.clone(),
            per_round,
            cells: None,
        });
        self.gaps.len() - 1
    }

    /// Keeps the cells that the names in a gap may hold.
    pub fn keep(&mut self, gap: usize, cells: Cells) {
        self.gaps[gap].cells = Some(cells);
    }

    /// The name with this number. A skipped one has only its type, until it is [`Self::needed`].
    pub fn name(&mut self, number: &IBig, names: &mut Names) -> Option<Name> {
        if let Some(&name) = self.names.get(number) {
            return Some(name);
        }
        let gap = &self.gaps[self.gap_of(number)?];
        let sample = number - gap.ahead(number) * &gap.per_round;
        let sample = self.name(&sample, names)?;
        let (argument, result) = names.get(sample).map(|it| (it.argument, it.result))?;
        self.add(number.clone());
        Some(names.introduce(Meaning::Skipped, argument, result))
    }

    /// The name with this number, with its meaning.
    pub fn needed(
        &mut self,
        number: &IBig,
        names: &mut Names,
        heap: &mut Vec<Value>,
    ) -> Option<Name> {
        let name = self.name(number, names)?;
        if !matches!(names.get(name)?.meaning, Meaning::Skipped) {
            return Some(name);
        }
        let at = self.gap_of(number)?;
        let gap = &self.gaps[at];
        // Its cells are taken as they are once the rounds that can reach them are over.
        let later_rounds = (&gap.numbers.end - IBig::ONE - number) / &gap.per_round;
        let ahead = gap.ahead(number) + later_rounds.min(REACH.into());
        let per_round = gap.per_round.clone();
        let mut samples = Vec::new();
        for age in (0..SAMPLES).rev() {
            let sample = self.needed(&(number - (&ahead + age) * &per_round), names, heap)?;
            let sample = names.get(sample)?;
            (sample.has_type_of(names.get(name)?)).then(|| samples.push(sample.meaning.clone()))?;
        }
        let mut cells = self.gaps[at].cells.take()?;
        let world = World {
            heap,
            names,
            numbers: self,
        };
        let meaning = cells.visit(world, ahead, |lockstep| meaning(lockstep, &samples));
        self.keep(at, cells);
        names.define(name, meaning?);
        Some(name)
    }

    fn add(&mut self, number: IBig) {
        let name = Name(self.numbers.len() as u32);
        self.names.insert(number.clone(), name);
        self.numbers.push(number);
    }

    fn gap_of(&self, number: &IBig) -> Option<usize> {
        let at = self.gaps.partition_point(|gap| gap.numbers.end <= *number);
        self.gaps.get(at)?.numbers.contains(number).then_some(at)
    }
}

fn meaning(lockstep: &mut Lockstep<Later>, samples: &[Meaning]) -> Option<Meaning> {
    let (mut functions, mut continuations, mut scopes) = (Vec::new(), Vec::new(), Vec::new());
    for sample in samples {
        match sample {
            Meaning::PFunction(function) => functions.push(function),
            Meaning::PContinuation(waiting) => continuations.push(waiting),
            Meaning::O(scope) => scopes.push(scope),
            Meaning::PCaptured(_)
            | Meaning::PAbstract(_)
            | Meaning::PException(_)
            | Meaning::Cell(_)
            | Meaning::Field(_)
            | Meaning::Skipped => return None,
        }
    }
    if functions.len() == samples.len() {
        Some(Meaning::PFunction(lockstep.value(&functions)))
    } else if continuations.len() == samples.len() {
        Some(Meaning::PContinuation(
            lockstep.continuation(&continuations),
        ))
    } else if scopes.len() == samples.len() {
        scope(lockstep, &scopes).map(Meaning::O)
    } else {
        None
    }
}

/// What O may use in a later round. Of a view that grows, it has the oldest and the newest names.
pub fn scope(lockstep: &mut Lockstep<Later>, samples: &[&Scope]) -> Option<Scope> {
    let tops: Option<Vec<_>> = samples.iter().map(|sample| sample.top).collect();
    let top = match tops {
        Some(tops) => Some(lockstep.name(&tops)),
        None => samples.last()?.top,
    };
    let is_lasting = |name: &&Name| samples.iter().all(|sample| sample.view.contains(*name));
    let lasting = samples.first()?.view.iter().filter(is_lasting);
    let mut view: imbl::OrdSet<Name> = lasting.copied().collect();
    let numbers = &*lockstep.places.world.numbers;
    let in_order = |sample: &&Scope| {
        let mut names = Vec::from_iter(sample.view.iter().copied());
        names.sort_by_key(|&name| numbers.of(name));
        names
    };
    let mut views = Vec::from_iter(samples.iter().map(in_order));
    while let Some(newest) = views.iter_mut().map(Vec::pop).collect::<Option<Vec<_>>>()
        && let Some(name) = lockstep.places.name(&newest)
    {
        view.insert(name);
    }
    Some(Scope { view, top })
}
