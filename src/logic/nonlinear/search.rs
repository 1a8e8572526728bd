//! The lightest model: goes through the values of all variables but one, and solves for that one.
//!
//! Every point of the domains is in a part that is waiting, or in a stretch that was evaluated. No
//! point of a part is lighter than its first, so the lightest part bounds all that is left.

use std::collections::BTreeMap;
use std::iter::zip;

use dashu_int::IBig;

use super::circuit::{Circuit, Obstacle};
use super::domains::{Domain, domains};
use super::polynomial::{End, earlier};
use super::rewrite::without_quotients;
use crate::limits::{Budget, count_reads};
use crate::logic::{Atom, Cond, Model, Sort, abs};

/// A ray is followed for this many stretches before it waits again. Most have no more.
const STRETCHES_AT_ONCE: usize = 4;
const READS_PER_PART: usize = 24;

/// What is known of the least sum of |n| over the integer variables.
#[derive(Clone, Debug)]
pub struct Lightest {
    /// No model weighs less. `None` if there is no model.
    pub bound: Option<IBig>,
    /// The lightest model found, with its weight.
    pub found: Option<(IBig, Model)>,
}

/// When a search has done enough.
#[derive(Clone, Copy)]
pub enum Goal<'a> {
    AnyModel,
    /// The lightest model, unless it weighs at least this much.
    Below(Option<&'a IBig>),
}

/// Points that are still to be tried, given the first of them.
enum Part {
    /// The solved variable takes any value, and the others from this one on move away from zero.
    Cone(usize),
    /// The solved variable takes up to so many strides away from zero.
    Ray(IBig, End),
}

pub struct Search {
    conds: Vec<Cond>,
    circuit: Circuit,
    domains: Vec<Domain>,
    /// Whether each variable counts towards the weight.
    weighs: Vec<bool>,
    /// The variable with the most values.
    solved: usize,
    /// By weight, and then in order of arrival.
    waiting: BTreeMap<(IBig, usize), (Vec<IBig>, Part)>,
    arrivals: usize,
    found: Option<(IBig, Model)>,
    /// The least weight of a point that could not be evaluated.
    doubt: Option<IBig>,
}

impl Search {
    /// `None` if the conditions have no variable, or speak of anything but numbers.
    pub fn new(conds: &[Cond]) -> Option<Self> {
        let plain = without_quotients(conds);
        let circuit = Circuit::new(&plain)?;
        let domains = domains(&circuit, &plain);
        let solved = (0..domains.len()).max_by_key(|&at| {
            let Domain { low, high } = &domains[at];
            let open_ends = u8::from(low.is_none()) + u8::from(high.is_none());
            (open_ends, domains[at].size())
        })?;
        let is_integer = |var: &Atom| var.sort() == Sort::Int;
        Some(Self {
            conds: conds.to_vec(),
            weighs: circuit.vars.iter().map(is_integer).collect(),
            circuit,
            domains,
            solved,
            waiting: BTreeMap::new(),
            arrivals: 0,
            found: None,
            doubt: None,
        })
    }

    pub fn variables(&self) -> usize {
        self.domains.len()
    }

    /// How many times it has to solve for the last variable, if that is finitely often.
    pub fn lines(&self) -> Option<IBig> {
        let mut sizes = Vec::from_iter(self.domains.iter().map(Domain::size));
        if sizes.contains(&Some(IBig::ZERO)) {
            return Some(IBig::ZERO);
        }
        sizes.remove(self.solved);
        sizes.into_iter().product()
    }

    pub fn run(mut self, goal: Goal, budget: &Budget) -> Lightest {
        let first = Vec::from_iter(self.domains.iter().map(Domain::nearest_zero));
        if zip(&self.domains, &first).all(|(domain, n)| domain.contains(n)) {
            self.push(first, Part::Cone(0));
        }
        while let Some(next) = self.waiting.first_entry() {
            let (weight, best) = (&next.key().0, self.found.as_ref().map(|found| &found.0));
            let is_enough = match goal {
                Goal::AnyModel => best.is_some(),
                Goal::Below(ceiling) => best.into_iter().chain(ceiling).any(|most| most <= weight),
            };
            if is_enough || budget.check().is_err() {
                break;
            }
            match next.remove() {
                (point, Part::Cone(from)) => self.open(&point, from),
                (point, Part::Ray(stride, last)) => self.follow(point, stride, last, budget),
            }
        }
        let untried = self.waiting.into_keys().next().map(|key| key.0);
        let best = self.found.as_ref().map(|found| found.0.clone());
        Lightest {
            bound: earlier(earlier(untried, best), self.doubt),
            found: self.found,
        }
    }

