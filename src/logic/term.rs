//! Terms, with numbers kept in polynomial normal form.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};
use std::rc::Rc;

use dashu_int::IBig;
use dashu_int::ops::{Abs, DivEuclid, DivRemEuclid, Gcd, RemEuclid};

use super::model::is_huge;
use super::{Atom, Node};
use crate::limits::count_reads;

/// A product is left unexpanded past these, so that repeated squaring stays small.
const MOST_MONOMIALS: usize = 256;
const HIGHEST_DEGREE: usize = 12;

/// A constant plus a linear combination of atoms, or one atom of a datatype.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term {
    /// Sorted by atom, with no zero coefficient. Constants, the common case, allocate nothing.
    parts: Option<Rc<[(Atom, IBig)]>>,
    offset: IBig,
}

pub fn abs(n: &IBig) -> IBig {
    n.clone().abs()
}

pub fn gcd(a: &IBig, b: &IBig) -> IBig {
    if a.is_zero() { abs(b) } else { a.gcd(b).into() }
}

impl Term {
    pub fn new(offset: IBig, mut parts: Vec<(Atom, IBig)>) -> Self {
        parts.sort_by_key(|part| part.0);
        parts.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 += &next.1;
            }
            same
        });
        parts.retain(|part| !part.1.is_zero());
        Self {
            parts: (!parts.is_empty()).then(|| parts.into()),
            offset,
        }
    }

    pub fn parts(&self) -> &[(Atom, IBig)] {
        let parts = self.parts.as_deref().unwrap_or_default();
        count_reads(1 + parts.len());
        parts
    }

    pub fn offset(&self) -> &IBig {
        &self.offset
    }

    pub fn with_offset(&self, offset: IBig) -> Self {
        Self {
            parts: self.parts.clone(),
            offset,
        }
    }

    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.parts().iter().map(|part| part.0)
    }

    /// The variables at any depth, sorted.
    pub fn vars(&self) -> Vec<Atom> {
        let mut vars = Vec::new();
        for atom in self.atoms() {
            vars.extend_from_slice(&atom.vars());
        }
        vars.sort_unstable();
        vars.dedup();
        vars
    }

    pub fn as_constant(&self) -> Option<&IBig> {
        self.parts.is_none().then_some(&self.offset)
    }

    /// The atom, if the term is just that.
    pub fn as_atom(&self) -> Option<Atom> {
        match self.parts() {
            [(atom, k)] if k.is_one() && self.offset.is_zero() => Some(*atom),
            _ => None,
        }
    }

    pub fn as_var(&self) -> Option<Atom> {
        self.as_atom().filter(|atom| atom.is_var())
    }

    pub fn coefficient(&self, atom: Atom) -> Option<&IBig> {
        let at = self
            .parts()
            .binary_search_by_key(&atom, |part| part.0)
            .ok()?;
        Some(&self.parts()[at].1)
    }

    /// The greatest common divisor of the coefficients.
    pub fn content(&self) -> IBig {
        let mut content = IBig::ZERO;
        for (_, k) in self.parts() {
            content = gcd(&content, k);
            if content.is_one() {
                break;
            }
        }
        content
    }

    pub fn scale(&self, factor: &IBig) -> Self {
        if factor.is_one() {
            return self.clone();
        }
        Self::default().plus(factor, self)
    }

    /// Divides by a positive divisor of the coefficients, rounding the constant down.
    pub fn shrink(&self, divisor: &IBig) -> Self {
        if divisor.is_one() {
            return self.clone();
        }
        let parts = self.parts().iter().map(|(atom, k)| (*atom, k / divisor));
        Self::new((&self.offset).div_euclid(divisor), parts.collect())
    }

    /// `self + factor * other`.
    pub fn plus(&self, factor: &IBig, other: &Self) -> Self {
        let offset = &self.offset + factor * &other.offset;
        if other.parts.is_none() || factor.is_zero() {
            return self.with_offset(offset);
        }
        let (mine, theirs) = (self.parts(), other.parts());
        let mut parts = Vec::with_capacity(mine.len() + theirs.len());
        let mut i = 0;
        for (atom, k) in theirs {
            let mut k = factor * k;
            while let Some(part) = mine.get(i) {
                match part.0.cmp(atom) {
                    Ordering::Less => parts.push(part.clone()),
                    Ordering::Equal => k += &part.1,
                    Ordering::Greater => break,
                }
                i += 1;
            }
            if !k.is_zero() {
                parts.push((*atom, k));
            }
        }
        parts.extend_from_slice(&mine[i..]);
        Self {
            parts: (!parts.is_empty()).then(|| parts.into()),
            offset,
        }
    }

    /// Solves `self = 0` for its greatest variable that stands alone with coefficient ±1.
    pub fn solve(&self) -> Option<(Atom, Self)> {
        self.parts()
            .iter()
            .rev()
            .find_map(|(var, _)| Some((*var, self.solve_for(*var)?)))
    }

    /// Solves `self = 0` for a variable that stands alone with coefficient ±1.
    pub fn solve_for(&self, var: Atom) -> Option<Self> {
        let k = self
            .coefficient(var)
            .filter(|k| abs(k).is_one() && var.is_var())?;
        let alone = self
            .atoms()
            .all(|atom| atom <= var || !atom.vars().contains(&var));
        alone.then(|| Self::from(var).plus(&-k, self))
    }

    /// Euclidean division. The divisor must not be zero wherever the result is used.
    pub fn div(&self, divisor: &Self) -> Self {
        let Some(k) = divisor.as_constant().filter(|k| !k.is_zero()) else {
            return Atom::new(Node::Div(self.clone(), divisor.clone())).into();
        };
        let (mut quotient, rest) = self.split_multiples(&abs(k));
        if let Some(inner) = rest.with_offset(IBig::ZERO).as_atom()
            && let Node::Div(dividend, first) = &*inner.node()
            && let Some(j) = first.as_constant().filter(|j| **j > IBig::ZERO)
        {
            // Two divisions by positive constants make one.
            quotient = &quotient + &dividend.plus(&rest.offset, first).div(&(j * abs(k)).into());
        } else if rest.parts.is_some() {
            quotient = &quotient + &Atom::new(Node::Div(rest, abs(k).into())).into();
        }
        quotient.scale(&k.signum())
    }

    /// The Euclidean remainder. The divisor must not be zero wherever the result is used.
    pub fn modulo(&self, divisor: &Self) -> Self {
        let Some(k) = divisor.as_constant().filter(|k| !k.is_zero()) else {
            return Atom::new(Node::Mod(self.clone(), divisor.clone())).into();
        };
        let (_, rest) = self.split_multiples(&abs(k));
        if rest.parts.is_none() {
            return rest;
        }
        Atom::new(Node::Mod(rest, abs(k).into())).into()
    }

    /// Writes the term as `k * quotient + rest`, moving out whole multiples of a positive `k`.
    fn split_multiples(&self, k: &IBig) -> (Self, Self) {
        let (multiples, rest): (Vec<_>, Vec<_>) = self
            .parts()
            .iter()
            .cloned()
            .partition(|part| (&part.1).rem_euclid(k).is_zero());
        let (quotient, remainder) = (&self.offset).div_rem_euclid(k);
        let multiples = Self::new(IBig::ZERO, multiples).shrink(k);
        (
            multiples.with_offset(quotient),
            Self::new(remainder.into(), rest),
        )
    }

    /// Whether one of its integers is too long to keep multiplying.
    pub fn is_huge(&self) -> bool {
        is_huge(&self.offset) || self.parts().iter().any(|part| is_huge(&part.1))
    }

    /// The most factors in any of its products.
    pub fn degree(&self) -> usize {
        self.atoms()
            .map(|atom| factors(atom).len())
            .max()
            .unwrap_or(0)
    }

    fn grouped(&self) -> Self {
        Atom::new(Node::Group(self.clone())).into()
    }
}

