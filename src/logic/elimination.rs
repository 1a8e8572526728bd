//! Linear equations and inequalities over the integers, by Gaussian and Fourier–Motzkin
//! elimination. Every atom counts as an unknown of its own.

use dashu_int::IBig;
use dashu_int::ops::DivEuclid;
use rustc_hash::FxHashMap;

use super::{Atom, Model, Sort, Term, abs};

/// Each elimination can square the rows. Past this many, Z3 is quicker.
const MOST_ROWS: usize = 400;

pub enum Failure {
    Contradiction,
    /// Elimination grew too large, or left no integer between two bounds.
    Undecided,
}

pub type Values = FxHashMap<Atom, IBig>;

/// Integers that make each of `zeros` zero and each of `rows` non-negative, as near to `wanted`
/// as the order of elimination allows.
pub fn solve(mut zeros: Vec<Term>, mut rows: Vec<Term>, wanted: &Model) -> Result<Values, Failure> {
    let definitions = eliminate_equations(&mut zeros, &mut rows)?;
    let mut stages = Vec::new();
    rows = tighten(rows)?;
    while let Some(atom) = cheapest(&rows) {
        let (bounds, mut rest): (Vec<Term>, Vec<Term>) = rows
            .into_iter()
            .partition(|row| row.coefficient(atom).is_some());
        let with_coefficient = || {
            bounds
                .iter()
                .filter_map(|row| Some((row.coefficient(atom)?, row)))
        };
        for (j, lower) in with_coefficient().filter(|(j, _)| **j > IBig::ZERO) {
            for (k, upper) in with_coefficient().filter(|(k, _)| **k < IBig::ZERO) {
                rest.push(lower.scale(&-k).plus(j, upper));
            }
        }
        rows = tighten(rest)?;
        if rows.len() > MOST_ROWS {
            return Err(Failure::Undecided);
        }
        stages.push((atom, bounds));
    }

    let mut choice = Choice {
        values: Values::default(),
        wanted,
    };
    for (atom, bounds) in stages.iter().rev() {
        choice.within(*atom, bounds)?;
    }
    for (atom, definition) in definitions.iter().rev() {
        let value = choice.value(definition, None);
        choice.values.insert(*atom, value);
    }
    Ok(choice.values)
}

fn eliminate_equations(
    zeros: &mut Vec<Term>,
    rows: &mut [Term],
) -> Result<Vec<(Atom, Term)>, Failure> {
    let mut definitions: Vec<(Atom, Term)> = Vec::new();
    while let Some(zero) = zeros.pop() {
        let content = zero.content();
        let smallest = zero.parts().iter().rev().min_by_key(|part| abs(&part.1));
        let Some((atom, k)) = smallest.cloned() else {
            if zero.offset().is_zero() {
                continue;
            }
            return Err(Failure::Contradiction);
        };
        if !(zero.offset() % &content).is_zero() {
            return Err(Failure::Contradiction);
        }
        let (zero, k) = (zero.shrink(&content), k / content);
        let definition = if abs(&k).is_one() {
            Term::from(atom).plus(&-&k, &zero)
        } else {
            // A step of Euclid's algorithm: the change of variable leaves smaller coefficients.
            let fresh = Atom::var(u32::MAX - definitions.len() as u32, Sort::Int);
            let others = zero.parts().iter().filter(|part| part.0 != atom);
            let quotients = others.map(|(other, j)| (*other, -(j / &k)));
            let definition = Term::new(IBig::ZERO, quotients.chain([(fresh, IBig::ONE)]).collect());
            zeros.push(zero);
            definition
        };
        let change = &definition - &atom.into();
        for term in zeros.iter_mut().chain(rows.iter_mut()) {
            if let Some(k) = term.coefficient(atom) {
                *term = term.plus(k, &change);
            }
        }
        definitions.push((atom, definition));
    }
    Ok(definitions)
}

/// Rounds each row as integers allow, and keeps the strongest of rows that differ in constant only.
fn tighten(mut rows: Vec<Term>) -> Result<Vec<Term>, Failure> {
    if rows
        .iter()
        .any(|row| row.as_constant().is_some_and(|n| *n < IBig::ZERO))
    {
        return Err(Failure::Contradiction);
    }
    rows.retain(|row| row.as_constant().is_none());
    for row in &mut rows {
        *row = row.shrink(&row.content());
    }
    rows.sort_unstable();
    rows.dedup_by(|next, kept| next.parts() == kept.parts());
    Ok(rows)
}

/// The atom whose elimination makes the fewest rows, among those that lose no precision if any.
fn cheapest(rows: &[Term]) -> Option<Atom> {
    #[derive(Default)]
    struct Bounds {
        count: usize,
        scaled: bool,
    }
    let mut uses: FxHashMap<Atom, [Bounds; 2]> = FxHashMap::default();
    for (atom, k) in rows.iter().flat_map(Term::parts) {
        let bounds = &mut uses.entry(*atom).or_default()[usize::from(*k < IBig::ZERO)];
        bounds.count += 1;
        bounds.scaled |= !abs(k).is_one();
    }
    let cost = |(atom, [lower, upper]): &(Atom, [Bounds; 2])| {
        (
            lower.scaled && upper.scaled,
            lower.count * upper.count,
            std::cmp::Reverse(*atom),
        )
    };
    uses.into_iter().min_by_key(cost).map(|(atom, _)| atom)
}

struct Choice<'a> {
    values: Values,
    wanted: &'a Model,
}

impl Choice<'_> {
    fn preferred(&self, atom: Atom) -> IBig {
        self.wanted
            .get(atom)
            .map_or(IBig::ZERO, |n| n.offset().clone())
    }

    /// The term's value without the `skipped` atom. An atom with no value yet is unconstrained.
    fn value(&mut self, term: &Term, skipped: Option<Atom>) -> IBig {
        let mut sum = term.offset().clone();
        for (atom, k) in term.parts().iter().filter(|part| Some(part.0) != skipped) {
            let preferred = self.preferred(*atom);
            sum += k * &*self.values.entry(*atom).or_insert(preferred);
        }
        sum
    }

    fn within(&mut self, atom: Atom, bounds: &[Term]) -> Result<(), Failure> {
        let (mut lowest, mut highest): (Option<IBig>, Option<IBig>) = (None, None);
        for row in bounds {
            let rest = self.value(row, Some(atom));
            match row.coefficient(atom) {
                Some(k) if *k > IBig::ZERO => lowest = lowest.max(Some(-rest.div_euclid(k))),
                Some(k) => highest = highest.into_iter().chain([rest.div_euclid(-k)]).min(),
                None => {}
            }
        }
        let value = lowest
            .iter()
            .fold(self.preferred(atom), |value, low| value.max(low.clone()));
        let value = highest.into_iter().fold(value, IBig::min);
        if lowest.is_some_and(|low| value < low) {
            return Err(Failure::Undecided);
        }
        self.values.insert(atom, value);
        Ok(())
    }
}