    fn weight(&self, point: &[IBig]) -> IBig {
        let integers = zip(point, &self.weighs).filter(|(_, weighs)| **weighs);
        integers.map(|(n, _)| abs(n)).sum()
    }

    fn push(&mut self, point: Vec<IBig>, part: Part) {
        count_reads(READS_PER_PART + point.len());
        self.arrivals += 1;
        let key = (self.weight(&point), self.arrivals);
        self.waiting.insert(key, (point, part));
    }

    /// The point with one variable moved, if that is in its domain and away from zero.
    fn step(&self, point: &[IBig], at: usize, step: &IBig) -> Option<Vec<IBig>> {
        let moved = &point[at] + step;
        (self.domains[at].contains(&moved) && abs(&moved) > abs(&point[at]))
            .then(|| [&point[..at], &[moved], &point[at + 1..]].concat())
    }

    /// Divides a cone into the line through its first point, and smaller cones.
    fn open(&mut self, point: &[IBig], from: usize) {
        let Domain { low, high } = self.domains[self.solved].clone();
        let start = &point[self.solved];
        let upwards = high.map(|high| high - start);
        self.push(point.to_vec(), Part::Ray(IBig::ONE, upwards));
        if let Some(below) = self.step(point, self.solved, &IBig::NEG_ONE) {
            let downwards = low.map(|low| &below[self.solved] - low);
            self.push(below, Part::Ray(IBig::NEG_ONE, downwards));
        }
        for at in from..point.len() {
            for step in [IBig::ONE, IBig::NEG_ONE] {
                if at != self.solved
                    && let Some(next) = self.step(point, at, &step)
                {
                    self.push(next, Part::Cone(at));
                }
            }
        }
    }

    /// Goes along a ray, up to its first model.
    fn follow(&mut self, mut point: Vec<IBig>, stride: IBig, mut last: End, budget: &Budget) {
        for _ in 0..STRETCHES_AT_ONCE {
            let is_point = last == Some(IBig::ZERO);
            let slope = if is_point { &IBig::ZERO } else { &stride };
            let end = match self.circuit.truth(&point, self.solved, slope, budget) {
                Ok((false, None)) => return,
                Ok((false, Some(end))) => end,
                Ok((true, _)) => return self.accept(&point),
                Err(Obstacle::Period(period)) => return self.split(point, &stride, &last, period),
                Err(Obstacle::NoValue) => {
                    self.doubt = earlier(self.doubt.take(), Some(self.weight(&point)));
                    IBig::ZERO
                }
                Err(Obstacle::Interrupted) => break,
            };
            let strides = end + IBig::ONE;
            last = last.map(|last| last - &strides);
            if last.as_ref().is_some_and(|last| *last < IBig::ZERO) {
                return;
            }
            point[self.solved] += strides * &stride;
        }
        self.push(point, Part::Ray(stride, last));
    }

    /// Divides a ray into one for each residue.
    fn split(&mut self, mut point: Vec<IBig>, stride: &IBig, last: &End, period: usize) {
        let residues = (0..period).map(IBig::from);
        for residue in residues.take_while(|n| last.as_ref().is_none_or(|last| n <= last)) {
            let own = last.as_ref().map(|last| (last - residue) / period);
            self.push(point.clone(), Part::Ray(stride * period, own));
            point[self.solved] += stride;
        }
    }

    fn accept(&mut self, point: &[IBig]) {
        let weight = self.weight(point);
        if self.found.as_ref().is_some_and(|found| found.0 <= weight) {
            return;
        }
        let values = point.iter().map(|n| n.clone().into());
        let model = Model::from_iter(zip(self.circuit.vars.iter().copied(), values));
        if model.satisfies(&self.conds) {
            self.found = Some((weight, model));
        } else {
            self.doubt = earlier(self.doubt.take(), Some(weight));
        }
    }
}
