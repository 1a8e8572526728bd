//! Evaluates conditions along a ray: one variable moves in equal strides, and the others stand.
//!
//! Each atom is a polynomial in the number of strides, from the start of the ray up to some end.
//! So one evaluation settles a whole stretch, however long.

use std::rc::Rc;

use dashu_int::IBig;
use dashu_int::ops::DivEuclid;

use super::polynomial::{End, Polynomial, earlier};
use crate::limits::{Budget, Interrupted, count_reads};
use crate::logic::{Atom, Cond, Node, Sort, Term, atoms_of};

/// A product of a higher degree is evaluated one point at a time.
const HIGHEST_DEGREE: usize = 16;
/// A division with a longer period is followed one quotient at a time.
const LONGEST_PERIOD: usize = 4_096;
const READS_PER_ATOM: usize = 6;

/// Why an atom has no polynomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    /// It would have one on a ray that takes this many strides at a time.
    Period(usize),
    /// At the start of the ray it divides by zero, or is huge.
    NoValue,
    Interrupted,
}

impl From<Interrupted> for Obstacle {
    fn from(_: Interrupted) -> Self {
        Self::Interrupted
    }
}

/// What something is from the start of a ray, and how far.
pub type Stretch<T> = Result<(T, End), Obstacle>;

/// A conjunction over integers and booleans.
pub struct Circuit {
    conds: Vec<Cond>,
    /// Inner ones first.
    pub atoms: Vec<(Atom, Rc<Node>)>,
    pub vars: Vec<Atom>,
}

impl Circuit {
    /// `None` if the conditions speak of anything but numbers.
    pub fn new(conds: &[Cond]) -> Option<Self> {
        let mut vars = atoms_of(conds.iter().map(|cond| cond.atom()));
        let atoms = Vec::from_iter(vars.iter().map(|&atom| (atom, atom.node())));
        vars.retain(|atom| atom.is_var());
        let is_arithmetic = atoms.iter().all(|(_, node)| match **node {
            Node::Var(_, sort) => matches!(sort, Sort::Int | Sort::Bool),
            Node::Apply(..) => false,
            _ => true,
        });
        is_arithmetic.then(|| Self {
            conds: conds.to_vec(),
            atoms,
            vars,
        })
    }

    /// Whether the conditions hold at `start`, and for how many strides of one variable that stays so.
    pub fn truth(
        &self,
        start: &[IBig],
        moving: usize,
        stride: &IBig,
        budget: &Budget,
    ) -> Stretch<bool> {
        let mut values = Values {
            known: Vec::with_capacity(self.atoms.len()),
            budget,
        };
        let mut vars = start.iter().enumerate().map(|(at, value)| {
            let slope = (at == moving).then(|| stride.clone());
            Polynomial::new([value.clone()].into_iter().chain(slope).collect())
        });
        for (atom, node) in &self.atoms {
            count_reads(READS_PER_ATOM);
            budget.check()?;
            let value = match **node {
                Node::Var(..) => Ok((vars.next().unwrap_or_default(), None)),
                _ => values.node(node),
            };
            values.known.push((*atom, value));
        }
        values.all(&self.conds)
    }
}

struct Values<'a> {
    known: Vec<(Atom, Stretch<Polynomial>)>,
    budget: &'a Budget,
}