fn factors(atom: Atom) -> Vec<Atom> {
    match &*atom.node() {
        Node::Product(factors) => factors.to_vec(),
        _ => vec![atom],
    }
}

impl Mul for &Term {
    type Output = Term;

    fn mul(self, other: Self) -> Term {
        if let Some(k) = self.as_constant() {
            return other.scale(k);
        }
        if let Some(k) = other.as_constant() {
            return self.scale(k);
        }
        if self.parts().len() * other.parts().len() > MOST_MONOMIALS
            || self.degree() + other.degree() > HIGHEST_DEGREE
        {
            return &self.grouped() * &other.grouped();
        }
        let mut parts = Vec::new();
        for (a, j) in self.parts() {
            for (b, k) in other.parts() {
                let mut all = [factors(*a), factors(*b)].concat();
                all.sort_unstable();
                parts.push((Atom::new(Node::Product(all.into())), j * k));
            }
        }
        Term::new(IBig::ZERO, parts)
            .plus(&self.offset, other)
            .plus(&other.offset, &self.with_offset(IBig::ZERO))
    }
}

impl Add for &Term {
    type Output = Term;

    fn add(self, other: Self) -> Term {
        other.plus(&IBig::ONE, self)
    }
}

impl Sub for &Term {
    type Output = Term;

    fn sub(self, other: Self) -> Term {
        self.plus(&IBig::NEG_ONE, other)
    }
}

impl Neg for &Term {
    type Output = Term;

    fn neg(self) -> Term {
        self.scale(&IBig::NEG_ONE)
    }
}

impl From<IBig> for Term {
    fn from(offset: IBig) -> Self {
        Self {
            parts: None,
            offset,
        }
    }
}

impl From<i64> for Term {
    fn from(n: i64) -> Self {
        IBig::from(n).into()
    }
}

impl From<Atom> for Term {
    fn from(atom: Atom) -> Self {
        Self {
            parts: Some(Rc::new([(atom, IBig::ONE)])),
            offset: IBig::ZERO,
        }
    }
}
