//! Terms in the indices of blocks as the model's formulas, which can leave the thread, and back.

use crate::logic::{Atom, Node, Term};
use crate::model::Formula;

/// The formula with these terms for its indices.
pub fn term(formula: &Formula, indices: &[Term]) -> Term {
    let own = |part| term(part, indices);
    match formula {
        Formula::Constant(n) => n.clone().into(),
        Formula::Index(depth) => indices.get(*depth).cloned().unwrap_or_default(),
        Formula::Sum(parts) => parts.iter().map(own).fold(0.into(), |a, b| &a + &b),
        Formula::Product(parts) => parts.iter().map(own).fold(1.into(), |a, b| &a * &b),
        Formula::Quotient(parts) => own(&parts[0]).div(&own(&parts[1])),
        Formula::Remainder(parts) => own(&parts[0]).modulo(&own(&parts[1])),
    }
}

/// `None` if the term has any variable but the indices.
pub fn formula(term: &Term, indices: &[Atom]) -> Option<Formula> {
    let mut summands = Vec::new();
    for (atom, k) in term.parts().iter().rev() {
        let mut factors = Vec::from_iter((!k.is_one()).then(|| k.clone().into()));
        let pair = |a, b| Some(Box::new([formula(a, indices)?, formula(b, indices)?]));
        match &*atom.node() {
            Node::Var(..) => factors.push(Formula::Index(indices.iter().position(|i| i == atom)?)),
            Node::Group(inner) => factors.push(formula(inner, indices)?),
            Node::Div(a, b) => factors.push(Formula::Quotient(pair(a, b)?)),
            Node::Mod(a, b) => factors.push(Formula::Remainder(pair(a, b)?)),
            Node::Product(atoms) => {
                for &factor in atoms {
                    factors.push(formula(&factor.into(), indices)?);
                }
            }
            Node::True | Node::AtLeast(..) | Node::Equals(..) | Node::And(_) | Node::Apply(..) => {
                return None;
            }
        }
        summands.push(only_or(factors, Formula::Product));
    }
    if summands.is_empty() || !term.offset().is_zero() {
        summands.push(term.offset().clone().into());
    }
    Some(only_or(summands, Formula::Sum))
}

fn only_or(parts: Vec<Formula>, join: fn(Vec<Formula>) -> Formula) -> Formula {
    <[_; 1]>::try_from(parts).map_or_else(join, |[only]| only)
}
