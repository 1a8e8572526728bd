//! Polynomials in one variable, and how far from zero they keep their sign.

use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivEuclid};

use crate::limits::{Budget, Interrupted, count_reads};
use crate::logic::model::is_huge;
use crate::logic::{abs, gcd};

/// The last of the points 0, 1, 2, ... at which something holds. `None` if it holds for ever.
pub type End = Option<IBig>;

/// What it costs to allocate a polynomial, or to go through one.
const READS_PER_USE: usize = 4;

pub fn earlier(a: End, b: End) -> End {
    a.into_iter().chain(b).min()
}

/// Coefficients from the constant up. The last is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial(Vec<IBig>);

impl From<IBig> for Polynomial {
    fn from(constant: IBig) -> Self {
        Self::new(vec![constant])
    }
}

/// The product, counted as the work that it takes.
fn times(a: &IBig, b: &IBig) -> IBig {
    let size = |n: &IBig| 1 + n.bit_len() / 256;
    count_reads(2 * size(a) * size(b));
    a * b
}

impl Polynomial {
    pub fn new(mut coefficients: Vec<IBig>) -> Self {
        count_reads(READS_PER_USE);
        while coefficients.last().is_some_and(IBig::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn is_huge(&self) -> bool {
        self.0.iter().any(is_huge)
    }

    pub fn at_zero(&self) -> IBig {
        self.0.first().cloned().unwrap_or_default()
    }

    fn at(&self, point: &IBig) -> IBig {
        let downwards = self.0.iter().rev();
        downwards.fold(IBig::ZERO, |sum, k| times(&sum, point) + k)
    }

    /// `self + factor * other`.
    pub fn plus(mut self, factor: &IBig, other: &Self) -> Self {
        self.0.resize(self.0.len().max(other.0.len()), IBig::ZERO);
        for (mine, theirs) in self.0.iter_mut().zip(&other.0) {
            *mine += times(factor, theirs);
        }
        Self::new(self.0)
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = vec![IBig::ZERO; self.degree() + other.degree() + 1];
        for (i, a) in self.0.iter().enumerate() {
            for (j, b) in other.0.iter().enumerate() {
                product[i + j] += times(a, b);
            }
        }
        Self::new(product)
    }

    /// A stride at which the remainder by a divisor other than zero stays the same.
    pub fn period(&self, divisor: &IBig) -> IBig {
        let varying = self.0.iter().skip(1);
        abs(divisor) / varying.fold(abs(divisor), |common, k| gcd(k, &common))
    }

    /// The Euclidean quotient by a divisor whose period is 1.
    pub fn quotient(&self, divisor: &IBig) -> Self {
        Self::new(self.0.iter().map(|k| k.div_euclid(divisor)).collect())
    }

    /// `p(t + 1) - p(t)`.
    fn difference(&self) -> Self {
        let mut next = self.0.clone();
        for low in 0..self.degree() {
            for at in (low..self.degree()).rev() {
                next[at] = &next[at] + &next[at + 1];
            }
        }
        Self(next).plus(&IBig::NEG_ONE, self)
    }

    /// A point past every root, by Fujiwara's bound.
    fn past_roots(&self) -> IBig {
        let mut downwards = self.0.iter().rev().map(|k| abs(k).bit_len());
        let leading = downwards.next().unwrap_or(0);
        let bits = (downwards.zip(1..))
            .map(|(bits, gap)| (bits + 1).saturating_sub(leading).div_ceil(gap));
        IBig::ONE << (bits.max().unwrap_or(0) + 1)
    }

    /// Whether it is at least zero at 0, and how far that stays so.
    pub fn sign(&self, budget: &Budget) -> Result<(bool, End), Interrupted> {
        let holds = self.at_zero() >= IBig::ZERO;
        // No coefficient pulls the other way.
        if (self.0.iter()).all(|k| k.is_zero() || (*k > IBig::ZERO) == holds) {
            return Ok((holds, None));
        }
        let changes = self.changes(&self.past_roots(), budget)?;
        Ok((holds, changes.into_iter().next()))
    }

    /// Each `t` in `0..last`, in order, where just one of `p(t)` and `p(t + 1)` is negative.
    fn changes(&self, last: &IBig, budget: &Budget) -> Result<Vec<IBig>, Interrupted> {
        if let [constant, slope] = &self.0[..] {
            let change = if *slope > IBig::ZERO {
                (-constant - IBig::ONE).div_euclid(slope)
            } else {
                constant.div_euclid(-slope)
            };
            let is_inside = IBig::ZERO <= change && change < *last;
            return Ok(Vec::from_iter(is_inside.then_some(change)));
        }
        let mut changes = Vec::new();
        if self.degree() == 0 {
            return Ok(changes);
        }
        // Between two changes of its difference it is monotone, and so changes once at most.
        let turns = self.difference().changes(last, budget)?;
        let ends = turns.into_iter().map(|turn| turn + IBig::ONE);
        let is_negative = |point: &IBig| self.at(point) < IBig::ZERO;
        let mut start = IBig::ZERO;
        for end in ends.chain([last.clone()]) {
            let (mut low, mut high) = (std::mem::replace(&mut start, end.clone()), end);
            let at_first = is_negative(&low);
            if at_first == is_negative(&high) {
                continue;
            }
            while &high - &low > IBig::ONE {
                budget.check()?;
                let middle = (&low + &high) >> 1;
                if is_negative(&middle) == at_first {
                    low = middle;
                } else {
                    high = middle;
                }
            }
            changes.push(low);
        }
        Ok(changes)
    }
}
