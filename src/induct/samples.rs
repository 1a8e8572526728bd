//! Random values for variables, on which conjectures are tested before any is attempted.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use crate::logic::{Atom, Cond, Constructor, Model, Sort, Term};

/// Enough for a polynomial of degree four in four variables, on a third of the points.
const POINTS: usize = 240;
/// A quick test takes this many for each condition, up to three.
const FIRST_POINTS: usize = 32;
/// The scale of each point in turn. Small ones make equal values likely, and large ones tell
/// functions apart.
const SCALES: [usize; 8] = [3, 2, 4, 1, 7, 3, 9, 5];
/// Functions on unary numbers grow fast, so data stays within this many constructors.
const LARGEST_DATA: usize = 5;

/// Some points, each with a value for every variable.
pub struct Samples {
    points: Vec<Model>,
    /// The variables that have their values. Any other gets random ones when it is first met.
    valued: FxHashSet<Atom>,
    random: Rng,
}

impl Default for Samples {
    fn default() -> Self {
        Self::of(vec![Model::default(); POINTS], &[])
    }
}

impl Samples {
    /// Points that give values to these variables.
    pub fn of(points: Vec<Model>, vars: &[Atom]) -> Self {
        Self {
            points,
            valued: vars.iter().copied().collect(),
            random: Rng::with_seed(1),
        }
    }

    fn cover(&mut self, vars: &[Atom]) {
        for &var in vars.iter().filter(|&&var| self.valued.insert(var)) {
            for (point, &scale) in self.points.iter_mut().zip(SCALES.iter().cycle()) {
                point.extend([(var, random_value(&mut self.random, var.sort(), scale))]);
            }
        }
    }

    /// The term's value at each of these points, where it can be worked out.
    pub fn column(&mut self, term: &Term, points: &[usize]) -> Vec<Option<Term>> {
        self.cover(&term.vars());
        points
            .iter()
            .map(|&at| self.points[at].remember(term))
            .collect()
    }

    /// The points at which the term's value can be worked out.
    pub fn evaluating(&mut self, term: &Term) -> impl Iterator<Item = usize> {
        self.cover(&term.vars());
        let points = self.points.iter_mut().enumerate();
        points.filter_map(|(at, point)| point.remember(term).map(|_| at))
    }

    /// The points at which all the conditions hold.
    pub fn satisfying(&mut self, conds: &[Cond]) -> impl Iterator<Item = usize> {
        self.satisfying_among(conds, usize::MAX)
    }

    fn satisfying_among(&mut self, conds: &[Cond], first: usize) -> impl Iterator<Item = usize> {
        conds.iter().for_each(|cond| self.cover(&cond.vars()));
        let atoms = Vec::from_iter(
            conds
                .iter()
                .map(|cond| (Term::from(cond.atom()), cond.is_negated())),
        );
        let fits = move |(at, point): (usize, &mut Model)| {
            let holds = |(atom, negated): &(Term, bool)| {
                point
                    .remember(atom)
                    .is_some_and(|truth| truth.offset().is_zero() == *negated)
            };
            atoms.iter().all(holds).then_some(at)
        };
        self.points
            .iter_mut()
            .take(first)
            .enumerate()
            .filter_map(fits)
    }

    /// Whether the conditions hold together at none of the points.
    pub fn never(&mut self, conds: &[Cond]) -> bool {
        self.satisfying(conds).next().is_none()
    }

    /// A quicker and weaker test than [`Self::never`], for guesses on the way to a conjecture.
    pub fn seldom(&mut self, conds: &[Cond]) -> bool {
        self.satisfying_among(conds, FIRST_POINTS * conds.len().min(3))
            .next()
            .is_none()
    }
}

/// A constant of the sort. Integers lean to the side that counts go to.
pub fn random_value(random: &mut Rng, sort: Sort, scale: usize) -> Term {
    match sort {
        Sort::Int => random.i64(-(scale as i64 + 1) / 3..=scale as i64).into(),
        Sort::Bool | Sort::Name | Sort::Named(_) => random.i64(0..=1).into(),
        Sort::Data(_) => {
            let size = random.usize(..=scale.min(LARGEST_DATA));
            random_data(random, sort, size, scale)
        }
    }
}

/// Data with about `size` constructors that can hold its type again.
fn random_data(random: &mut Rng, sort: Sort, size: usize, scale: usize) -> Term {
    let Some(datatype) = sort.datatype() else {
        return random_value(random, sort, scale);
    };
    let fits = |built: &Constructor| built.is_recursive() == (size > 0 && datatype.is_recursive());
    let choice = random.choice(Vec::from_iter(datatype.constructors().filter(fits)));
    let built = choice.unwrap_or(datatype.least_constructor());
    let sorts = built.fields();
    let mut sharing = sorts
        .iter()
        .filter(|&&field| datatype.recurs_in(field))
        .count();
    let mut left = size.saturating_sub(1);
    let field = |&field: &Sort| {
        if !datatype.recurs_in(field) {
            // Data inside data is smaller, or lists of lists would be too large to run on.
            let scale = if field.is_recursive() {
                scale.div_ceil(2)
            } else {
                scale
            };
            return random_value(random, field, scale);
        }
        sharing -= 1;
        let own = if sharing == 0 {
            left
        } else {
            random.usize(..=left)
        };
        left -= own;
        random_data(random, field, own, scale)
    };
    built.apply(&Vec::from_iter(sorts.iter().map(field)))
}
