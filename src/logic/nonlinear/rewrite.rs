//! Rewrites that keep the meaning of conditions, and leave fewer variables or divisions in them.

use dashu_int::IBig;
use dashu_int::ops::RemEuclid;
use rustc_hash::FxHashSet;

use crate::limits::Budget;
use crate::logic::{Atom, Cond, Node, Sort, Subst, Term, abs, atoms_of};

/// The conditions with their equations solved, and each solved variable in terms of those that
/// remained at the time.
pub fn solve_equations(conds: &[Cond], budget: &Budget) -> (Vec<Cond>, Vec<(Atom, Term)>) {
    let mut conds = Cond::all(conds.iter().copied()).conjuncts();
    let mut definitions = Vec::new();
    while budget.check().is_ok()
        && let Some((var, term)) = definition(&conds)
    {
        conds = Cond::all(Subst::single(var, term.clone()).conds(&conds)).conjuncts();
        definitions.push((var, term));
    }
    (conds, definitions)
}

/// An integer variable whose value follows from the others. Bounds that meet count as an equation.
fn definition(conds: &[Cond]) -> Option<(Atom, Term)> {
    let rows = Vec::from_iter(conds.iter().filter_map(|cond| cond.as_inequality()));
    let known: FxHashSet<&Term> = rows.iter().collect();
    let pinned = rows.iter().filter(|row| known.contains(&-*row)).cloned();
    let equations = conds.iter().filter_map(|cond| cond.as_equation());
    let zeros = Vec::from_iter(equations.chain(pinned));
    let parts = (zeros.iter()).flat_map(|zero| zero.parts().iter().map(move |part| (zero, part)));
    let (zero, (var, k)) = parts
        .filter(|(zero, (var, _))| {
            let is_alone = |atom: Atom| atom == *var || !atom.vars().contains(var);
            var.is_var() && var.sort() == Sort::Int && zero.atoms().all(is_alone)
        })
        .min_by_key(|(_, (_, k))| abs(k))?;
    // The equation stays among the conditions, where it comes to say that the division is exact.
    let multiple = &Term::from(*var).scale(k) - zero;
    Some((*var, multiple.div(&k.clone().into())))
}

/// Multiplies out the comparisons with a quotient, so that the size of its divisor does not matter.
pub fn without_quotients(conds: &[Cond]) -> Vec<Cond> {
    let multiplied = |atom: Atom| {
        let cond = Cond::of(atom);
        let rows = match cond.as_equation() {
            Some(zero) => vec![-&zero, zero],
            None => vec![cond.as_inequality()?],
        };
        let rows: Option<Vec<Term>> = rows.iter().map(multiply_out).collect();
        Some((atom, Cond::all(rows?.iter().map(Cond::non_negative)).into()))
    };
    let atoms = atoms_of(conds.iter().map(|cond| cond.atom()));
    let mut subst = Subst::from_iter(atoms.into_iter().filter_map(multiplied));
    Cond::all(subst.conds(conds)).conjuncts()
}

/// For `k > 0`, `a / k >= b` is `a >= k * b`, and `a / k <= b` is `a < k * (b + 1)`.
fn multiply_out(row: &Term) -> Option<Term> {
    row.parts().iter().rev().find_map(|(atom, sign)| {
        let node = atom.node();
        let (Node::Div(dividend, _), Some(k)) = (&*node, node.divisor()) else {
            return None;
        };
        (abs(sign).is_one() && *k > IBig::ZERO).then(|| {
            let rest = row.plus(&-sign, &(*atom).into());
            let scaled = rest.scale(k).plus(sign, dividend);
            if sign.is_one() {
                scaled
            } else {
                &scaled + &(k - IBig::ONE).into()
            }
        })
    })
}

/// Writes each remainder by a constant in a form that congruent dividends tend to share.
pub fn reduce_remainders(conds: &[Cond]) -> Vec<Cond> {
    let mut subst = Subst::default();
    for atom in atoms_of(conds.iter().map(|cond| cond.atom())) {
        let node = atom.node();
        if let (Node::Mod(dividend, divisor), Some(k)) = (&*node, node.divisor()) {
            let reduced = congruent(&subst.term(dividend), k).modulo(divisor);
            subst.insert(atom, reduced);
        }
    }
    subst.conds(conds)
}

/// The term with small coefficients, and without remainders by multiples of `k` in its products.
fn congruent(term: &Term, k: &IBig) -> Term {
    let plain = |atom: Atom| match (&*atom.node(), atom.node().divisor()) {
        (Node::Mod(dividend, _), Some(j)) if (j % k).is_zero() => dividend.clone(),
        _ => atom.into(),
    };
    let mut sum = Term::from(term.offset().clone());
    for (atom, coefficient) in term.parts() {
        let part = match &*atom.node() {
            Node::Product(factors) => {
                (factors.iter()).fold(1.into(), |product, &factor| &product * &plain(factor))
            }
            _ => plain(*atom),
        };
        sum = sum.plus(coefficient, &part);
    }
    let parts = (sum.parts().iter()).map(|(atom, j)| (*atom, j.rem_euclid(k).into()));
    Term::new(sum.offset().clone(), parts.collect())
}
