//! Finds a term as a linear combination of others, from their values at many points.
//!
//! It works modulo a prime, which keeps the numbers short. The result is a guess like any other.

use dashu_int::IBig;
use dashu_int::ops::RemEuclid;
use indexmap::IndexSet;

use super::samples::Samples;
use crate::limits::count_reads;
use crate::logic::{Cond, Term, gcd};

const PRIME: u64 = (1 << 31) - 1;
/// A coefficient must be a fraction of numbers below this. Most residues are not, so a fit that is
/// an accident of the points fails here.
const LARGEST: i64 = 1 << 10;
const HIGHEST_DEGREE: usize = 4;

/// The products of the terms, from the lowest degree up.
pub fn monomials(factors: &[Term]) -> Vec<Term> {
    let mut all = IndexSet::from([Term::from(1)]);
    for _ in 0..HIGHEST_DEGREE {
        let times_each = |lower: &Term| Vec::from_iter(factors.iter().map(|factor| lower * factor));
        all.extend(Vec::from_iter(all.iter().flat_map(times_each)));
    }
    all.into_iter().collect()
}

fn times(a: u64, b: u64) -> u64 {
    a * b % PRIME
}

fn inverse(a: u64) -> u64 {
    let bits = (0..31).rev().map(|at| (PRIME - 2) >> at & 1 == 1);
    bits.fold(1, |power, bit| {
        times(times(power, power), if bit { a } else { 1 })
    })
}

/// The small fraction with this residue, as its numerator and denominator.
fn fraction(residue: u64) -> Option<(i64, i64)> {
    let (mut old, mut new) = ((PRIME as i64, 0), (residue as i64, 1));
    while new.0 >= LARGEST {
        let quotient = old.0 / new.0;
        (old, new) = (new, (old.0 - quotient * new.0, old.1 - quotient * new.1));
    }
    (new.1.abs() < LARGEST).then_some(new)
}

/// The values at each point, and then how much of each feature went into them.
struct Row(Vec<u64>);

impl Row {
    /// Subtracts the multiple of a row, whose entry at `pivot` is 1, that clears that entry.
    fn reduce(&mut self, (pivot, by): &(usize, Self)) {
        let factor = (PRIME - self.0[*pivot]) % PRIME;
        if factor != 0 {
            count_reads(self.0.len() / 4);
            for (own, other) in self.0.iter_mut().zip(&by.0) {
                *own = (*own + factor * other) % PRIME;
            }
        }
    }
}

/// An equation between the target and as early features as will do, that holds at the points.
pub fn fit(
    samples: &mut Samples,
    points: &[usize],
    target: &Term,
    features: &[Term],
) -> Option<Cond> {
    let mut row = |term: &Term| {
        let residue =
            |value: Option<Term>| u64::try_from(value?.offset().rem_euclid(IBig::from(PRIME))).ok();
        let mut row: Vec<u64> = samples
            .column(term, points)
            .into_iter()
            .map(residue)
            .collect::<Option<_>>()?;
        row.resize(points.len() + features.len(), 0);
        Some(Row(row))
    };
    let pivot = |row: &Row| row.0[..points.len()].iter().position(|&entry| entry != 0);
    let (mut rest, mut basis) = (row(target)?, Vec::new());
    for (number, feature) in features.iter().enumerate() {
        if pivot(&rest).is_none() {
            break;
        }
        let Some(mut new) = row(feature) else {
            continue;
        };
        new.0[points.len() + number] = 1;
        basis.iter().for_each(|old| new.reduce(old));
        if let Some(at) = pivot(&new) {
            let scale = inverse(new.0[at]);
            new.0
                .iter_mut()
                .for_each(|entry| *entry = times(*entry, scale));
            let new = (at, new);
            rest.reduce(&new);
            basis.push(new);
        }
    }
    if pivot(&rest).is_some() || basis.len() == points.len() {
        return None;
    }
    let (mut zero, mut scale) = (target.clone(), IBig::ONE);
    for (feature, &residue) in features.iter().zip(&rest.0[points.len()..]) {
        let (above, below) = fraction(residue)?;
        let more = IBig::from(below) / gcd(&scale, &below.into());
        scale *= &more;
        zero = zero.scale(&more).plus(&(&scale / below * above), feature);
    }
    Some(Cond::zero(&zero))
}