impl Values<'_> {
    fn atom(&self, atom: Atom) -> Result<&(Polynomial, End), Obstacle> {
        let at = self.known.partition_point(|known| known.0 < atom);
        self.known[at].1.as_ref().map_err(|obstacle| *obstacle)
    }

    fn term(&self, term: &Term) -> Stretch<Polynomial> {
        let (mut sum, mut end) = (Polynomial::from(term.offset().clone()), None);
        for (atom, k) in term.parts() {
            let (part, own) = self.atom(*atom)?;
            (sum, end) = (sum.plus(k, part), earlier(end, own.clone()));
        }
        Ok((sum, end))
    }

    /// A false condition settles the conjunction as far as it goes, whatever the others are.
    fn all(&self, conds: &[Cond]) -> Stretch<bool> {
        let (mut holds_to, mut fails_to, mut obstacles) = (None, Vec::new(), Vec::new());
        for cond in conds {
            match self.atom(cond.atom()) {
                Ok((value, end)) if value.at_zero().is_zero() == cond.is_negated() => {
                    holds_to = earlier(holds_to, end.clone());
                }
                Ok((_, None)) => return Ok((false, None)),
                Ok((_, Some(end))) => fails_to.push(end),
                Err(obstacle) => obstacles.push(obstacle),
            }
        }
        match (fails_to.into_iter().max(), obstacles.into_iter().min()) {
            (Some(end), _) => Ok((false, Some(end.clone()))),
            (None, Some(obstacle)) => Err(obstacle),
            (None, None) => Ok((true, holds_to)),
        }
    }

    fn node(&self, node: &Node) -> Stretch<Polynomial> {
        let number = |(truth, end): (bool, End)| (IBig::from(truth).into(), end);
        match node {
            Node::True => Ok(number((true, None))),
            Node::And(conds) => self.all(conds).map(number),
            Node::AtLeast(form, bound) => {
                let (row, end) = self.term(&form.with_offset(-bound))?;
                let (holds, own) = row.sign(self.budget)?;
                Ok(number((holds, earlier(end, own))))
            }
            Node::Equals(form, value) => {
                let (difference, end) = self.term(&form.with_offset(-value))?;
                let (is_zero, own) = self.is_zero(&difference)?;
                Ok(number((is_zero, earlier(end, own))))
            }
            Node::Product(factors) => self.product(factors),
            Node::Group(term) => self.term(term),
            Node::Div(a, b) | Node::Mod(a, b) => {
                let ((dividend, first), (divisor, second)) = (self.term(a)?, self.term(b)?);
                let (quotient, own) = self.quotient(&dividend, &divisor)?;
                let value = match node {
                    Node::Div(..) => quotient,
                    _ => dividend.plus(&IBig::NEG_ONE, &quotient.times(&divisor)),
                };
                Ok((value, earlier(earlier(first, second), own)))
            }
            Node::Var(..) | Node::Apply(..) => Err(Obstacle::NoValue),
        }
    }

    fn is_zero(&self, value: &Polynomial) -> Stretch<bool> {
        let sign = value.at_zero().signum();
        if sign.is_zero() {
            return Ok((true, (value.degree() > 0).then_some(IBig::ZERO)));
        }
        let margin = Polynomial::from(IBig::NEG_ONE).plus(&sign, value);
        Ok((false, margin.sign(self.budget)?.1))
    }

    fn product(&self, factors: &[Atom]) -> Stretch<Polynomial> {
        let (mut product, mut end) = (Polynomial::from(IBig::ONE), None);
        for &factor in factors {
            let (factor, own) = self.atom(factor)?;
            (product, end) = (product.times(factor), earlier(end, own.clone()));
            if product.degree() > HIGHEST_DEGREE {
                (product, end) = (product.at_zero().into(), Some(IBig::ZERO));
            }
            if product.is_huge() {
                return Err(Obstacle::NoValue);
            }
        }
        Ok((product, end))
    }

    fn quotient(&self, dividend: &Polynomial, divisor: &Polynomial) -> Stretch<Polynomial> {
        let k = divisor.at_zero();
        if k.is_zero() {
            return Err(Obstacle::NoValue);
        }
        if divisor.degree() == 0 {
            match usize::try_from(dividend.period(&k)) {
                Ok(1) => return Ok((dividend.quotient(&k), None)),
                Ok(period @ ..=LONGEST_PERIOD) => return Err(Obstacle::Period(period)),
                _ => {}
            }
        }
        // The first quotient stays right while what it leaves is a remainder.
        let quotient = dividend.at_zero().div_euclid(&k);
        let remainder = dividend.clone().plus(&-&quotient, divisor);
        let room = Polynomial::from(IBig::NEG_ONE)
            .plus(&k.signum(), divisor)
            .plus(&IBig::NEG_ONE, &remainder);
        let end = earlier(remainder.sign(self.budget)?.1, room.sign(self.budget)?.1);
        Ok((quotient.into(), end))
    }
}
