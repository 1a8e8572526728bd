//! The values of each variable that are worth trying: those within its bounds, or one period.

use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, SquareRoot};
use rustc_hash::FxHashMap;

use super::circuit::Circuit;
use super::polynomial::earlier;
use crate::logic::{Atom, Cond, Node, Sort, Term, abs, gcd};

/// Bounds can creep towards each other for ever, so they are passed on only this often.
const ROUNDS: usize = 3;

/// An interval, with its ends included.
#[derive(Clone, Debug, Default)]
pub struct Domain {
    pub low: Option<IBig>,
    pub high: Option<IBig>,
}

impl Domain {
    /// How many values it has, if they are finitely many.
    pub fn size(&self) -> Option<IBig> {
        Some((self.high.as_ref()? - self.low.as_ref()? + IBig::ONE).max(IBig::ZERO))
    }

    pub fn contains(&self, n: &IBig) -> bool {
        self.low.as_ref().is_none_or(|low| low <= n)
            && self.high.as_ref().is_none_or(|high| n <= high)
    }

    pub fn nearest_zero(&self) -> IBig {
        let raised = self.low.iter().cloned().fold(IBig::ZERO, IBig::max);
        self.high.iter().cloned().fold(raised, IBig::min)
    }

    fn narrow(&mut self, low: Option<IBig>, high: Option<IBig>) {
        self.low = self.low.take().max(low);
        self.high = earlier(self.high.take(), high);
    }
}

/// A domain for each variable. If there is a model, there is a lightest one within them.
pub fn domains(circuit: &Circuit, conds: &[Cond]) -> Vec<Domain> {
    let (mut bounds, moduli) = (bounds(circuit, conds), moduli(circuit));
    let domain = |var: &Atom| match moduli.get(var) {
        Some(period) if !period.is_zero() && var.sort() == Sort::Int => Domain {
            low: Some(-((period - IBig::ONE) / IBig::from(2))),
            high: Some(period / IBig::from(2)),
        },
        _ => bounds.remove(var).unwrap_or_default(),
    };
    circuit.vars.iter().map(domain).collect()
}

/// For each atom, a number such that only its remainder by that matters, or 0 if all of it does.
fn moduli(circuit: &Circuit) -> FxHashMap<Atom, IBig> {
    let mut moduli: FxHashMap<Atom, IBig> = FxHashMap::default();
    for (atom, node) in circuit.atoms.iter().rev() {
        let own = moduli.get(atom).cloned().unwrap_or_default();
        let inner = match (&**node, node.divisor()) {
            (Node::Product(_) | Node::Group(_), _) => own,
            (Node::Div(..), Some(k)) => own * abs(k),
            (Node::Mod(..), Some(k)) => abs(k),
            _ => IBig::ZERO,
        };
        for child in node.children() {
            let modulus = moduli.entry(child).or_insert(IBig::ONE);
            *modulus = if inner.is_zero() {
                IBig::ZERO
            } else {
                &*modulus / gcd(modulus, &inner) * &inner
            };
        }
    }
    moduli
}

/// Bounds that the conditions put on their atoms.
fn bounds(circuit: &Circuit, conds: &[Cond]) -> FxHashMap<Atom, Domain> {
    let mut rows = Vec::from_iter(conds.iter().filter_map(|cond| cond.as_inequality()));
    for zero in conds.iter().filter_map(|cond| cond.as_equation()) {
        rows.extend([-&zero, zero]);
    }
    let mut squares = Vec::new();
    for (atom, node) in &circuit.atoms {
        rows.extend(atom.range());
        if let Node::Product(factors) = &**node
            && let [root, other] = factors[..]
            && root == other
        {
            rows.push((*atom).into());
            squares.push((*atom, root));
        }
    }
    let mut bounds: FxHashMap<Atom, Domain> = FxHashMap::default();
    for _ in 0..ROUNDS {
        for row in &rows {
            narrow_by(row, &mut bounds);
        }
        for (square, root) in &squares {
            if let Some(high) = bounds.get(square).and_then(|known| known.high.as_ref()) {
                let most = IBig::from(abs(high).sqrt());
                let known = bounds.entry(*root).or_default();
                known.narrow(Some(-&most), Some(most));
            }
        }
    }
    bounds
}

/// Each part of a row that is not negative has to make up for the most that the others can be.
fn narrow_by(row: &Term, bounds: &mut FxHashMap<Atom, Domain>) {
    let most = |(atom, k): &(Atom, IBig)| {
        let Domain { low, high } = bounds.get(atom)?;
        Some(k * if *k > IBig::ZERO { high } else { low }.as_ref()?)
    };
    let parts = Vec::from_iter(row.parts().iter().map(most));
    let unbounded = parts.iter().filter(|most| most.is_none()).count();
    let total = row.offset() + parts.iter().flatten().sum::<IBig>();
    for ((atom, k), own) in row.parts().iter().zip(parts) {
        if unbounded == usize::from(own.is_none()) {
            let limit = (&total - own.unwrap_or_default()).div_euclid(abs(k));
            let known = bounds.entry(*atom).or_default();
            if *k > IBig::ZERO {
                known.narrow(Some(-limit), None);
            } else {
                known.narrow(None, Some(limit));
            }
        }
    }
}
